"""groundrisk assess"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, Overrides, Quiet, Scheduler, Threads

if TYPE_CHECKING:
    from groundrisk_cli.features.assess.baseline import Baseline

_DEFAULT_TOLERANCE = 0.05  # the share by which a figure may rise from the baseline's


def assess(
    missions: Annotated[list[Path], typer.Argument(metavar="MISSION", readable=False, help="Mission files.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Default: results/<mission>/. Several missions each get a folder in it."),
    ] = None,
    baseline: Annotated[
        Path | None, typer.Option(metavar="SUMMARY.JSON", help="Exit with 3 if the risk rose from this result.")
    ] = None,
    tolerance: Annotated[
        str | None, typer.Option(metavar="SHARE", help="The rise that --baseline allows. Default: 5%.")
    ] = None,
    maps: Annotated[
        bool, typer.Option("--maps", help="Add individual risk, the F-N curve, and files for a GIS and Google Earth.")
    ] = False,
    report: Annotated[
        bool, typer.Option("--report", help="Add report.html, for an application. Implies --maps.")
    ] = False,
    scheduler: Scheduler = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
    threads: Threads = None,
    quiet: Quiet = False,
) -> None:
    """Work out a flight's expected fatalities, and where they fall.

    Exit codes: 0 done, 1 unforeseen fault, 2 bad input, 3 a limit or the baseline is exceeded, 4 inconclusive.
    """
    from groundrisk_cli.cli.batch import Batch
    from groundrisk_cli.cli.printing import Output
    from groundrisk_cli.features.assess.job import AssessOptions

    output = Output(as_json=as_json, quiet=quiet)

    def work() -> Exit:
        options = AssessOptions(
            overrides=overrides or [], baseline=_parse_baseline(baseline, tolerance), maps=maps or report, report=report
        )
        return Batch(missions, options, output, out=out, threads=threads, scheduler=scheduler).run()

    raise typer.Exit(output.run(work))


def _parse_baseline(path: Path | None, tolerance_text: str | None) -> "Baseline | None":
    """Of --baseline and --tolerance. The mistakes in both are reported at once."""
    from groundrisk_cli.diagnostics.errors import InvalidValue, Problems, Where
    from groundrisk_cli.features.assess.baseline import read_baseline

    problems = Problems()
    tolerance = _DEFAULT_TOLERANCE
    baseline = None
    if tolerance_text is not None:
        with problems.gather(Where("--tolerance")):
            tolerance = _parse_tolerance(tolerance_text)
            if path is None:
                raise InvalidValue("has nothing to apply to. Add --baseline.")
    if path is not None:
        with problems.gather(Where("--baseline")):
            baseline = read_baseline(path, tolerance)
    problems.raise_any()
    return baseline


def _parse_tolerance(text: str) -> float:
    """The % sign is required, as a bare 5 could mean 5% or 500%."""
    from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
    from groundrisk_cli.spec.units import SHARE, parse_quantity

    if text.strip().endswith("%"):
        share = parse_quantity(text, SHARE)
        if share >= 0:
            return share
    raise InvalidValue(f"{quoted(text)} is no share. Write it with its % sign, such as 5%.")
