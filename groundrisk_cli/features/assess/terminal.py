"""An assessment as the terminal shows it."""

import xarray as xr
from rich.console import Console
from rich.text import Text

from groundrisk_cli.features.assess import text as wording
from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.features.assess.sparkline import sparkline
from groundrisk_cli.output.sentences import flight_line, source_lines
from groundrisk_cli.output.terminal import say, show_assumptions, show_table, show_verdicts
from groundrisk_cli.output.verdicts import verdict_sentences

_MOST_PRIMITIVES = 12  # rows of their table
_WIDEST_SPARKLINE = 78  # characters


def show_summary(console: Console, summary: AssessSummary, series: xr.Dataset) -> None:
    """Prints all but the diagnostics, which go to standard error."""
    _show_flight(console, summary)
    say(console)
    _show_headline(console, summary)
    say(console)
    _show_risk_tables(console, summary)
    _show_risk_along_route(console, summary, series)
    say(console)
    show_assumptions(console, summary["assumptions"])
    say(console)


def _show_flight(console: Console, summary: AssessSummary) -> None:
    say(console, summary["name"], "bold")
    say(console, flight_line(summary))
    for line in source_lines(summary):
        say(console, line)


def _show_headline(console: Console, summary: AssessSummary) -> None:
    say(console, wording.headline(summary), "bold cyan")
    if error := wording.numerical_error(summary):
        say(console, error)
    if without_idle := wording.without_idle(summary):
        say(console, without_idle)
    if summary["screening"]:
        say(console, wording.SCREENING, "bold yellow")
    show_verdicts(console, verdict_sentences(summary["limits"], summary.get("baseline")))
    if not summary["limits"]:
        say(console, "No limit is set: add `limits` to the mission for a verdict.")


def _show_risk_tables(console: Console, summary: AssessSummary) -> None:
    show_table(console, wording.events_table(summary), has_total=True)
    if left_out := wording.left_out(summary):
        say(console, left_out, "yellow")
    if groups := wording.groups_table(summary):
        say(console)
        show_table(console, groups)
    if primitives := wording.primitives_table(summary, _MOST_PRIMITIVES):
        say(console)
        show_table(console, primitives)
    if "individual_risk" in summary:
        say(console)
        say(console, wording.individual_risk(summary))
        say(console)
        show_table(console, wording.individual_table(summary))


def _show_risk_along_route(console: Console, summary: AssessSummary, series: xr.Dataset) -> None:
    width = min(console.width, _WIDEST_SPARKLINE)
    lines = sparkline(series, summary["distance_m"], width, ascii_only=console.options.ascii_only)
    if not lines:
        return
    say(console)
    say(console, "Fatalities per flight hour along the route", "bold")
    for line in lines:
        console.print(Text(line, "cyan"), soft_wrap=True)
    say(console)
    say(console, "Worst stretches", "bold")
    show_table(console, wording.hotspots_table(summary))
