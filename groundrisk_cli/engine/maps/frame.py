"""The cells of a mission's maps."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from groundrisk_cli.engine.maps.surface import RiskSurface
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.physics.lethal_area import lethal_width
from groundrisk_cli.spec.mission import Mission

CELL_SIZES = (0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0)  # m. The finest shows the lethal area of any aircraft
_CELLS = 250_000  # about so many lie under the widest footprint, along the whole route
_CELLS_ALONG = 5000  # of the route's extent, at most
_CELLS_ALONG_A_SUM = 50_000  # of the extent of several routes, at most
_CELLS_A_LETHAL_AREA = 8  # across the narrowest, at most. Finer ones would show only noise
_SPREADS_ACROSS = 2  # of a footprint, with its tails


def map_frame(case: Case) -> Frame:
    """It is centred on a whole degree, so that neighbouring missions share cells."""
    lon, lat, _ = case.sampling.stretches.place(0.5)
    middle = Disc.around(lon, lat, 0)
    cell = case.mission.resolution.map_cell_size or _finest_affordable(case, 2 * middle.radius)
    return Frame(float(round(middle.lon)), float(round(middle.lat)), cell)


def shared_frame(surfaces: Sequence[RiskSurface]) -> Frame:
    """For the sum of several missions: that of the first, with cells no finer than any has or their extent allows."""
    lon, lat = np.hstack([surface.frame.position(*surface.route.T) for surface in surfaces])
    for_the_extent = _round_size(2 * Disc.around(lon, lat, 0).radius / _CELLS_ALONG_A_SUM)
    return replace(surfaces[0].frame, cell=max(for_the_extent, *(surface.frame.cell for surface in surfaces)))


def _finest_affordable(case: Case, extent: float) -> float:
    """In m, for a route of that `extent` [m]."""
    if not case.descents:  # a flyaway has no detail
        return CELL_SIZES[-1]
    width = _SPREADS_ACROSS * max(descent.spread for descent in case.descents.values())
    reach = max(descent.furthest for descent in case.descents.values())
    length = float(case.flight.segments.length.sum())
    under_the_falls = min(width * (length + width), (extent + 2 * reach) ** 2)
    affordable = max(math.sqrt(under_the_falls / _CELLS), (extent + reach) / _CELLS_ALONG)
    return _round_size(max(affordable, _narrowest_lethal_area(case.mission) / _CELLS_A_LETHAL_AREA))


def _narrowest_lethal_area(mission: Mission) -> float:
    """In m. One that is given as a number is a disc."""
    return min(
        lethal_width(mission, event) or 2 * math.sqrt(float(event.lethal_area) / math.pi) for event in mission.falls
    )


def _round_size(least: float) -> float:
    return next((size for size in CELL_SIZES if size >= least), CELL_SIZES[-1])
