"""What `sweep` gives."""

from typing import TypedDict

from groundrisk_cli.summaries.parts import VersionedResult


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
