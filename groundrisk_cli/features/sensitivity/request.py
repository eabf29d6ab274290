"""What a user asks of `sensitivity`."""

from dataclasses import dataclass
from typing import NamedTuple


class InputRange(NamedTuple):
    """The range within which an input is taken as uniform."""

    least: float  # in `unit`
    most: float
    unit: str  # as it was written; may be empty


@dataclass(frozen=True)
class SensitivityRequest:
    """With ranges it asks for Sobol indices, and with none for elasticities."""

    figure: str  # the name of the figure to study, such as "fatalities_per_hour"
    ranges: dict[str, InputRange]  # by key of the mission
    samples: int | None  # for Sobol indices; None for the default
    seed: int
