"""The safer route. The search runs on a map of costs, and every figure given comes from the full model."""

import math
import shlex
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from groundrisk_cli.diagnostics.catalogue.population_files import ZONE_OUT_OF_REACH
from groundrisk_cli.diagnostics.diagnostic import Diagnostic, as_entries, from_entries
from groundrisk_cli.diagnostics.errors import Problems, Where, input_error
from groundrisk_cli.engine.areas.canvas import Canvas
from groundrisk_cli.engine.field.cruise import Cruise, all_round
from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import prepare
from groundrisk_cli.engine.preparation.reach import ground_in_reach_of
from groundrisk_cli.features.reroute.checks import check_heights, check_new_route
from groundrisk_cli.features.reroute.fences import Fences
from groundrisk_cli.features.reroute.handling import Handling
from groundrisk_cli.features.reroute.launches import WingLaunch, launches_of, refuse_overshoot_into, steep_launch
from groundrisk_cli.features.reroute.new_route import MISSION_FILE, NewRoute
from groundrisk_cli.features.reroute.result import RerouteResult as RerouteResult
from groundrisk_cli.features.reroute.result import RerouteSummary, TradeOffRow
from groundrisk_cli.features.reroute.search.costs import lay_costs
from groundrisk_cli.features.reroute.search.graph import Graph
from groundrisk_cli.features.reroute.search.relaxation import chains_within
from groundrisk_cli.features.reroute.search.shaping import Chain, Fits, Shaper
from groundrisk_cli.features.reroute.search.waypoints import rounded, waypoints_of
from groundrisk_cli.features.reroute.stops import places_flown, stops_of
from groundrisk_cli.features.reroute.trials import Trial, tried
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import WGS84
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.version import __version__

DETOURS = (0.0, 0.02, 0.05, 0.1, 0.15, 0.2)  # of the trade-off
MOST_WAYPOINTS = 100
_LEVELS = 3
_WORTH_IT = 0.995  # of the original's risk. A smaller gain is within the model's own sampling error
_FOR_THE_SHORTER = 0.05  # so a tenth more distance must save 0.5% of the risk
_TIME_IN_HAND = 0.998  # of the endurance
_LONGEST = 3e6  # m between the stops
_MOST_AS_FLOWN = 1000  # waypoints of an original that is written out


class _Search:
    def __init__(self, mission: Mission, flight: Flight, detour: float) -> None:
        self.mission, self.flight, self.detours = mission, flight, list(dict.fromkeys([detour, *DETOURS]))
        self.stops, self.cruise = stops_of(mission, flight), Cruise.usual(flight, mission.aircraft)
        heights = mission.reroute.height if mission.reroute else None
        self.levels = np.unique(np.linspace(heights.min, heights.max, _LEVELS) if heights else self.cruise.height)
        self.handling, self.canvas = Handling.of(mission, self.cruise), Canvas.around(flight.segments)
        # A loiter becomes a wait, so its circles are no part of the way.
        is_loiter = np.array([leg.kind == "loiter" for leg in flight.legs])[flight.segments.leg] & flight.segments.idle
        self.length = float(flight.segments.travelled[~is_loiter].sum())
        self.places = np.column_stack(self.canvas.index(*np.array([(s.place.lon, s.place.lat) for s in self.stops]).T))
        if np.ptp(self.places, axis=0).max() > _LONGEST:
            raise input_error(
                mission.where("route"), f"spans more than the limit of {_LONGEST / 1000:,.0f} km. Split it."
            )
        straight = np.hypot(*np.diff(self.places, axis=0).T).sum()
        self.spare = max(self.length * (1 + max(self.detours)) - straight, 0.01 * straight)
        self.bounds = _ellipses(self.places, self.spare)
        self.diagnostics: list[Diagnostic] = []
        region = shapely.box(*self.bounds)
        self.fences = Fences.of(mission, self.canvas, region, self.stops, self.handling.radius, self.diagnostics)

    def in_reach(self) -> tuple[Floats, Floats]:
        x, y = np.meshgrid(*(np.linspace(self.bounds[axis], self.bounds[axis + 2], 9) for axis in (0, 1)))
        states = replace(self.cruise, height=float(self.levels[-1])).states(all_round(8))
        return ground_in_reach_of(self.mission, states, *self.canvas.position(x, y))

    def routes(self, original: Trial, threads: int | None) -> Iterator[NewRoute]:
        """One for each detour, or none."""
        per_metre = original.risk / self.length or 1e-15
        with Threads(threads) as workers:
            costs = lay_costs(
                original.case, self.canvas, self.bounds, self.cruise, self.levels, self.handling, per_metre, workers
            )
        own = sum(len(stop.points) + 2 for stop in self.stops)
        shaper = Shaper(costs, self.fences, self.handling, max(MOST_WAYPOINTS - own, len(self.stops)))
        graph = Graph(costs, self.fences, self.places, self.spare)
        for chain in chains_within(graph, shaper, [self._limit(detour) for detour in self.detours]):
            points = waypoints_of(chain, self.stops, self.canvas, self.handling, self.mission.aircraft)
            tight = np.flatnonzero(shaper.misfits(chain)[chain.is_stop])
            yield NewRoute(points, self.cruise.speed, [self.stops[rank].name for rank in tight])

    def _limit(self, detour: float) -> Fits:
        flying = _TIME_IN_HAND * (self.mission.aircraft.endurance or math.inf) - self._time_at_the_stops()

        def fits(chain: Chain) -> bool:
            lon, lat = (axis.tolist() for axis in self.canvas.position(chain.points[:, 0], chain.points[:, 1]))
            azimuth, _, lengths = WGS84.inv(lon[:-1], lat[:-1], lon[1:], lat[1:])
            is_short = sum(lengths) <= self.length * (1 + detour) - 0.05
            return bool(is_short and self.handling.pace(np.array(azimuth)) @ lengths <= flying)

        return fits

    def _time_at_the_stops(self) -> float:
        aircraft, seconds = self.mission.aircraft, 0.0
        for rank, stop in enumerate(self.stops):
            heights = [point.height for point in stop.points]
            if aircraft.kind != "fixed_wing":  # from the ground it climbs on the spot
                arrives = rank > 0 and stop.points[0].is_on_the_ground
                leaves = rank < len(self.stops) - 1 and stop.points[-1].is_on_the_ground
                heights = [self.levels[-1]] * arrives + heights + [self.levels[-1]] * leaves
            rates = ((rise, aircraft.climb_rate if rise > 0 else aircraft.descent_rate) for rise in np.diff(heights))
            seconds += sum(abs(rise) / rate for rise, rate in rates if rate) + sum(point.wait for point in stop.points)
        return seconds


