"""The figures of a sweep, as in sweep.json."""

from collections import Counter

import numpy as np

from groundrisk_cli.features.sweep.result import STATUSES, CasesSummary, ExtremeCase, SweepResult, SweepSummary
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.version import __version__

_MOST_FAILURES = 20  # that a summary lists


def cases_summary(result: SweepResult) -> CasesSummary:
    """What the summaries of a sweep and of a sensitivity study share."""
    plan = result.plan
    counts = Counter(result.statuses.tolist())
    errors = result.errors
    failed_groups = [plan.members[calculation] for calculation in sorted(result.failures)[:_MOST_FAILURES]]
    first_cases = [int(group[0]) for group in failed_groups]
    return {
        "format": STUDY_FORMAT,
        "name": plan.mission.name,
        "cases": len(plan.cases),
        "calculations": len(plan.calculations),
        "reused": result.reused,
        "statuses": {status: counts[status] for status in STATUSES},
        "failures": [{"values": plan.cases.settings(case), "error": errors[case]} for case in first_cases],
        "warnings": result.warnings,
        "assumptions": result.assumptions,
        "version": __version__,
    }


def sweep_summary(result: SweepResult) -> SweepSummary:
    """The counts of the cases, and those with the lowest and the highest risk per flight hour."""
    per_hour = result.figure("fatalities_per_hour")
    has_figures = np.isfinite(per_hour).any()
    return {
        **cases_summary(result),
        "keys": result.plan.cases.keys,
        "lowest": _extreme_case(result, int(np.nanargmin(per_hour))) if has_figures else None,
        "highest": _extreme_case(result, int(np.nanargmax(per_hour))) if has_figures else None,
    }


def _extreme_case(result: SweepResult, case: int) -> ExtremeCase:
    return {
        "values": result.plan.cases.settings(case),
        "fatalities_per_hour": float(result.figure("fatalities_per_hour")[case]),
        "fatalities_per_flight": float(result.figure("fatalities_per_flight")[case]),
        "peak_fatalities_per_hour": float(result.figure("peak_fatalities_per_hour")[case]),
    }
