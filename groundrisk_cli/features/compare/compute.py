"""What changed between two runs."""

from typing import Any

from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.output.inputs import file_name, flat_inputs
from groundrisk_cli.output.sentences import FIGURE_NAMES
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.formats import SUMMARY_FORMAT

COMPARED_FIGURES = FIGURE_NAMES | {"distance_m": "Distance, m", "duration_s": "Time, s"}


def facts(saved: SavedResults) -> dict[str, Any]:
    """What is compared of one run."""
    summary = saved.summary
    figures = {name: summary[name] for name in COMPARED_FIGURES if name in summary}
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
