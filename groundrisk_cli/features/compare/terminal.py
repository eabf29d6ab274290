"""A comparison as the terminal shows it."""

from rich.console import Console

from groundrisk_cli.features.compare.result import Comparison
from groundrisk_cli.features.compare.text import headline, tables
from groundrisk_cli.output.terminal import say, show_table

_MOST_INPUTS = 30  # rows of their table


def show_comparison(console: Console, comparison: Comparison, about: list[str]) -> None:
    """Prints the lines `about` the two runs, and then what changed."""
    for line in about:
        say(console, line)
    say(console)
    say(console, headline(comparison), "bold cyan")
    for table in tables(comparison, _MOST_INPUTS).values():
        say(console)
        show_table(console, table)
    say(console)
