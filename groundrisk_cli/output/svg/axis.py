"""The axis of a plot, and its ticks."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from groundrisk_cli.physics.arrays import Floats

RISK_TITLE = "Fatalities per flight hour"
_LEAST_DECADES = 2  # of a logarithmic axis
_OUT_OF_SIGHT = 1e3  # on a logarithmic axis, 0 is drawn this many times lower than the low end
_COUNT_TICKS = (1, 2, 3, 5, 10, 20, 30, 50, 100)
_CROWDED = 12  # powers of ten: from this many on, some get no tick
_WRITTEN_OUT = range(5)  # the exponents of 1 to 10,000
_ROUND_STEPS = (1, 2, 5, 10)


class Tick(NamedTuple):
    """A labelled place on an axis."""

    value: float
    label: str


@dataclass(frozen=True)
class Axis:
    """The range of values that one side of a plot shows."""

    title: str
    low: float
    high: float
    is_log: bool = False

    @classmethod
    def logarithmic(cls, title: str, values: Floats, decades: int) -> "Axis":
        """At most that many whole decades, down from the highest value. At least one value must be above 0."""
        top = math.floor(math.log10(values.max())) + 1
        lowest = math.floor(math.log10(values[values > 0].min()))
        bottom = min(max(lowest, top - decades), top - _LEAST_DECADES)
        return cls(title, 10.0**bottom, 10.0**top, is_log=True)

    def share(self, values: Floats) -> Floats:
        """Where the values lie, from 0 at the low end to 1 at the high end."""
        if self.is_log:
            positive = np.maximum(values, self.low / _OUT_OF_SIGHT)
            return np.asarray(np.log(positive / self.low) / math.log(self.high / self.low))
        return (values - self.low) / (self.high - self.low)

    def ticks(self, most_steps: int) -> list[Tick]:
        """At round values. A logarithmic axis takes no notice of `most_steps`."""
        return self._log_ticks() if self.is_log else self._linear_ticks(most_steps)

    def _log_ticks(self) -> list[Tick]:
        exponents = range(round(math.log10(self.low)), round(math.log10(self.high)) + 1)
        is_small_count = self.low == 1 and 10 ** max(exponents) <= max(_COUNT_TICKS)
        if is_small_count:
            return [Tick(count, str(count)) for count in _COUNT_TICKS if count <= self.high]
        stride = 1 + len(exponents) // _CROWDED
        return [Tick(10.0**exponent, _power_label(exponent)) for exponent in exponents[::stride]]

    def _linear_ticks(self, most_steps: int) -> list[Tick]:
        span = self.high - self.low
        power = 10.0 ** math.floor(math.log10(span / most_steps))
        step = next(power * factor for factor in _ROUND_STEPS if span / (power * factor) <= most_steps)
        multiples = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        values = [multiple * step for multiple in multiples]
        return [Tick(value, f"{value:,.6g}".replace("e-0", "e-")) for value in values]


def _power_label(exponent: int) -> str:
    return f"{10**exponent:,}" if exponent in _WRITTEN_OUT else f"1e{exponent}"
