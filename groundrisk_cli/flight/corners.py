"""Rounds the corners of a path with arcs, as a fixed wing flies them."""

import math
from dataclasses import replace

from groundrisk_cli.diagnostics.catalogue.flight import corners_too_tight
from groundrisk_cli.diagnostics.errors import located
from groundrisk_cli.flight.heights import Datum
from groundrisk_cli.flight.path import Fix
from groundrisk_cli.flight.performance import check_trim
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.physics.earth import WGS84
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import Waypoint

BANK = 30.0  # degrees, of an aircraft that states none
_STRAIGHT = 0.5  # degrees
_LEAST_LEG = 1.0  # m that are left of a leg between its two corners


def rounded(fixes: list[Fix], plan: Plan, mission: Mission, datum: Datum) -> list[Fix]:
    """A corner whose arc would take over half of a leg is left sharp."""
    path, tight = fixes[:1], []
    for before, corner, after in zip(fixes, fixes[1:], fixes[2:], strict=False):
        (back, _, came), (onward, _, goes) = (
            WGS84.inv(corner.at.lon, corner.at.lat, other.at.lon, other.at.lat) for other in (before, after)
        )
        turn = (onward - back) % 360 - 180
        is_plain = all(fix.kind == "flight" and fix.seconds is None and not fix.turn for fix in (corner, after))
        if not is_plain or min(came, goes) < _LEAST_LEG or abs(turn) < _STRAIGHT:
            path.append(corner)
            continue
        speed = max(corner.speed, after.speed)
        radius, is_assumed = turn_radius(speed, mission)
        if is_assumed:
            plan.assume(f"corners are turned at a bank angle of {BANK:g} degrees")
        cut = radius * math.tan(math.radians(min(abs(turn), 179.9)) / 2)
        with located(mission.where("route.turn_radius")):
            check_trim("a corner", speed, 0, math.degrees(speed / radius), mission)
        if cut < _LEAST_LEG or 2 * cut + _LEAST_LEG > min(came, goes):
            tight += [corner.number] * (cut >= _LEAST_LEG)
            path.append(corner)
            continue
        entry, leave = (
            _towards(corner.at, other.at, way, cut, whole, datum)
            for other, way, whole in ((before, back, came), (after, onward, goes))
        )
        inwards = radius / math.cos(math.radians(turn) / 2) - radius
        lon, lat, _ = WGS84.fwd(corner.at.lon, corner.at.lat, onward + math.copysign(90, turn) - turn / 2, inwards)
        middle = replace(_level_between(entry, leave, 0.5, datum), lon=lon, lat=lat, where=corner.at.where)
        path += [
            replace(corner, at=entry),
            replace(corner, at=middle, turn=turn / 2, continues=True),
            replace(after, at=leave, turn=turn / 2),
        ]
    path += fixes[1:][-1:]
    if tight:
        plan.warn(corners_too_tight(tight))
    # What is left of a leg belongs to the arc that led into it.
    return [
        replace(fix, continues=True) if last.turn and last.kind == "flight" and not last.continues else fix
        for last, fix in zip(path[:1] + path, path, strict=False)
    ]


def turn_radius(speed: float, mission: Mission) -> tuple[float, bool]:
    """With whether it rests on an assumed bank angle."""
    if isinstance(mission.route.turn_radius, float):
        return mission.route.turn_radius, False
    bank = mission.aircraft.performance.bank_angle if mission.aircraft.performance else None
    return speed**2 / (mission.atmosphere.gravity * math.tan(math.radians(bank or BANK))), bank is None


def _towards(corner: Waypoint, other: Waypoint, azimuth: float, cut: float, whole: float, datum: Datum) -> Waypoint:
    lon, lat, _ = WGS84.fwd(corner.lon, corner.lat, azimuth, cut)
    return replace(_level_between(corner, other, cut / whole, datum), lon=lon, lat=lat)


def _level_between(first: Waypoint, second: Waypoint, share: float, datum: Datum) -> Waypoint:
    if first.reference != second.reference:
        first, second = (replace(point, height=datum.altitude(point), reference="amsl") for point in (first, second))
    return replace(first, height=(first.height or 0) * (1 - share) + (second.height or 0) * share)
