"""What changed between two runs."""

from collections.abc import Mapping
from dataclasses import dataclass

from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.features.compare.result import ComparedDiagnostic, ComparedFigure, ComparedText, Comparison
from groundrisk_cli.spec.formats import SUMMARY_FORMAT


@dataclass(frozen=True)
class RunFacts:
    """What is compared of one run."""

    name: str  # of its mission
    figures: dict[str, float]  # by name, each in its own unit
    inputs: dict[str, str]  # by dotted key: the value with its unit
    limits: dict[str, str]  # by name: the status
    diagnostics: dict[str, Diagnostic]  # by code


def compare_runs(before: RunFacts, after: RunFacts) -> Comparison:
    """Both runs side by side. Each list has the names of `before` first, and then those that only `after` has."""
    return {
        "format": SUMMARY_FORMAT,
        "names": [before.name, after.name],
        "figures": _compared_figures(before.figures, after.figures),
        "inputs": [pair for pair in _paired(before.inputs, after.inputs) if pair["before"] != pair["after"]],
        "limits": _paired(before.limits, after.limits),
        "warnings": _changed_diagnostics(before.diagnostics, after.diagnostics),
    }


def _compared_figures(before: dict[str, float], after: dict[str, float]) -> list[ComparedFigure]:
    figures: list[ComparedFigure] = []
    for name in before | after:
        earlier = before.get(name)
        later = after.get(name)
        change = later / earlier - 1 if earlier and later is not None else None
        figures.append({"name": name, "before": earlier, "after": later, "change": change})
    return figures


def _paired(before: dict[str, str], after: dict[str, str]) -> list[ComparedText]:
    return [{"name": name, "before": before.get(name), "after": after.get(name)} for name in before | after]


def _changed_diagnostics(before: Mapping[str, Diagnostic], after: Mapping[str, Diagnostic]) -> list[ComparedDiagnostic]:
    """Those that only one run has: warnings before notes, and within each those that are gone before the new."""
    gone: list[ComparedDiagnostic] = [
        {"name": code, "before": diagnostic.message, "after": None, "severity": diagnostic.severity}
        for code, diagnostic in before.items()
        if not _has_alike(after, diagnostic)
    ]
    new: list[ComparedDiagnostic] = [
        {"name": code, "before": None, "after": diagnostic.message, "severity": diagnostic.severity}
        for code, diagnostic in after.items()
        if not _has_alike(before, diagnostic)
    ]
    return sorted(gone + new, key=lambda changed: changed["severity"] == "note")


def _has_alike(diagnostics: Mapping[str, Diagnostic], other: Diagnostic) -> bool:
    """A note that has grown into a warning is a change, though its code is the same."""
    return other.code in diagnostics and diagnostics[other.code].severity == other.severity
