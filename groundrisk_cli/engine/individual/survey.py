"""A sample of one fall's impacts over a whole flight, and the ground that each stretch can reach."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from groundrisk_cli.engine.maps.points import ImpactPoints
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.sampling.tiles import Tile
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.physics.arrays import Flags, Floats, Ints, Singles
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.spec.events import Event

_POINTS_A_METRE = 6  # of the route
_FEWEST_POINTS = 1 << 15
_MOST_POINTS = 1 << 19
_MOST_IN_ALL = 1 << 21  # of all the falls together
_LINGERING_POINTS = 1 << 13  # at least, of all the hovers together
_LINGERING = 0.5  # of the usual speed
_GOLDEN_SECTION = 0.6180339887498949  # its multiples spread evenly from 0 to 1
_OUTWARDS = np.array([-1, -1, 1, 1])  # the way out of a box at its left, top, right and bottom


def lingering(samples: Segments) -> Flags:
    """Where the aircraft is slow. A short pause makes a peak that the noise along a whole route would hide."""
    speed = samples.travelled / samples.duration
    return np.asarray(speed < _LINGERING * np.median(speed))


def seconds_a_point(case: Case, seconds: Floats, lingers: Flags) -> Floats:
    """By path sample, which has those `seconds`: the flight time that one kept impact stands for."""
    most = min(_MOST_POINTS, _MOST_IN_ALL // len(case.mission.falls))
    size = np.clip(_POINTS_A_METRE * case.flight.segments.length.sum(), _FEWEST_POINTS, most)
    usual = (seconds.sum() or 1.0) / size
    in_a_hover = seconds[lingers].sum() / _LINGERING_POINTS or usual
    return np.asarray(np.where(lingers, min(usual, in_a_hover), usual))


class SurveyPoints(NamedTuple):
    """Impacts in one period of the flight. Arrays are by impact, as in `ImpactPoints`."""

    period: int
    x: Singles
    y: Singles
    to_end_x: Singles
    to_end_y: Singles
    radius: Singles
    striking: Singles
    deadly_seconds: Singles  # the time whose failures it stands for, times the probability of death in the open
    lingers: Flags  # whether the aircraft was hovering, or nearly

    @classmethod
    def some_of(cls, points: ImpactPoints, period: int, seconds_each: Floats, lingers: Flags) -> "SurveyPoints":
        """About one for so many seconds of flight. The last two arguments are by impact."""
        kept = np.empty(len(points.x), np.int64)
        seconds = np.empty(len(points.x))
        count = _thin(points.seconds, seconds_each, kept, seconds)
        kept = kept[:count]
        striking = points.striking[kept]
        deadly = np.divide(points.in_the_open[kept], striking, out=np.zeros(count), where=striking > 0)
        place_and_shape = points.x, points.y, points.to_end_x, points.to_end_y, points.radius
        columns = [*(column[kept] for column in place_and_shape), striking, seconds[:count] * deadly]
        x, y, to_end_x, to_end_y, radius, area, deadly_seconds = np.array(columns, np.float32)
        return cls(period, x, y, to_end_x, to_end_y, radius, area, deadly_seconds, lingers[kept])


class Survey:
    """Of one event. Places are in metres on a frame."""

    def __init__(self, event: Event, stretch_count: int) -> None:
        self.event = event
        self._parts: dict[int, list[SurveyPoints]] = {}  # by period
        self._boxes = np.tile(-np.inf * _OUTWARDS, (stretch_count, 1))  # by stretch, around its impacts

    def add(self, tile: Tile, parts: Sequence[SurveyPoints], boxes: Sequence[Floats]) -> None:
        """Some impacts of a tile, and for each outcome the box around those of each path sample."""
        for part in parts:
            self._parts.setdefault(part.period, []).append(part)
        starts = np.cumsum(tile.sample_counts) - tile.sample_counts
        by_stretch = np.maximum.reduceat(np.max(np.multiply(boxes, _OUTWARDS), axis=0), starts)
        self._boxes[tile.stretches] = _OUTWARDS * np.maximum(self._boxes[tile.stretches] * _OUTWARDS, by_stretch)

    def by_period(self) -> list[SurveyPoints]:
        """All that was added."""
        for period, parts in self._parts.items():
            if len(parts) > 1:
                _, *columns = zip(*parts, strict=True)
                self._parts[period] = [SurveyPoints(period, *map(np.concatenate, columns))]
        return [points for (points,) in self._parts.values()]

    def stretches_that_reach(self, box: Box) -> Ints:
        """Those from which an impact can lie in the box."""
        left, top, right, bottom = self._boxes.T
        return np.flatnonzero((left <= box.right) & (box.left <= right) & (top <= box.bottom) & (box.top <= bottom))


@kernel
def _thin(seconds: Floats, seconds_each: Floats, kept: Ints, kept_seconds: Floats) -> int:
    """Fills the last two arguments for the points that are kept, and counts those."""
    count = 0
    for point in range(len(seconds)):
        chance = min(seconds[point] / seconds_each[point], 1.0)
        level = point * _GOLDEN_SECTION
        if level - np.floor(level) < chance:
            kept[count] = point
            kept_seconds[count] = seconds[point] / chance
            count += 1
    return count
