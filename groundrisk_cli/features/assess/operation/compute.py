"""Several missions as one operation: people under a shared corridor bear all of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from groundrisk_cli.diagnostics.catalogue.runs import operation_not_yearly
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.engine.calculation import calculate_on_frame
from groundrisk_cli.engine.maps.societal import CrashSizes
from groundrisk_cli.engine.maps.surface import RiskSurface
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess.operation.result import OperationResult, OperationSummary
from groundrisk_cli.features.assess.result import Assessment, AssessSummary
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.spec.formats import SUMMARY_FORMAT
from groundrisk_cli.spec.limits import Limits
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.summaries.parts import IndividualRisk, SocietalPoint, Verdict
from groundrisk_cli.summaries.risk_maps import individual_figures
from groundrisk_cli.summaries.verdicts import JudgedFigures, is_yearly, limit_verdicts
from groundrisk_cli.version import __version__

_SCREENING_DOUBT = "a mission's risk rests on the builtin population, which is for screening only"


@dataclass(frozen=True)
class OperationMember:
    """What the sum needs of one mission."""

    summary: AssessSummary
    surface: RiskSurface  # the individual risk of one flight
    crashes: CrashSizes  # of one flight
    flights_per_year: float  # 0 if the mission does not say
    limits: Limits


def operation_member(mission: Mission, result: Assessment) -> OperationMember:
    """The part in the sum of a mission that was assessed with maps."""
    assert result.maps
    flights_per_year = mission.flights_per_year or 0
    return OperationMember(result.summary, result.maps.surface, result.maps.crashes, flights_per_year, mission.limits)


def remapped(member: OperationMember, case: Case, frame: Frame, threads: int | None) -> OperationMember:
    """The member with its map worked out again on the cells of `frame`, as to move it there would blur its peak."""
    _, maps = calculate_on_frame(case, frame, threads)
    return replace(member, surface=maps.surface)


def sum_operation(members: Sequence[OperationMember]) -> OperationResult:
    """The sum of missions whose maps are all on the same cells."""
    is_summed_by_year = all(member.flights_per_year for member in members)
    per_flight = RiskSurface.joined([member.surface for member in members])
    individual_risk = individual_figures(per_flight)
    per_year = None
    if is_summed_by_year:
        per_year = RiskSurface.joined([member.surface.times(member.flights_per_year) for member in members])
        highest_per_year, _, _ = per_year.peak()
        individual_risk["max_per_year"] = highest_per_year
    return OperationResult(_summary(members, individual_risk, is_summed_by_year), per_flight, per_year)


def _summary(
    members: Sequence[OperationMember], individual_risk: IndividualRisk, is_summed_by_year: bool
) -> OperationSummary:
    summary: OperationSummary = {
        "format": SUMMARY_FORMAT,
        "missions": [member.summary["mission"] for member in members],
        "fatalities_per_flight": sum(member.summary["fatalities_per_flight"] for member in members),
        "individual_risk": individual_risk,
        "societal_risk": _societal_curve(members, is_summed_by_year),
        "screening": any(member.summary["screening"] for member in members),
        "limits": [],
        "warnings": [],
        "version": __version__,
    }
    if is_summed_by_year:
        summary["fatalities_per_year"] = sum(member.summary["fatalities_per_year"] for member in members)
        summary["limits"] = _yearly_verdicts(members, summary)
    elif any(member.flights_per_year for member in members):
        summary["warnings"] = as_entries([operation_not_yearly()])
    return summary


def _societal_curve(members: Sequence[OperationMember], is_summed_by_year: bool) -> list[SocietalPoint]:
    counts, per_flight = CrashSizes.joined([member.crashes for member in members]).curve()
    curve: list[SocietalPoint] = [
        {"deaths": int(count), "per_flight": frequency}
        for count, frequency in zip(counts.tolist(), per_flight.tolist(), strict=True)
    ]
    if is_summed_by_year:
        yearly_crashes = CrashSizes.joined([member.crashes.times(member.flights_per_year) for member in members])
        _, per_year = yearly_crashes.curve(counts)
        for point, frequency in zip(curve, per_year.tolist(), strict=True):
            point["per_year"] = frequency
    return curve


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
    verdicts: list[Verdict] = []
    for limits in dict.fromkeys(member.limits for member in members):
        is_in_doubt = summary["screening"] and not limits.accept_screening
        for verdict in limit_verdicts(limits, figures, _SCREENING_DOUBT if is_in_doubt else None):
            if is_yearly(verdict) and verdict not in verdicts:
                verdicts.append(verdict)
    return verdicts
