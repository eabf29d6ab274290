"""What `compare` says, in the terminal and on its page."""

from typing import Any

from groundrisk_cli.features.compare.compute import COMPARED_FIGURES
from groundrisk_cli.output.numbers import percent, scientific
from groundrisk_cli.output.text_table import TextTable

_NOISE = 1e-9


def headline(comparison: dict[str, Any]) -> str:
    said = []
    for compared in comparison["figures"][:2]:
        per, change = "per flight hour" if compared["name"].endswith("hour") else "per flight", compared["change"]
        if compared["before"] == compared["after"] or (change is not None and abs(change) < _NOISE):
            said.append(f"{per} is unchanged")
        else:
            said.append(
                f"{per} rose from 0"
                if change is None
                else f"{per} {'rose' if change > 0 else 'fell'} by {percent(abs(change))}"
            )
    return f"The risk {said[0]}, and {said[1]}"


def tables(comparison: dict[str, Any], most_inputs: int) -> dict[str, TextTable]:
    """By title. Empty ones are left out."""

    def number(name: str, value: float | None) -> str:
        return (
            "none" if value is None else f"{value:,.0f}" if name in ("distance_m", "duration_s") else scientific(value)
        )

    def words(kind: str) -> list[list[str]]:
        return [[each["name"], each["before"] or "none", each["after"] or "none"] for each in comparison[kind]]

    figures = [
        [
            COMPARED_FIGURES.get(each["name"]) or f"{each['name']}, per flight hour",
            *(number(each["name"], each[side]) for side in ("before", "after")),
            "" if each["change"] is None else f"{each['change']:+.1%}",
        ]
        for each in comparison["figures"]
    ]
    inputs = words("inputs")
    if len(inputs) > most_inputs:
        inputs.sort(key=lambda row: row[0].startswith(("route.waypoints.", "route.primitives.")))
        inputs[most_inputs:] = [[f"and {len(inputs) - most_inputs:,} more, in compare.json", "", ""]]
    warnings = [
        ["gone" if each["before"] else "new", each["before"] or each["after"]] for each in comparison["warnings"]
    ]
    found = {
        "Risk": TextTable(["Figure", "Before", "After", "Change"], figures, (0,)),
        "Limits": TextTable(["Limit", "Before", "After"], words("limits"), (0, 1, 2)),
        "Inputs that changed": TextTable(["Input", "Before", "After"], inputs or [["none", "", ""]], (0, 1, 2)),
        "Warnings": TextTable(["", "Warning"], warnings, (0, 1)),
    }
    return {title: grid for title, grid in found.items() if grid.rows}
