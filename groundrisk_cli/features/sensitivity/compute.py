"""A sensitivity study: the sweep that it needs, and its result from that sweep's figures.

`sobol` is imported only where it is used, since SciPy's statistics are slow to load.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from groundrisk_cli.features.sensitivity.elasticities import MISSION_AS_IT_IS, elasticities, plan_elasticities
from groundrisk_cli.features.sensitivity.request import SensitivityRequest
from groundrisk_cli.features.sensitivity.result import ElasticitySummary, SensitivityResult, SobolSummary
from groundrisk_cli.features.sweep.planning import SweepPlan
from groundrisk_cli.features.sweep.result import SweepResult
from groundrisk_cli.features.sweep.summary import cases_summary


@dataclass(frozen=True)
class SensitivityPlan:
    """A study whose cases are checked, and yet to be run."""

    request: SensitivityRequest
    sweep: SweepPlan
    stated_values: dict[str, float]  # for elasticities: each input in SI, by key, as the mission has it


def plan_sensitivity(path: Path, overrides: Sequence[str], request: SensitivityRequest) -> SensitivityPlan:
    """The cases of the method that the request asks for."""
    if request.ranges:
        from groundrisk_cli.features.sensitivity.sobol import plan_sobol

        return SensitivityPlan(request, plan_sobol(path, overrides, request), {})
    sweep, stated_values = plan_elasticities(path, overrides)
    return SensitivityPlan(request, sweep, stated_values)


def sensitivity_result(plan: SensitivityPlan, sweep: SweepResult) -> SensitivityResult:
    """The study's result, once the plan's sweep has been run."""
    request = plan.request
    summary = _sobol_summary(request, sweep) if request.ranges else _elasticity_summary(plan, sweep)
    return SensitivityResult(summary, sweep.figure(request.figure))


def _elasticity_summary(plan: SensitivityPlan, sweep: SweepResult) -> ElasticitySummary:
    figure = plan.request.figure
    value = float(sweep.figure(figure)[MISSION_AS_IT_IS])
    return {
        **cases_summary(sweep),
        "figure": figure,
        "method": "elasticity",
        "value": None if math.isnan(value) else value,
        "parameters": elasticities(sweep, plan.stated_values, figure),
    }


def _sobol_summary(request: SensitivityRequest, sweep: SweepResult) -> SobolSummary:
    from groundrisk_cli.features.sensitivity.sobol import SaltelliTables, chances_of_exceeding, sobol_indices

    tables = SaltelliTables.from_cases(sweep.figure(request.figure), len(request.ranges))
    return {
        **cases_summary(sweep),
        "figure": request.figure,
        "method": "sobol",
        "samples": tables.samples,
        "seed": request.seed,
        "parameters": sobol_indices(tables, request),
        "risk": tables.spread(),
        "chance_of_exceeding": chances_of_exceeding(sweep, tables),
    }
