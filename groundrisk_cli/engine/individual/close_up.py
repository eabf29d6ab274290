"""The highest individual risk near one place, from the impacts of all the stretches that reach it.

At a point, it is the chance that a lethal area covers that point, times the probability of death. Under a wide
footprint few draws do, so each area is also tried widened, with its risk thinned to match. That trades noise for blur,
and the width with the least of both is taken.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.engine.areas.canvas import Shape
from groundrisk_cli.engine.footprints.batches import DrawBatch, batches_of
from groundrisk_cli.engine.individual.candidates import Candidate
from groundrisk_cli.engine.individual.peak_map import PeakMap
from groundrisk_cli.engine.individual.sources import Flights, SearchedGround
from groundrisk_cli.engine.maps.points import ImpactPoints, PointLayer
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.refinement.error import REPLICATES, half_width
from groundrisk_cli.engine.refinement.plan import DrawPlan
from groundrisk_cli.engine.refinement.work import work
from groundrisk_cli.flight.phases import event_applies
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.physics.arrays import Floats, Ints, Singles
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.units import SECONDS_PER_HOUR

_PROBES = 15  # points a side, at which the risk is worked out
_PROBES_A_RADIUS = 3.5  # of the widened area
_MOST_CELLS_OUT = 64  # from the middle of a peak's map to its edge
_CLOSER = 4  # times as near together, are the probes of a second look
_FIRST_SEED = 1 << 20  # so that these draws are not those that chose the place
_SURELY = 2  # errors by which a sharper look must be higher, to show that a wider one blurs a peak

# The kernel's rows. Places count from the corner of the look's window, so that single precision serves.
_X = 0
_Y = 1
_TO_END_X = 2
_TO_END_Y = 3
_RADIUS = 4
_RISK = 5
_REPLICATE = 6
# Its sum of squares, after the sums of the replicates.
_SQUARES = -1


@dataclass(frozen=True)
class Look:
    """The highest risk among some probes. Lengths are in m."""

    x: float
    y: float
    value: float
    error: float  # in the unit of the value
    widening: float  # of each lethal area


class CloseUp:
    """Around one candidate. Each call of `look` has its own draws."""

    def __init__(self, flights: Sequence[Flights], ground: SearchedGround, candidate: Candidate, reach: float) -> None:
        """No lethal area goes more than `reach` [m] from its impact."""
        self._flights = flights
        self._ground = ground
        self._reach = reach
        self._radius = reach
        self._start = Look(candidate.x, candidate.y, 0.0, math.inf, widening=max(candidate.scale, reach / 2))
        self._last_window = self._window
        self._last_impacts: list[tuple[Shape, list[Singles]]] = []

    @property
    def impact_count(self) -> int:
        """That the last look held."""
        return sum(rows.shape[1] for _, parts in self._last_impacts for rows in parts)

    def work(self, draws: int) -> float:
        """That a look with so many draws a footprint would take, in s."""
        tasks = self._stretches()
        return sum(work(flights.case.tiling, near, np.full(len(near), draws)).sum() for flights, _, near in tasks)

    def look(self, draws: int, pool: Threads) -> Look:
        """The best of the looks from wide to sharp, each around the highest probe of the last."""
        self._last_window = self._window
        self._last_impacts = []  # frees them before the next are drawn
        impacts = self._last_impacts = self._impacts(draws, pool)
        parts = [rows for _, of_one_ground in impacts for rows in of_one_ground]
        if risk := sum(rows[_RISK].sum(dtype=float) for rows in parts):
            self._radius = sum((rows[_RADIUS] * rows[_RISK]).sum(dtype=float) for rows in parts) / risk
        looks = [self._start]
        for widening in _halvings(self._start.widening, self._radius):
            looks.append(self._probe(impacts, looks[-1], widening, pool))
        best = _least_wrong(looks[1:])
        self._start = replace(best, widening=min(self._start.widening, max(4 * best.widening, 2 * self._radius)))
        return best

    def map_around(self, look: Look) -> PeakMap:
        """From the impacts of the last `look`, as far out as they are complete. All ground counts."""
        window = self._last_window
        pitch = (look.widening + self._radius) / _PROBES_A_RADIUS
        to_the_edge = min(look.x - window.left, window.right - look.x, look.y - window.top, window.bottom - look.y)
        cells_out = int(np.clip((to_the_edge - look.widening - self._reach) / pitch, 1, _MOST_CELLS_OUT))
        offsets = pitch * np.arange(-cells_out, cells_out + 1)
        x, y = np.meshgrid(look.x + offsets, look.y + offsets)
        sums = np.zeros((*x.shape, REPLICATES + 1))
        for _, parts in self._last_impacts:
            for rows in parts:
                _cover(rows, x[0, 0] - window.left, y[0, 0] - window.top, pitch, look.widening, sums)
        risk = sums[..., :REPLICATES].sum(axis=-1)
        for flights in self._flights:
            risk += flights.flyaway_risk(x, y)
        return PeakMap(look.x, look.y, pitch, risk)

    @property
    def _window(self) -> Box:
        """Holds every impact that can cover a probe. The probes wander by up to twice their first reach."""
        start = self._start
        margin = (_PROBES / _PROBES_A_RADIUS + 1) * (start.widening + self._radius) + self._reach
        return Box(start.x - margin, start.y - margin, start.x + margin, start.y + margin)

    def _stretches(self) -> Iterator[tuple[Flights, Event, Ints]]:
        for flights in self._flights:
            case = flights.case
            for survey in flights.surveys:
                near = survey.stretches_that_reach(self._window)
                applies = event_applies(survey.event, case.sampling.stretches[near], case.mission.aircraft)
                yield flights, survey.event, near[applies]

    def _impacts(self, draws: int, pool: Threads) -> list[tuple[Shape, list[Singles]]]:
        """For each ground that is kept clear: the kernel's rows for the impacts of that time, some at a time."""
        window = self._window

        def tasks() -> Iterator[tuple[Flights, Event, DrawBatch]]:
            for flights, event, near in self._stretches():
                plan = DrawPlan.even(flights.case.sampling.stretches, draws)
                yield from (
                    (flights, event, batch) for batch in batches_of(flights.case.tiling, plan, near, _FIRST_SEED)
                )

        by_ground: dict[int, tuple[Shape, list[Singles]]] = {}
        for (flights, _, batch), parts in pool.map(lambda task: _rows_within(window, *task), tasks()):
            kept_clear = flights.controlled[flights.case.ground.periods.index(batch.tile.population)]
            by_ground.setdefault(id(kept_clear), (kept_clear, []))[1].extend(parts)
        return list(by_ground.values())

    def _probe(self, impacts: list[tuple[Shape, list[Singles]]], around: Look, widening: float, pool: Threads) -> Look:
        pitch = (widening + self._radius) / _PROBES_A_RADIUS
        look, is_at_a_border = self._highest(impacts, around, widening, pitch, pool)
        if is_at_a_border:  # where the risk is still rising, so the probes must come close to it
            look, _ = self._highest(impacts, look, widening, pitch / _CLOSER, pool)
        return look

    def _highest(
        self, impacts: list[tuple[Shape, list[Singles]]], around: Look, widening: float, pitch: float, pool: Threads
    ) -> tuple[Look, bool]:
        """Also whether any probe is on ground that does not count."""
        offsets = pitch * (np.arange(_PROBES) - _PROBES // 2)
        x, y = np.meshgrid(around.x + offsets, around.y + offsets)
        window = self._last_window

        def cover(rows: Singles) -> Floats:
            sums = np.zeros((_PROBES, _PROBES, REPLICATES + 1))
            _cover(rows, x[0, 0] - window.left, y[0, 0] - window.top, pitch, widening, sums)
            return sums

        sums = np.zeros((_PROBES, _PROBES, REPLICATES + 1))
        counts_everywhere = True
        for kept_clear, parts in impacts:
            counts = self._ground.is_at_risk(kept_clear, x, y)
            counts_everywhere &= bool(counts.all())
            for _, covered in pool.map(cover, parts):
                sums += covered * counts[..., None]
        risk = sums[..., :REPLICATES].sum(axis=-1)
        for flights in self._flights:
            risk += flights.flyaway_risk(x, y) * self._ground.is_at_risk(flights.always_controlled, x, y)
        # On a flat top, the middle probe stays the highest.
        best = np.unravel_index((risk * (1 - 1e-9 * np.hypot(x - around.x, y - around.y) / pitch)).argmax(), risk.shape)
        noise = max(float(half_width(REPLICATES * sums[best][:REPLICATES])), math.sqrt(sums[best][_SQUARES]) / 2)
        return Look(float(x[best]), float(y[best]), float(risk[best]), noise, widening), not counts_everywhere


def _halvings(widest: float, radius: float) -> Iterator[float]:
    """Widenings [m], each of which halves the width of an area of that `radius`, down to none."""
    width = widest + radius
    while width > 1.5 * radius:
        yield width - radius
        width /= 2
    yield 0.0


def _least_wrong(looks: Sequence[Look]) -> Look:
    """The one whose noise and blur together are least, with those as its error. They go from wide to sharp."""
    judged = []
    for index, look in enumerate(looks):
        wider = looks[max(index - 1, 0)]
        # Where no impact covers a probe, the noise is what it would have been: twice that of an area twice as wide.
        noise = look.error or 2 * wider.error
        blur = abs(look.value - wider.value) if index else look.value
        hidden = max(
            (abs(sharper.value - look.value) - _SURELY * _noise(sharper, look) for sharper in looks[index + 1 :]),
            default=0,
        )
        judged.append(replace(look, error=math.hypot(noise, max(blur if look.widening else 0, hidden, 0))))
    return min(judged, key=lambda look: look.error)


def _noise(sharper: Look, wider: Look) -> float:
    return max(sharper.error, wider.error)


def _rows_within(window: Box, flights: Flights, event: Event, batch: DrawBatch) -> list[Singles]:
    case = flights.case
    tile = batch.tile
    seconds = np.repeat(case.sampling.stretches.duration[tile.stretches] / tile.sample_counts, tile.sample_counts)
    failures_a_second = flights.count * event.rate / SECONDS_PER_HOUR
    parts = []
    for footprints in case.builders[event].build(batch, with_velocity=True):
        layer = PointLayer(case.mission, event, batch, footprints, replace(flights.frame, cell=1.0))
        for points in layer.points(seconds, np.ones(len(seconds)), window):
            parts.append(_rows(points, window, failures_a_second))
    return [np.hstack(parts)] if parts else []


def _rows(points: ImpactPoints, window: Box, failures_a_second: float) -> Singles:
    deadly = np.divide(points.in_the_open, points.striking, out=np.zeros(len(points.x)), where=points.striking > 0)
    risk = failures_a_second * points.seconds * deadly
    place = points.x - window.left, points.y - window.top
    return np.array([*place, points.to_end_x, points.to_end_y, points.radius, risk, points.replicate], np.float32)


@kernel
def _cover(rows: Singles, left: float, top: float, pitch: float, widening: float, sums: Floats) -> None:
    """Adds each impact to the probes that its widened lethal area covers. `sums` are by row and column."""
    last = len(sums) - 1
    for point in range(rows.shape[1]):
        x = rows[_X, point] - left
        y = rows[_Y, point] - top
        end_x = np.float64(rows[_TO_END_X, point])
        end_y = np.float64(rows[_TO_END_Y, point])
        radius = np.float64(rows[_RADIUS, point])
        wide = radius + widening
        first_col = max(math.ceil((x - abs(end_x) - wide) / pitch), 0)
        last_col = min(math.floor((x + abs(end_x) + wide) / pitch), last)
        first_row = max(math.ceil((y - abs(end_y) - wide) / pitch), 0)
        last_row = min(math.floor((y + abs(end_y) + wide) / pitch), last)
        if first_col > last_col or first_row > last_row:
            continue
        length_squared = end_x * end_x + end_y * end_y
        per_length_squared = 1 / length_squared if length_squared else 0.0
        straight = 4 * np.sqrt(length_squared)
        risk = rows[_RISK, point] * radius * (straight + np.pi * radius) / (wide * (straight + np.pi * wide))
        replicate = int(rows[_REPLICATE, point])
        for row in range(first_row, last_row + 1):
            for col in range(first_col, last_col + 1):
                to_x = col * pitch - x
                to_y = row * pitch - y
                along = min(max((to_x * end_x + to_y * end_y) * per_length_squared, -1.0), 1.0)
                covered = risk * ((to_x - along * end_x) ** 2 + (to_y - along * end_y) ** 2 <= wide * wide)
                sums[row, col, replicate] += covered
                sums[row, col, _SQUARES] += covered * covered
