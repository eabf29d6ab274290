"""Assesses each mission of one call, writes its results and shows them. A bad one does not stop the rest."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from groundrisk_cli.cli.destinations import operation_folder, result_folders
from groundrisk_cli.cli.exits import Exit, exit_code_of, worst
from groundrisk_cli.cli.printing import Output
from groundrisk_cli.diagnostics.catalogue.runs import operation_not_summed, operation_outdated
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.engine.expected_time import expected_seconds
from groundrisk_cli.features.assess.file_names import OPERATION_JSON, REPORT
from groundrisk_cli.features.assess.files import possible_files, write_results
from groundrisk_cli.features.assess.job import AssessedMission, AssessJob, AssessOptions
from groundrisk_cli.features.assess.results_folder import check_results_folder, other_mission_in
from groundrisk_cli.features.assess.terminal import show_summary
from groundrisk_cli.output.escaping import printable
from groundrisk_cli.output.terminal import say, show_verdicts
from groundrisk_cli.output.verdicts import VerdictSentence, verdict_sentences
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.physics.kernel import on_first_compile
from groundrisk_cli.spec.loader import named_files
from groundrisk_cli.summaries.verdicts import is_yearly

if TYPE_CHECKING:
    from groundrisk_cli.cli.operation import OperationRun
    from groundrisk_cli.engine.parallel.jobs import JobFailure

_FromWorker: TypeAlias = "AssessedMission | JobFailure | None"  # None if the mission is to be assessed in this process


class Batch:
    """The missions of one call of `assess`."""

    def __init__(
        self,
        missions: Sequence[Path],
        options: AssessOptions,
        output: Output,
        *,
        out: Path | None,
        threads: int | None,
        scheduler: str | None,
    ) -> None:
        self._jobs = [AssessJob(path, options) for path in missions]
        self._folders = result_folders(missions, out)
        self._protected = _protected_files(missions, options)
        self._output = output
        self._threads = threads
        self._scheduler = scheduler
        self._has_several = len(missions) > 1
        self._has_yearly_limits = False  # whether any mission that was assessed has one
        self._operation: OperationRun | None = None
        if options.maps and self._has_several:
            from groundrisk_cli.cli import operation

            self._operation = operation.OperationRun(len(missions), output, threads)

    def run(self) -> Exit:
        """Does every mission, and then their sum if there are several with maps. Gives the worst exit code."""
        output = self._output
        sum_folder = operation_folder(self._folders)
        codes = []
        with on_first_compile(output.explain_compiling):
            for job, folder, from_worker in zip(self._jobs, self._folders, self._results_from_workers(), strict=True):
                code = output.attempt(partial(self._run_mission, job, folder, from_worker))
                codes.append(code)
                if self._has_several and code in (Exit.UNFORESEEN, Exit.BAD_INPUT):
                    say(output.notes, f"{job.path} was not assessed.")
                    output.json({"mission": str(job.path), "errors": output.last_errors})
            if self._operation:
                codes.append(output.attempt(partial(self._operation.finish, sum_folder, self._protected)))
        if self._has_several:
            self._warn_of_missing_sum(sum_folder)
        return worst(codes)

    def _run_mission(self, job: AssessJob, folder: Path, from_worker: _FromWorker) -> Exit:
        if from_worker is None:
            assessed = self._assess_here(job, folder)
        elif isinstance(from_worker, AssessedMission):
            assessed = from_worker
        else:
            code = Exit.BAD_INPUT if from_worker.is_bad_input else Exit.UNFORESEEN
            return self._output.fail(code, from_worker.reasons)

        check_results_folder(folder, assessed.writers, [*self._protected, *assessed.input_files])
        other_mission = other_mission_in(folder, job.path)
        write_results(assessed.writers, folder)
        self._output.written.append(folder)
        if self._operation and assessed.member:
            self._operation.add(assessed.member, job)
        if other_mission:
            message = f"{folder} held the results of {other_mission}, now replaced. --out keeps missions apart."
            say(self._output.notes, message)

        summary = assessed.summary
        if any(is_yearly(verdict) for verdict in summary["limits"]):
            self._has_yearly_limits = True
        verdicts = verdict_sentences(summary["limits"], summary.get("baseline"))
        self._show(assessed, verdicts, job.path, folder)
        return exit_code_of(verdicts)

    def _assess_here(self, job: AssessJob, folder: Path) -> AssessedMission:
        case = job.read()
        # A folder that cannot be used is refused before the long calculation.
        names = possible_files(case, maps=job.options.maps, report=job.options.report)
        check_results_folder(folder, names, [*self._protected, *case.mission.input_files])
        expected = expected_seconds(case, self._threads, maps=job.options.maps)
        with self._output.progress(printable(job.path.name), expected) as progress:
            return job.assess(case, self._threads, progress)

    def _results_from_workers(self) -> Iterator[_FromWorker]:
        """One for each mission, in their order, whichever finishes first."""
        if not self._scheduler:
            yield from [None] * len(self._jobs)
            return
        from groundrisk_cli.engine.parallel.jobs import run_jobs

        finished = {}
        next_index = 0
        for index, result in run_jobs(self._jobs, self._threads, self._scheduler):
            finished[index] = result
            while next_index in finished:
                yield finished.pop(next_index)
                next_index += 1

    def _show(self, assessed: AssessedMission, verdicts: list[VerdictSentence], mission: Path, folder: Path) -> None:
        output = self._output
        prefix = f"{mission}: " if self._has_several else ""
        output.json(assessed.summary)
        if output.for_people:
            show_summary(output.results, assessed.summary, assessed.series)
        else:
            not_met = [VerdictSentence(status, prefix + text) for status, text in verdicts if status != "met"]
            show_verdicts(output.notes, not_met)
        output.warn(assessed.summary["warnings"], prefix)
        if output.for_people:
            say(output.results, f"Results are in {folder}")
            if REPORT in assessed.writers:
                say(output.results, f"The report is {folder / REPORT}")
            if self._has_several:
                say(output.results)

    def _warn_of_missing_sum(self, sum_folder: Path) -> None:
        if self._operation and self._operation.is_written:
            return
        if (sum_folder / OPERATION_JSON).exists():
            self._output.warn(as_entries([operation_outdated(sum_folder)]))
        if self._has_yearly_limits and not self._operation:
            self._output.warn(as_entries([operation_not_summed()]))


def _protected_files(missions: Sequence[Path], options: AssessOptions) -> list[Path]:
    """The files that no mission's results may replace, besides its own inputs: the baseline, and another's inputs."""
    protected = [options.baseline.path] if options.baseline else []
    if len(missions) > 1:
        for mission in missions:
            protected += named_files(mission, options.overrides, MODELS)
    return protected
