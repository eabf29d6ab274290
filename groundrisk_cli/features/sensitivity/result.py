"""What `sensitivity` gives."""

from dataclasses import dataclass
from typing import Literal, TypedDict

from groundrisk_cli.features.sweep.result import CasesSummary
from groundrisk_cli.physics.arrays import Floats


class Elasticity(TypedDict):
    """How the figure depends on one input."""

    value: float  # of the input, in SI units
    elasticity: float | None  # the percent that the figure changes by, for one percent of the input
    note: str  # why `elasticity` is None, or "from one side", or empty


class ElasticitySummary(CasesSummary):
    """sensitivity.json, where no ranges were given."""

    figure: str  # the name of the figure that was studied, such as "fatalities_per_hour"
    method: Literal["elasticity"]
    value: float | None  # of the figure, for the mission as it is; None if that case failed
    parameters: dict[str, Elasticity]  # by key of the mission, the largest first


class SobolIndices(TypedDict):
    """One input's shares of the figure's variance. They are None if a case failed, or the figure does not vary."""

    min: float  # of the input's range, in `unit`
    max: float
    unit: str  # as it was written; may be empty
    first_order: float | None  # from the input alone
    first_order_interval: list[float] | None  # the two ends of its 95% confidence interval
    total_order: float | None  # with its interplay with the other inputs
    total_order_interval: list[float] | None


class RiskSpread(TypedDict):
    """The mean and three percentiles of the figure over the samples, in the figure's unit."""

    mean: float
    p5: float
    p50: float
    p95: float


class SobolSummary(CasesSummary):
    """sensitivity.json, where ranges were given."""

    figure: str  # the name of the figure that was studied, such as "fatalities_per_hour"
    method: Literal["sobol"]
    samples: int  # rows in each table of Saltelli's design
    seed: int
    parameters: dict[str, SobolIndices]  # by key of the mission, the largest total index first
    risk: RiskSpread | None  # None if a case failed
    chance_of_exceeding: dict[str, float | None]  # by limit: the share of the samples; None if a case failed


SensitivitySummary = ElasticitySummary | SobolSummary


@dataclass(frozen=True)
class SensitivityResult:
    """A study's summary, and the cases behind it."""

    summary: SensitivitySummary
    risk: Floats  # the figure that was studied, by case; NaN where a case failed
