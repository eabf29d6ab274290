"""groundrisk reroute"""

from typing import Annotated

import typer

from groundrisk_cli.cli.exits import Exit
from groundrisk_cli.cli.options import AsJson, MissionFile, Overrides, Quiet, StudyFolder, Threads
from groundrisk_cli.diagnostics.errors import InvalidValue, Where, located, quoted
from groundrisk_cli.spec.units import SHARE, parse_quantity

_ROUTE_FILES = ("route.csv", "route.plan", "route.kml")
_LONGEST = 5.0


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
    from groundrisk_cli.features.reroute import compute as studied
    from groundrisk_cli.features.reroute.new_route import mission_text
    from groundrisk_cli.features.reroute.page import reroute_page
    from groundrisk_cli.features.reroute.route_files import route_kml, route_plan
    from groundrisk_cli.features.reroute.text import reroute_overview
    from groundrisk_cli.output.staged_writes import text_file

    study = Study("reroute", mission, out, as_json=as_json, quiet=quiet)

    def work() -> Exit:
        with located(Where("--max-detour")):
            detour = _share(max_detour)
        read, flight, _ = read_flight(mission, overrides or [], events=True)
        study.will_write([*_ROUTE_FILES, "mission.yaml", "reroute.html"], read.input_files)
        with study.output.progress("Searching") as progress:
            found = studied.reroute(read, flight, detour, study.folder, threads, progress)
        texts, route = {}, found.route
        if route:
            plan = route_plan(route, read.aircraft.kind, flight.datum.ground_under(flight.fixes[0].at))
            texts = dict(zip(_ROUTE_FILES, (route.table, plan, route_kml(route, read.name)), strict=True))
        texts["mission.yaml"] = mission_text(read, flight, route if found.summary["rerouted"] else None, study.folder)
        texts["reroute.html"] = reroute_page(found)
        files = {name: text_file(text) for name, text in texts.items()}
        study.finish(found.summary, reroute_overview(found.summary), files, outdated=() if route else _ROUTE_FILES)
        return study.judge(found.summary["after"]["limits"])

    raise typer.Exit(study.run(work))


def _share(text: str) -> float:
    share = parse_quantity(text, SHARE)
    if not 0 <= share <= _LONGEST or (share >= 1 and "%" not in text):
        raise InvalidValue(f"{quoted(text)} is no share from 0% to {_LONGEST:.0%}. Write it with its % sign.")
    return share
