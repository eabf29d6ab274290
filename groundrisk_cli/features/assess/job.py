"""One mission of `assess`, from its file to its results. It can be sent to a worker, and what it gives sent back."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import xarray as xr

from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.engine.preparation.case import Case, read_case
from groundrisk_cli.features.assess.baseline import Baseline
from groundrisk_cli.features.assess.compute import assess_with_sora
from groundrisk_cli.features.assess.files import result_files, written_summary
from groundrisk_cli.features.assess.result import WrittenSummary
from groundrisk_cli.output.staged_writes import Writers, binary_file

if TYPE_CHECKING:
    from groundrisk_cli.features.assess.operation.compute import OperationMember


@dataclass(frozen=True, kw_only=True)
class AssessOptions:
    """The flags that hold for every mission of one call."""

    overrides: Sequence[str]  # of --set
    baseline: Baseline | None
    maps: bool
    report: bool  # needs `maps`


@dataclass(frozen=True)
class AssessedMission:
    """A mission's results, ready to be written and shown."""

    summary: WrittenSummary
    series: xr.Dataset  # as in risk.nc
    writers: Writers
    input_files: list[Path]  # which no result may replace
    member: "OperationMember | None"  # its part in the sum of several missions; None without maps


@dataclass(frozen=True)
class AssessJob:
    """A mission file, and how to assess it."""

    path: Path
    options: AssessOptions

    def read(self) -> Case:
        """The mission, with its route flown and its data open."""
        return read_case(self.path, self.options.overrides)

    def assess(self, case: Case, threads: int | None, progress: Progress = lambda share: None) -> AssessedMission:
        """The results of the case that `read` gave. Nothing is written yet."""
        options = self.options
        result, sora = assess_with_sora(case, threads, progress, maps=options.maps, baseline=options.baseline)
        writers = result_files(result, case, sora, maps=options.maps, report=options.report, threads=threads)
        member = None
        if options.maps:
            from groundrisk_cli.features.assess.operation.compute import operation_member

            member = operation_member(case.mission, result)
        summary = written_summary(result.summary, writers)
        return AssessedMission(summary, result.dataset, writers, case.mission.input_files, member)

    def __call__(self, threads: int) -> AssessedMission:
        """Does the whole job on a worker."""
        assessed = self.assess(self.read(), threads)
        return replace(assessed, writers=_picklable(assessed.writers))


def _picklable(writers: Writers) -> Writers:
    """Writers of the same files that hold nothing but their bytes, so that a worker can send them back."""
    picklable: Writers = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, write in writers.items():
            path = Path(folder, name)
            write(path)
            picklable[name] = binary_file(path.read_bytes())
    return picklable
