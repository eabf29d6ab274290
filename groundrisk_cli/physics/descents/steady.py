"""A descent at constant speeds after a delay: the form of both a glide and a parachute."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from groundrisk_cli.physics.arrays import Singles, empty_singles
from groundrisk_cli.physics.descents.contract import Fall, Trajectory, UnevenGround, WindShares
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.physics.shear import steady_shares
from groundrisk_cli.spec.wind import Shear

_INSTANT = np.float32(1e-3)  # s


@dataclass(frozen=True)
class Steady:
    """A `Descent` that keeps its velocity for a delay, and then flies at constant speeds. One value a draw."""

    forward: Singles  # m/s through the air
    sink: Singles  # m/s
    delay: Singles  # s for which the aircraft first keeps its horizontal velocity
    loss: Singles  # m of height lost meanwhile

    @property
    def bend_time(self) -> Singles:
        """The delay [s] over uneven ground. A height that is lost with no delay takes an instant all the same."""
        return np.maximum(self.delay, np.sign(self.loss) * _INSTANT)

    def wind_shares(self, shear: Shear | None) -> Callable[[Launch], WindShares] | None:
        """The `wind_shares` of an `Outcome` with this descent."""
        if shear is None:
            return None
        return partial(steady_shares, exponent=shear.exponent, sink=self.sink, delay=self.delay, loss=self.loss)

    def __call__(self, launch: Launch, ground: UnevenGround | None) -> Fall:
        if ground:
            return ground(self._trajectory(launch)).fall
        distance, time, forward, sink = empty_singles(4, like=launch.height)
        _descend(
            launch.height,
            launch.airspeed,
            self.forward,
            self.sink,
            self.delay,
            self.loss,
            distance,
            time,
            forward,
            sink,
        )
        return Fall(distance, time, forward, sink)

    def _trajectory(self, launch: Launch) -> Trajectory:
        """During the delay it flies a parabola from a level start."""
        time = self.bend_time
        return Trajectory(
            forward=launch.airspeed,
            sink=np.zeros_like(time),
            time=time,
            distance=None,
            drop=self.loss,
            last_forward=launch.airspeed,
            last_sink=(2 * self.loss / np.maximum(time, _INSTANT)).astype(np.float32),
            then_forward=self.forward,
            then_sink=self.sink,
        )


@kernel
def _descend(
    height: Singles,  # m
    airspeed: Singles,  # m/s
    # By draw, as in `Steady`:
    steady_forward: Singles,  # m/s
    steady_sink: Singles,  # m/s
    delay: Singles,  # s
    loss: Singles,  # m
    # Filled, as in `Fall`:
    distance: Singles,  # m
    time: Singles,  # s
    forward: Singles,  # m/s
    sink: Singles,  # m/s
) -> None:
    states, draws = height.shape
    for s in range(states):
        for d in range(draws):
            time[s, d] = delay[d] + (height[s, d] - loss[d]) / steady_sink[d]
        for d in range(draws):
            distance[s, d] = airspeed[s, d] * delay[d] + steady_forward[d] * (time[s, d] - delay[d])
        for d in range(draws):
            forward[s, d] = steady_forward[d]
            sink[s, d] = steady_sink[d]
