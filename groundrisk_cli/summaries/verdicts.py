"""Holds a result against the mission's limits."""

from typing import Any

from groundrisk_cli.engine.measures.coverage import crosses_emptied_ground, screening_share
from groundrisk_cli.engine.measures.idle_time import could_be_diluted, per_hour_without_idle
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.spec.limits import FIGURES, Limits


def verdicts(case: Case, profile: Profile, figures: dict[str, Any]) -> list[dict[str, Any]]:
    if not case.mission.limits.are_set:
        return []
    screened = max(screening_share(case, profile, idle=idle) for idle in {True, not could_be_diluted(case)})
    without_idle = per_hour_without_idle(case, profile) or 0.0
    return judged(case.mission.limits, figures, without_idle, screened, crosses_emptied_ground(case, profile))


def judged(
    limits: Limits, figures: dict[str, Any], without_idle: float, screened: float, crosses_emptied: bool
) -> list[dict[str, Any]]:
    """Idle time can only raise the other figures, so only that per hour needs a second look."""
    usual, doubt = figures["fatalities_per_hour"], None
    if screened > 0.5 and not limits.accept_screening:
        doubt = "over half of the risk rests on the builtin population, which is for screening only"
    elif crosses_emptied and not limits.accept_screening:
        doubt = "the route crosses ground that `outside: zero` empties"
    found = verdicts_of_limits(limits, figures | {"fatalities_per_hour": max(usual, without_idle)}, doubt)
    if limits.fatalities_per_hour is not None and without_idle > usual * (1 + 1e-9):
        found[0]["without_idle"] = True
    return found


def verdicts_of_limits(limits: Limits, figures: dict[str, Any], doubt: str | None) -> list[dict[str, Any]]:
    """`doubt` is about the population, on which individual risk does not depend."""

    def verdict(name: str, limit: float, value: float, doubt: str | None) -> dict[str, Any]:
        status = "exceeded" if value > limit else "inconclusive" if doubt else "met"
        reason = {"reason": doubt} if status == "inconclusive" else {}
        return {"name": name, "limit": limit, "value": value, "status": status, **reason}

    found = []
    for name in (*FIGURES, "fatalities_per_year"):
        if (limit := getattr(limits, name)) is not None:
            found.append(verdict(name, limit, figures[name], doubt))
    for basis in ("per_flight", "per_year"):
        if (limit := getattr(limits, f"individual_risk_{basis}")) is not None:
            found.append(verdict(f"individual_risk_{basis}", limit, figures["individual_risk"][f"max_{basis}"], None))
    if line := limits.societal_risk:
        points = [point for point in figures["societal_risk"] if point["deaths"] >= line.from_deaths]
        value, deaths = max(
            ((p[line.basis] * p["deaths"] ** line.slope, p["deaths"]) for p in points), default=(0.0, line.from_deaths)
        )
        more = {"basis": line.basis, "slope": line.slope, "from_deaths": line.from_deaths, "deaths": deaths}
        found.append(verdict("societal_risk", getattr(line, line.basis), value, doubt) | more)
    return found


def is_yearly(verdict: dict[str, Any]) -> bool:
    return "per_year" in (verdict["name"][-8:], verdict.get("basis"))
