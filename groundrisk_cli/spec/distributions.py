"""Uncertain quantities. A normal one is truncated to its physical range when it is drawn."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Normal:
    """A normal distribution, in the unit of the key that it stands under."""

    mean: float
    sd: float  # the standard deviation, above 0


@dataclass(frozen=True)
class Uniform:
    """Every value in a range is as likely. It is in the unit of the key that it stands under."""

    min: float
    max: float


Uncertain = float | Normal | Uniform

ANY_DIRECTION = Uniform(0.0, 360.0)  # degrees
