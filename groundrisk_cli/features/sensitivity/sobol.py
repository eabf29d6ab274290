"""Sobol indices of inputs that are uniform within ranges, and the spread of the risk that they give."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import stats

from groundrisk_cli.diagnostics.errors import Where, located
from groundrisk_cli.features.sensitivity.request import InputRange, SensitivityRequest
from groundrisk_cli.features.sensitivity.result import RiskSpread, SobolIndices
from groundrisk_cli.features.sweep.calculation import VERDICTS
from groundrisk_cli.features.sweep.planning import SweepPlan, plan_sweep, scaled_key
from groundrisk_cli.features.sweep.result import SweepResult
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.spec.limits import LIMITS
from groundrisk_cli.spec.variations import VARY_FLAG, Cases, refuse_too_many, with_unit

_USUAL_SAMPLES = 256
_SAMPLES_IF_CHEAP = 4096  # where only scales vary, so that one calculation gives every case
_INDEPENDENT_TABLES = 2  # of Saltelli's design. The others are mixed from them
_RESAMPLES = 200  # of the bootstrap that gives the confidence intervals
_INTERVAL = [0.025, 0.975]  # the quantiles at the ends of a 95% interval
_LEAST_VARIATION = 1e-9  # of the highest risk. Less is only rounding


def plan_sobol(path: Path, overrides: Sequence[str], request: SensitivityRequest) -> SweepPlan:
    """Saltelli's design: two tables of samples, and the first again with each column from the second."""
    keys = list(request.ranges)
    ranges = list(request.ranges.values())
    # Planning the ends refuses a bad one in the user's own words.
    lowest = [with_unit(span.least, span.unit) for span in ranges]
    highest = [with_unit(span.most, span.unit) for span in ranges]
    at_the_ends = plan_sweep(path, overrides, Cases.listed(keys, [lowest, highest], Where(VARY_FLAG)))
    is_cheap = len(at_the_ends.calculations) == 1 and all(scaled_key(key, keys) for key in keys)
    default_samples = _SAMPLES_IF_CHEAP if is_cheap else _USUAL_SAMPLES
    samples = request.samples or default_samples
    bits = (samples - 1).bit_length()  # Sobol points come in powers of two
    with located(Where("--samples")):
        refuse_too_many(2**bits * (len(keys) + _INDEPENDENT_TABLES))

    points = stats.qmc.Sobol(_INDEPENDENT_TABLES * len(keys), seed=request.seed).random_base2(bits)
    first, second = np.split(points, _INDEPENDENT_TABLES, axis=1)
    mixed = [np.where(np.arange(len(keys)) == column, second, first) for column in range(len(keys))]
    rows = [_values_at(shares, ranges) for shares in np.concatenate([first, second, *mixed]).tolist()]
    return plan_sweep(path, overrides, Cases.listed(keys, rows, Where(VARY_FLAG)))


def _values_at(shares: list[float], ranges: list[InputRange]) -> list[str]:
    return [
        with_unit(least + share * (most - least), unit)
        for share, (least, most, unit) in zip(shares, ranges, strict=True)
    ]


@dataclass(frozen=True)
class SaltelliTables:
    """The figure in each case of the design. If a case failed, nothing is given: it may be one of the worst."""

    risk: Floats  # (table, sample): the two independent tables, then a mixed one for each input

    @classmethod
    def from_cases(cls, risk: Floats, inputs: int) -> "SaltelliTables":
        """`risk` is by case, in the order of `plan_sobol`."""
        return cls(risk.reshape(inputs + _INDEPENDENT_TABLES, -1))

    @property
    def samples(self) -> int:
        _, samples = self.risk.shape
        return int(samples)

    @property
    def independent(self) -> Floats:
        return self.risk[:_INDEPENDENT_TABLES]

    @property
    def is_complete(self) -> bool:
        return bool(np.isfinite(self.risk).all())

    def spread(self) -> RiskSpread | None:
        """The mean and the percentiles of the figure."""
        if not self.is_complete:
            return None
        p5, p50, p95 = np.quantile(self.independent, [0.05, 0.5, 0.95]).tolist()
        return {"mean": float(self.independent.mean()), "p5": p5, "p50": p50, "p95": p95}


def sobol_indices(tables: SaltelliTables, request: SensitivityRequest) -> dict[str, SobolIndices]:
    """By key, the largest total index first."""
    varies = tables.is_complete and np.ptp(tables.independent) > _LEAST_VARIATION * tables.risk.max()
    if not varies:
        return {key: _no_indices(span) for key, span in request.ranges.items()}
    relative_risk = tables.risk / tables.risk.max()
    first_order, total_order = _estimate_indices(relative_risk, np.arange(tables.samples))
    resamples = np.random.default_rng(request.seed).integers(tables.samples, size=(_RESAMPLES, tables.samples))
    estimates = [_estimate_indices(relative_risk, rows) for rows in resamples]
    intervals = np.quantile(estimates, _INTERVAL, axis=0)  # (end, order, input)
    first_order_intervals, total_order_intervals = np.moveaxis(intervals, 0, -1)
    by_key: dict[str, SobolIndices] = {}
    for column, (key, span) in enumerate(request.ranges.items()):
        by_key[key] = {
            "min": span.least,
            "max": span.most,
            "unit": span.unit,
            "first_order": float(first_order[column]),
            "first_order_interval": first_order_intervals[column].tolist(),
            "total_order": float(total_order[column]),
            "total_order_interval": total_order_intervals[column].tolist(),
        }
    return {key: by_key[key] for key in sorted(by_key, key=lambda key: -(by_key[key]["total_order"] or 0))}


def _no_indices(span: InputRange) -> SobolIndices:
    return {
        "min": span.least,
        "max": span.most,
        "unit": span.unit,
        "first_order": None,
        "first_order_interval": None,
        "total_order": None,
        "total_order_interval": None,
    }


def _estimate_indices(risk: Floats, rows: Ints) -> Floats:
    """(order, input): the first-order and the total indices, from those samples of each table."""
    first, second, *mixed = risk
    # SciPy fails on a lone input, so one with no effect is added: its mixed table is the first.
    with_dummy = np.vstack([*mixed, first])
    outputs = {"f_A": first[None, rows], "f_B": second[None, rows], "f_AB": with_dummy[:, None, rows]}
    indices = stats.sobol_indices(func=outputs, n=len(rows))
    return np.array([indices.first_order, indices.total_order])


def chances_of_exceeding(sweep: SweepResult, tables: SaltelliTables) -> dict[str, float | None]:
    """By limit that is set: the share of the independent samples that exceed it."""
    verdicts = sweep.verdicts[: tables.independent.size]
    chances: dict[str, float | None] = {}
    for limit, by_case in zip(LIMITS, verdicts.T, strict=True):
        if by_case.any():
            chances[limit] = float(np.mean(by_case == VERDICTS.index("exceeded"))) if tables.is_complete else None
    return chances
