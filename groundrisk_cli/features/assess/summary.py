"""The summary of an assessment, as in summary.json. The order of the keys here is their order in the file."""

import shlex
from typing import TYPE_CHECKING

import numpy as np

from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.measures.coverage import COVERAGE_DECIMALS, screening_share
from groundrisk_cli.engine.measures.idle_time import idle_time, per_hour_without_idle
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.measures.rescaling import errors_as_stated
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess.baseline import Baseline, baseline_comparison
from groundrisk_cli.features.assess.checks import all_diagnostics
from groundrisk_cli.features.assess.hotspots import hotspots
from groundrisk_cli.features.assess.legs import primitive_risks
from groundrisk_cli.features.assess.result import (
    AssessSummary,
    EventRisk,
    GroupRisk,
    OptionalParts,
    ResolutionUsed,
    RiskFigures,
    YearlyFigures,
)
from groundrisk_cli.features.assess.sora_part import SoraPart
from groundrisk_cli.ground.places import CREDIT
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.formats import SUMMARY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.units import SECONDS_PER_HOUR
from groundrisk_cli.summaries.assumptions import case_assumptions
from groundrisk_cli.summaries.risk_maps import map_figures
from groundrisk_cli.summaries.verdicts import SCREENING_THRESHOLD, JudgedFigures, case_verdicts, highest_limit_use
from groundrisk_cli.summaries.wind import describe_wind
from groundrisk_cli.version import __version__

if TYPE_CHECKING:
    from groundrisk_cli.engine.maps.risk_maps import RiskMaps

_TINY = 1e-300  # divides in the place of 0


def summarise(
    case: Case, profile: Profile, maps: "RiskMaps | None", sora: SoraPart, baseline: Baseline | None
) -> AssessSummary:
    """The complete summary."""
    mission = case.mission
    fatality_rate = profile.per_hour(Consequence.KILLED)  # by event and path sample
    totals = _totals(case, profile, fatality_rate)
    yearly = _yearly_figures(totals, mission.flights_per_year)
    mapped = map_figures(maps, mission.flights_per_year)
    judged_figures: JudgedFigures = {**totals, "fatalities_per_year": yearly.get("fatalities_per_year"), **mapped}
    groups = _group_risks(case, profile, totals["fatalities_per_hour"])
    class_names = {name for source in case.ground.sources for name in source.population.groups}
    screened = screening_share(case, profile)
    errors = errors_as_stated(profile)
    verdicts = [*case_verdicts(case, profile, judged_figures, errors), *sora.verdicts]
    limit_use = highest_limit_use(verdicts)
    diagnostics = all_diagnostics(
        case, profile, sora, baseline, maps=maps, limit_use=limit_use, error=float(errors.total[0])
    )
    return {
        "format": SUMMARY_FORMAT,
        "name": mission.name,
        "distance_m": case.flight.distance,
        "duration_s": case.flight.duration,
        **totals,
        **yearly,
        "numerical_error": float(errors.total[0]),
        "idle_s": idle_time(case),
        "fatalities_per_hour_without_idle": per_hour_without_idle(case, profile),
        "events": _event_risks(case, profile, fatality_rate, errors.by_event[0]),
        "classes": {name: risk for name, risk in groups.items() if name in class_names},
        "zones": {name: risk for name, risk in groups.items() if name not in class_names},
        "primitives": primitive_risks(case, profile),
        **mapped,
        "screening": screened > SCREENING_THRESHOLD,
        "screening_share": screened,
        "events_not_assessed": _failures_left_out(mission),
        "limits": verdicts,
        "hotspots": hotspots(profile.samples, fatality_rate.sum(axis=0)),
        "warnings": as_entries(diagnostics),
        "assumptions": [*case_assumptions(case), *sora.assumptions],
        "mission": str(mission.path),
        "aircraft": mission.aircraft.name,
        "population": case.ground.description,
        "wind": describe_wind(mission.wind, case.descents),
        "terrain": case.terrain.description if case.terrain else None,
        "resolution": _resolution_used(case, profile),
        "credits": [f"Place names and the builtin population: {CREDIT}", *case.ground.credits],
        "command": _command_to_repeat(mission),
        "version": __version__,
        **_optional_parts(totals, sora, baseline),
    }


