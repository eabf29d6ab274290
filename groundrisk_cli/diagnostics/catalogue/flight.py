"""How the route is flown."""

from collections.abc import Sequence

from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic
from groundrisk_cli.diagnostics.errors import Where

FLIGHT_INCOMPLETE = Code("flight_incomplete", "warning")
WAYPOINTS_NOT_FLOWN = Code("waypoints_not_flown", "warning")
ENDLESS = Code("endless", "warning")
SPEED_CAPPED = Code("speed_capped", "warning")
CORNER_TOO_TIGHT = Code("corner_too_tight", "warning")
WIND_TOO_STRONG = Code("wind_too_strong", "warning")
FIXED_WING_HOVERS = Code("fixed_wing_hovers", "warning")
STEEP_LEG = Code("steep_leg", "warning")
TIME_ON_GROUND = Code("time_on_ground", "warning")
WAITS_DROPPED = Code("waits_dropped", "warning")

_MOST_STOPS = 5


def plan_has_no_home() -> Diagnostic:
    """The flight starts at its first waypoint."""
    return FLIGHT_INCOMPLETE.says(
        "The plan does not say where home is, so the way from there to the first waypoint is not counted. "
        "Set route.home to count it."
    )


def plan_has_no_take_off() -> Diagnostic:
    """A fixed wing's first waypoint is straight above its home."""
    return FLIGHT_INCOMPLETE.says("The plan has no take-off, and a fixed wing has no room for one.")


def plan_has_no_landing() -> Diagnostic:
    """The flight ends at its last waypoint."""
    return FLIGHT_INCOMPLETE.says("The plan ends in the air. The way home and the landing are not counted.")


def waypoints_not_flown(places: Sequence[Where]) -> Diagnostic:
    """The plan ends before the waypoints at `places`."""
    return WAYPOINTS_NOT_FLOWN.says(
        f"The flight ends before {places[0]}, so {len(places)} of its waypoints are not counted."
    )


def endless(step: str, where: Where) -> Diagnostic:
    """`step` is a jump or a loiter."""
    return ENDLESS.says(
        f"The {step} at {where} never ends, so it is flown until the endurance is used up, but for what the rest of "
        "the plan needs. Limits are held against the worse of the flight with and without that time."
    )


def plan_too_fast(max_speed: float) -> Diagnostic:
    """`max_speed` [m/s] is the aircraft's."""
    return SPEED_CAPPED.says(f"The plan asks for more than the aircraft's {max_speed:g} m/s, which is flown.")


def log_too_fast(max_speed: float) -> Diagnostic:
    """`max_speed` [m/s] is the aircraft's."""
    return SPEED_CAPPED.says(
        f"The log is faster than the aircraft's {max_speed:g} m/s. Check that it is this aircraft's."
    )


def corners_too_tight(waypoints: Sequence[int]) -> Diagnostic:
    """`route.turn_radius` does not fit at the waypoints with these numbers."""
    return CORNER_TOO_TIGHT.says(
        f"The turn radius does not fit {len(waypoints):,} of the corners, the first at waypoint {waypoints[0]}. "
        "They are flown sharp, but the aircraft would swing wide of them."
    )


def kept_corners_too_tight(stops: Sequence[str]) -> Diagnostic:
    """The turn does not fit at these stops, which `reroute` may not move."""
    return CORNER_TOO_TIGHT.says(
        f"The turn does not fit at the original's {', '.join(stops[:_MOST_STOPS])}. It would swing wide."
    )


def wind_too_strong_for_leg(share: float, leg: str) -> Diagnostic:
    """`share` is of the wind's draws."""
    return WIND_TOO_STRONG.says(
        f"In {share:.0%} of wind draws the aircraft cannot hold {leg} at its planned speed. Those draws still count."
    )


def wind_too_strong_for_map(share: float) -> Diagnostic:
    """`share` is of the wind's draws, on the worst heading."""
    return WIND_TOO_STRONG.says(f"In up to {share:.0%} of wind draws a heading of the map cannot be held.")


def fixed_wing_hovers(leg: str) -> Diagnostic:
    """A fixed wing has a wait or a vertical leg."""
    return FIXED_WING_HOVERS.says(
        f"A fixed wing cannot hover, but {leg} is assessed as a hover. Draw the circuit that it would fly."
    )


def steep_leg(leg: str) -> Diagnostic:
    """The aircraft has no rate with which to time the climb or the descent."""
    return STEEP_LEG.says(
        f"Only its horizontal time counts for {leg}, which is steeper than 45 degrees. "
        "Add aircraft.climb_rate and aircraft.descent_rate."
    )


def time_on_ground(share: float, height: float) -> Diagnostic:
    """That `share` of the flight's time is below `height` [m]."""
    return TIME_ON_GROUND.says(
        f"{share:.0%} of the time is spent below {height:g} m. It counts as flight, and can lower the figures per hour."
    )


def wait_off_the_line(field: str) -> Diagnostic:
    """A KML file lists a wait, in that field of its data, at a point that has since been moved."""
    return WAITS_DROPPED.says(f"A wait in {field} is at no point of the line, and is not counted.")


def waits_dropped_by_reroute(seconds: float) -> Diagnostic:
    """The new route idles for that much less than the original."""
    return WAITS_DROPPED.says(
        f"{seconds:,.0f} s of the original's waits, loiters or repeats are left out, which is part of the gain. "
        "To keep one, list its waypoint in reroute.keep."
    )
