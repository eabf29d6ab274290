"""Where and how fast a descent meets the ground, once the wind is added."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from groundrisk_cli.physics.arrays import Singles, empty_singles
from groundrisk_cli.physics.descents.contract import Fall, Outcome
from groundrisk_cli.physics.failure_state import FailureState
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.physics.terrain import TerrainSurface, land_on_terrain


@dataclass(frozen=True)
class Impacts:
    """The end of each descent, relative to the ground. Arrays are (state, draw)."""

    along: Singles  # m from the planned position, along the leg
    right: Singles  # m from there, to the right of the leg
    distance: Singles  # m flown over the ground
    ground_speed: Singles  # m/s, horizontal
    sink: Singles  # m/s, positive down
    failure_height: Singles  # m above the ground
    drift_time: Singles  # s in which the wind at the failure height would carry it as far as it drifted


def impacts(state: FailureState, outcome: Outcome, surface: TerrainSurface | None) -> tuple[Impacts, Fall]:
    """The impacts on `surface`, or on flat ground, and the same descents relative to the air.

    La Cour-Harbo 2020, Eq. 29: the fall along the nose, plus wind times fall time.
    """
    if outcome.aim:
        state = outcome.aim(state)
    shares = outcome.wind_shares(state.launch) if outcome.wind_shares else None
    in_mean_wind = _with_wind_scaled(state, shares.mean) if shares else state
    ground = partial(land_on_terrain, surface, in_mean_wind) if surface else None
    fall = outcome.descent(state.launch, ground)

    along, right, distance, ground_speed = empty_singles(4, like=fall.time)
    _add_wind(
        state.nose_along,
        state.nose_right,
        in_mean_wind.wind_along,
        in_mean_wind.wind_right,
        state.off_track,
        fall.distance,
        fall.time,
        fall.forward,
        along,
        right,
        distance,
        ground_speed,
    )
    drift_time = fall.time
    if shares:
        drift_time = fall.time * shares.mean
        ground_speed = np.hypot(
            state.nose_along * fall.forward + state.wind_along * shares.at_impact,
            state.nose_right * fall.forward + state.wind_right * shares.at_impact,
        )
    if outcome.scatter:
        along, right = outcome.scatter(along, right)
    return Impacts(along, right, distance, ground_speed, fall.sink, state.launch.height, drift_time), fall


def _with_wind_scaled(state: FailureState, share: Singles) -> FailureState:
    return replace(state, wind_along=state.wind_along * share, wind_right=state.wind_right * share)


@kernel
def _add_wind(
    # As in `FailureState`:
    nose_along: Singles,
    nose_right: Singles,
    wind_along: Singles,  # m/s
    wind_right: Singles,  # m/s
    off_track: Singles,  # m
    # As in `Fall`:
    air_distance: Singles,  # m
    time: Singles,  # s
    forward: Singles,  # m/s
    # Filled, as in `Impacts`:
    along: Singles,  # m
    right: Singles,  # m
    distance: Singles,  # m
    ground_speed: Singles,  # m/s
) -> None:
    states, draws = time.shape
    # Several short loops: with few arrays in each, the compiler can vectorise them.
    for s in range(states):
        for d in range(draws):
            along[s, d] = nose_along[s, d] * air_distance[s, d] + wind_along[s, d] * time[s, d]
        for d in range(draws):
            right[s, d] = nose_right[s, d] * air_distance[s, d] + wind_right[s, d] * time[s, d]
        for d in range(draws):
            distance[s, d] = np.sqrt(along[s, d] * along[s, d] + right[s, d] * right[s, d])
        for d in range(draws):
            right[s, d] += off_track[d]
        for d in range(draws):
            speed_along = nose_along[s, d] * forward[s, d] + wind_along[s, d]
            speed_right = nose_right[s, d] * forward[s, d] + wind_right[s, d]
            ground_speed[s, d] = np.sqrt(speed_along * speed_along + speed_right * speed_right)
