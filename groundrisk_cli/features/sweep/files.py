"""The files of `sweep`, beside its summary."""

import csv
import math
from pathlib import Path

import numpy as np

from groundrisk_cli.features.sweep.compute import figure_names, key_values, sweep_dataset
from groundrisk_cli.features.sweep.page import sweep_page
from groundrisk_cli.features.sweep.result import SweepResult, SweepSummary
from groundrisk_cli.output.csv_tables import spreadsheet_cell
from groundrisk_cli.output.netcdf import write_cases_netcdf
from groundrisk_cli.output.staged_writes import Writers, text_file

_DATASET = "sweep.nc"
_TABLE = "sweep.csv"
_PAGE = "sweep.html"
FILE_NAMES = (_DATASET, _TABLE, _PAGE)
_LAST_COLUMN = "numerical_error"  # so that every other column keeps the place that scripts know
_ROWS_AT_ONCE = 5000  # so that a large sweep is never all in memory as Python objects


def sweep_writers(summary: SweepSummary, result: SweepResult) -> Writers:
    """What writes each file, by its name."""
    return {
        _DATASET: lambda path: write_cases_netcdf(sweep_dataset(result), path),
        _TABLE: lambda path: _write_cases(result, path),
        _PAGE: text_file(sweep_page(summary, result)),
    }


def _write_cases(result: SweepResult, path: Path) -> None:
    """A row for each case."""
    cases = result.plan.cases
    figures = [name for name in figure_names(result) if name != _LAST_COLUMN]
    headings = [
        *cases.keys,
        *figures,
        *(f"fatalities_per_hour_{event}" for event in result.events),
        "status",
        "error",
        "warnings",
        _LAST_COLUMN,
    ]
    columns = [
        *(key_values(result.plan, column)[cases.chosen[:, column]] for column in range(len(cases.keys))),
        *(result.figure(name) for name in figures),
        *(result.by_event[event] for event in result.events),
        result.statuses,
        result.errors,
        np.array(result.codes, object)[result.calculation],
        result.figure(_LAST_COLUMN),
    ]
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(spreadsheet_cell, headings))
        for first in range(0, len(cases), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            writer.writerows(zip(*(_cells(column[rows].tolist()) for column in columns), strict=True))


def _cells(column: list[object]) -> list[object]:
    """A figure that is not known is an empty cell."""
    if isinstance(column[0], str):
        escaped = {text: spreadsheet_cell(text) for text in set(column)}  # once each, since most are repeats
        return [escaped[text] for text in column]
    return ["" if isinstance(value, float) and math.isnan(value) else value for value in column]
