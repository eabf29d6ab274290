"""compare.html: the values for page.html.j2."""

import numpy as np

from groundrisk_cli.features.assess.report.profile_columns import (
    RISK_DECADES,
    RISK_HEIGHT,
    hovers_much,
    profile_columns,
)
from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.features.compare.result import Comparison
from groundrisk_cli.features.compare.text import headline, tables
from groundrisk_cli.output.html.rendering import render
from groundrisk_cli.output.map_view import WIDTH
from groundrisk_cli.output.svg.axis import RISK_TITLE, Axis
from groundrisk_cli.output.svg.drawing import Drawing, Legend, line_key
from groundrisk_cli.output.svg.palette import AFTER_STROKE, BEFORE_STROKE
from groundrisk_cli.output.svg.plot import Plot

_MOST_INPUTS = 200  # that are listed as changed


def comparison_page(comparison: Comparison, runs: list[SavedResults], about: list[str]) -> str:
    """The page as HTML. `runs` are the earlier and the later, and `about` are the lines under the title."""
    distinct_names = dict.fromkeys(comparison["names"])
    before, after = runs
    return render(
        "features/compare/page.html.j2",
        name=" and ".join(distinct_names),
        about=about,
        headline=headline(comparison),
        tables=tables(comparison, _MOST_INPUTS),
        profiles=_profiles(before, after),
    )


def _profiles(before: SavedResults, after: SavedResults) -> Drawing | None:
    """The risk along both routes. None if neither has any."""
    by_time = hovers_much(before.series) or hovers_much(after.series)
    before_columns = profile_columns(before.series, by_time=by_time)
    after_columns = profile_columns(after.series, by_time=by_time)
    before_risk = before_columns.peaks(before.series["fatality_rate"].values.sum(axis=1))
    after_risk = after_columns.peaks(after.series["fatality_rate"].values.sum(axis=1))
    both = np.concatenate([before_risk, after_risk])
    if not both.any():
        return None
    longer_axis = max(before_columns.axis, after_columns.axis, key=lambda axis: axis.high)
    plot = Plot(longer_axis, Axis.logarithmic(RISK_TITLE, both, RISK_DECADES), WIDTH, RISK_HEIGHT)
    plot.line(before_columns.x, before_risk, BEFORE_STROKE, width=1.8)
    plot.line(after_columns.x, after_risk, AFTER_STROKE, width=1.8)
    legend = Legend([line_key(BEFORE_STROKE, "Before"), line_key(AFTER_STROKE, "After")])
    return Drawing(plot.svg(), [legend])
