"""What changed between two runs."""

from typing import Any

from groundrisk_cli.features.assess import text as wording
from groundrisk_cli.features.assess.saved import Saved
from groundrisk_cli.features.assess.text import Grid
from groundrisk_cli.output.inputs import file_name, flat_inputs
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.formats import SUMMARY_FORMAT

_NOISE = 1e-9
_NAMES = wording.FIGURE_NAMES | {"distance_m": "Distance, m", "duration_s": "Time, s"}


def facts(saved: Saved) -> dict[str, Any]:
    """What is compared of one run."""
    summary = saved.summary
    figures = {name: summary[name] for name in _NAMES if name in summary}
    figures |= {
        f"individual_risk_{basis}": value
        for basis in ("per_flight", "per_year")
        if (value := summary.get("individual_risk", {}).get(f"max_{basis}")) is not None
    }
    for kind in ("events", "classes", "zones"):
        figures |= {f"{kind}.{name}": each["fatalities_per_hour"] for name, each in summary[kind].items()}
    inputs = {
        each.key: f"{each.value} {each.unit}".strip()
        for each in flat_inputs(saved.attribute("mission"), sizes.MAX_WAYPOINTS)
    }
    # The mission's and the aircraft's own files are compared by value.
    files = {
        path: digest
        for path, digest in saved.attribute("input_sha256").items()
        if not path.lower().endswith((".yaml", ".yml"))
    }
    for path, digest in files.items():
        key = f"SHA-256 of {file_name(path)}"
        inputs[key] = f"{inputs.get(key, '')} {digest[:12]}".strip()
    return {
        "name": str(summary["name"]),
        "figures": {name: float(value) for name, value in figures.items()},
        "inputs": inputs | {"groundrisk": str(summary["version"])},
        "limits": {str(limit["name"]): str(limit["status"]) for limit in summary["limits"]},
        "warnings": {str(warning["code"]): str(warning["message"]) for warning in summary["warnings"]},
    }


def compared(before: dict[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    def pairs(kind: str) -> list[dict[str, Any]]:
        return [
            {"name": name, "before": before[kind].get(name), "after": after[kind].get(name)}
            for name in before[kind] | after[kind]
        ]

    figures = [
        each | {"change": each["after"] / each["before"] - 1 if each["before"] and each["after"] is not None else None}
        for each in pairs("figures")
    ]
    return {
        "format": SUMMARY_FORMAT,
        "names": [before["name"], after["name"]],
        "figures": figures,
        "inputs": [each for each in pairs("inputs") if each["before"] != each["after"]],
        "limits": pairs("limits"),
        "warnings": [each for each in pairs("warnings") if (each["before"] is None) != (each["after"] is None)],
    }


def headline(comparison: dict[str, Any]) -> str:
    said = []
    for figure in comparison["figures"][:2]:
        per, change = "per flight hour" if figure["name"].endswith("hour") else "per flight", figure["change"]
        if figure["before"] == figure["after"] or (change is not None and abs(change) < _NOISE):
            said.append(f"{per} is unchanged")
        else:
            said.append(
                f"{per} rose from 0"
                if change is None
                else f"{per} {'rose' if change > 0 else 'fell'} by {wording.percent(abs(change))}"
            )
    return f"The risk {said[0]}, and {said[1]}"


def grids(comparison: dict[str, Any], most_inputs: int) -> dict[str, Grid]:
    """By title. Empty ones are left out."""

    def number(name: str, value: float | None) -> str:
        return (
            "none"
            if value is None
            else f"{value:,.0f}"
            if name in ("distance_m", "duration_s")
            else wording.figure(value)
        )

    def words(kind: str) -> list[list[str]]:
        return [[each["name"], each["before"] or "none", each["after"] or "none"] for each in comparison[kind]]

    figures = [
        [
            _NAMES.get(each["name"]) or f"{each['name']}, per flight hour",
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
        "Risk": Grid(["Figure", "Before", "After", "Change"], figures, (0,)),
        "Limits": Grid(["Limit", "Before", "After"], words("limits"), (0, 1, 2)),
        "Inputs that changed": Grid(["Input", "Before", "After"], inputs or [["none", "", ""]], (0, 1, 2)),
        "Warnings": Grid(["", "Warning"], warnings, (0, 1)),
    }
    return {title: grid for title, grid in found.items() if grid.rows}
