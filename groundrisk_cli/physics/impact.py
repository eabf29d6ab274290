"""Where and how fast a descent meets the ground, once the wind is added."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from groundrisk_cli.physics.arrays import Singles, singles
from groundrisk_cli.physics.descents.contract import Fall, Outcome
from groundrisk_cli.physics.failure_state import FailureState
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.physics.terrain import TerrainSurface, meet


@dataclass(frozen=True)
class Impacts:
    """Arrays are (state, draw)."""

    along: Singles  # m from the planned position, along the leg
    right: Singles
    distance: Singles  # m flown over the ground
    ground_speed: Singles  # horizontal, m/s
    sink: Singles
    failure_height: Singles
    drift_time: Singles  # s of the wind at the failure that it was carried by


def impacts(state: FailureState, outcome: Outcome, surface: TerrainSurface | None) -> tuple[Impacts, Fall]:
    """La Cour-Harbo 2020, Eq. 29: the fall along the nose, plus wind times fall time."""
    state = outcome.aim(state) if outcome.aim else state
    shares = outcome.wind_shares(state.launch) if outcome.wind_shares else None
    carried = (
        replace(state, wind_along=state.wind_along * shares[0], wind_right=state.wind_right * shares[0])
        if shares
        else state
    )
    fall = outcome.descent(state.launch, partial(meet, surface, carried) if surface else None)
    along, right, distance, ground_speed = singles(4, fall.time)
    frame = (state.nose_along, state.nose_right, carried.wind_along, carried.wind_right)
    _add_wind(*frame, state.off_track, fall.distance, fall.time, fall.forward, along, right, distance, ground_speed)
    if shares:
        ground_speed = np.hypot(
            state.nose_along * fall.forward + state.wind_along * shares[1],
            state.nose_right * fall.forward + state.wind_right * shares[1],
        )
    if outcome.scatter:
        along, right = outcome.scatter(along, right)
    drift_time = fall.time * shares[0] if shares else fall.time
    return Impacts(along, right, distance, ground_speed, fall.sink, state.launch.height, drift_time), fall


@kernel
def _add_wind(
    nose_along: Singles,
    nose_right: Singles,
    wind_along: Singles,
    wind_right: Singles,
    off_track: Singles,
    flown: Singles,
    time: Singles,
    forward: Singles,
    along: Singles,
    right: Singles,
    distance: Singles,
    ground_speed: Singles,
) -> None:
    # Several short loops: with few arrays in each, the compiler can vectorise them.
    for s in range(time.shape[0]):
        for d in range(time.shape[1]):
            along[s, d] = nose_along[s, d] * flown[s, d] + wind_along[s, d] * time[s, d]
        for d in range(time.shape[1]):
            right[s, d] = nose_right[s, d] * flown[s, d] + wind_right[s, d] * time[s, d]
        for d in range(time.shape[1]):
            distance[s, d] = np.sqrt(along[s, d] * along[s, d] + right[s, d] * right[s, d])
        for d in range(time.shape[1]):
            right[s, d] += off_track[d]
        for d in range(time.shape[1]):
            x = nose_along[s, d] * forward[s, d] + wind_along[s, d]
            y = nose_right[s, d] * forward[s, d] + wind_right[s, d]
            ground_speed[s, d] = np.sqrt(x * x + y * y)
