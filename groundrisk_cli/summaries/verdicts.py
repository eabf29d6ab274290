"""Holds a result against the mission's limits."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypedDict

from groundrisk_cli.diagnostics.error_share import error_share
from groundrisk_cli.engine.measures.coverage import crosses_emptied_ground, screening_share
from groundrisk_cli.engine.measures.idle_time import could_be_diluted, per_hour_without_idle
from groundrisk_cli.engine.measures.numerical_error import NumericalErrors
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
_ON_THE_MEAN = ("fatalities_per_hour", "fatalities_per_flight", "fatalities_per_year")  # limits
_WITHOUT_IDLE = "fatalities_per_hour_without_idle"


class JudgedFigures(MapFigures):
    """The figures that limits are set on. One that can be missing must be there if it has a limit."""

    fatalities_per_hour: float  # per flight hour, with the idle time
    fatalities_per_flight: float
    peak_fatalities_per_hour: float
    fatalities_per_year: float | None  # None without `flights_per_year`


@dataclass(frozen=True)
class Doubts:
    """Why a figure that is under its limit may not be so in truth."""

    errors: Mapping[str, float]  # the numerical error of each figure, as a share, by the name of its limit
    population: str | None = None  # what is wrong with the data, unless the mission accepts that
    may_miss_a_crowd: bool = False

    def reason(self, name: str, value: float, limit: float, *, counts_people: bool = True) -> str | None:
        """Why the limit of that name is not surely met by a `value` that is under it; None if it is."""
        if counts_people and self.population:
            return self.population
        if counts_people and self.may_miss_a_crowd:
            return "the draws are too few to find every crowd in reach"
        error = self.errors[name]
        if value * (1 + error) > limit:
            return f"its numerical error of {error_share(error)} could take it over"
        return None


class _Reservation(TypedDict, total=False):
    reason: str  # why a verdict is inconclusive


def case_verdicts(case: Case, profile: Profile, figures: JudgedFigures, errors: NumericalErrors) -> list[Verdict]:
    """The verdict on each limit of the mission, except that on the SAIL."""
    limits = case.mission.limits
    if not limits.are_set:
        return []
    screened = screening_share(case, profile)
    if could_be_diluted(case):
        screened = max(screened, screening_share(case, profile, idle=False))
    doubt = population_doubt(limits, screened, crosses_emptied_ground(case, profile))
    doubts = Doubts(errors_by_limit(errors, 0, figures), doubt, profile.may_miss_a_crowd)
    return limit_verdicts(limits, figures, doubts, per_hour_without_idle(case, profile) or 0.0)


def errors_by_limit(errors: NumericalErrors, case: int, figures: MapFigures) -> dict[str, float]:
    """`Doubts.errors` for one of the cases."""
    by_limit = dict.fromkeys(_ON_THE_MEAN, float(errors.total[case]))
    by_limit[_WITHOUT_IDLE] = float(errors.without_idle[case])
    by_limit["peak_fatalities_per_hour"] = float(errors.peak[case])
    return by_limit | map_errors(figures)


def map_errors(figures: MapFigures) -> dict[str, float]:
    """The part of `Doubts.errors` that is for the figures of the maps."""
    if "individual_risk" not in figures:
        return {}
    individual = figures["individual_risk"]["numerical_error"]
    return {"individual_risk_per_flight": individual, "individual_risk_per_year": individual}


def population_doubt(limits: Limits, screened: float, crosses_emptied: bool) -> str | None:
    """`Doubts.population`, where that share of the risk rests on builtin.

    `crosses_emptied` is whether the flight is over ground that `outside: zero` empties.
    """
    if limits.accept_screening:
        return None
    if screened > SCREENING_THRESHOLD:
        return "over half of the risk rests on the builtin population, which is for screening only"
    if crosses_emptied:
        return "the route crosses ground that `outside: zero` empties"
    return None


def limit_verdicts(limits: Limits, figures: JudgedFigures, doubts: Doubts, without_idle: float = 0.0) -> list[Verdict]:
    """The verdict on each limit except the SAIL. Where there is a doubt, "met" becomes "inconclusive".

    `without_idle` is the fatalities per flight hour without the idle time, or 0 if there is too little of that.
    """
    verdicts: list[Verdict] = []
    if (limit := limits.fatalities_per_hour) is not None:
        verdicts.append(_hourly_verdict(limit, figures["fatalities_per_hour"], without_idle, doubts))
    if (limit := limits.fatalities_per_flight) is not None:
        verdicts.append(_figure_verdict("fatalities_per_flight", limit, figures["fatalities_per_flight"], doubts))
    if (limit := limits.peak_fatalities_per_hour) is not None:
        verdicts.append(_figure_verdict("peak_fatalities_per_hour", limit, figures["peak_fatalities_per_hour"], doubts))
    if (limit := limits.fatalities_per_year) is not None:
        assert figures["fatalities_per_year"] is not None
        verdicts.append(_figure_verdict("fatalities_per_year", limit, figures["fatalities_per_year"], doubts))
    if (limit := limits.individual_risk_per_flight) is not None:
        highest = figures["individual_risk"]["max_per_flight"]
        verdicts.append(_figure_verdict("individual_risk_per_flight", limit, highest, doubts))
    if (limit := limits.individual_risk_per_year) is not None:
        highest = figures["individual_risk"]["max_per_year"]
        verdicts.append(_figure_verdict("individual_risk_per_year", limit, highest, doubts))
    if limits.societal_risk:
        verdicts.append(_societal_verdict(limits.societal_risk, figures["societal_risk"], doubts))
    return verdicts


def is_yearly(verdict: Verdict) -> bool:
    """Whether its limit is per year."""
    if verdict["name"] == "societal_risk":
        return verdict["basis"] == "per_year"
    return verdict["name"].endswith("per_year")


def _status(value: float, limit: float, reason: str | None) -> Status:
    if value > limit:
        return "exceeded"
    return "inconclusive" if reason else "met"


def _figure_verdict(name: FigureName, limit: float, value: float, doubts: Doubts) -> FigureVerdict:
    # Individual risk does not depend on the population, so no doubt about that applies to it.
    reason = doubts.reason(name, value, limit, counts_people=not name.startswith("individual_risk"))
    return _with_reason(name, limit, value, reason)


def _with_reason(name: FigureName, limit: float, value: float, reason: str | None) -> FigureVerdict:
    verdict: FigureVerdict = {"name": name, "limit": limit, "value": value, "status": _status(value, limit, reason)}
    if reason and verdict["status"] == "inconclusive":
        verdict["reason"] = reason
    return verdict


def _hourly_verdict(limit: float, with_idle: float, without_idle: float, doubts: Doubts) -> FigureVerdict:
    """Idle time can lower the figure per hour, so the higher of the two counts. It can only raise the other figures."""
    reason = doubts.reason("fatalities_per_hour", with_idle, limit) or doubts.reason(_WITHOUT_IDLE, without_idle, limit)
    verdict = _with_reason("fatalities_per_hour", limit, max(with_idle, without_idle), reason)
    if without_idle > with_idle * (1 + _ROUNDING):
        verdict["without_idle"] = True
    return verdict


def _societal_verdict(line: SocietalLine, curve: list[SocietalPoint], doubts: Doubts) -> SocietalVerdict:
    """The curve is under the line F = limit / N^slope if its highest F x N^slope is under the limit."""
    basis: Basis = "per_flight" if line.per_year is None else "per_year"
    limit: float = getattr(line, basis)
    weighted = [
        (point[basis] * point["deaths"] ** line.slope, point["deaths"], point["numerical_error"])
        for point in curve
        if point["deaths"] >= line.from_deaths
    ]
    value, deaths, _ = max(weighted, default=(0.0, line.from_deaths, 0.0))
    at_the_top = max((height * (1 + error) for height, _, error in weighted), default=0.0)
    error = at_the_top / value - 1 if value else 0.0
    reason = replace(doubts, errors={"societal_risk": error}).reason("societal_risk", value, limit)
    status = _status(value, limit, reason)
    reservation: _Reservation = {"reason": reason} if reason and status == "inconclusive" else {}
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
