"""The stretches from which a fall can land in a window, and the draws that each gets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.engine.footprints.batches import DrawBatch, batches_of
from groundrisk_cli.engine.individual.sources import Flights
from groundrisk_cli.engine.refinement.plan import DrawPlan
from groundrisk_cli.engine.refinement.work import work
from groundrisk_cli.flight.phases import event_applies
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.physics.arrays import Ints
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.events import Event

_MOST_FOR_A_HOVER = 16  # times the draws of other stretches


@dataclass(frozen=True)
class NearStretches:
    """Of one event."""

    flights: Flights
    event: Event
    stretches: Ints

    def work(self, draws: int) -> float:
        """That `batches` would take, in s."""
        return float(work(self.flights.case.tiling, self.stretches, self._draws(draws)).sum())

    def batches(self, draws: int, first_seed: int) -> Iterator[DrawBatch]:
        """With at least so many draws a footprint."""
        tiling = self.flights.case.tiling
        plan = DrawPlan.even(tiling.stretches, draws)
        by_stretch = plan.draws.copy()
        by_stretch[self.stretches] = self._draws(draws)
        return batches_of(tiling, replace(plan, draws=by_stretch), self.stretches, first_seed)

    def _draws(self, least: int) -> Ints:
        """More where the aircraft stays long in one place: each draw then stands for much time, and so is noisy."""
        tiling = self.flights.case.tiling
        seconds = tiling.stretches.duration[self.stretches]
        places = tiling.places[self.stretches]
        over_the_mean = seconds / places / (seconds.sum() / places.sum())
        factors = 2 ** np.floor(np.log2(np.clip(over_the_mean, 1, _MOST_FOR_A_HOVER)))
        return np.asarray(np.minimum(least * factors, sizes.MAX_DRAWS), np.int64)


def near_stretches(flights: Sequence[Flights], window: Box) -> Iterator[NearStretches]:
    """For each fall that has any."""
    for mission in flights:
        case = mission.case
        for survey in mission.surveys:
            near = survey.stretches_that_reach(window)
            near = near[event_applies(survey.event, case.sampling.stretches[near], case.mission.aircraft)]
            if len(near):
                yield NearStretches(mission, survey.event, near)
