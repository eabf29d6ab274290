"""The flight that a mission's route stands for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.diagnostics.errors import AlreadyReported, input_error
from groundrisk_cli.flight.autopilot import fly
from groundrisk_cli.flight.corners import with_rounded_corners
from groundrisk_cli.flight.endless import repeat_endless_legs
from groundrisk_cli.flight.feasibility import check_legs, refuse_impossible
from groundrisk_cli.flight.ground_profile import over_the_ground
from groundrisk_cli.flight.height_references import settle_heights
from groundrisk_cli.flight.heights import Datum
from groundrisk_cli.flight.hops import Hops, lay_hops
from groundrisk_cli.flight.legs import Leg
from groundrisk_cli.flight.logs import airborne_part
from groundrisk_cli.flight.path import Fix
from groundrisk_cli.flight.plan import Action, Plan, Step
from groundrisk_cli.flight.primitives import plan_from_primitives
from groundrisk_cli.flight.readers.route_file import read_route_file
from groundrisk_cli.flight.segments import Segments, equal_parts, parts_within
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import WGS84, travel
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import Waypoint

_TRACE_POINTS = 2000  # about, besides the waypoints
_LEAST_TRACE_STEP = 1.0  # m


@dataclass(frozen=True)
class Flight:
    """A route as the aircraft flies it: timed, and laid over the ground."""

    plan: Plan  # with every assumption and diagnostic that the route gave rise to
    maintains: str  # what the aircraft holds in a wind: heading, track or groundspeed
    legs: list[Leg]
    segments: Segments  # their `leg` is an index into `legs`
    fixes: list[Fix]  # the path before its corners were rounded
    datum: Datum

    @property
    def distance(self) -> float:
        """Metres over the ground."""
        return float(self.segments.travelled.sum())

    @property
    def mean_height(self) -> float:
        """Metres above the ground, as a mean over time."""
        return float(np.average(self.segments.height + self.segments.rise / 2, weights=self.segments.duration))

    @property
    def duration(self) -> float:
        """Seconds from start to end."""
        return float(self.segments.duration.sum())


def read_route(mission: Mission) -> Plan:
    """The plan of the mission's route file, motion primitives or inline waypoints."""
    route = mission.route
    if route.file:
        return read_route_file(route.file, mission)
    if route.primitives and route.start:
        return plan_from_primitives(mission)
    if route.waypoints is None:
        raise AlreadyReported
    if not route.waypoints:
        raise input_error(mission.where("route"), "has no waypoints. Give two or more, each with lat, lon and height.")
    return Plan("inline waypoints", [Step(Action.GO, point) for point in route.waypoints])


def trace(waypoints: Sequence[Waypoint]) -> tuple[Floats, Floats]:
    """Longitudes and latitudes along the route, the waypoints among them."""
    lon = [point.lon for point in waypoints]
    lat = [point.lat for point in waypoints]
    # The last waypoint leads to itself, so that it too is the start of a leg.
    next_lon = lon[1:] + lon[-1:]
    next_lat = lat[1:] + lat[-1:]
    azimuth, _, length = np.array(WGS84.inv(lon, lat, next_lon, next_lat))
    step = max(length.sum() / _TRACE_POINTS, _LEAST_TRACE_STEP)
    leg, fraction, _ = equal_parts(parts_within(length, step))
    traced_lon, traced_lat, _ = travel(np.array(lon)[leg], np.array(lat)[leg], azimuth[leg], length[leg] * fraction)
    return traced_lon, traced_lat


def plan_flight(mission: Mission, plan: Plan, terrain: Terrain | None) -> Flight:
    """Flies the plan, or refuses it. Settles its heights, and adds assumptions and diagnostics to it."""
    settle_heights(plan, mission)
    datum = Datum(plan, mission, terrain)
    fixes = fly(plan, mission, datum)
    if plan.is_log:
        fixes = airborne_part(fixes, plan, mission, datum)
    path = fixes
    if mission.route.turn_radius and not plan.is_log:
        path = with_rounded_corners(fixes, plan, mission, datum)
    maintains = mission.route.maintains or _maintained_by_default(plan, mission)
    hops = lay_hops(path, mission, datum, maintains)
    segments = _segments_flown(hops, plan, mission, datum)
    refuse_impossible(hops, segments, mission)
    plan.diagnostics.extend(check_legs(hops, segments, mission, was_flown=plan.is_log))
    return Flight(plan, maintains, hops.legs, _with_running_totals(segments), fixes, datum)


def _maintained_by_default(plan: Plan, mission: Mission) -> str:
    if plan.is_log and not mission.route.speed:
        return "groundspeed"  # a log's speeds are over the ground
    return "track" if mission.aircraft.kind in ("fixed_wing", "vtol") else "groundspeed"


def _segments_flown(hops: Hops, plan: Plan, mission: Mission, datum: Datum) -> Segments:
    """Over the ground, numbered by leg, and with every lap of the endless legs."""
    segments = over_the_ground(hops, plan, mission, datum)
    segments = replace(segments, leg=hops.leg_index[segments.leg])
    is_endless = np.array([leg.kind == "endless" for leg in hops.legs])[segments.leg]
    if is_endless.any():
        return repeat_endless_legs(segments, is_endless, mission.aircraft.endurance or 0)
    return segments


def _with_running_totals(segments: Segments) -> Segments:
    """With the time and the distance since take-off at the start of each."""
    travelled = segments.travelled
    time = np.cumsum(segments.duration) - segments.duration
    distance = np.cumsum(travelled) - travelled
    return replace(segments, time=time, distance=distance)