def _ellipses(places: Floats, spare: float) -> Floats:
    """The bounds of all that lies within `spare` metres of detour from the straight legs."""
    middles, legs = (places[1:] + places[:-1]) / 2, np.diff(places, axis=0)
    halves = np.sqrt((np.hypot(*legs.T)[:, None] + spare) ** 2 - legs[:, ::-1] ** 2) / 2
    return np.concatenate([(middles - halves).min(axis=0), (middles + halves).max(axis=0)])


def reroute(
    mission: Mission, flight: Flight, detour: float, folder: Path, threads: int | None, progress: Progress
) -> RerouteResult:
    """`folder` is where its files will be."""
    with tempfile.TemporaryDirectory() as staging:
        found = _rerouted(_Search(mission, flight, detour), Path(staging), threads, progress)
    if found.summary["rerouted"]:
        path = str(folder / MISSION_FILE)
        found.summary["after"] |= {"mission": path, "command": shlex.join(["groundrisk", "assess", path])}
    return found


def _rerouted(search: _Search, staging: Path, threads: int | None, progress: Progress) -> RerouteResult:
    mission, flight, detour = search.mission, search.flight, search.detours[0]
    case = prepare(mission, Problems(), also=search.in_reach)
    original = Trial.in_full(None, case, threads)
    may_stand = not search.fences.are_crossed_by(flight.segments)
    routes, outcomes = list[NewRoute](), list[Trial | str]()
    for route in search.routes(original, threads):
        if route not in routes:
            routes.append(route)
            outcomes.append(tried(route, original, search.fences, search.handling, staging, threads))
        progress(len(routes) / (len(search.detours) + 1))
    trials = [each for each in outcomes if isinstance(each, Trial)]

    def merit(trial: Trial) -> float:
        return (trial.risk + 1e-30) * math.pow(trial.case.flight.distance / search.length, _FOR_THE_SHORTER)

    def best_within(share: float) -> Trial | None:
        fitting = (each for each in trials if each.case.flight.distance <= search.length * (1 + share) + 0.01)
        better = (each for each in fitting if each.risk < _WORTH_IT * original.risk or not may_stand)
        return min(better, key=merit, default=original if may_stand else None)

    while (chosen := best_within(detour)) and not chosen.result:
        trials = [Trial.in_full(each.route, each.case, threads) if each is chosen else each for each in trials]
    if chosen is None:
        raise _no_route(search, trials, outcomes, detour)
    before, after = original.result, chosen.result
    assert before and after
    refused = outcomes[0] if outcomes and isinstance(outcomes[0], str) else None
    diagnostics = *check_new_route(original, chosen, search.fences, may_stand, refused), *search.diagnostics
    diagnostics += tuple(check_heights(chosen, search.handling, float(search.levels[0]))) if chosen.route else ()
    # A crowd that it now avoids is no sign of a mistake.
    own = [w for w in after.summary["warnings"] if w["code"] != ZONE_OUT_OF_REACH.name]
    own += [w for w in before.summary["warnings"] if w["code"] == ZONE_OUT_OF_REACH.name]
    to_write = chosen.route or _as_flown(flight)
    launches = _launches(to_write, search)
    to_write = to_write and replace(to_write, launches=launches)
    diagnostics += tuple(steep_launch(launch) for launch in launches if launch.is_too_steep)
    summary: RerouteSummary = {
        "format": STUDY_FORMAT,
        "name": mission.name,
        "rerouted": chosen is not original,
        "max_detour": detour,
        "waypoints": len(chosen.route.points if chosen.route else flight.plan.waypoints),
        "before": before.summary,
        "after": after.summary,
        "trade_off": [_row(share, best_within(share)) for share in sorted(search.detours)],
        "warnings": as_entries([*diagnostics, *from_entries(own)]),
        "assumptions": [*_assumptions(search), *(each.assumption for each in launches), *after.summary["assumptions"]],
        "version": __version__,
    }
    return RerouteResult(summary, case, chosen.case, to_write, search.fences)


