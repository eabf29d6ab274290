"""reroute.html."""

import numpy as np

from groundrisk_cli.features.reroute.compute import RerouteResult
from groundrisk_cli.features.reroute.text import reroute_overview
from groundrisk_cli.output.html import look
from groundrisk_cli.output.map_view import WIDTH, people_in, rings_in, view_around, zones_in
from groundrisk_cli.output.svg.map import closed, framed, people_legend
from groundrisk_cli.output.svg.plot import Axis, Plot
from groundrisk_cli.output.svg.route_line import places_along, route_line
from groundrisk_cli.output.verdicts import verdict_sentences
from groundrisk_cli.summaries.parts import Summary

_BEFORE, _AFTER, _FENCE = look.series_colour(1), look.series_colour(0), look.series_colour(5)
_STROKES = {"The original": f'stroke="{_BEFORE}" stroke-dasharray="6 2"', "The new route": f'stroke="{_AFTER}"'}


def reroute_page(found: RerouteResult) -> str:
    summary, overview = found.summary, reroute_overview(found.summary)
    body = [
        look.heading("A safer route", summary["name"], overview.about),
        look.paragraph(f"{overview.headline}.", "lead"),
        *map(look.paragraph, overview.notes),
        look.table(overview.tables[0]),
        *(look.paragraph(words, f"verdict {kind}") for kind, words in verdict_sentences(summary["after"]["limits"])),
        look.warnings(summary),
        look.section("The routes", _map(found), together=True),
        look.section("Risk against distance", _trade_off(summary), look.table(overview.tables[1]), together=True),
        look.section("Assumptions", look.assumptions(summary)),
        look.paragraph(f"Made by groundrisk {summary['version']}. {'. '.join(summary['after']['credits'])}", "note"),
    ]
    return look.page(f"{summary['name']}: a safer route", body)


def _map(found: RerouteResult) -> str:
    flights = [case.flight.segments for case in (found.before, found.after)][: 1 + found.summary["rerouted"]]
    lon, lat = np.concatenate([places_along(each) for each in flights], axis=1)
    view, ground = view_around(lon, lat, 0), found.before.ground
    drawn = {"people": people_in(view, ground.periods[0]), "zones": list(zones_in(view, ground))}
    marks, keys = [], [look.line_key(stroke, name) for name, stroke in list(_STROKES.items())[: len(flights)]]
    if rings := list(rings_in(view, found.fences.forbidden, found.fences.canvas)):
        style = f'fill="{_FENCE}" fill-opacity="0.3" fill-rule="evenodd" stroke="{_FENCE}"'
        marks, keys = [f'<path class="area" d="{closed(rings)}" {style}/>'], [*keys, look.swatch(_FENCE, "No flying")]
    marks += [route_line(view, flown, stroke) for flown, stroke in zip(flights, _STROKES.values(), strict=False)]
    picture = framed(view, drawn, marks, "Map of the routes")
    return look.figure("routes", picture, look.legend("", keys) + people_legend(drawn))


def _trade_off(summary: Summary) -> str:
    rows, before = [row for row in summary["trade_off"] if row["distance_m"]], summary["before"]
    ends = [(each["distance_m"], each["fatalities_per_flight"]) for each in (*rows, summary["after"], before)]
    longer, risk = np.array(ends).T
    longer = 100 * (longer / before["distance_m"] - 1)
    if not risk.any():
        return look.paragraph("The risk is zero on every route.")
    across = Axis("% longer than the original", min(longer.min(), 0) - 1, max(longer.max(), 20) + 1)
    plot = Plot(across, Axis.logarithmic("Fatalities per flight", risk, 6), WIDTH, 300)
    # Where more distance gains nothing, the line goes on level to the last detour that was tried.
    plot.line(
        np.append(longer[:-2], across.high - 1), np.append(risk[:-2], risk[-3]), 'stroke="#57606a" stroke-width="1.5"'
    )
    dots = [("#57606a", 3)] * len(rows) + [(_AFTER, 6), (_BEFORE, 6)]
    over = "".join(
        f'<circle cx="{plot.x(x):.1f}" cy="{plot.y(max(y, plot.up.low)):.1f}" r="{size}" fill="{colour}"/>'
        for x, y, (colour, size) in zip(longer, risk, dots, strict=True)
    )
    keys = [look.swatch(_BEFORE, "The original"), *[look.swatch(_AFTER, "The new route")] * summary["rerouted"]]
    note = "Each dot is a route that the full model assessed."
    return look.figure("trade-off", plot.svg(over=over), look.legend("", keys) + note)
