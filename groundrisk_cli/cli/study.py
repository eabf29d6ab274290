"""What the commands that study one mission share: their folder, their files and what they print."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from groundrisk_cli.cli.destinations import result_folders
from groundrisk_cli.cli.exits import Exit, exit_code_of, worst
from groundrisk_cli.cli.printing import Output
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.staged_writes import Writer, check_destination, replace_files, text_file
from groundrisk_cli.output.terminal import say, show_overview, show_verdicts
from groundrisk_cli.output.verdicts import verdict_sentences
from groundrisk_cli.physics.kernel import on_first_compile
from groundrisk_cli.summaries.parts import Result, Verdict

if TYPE_CHECKING:
    from groundrisk_cli.features.sweep.planning import SweepPlan
    from groundrisk_cli.features.sweep.result import SweepResult


class Study:
    """One run of such a command. It writes `<command>.json`, and the files of its feature, in `folder`."""

    def __init__(self, command: str, mission: Path, out: Path | None, *, as_json: bool, quiet: bool) -> None:
        self.output = Output(as_json=as_json, quiet=quiet)
        self.folder = out or result_folders([mission], None)[0] / command
        self.summary_file = f"{command}.json"

    def run(self, work: Callable[[], Exit]) -> Exit:
        """Does all of the work, and gives the exit code."""
        with on_first_compile(self.output.explain_compiling):
            return self.output.run(work)

    def will_write(self, names: Iterable[str], inputs: Iterable[Path]) -> None:
        """Refuses, before any work, a folder that cannot take these files, or in which they would replace an input."""
        check_destination(self.folder, [*names, self.summary_file], inputs)

    def calculate(self, planned: "SweepPlan", threads: int | None, scheduler: str | None) -> tuple["SweepResult", Exit]:
        """Runs a sweep. Also gives the exit code of the cases that failed."""
        from groundrisk_cli.features.sweep.running import RunOptions, run_sweep

        with self.output.progress(f"{len(planned.cases):,} cases") as progress:
            outcome = run_sweep(planned, RunOptions(threads, scheduler, self.folder, progress))
        failures = [outcome.failures[place] for place in sorted(outcome.failures)]
        if failures:
            count = f"{outcome.failed.sum():,} of {len(planned.cases):,} cases failed, and have no figures"
            say(
                self.output.notes,
                f" {count}. The first: {' '.join(failures[0].reasons)}",
                lead=("warning:", "bold yellow"),
            )
        return outcome, worst(Exit.BAD_INPUT if failure.is_bad_input else Exit.UNFORESEEN for failure in failures)

    def say_unless_shown(self, lines: list[str]) -> None:
        """For --json and --quiet: prints on standard error what the overview would have shown."""
        if not self.output.for_people:
            for line in lines:
                say(self.output.notes, line)

    def finish(
        self, summary: Result, overview: Overview, files: Mapping[str, Writer], outdated: Sequence[str] = ()
    ) -> Exit:
        """Writes the files and then the summary, removes those that are `outdated`, and prints the result."""
        last = {self.summary_file: text_file(json.dumps(summary, indent=2, allow_nan=False) + "\n")}
        replace_files(self.folder, {**files, **last}, outdated)
        self.output.written.append(self.folder)
        self.output.json(summary)
        if self.output.for_people:
            show_overview(self.output.results, summary, overview)
        self.output.warn(summary["warnings"])
        if self.output.for_people:
            say(self.output.results, f"Wrote {', '.join(files)} in {self.folder}")
        return Exit.DONE

    def judge(self, limits: Iterable[Verdict]) -> Exit:
        """Prints the verdicts, and gives their exit code."""
        verdicts = verdict_sentences(limits)
        if self.output.for_people:
            show_verdicts(self.output.results, verdicts)
        else:
            self.output.unmet(verdicts)
        return exit_code_of(verdicts)
