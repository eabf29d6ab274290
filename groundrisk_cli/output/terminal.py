"""The result as the terminal shows it."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from groundrisk_cli.output.escaping import printable
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import grouped_assumptions
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.summaries.parts import Result, Status

_STATUS_STYLES = {"met": "bold green", "exceeded": "bold red", "inconclusive": "bold yellow"}


def say(console: Console, text: str = "", style: str = "", lead: tuple[str, str] = ("", "")) -> None:
    """Prints `text` as it is, never as markup. Piped lines are not wrapped, so that they can be searched."""
    console.print(Text.assemble(lead, (printable(text), style)), soft_wrap=not console.is_terminal)


def show_table(console: Console, text_table: TextTable, *, has_total: bool = False) -> None:
    """If it `has_total`, its last row is bold."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, heading in enumerate(text_table.headings):
        is_text = column in text_table.text_columns
        table.add_column(heading, justify="left" if is_text else "right", overflow="fold", no_wrap=not is_text)
    for number, row in enumerate(text_table.rows, 1):
        is_total = has_total and number == len(text_table.rows)
        table.add_row(*(Text(printable(cell)) for cell in row), style="bold" if is_total else "")
    console.print(table)


def show_verdicts(console: Console, verdicts: Iterable[tuple[Status, str]]) -> None:
    """Each sentence after its status, in colour."""
    for status, sentence in verdicts:
        say(console, f" {sentence}", lead=(status.upper(), _STATUS_STYLES[status]))


def show_assumptions(console: Console, assumptions: list[str]) -> None:
    """Under a heading, with a line for each section of the mission."""
    say(console, "Assumptions", "bold")
    for line in grouped_assumptions(assumptions):
        say(console, f"  {line}")


def show_overview(console: Console, summary: Result, overview: Overview) -> None:
    """A study's name, its overview and its assumptions."""
    say(console, summary["name"], "bold")
    for line in (*overview.about, ""):
        say(console, line)
    say(console, overview.headline, "bold cyan")
    for line in (*overview.notes, ""):
        say(console, line)
    for text_table in overview.tables:
        show_table(console, text_table)
        say(console)
    show_assumptions(console, summary["assumptions"])
    say(console)
