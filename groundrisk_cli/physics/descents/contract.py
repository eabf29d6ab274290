"""What every descent model takes and gives. It flies in still air, along the nose: wind is added once, later."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from groundrisk_cli.physics.arrays import Flags, Singles
from groundrisk_cli.physics.failure_state import FailureState, Launch


@dataclass(frozen=True)
class Fall:
    """The end of a descent, relative to the air. Arrays are (state, draw)."""

    distance: Singles  # m along the nose
    time: Singles  # s since the failure
    forward: Singles  # m/s
    sink: Singles  # m/s, positive down
    out_of_range: Flags | None = None  # where an approximate solver does not hold

    def mixed_with(self, other: "Fall", where: Flags) -> "Fall":
        """This fall with the other's values for the draws `where` is true. It overwrites this fall's arrays."""
        np.copyto(self.distance, other.distance, where=where)
        np.copyto(self.time, other.time, where=where)
        np.copyto(self.forward, other.forward, where=where)
        np.copyto(self.sink, other.sink, where=where)
        out_of_range = None if other.out_of_range is None else other.out_of_range & where
        return replace(self, out_of_range=out_of_range)


@dataclass(frozen=True)
class Trajectory:
    """A way through the air: a smooth bend for `time`, then a straight line. Arrays broadcast to (state, draw)."""

    forward: Singles  # m/s at the start
    sink: Singles  # m/s at the start, positive down
    time: Singles  # s that the bend takes
    distance: Singles  # m along the nose, at the end of the bend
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


class WindShares(NamedTuple):
    """How much of the wind at the failure height a descent moves with, where the wind changes with height."""

    mean: Singles  # over the time of the descent
    at_impact: Singles


Ground = Callable[[Trajectory], Landing]  # uneven ground, for the draws of one launch
Descent = Callable[[Launch, Ground | None], Fall]  # with no ground given, it is flat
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
