"""The files of `sweep`."""

import csv
import math
from pathlib import Path

import numpy as np

from groundrisk_cli.features.sweep.compute import figure_names, labels
from groundrisk_cli.features.sweep.running import SweepResult
from groundrisk_cli.output.csv_tables import spreadsheet_cell

_ROWS_AT_ONCE = 5000


def write_cases(outcome: SweepResult, path: Path) -> None:
    """A row for each case. A figure that is not known is an empty cell."""
    cases, names = outcome.plan.cases, figure_names(outcome)
    words = (outcome.statuses, outcome.errors, np.array(outcome.codes, object)[outcome.calculation])
    headings = [
        *cases.keys,
        *names,
        *(f"fatalities_per_hour_{name}" for name in outcome.events),
        "status",
        "error",
        "warnings",
    ]
    columns = [labels(outcome.plan, column)[cases.chosen[:, column]] for column in range(len(cases.keys))]
    columns += [*map(outcome.figure, names), *(outcome.by_event[name] for name in outcome.events), *words]
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(spreadsheet_cell, headings))
        for first in range(0, len(cases), _ROWS_AT_ONCE):
            writer.writerows(
                zip(*(_cells(column[first : first + _ROWS_AT_ONCE].tolist()) for column in columns), strict=True)
            )


def _cells(values: list[object]) -> list[object]:
    if isinstance(values[0], str):
        return list(map({text: spreadsheet_cell(text) for text in set(values)}.__getitem__, values))
    return ["" if isinstance(value, float) and math.isnan(value) else value for value in values]
