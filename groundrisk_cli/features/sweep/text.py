"""What `sweep` says, in the terminal and on its page."""

import numpy as np

from groundrisk_cli.features.sweep.result import CasesSummary, SweepResult, SweepSummary
from groundrisk_cli.output.numbers import scientific
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.spec.limits import FIGURES

_MOST_FAILURES = 5  # that are shown
_STATUS_WORDS = {"exceeded": "EXCEEDED", "failed": "FAILED", "done": ""}  # any other status is shown as it is


def case_counts(summary: CasesSummary) -> list[str]:
    """A line that counts the cases and the calculations, and one for each of the first failures."""
    calculations = "calculations" if summary["calculations"] > 1 else "calculation"
    counts = f"{summary['cases']:,} cases from {summary['calculations']:,} {calculations}"
    if summary["reused"]:
        counts += f", of which {summary['reused']:,} kept from before"
    failures = summary["failures"][:_MOST_FAILURES]
    return [counts, *(f"Failed: {_case_in_words(failure['values'])}: {failure['error']}" for failure in failures)]


def _case_in_words(values: dict[str, str]) -> str:
    if not values:
        return "the mission as it is"
    return ", ".join(f"{key}={text}" for key, text in values.items())


def sweep_overview(summary: SweepSummary, result: SweepResult, most_rows: int) -> Overview:
    """The range of the risk, the count of each status, and a table of the cases."""
    statuses = ", ".join(f"{count:,} {status}" for status, count in summary["statuses"].items() if count)
    notes = [f"Cases: {statuses}."]
    if summary["cases"] > most_rows:
        notes.append(f"The table has the {most_rows} highest; sweep.csv has them all.")
    return Overview(case_counts(summary), _headline(summary), notes, [_cases_table(result, most_rows)])


def unmet_lines(summary: SweepSummary) -> list[str]:
    """Counts the cases that exceed a limit, and the inconclusive ones. For a run that shows no table."""
    counts = summary["statuses"]
    return [f"{counts[status]:,} cases: {status}." for status in ("exceeded", "inconclusive") if counts[status]]


def _headline(summary: SweepSummary) -> str:
    if summary["lowest"] is None or summary["highest"] is None:
        return "No case could be assessed"
    lowest = scientific(summary["lowest"]["fatalities_per_hour"])
    highest = scientific(summary["highest"]["fatalities_per_hour"])
    return f"From {lowest} to {highest} fatalities per flight hour"


def _cases_table(result: SweepResult, most_rows: int) -> TextTable:
    """Of more than `most_rows` cases, those with the highest risk."""
    cases = result.plan.cases
    statuses = result.statuses
    if len(cases) > most_rows:
        shown = np.argsort(-result.figure("fatalities_per_hour"), kind="stable")[:most_rows]
    else:
        shown = np.arange(len(cases))
    rows = []
    for case in shown:
        values = cases.settings(case)
        status = statuses[case]
        figures = ["" if status == "failed" else scientific(result.figure(name)[case]) for name in FIGURES]
        rows.append([*(values.get(key, "") for key in cases.keys), *figures, _STATUS_WORDS.get(status, status)])
    headings = [*cases.keys, "Fatalities/h", "Per flight", "Peak/h", "Status"]
    status_column = len(headings) - 1
    return TextTable(headings, rows, text_columns=(*range(len(cases.keys)), status_column))
