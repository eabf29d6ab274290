"""Where and how fast a descent meets the ground, once the wind is added."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.physics.arrays import Singles, empty_singles
from groundrisk_cli.physics.descents.contract import Fall, Outcome, WindShares
from groundrisk_cli.physics.failure_state import FailureState
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.physics.terrain import TerrainSurface, ground_under, note_impacts


@dataclass(frozen=True)
class Impacts:
    """The end of each descent, relative to the ground. Arrays are (state, draw)."""

    along: Singles  # m from the planned position, along the leg
    right: Singles  # m from there, to the right of the leg
    distance: Singles  # m flown over the ground
    velocity_along: Singles  # m/s over the ground, along the leg
    velocity_right: Singles  # m/s over the ground, to the right of the leg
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
    shares = outcome.wind_shares(state.launch) if outcome.wind_shares else _same_at_all_heights(state)
    ground = ground_under(state, shares.mean, surface) if surface else None
    descent = shares.descent or outcome.descent
    fall = descent(state.launch, ground)

    along, right, distance, velocity_along, velocity_right, ground_speed, drift_time = empty_singles(7, like=fall.time)
    _add_wind(
        state.nose_along,
        state.nose_right,
        state.wind_along,
        state.wind_right,
        state.off_track,
        shares.mean,
        shares.at_impact,
        fall.distance,
        fall.time,
        fall.forward,
        along,
        right,
        distance,
        velocity_along,
        velocity_right,
        ground_speed,
        drift_time,
    )
    if surface:
        note_impacts(surface, along, right)
    if outcome.scatter:
        along, right = outcome.scatter(along, right)
    landed = Impacts(
        along=along,
        right=right,
        distance=distance,
        velocity_along=velocity_along,
        velocity_right=velocity_right,
        ground_speed=ground_speed,
        sink=fall.sink,
        failure_height=state.launch.height,
        drift_time=drift_time,
    )
    return landed, fall


def _same_at_all_heights(state: FailureState) -> WindShares:
    whole = np.ones_like(state.wind_along[:1])  # one row for all states
    return WindShares(whole, whole)


@kernel
def _add_wind(
    # As in `FailureState`:
    nose_along: Singles,
    nose_right: Singles,
    wind_along: Singles,  # m/s
    wind_right: Singles,  # m/s
    off_track: Singles,  # m
    # As in `WindShares`, with a row for each state or one for all:
    mean_shares: Singles,
    last_shares: Singles,
    # As in `Fall`:
    air_distance: Singles,  # m
    time: Singles,  # s
    forward: Singles,  # m/s
    # Filled, as in `Impacts`:
    along: Singles,  # m
    right: Singles,  # m
    distance: Singles,  # m
    velocity_along: Singles,  # m/s
    velocity_right: Singles,  # m/s
    ground_speed: Singles,  # m/s
    drift_time: Singles,  # s
) -> None:
    states, draws = time.shape
    # Several short loops: with few arrays in each, the compiler can vectorise them.
    for s in range(states):
        mean_share = mean_shares[s % len(mean_shares)]
        last_share = last_shares[s % len(last_shares)]
        for d in range(draws):
            drift_time[s, d] = time[s, d] * mean_share[d]
        for d in range(draws):
            along[s, d] = nose_along[s, d] * air_distance[s, d] + wind_along[s, d] * drift_time[s, d]
        for d in range(draws):
            right[s, d] = nose_right[s, d] * air_distance[s, d] + wind_right[s, d] * drift_time[s, d]
        for d in range(draws):
            distance[s, d] = np.sqrt(along[s, d] * along[s, d] + right[s, d] * right[s, d])
        for d in range(draws):
            right[s, d] += off_track[d]
        for d in range(draws):
            velocity_along[s, d] = nose_along[s, d] * forward[s, d] + wind_along[s, d] * last_share[d]
        for d in range(draws):
            velocity_right[s, d] = nose_right[s, d] * forward[s, d] + wind_right[s, d] * last_share[d]
        for d in range(draws):
            speed_along = velocity_along[s, d]
            speed_right = velocity_right[s, d]
            ground_speed[s, d] = np.sqrt(speed_along * speed_along + speed_right * speed_right)
