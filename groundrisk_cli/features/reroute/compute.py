"""The safer route. The search runs on a map of costs, and every figure given comes from the full model."""

import shlex
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.diagnostics.errors import Problems
from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.engine.preparation.case import prepare
from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.features.reroute.candidates import RouteSearch, set_up_search
from groundrisk_cli.features.reroute.checks import assessment_diagnostics, check_choice, check_launches
from groundrisk_cli.features.reroute.choice import Shortlist, choose, try_candidates
from groundrisk_cli.features.reroute.launches import WingLaunch, find_launches, refuse_overshoot_into
from groundrisk_cli.features.reroute.new_mission import MISSION_FILE
from groundrisk_cli.features.reroute.new_route import NewRoute, route_as_flown
from groundrisk_cli.features.reroute.result import RerouteResult, RerouteSummary, TradeOffRow
from groundrisk_cli.features.reroute.trials import Trial, full_trial
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.version import __version__

_MOST_STOPS_NAMED = 11  # in an assumption


def reroute(
    mission: Mission, flight: Flight, detour: float, folder: Path, threads: int | None, progress: Progress
) -> RerouteResult:
    """The route with the fewest fatalities that is at most the share `detour` longer. Its files will be in `folder`."""
    search = set_up_search(mission, flight, detour)
    original = full_trial(None, prepare(mission, Problems(), further_ground=search.ground_in_reach), threads)
    with tempfile.TemporaryDirectory() as staging:
        shortlist = try_candidates(search, original, Path(staging), threads, progress)
        chosen, shortlist = choose(search, shortlist, threads)
    route = chosen.route or route_as_flown(flight)
    launches: list[WingLaunch] = []
    if route and mission.aircraft.kind == "fixed_wing":
        launches = _checked_launches(route, search)
        route = replace(route, launches=launches)
    summary = _summary(search, shortlist, chosen, launches, folder)
    return RerouteResult(summary, original.case, chosen.case, route, search.fences)


def _checked_launches(route: NewRoute, search: RouteSearch) -> list[WingLaunch]:
    launches = list(find_launches(route.points, search.handling.climb))
    for launch in launches:
        refuse_overshoot_into(search.fences, launch)
    return launches


def _summary(
    search: RouteSearch, shortlist: Shortlist, chosen: Trial, launches: list[WingLaunch], folder: Path
) -> RerouteSummary:
    before = shortlist.original.summary
    after = chosen.summary
    assert before and after
    waypoints = len(chosen.case.flight.plan.waypoints)
    if chosen.route:
        after = _with_mission_file(after, folder / MISSION_FILE)
        waypoints = len(chosen.route.points)
    diagnostics = [
        *check_choice(search, shortlist, chosen),
        *check_launches(launches),
        *assessment_diagnostics(before, after),
    ]
    return {
        "format": STUDY_FORMAT,
        "name": search.mission.name,
        "rerouted": chosen.route is not None,
        "max_detour": search.detour,
        "waypoints": waypoints,
        "before": before,
        "after": after,
        "trade_off": [_trade_off_row(detour, shortlist.best_within(detour)) for detour in sorted(search.detours)],
        "warnings": as_entries(diagnostics),
        "assumptions": [*_assumptions(search), *(launch.assumption for launch in launches), *after["assumptions"]],
        "version": __version__,
    }


def _with_mission_file(summary: AssessSummary, path: Path) -> AssessSummary:
    """A copy that names the mission file which the user gets, in place of the temporary one that was assessed."""
    return {**summary, "mission": str(path), "command": shlex.join(["groundrisk", "assess", str(path)])}


def _trade_off_row(detour: float, best: Trial | None) -> TradeOffRow:
    if best is None:
        return {"max_detour": detour, "distance_m": None, "fatalities_per_flight": None}
    return {"max_detour": detour, "distance_m": best.distance, "fatalities_per_flight": best.risk}


def _assumptions(search: RouteSearch) -> Iterator[str]:
    levels = search.area.levels
    heights = f"{levels.min():g}"
    if len(levels) > 1:
        heights += f" to {levels.max():g}"
    yield f"reroute: cruise at {search.cruise.speed:g} m/s and {heights} m above the ground"
    if len(search.stops) <= _MOST_STOPS_NAMED:
        yield f"reroute: kept are {', '.join(stop.name for stop in search.stops)}"
    else:
        yield f"reroute: kept are {len(search.stops)} stops"
    yield search.handling.assumption
    fences = search.fences
    if fences.name:
        yield f"reroute: it keeps {fences.margin:,.0f} m from {fences.name}, except beside a stop that is closer"
