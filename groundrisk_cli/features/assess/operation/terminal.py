"""The whole operation as the terminal shows it."""

from rich.console import Console

from groundrisk_cli.features.assess import text as wording
from groundrisk_cli.features.assess.operation.result import OperationSummary
from groundrisk_cli.output.numbers import scientific
from groundrisk_cli.output.terminal import say, show_verdicts
from groundrisk_cli.output.verdicts import VerdictSentence, verdict_sentences


def operation_verdicts(summary: OperationSummary) -> list[VerdictSentence]:
    """Its verdicts, worded so that none is taken for that of one mission."""
    sentences = verdict_sentences(summary["limits"])
    return [VerdictSentence(verdict.status, f"The whole operation: {verdict.text}") for verdict in sentences]


def show_operation(console: Console, summary: OperationSummary) -> None:
    """Prints its figures and verdicts."""
    deaths = f"{scientific(summary['fatalities_per_flight'])} fatalities for one flight of each mission"
    say(console, "The whole operation", "bold")
    say(console, deaths + wording.yearly_clause(summary), "bold cyan")
    say(console, wording.individual_risk(summary))
    show_verdicts(console, operation_verdicts(summary))
