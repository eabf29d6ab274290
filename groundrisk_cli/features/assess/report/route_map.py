"""The report's maps: the route by its risk, its hotspots and the contours."""

from dataclasses import dataclass

import numpy as np
import shapely
from markupsafe import Markup

from groundrisk_cli.features.assess.gis_features import CONTOUR_COLOURS
from groundrisk_cli.features.assess.report.map_types import RouteMap, StoredContour
from groundrisk_cli.features.assess.risk_line import COLOURS, RiskRun, colour_floors, risk_runs
from groundrisk_cli.features.assess.saved import SavedResults
from groundrisk_cli.output.map_view import MapView
from groundrisk_cli.output.numbers import scientific
from groundrisk_cli.output.svg.drawing import Drawing, Legend, colour_key, line_key
from groundrisk_cli.output.svg.elements import element, path_through, stroked_path
from groundrisk_cli.output.svg.map import background_legend, background_marks, map_svg, rings_path, start_mark
from groundrisk_cli.output.svg.palette import Stroke
from groundrisk_cli.physics.arrays import Floats

_CONTOUR_DASHES = ("none", "7 2", "4 3", "1.5 2.5")  # from the highest level down
_EDGE_STROKE = Stroke("#333")  # around the route
_EDGE_WIDTH = 1.2  # px, of both sides together
_MARGIN = 9  # px: a part of the route this far outside the map is still drawn
_TOLERANCE = 0.3  # px by which the route is simplified
_LONG_ROUTE = 6000  # px of line on the map
_VERY_LONG_ROUTE = 20_000  # px


@dataclass(frozen=True)
class ReportMaps:
    """The maps of the section "Where"."""

    overall: Drawing  # of the whole route, with the legends of them all
    closer: list[Drawing]  # around the worst stretch, if the first is too small to show it
    contour_cell: float | None  # m; None if the results have no map data


def route_maps(saved: SavedResults, views: list[MapView]) -> ReportMaps:
    """A map for each view. The first view is of the whole route."""
    runs = risk_runs(saved.series)
    stored_maps = saved.map_data["maps"] if saved.map_data else [None] * len(views)
    pictures = [_route_map(view, stored, runs, saved) for view, stored in zip(views, stored_maps, strict=True)]
    contour_cell = float(saved.summary["individual_risk"]["cell_size_m"]) if saved.map_data else None
    overall = Drawing(pictures[0], _legends(saved, stored_maps[0]))
    return ReportMaps(overall, [Drawing(picture) for picture in pictures[1:]], contour_cell)


def _route_map(view: MapView, stored: RouteMap | None, runs: list[RiskRun], saved: SavedResults) -> Markup:
    marks = []
    if stored is not None:
        marks += background_marks(view, stored)
        marks += _contour_marks(stored["contours"])
    marks.append(_route_mark(view, runs))
    marks.append(start_mark(view, saved.series["lon"].values[0], saved.series["lat"].values[0]))
    hotspots = [(hotspot["lon"], hotspot["lat"]) for hotspot in saved.summary["hotspots"]]
    return map_svg(view, marks, "Map of the route", pins=hotspots, has_cursor=True)


def _contour_stroke(rank: int) -> Stroke:
    return Stroke(CONTOUR_COLOURS[rank], _CONTOUR_DASHES[rank])


def _contour_marks(contours: list[StoredContour]) -> list[Markup]:
    """The highest level is drawn last, so that nothing hides it."""
    marks = [
        stroked_path(rings_path(contour["rings"]), _contour_stroke(rank), width=1.4, class_="contour", fill="none")
        for rank, contour in enumerate(contours)
    ]
    return list(reversed(marks))


def _legends(saved: SavedResults, stored: RouteMap | None) -> list[Legend]:
    legends = [_route_legend(saved)]
    if stored is None:
        return legends
    legends.append(background_legend(stored))
    contour_keys = [
        line_key(_contour_stroke(rank), scientific(contour["level"], digits=1))
        for rank, contour in enumerate(stored["contours"])
    ]
    if contour_keys:
        legends.append(Legend(contour_keys, "Individual risk per flight"))
    return legends


def _route_legend(saved: SavedResults) -> Legend:
    if saved.summary["peak_fatalities_per_hour"] > 0:
        labels = ["lower", *(scientific(floor, digits=1) for floor in colour_floors(saved.series))]
        keys = [colour_key(colour, label) for colour, label in zip(COLOURS, labels, strict=True)]
        return Legend(keys, "Fatalities per flight hour, from")
    return Legend([colour_key(COLOURS[0], "The route: no risk")])


def _route_mark(view: MapView, runs: list[RiskRun]) -> Markup:
    """One path for each colour. Worse ones are drawn last, so that nothing hides them."""
    paths = [""] * len(COLOURS)
    length = 0.0
    for run, points in zip(runs, _pixels_by_run(view, runs), strict=True):
        if not view.overlaps(points, _MARGIN):
            continue
        # A line needs two points, and a run may have only one.
        padded = shapely.LineString(np.vstack([points, points[-1]]))
        line = shapely.simplify(padded, _TOLERANCE, preserve_topology=False)
        # A hover has no length. Its point is given twice, which the round ends turn into a dot.
        corners = shapely.get_coordinates(line) if line.length else np.array([points[0], points[0]])
        paths[run.rank] += path_through(corners)
        length += line.length
    width = _line_width(length)
    edge = stroked_path("".join(paths), _EDGE_STROKE, width + _EDGE_WIDTH)
    lines = [stroked_path(path, Stroke(colour), width) for path, colour in zip(paths, COLOURS, strict=True) if path]
    return element("g", edge, *lines, class_="route", fill="none", stroke_linecap="round", stroke_linejoin="round")


def _pixels_by_run(view: MapView, runs: list[RiskRun]) -> list[Floats]:
    """All are projected in one call, which is much faster than one for each run."""
    lon = np.concatenate([run.lon for run in runs])
    lat = np.concatenate([run.lat for run in runs])
    ends = np.cumsum([len(run.lon) for run in runs])
    return np.split(view.pixels(lon, lat), ends[:-1])


def _line_width(length: float) -> float:
    """In px, for a route that many px long. A long one is thinner, since the lines of a survey must stay apart."""
    if length < _LONG_ROUTE:
        return 4.0
    if length < _VERY_LONG_ROUTE:
        return 2.5
    return 1.5
