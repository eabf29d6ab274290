"""Draws the states along a flight in which the engine stops."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.engine.sampling.states import planned_states
from groundrisk_cli.features.simulate.crash import FailureStart
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import FailureSampler, FailureState
from groundrisk_cli.spec.mission import Mission

LOWEST_FAILURE = 5.0  # m: from lower, distance over height says nothing of other heights
_DRAWS = 4096  # of wind and navigation errors, from which each run picks one


@dataclass(frozen=True)
class EngineFailure:
    """The start of one run."""

    time: float  # s since take-off
    start: FailureStart
    nose: complex  # where it points, as a unit vector along the track + i to its right


def draw_failures(
    mission: Mission, flight: Flight, terrain: Terrain | None, runs: int, seed: int
) -> list[EngineFailure]:
    """One in each equal share of the time aloft, with the wind and errors of a draw picked at random."""
    aloft = _parts_above(flight.segments, LOWEST_FAILURE)
    if not len(aloft):
        message = f"never rises above {LOWEST_FAILURE:g} m, so there is no fall to fly. Check it."
        raise input_error(mission.where("route"), message)
    random = np.random.default_rng(seed)
    states = _states_at_random_times(aloft, runs, random)
    ground = terrain.elevation(states.lon, states.lat) if terrain else np.nan_to_num(states.altitude - states.height)
    banks = _bank_angles(states, mission.atmosphere.gravity)
    shear = mission.wind.shear.exponent if mission.wind.shear else 0.0
    failure_states = FailureSampler(mission.wind, mission.aircraft.navigation, Draws(_DRAWS))
    failures = []
    for run, draw in enumerate(random.integers(_DRAWS, size=runs)):
        state = failure_states.at(planned_states(states[run : run + 1]))
        nose, wind = _nose_and_wind(state, draw)
        start = FailureStart(
            height=max(_value(state.launch.height, draw), LOWEST_FAILURE),
            ground=float(ground[run]),
            airspeed=_value(state.launch.airspeed, draw),
            climb=-_value(state.launch.sink, draw),
            bank=float(banks[run]),
            wind=wind / nose,
            shear=shear,
        )
        failures.append(EngineFailure(float(states.time[run]), start, nose))
    return failures


def _parts_above(segments: Segments, height: float) -> Segments:
    """The part of each segment that is at least `height` metres above the ground."""
    with np.errstate(divide="ignore", invalid="ignore"):
        crossing = np.nan_to_num((height - segments.height) / segments.rise).clip(0, 1)
    start = np.where(segments.rise > 0, crossing, 0)
    end = np.where(segments.rise < 0, crossing, 1)
    highest = np.maximum(segments.height, segments.height + segments.rise)
    kept = (end > start) & (highest >= height)
    return segments[kept].portion(start[kept], end[kept])


def _states_at_random_times(segments: Segments, count: int, random: np.random.Generator) -> Segments:
    """One in each of `count` equal shares of the segments' time."""
    ends = np.cumsum(segments.duration)
    times = (np.arange(count) + random.random(count)) / count * ends[-1]
    index = np.searchsorted(ends, times)
    share_left = (ends[index] - times) / segments.duration[index]
    return segments[index].at(1 - share_left)


def _bank_angles(states: Segments, gravity: float) -> Floats:
    """Degrees to the right, in a coordinated turn."""
    turn_rate = np.radians(states.turn) * states.laps / states.duration
    return np.asarray(np.degrees(np.arctan(states.speed * turn_rate / gravity)))


def _nose_and_wind(state: FailureState, draw: int) -> tuple[complex, complex]:
    """Each along the track + i to its right."""
    nose = complex(_value(state.nose_along, draw), _value(state.nose_right, draw))
    wind = complex(_value(state.wind_along, draw), _value(state.wind_right, draw))
    return nose, wind


def _value(of_one_state: Singles, draw: int) -> float:
    (by_draw,) = of_one_state
    return float(by_draw[draw])
