"""compare.html."""

from typing import Any

import numpy as np

from groundrisk_cli.features.assess.report.profile_plot import Along
from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.features.compare import text as words
from groundrisk_cli.output.html import look
from groundrisk_cli.output.map_view import WIDTH
from groundrisk_cli.output.svg.plot import RISK_TITLE, Axis, Plot

_STROKES = {"Before": 'stroke="#e69f00" stroke-dasharray="6 2"', "After": look.series_stroke(0)}


def comparison_page(comparison: dict[str, Any], runs: list[SavedResults], about: list[str]) -> str:
    title = " and ".join(dict.fromkeys(comparison["names"]))
    risk, *others = (look.section(name, look.table(grid)) for name, grid in words.tables(comparison, 200).items())
    body = [
        look.heading("Comparison of two runs", title, about),
        look.paragraph(f"{words.headline(comparison)}.", "lead"),
    ]
    return look.page(f"{title}: comparison", [*body, risk, _profiles(runs), *others])


def _profiles(runs: list[SavedResults]) -> str:
    by_time = any(Along.of(run.series).by_time for run in runs)
    alongs = [Along.of(run.series, by_time) for run in runs]
    totals = [
        along.peaks(run.series["fatality_rate"].values.sum(axis=1)) for along, run in zip(alongs, runs, strict=True)
    ]
    if not (both := np.concatenate(totals)).any():
        return look.paragraph("The risk is zero all along both routes.")
    plot = Plot(
        max((along.axis for along in alongs), key=lambda axis: axis.high),
        Axis.logarithmic(RISK_TITLE, both, 6),
        WIDTH,
        320,
    )
    for along, total, stroke in zip(alongs, totals, _STROKES.values(), strict=True):
        plot.line(along.x, total, f'{stroke} stroke-width="1.8"')
    return look.figure(
        "profiles", plot.svg(), look.legend("", (look.line_key(stroke, name) for name, stroke in _STROKES.items()))
    )
