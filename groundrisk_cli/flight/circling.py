"""The manoeuvres that fly circles: loiters and spirals. A negative radius is flown anticlockwise."""

import math
from dataclasses import replace

import numpy as np

from groundrisk_cli.flight.geometry import geodesic, moved_to
from groundrisk_cli.flight.pilot import Pilot
from groundrisk_cli.physics.earth import WGS84, travel
from groundrisk_cli.spec.route import Waypoint

_ARCS_A_CIRCLE = 4
_MOST_CIRCLES = 8  # of a loiter that are laid out; each stands for a share of any more
_MOST_SPIRAL_TURNS = 1000
_TURN_ROUNDING = 1e-6  # of a turn, which does not begin another
_WING_RADIUS = 80.0  # m, of a loiter that gives none
_ROTOR_RADIUS = 10.0  # m, the same for a rotorcraft


def loiter(pilot: Pilot, centre: Waypoint, radius: float, *, seconds: float = 0.0, turns: float = 0.0) -> int:
    """Flies there, and stays for a time or a number of turns. Gives the index of the loiter's own first fix."""
    if pilot.aircraft.is_rotorcraft and not turns:
        pilot.go(centre)
        first_fix = len(pilot.fixes)
        pilot.hold(seconds)
        return first_fix

    radius = _radius_or_default(pilot, radius)
    bearing = _join_circle(pilot, centre, radius)
    first_fix = len(pilot.fixes)
    lap_seconds = 2 * math.pi * abs(radius) / pilot.speed
    if math.isinf(seconds):
        turns = 1.0
    elif not turns:
        turns = seconds / lap_seconds
    circles = min(math.ceil(turns), _MOST_CIRCLES)
    arc_seconds = lap_seconds / _ARCS_A_CIRCLE if seconds else None
    for lon, lat in _arc_ends(centre, radius, bearing, circles):
        arc_end = replace(pilot.at, lon=lon, lat=lat)
        pilot.add(arc_end, kind="loiter", turn=_arc_turn(radius), seconds=arc_seconds, laps=turns / circles, idle=True)
    return first_fix


def loiter_to_height(pilot: Pilot, to: Waypoint, radius: float) -> None:
    """Flies there level, and then changes height: straight up or down in a rotorcraft, else in a spiral."""
    arrival = to if pilot.is_grounded else moved_to(pilot.at, to)
    if pilot.aircraft.is_rotorcraft:
        pilot.go(arrival)
        pilot.add(to)
        return
    radius = _radius_or_default(pilot, radius)
    bearing = _join_circle(pilot, arrival, radius)
    _spiral(pilot, to, radius, bearing)


def spiral_down(pilot: Pilot) -> None:
    """Descends to the ground, on a circle that passes over the present position."""
    pilot.plan.assume("the fixed wing circles down to land")
    start = pilot.at
    radius = _radius_or_default(pilot, 0)
    north = 0
    lon, lat, bearing = WGS84.fwd(start.lon, start.lat, north, abs(radius))
    centre = replace(pilot.on_ground(start), lon=lon, lat=lat)
    height = max(pilot.datum.altitude(start) - pilot.datum.ground_under(start), 0)
    pilot.add(replace(start, height=height, reference="agl"))
    _spiral(pilot, centre, radius, bearing)


def _spiral(pilot: Pilot, centre: Waypoint, radius: float, bearing: float) -> None:
    """Whole turns, from the present height to that of `centre`."""
    if centre.reference == pilot.at.reference == "agl":
        reference = "agl"
        start_height = pilot.at.height or 0.0
        end_height = centre.height or 0.0
    else:
        reference = "amsl"
        start_height = pilot.datum.altitude(pilot.at)
        end_height = pilot.datum.altitude(centre)
    rise = end_height - start_height
    turns_needed = pilot.distance_for_rise(rise) / (2 * math.pi * abs(radius))
    turns = min(max(math.ceil(turns_needed - _TURN_ROUNDING), 1), _MOST_SPIRAL_TURNS)
    arc_ends = _arc_ends(centre, radius, bearing, turns)
    for arcs_flown, (lon, lat) in enumerate(arc_ends, 1):
        height = start_height + rise * arcs_flown / len(arc_ends)
        arc_end = replace(centre, lon=lon, lat=lat, height=height, reference=reference)
        pilot.add(arc_end, kind="loiter", turn=_arc_turn(radius))


def _radius_or_default(pilot: Pilot, radius: float) -> float:
    if abs(radius) > 1:  # ArduPilot takes -1 and 1 for its default radius, and that direction
        return radius
    default = _ROTOR_RADIUS if pilot.aircraft.is_rotorcraft else _WING_RADIUS
    pilot.plan.assume(f"a circle with no radius has one of {default:g} m")
    return -default if radius < 0 else default


def _join_circle(pilot: Pilot, centre: Waypoint, radius: float) -> float:
    """Flies to the nearest point of the circle, and gives that point's bearing from the centre."""
    start = pilot.at if pilot.fixes else centre
    bearing = geodesic(centre, start).azimuth
    lon, lat = _arc_ends(centre, radius, bearing, turns=1)[-1]
    pilot.go(replace(centre, lon=lon, lat=lat))
    return bearing


def _arc_turn(radius: float) -> float:
    """Degrees to the right along one arc."""
    return math.copysign(360 / _ARCS_A_CIRCLE, radius)


def _arc_ends(centre: Waypoint, radius: float, bearing: float, turns: int) -> list[tuple[float, float]]:
    """Longitude and latitude at the end of each arc. The first arc starts at `bearing`, and the last ends there."""
    bearings = bearing + _arc_turn(radius) * np.arange(1, turns * _ARCS_A_CIRCLE + 1)
    lon, lat, _ = travel(np.array(centre.lon), np.array(centre.lat), bearings, np.array(abs(radius)))
    return list(zip(lon.tolist(), lat.tolist(), strict=True))
