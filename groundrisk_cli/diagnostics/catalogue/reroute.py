"""What weakens a new route, or its gain."""

from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic

ROUTE_REFUSED = Code("route_refused", "note")
ORIGINAL_CROSSES_NO_FLY = Code("original_crosses_no_fly", "warning")
NO_FLY_OUT_OF_REACH = Code("no_fly_out_of_reach", "warning")
GAIN_RESTS_ON_BUILTIN = Code("gain_rests_on_builtin", "warning")
GAIN_RESTS_ON_COARSE_DATA = Code("gain_rests_on_coarse_data", "warning")
ROUTE_LEAVES_DATA = Code("route_leaves_data", "warning")
LOITER_AS_WAIT = Code("loiter_as_wait", "warning")
ROUTE_MUCH_SHORTER = Code("route_much_shorter", "warning")
ROUTE_STAYS_LOW = Code("route_stays_low", "warning")
TERRAIN_TOO_STEEP = Code("terrain_too_steep", "warning")
LAUNCH_TOO_STEEP = Code("launch_too_steep", "warning")


def route_refused(why: str) -> Diagnostic:
    """The route that is given broke no rule."""
    return ROUTE_REFUSED.says(f"The search's first choice was not used: {why}.")


def original_crosses_no_fly(ground: str, *, is_riskier: bool) -> Diagnostic:
    """`ground` names what it may not cross. `is_riskier` is of the new route."""
    worse = ", though its risk is higher" if is_riskier else ""
    return ORIGINAL_CROSSES_NO_FLY.says(f"The original crosses {ground}. The new route replaces it{worse}.")


def no_fly_out_of_reach(file: str) -> Diagnostic:
    """The zones may have been misread."""
    return NO_FLY_OUT_OF_REACH.says(f"Nothing in {file} is near the route. Check its CRS, and the order of its axes.")


def gain_rests_on_builtin(share: float) -> Diagnostic:
    """`share` is of the risk of either route."""
    return GAIN_RESTS_ON_BUILTIN.says(
        f"Up to {share:.0%} of the risk rests on builtin, which knows towns and not the houses between them. "
        "The gain may not be real: repeat this with population data."
    )


def gain_rests_on_coarse_data(detail: float) -> Diagnostic:
    """`detail` [m] is the width of the data's cells or polygons."""
    return GAIN_RESTS_ON_COARSE_DATA.says(
        f"The data's areas of {detail:,.0f} m are coarser than the footprints. The new route keeps to those with "
        "few people, and cannot see the houses within them, so the gain is likely overstated."
    )


def route_leaves_data(metres: float) -> Diagnostic:
    """The original leaves the data too."""
    return ROUTE_LEAVES_DATA.says(f"{metres:,.0f} m of the new route are outside the population data.")


def loiter_as_wait() -> Diagnostic:
    """A table of waypoints has no circles."""
    return LOITER_AS_WAIT.says("A loiter that is kept is written and assessed as a wait over its middle.")


def route_much_shorter(share: float) -> Diagnostic:
    """`share` is of the original's length."""
    return ROUTE_MUCH_SHORTER.says(
        f"The new route is {share:.0%} shorter. If the waypoints that it skips are the purpose of the flight, list "
        "them in reroute.keep."
    )


def route_stays_low(top: float) -> Diagnostic:
    """`top` [m] is under the height of the cruise."""
    return ROUTE_STAYS_LOW.says(f"The stops are so close that the new route only climbs to {top:,.0f} m.")


def terrain_too_steep(distance: float, gradient: float, lag: float) -> Diagnostic:
    """At `distance` [m] along the route, the aircraft is `lag` [m] off its path. A descent's `gradient` is below 0."""
    way = "rises" if gradient > 0 else "falls"
    side = "below" if gradient > 0 else "above"
    return TERRAIN_TOO_STEEP.says(
        f"At {distance / 1000:,.1f} km the ground {way} faster than {abs(gradient):.0%}. "
        f"The aircraft would be up to {lag:,.0f} m {side} its assessed height."
    )


def launch_too_steep(
    launch: str, *, climb: float, room: float, gradient: float, take_off_height: float, overshoot: float
) -> Diagnostic:
    """The route asks a fixed wing to `climb` within `room`, which its `gradient` does not allow. Lengths are in m."""
    past = f" It flies {overshoot:,.0f} m past that waypoint before it turns." if overshoot > 0 else ""
    return LAUNCH_TOO_STEEP.says(
        f"After {launch} the route climbs {climb:g} m in {room:,.0f} m, and the aircraft climbs at {gradient:.0%}. "
        f"The take-off in route.plan ends at {take_off_height:g} m, and the aircraft reaches its first waypoint lower "
        f"than was assessed.{past} Move that waypoint further out."
    )
