"""The flight that a mission's route stands for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.diagnostics.errors import AlreadyReported, input_error
from groundrisk_cli.flight.autopilot import fly
from groundrisk_cli.flight.corners import rounded
from groundrisk_cli.flight.endless import until_the_end
from groundrisk_cli.flight.feasibility import check_legs, refuse_impossible
from groundrisk_cli.flight.ground_profile import over_the_ground
from groundrisk_cli.flight.heights import Datum, settle_heights
from groundrisk_cli.flight.legs import Leg, lay_hops
from groundrisk_cli.flight.logs import airborne
from groundrisk_cli.flight.path import Fix
from groundrisk_cli.flight.plan import Action, Plan, Step
from groundrisk_cli.flight.primitives import plan_of_primitives
from groundrisk_cli.flight.readers.formats import read_route_file
from groundrisk_cli.flight.segments import Segments, fractions, parts_within
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import WGS84, travel
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import Waypoint

_TRACE_POINTS = 2000


@dataclass(frozen=True)
class Flight:
    plan: Plan  # with every assumption and warning that the route gave rise to
    maintains: str
    legs: list[Leg]
    segments: Segments
    fixes: list[Fix]  # with sharp corners
    datum: Datum

    @property
    def distance(self) -> float:
        return float(self.segments.travelled.sum())

    @property
    def mean_height(self) -> float:
        return float(np.average(self.segments.height + self.segments.rise / 2, weights=self.segments.duration))

    @property
    def duration(self) -> float:
        return float(self.segments.duration.sum())


def read_route(mission: Mission) -> Plan:
    route = mission.route
    if route.file:
        return read_route_file(route.file, mission)
    if route.primitives and route.start:
        return plan_of_primitives(mission)
    if route.waypoints is None:
        raise AlreadyReported
    if not route.waypoints:
        raise input_error(mission.where("route"), "has no waypoints. Give two or more, each with lat, lon and height.")
    return Plan("inline waypoints", [Step(Action.GO, point) for point in route.waypoints])


def trace(waypoints: Sequence[Waypoint]) -> tuple[Floats, Floats]:
    """Longitudes and latitudes along the route, the waypoints among them."""
    lon, lat = [point.lon for point in waypoints], [point.lat for point in waypoints]
    azimuth, _, length = (np.array(values) for values in WGS84.inv(lon, lat, lon[1:] + lon[-1:], lat[1:] + lat[-1:]))
    leg, start, _ = fractions(parts_within(length, max(length.sum() / _TRACE_POINTS, 1.0)))
    return travel(np.array(lon)[leg], np.array(lat)[leg], azimuth[leg], length[leg] * start)[:2]


def plan_flight(mission: Mission, plan: Plan, terrain: Terrain | None) -> Flight:
    settle_heights(plan, mission)
    datum = Datum(plan, mission, terrain)
    path = fly(plan, mission, datum)
    if plan.is_log:
        path = airborne(path, plan, mission, datum)
    fixes = path
    if mission.route.turn_radius and not plan.is_log:
        path = rounded(path, plan, mission, datum)
    # A log's speeds are over the ground.
    on_wings = mission.aircraft.kind in ("fixed_wing", "vtol") and not (plan.is_log and not mission.route.speed)
    maintains = mission.route.maintains or ("track" if on_wings else "groundspeed")
    hops = lay_hops(path, mission, datum, maintains)
    segments = over_the_ground(hops, plan, mission, datum)
    segments = replace(segments, leg=hops.leg_of[segments.leg])
    endless = np.array([leg.kind == "endless" for leg in hops.legs])[segments.leg]
    if endless.any():
        segments = until_the_end(segments, endless, mission.aircraft.endurance or 0)
    refuse_impossible(hops, segments, mission)
    plan.diagnostics.extend(check_legs(hops, segments, mission, was_flown=plan.is_log))
    time, distance = (np.cumsum(extent) - extent for extent in (segments.duration, segments.travelled))
    return Flight(plan, maintains, hops.legs, replace(segments, time=time, distance=distance), fixes, datum)
