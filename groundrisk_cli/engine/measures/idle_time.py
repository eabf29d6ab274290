"""Waits, loiters and repeats, which can dilute the figure per hour."""

from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case

_LONG_IDLE = 300.0  # s
_MUCH_IDLE = 0.25  # of the flight's duration


def idle_time(case: Case) -> float:
    """The seconds that the flight spends in waits, loiters and repeats."""
    segments = case.flight.segments
    return float(segments.duration[segments.idle].sum())


def could_be_diluted(case: Case) -> bool:
    """Whether the flight idles for long enough that it is judged without that time too."""
    flight = case.flight
    if flight.segments.idle.all():
        return False
    is_long = idle_time(case) >= min(_LONG_IDLE, _MUCH_IDLE * flight.duration)
    return is_long or any(leg.kind == "endless" for leg in flight.legs)


def per_hour_without_idle(case: Case, profile: Profile) -> float | None:
    """Fatalities per flight hour with the idle time left out, or None if that time could not dilute them."""
    if not could_be_diluted(case):
        return None
    by_event = profile.mean(profile.per_hour(Consequence.KILLED), idle=False)
    return float(by_event.sum())
