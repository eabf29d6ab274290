"""What `sweep` and `sensitivity` say, and their tables."""

import numpy as np

from groundrisk_cli.features.sweep.running import SweepResult
from groundrisk_cli.output.numbers import scientific
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.spec.limits import FIGURES
from groundrisk_cli.summaries.parts import Summary


def case_counts(summary: Summary) -> list[str]:
    kept = f", of which {summary['reused']:,} kept from before" * bool(summary["reused"])
    failures = (f"Failed: {_settings(each['values'])}: {each['error']}" for each in summary["failures"][:5])
    plural = "s" * (summary["calculations"] > 1)
    return [f"{summary['cases']:,} cases from {summary['calculations']:,} calculation{plural}{kept}", *failures]


def _settings(values: dict[str, str]) -> str:
    return ", ".join(f"{key}={text}" for key, text in values.items()) or "the mission as it is"


def cases_table(outcome: SweepResult, most: int) -> TextTable:
    """Of more than `most`, those with the highest risk."""
    cases, statuses = outcome.plan.cases, outcome.statuses
    shown = np.argsort(-outcome.figure(FIGURES[0]), kind="stable")[:most] if len(cases) > most else range(len(cases))
    rows = [
        [
            *(cases.settings(case).get(key, "") for key in cases.keys),
            *("" if statuses[case] == "failed" else scientific(outcome.figure(name)[case]) for name in FIGURES),
            {"exceeded": "EXCEEDED", "failed": "FAILED", "done": ""}.get(statuses[case], statuses[case]),
        ]
        for case in shown
    ]
    return TextTable(
        [*cases.keys, "Fatalities/h", "Per flight", "Peak/h", "Status"],
        rows,
        (*range(len(cases.keys)), len(cases.keys) + 3),
    )


def sweep_overview(summary: Summary, outcome: SweepResult, most: int) -> Overview:
    counts, low, high = summary["statuses"], summary["lowest"], summary["highest"]
    headline = (
        f"From {scientific(low[FIGURES[0]])} to {scientific(high[FIGURES[0]])} fatalities per flight hour"
        if low
        else "No case could be assessed"
    )
    said = ", ".join(f"{count:,} {status}" for status, count in counts.items() if count)
    notes = [
        f"Cases: {said}.",
        *[f"The table has the {most} highest; sweep.csv has them all."] * (summary["cases"] > most),
    ]
    return Overview(case_counts(summary), headline, notes, [cases_table(outcome, most)])
