"""sweep.html: the values for page.html.j2, with a chart of the risk against each key that was varied."""

from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from groundrisk_cli.features.sweep.compute import key_values
from groundrisk_cli.features.sweep.result import SweepResult, SweepSummary
from groundrisk_cli.features.sweep.text import sweep_overview
from groundrisk_cli.output.html.bars import Bar
from groundrisk_cli.output.html.rendering import render_study
from groundrisk_cli.output.map_view import WIDTH
from groundrisk_cli.output.numbers import scientific
from groundrisk_cli.output.svg.axis import RISK_TITLE, Axis
from groundrisk_cli.output.svg.drawing import Drawing, Legend, LegendKey, line_key
from groundrisk_cli.output.svg.elements import px, stroked_path
from groundrisk_cli.output.svg.palette import BLUE, LIMIT_STROKE, SKY_BLUE, VERMILION, Stroke, series_stroke
from groundrisk_cli.output.svg.plot import Plot
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.spec.resolved import unit_of

_MOST_ROWS = 200  # of the table
_MOST_BARS = 30
_MOST_LINES = 6  # with more, a plot shows the range of the cases at each value
_MOST_POINTS = 200  # along a plot
_HEIGHT = 300  # px
_MARGIN = 0.03  # of a key's range, at each end of its axis
_WIDE_RANGE = 30  # risks that differ by a larger factor get a logarithmic axis
_DECADES = 8  # the most that a logarithmic axis shows
_HEADROOM = 1.1  # a linear axis is this much higher than the highest risk
_RANGE_STROKE = Stroke(SKY_BLUE)
_CROSS_STROKE = Stroke(VERMILION)


@dataclass(frozen=True)
class KeyChart:
    """The risk against one varied key: a plot if it took several numbers, and otherwise bars."""

    key: str
    plot: Drawing | None
    bars: list[Bar]


@dataclass(frozen=True)
class _Points:
    """What a plot shows of each case."""

    x: Floats  # its value of the key, in SI units
    risk: Floats  # fatalities per flight hour
    exceeds: Flags  # any limit
    is_known: Flags  # it sets the key, and did not fail


@dataclass(frozen=True)
class _Layer:
    """What is left to add once the lines of the cases are drawn."""

    markers: list[Markup]  # they go over the limit's line
    keys: list[LegendKey]


def sweep_page(summary: SweepSummary, outcome: SweepResult) -> str:
    """The page as HTML."""
    charts = []
    if (outcome.figure("fatalities_per_hour") > 0).any():
        charts = [_key_chart(outcome, column) for column, values in enumerate(outcome.plan.cases.values) if values]
    return render_study(
        "features/sweep/page.html.j2",
        summary,
        sweep_overview(summary, outcome, _MOST_ROWS),
        charts=charts,
        any_exceeds=bool((outcome.statuses == "exceeded").any()),
    )


def _key_chart(outcome: SweepResult, column: int) -> KeyChart:
    """For the key in that column of the cases."""
    cases = outcome.plan.cases
    risk = outcome.figure("fatalities_per_hour")
    values = key_values(outcome.plan, column)
    choices = cases.chosen[:, column]
    is_known = np.isfinite(risk) & (choices >= 0)
    are_words = values.dtype == object
    if are_words or len(np.unique(choices[is_known])) < 2:
        return KeyChart(cases.keys[column], plot=None, bars=_highest_bars(outcome, column, is_known))
    points = _Points(values[choices].astype(float), risk, outcome.statuses == "exceeded", is_known)
    return KeyChart(cases.keys[column], plot=_key_plot(outcome, column, points), bars=[])


def _highest_bars(outcome: SweepResult, column: int, is_known: Flags) -> list[Bar]:
    """For each value of the key, the highest risk of its cases."""
    cases = outcome.plan.cases
    risk = outcome.figure("fatalities_per_hour")
    choices = cases.chosen[:, column]
    highest = {}
    for choice in np.unique(choices[is_known])[:_MOST_BARS]:
        highest[str(cases.values[column][choice])] = risk[is_known & (choices == choice)].max()
    track = max(highest.values(), default=0) or 1
    return [Bar(label=value, end=most / track, colour=BLUE, number=scientific(most)) for value, most in highest.items()]


