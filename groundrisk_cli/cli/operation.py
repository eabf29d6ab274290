"""The sum over the missions of one call."""

from pathlib import Path

from groundrisk_cli.cli.exits import Exit, exit_code_of
from groundrisk_cli.cli.printing import Output
from groundrisk_cli.features.assess.job import AssessJob
from groundrisk_cli.features.assess.operation.compute import OperationMember, sum_operation
from groundrisk_cli.features.assess.operation.files import write_operation
from groundrisk_cli.features.assess.operation.terminal import operation_verdicts, show_operation
from groundrisk_cli.output.terminal import say, show_verdicts


class OperationRun:
    """Gathers the missions as they are assessed, and then writes and shows their sum."""

    def __init__(self, mission_count: int, output: Output, threads: int | None) -> None:
        self._mission_count = mission_count
        self._output = output
        self._threads = threads
        self._members: list[OperationMember] = []
        self._jobs: list[AssessJob] = []
        self.is_written = False

    def add(self, member: OperationMember, job: AssessJob) -> None:
        """Takes in the mission that `job` assessed."""
        self._members.append(member)
        self._jobs.append(job)

    def finish(self, folder: Path, protected: list[Path]) -> Exit:
        """Writes and shows the sum, unless a mission is missing from it. Gives the exit code of its verdicts."""
        output = self._output
        if len(self._members) < self._mission_count:
            say(output.notes, f"The sum for the whole operation would lack a mission, so {folder} is not written.")
            return Exit.DONE
        operation = sum_operation(self._members, [job.read() for job in self._jobs], self._threads)
        write_operation(operation, folder, protected)
        output.written.append(folder)
        self.is_written = True

        verdicts = operation_verdicts(operation.summary)
        if output.for_people:
            show_operation(output.results, operation.summary)
            say(output.results, f"Results are in {folder}")
        else:
            show_verdicts(output.notes, [verdict for verdict in verdicts if verdict.status != "met"])
        output.warn(operation.summary["warnings"])
        return exit_code_of(verdicts)
