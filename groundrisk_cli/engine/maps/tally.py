"""Counts the single impacts of one fall over a whole flight: where they land, and how many each kills."""

from dataclasses import dataclass, field, replace

import numpy as np

from groundrisk_cli.engine.convolution.falls import FallConvolution
from groundrisk_cli.engine.footprints.batches import DrawBatch, batches_of
from groundrisk_cli.engine.individual.survey import Survey, SurveyPoints, lingering, seconds_a_point
from groundrisk_cli.engine.maps.cells import Channel, count_into, refuse_too_many_cells
from groundrisk_cli.engine.maps.crash_counts import CrashCounter
from groundrisk_cli.engine.maps.crash_sizes import CrashSizes
from groundrisk_cli.engine.maps.points import ImpactPoints, PointLayer
from groundrisk_cli.engine.maps.sparse_grid import SparseGrid
from groundrisk_cli.engine.measures.consequence import Consequence, scaled
from groundrisk_cli.engine.measures.event_result import EventResult
from groundrisk_cli.engine.parallel.progress import Progress, ignore_progress
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.sampling.stretches import FIRST_DRAWS
from groundrisk_cli.engine.sampling.tiles import Tile
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.spec.events import Event

_DRAWS_A_FLIGHT = 1 << 18  # shared among the stretches by their time, so that a short flight has a smooth map too
_MOST_FOR_THE_MAP = 1 << 17  # draws of a footprint
_LEAST_SHARE = 1 / 16  # of the draws that the collective risk needed
_POINTS_A_FLIGHT = 1 << 20  # that are counted, where nothing calls for them all


@dataclass
class _Counted:
    """What one batch gave."""

    crashes: dict[int, list[CrashSizes]] = field(default_factory=dict)  # by section
    grid: SparseGrid = field(default_factory=lambda: SparseGrid(len(Channel)))
    surveyed: list[SurveyPoints] = field(default_factory=list)
    boxes: list[Floats] = field(default_factory=list)  # for each outcome, by path sample


class Tally:
    """Of one event, for one failure a second."""

    def __init__(
        self, case: Case, convolution: FallConvolution, event: Event, result: EventResult, frame: Frame
    ) -> None:
        """`result` is the event's collective risk."""
        counts = case.sampling.counts
        self._case = case
        self._convolution = convolution
        self._event = event
        self._frame = frame
        self._has_line = case.mission.limits.societal_risk is not None
        self._seconds = convolution.seconds[event]
        seconds = float(self._seconds.sum()) or 1.0
        time_shares = self._seconds / seconds
        self._mean_deaths = float(time_shares @ scaled(result.consequences, event)[:, Consequence.KILLED])
        self._lingers = lingering(convolution.tiling.samples)
        self._seconds_a_point = seconds_a_point(case, self._seconds, self._lingers)
        assert result.plan
        self.plan = result.plan
        if case.sampling.is_refined:
            by_stretch = np.add.reduceat(time_shares, np.cumsum(counts) - counts)
            self.plan = replace(result.plan, draws=_draws(result.plan.draws, result.margins, by_stretch))
        # By path sample: the share of its draws to count. None is skipped near a small crowd, or under a limit.
        draws = np.repeat(self.plan.draws, counts)
        for_the_map = np.maximum(time_shares * _POINTS_A_FLIGHT, self._seconds / self._seconds_a_point) / draws
        for_crowds = np.repeat(result.plan.draws / result.margins, counts) / draws
        self._shares = np.maximum(np.maximum(for_the_map, for_crowds), self._has_line)
        self.grid = SparseGrid(len(Channel))
        self.survey = Survey(event, len(counts))
        self.crashes: dict[int, CrashSizes] = {}  # by section if there is a limit on them, and else all as section 0

    def count(self, stretches: Ints, *, with_map: bool, progress: Progress = ignore_progress) -> None:
        """Counts the crashes of those stretches anew, by `plan`. They must be whole sections."""
        tiling = self._convolution.tiling
        crashes: dict[int, list[CrashSizes]] = {}
        total = self.plan.draws[stretches].sum()
        done = 0
        batches = batches_of(tiling, self.plan, stretches)
        for batch, counted in self._convolution.pool.map(lambda batch: self._count(batch, with_map), batches):
            for section, parts in counted.crashes.items():
                crashes.setdefault(section, []).extend(parts)
            if with_map:
                self.grid.take_in(counted.grid)
                refuse_too_many_cells(self.grid.cells * len(self._case.mission.falls))
                self.survey.add(batch.tile, counted.surveyed, counted.boxes)
            done += len(batch.tile.stretches) * batch.run.count
            progress(done / total)
        self.crashes |= {section: CrashSizes.joined(parts) for section, parts in crashes.items()}

    def _count(self, batch: DrawBatch, with_map: bool) -> _Counted:
        tile = batch.tile
        case = self._case
        event = self._event
        sections = np.repeat(self._convolution.tiling.section[tile.stretches], tile.sample_counts) * self._has_line
        period = case.ground.periods.index(tile.population)
        counted = _Counted()
        number = batch.run.first * int(tile.sample_counts.sum())
        for footprints in case.builders[event].build(batch, with_velocity=True):
            layer = PointLayer(case.mission, event, batch, footprints, replace(self._frame, cell=1.0))
            people = self._convolution.people.below(tile, layer.on_chart)
            counter = CrashCounter(people, event.exposed, sections)
            for points in layer.points(self._seconds[tile.samples], self._shares[tile.samples]):
                deaths = counter.add(points)
                if with_map:
                    count_into(counted.grid, points, deaths, self._mean_deaths, self._frame.cell, number)
                    number += len(deaths)
                    counted.surveyed.append(self._surveyed(points, tile, period))
            counted.boxes.append(layer.boxes)
            for section, parts in counter.by_section().items():
                counted.crashes.setdefault(section, []).extend(parts)
        return counted

    def _surveyed(self, points: ImpactPoints, tile: Tile, period: int) -> SurveyPoints:
        seconds_each = self._seconds_a_point[tile.samples][points.sample]
        # Beside controlled ground, the highest risk may lie in a tail. Its impacts are then kept as often as others.
        if any(zone.spec.controlled for zone in tile.population.zones):
            seconds_each *= points.rarity
        return SurveyPoints.some_of(points, period, seconds_each, self._lingers[tile.samples][points.sample])


def _draws(for_the_total: Ints, margins: Floats, time_shares: Floats) -> Ints:
    """By stretch. A curve needs fewer than the total did, with its `margins`, but enough to find the same crowds."""
    for_crowds = for_the_total * np.clip(1 / margins, _LEAST_SHARE, 1)
    for_the_map = np.clip(time_shares * _DRAWS_A_FLIGHT, FIRST_DRAWS, _MOST_FOR_THE_MAP)
    return np.asarray(2 ** np.ceil(np.log2(np.maximum(for_crowds, for_the_map))), np.int64)
