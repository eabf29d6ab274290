"""Works out each fall with a few draws, and then again with more wherever its error calls for them."""

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from groundrisk_cli.engine.convolution.falls import FallConvolution, Order
from groundrisk_cli.engine.convolution.sums import FallSums, Watched
from groundrisk_cli.engine.measures.consequence import exposures_to_judge, people_and_groups
from groundrisk_cli.engine.measures.event_result import EventResult
from groundrisk_cli.engine.measures.idle_time import could_be_diluted
from groundrisk_cli.engine.parallel.progress import Progress, part_of
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.refinement.allocation import Allocation
from groundrisk_cli.engine.refinement.allowance import allowance
from groundrisk_cli.engine.refinement.discovery import margins
from groundrisk_cli.engine.refinement.error import TOLERANCE
from groundrisk_cli.engine.refinement.plan import DrawPlan
from groundrisk_cli.engine.refinement.targets import blurs_the_peak, targets
from groundrisk_cli.engine.sampling.stretches import FIRST_DRAWS
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.spec.events import Event

_FIRST_ROUND = 0.7  # of the progress that is shown, if more rounds may follow


def refined_falls(
    case: Case, convolution: FallConvolution, events: Sequence[Event], plans: Mapping[str, DrawPlan], progress: Progress
) -> dict[Event, EventResult]:
    """An event that has one of `plans`, by its name, keeps to that. So do all if the mission states its draws."""
    sampling = case.sampling
    stretches = sampling.stretches
    orders = {}
    allocations = {}
    for event in events:
        plan = DrawPlan.even(stretches, sampling.draws)
        if event.name in plans:
            plan = plans[event.name].along(stretches, stretches)
        elif sampling.is_refined:
            allocations[event] = Allocation(convolution.tiling, plan)
        orders[event] = Order(plan, np.arange(len(stretches)), convolution.blank_sums())
    first_round = _FIRST_ROUND if allocations else 1.0
    convolution.run(orders, part_of(progress, 0, first_round))

    refining = dict(allocations)
    while refining:
        share_before = _share_spent(allocations.values())
        for event, allocation in list(refining.items()):
            sums = orders[event].into
            raised = _raise_draws(case, convolution, event, allocation, sums)
            orders[event] = Order(allocation.plan, raised, sums)
            if not len(raised):
                del refining[event]
        this_round = part_of(part_of(progress, first_round, 1), share_before, _share_spent(allocations.values()))
        convolution.run({event: orders[event] for event in refining}, this_round)
    return {event: _result(case, convolution, event, order) for event, order in orders.items()}


def _share_spent(allocations: Collection[Allocation]) -> float:
    return sum(allocation.spent for allocation in allocations) / sum(allocation.allowance for allocation in allocations)


def _raise_draws(
    case: Case, convolution: FallConvolution, event: Event, allocation: Allocation, sums: FallSums
) -> Ints:
    counts = convolution.tiling.counts
    seconds = convolution.seconds[event]
    weightings = [seconds, seconds * ~case.tiling.samples.idle] if could_be_diluted(case) else [seconds]
    exposed = exposures_to_judge(event, bool(case.ground.groups))
    may_miss_a_crowd = _margins(case, convolution, event, allocation.plan, sums) < 1
    wanting = may_miss_a_crowd | blurs_the_peak(sums, counts, seconds > 0, exposed)
    tolerance = math.sqrt(TOLERANCE**2 - allowance(convolution.tiling) ** 2)
    return allocation.raise_draws(list(targets(sums, counts, weightings, exposed, tolerance)), wanting, sums.moments)


def _margins(case: Case, convolution: FallConvolution, event: Event, plan: DrawPlan, sums: FallSums) -> Floats:
    """Those of `discovery`."""
    counts = case.sampling.counts
    seconds = convolution.seconds[event]
    people, groups = seconds @ people_and_groups(sums.consequences)
    deaths = min(exposures_to_judge(event, bool(case.ground.groups))) * people + groups
    by_stretch = np.add.reduceat(seconds, np.cumsum(counts) - counts)
    by_hits = margins(sums.searches, plan.draws.astype(float), case.sampling.stretches, by_stretch, deaths)
    if case.sampling.draws < FIRST_DRAWS and not case.ground.is_even:  # then a crowd may lie past the furthest impact
        return np.minimum(by_hits, case.sampling.draws / FIRST_DRAWS)
    return by_hits


def _result(case: Case, convolution: FallConvolution, event: Event, order: Order) -> EventResult:
    sums = order.into
    killed = sums.replicates[..., : Watched.SQUARES]
    return EventResult(
        consequences=sums.consequences,
        deviations=(killed - killed.mean(axis=1, keepdims=True)).astype(np.float32),
        allowance=np.full(2, allowance(convolution.tiling)),
        margins=_margins(case, convolution, event, order.plan, sums),
        plan=order.plan,
        widest_bin=sums.widest_bin,
        gaps=sums.gaps,
    )
