"""groundrisk assess"""

from pathlib import Path
from typing import Annotated

import typer

from groundrisk_cli.cli.options import AsJson, Overrides, Quiet, Scheduler, Threads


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

    output = Output(as_json=as_json, quiet=quiet)
    batch = Batch(missions, overrides or [], threads, output, maps=maps or report, report=report, scheduler=scheduler)
    raise typer.Exit(output.run(lambda: batch.run(out, baseline, tolerance)))
