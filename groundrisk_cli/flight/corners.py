"""Rounds the corners of a path with arcs, as a fixed wing flies them."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from groundrisk_cli.diagnostics.catalogue.flight import corners_too_tight
from groundrisk_cli.diagnostics.errors import located
from groundrisk_cli.flight.geometry import Geodesic, geodesic
from groundrisk_cli.flight.heights import Datum
from groundrisk_cli.flight.path import Fix
from groundrisk_cli.flight.performance import check_trim
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.physics.earth import WGS84
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import Waypoint

DEFAULT_BANK_ANGLE = 30.0  # degrees, of an aircraft that states none
_STRAIGHT = 0.5  # degrees: a smaller turn is no corner
_SHARPEST = 179.9  # degrees: the arc of a full reversal would start infinitely far away
_LEAST_LEG = 1.0  # m that are left of a leg between its two corners


class TurnRadius(NamedTuple):
    """The radius with which corners are flown."""

    radius: float  # m
    is_assumed: bool  # it rests on BANK, as the mission states no radius and no bank angle


@dataclass(frozen=True)
class _PathCorner:
    before: Fix
    apex: Fix
    after: Fix
    back: Geodesic  # from the apex to the fix before
    onward: Geodesic  # from the apex to the fix after

    @property
    def turn(self) -> float:
        """Degrees to the right."""
        return (self.onward.azimuth - self.back.azimuth) % 360 - 180

    @property
    def shorter_leg(self) -> float:
        return min(self.back.length, self.onward.length)

    @property
    def needs_rounding(self) -> bool:
        """Whether two straight legs, whose time is not given, meet at an angle."""
        is_plain = all(fix.kind == "flight" and fix.seconds is None and not fix.turn for fix in (self.apex, self.after))
        return is_plain and self.shorter_leg >= _LEAST_LEG and abs(self.turn) >= _STRAIGHT


def with_rounded_corners(fixes: list[Fix], plan: Plan, mission: Mission, datum: Datum) -> list[Fix]:
    """The path with an arc at each corner. A corner whose arc would take over half of a leg is left sharp."""
    if len(fixes) < 2:
        return fixes
    path = [fixes[0]]
    too_tight = []
    for before, apex, after in zip(fixes, fixes[1:], fixes[2:], strict=False):
        corner = _PathCorner(before, apex, after, geodesic(apex.at, before.at), geodesic(apex.at, after.at))
        if not corner.needs_rounding:
            path.append(apex)
            continue
        radius = _checked_radius(max(apex.speed, after.speed), plan, mission)
        cut = radius * math.tan(math.radians(min(abs(corner.turn), _SHARPEST)) / 2)  # m of each leg
        if cut < _LEAST_LEG:
            path.append(apex)
        elif 2 * cut + _LEAST_LEG > corner.shorter_leg:
            too_tight.append(apex.number)
            path.append(apex)
        else:
            path += _arc(corner, radius, cut, datum)
    path.append(fixes[-1])
    if too_tight:
        plan.warn(corners_too_tight(too_tight))
    return _arcs_joined_to_legs(path)


def turn_radius(speed: float, mission: Mission) -> TurnRadius:
    """`route.turn_radius` if that is a length, or else the radius of a level turn at `speed` [m/s]."""
    if isinstance(mission.route.turn_radius, float):
        return TurnRadius(mission.route.turn_radius, is_assumed=False)
    performance = mission.aircraft.performance
    bank = performance.bank_angle if performance else None
    radius = speed**2 / (mission.atmosphere.gravity * math.tan(math.radians(bank or DEFAULT_BANK_ANGLE)))
    return TurnRadius(radius, is_assumed=bank is None)


def _checked_radius(speed: float, plan: Plan, mission: Mission) -> float:
    """The turn radius [m], if the aircraft can fly it."""
    radius, is_assumed = turn_radius(speed, mission)
    if is_assumed:
        plan.assume(f"corners are turned at a bank angle of {DEFAULT_BANK_ANGLE:g} degrees")
    with located(mission.where("route.turn_radius")):
        check_trim("a corner", forward=speed, climb=0, turn_rate=math.degrees(speed / radius), mission=mission)
    return radius


def _arc(corner: _PathCorner, radius: float, cut: float, datum: Datum) -> list[Fix]:
    """The start, middle and end of the arc that leaves each leg `cut` [m] from the apex."""
    apex = corner.apex.at
    turn = corner.turn
    start = _point_on_leg(apex, corner.before.at, corner.back, cut, datum)
    end = _point_on_leg(apex, corner.after.at, corner.onward, cut, datum)
    towards_centre = corner.onward.azimuth + math.copysign(90, turn) - turn / 2
    distance_to_arc = radius / math.cos(math.radians(turn) / 2) - radius
    lon, lat, _ = WGS84.fwd(apex.lon, apex.lat, towards_centre, distance_to_arc)
    middle = replace(_at_height_between(start, end, 0.5, datum), lon=lon, lat=lat, where=apex.where)
    return [
        replace(corner.apex, at=start),
        replace(corner.apex, at=middle, turn=turn / 2, continues=True),
        replace(corner.after, at=end, turn=turn / 2),
    ]


def _point_on_leg(apex: Waypoint, far_end: Waypoint, leg: Geodesic, distance: float, datum: Datum) -> Waypoint:
    lon, lat, _ = WGS84.fwd(apex.lon, apex.lat, leg.azimuth, distance)
    return replace(_at_height_between(apex, far_end, distance / leg.length, datum), lon=lon, lat=lat)


def _at_height_between(first: Waypoint, second: Waypoint, share: float, datum: Datum) -> Waypoint:
    """`first`, with a height that is `share` of the way to that of `second`."""
    if first.reference != second.reference:
        first = replace(first, height=datum.altitude(first), reference="amsl")
        second = replace(second, height=datum.altitude(second), reference="amsl")
    return replace(first, height=(first.height or 0) * (1 - share) + (second.height or 0) * share)


def _arcs_joined_to_legs(path: list[Fix]) -> list[Fix]:
    """The second half of an arc begins a leg, and the straight part after it continues that leg."""
    joined = []
    for previous, fix in pairwise([path[0], *path]):
        follows_arc = bool(previous.turn) and previous.kind == "flight" and not previous.continues
        joined.append(replace(fix, continues=True) if follows_arc else fix)
    return joined
