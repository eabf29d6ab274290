"""The places that a new route must keep, with their heights and waits."""

import itertools
import math
from dataclasses import dataclass, replace

from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.path import Fix
from groundrisk_cli.physics.earth import WGS84
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import Waypoint

SAME_PLACE, ON_THE_GROUND = 1.0, 1.0  # m
_SAME_HEIGHT = 0.05  # m
_GOES_NOWHERE = 0.25  # of its length, between its stops
_SHORTEST_LOGGED_WAIT = 10.0  # s


@dataclass(frozen=True)
class Point:
    lon: float
    lat: float
    height: float  # m above the ground
    wait: float = 0.0
    is_kept: bool = False

    @property
    def is_on_the_ground(self) -> bool:
        return self.height < ON_THE_GROUND


@dataclass
class Stop:
    """One place, at one height after another."""

    points: list[Point]
    numbers: list[int]  # of the waypoints as read that lie here

    @property
    def place(self) -> Point:
        return self.points[0]

    @property
    def name(self) -> str:
        return f"waypoint {self.numbers[0]}" if self.numbers else "home"


def apart(first: Point | Waypoint, second: Point | Waypoint) -> float:
    return float(WGS84.inv(first.lon, first.lat, second.lon, second.lat)[2])


def places_flown(flight: Flight) -> list[Stop]:
    """Every one, in order. A loiter is a wait over its middle."""
    waypoints, found = flight.plan.waypoints, list[Stop]()
    heights = flight.datum.levels([fix.at for fix in flight.fixes])[1].clip(0).tolist()
    for before, fix, height in zip(flight.fixes[:1] + flight.fixes, flight.fixes, heights, strict=False):
        own = waypoints[fix.number - 1] if 0 < fix.number <= len(waypoints) else None
        at = own if own and fix.kind == "loiter" else fix.at
        point = Point(at.lon, at.lat, height)
        is_new = not found or apart(found[-1].place, point) >= SAME_PLACE
        if is_new:
            found.append(Stop([point], []))
        stop = found[-1]
        if abs(stop.points[-1].height - height) > _SAME_HEIGHT:
            stop.points.append(replace(stop.place, height=height, wait=0.0))
        elif fix.kind == "loiter" or not is_new:
            stop.points[-1] = replace(stop.points[-1], wait=stop.points[-1].wait + _idle_seconds(before, fix))
        if own and fix.number not in stop.numbers and apart(own, stop.place) < 2 * SAME_PLACE:
            stop.numbers.append(fix.number)
    return found


def _idle_seconds(before: Fix, fix: Fix) -> float:
    if fix.seconds is not None:
        return fix.seconds * fix.laps
    half = math.radians(abs(fix.turn)) / 2
    return apart(before.at, fix.at) * half / math.sin(half) / fix.speed * fix.laps if half and fix.idle else 0.0


def stops_of(mission: Mission, flight: Flight) -> list[Stop]:
    """The ends, and the waypoints of `reroute.keep`. With no such list, those at which it waits or lands."""
    keep, where = mission.reroute.keep if mission.reroute else None, mission.where("reroute.keep")
    if any(fix.endless for fix in flight.fixes):
        raise input_error(mission.where("route"), "never ends, so it has no risk per flight to lower. Give it an end.")
    places, least = places_flown(flight), _SHORTEST_LOGGED_WAIT * flight.plan.is_log
    if missing := sorted(set(keep or ()) - {number for stop in places for number in stop.numbers}):
        count = len(flight.plan.waypoints)
        fault = f"the route has {count:,} waypoints" if missing[0] > count else "the flight does not pass over it"
        raise input_error(where, f"names waypoint {missing[0]}, and {fault}. `groundrisk check` lists them.")

    def is_kept(rank: int) -> bool:
        if keep is not None:
            return bool(set(keep) & set(places[rank].numbers))
        lands = not flight.plan.is_log and any(point.is_on_the_ground for point in places[rank].points)
        return lands or sum(point.wait for point in places[rank].points) > least

    stops: list[Stop] = []
    for rank in (rank for rank in range(len(places)) if rank in (0, len(places) - 1) or is_kept(rank)):
        if stops and apart(stops[-1].place, places[rank].place) < SAME_PLACE:
            raise input_error(
                where,
                f"is needed: the route comes back to {stops[-1].name} with nothing kept on the way, so the safest "
                "route is not to fly. List the waypoints that it must visit, as in `reroute: {keep: [3]}`.",
            )
        stops.append(places[rank])
    if len(stops) < 2:
        raise input_error(mission.where("route"), "stays over one place, so there is no way to choose. Try `map`.")
    straight, flown = (sum(apart(a.place, b.place) for a, b in itertools.pairwise(each)) for each in (stops, places))
    if keep is None and straight < _GOES_NOWHERE * flown:
        raise input_error(
            where,
            f"is needed: the route flies {flown:,.0f} m between stops that are {straight:,.0f} m apart, so its other "
            "waypoints seem to be its purpose. List those that it must visit, or give [] to keep the ends alone.",
        )
    for stop in stops:
        stop.numbers = [number for number in stop.numbers if number in (keep or ())] or stop.numbers
    if len(stops) > 2 * sizes.MAX_KEPT:
        raise input_error(
            where, f"the route has {len(stops):,} stops, over the limit of {2 * sizes.MAX_KEPT}. Keep fewer."
        )
    if mission.aircraft.kind == "fixed_wing":  # it circles up and down, which the new route does along its way
        for stop in stops:
            stop.points = [point for point in stop.points if point.wait] or [stop.points[0 if stop is stops[0] else -1]]
    return stops
