"""The manoeuvres that end on the ground."""

from dataclasses import replace

from groundrisk_cli.flight.circling import spiral_down
from groundrisk_cli.flight.geometry import is_same_place, moved_to
from groundrisk_cli.flight.pilot import Pilot
from groundrisk_cli.spec.route import Waypoint


def land(pilot: Pilot, place: Waypoint) -> None:
    """An aircraft that can hover flies there level, and sinks. A fixed wing descends on its way, or circles down."""
    place = pilot.on_ground(pilot.completed(place))
    is_there = is_same_place(pilot.at, place)
    if pilot.is_grounded and is_there:
        return
    if pilot.can_hover:
        pilot.go(moved_to(pilot.at, place))
    elif is_there and pilot.route_height is None:
        spiral_down(pilot)
    pilot.stand_at(place)


def return_home(pilot: Pilot, home: Waypoint, least_height: float) -> None:
    """Flies home at `least_height` [m] above the take-off or higher, and lands."""
    is_there = is_same_place(pilot.at, home)
    if pilot.is_grounded and is_there:
        return
    level = pilot.at
    if pilot.route_height is None and not is_there:
        lowest_level = replace(pilot.at, height=least_height, reference="takeoff")
        level = max(pilot.at, lowest_level, key=pilot.datum.altitude)
    pilot.plan.assume(f"the return is flown at the last height, or {least_height:g} m above home if that is more")
    if pilot.can_hover:
        pilot.is_grounded = False
        pilot.add_climb(level)
    pilot.go(moved_to(level, home))
    land(pilot, home)
