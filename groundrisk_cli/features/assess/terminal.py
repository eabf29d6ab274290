"""An assessment as the terminal shows it."""

from rich.console import Console
from rich.text import Text

from groundrisk_cli.features.assess import text as wording
from groundrisk_cli.output.sentences import flight_line, source_lines
from groundrisk_cli.output.terminal import say, show_assumptions, show_table, show_verdicts
from groundrisk_cli.output.verdicts import verdict_sentences
from groundrisk_cli.summaries.parts import Summary


def show_summary(console: Console, summary: Summary, profile: list[str]) -> None:
    say(console, summary["name"], "bold")
    say(console, flight_line(summary))
    for line in source_lines(summary):
        say(console, line)
    say(console)
    say(console, wording.headline(summary), "bold cyan")
    if without_idle := wording.without_idle(summary):
        say(console, without_idle)
    if summary["screening"]:
        say(console, wording.SCREENING, "bold yellow")
    show_verdicts(console, verdict_sentences(summary["limits"], summary.get("baseline")))
    if not summary["limits"]:
        say(console, "No limit is set: add `limits` to the mission for a verdict.")
    say(console)
    show_table(console, wording.events_table(summary), has_total=True)
    if left_out := wording.left_out(summary):
        say(console, left_out, "yellow")
    for grid in filter(None, (wording.groups_table(summary), wording.primitives_table(summary, 12))):
        say(console)
        show_table(console, grid)
    if "individual_risk" in summary:
        say(console)
        say(console, wording.individual_risk(summary))
        show_table(console, wording.individual_table(summary))
    if profile:
        say(console)
        say(console, "Fatalities per flight hour along the route", "bold")
        for line in profile:
            console.print(Text(line, "cyan"), soft_wrap=True)
        say(console)
        say(console, "Worst stretches", "bold")
        show_table(console, wording.hotspots_table(summary))
    say(console)
    show_assumptions(console, summary["assumptions"])
    say(console)
