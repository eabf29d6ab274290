"""What every descent model takes and gives. It flies in still air, along the nose: wind is added once, later."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np

from groundrisk_cli.physics.arrays import Flags, Singles
from groundrisk_cli.physics.failure_state import FailureState, Launch
from groundrisk_cli.physics.picked import Picked


@dataclass(frozen=True)
class Fall:
    """The end of a descent, relative to the air. Arrays are (state, draw)."""

    distance: Singles  # m along the nose
    time: Singles  # s since the failure
    forward: Singles  # m/s
    sink: Singles  # m/s, positive down
    out_of_range: Flags | None = None  # where an approximate solver does not hold

    def among(self, picked: Picked) -> "Fall":
        """The ends of the picked draws, with no word of the solver's range."""
        return Fall(picked.of(self.distance), picked.of(self.time), picked.of(self.forward), picked.of(self.sink))

    def mixed_with(self, other: "Fall", picked: Picked) -> "Fall":
        """This fall with `other` as the ends of the picked draws. It overwrites this fall's arrays."""
        picked.put(other.distance, self.distance)
        picked.put(other.time, self.time)
        picked.put(other.forward, self.forward)
        picked.put(other.sink, self.sink)
        if self.out_of_range is None and other.out_of_range is None:
            return self
        out_of_range = np.zeros(self.time.shape, bool) if self.out_of_range is None else self.out_of_range
        picked.put(np.zeros(1, bool) if other.out_of_range is None else other.out_of_range, out_of_range)
        return replace(self, out_of_range=out_of_range)


@dataclass(frozen=True)
class Trajectory:
    """A way through the air: a smooth bend for `time`, then a straight line. Arrays broadcast to (state, draw)."""

    forward: Singles  # m/s at the start
    sink: Singles  # m/s at the start, positive down
    time: Singles  # s that the bend takes
    distance: Singles | None  # m along the nose, at the end of the bend; None if it keeps its forward speed
    drop: Singles  # m below the failure, at the end of the bend
    last_forward: Singles  # m/s at the end of the bend
    last_sink: Singles  # m/s at the end of the bend
    then_forward: Singles  # m/s along the straight line
    then_sink: Singles  # m/s along the straight line


@dataclass(frozen=True)
class Landing:
    """Where a trajectory meets uneven ground."""

    fall: Fall
    drop: Singles  # m below the failure


class UnevenGround(Protocol):
    """Uneven ground, for the draws of one launch."""

    def __call__(self, path: Trajectory) -> Landing:
        """Where each draw first meets it."""

    def among(self, picked: Picked) -> "UnevenGround":
        """The same ground, for the picked draws."""


Descent = Callable[[Launch, UnevenGround | None], Fall]  # with no ground given, it is flat


class WindShares(NamedTuple):
    """How much of the wind at the failure height a descent moves with, where the wind changes with height."""

    mean: Singles  # over the time of the descent
    at_impact: Singles
    descent: Descent | None = None  # the outcome's own for this launch, if it can reuse the work on the shares


Scatter = Callable[[Singles, Singles], tuple[Singles, Singles]]  # offsets [m] along the leg and to its right


@dataclass(frozen=True)
class Outcome:
    """One way in which an event can end."""

    probability: float  # given that the event happens
    descent: Descent
    contact_area: float | None  # m2 with which the aircraft strikes a person, if the mission gives it
    wind_shares: Callable[[Launch], WindShares] | None = None  # where the wind changes with height
    feels_wind: bool = True  # if not, the air is taken as still
    aim: Callable[[FailureState], FailureState] | None = None  # for a model that picks its own way down
    scatter: Scatter | None = None  # puts a shape of its own in the place of the impacts