def _row(share: float, trial: Trial | None) -> TradeOffRow:
    distance, risk = (trial.case.flight.distance, trial.risk) if trial else (None, None)
    return {"max_detour": share, "distance_m": distance, "fatalities_per_flight": risk}


def _no_route(search: _Search, trials: list[Trial], outcomes: list[Trial | str], detour: float) -> Exception:
    fences, lead = search.fences, f"the route crosses {search.fences.name}"
    if trials:
        shortest = min(each.case.flight.distance for each in trials)
        needed = math.ceil(1000 * (shortest / search.length - 1) + 0.5) / 10
        return input_error(
            Where("--max-detour"),
            f"{100 * detour:g}% is too small: {lead}, and the shortest way round that was found is "
            f"{shortest / 1000:,.2f} km, against its {search.length / 1000:,.2f} km. Use --max-detour {needed:g}%.",
        )
    if outcomes:
        return input_error(fences.where, f"{lead}, and the way round cannot be used: {outcomes[0]}.")
    return input_error(
        fences.where,
        f"{lead}, and no way round keeps {fences.margin:,.0f} m from it within a detour of "
        f"{100 * max(search.detours):g}%. Raise --max-detour, or check that no stop is shut in.",
    )


def _as_flown(flight: Flight) -> NewRoute | None:
    """The original, if waypoints above the ground at one speed say all of it."""
    fixes = flight.fixes
    is_plain = all(fix.kind == "wait" or (fix.seconds is None and not fix.turn) for fix in fixes[: _MOST_AS_FLOWN + 1])
    follows = not flight.datum.terrain or all(fix.at.reference == "agl" for fix in fixes)
    speeds = {fix.speed for fix in fixes[1:]}
    if not (is_plain and follows and len(speeds) == 1 and len(fixes) <= _MOST_AS_FLOWN):
        return None
    return NewRoute([rounded(point) for stop in places_flown(flight) for point in stop.points], speeds.pop())


def _launches(route: NewRoute | None, search: _Search) -> list[WingLaunch]:
    if route is None or search.mission.aircraft.kind != "fixed_wing":
        return []
    launches = list(launches_of(route.points, search.handling.climb))
    for launch in launches:
        refuse_overshoot_into(search.fences, launch)
    return launches


def _assumptions(search: _Search) -> Iterator[str]:
    levels, cruise, kept = search.levels, search.cruise, [stop.name for stop in search.stops]
    heights = f"{levels[0]:g}{f' to {levels[-1]:g}' * (len(levels) > 1)} m above the ground"
    yield f"reroute: cruise at {cruise.speed:g} m/s and {heights}"
    yield f"reroute: kept are {', '.join(kept) if len(kept) < 12 else f'{len(kept)} stops'}"
    yield from search.handling.assumptions
    if search.fences.name:
        fences = search.fences
        yield f"reroute: it keeps {fences.margin:,.0f} m from {fences.name}, except beside a stop that is closer"
