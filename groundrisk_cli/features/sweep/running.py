"""Runs a plan, and gives its results by case."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.diagnostics.catalogue.runs import keys_have_no_effect
from groundrisk_cli.diagnostics.diagnostic import Diagnostic, as_entries
from groundrisk_cli.engine.parallel.jobs import Failure, run_jobs
from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.features.sweep.calculation import COLUMNS, VERDICTS, Figures
from groundrisk_cli.features.sweep.planning import SweepPlan
from groundrisk_cli.features.sweep.store import open_store
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.spec.limits import LIMITS


@dataclass(frozen=True)
class RunOptions:
    """Where and how a plan is run."""

    threads: int | None = None
    scheduler: str | None = None
    folder: Path | None = None  # in which finished calculations are kept
    progress: Progress | None = None


class SweepResult:
    """Arrays start with the case. A figure that is not known is NaN."""

    def __init__(self, plan: SweepPlan) -> None:
        count = len(plan.cases)
        self.plan, self.reused = plan, 0
        self.values = np.full((count, len(COLUMNS)), np.nan)
        self.by_event: dict[str, Floats] = {}
        self.verdicts: NDArray[np.int8] = np.zeros((count, len(LIMITS)), np.int8)
        self.calculation: Ints = np.zeros(count, np.int64)
        self.failures: dict[int, Failure] = {}  # by calculation
        self.assumptions: list[str] = []  # of the first calculation that gave figures
        self._assumed_in = len(plan.members)
        self.codes = [""] * len(plan.members)  # of each calculation's warnings
        self._examples: dict[str, tuple[int, Diagnostic]] = {}  # by code: a calculation that has it, and its words
        self._cases_with = Counter[str]()  # by code
        unread = ("reroute",) if plan.mission.limits.sail else ("reroute", "sora")
        if keys := [key for key in plan.cases.keys if key.partition(".")[0] in unread]:
            self._count(keys_have_no_effect(keys), 0, len(plan.cases))

    def add(self, place: int, result: Figures | Failure) -> None:
        rows = self.plan.members[place]
        self.calculation[rows] = place
        if isinstance(result, Failure):
            self.failures[place] = result
            return
        self.values[rows], self.verdicts[rows] = result.values, result.verdicts
        if place < self._assumed_in:
            self._assumed_in, self.assumptions = place, result.assumptions
        for name, column in zip(result.events, result.by_event.T, strict=True):
            if name not in self.by_event:
                self.by_event[name] = np.full(len(self.values), np.nan)
            self.by_event[name][rows] = column
        by_code = {diagnostic.code: diagnostic for diagnostic in reversed(result.warnings)}
        entries = as_entries(by_code[code] for code in sorted(by_code))
        self.codes[place] = " ".join(entry["code"] for entry in entries)
        for diagnostic in by_code.values():
            self._count(diagnostic, place, len(rows))

    def _count(self, diagnostic: Diagnostic, place: int, cases: int) -> None:
        self._cases_with[diagnostic.code] += cases
        known = self._examples.get(diagnostic.code, (place, diagnostic))
        self._examples[diagnostic.code] = min(known, (place, diagnostic), key=_gravest_then_first)

    def figure(self, name: str) -> Floats:
        return self.values[:, COLUMNS.index(name)]

    @property
    def events(self) -> list[str]:
        """In an order that does not depend on which case finished first."""
        own = [event.name for event in self.plan.mission.events]
        return [name for name in own if name in self.by_event] + sorted(self.by_event.keys() - set(own))

    @property
    def failed(self) -> Flags:
        return np.isin(self.calculation, list(self.failures))

    @property
    def statuses(self) -> NDArray[Any]:
        words = np.array(["done", *VERDICTS[1:], "failed"], object)
        return words[np.where(self.failed, -1, self.verdicts.max(axis=1))]

    @property
    def errors(self) -> NDArray[Any]:
        reasons = np.full(len(self.plan.members), "", object)
        reasons[list(self.failures)] = [" ".join(failure.reasons)[:500] for failure in self.failures.values()]
        return reasons[self.calculation]

    @property
    def warnings(self) -> list[dict[str, Any]]:
        """Each code once, in the words of the first case that has it at its highest severity."""
        examples = (diagnostic for _, (_, diagnostic) in sorted(self._examples.items()))
        return [{**entry, "cases": self._cases_with[entry["code"]]} for entry in as_entries(examples)]


def _gravest_then_first(example: tuple[int, Diagnostic]) -> tuple[bool, int]:
    place, diagnostic = example
    return diagnostic.severity == "note", place


def run_sweep(plan: SweepPlan, means: RunOptions) -> SweepResult:
    outcome, left = SweepResult(plan), []
    with open_store(means.folder) as store:
        for place, calculation in enumerate(plan.calculations):
            if kept := store.recall(calculation.key):
                outcome.add(place, kept)
                outcome.reused += 1
            else:
                left.append(place)
        jobs = [plan.calculations[place] for place in left]
        for done, (rank, result) in enumerate(run_jobs(jobs, means.threads, means.scheduler), 1):
            if means.folder and not isinstance(result, Failure):  # a failure is tried again the next time
                store.keep(jobs[rank].key, result)
            outcome.add(left[rank], result)
            if means.progress:
                means.progress((outcome.reused + done) / len(plan.calculations))
    return outcome
