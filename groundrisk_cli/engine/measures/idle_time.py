"""Waits, loiters and repeats, which can dilute the figure per hour."""

from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case

_LONG_IDLE, _MUCH_IDLE = 300.0, 0.25  # s, and a share of the flight


def idle_time(case: Case) -> float:
    segments = case.flight.segments
    return float(segments.duration[segments.idle].sum())


def could_be_diluted(case: Case) -> bool:
    """Whether the flight idles for long enough that it is judged without that time too."""
    flight = case.flight
    is_long = idle_time(case) >= min(_LONG_IDLE, _MUCH_IDLE * flight.duration)
    return (is_long or any(leg.kind == "endless" for leg in flight.legs)) and not flight.segments.idle.all()


def per_hour_without_idle(case: Case, profile: Profile) -> float | None:
    return (
        float(profile.mean(profile.per_hour(Consequence.KILLED), idle=False).sum()) if could_be_diluted(case) else None
    )
