"""What `sensitivity` says, in the terminal and on its page."""

import math

from groundrisk_cli.features.sensitivity.result import ElasticitySummary, RiskSpread, SensitivitySummary, SobolSummary
from groundrisk_cli.features.sweep.text import case_counts
from groundrisk_cli.output.numbers import percent, scientific
from groundrisk_cli.output.overview import Overview
from groundrisk_cli.output.sentences import FIGURE_NAMES
from groundrisk_cli.output.text_table import TextTable

SLIGHT_ELASTICITY = 0.005  # an elasticity below this is only in the files
_LONGEST_BAR = 20  # characters


def sensitivity_overview(summary: SensitivitySummary, bars: bool) -> Overview:
    """The figure, and a table of the inputs. `bars` draws each elasticity in characters, for a terminal."""
    if summary["method"] == "elasticity":
        return _elasticity_overview(summary, bars)
    return _sobol_overview(summary)


def notable_elasticities(summary: ElasticitySummary) -> dict[str, float]:
    """Those that are not slight, by key, the largest first."""
    notable = {}
    for key, parameter in summary["parameters"].items():
        elasticity = parameter["elasticity"]
        if elasticity is not None and abs(elasticity) >= SLIGHT_ELASTICITY:
            notable[key] = elasticity
    return notable


def _elasticity_overview(summary: ElasticitySummary, bars: bool) -> Overview:
    notable = notable_elasticities(summary)
    value = "not known" if summary["value"] is None else scientific(summary["value"])
    others = len(summary["parameters"]) - len(notable)
    notes = [
        "An elasticity of 1 means that 1% more of the input gives 1% more risk.",
        f"{others} more inputs are 0, or change it by less than {SLIGHT_ELASTICITY}: see sensitivity.csv.",
    ]
    tables = [_elasticity_table(summary, notable, bars)] if notable else []
    return Overview(case_counts(summary), f"{FIGURE_NAMES[summary['figure']]}: {value}", notes, tables)


def _elasticity_table(summary: ElasticitySummary, notable: dict[str, float], bars: bool) -> TextTable:
    headings = ["Input", "Value", "Elasticity"]
    bar_column = len(headings)
    if bars:
        headings.append("")
    largest = max(map(abs, notable.values()))
    rows = []
    for key, elasticity in notable.items():
        row = [key, f"{summary['parameters'][key]['value']:.4g}", f"{elasticity:+.3f}"]
        if bars:
            row.append("#" * math.ceil(_LONGEST_BAR * abs(elasticity) / largest))
        rows.append(row)
    return TextTable(headings, rows, text_columns=(0, bar_column))


def _sobol_overview(summary: SobolSummary) -> Overview:
    headline = f"{FIGURE_NAMES[summary['figure']]}: {_spread_in_words(summary['risk'])}"
    notes = [
        f"The limit on {limit} is exceeded with a chance of {percent(chance)}."
        for limit, chance in summary["chance_of_exceeding"].items()
        if chance is not None
    ]
    notes.append("An index is the share of the variance from an input: alone, and with its interplay with the others.")
    rows = [
        [
            key,
            f"{indices['min']:g} to {indices['max']:g} {indices['unit']}".strip(),
            *_index_cells(indices["first_order"], indices["first_order_interval"]),
            *_index_cells(indices["total_order"], indices["total_order_interval"]),
        ]
        for key, indices in summary["parameters"].items()
    ]
    table = TextTable(["Input", "Range", "First order", "95%", "Total", "95%"], rows, text_columns=(0, 1))
    return Overview(case_counts(summary), headline, notes, [table])


def _spread_in_words(risk: RiskSpread | None) -> str:
    if risk is None:
        return "not known, since cases failed"
    return (
        f"{scientific(risk['p50'])}, and from {scientific(risk['p5'])} to {scientific(risk['p95'])} nine times in ten"
    )


def _index_cells(index: float | None, interval: list[float] | None) -> list[str]:
    if index is None or interval is None:
        return ["", ""]
    low, high = interval
    return [f"{index:.3f}", f"{low:.3f} to {high:.3f}"]
