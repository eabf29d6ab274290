"""Fixed low-discrepancy draws of the uncertain inputs, shared by every state of the flight."""

import math
from enum import IntEnum
from functools import cache

import numpy as np

from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.spec.distributions import Normal, Uncertain, Uniform


class SobolAxis(IntEnum):
    """The Sobol dimension of each input. The first ones are the most even, so they go to what matters most."""

    WIND_SPEED = 0
    WIND_DIRECTION = 1
    DRAG_OR_RATIO = 2
    MOMENT = 3  # of the failure, within a path sample
    SPEED_ERROR = 4
    CROSS_TRACK_ERROR = 5
    HEIGHT_ERROR = 6
    CLIMB_ERROR = 7
    LATERAL_SPEED_ERROR = 8
    AREA_OR_GLIDE_SPEED = 9
    DELAY = 10
    # A model that no wind affects has the best two for itself.
    FIRST_FREE = WIND_SPEED
    SECOND_FREE = WIND_DIRECTION


# Polynomial coefficients and initial direction numbers of Sobol dimensions 2-11 (Joe and Kuo 2008).
_DIRECTIONS = (
    (0, (1,)),
    (1, (1, 3)),
    (1, (1, 3, 1)),
    (2, (1, 1, 1)),
    (1, (1, 1, 3, 3)),
    (4, (1, 3, 5, 13)),
    (2, (1, 1, 5, 5, 17)),
    (4, (1, 1, 5, 5, 5)),
    (7, (1, 1, 7, 11, 19)),
    (11, (1, 1, 5, 1, 1)),
)
_GOLDEN = (math.sqrt(5) - 1) / 2


def sobol(axis: int, bits: int) -> Ints:
    """One dimension of the first 2**bits Sobol points, as integers. (scipy.stats is too slow to import.)"""
    numbers = [1] * bits
    if axis:
        polynomial, initial = _DIRECTIONS[axis - 1]
        numbers, degree = list(initial), len(initial)
        while len(numbers) < bits:
            following = numbers[-degree] ^ (numbers[-degree] << degree)
            for lag in range(1, degree):
                following ^= ((polynomial >> (degree - 1 - lag)) & 1) * (numbers[-lag] << lag)
            numbers.append(following)
    points = np.zeros(1, np.int64)
    for bit in range(bits):
        points = np.concatenate([points, points ^ (numbers[bit] << (bits - 1 - bit))])
    return points


@cache
def _normal_table() -> tuple[Floats, Floats]:
    z = np.linspace(-8, 8, 8001)
    return z, np.array([math.erfc(-value / math.sqrt(2)) / 2 for value in z.tolist()])


def normal_cdf(z: Floats | float) -> Floats:
    return np.asarray(np.interp(z, *_normal_table()))


def normal_quantile(share: Floats) -> Floats:
    z, cdf = _normal_table()
    return np.asarray(np.interp(share, cdf, z))


class Draws:
    """`count` draws, a power of two, each of weight 1 / count."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._levels = (np.arange(count) + 0.5) / count
        self._ranks: dict[int, Ints] = {}

    def _in_draw_order(self, ascending: Floats, axis: int) -> Floats:
        if axis not in self._ranks:
            # The shift keeps the first point from being the extreme of every input at once.
            shift = int((axis + 1) * _GOLDEN % 1 * self.count)
            self._ranks[axis] = sobol(axis, self.count.bit_length() - 1) ^ shift
        return ascending[self._ranks[axis]]

    def of(self, value: Uncertain, axis: int, *, positive: bool = True, most: float = math.inf) -> Floats:
        """Draws of `value`. A `positive` normal is truncated at zero and any is cut at `most`."""
        if isinstance(value, Normal) and value.sd:
            cut = float(normal_cdf(-value.mean / value.sd)) if positive else 0.0
            top = float(normal_cdf((most - value.mean) / value.sd)) if most < math.inf else 1.0
            drawn = value.mean + value.sd * normal_quantile(cut + (top - cut) * self._levels)
            return self._in_draw_order(np.maximum(drawn, 1e-9 * value.sd) if positive else drawn, axis)
        if isinstance(value, Uniform):
            return self._in_draw_order(value.min + (min(value.max, most) - value.min) * self._levels, axis)
        return np.full(self.count, value.mean if isinstance(value, Normal) else value)


def mean_of(value: Uncertain) -> float:
    """The mean of a positive quantity, after truncation."""
    if isinstance(value, Normal):
        z = value.mean / value.sd
        return value.mean + value.sd * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / float(normal_cdf(z))
    return (value.min + value.max) / 2 if isinstance(value, Uniform) else value
