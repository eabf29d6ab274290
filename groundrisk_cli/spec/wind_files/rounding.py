"""The steps to which a station rounded its directions and speeds, judged from the values alone."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.spec.units import FULL_CIRCLE, SPEED
from groundrisk_cli.spec.wind_files.columns import Floats


class _Step(NamedTuple):
    size: float
    slack: float  # by which a multiple may be missed, since the file may have rounded it again

    def fits(self, values: Floats) -> NDArray[np.bool_]:
        return np.abs(values - np.round(values / self.size) * self.size) <= self.slack


_EXACT = 1e-6
_TO_A_TENTH = 0.051  # m/s: what is left of a speed in another unit, once it is written in tenths of m/s
_DIRECTION_STEPS = (
    *(_Step(size, _EXACT) for size in (90, 45, 30)),
    _Step(22.5, 0.51),  # compass points are often written as whole degrees
    *(_Step(size, _EXACT) for size in (20, 15)),
    _Step(11.25, 0.51),
    *(_Step(size, _EXACT) for size in (10, 5, 2, 1)),
)
_USUAL_DIRECTION_STEPS = (_Step(10, _EXACT), _Step(22.5, 0.51))
_SPEED_STEPS = (
    _Step(1, _EXACT),
    _Step(SPEED.factor("kt") or 0, _TO_A_TENTH),
    _Step(0.5, _EXACT),
    _Step(SPEED.factor("mph") or 0, _TO_A_TENTH),
    _Step(SPEED.factor("km/h") or 0, _TO_A_TENTH),
    _Step(0.1, _EXACT),
)
_FEWEST_VALUES = 3  # different ones, from which a step can be told
_FEWEST_SPEEDS = 20  # rows. A few whole speeds are more likely chosen than rounded
_NEARLY_ALL = 0.9  # of the rows
# A record may have its gaps filled in with finer values. Many multiples that each stand out still show the step.
_MOST = 0.5  # of the rows
_MANY_VALUES = 8
_COMMONER = 5  # times the rows of another value


def direction_step(directions: Floats) -> float:
    """In degrees; 0 if the directions show none."""
    directions = directions % FULL_CIRCLE
    return _coarsest_step(directions, _DIRECTION_STEPS) or _step_of_scattered(np.unique(directions))


def speed_step(speeds: Floats) -> float:
    """In m/s; 0 if the speeds [m/s] show none."""
    return _coarsest_step(speeds, _SPEED_STEPS) if len(speeds) >= _FEWEST_SPEEDS else 0.0


def _coarsest_step(values: Floats, steps: Sequence[_Step]) -> float:
    """The first of `steps` that the values keep to, with two of them one step apart."""
    distinct, counts = np.unique(values, return_counts=True)
    for step in steps:
        fits = step.fits(distinct)
        multiples = np.unique(np.round(distinct[fits] / step.size))
        if len(multiples) < _FEWEST_VALUES or np.diff(multiples).min() > 1:
            continue
        share = counts[fits].sum() / counts.sum()
        if share >= _NEARLY_ALL or (len(multiples) >= _MANY_VALUES and _stands_out(counts, fits, share)):
            return step.size
    return 0.0


def _step_of_scattered(directions: Floats) -> float:
    """A short record may have no two directions one step apart. It then has the usual step that they all fit."""
    if len(directions) < _FEWEST_VALUES:
        return 0.0
    return next((step.size for step in _USUAL_DIRECTION_STEPS if step.fits(directions).all()), 0.0)


def _stands_out(counts: NDArray[np.intp], fits: NDArray[np.bool_], share: float) -> bool:
    """Whether most rows fit, and the values that do are far commoner than the others."""
    return share >= _MOST and bool(counts[fits].mean() > _COMMONER * counts[~fits].mean())
