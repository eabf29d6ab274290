"""Holds a result against the mission's limits."""

from collections.abc import Iterable
from typing import TypedDict

from groundrisk_cli.engine.measures.coverage import crosses_emptied_ground, screening_share
from groundrisk_cli.engine.measures.idle_time import could_be_diluted, per_hour_without_idle
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.spec.limits import Limits, SocietalLine
from groundrisk_cli.summaries.parts import (
    Basis,
    FigureName,
    FigureVerdict,
    MapFigures,
    SocietalPoint,
    SocietalVerdict,
    Status,
    Verdict,
)

SCREENING_THRESHOLD = 0.5  # a result is for screening only if more than this share of its risk rests on builtin
_ROUNDING = 1e-9  # the share by which two figures may differ and count as equal


class JudgedFigures(MapFigures):
    """The figures that limits are set on. One that can be missing must be there if it has a limit."""

    fatalities_per_hour: float  # per flight hour, with the idle time
    fatalities_per_flight: float
    peak_fatalities_per_hour: float
    fatalities_per_year: float | None  # None without `flights_per_year`


class _Reservation(TypedDict, total=False):
    reason: str  # why a verdict is inconclusive


def case_verdicts(case: Case, profile: Profile, figures: JudgedFigures) -> list[Verdict]:
    """The verdict on each limit of the mission, except that on the SAIL."""
    limits = case.mission.limits
    if not limits.are_set:
        return []
    screened = screening_share(case, profile)
    if could_be_diluted(case):
        screened = max(screened, screening_share(case, profile, idle=False))
    without_idle = per_hour_without_idle(case, profile) or 0.0
    return verdicts_on_figures(limits, figures, without_idle, screened, crosses_emptied_ground(case, profile))


def verdicts_on_figures(
    limits: Limits, figures: JudgedFigures, without_idle: float, screened: float, crosses_emptied: bool
) -> list[Verdict]:
    """The verdict on each limit except the SAIL. None is met where the population data cannot show that it is.

    `without_idle` is the fatalities per flight hour without the idle time, or 0 if there is too little of that.
    `screened` is the share of the risk that rests on builtin. `crosses_emptied` is whether the flight is over ground
    that `outside: zero` empties.
    """
    doubt = None if limits.accept_screening else _population_doubt(screened, crosses_emptied)
    return limit_verdicts(limits, figures, doubt, without_idle)


def limit_verdicts(
    limits: Limits, figures: JudgedFigures, doubt: str | None, without_idle: float = 0.0
) -> list[Verdict]:
    """The verdict on each limit except the SAIL. With a `doubt` about the population, "met" becomes "inconclusive"."""
    verdicts: list[Verdict] = []
    if (limit := limits.fatalities_per_hour) is not None:
        verdicts.append(_hourly_verdict(limit, figures["fatalities_per_hour"], without_idle, doubt))
    if (limit := limits.fatalities_per_flight) is not None:
        verdicts.append(_figure_verdict("fatalities_per_flight", limit, figures["fatalities_per_flight"], doubt))
    if (limit := limits.peak_fatalities_per_hour) is not None:
        verdicts.append(_figure_verdict("peak_fatalities_per_hour", limit, figures["peak_fatalities_per_hour"], doubt))
    if (limit := limits.fatalities_per_year) is not None:
        assert figures["fatalities_per_year"] is not None
        verdicts.append(_figure_verdict("fatalities_per_year", limit, figures["fatalities_per_year"], doubt))
    # Individual risk does not depend on the population, so no doubt applies to it.
    if (limit := limits.individual_risk_per_flight) is not None:
        highest = figures["individual_risk"]["max_per_flight"]
        verdicts.append(_figure_verdict("individual_risk_per_flight", limit, highest, doubt=None))
    if (limit := limits.individual_risk_per_year) is not None:
        highest = figures["individual_risk"]["max_per_year"]
        verdicts.append(_figure_verdict("individual_risk_per_year", limit, highest, doubt=None))
    if limits.societal_risk:
        verdicts.append(_societal_verdict(limits.societal_risk, figures["societal_risk"], doubt))
    return verdicts


def is_yearly(verdict: Verdict) -> bool:
    """Whether its limit is per year."""
    if verdict["name"] == "societal_risk":
        return verdict["basis"] == "per_year"
    return verdict["name"].endswith("per_year")


def _population_doubt(screened: float, crosses_emptied: bool) -> str | None:
    if screened > SCREENING_THRESHOLD:
        return "over half of the risk rests on the builtin population, which is for screening only"
    if crosses_emptied:
        return "the route crosses ground that `outside: zero` empties"
    return None


def _status(value: float, limit: float, doubt: str | None) -> Status:
    if value > limit:
        return "exceeded"
    return "inconclusive" if doubt else "met"


def _figure_verdict(name: FigureName, limit: float, value: float, doubt: str | None) -> FigureVerdict:
    status = _status(value, limit, doubt)
    verdict: FigureVerdict = {"name": name, "limit": limit, "value": value, "status": status}
    if doubt and status == "inconclusive":
        verdict["reason"] = doubt
    return verdict


def _hourly_verdict(limit: float, with_idle: float, without_idle: float, doubt: str | None) -> FigureVerdict:
    """Idle time can lower the figure per hour, so the higher of the two counts. It can only raise the other figures."""
    verdict = _figure_verdict("fatalities_per_hour", limit, max(with_idle, without_idle), doubt)
    if without_idle > with_idle * (1 + _ROUNDING):
        verdict["without_idle"] = True
    return verdict


def _societal_verdict(line: SocietalLine, curve: list[SocietalPoint], doubt: str | None) -> SocietalVerdict:
    """The curve is under the line F = limit / N^slope if its highest F x N^slope is under the limit."""
    basis: Basis = "per_flight" if line.per_year is None else "per_year"
    limit: float = getattr(line, basis)
    weighted = [
        (point[basis] * point["deaths"] ** line.slope, point["deaths"])
        for point in curve
        if point["deaths"] >= line.from_deaths
    ]
    value, deaths = max(weighted, default=(0.0, line.from_deaths))
    status = _status(value, limit, doubt)
    reservation: _Reservation = {"reason": doubt} if doubt and status == "inconclusive" else {}
    return {
        "name": "societal_risk",
        "limit": limit,
        "value": value,
        "status": status,
        **reservation,
        "basis": basis,
        "slope": line.slope,
        "from_deaths": line.from_deaths,
        "deaths": deaths,
    }


def highest_limit_use(verdicts: Iterable[Verdict]) -> float:
    """How near a figure comes to a limit that it does not exceed: the highest value over its limit, from 0 to 1."""
    highest = 0.0
    for verdict in verdicts:
        if verdict["name"] != "sail" and verdict["status"] != "exceeded" and verdict["limit"]:
            highest = max(highest, verdict["value"] / verdict["limit"])
    return highest
