"""groundrisk reroute"""

from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, StudyFolder, Threads
from groundrisk_cli.diagnostics.errors import InvalidValue, Where, located, quoted
from groundrisk_cli.spec.units import SHARE, parse_quantity

_LARGEST_DETOUR = 5.0  # as a share of the original's length


def reroute(
    mission: MissionFile,
    max_detour: Annotated[
        str, typer.Option(metavar="SHARE", help="How much longer than the original it may be.")
    ] = "5%",
    out: StudyFolder = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
    threads: Threads = None,
    quiet: Quiet = False,
) -> None:
    """Find a route with fewer fatalities, and write it out."""
    from groundrisk_cli.cli.study import Study
    from groundrisk_cli.engine.preparation.case import read_flight
    from groundrisk_cli.features.reroute import compute
    from groundrisk_cli.features.reroute.files import FILE_NAMES, outdated_files, reroute_writers
    from groundrisk_cli.features.reroute.text import reroute_overview

    study = Study("reroute", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        with located(Where("--max-detour")):
            detour = _parse_detour(max_detour)
        loaded, flight, _ = read_flight(mission, overrides or [], events=True)
        study.will_write(FILE_NAMES, loaded.input_files)
        with study.output.progress("Searching") as progress:
            result = compute.reroute(loaded, flight, detour, study.folder, threads, progress)
        writers = reroute_writers(result, study.folder)
        study.finish(result.summary, reroute_overview(result.summary), writers, outdated=outdated_files(result))
        return study.judge(result.summary["after"]["limits"])

    raise typer.Exit(study.run(work))


def _parse_detour(text: str) -> float:
    share = parse_quantity(text, SHARE)
    lacks_its_sign = share >= 1 and "%" not in text  # a bare 5 is far more likely to mean 5% than 500%
    if lacks_its_sign or not 0 <= share <= _LARGEST_DETOUR:
        raise InvalidValue(f"{quoted(text)} is no share from 0% to {_LARGEST_DETOUR:.0%}. Write it with its % sign.")
    return share
