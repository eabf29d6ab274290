"""What `sweep` and `sensitivity` say, and their tables."""

import csv
import math
from pathlib import Path

import numpy as np

from groundrisk_cli.features.assess.tables import spreadsheet_cell
from groundrisk_cli.features.assess.text import FIGURE_NAMES, Grid, Summary, figure, percent
from groundrisk_cli.features.footprint.text import Account
from groundrisk_cli.features.sweep.compute import figure_names, labels
from groundrisk_cli.features.sweep.running import Outcome
from groundrisk_cli.spec.limits import FIGURES

_ROWS_AT_ONCE = 5000
SLIGHT = 0.005  # an elasticity


def write_cases(outcome: Outcome, path: Path) -> None:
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


def _counts(summary: Summary) -> list[str]:
    kept = f", of which {summary['reused']:,} kept from before" * bool(summary["reused"])
    failures = (f"Failed: {_settings(each['values'])}: {each['error']}" for each in summary["failures"][:5])
    plural = "s" * (summary["calculations"] > 1)
    return [f"{summary['cases']:,} cases from {summary['calculations']:,} calculation{plural}{kept}", *failures]


def _settings(values: dict[str, str]) -> str:
    return ", ".join(f"{key}={text}" for key, text in values.items()) or "the mission as it is"


def cases_grid(outcome: Outcome, most: int) -> Grid:
    """Of more than `most`, those with the highest risk."""
    cases, statuses = outcome.plan.cases, outcome.statuses
    shown = np.argsort(-outcome.figure(FIGURES[0]), kind="stable")[:most] if len(cases) > most else range(len(cases))
    rows = [
        [
            *(cases.settings(case).get(key, "") for key in cases.keys),
            *("" if statuses[case] == "failed" else figure(outcome.figure(name)[case]) for name in FIGURES),
            {"exceeded": "EXCEEDED", "failed": "FAILED", "done": ""}.get(statuses[case], statuses[case]),
        ]
        for case in shown
    ]
    return Grid(
        [*cases.keys, "Fatalities/h", "Per flight", "Peak/h", "Status"],
        rows,
        (*range(len(cases.keys)), len(cases.keys) + 3),
    )


def of_sweep(summary: Summary, outcome: Outcome, most: int) -> Account:
    counts, low, high = summary["statuses"], summary["lowest"], summary["highest"]
    headline = (
        f"From {figure(low[FIGURES[0]])} to {figure(high[FIGURES[0]])} fatalities per flight hour"
        if low
        else "No case could be assessed"
    )
    said = ", ".join(f"{count:,} {status}" for status, count in counts.items() if count)
    notes = [
        f"Cases: {said}.",
        *[f"The table has the {most} highest; sweep.csv has them all."] * (summary["cases"] > most),
    ]
    return Account(_counts(summary), headline, notes, [cases_grid(outcome, most)])


def of_sensitivity(summary: Summary, bars: bool) -> Account:
    name, parameters = FIGURE_NAMES[summary["figure"]], summary["parameters"]
    if summary["method"] == "elasticity":
        notable = {key: each for key, each in parameters.items() if abs(each["elasticity"] or 0) >= SLIGHT}
        largest = max((abs(each["elasticity"]) for each in notable.values()), default=1)
        rows = [
            [
                key,
                f"{each['value']:.4g}",
                f"{each['elasticity']:+.3f}",
                *["#" * math.ceil(20 * abs(each["elasticity"]) / largest)] * bars,
            ]
            for key, each in notable.items()
        ]
        notes = [
            "An elasticity of 1 means that 1% more of the input gives 1% more risk.",
            f"{len(parameters) - len(notable)} more inputs are 0, or change it by less than {SLIGHT}: see "
            "sensitivity.csv.",
        ]
        headline = f"{name}: {'not known' if summary['value'] is None else figure(summary['value'])}"
        return Account(
            _counts(summary),
            headline,
            notes,
            [Grid(["Input", "Value", "Elasticity", *[""] * bars], rows, (0, 3))] * bool(rows),
        )

    def index(each: Summary, order: str) -> list[str]:
        return (
            ["", ""]
            if each[order] is None
            else [f"{each[order]:.3f}", "{:.3f} to {:.3f}".format(*each[f"{order}_interval"])]
        )

    rows = [
        [
            key,
            f"{each['min']:g} to {each['max']:g} {each['unit']}".strip(),
            *index(each, "first_order"),
            *index(each, "total_order"),
        ]
        for key, each in parameters.items()
    ]
    risk = summary["risk"]
    spread = (
        f"{figure(risk['p50'])}, and from {figure(risk['p5'])} to {figure(risk['p95'])} nine times in ten"
        if risk
        else "not known, since cases failed"
    )
    notes = [
        f"The limit on {limit} is exceeded with a chance of {percent(chance)}."
        for limit, chance in summary["chance_of_exceeding"].items()
        if chance is not None
    ]
    notes.append("An index is the share of the variance from an input: alone, and with its interplay with the others.")
    return Account(
        _counts(summary),
        f"{name}: {spread}",
        notes,
        [Grid(["Input", "Range", "First order", "95%", "Total", "95%"], rows, (0, 1))],
    )


def parameter_rows(summary: Summary) -> list[dict[str, object]]:
    rows = []
    for key, each in summary["parameters"].items():
        row: dict[str, object] = {"parameter": key}
        for name, value in each.items():
            ends = (name.replace("interval", end) for end in ("low", "high"))
            row |= dict(zip(ends, value or (None, None), strict=True)) if name.endswith("_interval") else {name: value}
        rows.append(row)
    return rows
