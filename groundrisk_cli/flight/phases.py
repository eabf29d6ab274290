"""The phase of flight that each moment belongs to."""

import numpy as np

from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Flags, Ints
from groundrisk_cli.spec.aircraft import Aircraft
from groundrisk_cli.spec.events import PHASES, Event

_LEVEL = 0.1  # m/s of climb or descent, up to which flight is level
_ROTORCRAFT_HOVER = 1.0  # m/s
_VTOL_HOVER = 0.5  # of its cruise speed. Any faster, it is on its wings


def hover_speed(aircraft: Aircraft) -> float:
    """The horizontal speed [m/s] up to which the aircraft hovers."""
    if aircraft.kind == "fixed_wing":
        return 0.0
    if aircraft.kind == "vtol":
        return _VTOL_HOVER * aircraft.cruise_speed
    return _ROTORCRAFT_HOVER


def phase_indices(segments: Segments, aircraft: Aircraft) -> Ints:
    """Each segment's phase, as an index into `PHASES`. A vertical leg is borne by thrust, so it is a hover."""
    # An aircraft that follows the ground is cruising, up hill and down.
    follows_ground = np.isnan(segments.altitude)
    climb = np.where(follows_ground, segments.rise * segments.laps / segments.duration, segments.climb)
    # The first that holds counts.
    conditions = {"hover": segments.speed <= hover_speed(aircraft), "climb": climb > _LEVEL, "descent": climb < -_LEVEL}
    return np.select(list(conditions.values()), [PHASES.index(name) for name in conditions], PHASES.index("cruise"))


def event_applies(event: Event, segments: Segments, aircraft: Aircraft) -> Flags:
    """Whether each segment is in a phase in which the event can happen."""
    return np.isin(phase_indices(segments, aircraft), [PHASES.index(name) for name in event.phases or PHASES])
