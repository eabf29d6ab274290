"""The periods of a flight: within one, the same source and the same zones apply."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import TimedSource, Zone

_USUAL_SOURCE = 0  # its index among a mission's sources
_MINUTE = 60  # s
_JUST_AFTER = 1e-3  # s, so that rounding cannot put a time back into the minute before


class FlightPeriod(NamedTuple):
    """What applies from some time on."""

    start: float  # s since take-off
    source: int  # its index among the mission's sources
    zones: list[int]  # their indices


def flight_periods(mission: Mission, zones: Sequence[Zone], duration: float) -> list[FlightPeriod]:
    """The periods of a flight of that duration [s], in order. Whatever changes does so on the minute."""
    takeoff = mission.takeoff_time
    timed_sources = mission.population.by_time
    if takeoff is None:
        # With no clock, the worse is taken: a timed crowd is there, and timed control is not.
        applying = [index for index, zone in enumerate(zones) if zone.when is None or not zone.controlled]
        return [FlightPeriod(0.0, _USUAL_SOURCE, applying)]
    times = [0.0]
    if timed_sources or any(zone.when for zone in zones):
        first_full_minute = _MINUTE - takeoff.second - takeoff.microsecond / 1e6
        times += np.arange(first_full_minute, duration, _MINUTE).tolist()
    periods: list[FlightPeriod] = []
    for time in times:
        now = takeoff + timedelta(seconds=time + _JUST_AFTER)
        source = _source_at(now, timed_sources)
        applying = [index for index, zone in enumerate(zones) if zone.when is None or zone.when.holds_at(now)]
        if not periods or source != periods[-1].source or applying != periods[-1].zones:
            periods.append(FlightPeriod(time, source, applying))
    return periods


def _source_at(now: datetime, timed_sources: Sequence[TimedSource]) -> int:
    for index, timed in enumerate(timed_sources, _USUAL_SOURCE + 1):
        if timed.when.holds_at(now):
            return index
    return _USUAL_SOURCE
