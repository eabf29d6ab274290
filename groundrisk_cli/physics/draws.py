"""Fixed low-discrepancy draws of the uncertain inputs, shared by every state of the flight."""

import math
from collections.abc import Callable
from enum import IntEnum
from functools import cache, cached_property, partial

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
    # These are the wind's two, and the best. Only a model that no wind affects may use them for itself.
    FIRST_FREE = WIND_SPEED
    SECOND_FREE = WIND_DIRECTION


# Polynomial coefficients and initial direction numbers of Sobol dimensions 2-11 (Joe and Kuo 2008).
_SOBOL_PARAMETERS = (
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
_GOLDEN_SECTION = (math.sqrt(5) - 1) / 2  # its multiples spread evenly from 0 to 1
_TABLE_REACH = 8  # standard deviations either side of the mean, in the table of the normal distribution
_TABLE_POINTS = 8001  # of that table
_LEAST_POSITIVE = 1e-9  # standard deviations: the smallest draw of a positive quantity


def sobol(axis: int, bits: int) -> Ints:
    """One dimension of the first 2**bits Sobol points, as integers. (scipy.stats is too slow to import.)"""
    numbers = direction_numbers(axis, bits)
    points = np.zeros(1, np.int64)
    for bit in range(bits):
        points = np.concatenate([points, points ^ (numbers[bit] << (bits - 1 - bit))])
    return points


def direction_numbers(axis: int, count: int) -> list[int]:
    """At least `count` of them, by the recurrence of Joe and Kuo 2008."""
    if axis == 0:
        return [1] * count
    polynomial, initial = _SOBOL_PARAMETERS[axis - 1]
    degree = len(initial)
    numbers = list(initial)
    while len(numbers) < count:
        following = numbers[-degree] ^ (numbers[-degree] << degree)
        for lag in range(1, degree):
            coefficient = (polynomial >> (degree - 1 - lag)) & 1
            following ^= coefficient * (numbers[-lag] << lag)
        numbers.append(following)
    return numbers


@cache
def _normal_table() -> tuple[Floats, Floats]:
    """Values of a standard normal, and the probability below each."""
    z = np.linspace(-_TABLE_REACH, _TABLE_REACH, _TABLE_POINTS)
    return z, np.array([math.erfc(-value / math.sqrt(2)) / 2 for value in z.tolist()])


def normal_cdf(z: Floats | float) -> Floats:
    """The probability that a standard normal is below `z`."""
    table_z, table_cdf = _normal_table()
    return np.asarray(np.interp(z, table_z, table_cdf))


def normal_quantile(share: Floats) -> Floats:
    """The value that a standard normal is below with the probability `share`."""
    table_z, table_cdf = _normal_table()
    return np.asarray(np.interp(share, table_cdf, table_z))


class Draws:
    """`count` draws, a power of two, each of weight 1 / count."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.axes: dict[int, bool] = {}  # those asked for so far, each with whether its input has tails
        self._ranks: dict[int, Ints] = {}  # by axis: which level each draw takes

    @cached_property
    def weights(self) -> Floats:
        """The probability that each draw stands for. They sum to 1."""
        return np.full(self.count, 1 / self.count)

    def of(self, value: Uncertain, axis: int, *, positive: bool = True, most: float = math.inf) -> Floats:
        """Draws of `value`, in its unit. A `positive` normal is truncated at zero, and any spread at `most`."""
        if isinstance(value, Normal) and value.sd:
            return self.through(partial(self._truncated_normal, value, positive, most), axis, has_tails=True)
        if isinstance(value, Uniform):
            width = min(value.max, most) - value.min
            return self.through(lambda levels: value.min + width * levels, axis)
        return np.full(self.count, value.mean if isinstance(value, Normal) else value)

    def levels(self, axis: int, *, has_tails: bool = False) -> Floats:
        """Each draw's level of probability, from 0 to 1. An input `has_tails` if its rarest values go furthest."""
        return self.through(lambda levels: levels, axis, has_tails=has_tails)

    def through(self, quantile: Callable[[Floats], Floats], axis: int, *, has_tails: bool = False) -> Floats:
        """Draws of the input whose value at each level of probability is `quantile` of that level."""
        self.axes[axis] = self.axes.get(axis, False) or has_tails
        if axis not in self._ranks:
            # The shift keeps the first point from being the extreme of every input at once.
            shift = int((axis + 1) * _GOLDEN_SECTION % 1 * self.count)
            self._ranks[axis] = sobol(axis, self.count.bit_length() - 1) ^ shift
        ascending = quantile((np.arange(self.count) + 0.5) / self.count)
        return ascending[self._ranks[axis]]

    def _normal_quantile(self, levels: Floats) -> Floats:
        return normal_quantile(levels)

    def _truncated_normal(self, normal: Normal, positive: bool, most: float, levels: Floats) -> Floats:
        """Its value at each level."""
        low_level = float(normal_cdf(-normal.mean / normal.sd)) if positive else 0.0
        high_level = float(normal_cdf((most - normal.mean) / normal.sd)) if most < math.inf else 1.0
        values = normal.mean + normal.sd * self._normal_quantile(low_level + (high_level - low_level) * levels)
        return np.maximum(values, _LEAST_POSITIVE * normal.sd) if positive else values


def mean_of(value: Uncertain) -> float:
    """The mean of a positive quantity, after truncation."""
    if isinstance(value, Normal):
        z = value.mean / value.sd
        return value.mean + value.sd * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / float(normal_cdf(z))
    if isinstance(value, Uniform):
        return (value.min + value.max) / 2
    return value