def _totals(case: Case, profile: Profile, fatality_rate: Floats) -> RiskFigures:
    per_hour = profile.mean(fatality_rate).sum()
    hours = case.flight.duration / SECONDS_PER_HOUR
    return {
        "fatalities_per_hour": float(per_hour),
        "fatalities_per_flight": float(per_hour * hours),
        "peak_fatalities_per_hour": float(fatality_rate.sum(axis=0).max()),
    }


def _yearly_figures(totals: RiskFigures, flights_per_year: float | None) -> YearlyFigures:
    if not flights_per_year:
        return {}
    per_year = totals["fatalities_per_flight"] * flights_per_year
    return {"flights_per_year": flights_per_year, "fatalities_per_year": per_year}


def _event_risks(case: Case, profile: Profile, fatality_rate: Floats, errors: Floats) -> dict[str, EventRisk]:
    deaths_per_hour = profile.mean(fatality_rate)
    strikes_per_hour = profile.mean(profile.per_hour(Consequence.STRUCK))
    coverages = _coverages(profile)
    hours = case.flight.duration / SECONDS_PER_HOUR
    return {
        event.name: {
            "model": event.model,
            "rate_per_hour": event.rate,
            "fatalities_per_hour": float(deaths_per_hour[index]),
            "fatalities_per_flight": float(deaths_per_hour[index] * hours),
            "peak_fatalities_per_hour": float(fatality_rate[index].max()),
            "strikes_per_hour": float(strikes_per_hour[index]),
            "coverage": coverages[index],
            "numerical_error": float(errors[index]),
        }
        for index, event in enumerate(case.mission.events)
    }


def _coverages(profile: Profile) -> list[float]:
    """By event: the share of its impacts inside the population data, over the time in which the event can happen."""
    outside = profile.mean(profile.consequences[..., Consequence.OUTSIDE])
    share_of_time = profile.mean(profile.applies.astype(float))
    outside /= np.maximum(share_of_time, _TINY)
    return [abs(round(1 - min(share, 1.0), COVERAGE_DECIMALS)) for share in outside.tolist()]


def _group_risks(case: Case, profile: Profile, total_per_hour: float) -> dict[str, GroupRisk]:
    """By the name of each class of land cover, and of each zone."""
    risks: dict[str, GroupRisk] = {}
    for name, fatality_rate in zip(case.ground.groups, profile.by_group(), strict=True):
        by_event = profile.mean(fatality_rate)
        per_hour = by_event.sum()
        risks[name] = {
            "fatalities_per_hour": float(per_hour),
            "fatalities_per_flight": float(per_hour * case.flight.duration / SECONDS_PER_HOUR),
            "share": float(per_hour / total_per_hour) if total_per_hour else 0.0,
            "events": {event.name: float(value) for event, value in zip(profile.events, by_event, strict=True)},
        }
    return risks


def _resolution_used(case: Case, profile: Profile) -> ResolutionUsed:
    draws = max((int(plan.draws.max()) for plan in profile.plans.values()), default=case.sampling.draws)
    return {"draws": draws, "cell_size": profile.widest_bin, "spacing": case.sampling.spacing}


def _optional_parts(totals: RiskFigures, sora: SoraPart, baseline: Baseline | None) -> OptionalParts:
    parts: OptionalParts = {}
    if sora.result:
        parts["sora"] = sora.result.summary
    if baseline:
        parts["baseline"] = baseline_comparison(baseline, totals)
    return parts


def _failures_left_out(mission: Mission) -> list[str]:
    assessed = {event.rules.failure for event in mission.events}
    return [failure for failure in mission.aircraft.possible_failures() if failure not in assessed]


def _command_to_repeat(mission: Mission) -> str:
    flags = [f"--set={override}" for override in mission.overrides]
    return shlex.join(["groundrisk", "assess", str(mission.path), *flags])
