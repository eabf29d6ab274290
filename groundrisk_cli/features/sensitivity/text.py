"""What `sensitivity` says, in the terminal and on its page."""

import math

from groundrisk_cli.features.sweep.text import case_counts
from groundrisk_cli.output.numbers import percent, scientific
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import FIGURE_NAMES
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.summaries.parts import Summary

SLIGHT = 0.005  # an elasticity


def sensitivity_overview(summary: Summary, bars: bool) -> Overview:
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
        headline = f"{name}: {'not known' if summary['value'] is None else scientific(summary['value'])}"
        return Overview(
            case_counts(summary),
            headline,
            notes,
            [TextTable(["Input", "Value", "Elasticity", *[""] * bars], rows, (0, 3))] * bool(rows),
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
        f"{scientific(risk['p50'])}, and from {scientific(risk['p5'])} to {scientific(risk['p95'])} nine times in ten"
        if risk
        else "not known, since cases failed"
    )
    notes = [
        f"The limit on {limit} is exceeded with a chance of {percent(chance)}."
        for limit, chance in summary["chance_of_exceeding"].items()
        if chance is not None
    ]
    notes.append("An index is the share of the variance from an input: alone, and with its interplay with the others.")
    return Overview(
        case_counts(summary),
        f"{name}: {spread}",
        notes,
        [TextTable(["Input", "Range", "First order", "95%", "Total", "95%"], rows, (0, 1))],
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
