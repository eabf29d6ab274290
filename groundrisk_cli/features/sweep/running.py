"""Runs a plan, and gives its results by case."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from groundrisk_cli.diagnostics.diagnostic import Diagnostic, as_entries
from groundrisk_cli.engine.parallel.jobs import JobFailure, run_jobs
from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.features.sweep.calculation import COLUMNS, Figures
from groundrisk_cli.features.sweep.checks import DiagnosticTally, check_keys
from groundrisk_cli.features.sweep.planning import SweepPlan
from groundrisk_cli.features.sweep.result import SweepResult
from groundrisk_cli.features.sweep.store import open_store
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.limits import LIMITS


@dataclass(frozen=True)
class RunOptions:
    """Where and how a plan is run."""

    threads: int | None = None  # None for all cores
    scheduler: str | None = None  # the address of a Dask cluster
    folder: Path | None = None  # in which finished calculations are kept
    progress: Progress | None = None


def run_sweep(plan: SweepPlan, options: RunOptions) -> SweepResult:
    """Runs each calculation that the folder does not hold yet. One that fails stops no other."""
    collector = _FigureCollector(plan)
    with open_store(options.folder) as store:
        pending = []
        for index, calculation in enumerate(plan.calculations):
            if kept := store.recall(calculation.key):
                collector.add(index, kept)
            else:
                pending.append(index)
        reused = len(plan.calculations) - len(pending)
        jobs = [plan.calculations[index] for index in pending]
        for done, (job, outcome) in enumerate(run_jobs(jobs, options.threads, options.scheduler), 1):
            if options.folder and not isinstance(outcome, JobFailure):  # a failure is tried again the next time
                store.keep(jobs[job].key, outcome)
            collector.add(pending[job], outcome)
            if options.progress:
                options.progress((reused + done) / len(plan.calculations))
    return collector.result(reused)


class _FigureCollector:
    """Takes the calculations in any order, and fills the fields of a `SweepResult`."""

    def __init__(self, plan: SweepPlan) -> None:
        cases = len(plan.cases)
        self._plan = plan
        self._values = np.full((cases, len(COLUMNS)), np.nan)
        self._by_event: dict[str, Floats] = {}
        self._verdicts = np.zeros((cases, len(LIMITS)), np.int8)
        self._calculation = np.zeros(cases, np.int64)
        self._failures: dict[int, JobFailure] = {}
        self._codes = [""] * len(plan.calculations)
        self._assumptions: list[str] = []
        self._assumptions_from = len(plan.calculations)  # the calculation that gave them; at first, none
        self._diagnostics = DiagnosticTally()
        for diagnostic in check_keys(plan):
            self._diagnostics.add(diagnostic, calculation=0, cases=cases)

    def add(self, calculation: int, outcome: Figures | JobFailure) -> None:
        rows = self._plan.members[calculation]
        self._calculation[rows] = calculation
        if isinstance(outcome, JobFailure):
            self._failures[calculation] = outcome
            return
        self._values[rows] = outcome.values
        self._verdicts[rows] = outcome.verdicts
        if calculation < self._assumptions_from:
            self._assumptions_from = calculation
            self._assumptions = outcome.assumptions
        for event, per_hour in zip(outcome.events, outcome.by_event.T, strict=True):
            if event not in self._by_event:
                self._by_event[event] = np.full(len(self._values), np.nan)
            self._by_event[event][rows] = per_hour
        self._add_diagnostics(calculation, outcome.warnings, len(rows))

    def _add_diagnostics(self, calculation: int, diagnostics: list[Diagnostic], cases: int) -> None:
        first_by_code = {diagnostic.code: diagnostic for diagnostic in reversed(diagnostics)}
        entries = as_entries(first_by_code[code] for code in sorted(first_by_code))
        self._codes[calculation] = " ".join(entry["code"] for entry in entries)
        for diagnostic in first_by_code.values():
            self._diagnostics.add(diagnostic, calculation, cases)

    def result(self, reused: int) -> SweepResult:
        return SweepResult(
            plan=self._plan,
            values=self._values,
            by_event=self._by_event,
            verdicts=self._verdicts,
            calculation=self._calculation,
            failures=self._failures,
            codes=self._codes,
            warnings=self._diagnostics.entries(),
            assumptions=self._assumptions,
            reused=reused,
        )