def _key_plot(outcome: SweepResult, column: int, points: _Points) -> Drawing:
    cases = outcome.plan.cases
    limit = outcome.plan.mission.limits.fatalities_per_hour
    plot = Plot(_key_axis(cases.keys[column], points), _risk_axis(points, limit), WIDTH, _HEIGHT)
    is_grid = "case" not in cases.dimensions
    line_count = len(cases) // len(cases.values[column])
    if is_grid and len(cases.keys) <= 2 and line_count <= _MOST_LINES:
        layer = _add_lines(plot, points, outcome, column)
    else:
        layer = _add_ranges(plot, points)
    keys = list(layer.keys)
    if limit:
        plot.limit_line(limit)
        keys.append(line_key(LIMIT_STROKE, "Limit"))
    plot.marks += layer.markers
    return Drawing(plot.svg(), [Legend(keys)])


def _key_axis(key: str, points: _Points) -> Axis:
    values = points.x[points.is_known]
    margin = _MARGIN * np.ptp(values)
    unit = unit_of(key)
    return Axis(f"{key}, {unit}" if unit else key, values.min() - margin, values.max() + margin)


def _risk_axis(points: _Points, limit: float | None) -> Axis:
    shown = points.risk[np.isfinite(points.risk)]
    if limit:
        shown = np.append(shown, limit)
    if shown.max() > _WIDE_RANGE * shown[shown > 0].min():
        return Axis.logarithmic(RISK_TITLE, shown, _DECADES)
    return Axis(RISK_TITLE, 0, _HEADROOM * shown.max())


def _add_lines(plot: Plot, points: _Points, outcome: SweepResult, column: int) -> _Layer:
    """A line for each value of the one other key, or a single line if there is none."""
    cases = outcome.plan.cases
    if len(cases.keys) == 1:
        return _Layer(_add_line(plot, points, points.is_known, series_stroke(0)), keys=[])
    other = 1 - column
    other_choices = cases.chosen[:, other]
    markers = []
    keys = []
    for choice in np.unique(other_choices):
        stroke = series_stroke(choice)
        markers += _add_line(plot, points, points.is_known & (other_choices == choice), stroke)
        keys.append(line_key(stroke, f"{cases.keys[other]} = {cases.values[other][choice]}"))
    return _Layer(markers, keys)


def _add_line(plot: Plot, points: _Points, is_on_line: Flags, stroke: Stroke) -> list[Markup]:
    """Gives the markers of its cases. Of very many cases, only some are drawn."""
    members = np.flatnonzero(is_on_line)
    stride = 1 + len(members) // _MOST_POINTS
    drawn = members[np.argsort(points.x[members])][::stride]
    if len(drawn):
        plot.line(points.x[drawn], points.risk[drawn], stroke, width=2)
    return [_marker(plot, points.x[case], points.risk[case], stroke.colour, points.exceeds[case]) for case in drawn]


def _add_ranges(plot: Plot, points: _Points) -> _Layer:
    """An upright line from the lowest to the highest risk, for each group of cases with about the same x."""
    known = np.flatnonzero(points.is_known)
    ordered = known[np.argsort(points.x[known], kind="stable")]
    x = points.x[ordered]
    _, starts = np.unique(np.floor(plot.across.share(x) * _MOST_POINTS), return_index=True)
    lowest = np.minimum.reduceat(points.risk[ordered], starts)
    highest = np.maximum.reduceat(points.risk[ordered], starts)
    any_exceeds = np.maximum.reduceat(points.exceeds[ordered], starts)
    markers = []
    for place, low, high, exceeds in zip(x[starts], lowest, highest, any_exceeds, strict=True):
        plot.line(np.full(2, place), np.array([low, high]), _RANGE_STROKE, width=3)
        markers.append(_marker(plot, place, high, BLUE, exceeds))
    return _Layer(markers, [line_key(_RANGE_STROKE, "From the lowest to the highest case")])


def _marker(plot: Plot, x: float, risk: float, colour: str, exceeds: bool) -> Markup:
    """A dot, or a cross 8 px wide where a limit is exceeded."""
    if not exceeds:
        return plot.dot(x, risk, radius=3, colour=colour)
    cross = f"M{px(plot.x(x) - 4)} {px(plot.y(risk) - 4)}l8 8m0 -8l-8 8"
    return stroked_path(cross, _CROSS_STROKE, width=2.2)
