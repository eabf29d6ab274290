"""The F-N curve, with its limit."""

import math
from dataclasses import replace

import numpy as np

from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.output.map_view import WIDTH
from groundrisk_cli.output.svg.axis import Axis
from groundrisk_cli.output.svg.drawing import Drawing, Legend, line_key
from groundrisk_cli.output.svg.palette import BLUE, LIMIT_STROKE, Stroke
from groundrisk_cli.output.svg.plot import LIMIT_WIDTH, Plot
from groundrisk_cli.output.verdicts import societal_line
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.summaries.parts import Basis, SocietalVerdict

_HEIGHT = 330  # px
_DECADES = 10  # of F that are shown, unless the curve starts lower
_DECADES_UNDER_START = 2  # that are always shown under the curve's first point
_MOST_DOTTED = 10  # deaths: up to this N, each point has a dot
_LIMIT_POINTS = 30  # along the limit's line


def societal_plot(summary: AssessSummary) -> Drawing | None:
    """For a summary that has maps. None if no crash can kill anyone."""
    limit = next((verdict for verdict in summary["limits"] if verdict["name"] == "societal_risk"), None)
    basis = _basis(summary, limit)
    deaths = np.array([point["deaths"] for point in summary["societal_risk"]], float)
    crashes = np.array([point[basis] for point in summary["societal_risk"]], float)
    if not crashes.any():
        return None
    up = _crashes_axis(crashes, basis, limit)
    is_shown = crashes >= up.low
    plot = Plot(_deaths_axis(deaths[is_shown], limit), up, WIDTH, _HEIGHT)
    plot.line(deaths, crashes, Stroke(BLUE), width=2.4)
    has_dot = is_shown & (deaths <= _MOST_DOTTED)
    for count, frequency in zip(deaths[has_dot], crashes[has_dot], strict=True):
        plot.overlays.append(plot.dot(count, frequency, radius=4, colour=BLUE))
    keys = [line_key(Stroke(BLUE), "This mission")]
    if limit:
        counts = np.geomspace(limit["from_deaths"], plot.across.high, _LIMIT_POINTS)
        plot.line(counts, limit["limit"] / counts ** limit["slope"], LIMIT_STROKE, LIMIT_WIDTH)
        keys.append(line_key(LIMIT_STROKE, f"Limit: {societal_line(limit)}"))
    return Drawing(plot.svg(), [Legend(keys)])


def _basis(summary: AssessSummary, limit: SocietalVerdict | None) -> Basis:
    """A limit is drawn against the curve of its own basis only."""
    if limit:
        return limit["basis"]
    return "per_year" if "flights_per_year" in summary else "per_flight"


def _crashes_axis(crashes: Floats, basis: Basis, limit: SocietalVerdict | None) -> Axis:
    """It shows the start of the curve, however far above it the limit starts."""
    values = crashes
    if limit:
        values = np.append(crashes, limit["limit"] / limit["from_deaths"] ** limit["slope"])
    axis = Axis.logarithmic(f"F: crashes {basis.replace('_', ' ')} that kill N or more", values, _DECADES)
    under_start = 10.0 ** (math.floor(math.log10(crashes[0])) - _DECADES_UNDER_START)
    return replace(axis, low=min(axis.low, under_start))


def _deaths_axis(shown_deaths: Floats, limit: SocietalVerdict | None) -> Axis:
    most = shown_deaths.max() + 1
    if limit:
        most = max(most, 2 * limit["from_deaths"])
    return Axis("N: deaths in one crash", 1, 10.0 ** math.ceil(math.log10(most)), is_log=True)
