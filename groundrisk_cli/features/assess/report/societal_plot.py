"""The F-N curve, with its limit."""

import math

import numpy as np

from groundrisk_cli.output.html import look
from groundrisk_cli.output.map_view import WIDTH
from groundrisk_cli.output.svg.plot import LIMIT_STROKE, Axis, Plot
from groundrisk_cli.output.verdicts import societal_line
from groundrisk_cli.summaries.parts import Summary

_DECADES = 10


def societal_figure(summary: Summary) -> str:
    """A limit is drawn against the curve of its own basis only."""
    limit = next((each for each in summary["limits"] if each["name"] == "societal_risk"), None)
    basis = limit["basis"] if limit else "per_year" if "flights_per_year" in summary else "per_flight"
    deaths, chance = (np.array([point[key] for point in summary["societal_risk"]], float) for key in ("deaths", basis))
    if not chance.any():
        return look.paragraph("No crash can kill anyone, so there is no F-N curve.")
    starts = [limit["limit"] / limit["from_deaths"] ** limit["slope"]] if limit else []
    up = Axis.logarithmic(
        f"F: crashes {basis.replace('_', ' ')} that kill N or more", np.append(chance, starts), _DECADES
    )
    up = Axis(up.title, min(up.low, 10.0 ** (math.floor(math.log10(chance[0])) - 2)), up.high, True)
    most = max(deaths[chance >= up.low].max() + 1, 2 * limit["from_deaths"] if limit else 1)
    plot = Plot(Axis("N: deaths in one crash", 1, 10.0 ** math.ceil(math.log10(most)), True), up, WIDTH, 330)
    plot.line(deaths, chance, f'{look.series_stroke(0)} stroke-width="2.4"')
    first = (deaths <= 10) & (chance >= up.low)
    dots = "".join(
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4" fill="{look.series_colour(0)}"/>'
        for x, y in zip(plot.x(deaths[first]), plot.y(chance[first]), strict=True)
    )
    keys = [look.line_key(look.series_stroke(0), "This mission")]
    if limit:
        ends = np.geomspace(limit["from_deaths"], plot.across.high, 30)
        plot.line(ends, limit["limit"] / ends ** limit["slope"], f'{LIMIT_STROKE} stroke-width="2"')
        keys.append(look.line_key(LIMIT_STROKE, f"Limit: {societal_line(limit)}"))
    return look.figure(
        "societal", plot.svg(over=dots), f"{look.legend('', keys)}The curve counts deaths, not the injured."
    )
