"""What weakens a new route, or its gain."""

from collections.abc import Iterable, Iterator

from groundrisk_cli.diagnostics.catalogue.flight import kept_corners_too_tight, waits_dropped_by_reroute
from groundrisk_cli.diagnostics.catalogue.population_files import ZONE_OUT_OF_REACH
from groundrisk_cli.diagnostics.catalogue.population_quality import COARSE_POPULATION
from groundrisk_cli.diagnostics.catalogue.reroute import (
    gain_rests_on_builtin,
    gain_rests_on_coarse_data,
    launch_too_steep,
    loiter_as_wait,
    original_crosses_no_fly,
    route_leaves_data,
    route_much_shorter,
    route_refused,
    route_stays_low,
    terrain_too_steep,
)
from groundrisk_cli.diagnostics.diagnostic import Diagnostic, from_entries
from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.features.reroute.candidates import RouteSearch
from groundrisk_cli.features.reroute.choice import Shortlist
from groundrisk_cli.features.reroute.launches import WingLaunch
from groundrisk_cli.features.reroute.trials import Trial, height_lags

_MUCH_SHORTER = 0.8  # of the original's length
_NOTABLE_BUILTIN_SHARE = 0.05  # of either route's risk
_NOTABLE_LOST_WAIT = 1.0  # s
_NOTABLY_LOW = 1.0  # m below the lowest cruise
_NOTABLE_LAG = 10.0  # m of height


def check_choice(search: RouteSearch, shortlist: Shortlist, chosen: Trial) -> Iterator[Diagnostic]:
    """Warns of what the search refused, and of what is wrong with the new route if there is one."""
    if shortlist.first_refusal:
        yield route_refused(shortlist.first_refusal)
    if chosen.route:
        original = shortlist.original
        if not shortlist.original_is_allowed:
            yield original_crosses_no_fly(search.fences.name, is_riskier=chosen.risk > original.risk)
        yield from _check_gain(original, chosen)
        yield from _check_losses(original, chosen)
        if chosen.route.too_tight:
            yield kept_corners_too_tight(chosen.route.too_tight)
    yield from search.fences.diagnostics
    if chosen.route:
        yield from _check_heights(search, chosen)


def _check_gain(original: Trial, chosen: Trial) -> Iterator[Diagnostic]:
    """Whether the population data can bear out the gain."""
    assert original.summary and chosen.summary
    builtin_share = max(original.summary["screening_share"], chosen.summary["screening_share"])
    if builtin_share > _NOTABLE_BUILTIN_SHARE:
        yield gain_rests_on_builtin(builtin_share)
    if any(entry["code"] == COARSE_POPULATION.name for entry in chosen.summary["warnings"]):
        yield gain_rests_on_coarse_data(max(source.detail for source in chosen.case.ground.sources))
    if chosen.distance_outside:
        yield route_leaves_data(chosen.distance_outside)


def _check_losses(original: Trial, chosen: Trial) -> Iterator[Diagnostic]:
    """What the original did that the new route does not, and that may have been its purpose."""
    before = original.summary
    after = chosen.summary
    assert before and after
    lost_wait = before["idle_s"] - after["idle_s"]
    if lost_wait > _NOTABLE_LOST_WAIT:
        yield waits_dropped_by_reroute(lost_wait)
    if after["idle_s"] and any(leg.kind == "loiter" for leg in original.case.flight.legs):
        yield loiter_as_wait()
    if after["distance_m"] < _MUCH_SHORTER * before["distance_m"]:
        yield route_much_shorter(1 - after["distance_m"] / before["distance_m"])


def _check_heights(search: RouteSearch, chosen: Trial) -> Iterator[Diagnostic]:
    flown = chosen.case.flight.segments
    top = max(flown.height.max(), (flown.height + flown.rise).max())
    if top < search.area.levels.min() - _NOTABLY_LOW:
        yield route_stays_low(top)
    for gradient in (search.handling.climb, -search.handling.descent):
        segments, lag = height_lags(chosen.case, gradient)
        if lag.max() > _NOTABLE_LAG:
            yield terrain_too_steep(segments.distance[lag.argmax()], gradient, lag.max())


def check_launches(launches: Iterable[WingLaunch]) -> Iterator[Diagnostic]:
    """Warns of each take-off that cannot reach its height before its first waypoint."""
    for launch in launches:
        if launch.is_too_steep:
            yield launch_too_steep(
                launch.name,
                climb=launch.climb_to.height,
                room=launch.room,
                gradient=launch.gradient,
                take_off_height=launch.height,
                overshoot=launch.run - launch.room,
            )


def assessment_diagnostics(before: AssessSummary, after: AssessSummary) -> list[Diagnostic]:
    """Those of the new route. But a crowd that it avoids is no sign of a mistake, so the original speaks for zones."""
    from_new_route = [entry for entry in after["warnings"] if entry["code"] != ZONE_OUT_OF_REACH.name]
    from_original = [entry for entry in before["warnings"] if entry["code"] == ZONE_OUT_OF_REACH.name]
    return from_entries([*from_new_route, *from_original])
