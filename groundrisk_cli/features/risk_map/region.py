"""The region of a map, and the size of its cells."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.engine.field.grid import FieldGrid
from groundrisk_cli.flight.flight import Flight, trace
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.mission import Mission

_NODES = 17  # along each side of the square array of points that stands for a region
_MARGIN = 0.1  # around the route, as a share of its longer side
_LEAST_MARGIN = 2000.0  # m
_CELL_SIZES = (100.0, 50, 25, 20, 10)  # m: the default is the first that gives enough cells
_FINEST_DEFAULT_CELL = 10.0  # m, where none does
_ENOUGH_CELLS = 200  # along the region's longer side
_LARGEST_RADIUS = 3e6  # m from the region's middle


class MapBounds(NamedTuple):
    """The edges of a region, in degrees. West is greater than east where it crosses the antimeridian."""

    west: float
    south: float
    east: float
    north: float

    @property
    def crosses_antimeridian(self) -> bool:
        return self.west > self.east


@dataclass(frozen=True)
class MapRegion:
    """The ground to be mapped."""

    lon: Floats  # degrees: a square array of points, from edge to edge
    lat: Floats
    cell: float  # m, as wanted. The grid's cells come as near to it as the data allows
    cell_origin: Where  # the flag or key that sets `cell`

    def grid(self, population: ZonedPopulation) -> FieldGrid:
        """Its cells, in line with the population's own. Refuses too many, and names a size that would do."""
        grid = FieldGrid.over(population, self.lon, self.lat, self.cell)
        cells = math.prod(grid.shape)
        if cells > sizes.MAX_FIELD_CELLS:
            raise input_error(
                self.cell_origin,
                f"the region has {cells:,} cells of {grid.cell:,.3g} m, over the limit of {sizes.MAX_FIELD_CELLS:,}. "
                f"Use --cell-size {self._cell_that_fits(population, grid):g}, or smaller --bounds.",
            )
        return grid

    def _cell_that_fits(self, population: ZonedPopulation, too_fine: FieldGrid) -> float:
        """The least size [m], of two significant digits, that keeps within the limit on cells."""
        cell = too_fine.cell * math.sqrt(math.prod(too_fine.shape) / sizes.MAX_FIELD_CELLS)
        step = 10.0 ** math.floor(math.log10(cell) - 1)
        cell = math.ceil(cell / step) * step
        while math.prod(FieldGrid.over(population, self.lon, self.lat, cell).shape) > sizes.MAX_FIELD_CELLS:
            cell += step
        return cell


def map_region(mission: Mission, flight: Flight, bounds: MapBounds | None, cell: float | None) -> MapRegion:
    """The region within `bounds`, or else around the route. `cell` [m] comes before the mission's own size."""
    lon, lat = _points_within(bounds) if bounds else _points_around(flight)
    disc = Disc.around(lon, lat, 0)
    _refuse_too_wide(disc, bounds)
    if not cell and mission.resolution.map_cell_size:
        return MapRegion(lon, lat, mission.resolution.map_cell_size, mission.where("resolution.map_cell_size"))
    return MapRegion(lon, lat, cell or _default_cell(disc, lon, lat), Where("--cell-size"))


def _points_within(bounds: MapBounds) -> tuple[Floats, Floats]:
    east = bounds.east + 360 if bounds.crosses_antimeridian else bounds.east
    lon, lat = np.meshgrid(np.linspace(bounds.west, east, _NODES), np.linspace(bounds.south, bounds.north, _NODES))
    return np.where(lon > 180, lon - 360, lon), lat


def _points_around(flight: Flight) -> tuple[Floats, Floats]:
    planned_lon, planned_lat = trace(flight.plan.places)
    lon = np.append(planned_lon, flight.segments.lon)
    lat = np.append(planned_lat, flight.segments.lat)
    disc = Disc.around(lon, lat, 0)
    x, y = disc.to_map(lon, lat)
    margin = max(_MARGIN * max(np.ptp(x), np.ptp(y)), _LEAST_MARGIN)
    eastings = np.linspace(x.min() - margin, x.max() + margin, _NODES)
    northings = np.linspace(y.min() - margin, y.max() + margin, _NODES)
    return disc.from_map(*np.meshgrid(eastings, northings))


def _refuse_too_wide(disc: Disc, bounds: MapBounds | None) -> None:
    if disc.radius > _LARGEST_RADIUS:
        seems_swapped = bounds is not None and bounds.crosses_antimeridian
        advice = "West and east seem to be swapped." if seems_swapped else "Map it in parts."
        raise input_error(
            Where("--bounds"),
            f"the region reaches {disc.radius / 1000:,.0f} km from its middle, over the limit of "
            f"{_LARGEST_RADIUS / 1000:,.0f}. {advice}",
        )


def _default_cell(disc: Disc, lon: Floats, lat: Floats) -> float:
    x, y = disc.to_map(lon, lat)
    longer_side = max(float(np.ptp(x)), float(np.ptp(y)))
    for cell in _CELL_SIZES:
        if longer_side / cell >= _ENOUGH_CELLS:
            return cell
    return _FINEST_DEFAULT_CELL
