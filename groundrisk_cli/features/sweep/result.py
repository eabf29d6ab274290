"""What `sweep` gives."""

from dataclasses import dataclass
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.diagnostics.diagnostic import DiagnosticEntry
from groundrisk_cli.engine.parallel.jobs import JobFailure
from groundrisk_cli.features.sweep.calculation import COLUMNS, VERDICTS, Verdicts
from groundrisk_cli.features.sweep.planning import SweepPlan
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.summaries.parts import VersionedResult

# A case's status is its worst verdict, at the same index as in VERDICTS. With no limit it is "done".
STATUSES = (*(verdict or "done" for verdict in VERDICTS), "failed")
Texts = NDArray[np.object_]  # of str
_LONGEST_ERROR = 500  # characters


class FailedCase(TypedDict):
    """A case that has no figures."""

    values: dict[str, str]  # by varied key, as they were written
    error: str  # why it failed


class CasesSummary(VersionedResult):
    """What the summaries of a sweep and of a sensitivity study share. The assumptions are the first case's."""

    cases: int
    calculations: int  # runs of the engine. Cases that differ only in scale share one
    reused: int  # calculations that were kept from an earlier run
    statuses: dict[str, int]  # the cases that are "done" (with no limit), "met", "inconclusive", "exceeded", "failed"
    failures: list[FailedCase]  # the first case of each of the first 20 calculations that failed


class ExtremeCase(TypedDict):
    """The case with the fewest or the most fatalities per flight hour."""

    values: dict[str, str]  # by varied key, as they were written
    fatalities_per_hour: float
    fatalities_per_flight: float
    peak_fatalities_per_hour: float


class SweepSummary(CasesSummary):
    """sweep.json."""

    keys: list[str]  # of the mission, that were varied
    lowest: ExtremeCase | None  # None if every case failed
    highest: ExtremeCase | None


@dataclass(frozen=True)
class SweepResult:
    """The figures of every case. One that is not known is NaN."""

    plan: SweepPlan
    values: Floats  # (case, figure in COLUMNS)
    by_event: dict[str, Floats]  # fatalities per flight hour, by case
    verdicts: Verdicts
    calculation: Ints  # by case: the index of the calculation that gave it
    failures: dict[int, JobFailure]  # by calculation
    codes: list[str]  # by calculation: the codes of its diagnostics, with spaces between
    warnings: list[DiagnosticEntry]  # each code once, in the words of the first case that has it at its gravest
    assumptions: list[str]  # of the first calculation that gave figures
    reused: int  # calculations that were kept from an earlier run

    def figure(self, name: str) -> Floats:
        """One of COLUMNS, by case."""
        return self.values[:, COLUMNS.index(name)]

    @property
    def events(self) -> list[str]:
        """In an order that does not depend on which case finished first."""
        of_first_case = [event.name for event in self.plan.mission.events]
        others = sorted(self.by_event.keys() - set(of_first_case))
        return [name for name in of_first_case if name in self.by_event] + others

    @property
    def failed(self) -> Flags:
        """By case."""
        return np.isin(self.calculation, list(self.failures))

    @property
    def statuses(self) -> Texts:
        """By case: one of STATUSES."""
        indices = np.where(self.failed, STATUSES.index("failed"), self.verdicts.max(axis=1))
        return np.array(STATUSES, object)[indices]

    @property
    def errors(self) -> Texts:
        """By case: why it failed, or nothing."""
        reasons = np.full(len(self.plan.members), "", object)
        for index, failure in self.failures.items():
            reasons[index] = " ".join(failure.reasons)[:_LONGEST_ERROR]
        return reasons[self.calculation]
