"""What weakens a new route, or its gain."""

from collections.abc import Iterator

from groundrisk_cli.diagnostics.errors import Diagnostic
from groundrisk_cli.features.reroute.fences import Fences
from groundrisk_cli.features.reroute.handling import Handling
from groundrisk_cli.features.reroute.trials import Trial, lags

_MUCH_SHORTER, _NOTABLE = 0.8, 0.05  # of the original's length; of a risk
_LOST_WAIT, _NOTABLE_LAG = 1.0, 10.0  # s; m


def check_new_route(
    original: Trial, chosen: Trial, fences: Fences, may_stand: bool, refused: str | None
) -> Iterator[Diagnostic]:
    """`refused` is why the route that was sought for this detour would not do."""
    assert original.result and chosen.result
    before, after = original.result.summary, chosen.result.summary
    if refused:
        yield Diagnostic("route_refused", f"The search's first choice was not used: {refused}.")
    if not chosen.route:
        return
    if not may_stand:
        worse = ", though its risk is higher" * (chosen.risk > original.risk)
        yield Diagnostic(
            "original_crosses_no_fly", f"The original crosses {fences.name}. The new route replaces it{worse}."
        )
    if (share := max(before["screening_share"], after["screening_share"])) > _NOTABLE:
        yield Diagnostic(
            "gain_rests_on_builtin",
            f"Up to {share:.0%} of the risk rests on builtin, which knows towns and not the houses between them. "
            "The gain may not be real: repeat this with population data.",
        )
    detail = max(source.detail for source in chosen.case.ground.sources)
    if any(each["code"] == "coarse_population" for each in after["warnings"]):
        yield Diagnostic(
            "gain_rests_on_coarse_data",
            f"The data's areas of {detail:,.0f} m are coarser than the footprints. The new route keeps to those with "
            "few people, and cannot see the houses within them, so the gain is likely overstated.",
        )
    if chosen.outside:
        yield Diagnostic(
            "route_leaves_data", f"{chosen.outside:,.0f} m of the new route are outside the population data."
        )
    if (lost := before["idle_s"] - after["idle_s"]) > _LOST_WAIT:
        yield Diagnostic(
            "waits_dropped",
            f"{lost:,.0f} s of the original's waits, loiters or repeats are left out, which is part of the gain. "
            "To keep one, list its waypoint in reroute.keep.",
        )
    if after["idle_s"] and any(leg.kind == "loiter" for leg in original.case.flight.legs):
        yield Diagnostic("loiter_as_wait", "A loiter that is kept is written and assessed as a wait over its middle.")
    if after["distance_m"] < _MUCH_SHORTER * before["distance_m"]:
        yield Diagnostic(
            "route_much_shorter",
            f"The new route is {1 - after['distance_m'] / before['distance_m']:.0%} shorter. If the waypoints that it "
            "skips are the purpose of the flight, list them in reroute.keep.",
        )
    if chosen.route.too_tight:
        where = ", ".join(chosen.route.too_tight[:5])
        yield Diagnostic("corner_too_tight", f"The turn does not fit at the original's {where}. It would swing wide.")


def check_heights(chosen: Trial, handling: Handling, lowest: float) -> Iterator[Diagnostic]:
    """`lowest` is the least height of the cruise."""
    flown = chosen.case.flight.segments
    if (top := max(flown.height.max(), (flown.height + flown.rise).max())) < lowest - 1:
        yield Diagnostic("route_stays_low", f"The stops are so close that the new route only climbs to {top:,.0f} m.")
    for gradient, way, side in ((handling.climb, "rises", "below"), (-handling.descent, "falls", "above")):
        segments, lag = lags(chosen.case, gradient)
        if lag.max() > _NOTABLE_LAG:
            yield Diagnostic(
                "terrain_too_steep",
                f"At {segments.distance[lag.argmax()] / 1000:,.1f} km the ground {way} faster than "
                f"{abs(gradient):.0%}. The aircraft would be up to {lag.max():,.0f} m {side} its assessed height.",
            )
