"""reroute.html: the values for page.html.j2."""

import numpy as np

from groundrisk_cli.features.reroute.result import RerouteResult, RerouteSummary
from groundrisk_cli.features.reroute.text import reroute_overview
from groundrisk_cli.output.html.rendering import render_study
from groundrisk_cli.output.map_parts import MapBackground
from groundrisk_cli.output.map_view import WIDTH, people_in, rings_in, view_around, zones_in
from groundrisk_cli.output.svg.axis import Axis
from groundrisk_cli.output.svg.drawing import Drawing, Legend, colour_key, line_key
from groundrisk_cli.output.svg.map import area_mark, background_legend, background_marks, map_svg
from groundrisk_cli.output.svg.palette import AFTER_STROKE, BEFORE_STROKE, SOFT_INK, VERMILION, Stroke
from groundrisk_cli.output.svg.plot import Plot
from groundrisk_cli.output.svg.route_line import places_along, route_line
from groundrisk_cli.output.verdicts import verdict_sentences

_BEFORE_LABEL = "The original"
_AFTER_LABEL = "The new route"
_NO_FLY_COLOUR = VERMILION
_TRADE_OFF_HEIGHT = 300  # px
_DECADES = 6  # the most that the axis of risk shows
_LEAST_DETOUR_SHOWN = 20  # %
_DETOUR_MARGIN = 1  # % at each end of the axis


def reroute_page(result: RerouteResult) -> str:
    """The page as HTML."""
    summary = result.summary
    overview = reroute_overview(summary)
    comparison_table, trade_off_table = overview.tables
    return render_study(
        "features/reroute/page.html.j2",
        summary,
        overview,
        comparison_table=comparison_table,
        verdicts=verdict_sentences(summary["after"]["limits"]),
        routes=_routes_map(result),
        trade_off=_trade_off(summary),
        trade_off_table=trade_off_table,
        credits=summary["after"]["credits"],
    )


def _routes_map(result: RerouteResult) -> Drawing:
    routes = [(result.before.flight.segments, BEFORE_STROKE, _BEFORE_LABEL)]
    if result.summary["rerouted"]:
        routes.append((result.after.flight.segments, AFTER_STROKE, _AFTER_LABEL))
    lon, lat = np.concatenate([places_along(flown) for flown, _, _ in routes], axis=1)
    view = view_around(lon, lat)
    ground = result.before.ground
    background: MapBackground = {"people": people_in(view, ground.periods[0]), "zones": zones_in(view, ground)}
    marks = background_marks(view, background)
    keys = [line_key(stroke, label) for _, stroke, label in routes]
    no_fly = rings_in(view, result.fences.forbidden, result.fences.canvas)
    if no_fly:
        marks.append(area_mark(no_fly, _NO_FLY_COLOUR, opacity=0.3))
        keys.append(colour_key(_NO_FLY_COLOUR, "No flying"))
    marks += [route_line(view, flown, stroke) for flown, stroke, _ in routes]
    return Drawing(map_svg(view, marks, "Map of the routes"), [Legend(keys), background_legend(background)])


def _trade_off(summary: RerouteSummary) -> Drawing | None:
    """Each route's risk against its length. None if no route has any risk."""
    tried = [row for row in summary["trade_off"] if row["distance_m"]]
    routes = [*tried, summary["after"], summary["before"]]
    distances = np.array([route["distance_m"] for route in routes])
    risks = np.array([route["fatalities_per_flight"] for route in routes])
    if not risks.any():
        return None
    detours = 100 * (distances / summary["before"]["distance_m"] - 1)
    longest = max(detours.max(), _LEAST_DETOUR_SHOWN)
    across = Axis("% longer than the original", min(detours.min(), 0) - _DETOUR_MARGIN, longest + _DETOUR_MARGIN)
    plot = Plot(across, Axis.logarithmic("Fatalities per flight", risks, _DECADES), WIDTH, _TRADE_OFF_HEIGHT)

    # Where more distance gains nothing, the line goes on level to the last detour that was tried.
    tried_risks = risks[: len(tried)]
    line_detours = np.append(detours[: len(tried)], across.high - _DETOUR_MARGIN)
    plot.line(line_detours, np.append(tried_risks, tried_risks[-1]), Stroke(SOFT_INK), width=1.5)

    *tried_points, after_point, before_point = zip(detours, np.maximum(risks, plot.up.low), strict=True)
    plot.overlays += [plot.dot(*point, radius=3, colour=SOFT_INK) for point in tried_points]
    plot.overlays.append(plot.dot(*after_point, radius=6, colour=AFTER_STROKE.colour))
    plot.overlays.append(plot.dot(*before_point, radius=6, colour=BEFORE_STROKE.colour))
    keys = [colour_key(BEFORE_STROKE.colour, _BEFORE_LABEL)]
    if summary["rerouted"]:
        keys.append(colour_key(AFTER_STROKE.colour, _AFTER_LABEL))
    return Drawing(plot.svg(), [Legend(keys)])
