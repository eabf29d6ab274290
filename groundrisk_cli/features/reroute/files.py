"""The files of `reroute`, beside its summary."""

from pathlib import Path

from groundrisk_cli.features.reroute.new_mission import MISSION_FILE, ROUTE_FILE, mission_text
from groundrisk_cli.features.reroute.page import reroute_page
from groundrisk_cli.features.reroute.result import RerouteResult
from groundrisk_cli.features.reroute.route_files import route_kml, route_plan
from groundrisk_cli.output.staged_writes import Writers, text_file

_PLAN = "route.plan"
_KML = "route.kml"
_PAGE = "reroute.html"
_ROUTE_FILES = (ROUTE_FILE, _PLAN, _KML)
FILE_NAMES = (*_ROUTE_FILES, MISSION_FILE, _PAGE)


def reroute_writers(result: RerouteResult, folder: Path) -> Writers:
    """What writes each file, by its name. `folder` is where they will be."""
    mission = result.before.mission
    flight = result.before.flight
    texts = {}
    if result.route:
        home_elevation = flight.datum.ground_under(flight.fixes[0].at)
        texts[ROUTE_FILE] = result.route.table
        texts[_PLAN] = route_plan(result.route, mission.aircraft.kind, home_elevation)
        texts[_KML] = route_kml(result.route, mission.name)
    new_route = result.route if result.summary["rerouted"] else None
    texts[MISSION_FILE] = mission_text(mission, flight, new_route, folder)
    texts[_PAGE] = reroute_page(result)
    return {name: text_file(text) for name, text in texts.items()}


def outdated_files(result: RerouteResult) -> tuple[str, ...]:
    """Those that an earlier run may have left, and that this result does not replace."""
    return () if result.route else _ROUTE_FILES
