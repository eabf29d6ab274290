"""Sorts a route's path samples into the columns of a profile, which has fewer columns than a long route has samples."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from groundrisk_cli.output.svg.axis import Axis
from groundrisk_cli.physics.arrays import Floats, Ints

RISK_DECADES = 6  # the most that a profile's axis of risk shows
RISK_HEIGHT = 320  # px of a profile of risk
_COLUMNS = 640
_STANDSTILL = 1e-6  # m from one path sample to the next
_MUCH_HOVERING = 0.03  # of the time


@dataclass(frozen=True)
class ProfileColumns:
    """The path samples in the columns of a picture, by distance or by time."""

    axis: Axis
    by_time: bool
    position: Floats  # of each path sample, in minutes or km
    starts: Ints  # the first path sample of each column

    @property
    def x(self) -> Floats:
        """The position of each column, in minutes or km."""
        return self.position[self.starts]

    def peaks(self, values: Floats) -> Floats:
        """The highest in each column, so that no peak is lost. `values` start with the path sample."""
        return np.maximum.reduceat(values, self.starts)

    def peak_samples(self, values: Floats) -> Ints:
        """The path sample that has the highest value in each column."""
        ends = [*self.starts[1:], len(values)]
        return np.array([start + values[start:end].argmax() for start, end in zip(self.starts, ends, strict=True)])


def hovers_much(series: xr.Dataset) -> bool:
    """Whether the flight needs a profile by time, since its hovers would not show in one by distance."""
    seconds = series["duration"].values
    stands_still = np.diff(series["distance"].values, prepend=-1) < _STANDSTILL
    return bool(seconds[stands_still].sum() > _MUCH_HOVERING * seconds.sum())


def profile_columns(series: xr.Dataset, *, by_time: bool) -> ProfileColumns:
    """The columns for a time series."""
    if by_time:
        title = "Minutes since take-off"
        position = series["time"].values / 60
    else:
        title = "Kilometres along the route"
        position = series["distance"].values / 1000
    # A path sample lies in the middle of what it stands for, so the last is about as far from the end as the first
    # is from the start.
    end = float(position[-1] + position[0])
    axis = Axis(title, 0, end or 1)
    column_numbers = np.floor(axis.share(position) * _COLUMNS)
    starts = np.flatnonzero(np.diff(column_numbers, prepend=-1))
    return ProfileColumns(axis, by_time, position, starts)
