"""One mission of `assess`, from its file to its results. It can be sent to a worker, and what it gives sent back."""

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import xarray as xr

from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.engine.preparation.case import Case, read_case
from groundrisk_cli.features.assess.baseline import Baseline
from groundrisk_cli.features.assess.compute import assess_with_sora
from groundrisk_cli.features.assess.files import Writers, result_files
from groundrisk_cli.summaries.parts import Summary

if TYPE_CHECKING:
    from groundrisk_cli.features.assess.operation.compute import Member


@dataclass(frozen=True)
class AssessedMission:
    summary: Summary
    series: xr.Dataset
    writers: Writers
    inputs: list[Path]
    member: "Member | None"  # of the whole operation


@dataclass(frozen=True)
class AssessJob:
    path: Path
    overrides: Sequence[str]
    baseline: Baseline | None
    maps: bool
    report: bool

    def here(self, threads: int | None, progress: Progress, check: Callable[[Case], None]) -> AssessedMission:
        case, member = read_case(self.path, self.overrides), None
        check(case)
        result, sora = assess_with_sora(case, threads, progress, maps=self.maps)
        if self.baseline:
            self.baseline.add_to(result.summary)
        if self.maps:
            from groundrisk_cli.features.assess.operation.compute import Member

            member = Member.of(case.mission, result)
        writers = result_files(result, case, sora, maps=self.maps, report=self.report)
        return AssessedMission(result.summary, result.dataset, writers, case.mission.input_files, member)

    def __call__(self, threads: int) -> AssessedMission:
        """With each file's content in the place of what writes it."""
        produced, contents = self.here(threads, lambda share: None, lambda case: None), Writers()
        with tempfile.TemporaryDirectory() as folder:
            for name, write in produced.writers.items():
                write(Path(folder, name))
                contents[name] = partial(Path.write_bytes, data=Path(folder, name).read_bytes())
        return replace(produced, writers=contents)
