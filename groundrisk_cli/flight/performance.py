"""Whether the aircraft can hold a steady state. Avanzini and Martinez 2019, Eqs. 5-7, as corrected."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.flight.phases import hover_speed
from groundrisk_cli.spec.aircraft import Aircraft
from groundrisk_cli.spec.mission import Mission

_ROUNDING = 1e-9  # share of a limit by which it may be passed
_TOP_SPEED_FACTOR = 2  # times the cruise speed, for an aircraft that states no max_speed


class _Demand(NamedTuple):
    """What a steady state asks of the aircraft, against one of its limits."""

    what: str  # in words
    needed: float
    unit: str  # as it follows the number
    key: str  # of the limit, under `aircraft`
    limit: float | None  # None if the mission states none


def top_speed(aircraft: Aircraft) -> float:
    """Its `max_speed` [m/s], or a generous guess at that."""
    return aircraft.max_speed or _TOP_SPEED_FACTOR * aircraft.cruise_speed


def check_trim(name: str, forward: float, climb: float, turn_rate: float, mission: Mission) -> None:
    """Raises `InvalidValue` unless the aircraft can hold these speeds [m/s] and this turn rate [degrees/s]."""
    if mission.aircraft.kind == "fixed_wing" and not forward:
        raise InvalidValue(f"{name} has no forward speed, and a fixed wing cannot hover. Give it a speed, or a turn.")
    faults = [
        f"{demand.what} of {demand.needed:.4g}{demand.unit}, over the {demand.limit:.4g} of aircraft.{demand.key}"
        for demand in _demands(forward, climb, turn_rate, mission)
        if demand.limit and demand.needed > demand.limit * (1 + _ROUNDING)
    ]
    if faults:
        raise InvalidValue(f"{name} cannot be flown. It needs {'; and '.join(faults)}. Ease it, or correct the limit.")


def _demands(forward: float, climb: float, turn_rate: float, mission: Mission) -> Iterator[_Demand]:
    aircraft = mission.aircraft
    air = mission.atmosphere
    speed = math.hypot(forward, climb)
    yield _Demand("a speed", speed, " m/s", "max_speed", aircraft.max_speed)
    yield _Demand("a climb", climb, " m/s", "climb_rate", aircraft.climb_rate)
    yield _Demand("a descent", -climb, " m/s", "descent_rate", aircraft.descent_rate)

    limits = aircraft.performance
    if limits is None:
        return
    centripetal = speed * math.radians(turn_rate) if forward else 0.0  # m/s2; a turn on the spot needs none
    load_factor = math.hypot(1, centripetal / air.gravity)
    yield _Demand("a load factor", load_factor, "", "performance.max_load_factor", limits.max_load_factor)

    if not limits.wing_area or forward <= hover_speed(aircraft):
        return
    weight = aircraft.mass * air.gravity
    dynamic_force = air.air_density * speed**2 / 2 * limits.wing_area  # N, for a coefficient of 1
    lift_coefficient = load_factor * weight / dynamic_force
    yield _Demand(
        "a lift coefficient", lift_coefficient, "", "performance.max_lift_coefficient", limits.max_lift_coefficient
    )
    drag_coefficient = (limits.zero_lift_drag or 0) + (limits.induced_drag_factor or 0) * lift_coefficient**2
    power = dynamic_force * drag_coefficient * speed + weight * climb
    yield _Demand("a power", power, " W", "performance.max_power", limits.max_power)
