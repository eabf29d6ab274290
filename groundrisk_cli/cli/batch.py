"""Assesses each mission of one call. A bad one does not stop the rest."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from groundrisk_cli.cli.destinations import operation_folder, result_folders
from groundrisk_cli.cli.exits import Exit, exit_code_of, worst
from groundrisk_cli.cli.printing import Output
from groundrisk_cli.diagnostics.catalogue.runs import operation_not_summed, operation_outdated
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.diagnostics.errors import InvalidValue, Problems, Where, quoted
from groundrisk_cli.engine.preparation.case import Case, read_case
from groundrisk_cli.features.assess.baseline import Baseline, read_baseline
from groundrisk_cli.features.assess.files import (
    REPORT,
    check_results_folder,
    other_mission_in,
    write_results,
    written_before,
)
from groundrisk_cli.features.assess.job import AssessedMission, AssessJob
from groundrisk_cli.features.assess.sparkline import risk_profile
from groundrisk_cli.features.assess.terminal import show_summary
from groundrisk_cli.output.escaping import printable
from groundrisk_cli.output.staged_writes import check_destination
from groundrisk_cli.output.terminal import say, show_verdicts
from groundrisk_cli.output.verdicts import verdict_sentences
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.physics.kernel import on_first_compile
from groundrisk_cli.spec.loader import named_files
from groundrisk_cli.spec.units import SHARE, parse_quantity
from groundrisk_cli.summaries.verdicts import is_yearly

if TYPE_CHECKING:
    from groundrisk_cli.engine.parallel.jobs import Failure

_DEFAULT_TOLERANCE = 0.05
_PROFILE_WIDTH = 78


class Batch:
    def __init__(
        self,
        missions: Sequence[Path],
        overrides: Sequence[str],
        threads: int | None,
        output: Output,
        *,
        maps: bool,
        report: bool,
        scheduler: str | None,
    ) -> None:
        self._missions, self._overrides, self._threads, self._output = missions, overrides, threads, output
        self._several, self._extras = len(missions) > 1, {"maps": maps, "report": report}
        self._scheduler, self._operation, self._has_yearly_limits = scheduler, None, False
        if maps and self._several:
            from groundrisk_cli.cli.operation import OperationRun

            self._operation = OperationRun(missions, output)

    def run(self, out: Path | None, baseline_path: Path | None, tolerance: str | None) -> Exit:
        baseline = _baseline(baseline_path, tolerance)
        protected = [baseline.path] if baseline else []
        if self._several:  # one mission's results must not replace another's input
            protected += [file for path in self._missions for file in named_files(path, self._overrides, MODELS)]
        codes, folders = [], result_folders(self._missions, out)
        jobs = [AssessJob(path, self._overrides, baseline, **self._extras) for path in self._missions]
        with on_first_compile(self._output.explain_compiling):
            for job, folder, done in zip(jobs, folders, self._on_workers(jobs), strict=True):
                codes.append(self._output.attempt(partial(self._assess, job, done, folder, protected)))
                if self._several and codes[-1] in (Exit.UNFORESEEN, Exit.BAD_INPUT):
                    say(self._output.notes, f"{job.path} was not assessed.")
                    self._output.json({"mission": str(job.path), "errors": self._output.last_errors})
            if self._operation:
                codes.append(self._output.attempt(partial(self._operation.finish, folders, protected)))
        if self._several and not (self._operation and self._operation.is_written):
            self._say_there_is_no_sum(operation_folder(folders))
        return worst(codes)

    def _say_there_is_no_sum(self, folder: Path) -> None:
        if (folder / "operation.json").exists():
            self._output.warn(as_entries([operation_outdated(folder)]))
        if self._has_yearly_limits and not self._operation:
            self._output.warn(as_entries([operation_not_summed()]))

    def _on_workers(self, jobs: list[AssessJob]) -> Iterator["AssessedMission | Failure | None"]:
        """In the order of the missions. None for each, if they are to be assessed here."""
        if not self._scheduler:
            yield from [None] * len(jobs)
            return
        from groundrisk_cli.engine.parallel.jobs import run_jobs

        early, following = {}, 0
        for place, result in run_jobs(jobs, self._threads, self._scheduler):
            early[place] = result
            while following in early:
                yield early.pop(following)
                following += 1

    def _assess(
        self, job: AssessJob, done: "AssessedMission | Failure | None", folder: Path, protected: list[Path]
    ) -> Exit:
        def check(case: Case) -> None:
            check_results_folder(folder, case, [*protected, *case.mission.input_files], **self._extras)

        if done is None:
            with self._output.progress(printable(job.path.name)) as progress:
                done = job.here(self._threads, progress, check)
        elif not isinstance(done, AssessedMission):
            return self._output.fail(Exit.BAD_INPUT if done.is_bad_input else Exit.UNFORESEEN, done.reasons)
        check_destination(folder, [*done.writers, *written_before(folder)], [*protected, *done.inputs])
        other = other_mission_in(folder, job.path)
        write_results(done.writers, folder)
        self._output.written.append(folder)
        if self._operation and done.member:
            self._operation.members.add(done.member, partial(read_case, job.path, job.overrides), self._threads)
        if other:
            say(self._output.notes, f"{folder} held the results of {other}, now replaced. --out keeps missions apart.")
        self._has_yearly_limits |= any(map(is_yearly, done.summary["limits"]))
        self._show(done, job.path, folder)
        return exit_code_of(verdict_sentences(done.summary["limits"], done.summary.get("baseline")))

    def _show(self, result: AssessedMission, path: Path, folder: Path) -> None:
        output, summary, console = self._output, result.summary, self._output.results
        about = f"{path}: " if self._several else ""
        output.json(summary)
        if output.for_people:
            width = min(console.width, _PROFILE_WIDTH)
            show_summary(
                console,
                summary,
                risk_profile(result.series, summary["distance_m"], width, ascii_only=console.options.ascii_only),
            )
        else:
            show_verdicts(
                output.notes,
                [
                    (status, about + text)
                    for status, text in verdict_sentences(summary["limits"], summary.get("baseline"))
                    if status != "met"
                ],
            )
        output.warn(summary["warnings"], about)
        if output.for_people:
            say(console, f"Results are in {folder}")
            if REPORT in result.writers:
                say(console, f"The report is {folder / REPORT}")
            if self._several:
                say(console)


def _baseline(path: Path | None, tolerance: str | None) -> Baseline | None:
    problems, allowed, baseline = Problems(), _DEFAULT_TOLERANCE, None
    with problems.gather(Where("--tolerance")):
        if tolerance is not None:
            if not tolerance.strip().endswith("%") or (allowed := parse_quantity(tolerance, SHARE)) < 0:
                raise InvalidValue(f"{quoted(tolerance)} is no share. Write it with its % sign, such as 5%.")
            if path is None:
                raise InvalidValue("has nothing to apply to. Add --baseline.")
    with problems.gather(Where("--baseline")):
        baseline = read_baseline(path, allowed) if path else None
    problems.raise_any()
    return baseline
