"""All the diagnostics of an assessment."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from groundrisk_cli.checks.assessment import check_assessment
from groundrisk_cli.diagnostics.catalogue.runs import (
    baseline_has_more_events,
    baseline_of_other_mission,
    baseline_of_other_population,
)
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess.baseline import Baseline
from groundrisk_cli.features.assess.sora_part import SoraPart

if TYPE_CHECKING:
    from groundrisk_cli.engine.maps.risk_maps import RiskMaps


def all_diagnostics(
    case: Case,
    profile: Profile,
    sora: SoraPart,
    baseline: Baseline | None,
    *,
    maps: "RiskMaps | None",
    limit_use: float,
    error: float,
) -> list[Diagnostic]:
    """Those of the mission, then SORA's, then those about the baseline."""
    from_mission = check_assessment(case, profile, maps=maps, limit_use=limit_use, error=error)
    # Both read the same route and people, so they can raise the same diagnostic.
    from_sora = [diagnostic for diagnostic in sora.diagnostics if diagnostic not in from_mission]
    from_baseline = list(_check_baseline(baseline, case)) if baseline else []
    return from_mission + from_sora + from_baseline


def _check_baseline(baseline: Baseline, case: Case) -> Iterator[Diagnostic]:
    """Each reason why the two runs may not compare."""
    if baseline.name is not None and baseline.name != case.mission.name:
        yield baseline_of_other_mission(baseline.name)
    if baseline.population is not None:
        source_before = _population_source(baseline.population)
        if source_before != _population_source(case.ground.description):
            yield baseline_of_other_population(source_before)
    assessed = {event.name for event in case.mission.events}
    if dropped := [event for event in baseline.events if event not in assessed]:
        yield baseline_has_more_events(dropped)


def _population_source(description: str) -> str:
    """The name of the file, or the kind of estimate, with which a description starts."""
    source, _, _ = description.partition(",")
    return source
