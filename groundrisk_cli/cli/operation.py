"""The sum over the missions of one call."""

from collections.abc import Sequence
from pathlib import Path

from groundrisk_cli.cli.destinations import operation_folder
from groundrisk_cli.cli.exits import Exit, exit_code_of
from groundrisk_cli.cli.printing import Output
from groundrisk_cli.features.assess import text as wording
from groundrisk_cli.features.assess.files import written_before
from groundrisk_cli.features.assess.operation.compute import Members
from groundrisk_cli.features.assess.operation.files import operation_files
from groundrisk_cli.output.numbers import scientific
from groundrisk_cli.output.staged_writes import check_destination, replace_files
from groundrisk_cli.output.terminal import say, show_verdicts
from groundrisk_cli.output.verdicts import verdict_sentences


class OperationRun:
    def __init__(self, missions: Sequence[Path], output: Output) -> None:
        self.members, self._count, self._output = Members(), len(missions), output
        self.is_written = False

    def finish(self, folders: list[Path], protected: list[Path]) -> Exit:
        output, folder = self._output, operation_folder(folders)
        if len(self.members.found) < self._count:
            say(output.notes, f"The sum for the whole operation would lack a mission, so {folder} is not written.")
            return Exit.DONE
        operation = self.members.summed()
        summary, files = operation.summary, operation_files(operation)
        outdated = [each for each in written_before(folder, "operation.json") if each not in files]
        if (folder / "summary.json").exists():  # the results of a mission of that name, whose maps must stay its own
            protected = [*protected, *(folder / each for each in files)]
        check_destination(folder, [*files, *outdated], protected)
        replace_files(folder, files, outdated)
        output.written.append(folder)
        self.is_written = True
        verdicts = [(status, f"The whole operation: {text}") for status, text in verdict_sentences(summary["limits"])]
        if output.for_people:
            deaths = f"{scientific(summary['fatalities_per_flight'])} fatalities for one flight of each mission"
            say(output.results, "The whole operation", "bold")
            say(output.results, deaths + wording.yearly(summary), "bold cyan")
            say(output.results, wording.individual_risk(summary))
            show_verdicts(output.results, verdicts)
            say(output.results, f"Results are in {folder}")
        else:
            show_verdicts(output.notes, [each for each in verdicts if each[0] != "met"])
        output.warn(summary["warnings"])
        return exit_code_of(verdicts)
