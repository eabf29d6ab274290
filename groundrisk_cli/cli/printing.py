"""What a command prints: results on standard output; progress, warnings and errors on standard error."""

import contextlib
import json
import os
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from rich.console import Console

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.forecast import Forecast
from groundrisk_cli.cli.streams import SafeStream
from groundrisk_cli.diagnostics.diagnostic import DiagnosticEntry
from groundrisk_cli.diagnostics.errors import InputError
from groundrisk_cli.ground.files.progress import progress_bar
from groundrisk_cli.output.terminal import say, show_verdicts
from groundrisk_cli.summaries.parts import Status

_PIPED_WIDTH = 100
_MOST_ERRORS = 100
_MOST_MINUTES = 120  # that are not given as hours
_SEVERITY_STYLES = {"warning": "bold yellow", "note": "bold"}


def _console(stream: SafeStream) -> Console:
    file: Any = stream
    on_terminal = stream.isatty()
    return Console(file=file, force_terminal=on_terminal, width=None if on_terminal else _PIPED_WIDTH, highlight=False)


class Output:
    """The two streams of one command. `results` is standard output, and `notes` is standard error."""

    def __init__(self, *, as_json: bool, quiet: bool) -> None:
        self.as_json = as_json
        self.quiet = quiet
        self.for_people = not (as_json or quiet)
        self._stdout = SafeStream(sys.stdout)
        self._stderr = SafeStream(sys.stderr)
        self.results = _console(self._stdout)
        self.notes = _console(self._stderr)
        self.written: list[Path] = []  # the folders that have their new files
        self.last_errors: list[str] = []
        self._has_compiled = False

    def json(self, data: Mapping[str, object]) -> None:
        """With --json, prints the data as one line."""
        if self.as_json:
            self.results.file.write(json.dumps(data, allow_nan=False) + "\n")

    def warn(self, entries: Iterable[DiagnosticEntry], about: str = "") -> None:
        """Prints each warning and note, after the words `about`."""
        for entry in entries:
            label = f"{entry['severity']}:", _SEVERITY_STYLES[entry["severity"]]
            say(self.notes, f" {about}{entry['message']} [{entry['code']}]", lead=label)

    def unmet(self, verdicts: Iterable[tuple[Status, str]]) -> None:
        """For --json and --quiet: prints each verdict that is not "met" on standard error."""
        show_verdicts(self.notes, [(status, text) for status, text in verdicts if status != "met"])

    def run(self, work: Callable[[], Exit]) -> Exit:
        """Attempts the whole of a command. If what it printed was lost, it has failed."""
        code = self.attempt(work)
        if fault := self._stdout.fault:
            message = f"Standard output could not be written: {fault.strerror}."
            if self.written:
                message += f" The results were written to {', '.join(map(str, self.written))}."
            if code in (Exit.EXCEEDED, Exit.INCONCLUSIVE):  # the verdict was lost with the rest
                message += f" A limit is {code.name.lower()}."
            return self.fail(Exit.UNFORESEEN, [message])
        if self._stderr.fault and code == Exit.DONE:  # a warning may be lost, and only the code can say so
            return Exit.UNFORESEEN
        return code

    def attempt(self, work: Callable[[], Exit]) -> Exit:
        """Runs `work`, and turns what it raises into messages and an exit code."""
        progress_bar.set(self.progress)
        try:
            return work()
        except InputError as error:
            return self.fail(Exit.BAD_INPUT, [str(problem) for problem in error.problems])
        except OSError as error:
            return self.fail(Exit.UNFORESEEN, [f"{error}. Earlier results are left as they were."])
        except Exception as error:
            if os.environ.get("GROUNDRISK_DEBUG"):
                traceback.print_exc()
            advice = "This is a fault in groundrisk. GROUNDRISK_DEBUG=1 shows the traceback for a report."
            return self.fail(Exit.UNFORESEEN, [f"{type(error).__name__}: {error}. {advice}"])

    def fail(self, code: Exit, messages: list[str]) -> Exit:
        """Prints errors, and gives their exit code back."""
        if len(messages) > _MOST_ERRORS:
            messages[_MOST_ERRORS:] = [f"and {len(messages) - _MOST_ERRORS:,} more."]
        for message in messages:
            say(self.notes, f" {message}", lead=("error:", "bold red"))
        self.last_errors = messages
        return code

    @contextlib.contextmanager
    def progress(self, label: str, expected: float = 0.0) -> Iterator[Callable[[float], None]]:
        """Takes the share done, of work `expected` to take so many seconds. Long work says so, even in a pipe."""
        forecast = Forecast(partial(self._announce_long_work, label), expected)
        with self._bar(label) as draw:

            def advance(share: float) -> None:
                forecast.is_compiling = self._has_compiled
                forecast.note(share)
                draw(share)

            yield advance

    def _announce_long_work(self, label: str, seconds: float) -> None:
        if not self.quiet:
            minutes = max(round(seconds / 60), 1)
            span = (
                f"{minutes / 60:.1f} hours"
                if minutes > _MOST_MINUTES
                else f"{minutes} minute{'s' if minutes > 1 else ''}"
            )
            say(self.notes, f"{label}: this will take about {span}.")

    @contextlib.contextmanager
    def _bar(self, label: str) -> Iterator[Callable[[float], None]]:
        """It is drawn on a terminal only, and leaves no trace."""
        if self.quiet or not self.notes.is_terminal:
            yield lambda share: None
            return
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

        columns = (
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TaskProgressColumn(),
            TimeRemainingColumn(),
        )
        with Progress(
            *columns, console=self.notes, transient=True, redirect_stdout=False, redirect_stderr=False
        ) as bar:
            task = bar.add_task(label, total=1)
            yield lambda share: bar.update(task, completed=share)

    def explain_compiling(self) -> None:
        """Says why a first run is slow."""
        self._has_compiled = True
        if not self.quiet:
            say(
                self.notes,
                "Compiling numerical kernels for their first use. Later runs take them from a cache and start faster.",
            )
