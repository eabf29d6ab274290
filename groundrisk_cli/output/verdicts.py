"""Verdicts in words."""

from groundrisk_cli.output.numbers import figures_apart, scientific
from groundrisk_cli.output.sentences import FIGURE_NAMES
from groundrisk_cli.summaries.parts import Summary


def societal_line(limit: Summary) -> str:
    start = f", from {limit['from_deaths']} deaths" * (limit["from_deaths"] > 1)
    return f"{scientific(limit['limit'])} / N^{limit['slope']:g} {limit['basis'].replace('_', ' ')}{start}"


def _sail_verdict(limit: Summary) -> str:
    if "reason" in limit:
        return f"The limit of SAIL {limit['limit']} is not met: at SAIL {limit['value']}, {limit['reason']}."
    found = f"SAIL {limit['value']}" if limit["value"] else "An operation that has no SAIL"
    relation = "over" if limit["status"] == "exceeded" else "within"
    return f"{found} is {relation} the limit of SAIL {limit['limit']}."


def verdict_sentences(summary: Summary) -> list[tuple[str, str]]:
    """A status and a sentence for each limit, and for each figure held against a baseline."""
    lines = []
    for limit in summary["limits"]:
        if limit["name"] == "sail":
            lines.append((limit["status"], _sail_verdict(limit)))
            continue
        value, most = figures_apart(limit["value"], limit["limit"])
        relation = "over" if limit["status"] == "exceeded" else "within"
        reason = f", but {limit['reason']}" if "reason" in limit else ""
        if limit["name"] == "societal_risk":
            gap = (
                f" At N = {limit['deaths']} it is {limit['value'] / limit['limit']:.3g} times the line."
                if limit["limit"]
                else ""
            )
            lines.append(
                (limit["status"], f"The F-N curve is {relation} the limit of {societal_line(limit)}{reason}.{gap}")
            )
            continue
        name = FIGURE_NAMES[limit["name"]] + ", without the idle time" * ("without_idle" in limit)
        lines.append((limit["status"], f"{name}: {value} is {relation} the limit of {most}{reason}."))
    baseline = summary.get("baseline", {"figures": []})
    for entry in baseline["figures"]:
        value, before = figures_apart(entry["value"], entry["baseline"])
        change = "" if entry["change"] is None else f"{entry['change']:+.1%}, "
        lines.append(
            (
                entry["status"],
                f"{FIGURE_NAMES[entry['name']]}: {value} against the baseline's {before} "
                f"({change}tolerance {100 * baseline['tolerance']:g}%).",
            )
        )
    return lines
