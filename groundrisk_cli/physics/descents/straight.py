"""For models that give the place of impact and no trajectory: a straight line there, which terrain cuts or extends."""

from dataclasses import replace

import numpy as np

from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.descents.contract import Fall, Ground, Trajectory
from groundrisk_cli.physics.failure_state import FailureState, Launch


def aimed(state: FailureState, bearing: Floats, ratio: Floats, speed: Floats | float) -> FailureState:
    """The state that flies `ratio` metres for each metre lost, at `bearing` radians to the right of the track.

    `speed` [m/s] is along that sloping line.
    """

    def by_state_and_draw(values: Floats) -> Singles:
        return np.ascontiguousarray(np.broadcast_to(values, state.nose_along.shape), np.float32)

    sink = speed / np.hypot(1, ratio)
    return replace(
        state,
        launch=Launch(state.launch.height, by_state_and_draw(ratio * sink), by_state_and_draw(sink)),
        nose_along=by_state_and_draw(np.cos(bearing)),
        nose_right=by_state_and_draw(np.sin(bearing)),
    )


def straight(launch: Launch, ground: Ground | None) -> Fall:
    """The descent that keeps the velocity of its launch all the way down."""
    if ground:
        return ground(_straight_line(launch)).fall
    time = launch.height / launch.sink
    return Fall(launch.airspeed * time, time, launch.airspeed.copy(), launch.sink.copy())


def _straight_line(launch: Launch) -> Trajectory:
    no_bend = np.zeros_like(launch.sink[:1])
    return Trajectory(
        forward=launch.airspeed,
        sink=launch.sink,
        time=no_bend,
        distance=no_bend,
        drop=no_bend,
        last_forward=launch.airspeed,
        last_sink=launch.sink,
        then_forward=launch.airspeed,
        then_sink=launch.sink,
    )
