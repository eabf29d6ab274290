"""A fall onto flat or uneven ground, by a solver that gives the end of a fall of any height.

The curve to that end shows the height that meets uneven ground, and the fall is solved again for that height.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from groundrisk_cli.physics.arrays import Flags, Singles
from groundrisk_cli.physics.descents.contract import Fall, Trajectory, UnevenGround, WindShares
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.physics.picked import Picked
from groundrisk_cli.physics.shear import ballistic_shares
from groundrisk_cli.spec.wind import Shear

_MAX_ROUNDS = 6  # of solving a fall, and finding where its curve meets the terrain
_SETTLED = np.float32(0.1)  # of the fall time: that near its end, the curve errs by under 1% of the height
_SAME_DROP = np.float32(1e-4)  # of the drop: a fall that is right to this is not solved again
_LEAST_DROP = np.float32(0.5)  # m: a shorter fall is not given to a solver

Solver = Callable[[Launch, Singles, float], Fall]  # onto flat ground, with the `drag` and `gravity` of `Falling`


@dataclass(frozen=True)
class Falling:
    """A `Descent` with no lift."""

    solver: Solver
    drag: Singles  # 1/m: c / m of la Cour-Harbo 2020, one value a draw
    gravity: float  # m/s2

    def __call__(self, launch: Launch, ground: UnevenGround | None) -> Fall:
        return self._from_flat(self._solve(launch), launch, ground)

    def among(self, picked: Picked) -> "Falling":
        """The descent of the picked draws."""
        return replace(self, drag=picked.of(self.drag)[0])

    def wind_shares(self, shear: Shear | None) -> Callable[[Launch], WindShares] | None:
        """The `wind_shares` of an `Outcome` with this descent."""
        return partial(self.shares, exponent=shear.exponent) if shear else None

    def shares(self, launch: Launch, exponent: float) -> WindShares:
        """Its shares of a wind that grows with height by a power law, on its way to flat ground."""
        flat = self._solve(launch)
        shares = ballistic_shares(launch, flat, exponent, self.drag, self.gravity)
        return shares._replace(descent=partial(self._from_flat, flat))

    def _solve(self, launch: Launch) -> Fall:
        return self.solver(launch, self.drag, self.gravity)

    def _from_flat(self, flat: Fall, launch: Launch, ground: UnevenGround | None) -> Fall:
        return self._settle(flat, launch, ground, _MAX_ROUNDS) if ground else flat

    def _settle(self, fall: Fall, launch: Launch, ground: UnevenGround, rounds: int) -> Fall:
        """The end on uneven ground, from the `fall` through the launch's height. Only unsettled draws go on."""
        landing = ground(_curve_to(fall, launch))
        drop = np.empty_like(fall.time)
        is_short, is_unsettled = np.empty((2, *drop.shape), bool)
        has_moved = _compare(launch.height, fall.time, landing.drop, landing.fall.time, drop, is_short, is_unsettled)
        launch = replace(launch, height=drop)
        if has_moved:
            fall = self._solve(launch)
        unsettled = Picked(is_unsettled)
        settled = None
        if unsettled and rounds > 1:
            falling = self.among(unsettled)
            settled = falling._settle(
                fall.among(unsettled), unsettled.of_launch(launch), ground.among(unsettled), rounds - 1
            )
        # No solver ends above its start. Such a short flight is as good as a parabola, which the curve follows.
        if short := Picked(is_short):
            fall = fall.mixed_with(landing.fall.among(short), short)
        return fall.mixed_with(settled, unsettled) if settled else fall


def _curve_to(fall: Fall, launch: Launch) -> Trajectory:
    """The curve from the launch to the end of a fall through its height, which goes straight on from there."""
    return Trajectory(
        forward=launch.airspeed,
        sink=launch.sink,
        time=fall.time,
        distance=fall.distance,
        drop=launch.height,
        last_forward=fall.forward,
        last_sink=fall.sink,
        then_forward=fall.forward,
        then_sink=fall.sink,
    )


@kernel
def _compare(
    # Of the fall as it was solved:
    drop: Singles,  # m
    time: Singles,  # s
    # Of the place where its curve meets the ground:
    landing_drop: Singles,  # m
    landing_time: Singles,  # s
    # Filled:
    next_drop: Singles,  # m to solve for
    is_short: Flags,  # where the landing is too high for a solver
    is_unsettled: Flags,  # where the landing is too far from the curve's end to be trusted
) -> bool:
    """False if every fall will do as it is."""
    has_moved = np.int32(0)
    states, draws = drop.shape
    for s in range(states):
        for d in range(draws):
            solved = drop[s, d]
            landed = landing_drop[s, d]
            wanted = landed if landed > _LEAST_DROP else min(solved, _LEAST_DROP)
            next_drop[s, d] = wanted
            has_moved |= np.int32(abs(wanted - solved) > _SAME_DROP * solved)
        for d in range(draws):
            is_short[s, d] = landing_drop[s, d] <= _LEAST_DROP
        for d in range(draws):
            is_far = abs(landing_time[s, d] - time[s, d]) > _SETTLED * time[s, d]
            is_unsettled[s, d] = is_far & (max(landing_drop[s, d], drop[s, d]) > _LEAST_DROP)
    return bool(has_moved)
