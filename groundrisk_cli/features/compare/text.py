"""What `compare` says, in the terminal and on its page."""

from pathlib import Path

from groundrisk_cli.features.compare.result import ComparedDiagnostic, ComparedFigure, ComparedText, Comparison
from groundrisk_cli.output.numbers import percent, scientific
from groundrisk_cli.output.sentences import FIGURE_NAMES
from groundrisk_cli.output.text_table import TextTable

_FLIGHT_FIGURE_NAMES = {"distance_m": "Distance, m", "duration_s": "Time, s"}  # the figures that are no risk
_ROUTE_ITEMS = ("route.waypoints.", "route.primitives.")  # the starts of their keys
_ROUNDING = 1e-9  # a relative change under this is none


def run_lines(comparison: Comparison, before: Path, after: Path) -> list[str]:
    """A line for each run, with its mission and its folder."""
    name_before, name_after = comparison["names"]
    return [f"Before: {name_before}, in {before}", f"After: {name_after}, in {after}"]


def headline(comparison: Comparison) -> str:
    """How the two main figures changed, with no full stop."""
    figures = {figure["name"]: figure for figure in comparison["figures"]}
    per_hour = _change_in_words(figures["fatalities_per_hour"])
    per_flight = _change_in_words(figures["fatalities_per_flight"])
    return f"The risk per flight hour {per_hour}, and per flight {per_flight}"


def tables(comparison: Comparison, most_inputs: int) -> dict[str, TextTable]:
    """The tables by their titles. An empty one is left out."""
    figures = [_figure_row(figure) for figure in comparison["figures"]]
    limits = [_text_row(limit) for limit in comparison["limits"]]
    inputs = _input_rows(comparison["inputs"], most_inputs)
    diagnostics = [_diagnostic_row(diagnostic) for diagnostic in comparison["warnings"]]
    by_title = {
        "Risk": TextTable(["Figure", "Before", "After", "Change"], figures, text_columns=(0,)),
        "Limits": TextTable(["Limit", "Before", "After"], limits, text_columns=(0, 1, 2)),
        "Inputs that changed": TextTable(["Input", "Before", "After"], inputs, text_columns=(0, 1, 2)),
        "Warnings": TextTable(["", "Warning"], diagnostics, text_columns=(0, 1)),
    }
    return {title: table for title, table in by_title.items() if table.rows}


def _change_in_words(figure: ComparedFigure) -> str:
    change = figure["change"]
    if figure["before"] == figure["after"]:
        return "is unchanged"
    if change is None:
        return "rose from 0"
    if abs(change) < _ROUNDING:
        return "is unchanged"
    direction = "rose" if change > 0 else "fell"
    return f"{direction} by {percent(abs(change))}"


def _figure_row(figure: ComparedFigure) -> list[str]:
    name = figure["name"]
    # The others are those of an event, a class or a zone.
    title = FIGURE_NAMES.get(name) or _FLIGHT_FIGURE_NAMES.get(name) or f"{name}, per flight hour"
    change = "" if figure["change"] is None else f"{figure['change']:+.1%}"
    return [title, _figure_in_words(name, figure["before"]), _figure_in_words(name, figure["after"]), change]


def _figure_in_words(name: str, value: float | None) -> str:
    if value is None:
        return "none"
    if name in _FLIGHT_FIGURE_NAMES:
        return f"{value:,.0f}"
    return scientific(value)


def _text_row(pair: ComparedText) -> list[str]:
    return [pair["name"], pair["before"] or "none", pair["after"] or "none"]


def _input_rows(inputs: list[ComparedText], most: int) -> list[list[str]]:
    """Where there are too many, waypoints and primitives are the first to be left out."""
    if not inputs:
        return [["none", "", ""]]
    if len(inputs) <= most:
        return [_text_row(pair) for pair in inputs]
    route_items_last = sorted(inputs, key=lambda pair: pair["name"].startswith(_ROUTE_ITEMS))
    rows = [_text_row(pair) for pair in route_items_last[:most]]
    return [*rows, [f"and {len(inputs) - most:,} more, in compare.json", "", ""]]


def _diagnostic_row(diagnostic: ComparedDiagnostic) -> list[str]:
    if diagnostic["before"]:
        return ["gone", diagnostic["before"]]
    return ["new", diagnostic["after"] or ""]
