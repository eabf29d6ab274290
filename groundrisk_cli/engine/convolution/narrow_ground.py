"""The narrowest ground that people stand on, which decides how short a peak of risk can be."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.ground.zones import OpenZone
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import Disc, cartesian

_SAMPLES_A_CROWD = 4  # across its `width`, which show its peak
_SAMPLES_A_CELL = 2  # the same for a cell of the data: one of them then lies within it
_NARROWEST = 1.0  # m: no part of an outline counts as narrower
_DETAIL = 0.25  # m, that is dropped from an outline first


@dataclass(frozen=True)
class NeededSpacings:
    """The lengths [m] of path samples that show the peaks over some people."""

    for_cells: float
    by_group: list[float]
    for_gaps: float  # in controlled ground, where the people of the source remain
    controlled: list[Disc]  # around each zone of that ground

    @classmethod
    def over(cls, ground: Ground) -> "NeededSpacings":
        """For the cells and the zones of all its periods."""
        for_cells = ground.cell_size / _SAMPLES_A_CELL
        by_crowd: dict[str, float] = {}
        for zone in ground.zones:
            if not zone.spec.controlled:
                spacing = min(zone.width, _clearance([zone])) / _SAMPLES_A_CROWD
                by_crowd[zone.name] = min(by_crowd.get(zone.name, np.inf), spacing)
        controlled = [zone for zone in ground.zones if zone.spec.controlled]
        by_group = [by_crowd.get(name, for_cells) for name in ground.groups]
        return cls(for_cells, by_group, _clearance(controlled) / _SAMPLES_A_CROWD, [zone.disc for zone in controlled])

    def for_the_source(self, samples: Segments, reach: float) -> Floats:
        """By path sample, for impacts that go up to `reach` [m] from it."""
        spacings = np.full(len(samples), self.for_cells)
        if self.for_gaps < self.for_cells:
            places = cartesian(samples.lon, samples.lat)
            for disc in self.controlled:
                distance = np.linalg.norm(places - cartesian(np.array([disc.lon]), np.array([disc.lat])), axis=1)
                spacings[distance < disc.radius + reach + samples.length] = self.for_gaps
        return spacings


def _clearance(zones: Sequence[OpenZone]) -> float:
    """In m: no arm of the ground that they cover is narrower, and no gap in it. One circle has neither."""
    if len(zones) < 2 and not any(zone.spec.file for zone in zones):
        return np.inf
    import shapely

    from groundrisk_cli.engine.areas.canvas import Canvas

    canvas = Canvas(zones[0].disc.lon, zones[0].disc.lat)
    outline = shapely.union_all([canvas.shape_from_rings(zone.rings) for zone in zones])
    return max(float(shapely.minimum_clearance(outline.simplify(_DETAIL))), _NARROWEST)
