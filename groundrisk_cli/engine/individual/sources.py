"""What puts a person at risk: the falls and flyaways of one or more missions, and the ground that those control."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from groundrisk_cli.engine.areas.canvas import Canvas, Shape
from groundrisk_cli.engine.individual.survey import Survey
from groundrisk_cli.engine.maps.flyaway_density import FlyawayDensity
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.sampling.tiles import Tile
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Flags, Floats

_FLYAWAY_CELL = 1.0  # m: a flyaway is never taken as narrower than a few of these


@dataclass(frozen=True)
class Flights:
    """So many flights of one mission. Places are in metres on `frame`."""

    case: Case
    frame: Frame
    surveys: Sequence[Survey]  # of its falls
    flyaways: Sequence[FlyawayDensity]
    count: float = 1.0

    @cached_property
    def controlled(self) -> list[Shape]:
        """By period. It may be empty."""
        canvas = Canvas(self.frame.lon, self.frame.lat)
        return [_controlled_ground(population, canvas) for population in self.case.ground.periods]

    @cached_property
    def always_controlled(self) -> Shape:
        """The ground that is controlled in every period."""
        return shapely.intersection_all(self.controlled)

    @property
    def metres(self) -> Frame:
        """Its frame, with cells of 1 m."""
        return replace(self.frame, cell=1.0)

    def kept_clear(self, tile: Tile) -> Shape:
        """The ground that is controlled while that tile is flown."""
        return self.controlled[self.case.ground.periods.index(tile.population)]

    def flyaway_risk(self, x: Floats, y: Floats) -> Floats:
        """The individual risk at those points."""
        risk = np.zeros(x.shape)
        if self.flyaways:
            lon, lat = self.metres.position(x, y)
            for density in self.flyaways:
                risk += self.count * density.killing * density.at(lon, lat, _FLYAWAY_CELL)
        return risk


@dataclass(frozen=True)
class SearchedGround:
    """Where the highest risk is sought: on controlled ground, or on all the rest."""

    controlled: Shape | None = None  # by any flight at any time, if the search is on that ground

    def is_at_risk(self, kept_clear: Shape, x: Floats, y: Floats) -> Flags:
        """Whether a person at each point counts, for failures during which that ground is `kept_clear`."""
        if self.controlled is not None:
            return _contains(self.controlled, x, y)
        return ~_contains(kept_clear, x, y)

    def can_be_struck(self, kept_clear: Shape, x: Floats, y: Floats, radius: float) -> Flags:
        """The same for any person within `radius` [m] of each point."""
        if self.controlled is not None:
            return _contains(self.controlled.buffer(radius), x, y)
        return ~_contains(kept_clear.buffer(-radius), x, y)


def _contains(shape: Shape, x: Floats, y: Floats) -> Flags:
    if shape.is_empty:
        return np.zeros(x.shape, bool)
    shapely.prepare(shape)
    return np.asarray(shapely.contains_xy(shape, x, y))


def _controlled_ground(population: ZonedPopulation, canvas: Canvas) -> Shape:
    """A crowd that stands on controlled ground is not part of it."""
    controlled = [canvas.shape_from_rings(zone.rings) for zone in population.zones if zone.spec.controlled]
    if not controlled:
        return shapely.Polygon()
    crowds = [canvas.shape_from_rings(zone.rings) for zone in population.zones if not zone.spec.controlled]
    return shapely.difference(shapely.union_all(controlled), shapely.union_all(crowds))
