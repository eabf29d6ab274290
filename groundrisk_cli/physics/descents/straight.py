"""For models that give the place of impact and no trajectory: a straight line there, which terrain cuts or extends."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.physics.arrays import Floats, Singles, empty_singles
from groundrisk_cli.physics.descents.contract import Fall, Trajectory, UnevenGround
from groundrisk_cli.physics.failure_state import FailureState, Launch
from groundrisk_cli.physics.kernel import kernel


def aimed(state: FailureState, airspeed: Singles, sink: Singles, along: Singles, right: Singles) -> FailureState:
    """The state that flies at these speeds [m/s], in the direction of the unit vector `along` and `right`."""
    return replace(state, launch=Launch(state.launch.height, airspeed, sink), nose_along=along, nose_right=right)


def fixed_aim(bearing: Floats, ratio: Floats, speed: float) -> Callable[[FailureState], FailureState]:
    """The `aim` with which each draw flies `ratio` metres for each metre lost, from every state.

    `bearing` is in radians to the right of the track, and `speed` [m/s] is along the sloping line.
    """
    sink = speed / np.hypot(1, ratio)
    by_draw = np.array([[ratio * sink], [sink], [np.cos(bearing)], [np.sin(bearing)]], np.float32)

    def aim(state: FailureState) -> FailureState:
        return aimed(state, *by_draw.repeat(len(state.nose_along), axis=1))

    return aim


@dataclass(frozen=True)
class Straight:
    """A `Descent` that keeps the velocity of its launch all the way down, but strikes with a velocity of its own."""

    forward: Singles  # m/s at the impact, one value a draw
    sink: Singles  # m/s, likewise

    def __call__(self, launch: Launch, ground: UnevenGround | None) -> Fall:
        if ground:
            fall = ground(_straight_line(launch)).fall
        else:
            distance, time, forward, sink = empty_singles(4, like=launch.height)
            _fly_straight(launch.height, launch.airspeed, launch.sink, distance, time)
            fall = Fall(distance, time, forward, sink)
        fall.forward[:] = self.forward
        fall.sink[:] = self.sink
        return fall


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


@kernel
def _fly_straight(
    height: Singles,  # m
    airspeed: Singles,  # m/s
    sink: Singles,  # m/s
    # Filled, as in `Fall`:
    distance: Singles,  # m
    time: Singles,  # s
) -> None:
    states, draws = height.shape
    for s in range(states):
        for d in range(draws):
            time[s, d] = height[s, d] / sink[s, d]
            distance[s, d] = airspeed[s, d] * time[s, d]
