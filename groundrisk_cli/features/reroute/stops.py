"""The places that a new route must keep, with their heights and waits."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.features.reroute.points import SAME_PLACE, RoutePoint, distance_between
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.path import Fix
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.mission import Mission

_SAME_HEIGHT = 0.05  # m
_GOES_NOWHERE = 0.25  # a route does, if the way straight through its stops is less than this share of its length
_SHORTEST_LOGGED_WAIT = 10.0  # s: a shorter pause in a flight log is no stop
_MOST_STOPS = 2 * sizes.MAX_KEPT_WAYPOINTS


@dataclass(frozen=True)
class Stop:
    """One place, at one height after another."""

    points: list[RoutePoint]
    numbers: list[int]  # of the waypoints as read that lie here

    @property
    def place(self) -> RoutePoint:
        return self.points[0]

    @property
    def name(self) -> str:
        return f"waypoint {self.numbers[0]}" if self.numbers else "home"

    @property
    def wait(self) -> float:
        """In seconds, at all of its heights."""
        return sum(point.wait for point in self.points)


def stops_on_map(stops: list[Stop], frame: Frame) -> Floats:
    """(stop, x or y) in metres."""
    lon, lat = np.array([(stop.place.lon, stop.place.lat) for stop in stops]).T
    return np.column_stack(frame.index(lon, lat))


def fix_heights(flight: Flight) -> Floats:
    """The height [m] above the ground of each of the flight's fixes."""
    _, heights = flight.datum.levels([fix.at for fix in flight.fixes])
    return heights


def places_flown(flight: Flight) -> list[Stop]:
    """Every place at which the path has a fix, in order. A loiter is a wait over its middle."""
    waypoints = flight.plan.waypoints
    heights = fix_heights(flight).clip(0).tolist()
    places: list[Stop] = []
    previous = flight.fixes[0]
    for fix, height in zip(flight.fixes, heights, strict=True):
        waypoint = waypoints[fix.number - 1] if 0 < fix.number <= len(waypoints) else None
        position = waypoint if waypoint and fix.kind == "loiter" else fix.at
        point = RoutePoint(position.lon, position.lat, height)
        is_new = not places or distance_between(places[-1].place, point) >= SAME_PLACE
        if is_new:
            places.append(Stop([point], []))
        stop = places[-1]
        latest = stop.points[-1]
        if abs(latest.height - height) > _SAME_HEIGHT:
            stop.points.append(replace(stop.place, height=height, wait=0.0))
        elif fix.kind == "loiter" or not is_new:
            stop.points[-1] = replace(latest, wait=latest.wait + _idle_seconds(previous, fix))
        if waypoint and fix.number not in stop.numbers and distance_between(waypoint, stop.place) < 2 * SAME_PLACE:
            stop.numbers.append(fix.number)
        previous = fix
    return places


def _idle_seconds(previous: Fix, fix: Fix) -> float:
    """The time that it takes to get to `fix`, if that gets the flight no further."""
    if fix.seconds is not None:
        return fix.seconds * fix.laps
    half_turn = math.radians(abs(fix.turn)) / 2
    if not (half_turn and fix.idle):
        return 0.0
    arc = distance_between(previous.at, fix.at) * half_turn / math.sin(half_turn)
    return arc / fix.speed * fix.laps


def stops_to_keep(mission: Mission, flight: Flight) -> list[Stop]:
    """The ends, and the waypoints of `reroute.keep`. With no such list, those at which it waits or lands."""
    keep = mission.reroute.keep if mission.reroute else None
    where = mission.where("reroute.keep")
    if any(fix.endless for fix in flight.fixes):
        raise input_error(mission.where("route"), "never ends, so it has no risk per flight to lower. Give it an end.")
    places = places_flown(flight)
    if keep:
        _refuse_unknown_waypoints(keep, places, flight, where)
    ends = (0, len(places) - 1)
    stops = [place for index, place in enumerate(places) if index in ends or _is_kept(place, keep, flight)]

    _refuse_round_trip(stops, where)
    if len(stops) < 2:
        raise input_error(mission.where("route"), "stays over one place, so there is no way to choose. Try `map`.")
    if keep is None:
        _refuse_survey(stops, places, where)
    if len(stops) > _MOST_STOPS:
        raise input_error(where, f"the route has {len(stops):,} stops, over the limit of {_MOST_STOPS}. Keep fewer.")

    if keep:
        stops = [_numbered_as_listed(stop, keep) for stop in stops]
    if mission.aircraft.kind == "fixed_wing":
        stops = [_without_climbs(stop, is_start=index == 0) for index, stop in enumerate(stops)]
    return stops


def _is_kept(place: Stop, keep: Sequence[int] | None, flight: Flight) -> bool:
    if keep is not None:
        return any(number in keep for number in place.numbers)
    if flight.plan.is_log:
        return place.wait > _SHORTEST_LOGGED_WAIT
    return place.wait > 0 or any(point.is_on_the_ground for point in place.points)


def _refuse_unknown_waypoints(keep: Sequence[int], places: list[Stop], flight: Flight, where: Where) -> None:
    missing = set(keep) - {number for place in places for number in place.numbers}
    if missing:
        first = min(missing)
        count = len(flight.plan.waypoints)
        fault = f"the route has {count:,} waypoints" if first > count else "the flight does not pass over it"
        raise input_error(where, f"names waypoint {first}, and {fault}. `groundrisk check` lists them.")


def _refuse_round_trip(stops: list[Stop], where: Where) -> None:
    for stop, following in itertools.pairwise(stops):
        if distance_between(stop.place, following.place) < SAME_PLACE:
            raise input_error(
                where,
                f"is needed: the route comes back to {stop.name} with nothing kept on the way, so the safest "
                "route is not to fly. List the waypoints that it must visit, as in `reroute: {keep: [3]}`.",
            )


def _refuse_survey(stops: list[Stop], places: list[Stop], where: Where) -> None:
    straight = _length_through(stops)
    flown = _length_through(places)
    if straight < _GOES_NOWHERE * flown:
        raise input_error(
            where,
            f"is needed: the route flies {flown:,.0f} m between stops that are {straight:,.0f} m apart, so its other "
            "waypoints seem to be its purpose. List those that it must visit, or give [] to keep the ends alone.",
        )


def _length_through(stops: list[Stop]) -> float:
    return sum(distance_between(stop.place, following.place) for stop, following in itertools.pairwise(stops))


def _numbered_as_listed(stop: Stop, keep: Sequence[int]) -> Stop:
    """Of several waypoints at one place, those that the user listed give it its name."""
    listed = [number for number in stop.numbers if number in keep]
    return replace(stop, numbers=listed) if listed else stop


def _without_climbs(stop: Stop, *, is_start: bool) -> Stop:
    """A fixed wing circles up and down at a stop, which the new route does along its way."""
    waits = [point for point in stop.points if point.wait]
    if waits:
        return replace(stop, points=waits)
    return replace(stop, points=[stop.points[0] if is_start else stop.points[-1]])
