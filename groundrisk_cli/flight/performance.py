"""Whether the aircraft can hold a steady state. Avanzini and Martinez 2019, Eqs. 5-7, as corrected."""

import math
from collections.abc import Iterator

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.flight.phases import hover_speed
from groundrisk_cli.spec.mission import Mission


def check_trim(name: str, forward: float, climb: float, turn_rate: float, mission: Mission) -> None:
    """Speeds are m/s, and the turn rate degrees a second."""
    if mission.aircraft.kind == "fixed_wing" and not forward:
        raise InvalidValue(f"{name} has no forward speed, and a fixed wing cannot hover. Give it a speed, or a turn.")
    faults = [
        f"{what} of {needed:.4g}{unit}, over the {limit:.4g} of aircraft.{key}"
        for what, needed, unit, key, limit in _demands(forward, climb, turn_rate, mission)
        if limit and needed > limit * (1 + 1e-9)
    ]
    if faults:
        raise InvalidValue(f"{name} cannot be flown. It needs {'; and '.join(faults)}. Ease it, or correct the limit.")


def _demands(
    forward: float, climb: float, turn_rate: float, mission: Mission
) -> Iterator[tuple[str, float, str, str, float | None]]:
    aircraft, air, limits = mission.aircraft, mission.atmosphere, mission.aircraft.performance
    speed = math.hypot(forward, climb)
    yield "a speed", speed, " m/s", "max_speed", aircraft.max_speed
    yield "a climb", climb, " m/s", "climb_rate", aircraft.climb_rate
    yield "a descent", -climb, " m/s", "descent_rate", aircraft.descent_rate
    if limits is None:
        return
    load = math.hypot(1, bool(forward) * speed * math.radians(turn_rate) / air.gravity)
    yield "a load factor", load, "", "performance.max_load_factor", limits.max_load_factor
    if not limits.wing_area or forward <= hover_speed(aircraft):
        return
    weight, force = aircraft.mass * air.gravity, air.air_density * speed**2 / 2 * limits.wing_area
    lift = load * weight / force
    yield "a lift coefficient", lift, "", "performance.max_lift_coefficient", limits.max_lift_coefficient
    drag = force * ((limits.zero_lift_drag or 0) + (limits.induced_drag_factor or 0) * lift**2)
    yield "a power", drag * speed + weight * climb, " W", "performance.max_power", limits.max_power
