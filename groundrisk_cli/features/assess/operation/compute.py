"""Several missions as one operation: people under a shared corridor bear all of it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.checks.resolution import check_individual_error
from groundrisk_cli.diagnostics.catalogue.runs import operation_not_yearly
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.engine.calculation import calculate
from groundrisk_cli.engine.individual.maxima import maxima
from groundrisk_cli.engine.individual.sources import Flights
from groundrisk_cli.engine.individual.survey import Survey
from groundrisk_cli.engine.maps.crash_sizes import CrashSizes
from groundrisk_cli.engine.maps.frame import shared_frame
from groundrisk_cli.engine.maps.risk_maps import risk_maps
from groundrisk_cli.engine.maps.surface import RiskSurface
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess.operation.result import OperationResult, OperationSummary
from groundrisk_cli.features.assess.result import Assessment, AssessSummary
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.spec.formats import SUMMARY_FORMAT
from groundrisk_cli.spec.limits import Limits
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.summaries.parts import IndividualRisk, SocietalPoint, Verdict
from groundrisk_cli.summaries.risk_maps import individual_figures, societal_curve
from groundrisk_cli.summaries.verdicts import Doubts, JudgedFigures, is_yearly, limit_verdicts, map_errors
from groundrisk_cli.version import __version__

_SCREENING_DOUBT = "a mission's risk rests on the builtin population, which is for screening only"


@dataclass(frozen=True)
class OperationMember:
    """What the sum needs of one mission."""

    summary: AssessSummary
    surface: RiskSurface  # the individual risk of one flight
    surveys: list[Survey]  # of its falls, on the surface's frame
    crashes: CrashSizes  # of one flight
    flights_per_year: float  # 0 if the mission does not say
    limits: Limits
    may_miss_a_crowd: bool


def operation_member(mission: Mission, result: Assessment) -> OperationMember:
    """The part in the sum of a mission that was assessed with maps."""
    maps = result.maps
    assert maps
    return OperationMember(
        summary=result.summary,
        surface=maps.surface,
        surveys=maps.surveys,
        crashes=maps.crashes,
        flights_per_year=mission.flights_per_year or 0,
        limits=mission.limits,
        may_miss_a_crowd=result.profile.may_miss_a_crowd,
    )


def sum_operation(members: Sequence[OperationMember], cases: Sequence[Case], threads: int | None) -> OperationResult:
    """The sum of missions, each with its case."""
    is_summed_by_year = all(member.flights_per_year for member in members)
    frame = shared_frame([member.surface for member in members])
    with Threads(threads) as pool:
        members = [_on_frame(member, case, frame, pool) for member, case in zip(members, cases, strict=True)]
        one_each = [
            Flights(case, frame, member.surveys, [density for _, density in member.surface.flyaways])
            for member, case in zip(members, cases, strict=True)
        ]
        in_a_year = [replace(one, count=member.flights_per_year) for one, member in zip(one_each, members, strict=True)]
        maxima_per_year = maxima(in_a_year, pool) if is_summed_by_year else None
        individual_risk = individual_figures(maxima(one_each, pool), maxima_per_year, frame.cell)
    per_flight = RiskSurface.joined([member.surface for member in members])
    per_year = None
    if is_summed_by_year:
        per_year = RiskSurface.joined([member.surface.times(member.flights_per_year) for member in members])
    return OperationResult(_summary(members, individual_risk, is_summed_by_year), per_flight, per_year)


def _on_frame(member: OperationMember, case: Case, frame: Frame, pool: Threads) -> OperationMember:
    """A map on other cells is worked out again, as to move it would blur it."""
    if member.surface.frame == frame:
        return member
    maps = risk_maps(case, calculate(case, pool.threads), pool, frame=frame)
    return replace(member, surface=maps.surface, surveys=maps.surveys)


def _summary(
    members: Sequence[OperationMember], individual_risk: IndividualRisk, is_summed_by_year: bool
) -> OperationSummary:
    summary: OperationSummary = {
        "format": SUMMARY_FORMAT,
        "missions": [member.summary["mission"] for member in members],
        "fatalities_per_flight": sum(member.summary["fatalities_per_flight"] for member in members),
        "numerical_error": _numerical_error(members, is_summed_by_year),
        "individual_risk": individual_risk,
        "societal_risk": _societal_curve(members, is_summed_by_year),
        "screening": any(member.summary["screening"] for member in members),
        "limits": [],
        "warnings": [],
        "version": __version__,
    }
    diagnostics = list(check_individual_error(individual_risk["numerical_error"]))
    if is_summed_by_year:
        summary["fatalities_per_year"] = sum(member.summary["fatalities_per_year"] for member in members)
        summary["limits"] = _yearly_verdicts(members, summary)
    elif any(member.flights_per_year for member in members):
        diagnostics.append(operation_not_yearly())
    summary["warnings"] = as_entries(diagnostics)
    return summary


def _societal_curve(members: Sequence[OperationMember], is_summed_by_year: bool) -> list[SocietalPoint]:
    per_flight = CrashSizes.joined([member.crashes for member in members])
    per_year = CrashSizes.joined([member.crashes.times(member.flights_per_year) for member in members])
    return societal_curve(per_flight, per_year if is_summed_by_year else None)


def _numerical_error(members: Sequence[OperationMember], is_summed_by_year: bool) -> float:
    """Of the fatalities, per flight or per year. The missions have the same draws, so their errors add up."""
    errors = np.array([member.summary["numerical_error"] for member in members])
    deaths = np.array([member.summary["fatalities_per_flight"] for member in members])
    flights = [member.flights_per_year if is_summed_by_year else 1 for member in members]
    return max(float(errors @ weights / (weights.sum() or 1)) for weights in (deaths, deaths * flights))


def _yearly_verdicts(members: Sequence[OperationMember], summary: OperationSummary) -> list[Verdict]:
    """A limit per year is on what a place bears in all, so each one that a mission sets holds for the sum."""
    figures: JudgedFigures = {
        # An operation has no figures per hour. The verdicts on these two are dropped, like all that are not per year.
        "fatalities_per_hour": 0,
        "peak_fatalities_per_hour": 0,
        "fatalities_per_flight": summary["fatalities_per_flight"],
        "fatalities_per_year": summary["fatalities_per_year"],
        "individual_risk": summary["individual_risk"],
        "societal_risk": summary["societal_risk"],
    }
    errors = defaultdict(lambda: summary["numerical_error"], map_errors(figures))
    may_miss_a_crowd = any(member.may_miss_a_crowd for member in members)
    verdicts: list[Verdict] = []
    for limits in dict.fromkeys(member.limits for member in members):
        is_in_doubt = summary["screening"] and not limits.accept_screening
        doubts = Doubts(errors, _SCREENING_DOUBT if is_in_doubt else None, may_miss_a_crowd)
        for verdict in limit_verdicts(limits, figures, doubts):
            if is_yearly(verdict) and verdict not in verdicts:
                verdicts.append(verdict)
    return verdicts
