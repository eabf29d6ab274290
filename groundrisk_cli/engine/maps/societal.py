"""Gives the crashes of a fall more draws, where the limit on the F-N curve turns on a rare one."""

import numpy as np

from groundrisk_cli.engine.maps.crash_sizes import CrashSizes
from groundrisk_cli.engine.maps.tally import Tally
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.refinement.allocation import Allocation, Target
from groundrisk_cli.engine.refinement.error import CROWD_TOLERANCE, REPLICATES, half_width
from groundrisk_cli.spec.limits import SocietalLine

_NOTABLE = 0.01  # of the limit. A lower curve may have the error that is allowed at this height


def refine_for_the_line(case: Case, tally: Tally, failures_a_second: float) -> None:
    """Until the curve is exact where it comes nearest to the mission's line, if it has one."""
    line = case.mission.limits.societal_risk
    if line is None or not failures_a_second or not case.sampling.is_refined:
        return
    limit = line.per_flight if line.per_year is None else line.per_year / (case.mission.flights_per_year or 1)
    section = case.tiling.section
    allocation = Allocation(case.tiling, tally.plan)
    while target := _target(case, tally, line, (limit or 0) / failures_a_second):
        raised = allocation.raise_draws([target], np.zeros(len(section), bool), {})
        if not len(raised):
            return
        tally.plan = allocation.plan
        tally.count(np.flatnonzero(np.isin(section, section[raised])), with_map=False)


def _target(case: Case, tally: Tally, line: SocietalLine, limit: float) -> Target | None:
    """F at the N where the top of its error is highest against the line; None if no crash reaches the line's N."""
    crashes = CrashSizes.joined(list(tally.crashes.values()))
    counts = crashes.likely_counts()
    counts = counts[counts >= line.from_deaths]
    if not len(counts):
        return None
    replicates = crashes.at_least(counts)
    at_least = replicates.mean(axis=1)
    worst = int(((at_least + half_width(replicates)) * counts**line.slope).argmax())
    section = case.tiling.section
    by_stretch = np.zeros((len(section), REPLICATES))
    for number, sizes in tally.crashes.items():
        (by_stretch[np.searchsorted(section, number)],) = sizes.at_least(counts[[worst]])
    return Target(by_stretch, CROWD_TOLERANCE * max(at_least[worst], _NOTABLE * limit / counts[worst] ** line.slope))
