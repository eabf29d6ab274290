"""Takes what is compared out of a run's saved results."""

from pathlib import Path
from typing import Literal, get_args

from groundrisk_cli.diagnostics.diagnostic import Diagnostic, from_entries
from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.features.assess.saved import SavedResults, damage_in
from groundrisk_cli.features.compare.compute import RunFacts
from groundrisk_cli.output.inputs import file_name, flat_inputs
from groundrisk_cli.spec import sizes

_TotalName = Literal[
    "fatalities_per_hour",
    "fatalities_per_flight",
    "peak_fatalities_per_hour",
    "fatalities_per_year",
    "distance_m",
    "duration_s",
]
_TOTALS: tuple[_TotalName, ...] = get_args(_TotalName)
_DIGEST_LENGTH = 12  # hexadecimal digits that are shown


def run_facts(saved: SavedResults, folder: Path) -> RunFacts:
    """What is compared of the results that were read from `folder`, which an error names."""
    summary = saved.summary
    with damage_in(folder):
        return RunFacts(
            figures=_figures(summary),
            inputs=_inputs(saved),
            name=str(summary["name"]),
            limits={str(verdict["name"]): str(verdict["status"]) for verdict in summary["limits"]},
            diagnostics=_diagnostics_by_code(summary),
        )


def _figures(summary: AssessSummary) -> dict[str, float]:
    figures: dict[str, float] = {name: summary[name] for name in _TOTALS if name in summary}
    if "individual_risk" in summary:
        individual_risk = summary["individual_risk"]
        figures["individual_risk_per_flight"] = individual_risk["max_per_flight"]
        if "max_per_year" in individual_risk:
            figures["individual_risk_per_year"] = individual_risk["max_per_year"]
    figures |= {f"events.{name}": risk["fatalities_per_hour"] for name, risk in summary["events"].items()}
    figures |= {f"classes.{name}": risk["fatalities_per_hour"] for name, risk in summary["classes"].items()}
    figures |= {f"zones.{name}": risk["fatalities_per_hour"] for name, risk in summary["zones"].items()}
    # This also refuses what is no number, in a file that was edited.
    return {name: float(value) for name, value in figures.items()}


def _inputs(saved: SavedResults) -> dict[str, str]:
    """Every value of the mission, the digest of each file that it names, and the release that assessed it."""
    values = flat_inputs(saved.resolved_mission, sizes.MAX_WAYPOINTS)
    inputs = {given.key: f"{given.value} {given.unit}".strip() for given in values}
    for path, digest in saved.input_digests.items():
        if path.lower().endswith((".yaml", ".yml")):  # the mission's and the aircraft's files are compared by value
            continue
        # Files in different folders can have one name. Their digests then share a row.
        key = f"SHA-256 of {file_name(path)}"
        inputs[key] = f"{inputs.get(key, '')} {digest[:_DIGEST_LENGTH]}".strip()
    inputs["groundrisk"] = str(saved.summary["version"])
    return inputs


def _diagnostics_by_code(summary: AssessSummary) -> dict[str, Diagnostic]:
    """Of several with one code, the last stands for them all. But a note never stands for a warning."""
    by_code: dict[str, Diagnostic] = {}
    for diagnostic in from_entries(summary["warnings"]):  # warnings come first
        kept = by_code.get(diagnostic.code)
        if kept is None or kept.severity == diagnostic.severity:
            by_code[diagnostic.code] = diagnostic
    return by_code
