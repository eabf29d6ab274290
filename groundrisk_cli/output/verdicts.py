"""Verdicts in words."""

from collections.abc import Iterable
from typing import NamedTuple

from groundrisk_cli.output.numbers import figures_apart, scientific
from groundrisk_cli.output.sentences import FIGURE_NAMES
from groundrisk_cli.summaries.parts import (
    BaselineComparison,
    BaselineFigure,
    FigureVerdict,
    SailVerdict,
    SocietalVerdict,
    Status,
    Verdict,
)


class VerdictSentence(NamedTuple):
    """A verdict as it is shown."""

    status: Status
    text: str


def verdict_sentences(limits: Iterable[Verdict], baseline: BaselineComparison | None = None) -> list[VerdictSentence]:
    """One for each limit, and one for each figure that is held against a baseline."""
    sentences = [VerdictSentence(verdict["status"], _sentence(verdict)) for verdict in limits]
    if baseline:
        for figure in baseline["figures"]:
            sentences.append(VerdictSentence(figure["status"], _baseline_sentence(figure, baseline["tolerance"])))
    return sentences


def societal_line(verdict: SocietalVerdict) -> str:
    """The limit on the F-N curve, such as "1.00e-4 / N^2 per year"."""
    basis = verdict["basis"].replace("_", " ")
    line = f"{scientific(verdict['limit'])} / N^{verdict['slope']:g} {basis}"
    if verdict["from_deaths"] > 1:
        line += f", from {verdict['from_deaths']} deaths"
    return line


def _sentence(verdict: Verdict) -> str:
    if verdict["name"] == "sail":
        return _sail_sentence(verdict)
    if verdict["name"] == "societal_risk":
        return _societal_sentence(verdict)
    return _figure_sentence(verdict)


def _relation(verdict: Verdict) -> str:
    return "over" if verdict["status"] == "exceeded" else "within"


def _reservation(verdict: Verdict) -> str:
    return f", but {verdict['reason']}" if "reason" in verdict else ""


def _figure_sentence(verdict: FigureVerdict) -> str:
    name = FIGURE_NAMES[verdict["name"]]
    if "without_idle" in verdict:
        name += ", without the idle time"
    value, limit = figures_apart(verdict["value"], verdict["limit"])
    return f"{name}: {value} is {_relation(verdict)} the limit of {limit}{_reservation(verdict)}."


def _societal_sentence(verdict: SocietalVerdict) -> str:
    sentence = f"The F-N curve is {_relation(verdict)} the limit of {societal_line(verdict)}{_reservation(verdict)}."
    if verdict["limit"]:
        sentence += f" At N = {verdict['deaths']} it is {verdict['value'] / verdict['limit']:.3g} times that limit."
    return sentence


def _sail_sentence(verdict: SailVerdict) -> str:
    if "reason" in verdict:
        return f"The limit of SAIL {verdict['limit']} is not met: at SAIL {verdict['value']}, {verdict['reason']}."
    subject = f"SAIL {verdict['value']}" if verdict["value"] else "An operation that has no SAIL"
    return f"{subject} is {_relation(verdict)} the limit of SAIL {verdict['limit']}."


def _baseline_sentence(figure: BaselineFigure, tolerance: float) -> str:
    value, before = figures_apart(figure["value"], figure["baseline"])
    change = "" if figure["change"] is None else f"{figure['change']:+.1%}, "
    return (
        f"{FIGURE_NAMES[figure['name']]}: {value} against the baseline's {before} "
        f"({change}tolerance {100 * tolerance:g}%)."
    )
