"""What weakens a new route, or its gain."""

from collections.abc import Iterator

from groundrisk_cli.diagnostics.catalogue.flight import kept_corners_too_tight, waits_dropped_by_reroute
from groundrisk_cli.diagnostics.catalogue.population_quality import COARSE_POPULATION
from groundrisk_cli.diagnostics.catalogue.reroute import (
    gain_rests_on_builtin,
    gain_rests_on_coarse_data,
    loiter_as_wait,
    original_crosses_no_fly,
    route_leaves_data,
    route_much_shorter,
    route_refused,
    route_stays_low,
    terrain_too_steep,
)
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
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
        yield route_refused(refused)
    if not chosen.route:
        return
    if not may_stand:
        yield original_crosses_no_fly(fences.name, is_riskier=chosen.risk > original.risk)
    if (share := max(before["screening_share"], after["screening_share"])) > _NOTABLE:
        yield gain_rests_on_builtin(share)
    detail = max(source.detail for source in chosen.case.ground.sources)
    if any(each["code"] == COARSE_POPULATION.name for each in after["warnings"]):
        yield gain_rests_on_coarse_data(detail)
    if chosen.outside:
        yield route_leaves_data(chosen.outside)
    if (lost := before["idle_s"] - after["idle_s"]) > _LOST_WAIT:
        yield waits_dropped_by_reroute(lost)
    if after["idle_s"] and any(leg.kind == "loiter" for leg in original.case.flight.legs):
        yield loiter_as_wait()
    if after["distance_m"] < _MUCH_SHORTER * before["distance_m"]:
        yield route_much_shorter(1 - after["distance_m"] / before["distance_m"])
    if chosen.route.too_tight:
        yield kept_corners_too_tight(chosen.route.too_tight)


def check_heights(chosen: Trial, handling: Handling, lowest: float) -> Iterator[Diagnostic]:
    """`lowest` is the least height of the cruise."""
    flown = chosen.case.flight.segments
    if (top := max(flown.height.max(), (flown.height + flown.rise).max())) < lowest - 1:
        yield route_stays_low(top)
    for gradient in (handling.climb, -handling.descent):
        segments, lag = lags(chosen.case, gradient)
        if lag.max() > _NOTABLE_LAG:
            yield terrain_too_steep(segments.distance[lag.argmax()], gradient, lag.max())
