"""A route as one line on a map."""

import numpy as np
from markupsafe import Markup

from groundrisk_cli.flight.segments import Segments, parts_within
from groundrisk_cli.output.map_view import MapView, simplify_line
from groundrisk_cli.output.svg.elements import element, joined, path_through, stroked_path
from groundrisk_cli.output.svg.map import start_mark
from groundrisk_cli.output.svg.palette import WHITE, Stroke
from groundrisk_cli.physics.arrays import Floats

_LONGEST_PIECE = 20_000.0  # m that are drawn as one straight line
_WIDEST_TURN = 15.0  # degrees that are drawn as one straight line
_TOLERANCE = 0.2  # px by which the line is simplified


def places_along(flown: Segments) -> tuple[Floats, Floats]:
    """Longitudes and latitudes from start to end, so close that straight lines between them follow the route."""
    counts = np.maximum(parts_within(flown.length, _LONGEST_PIECE), parts_within(flown.turn, _WIDEST_TURN))
    pieces = flown.split(counts)
    end_lon, end_lat, _ = pieces[-1:].place(1.0)
    return np.append(pieces.lon, end_lon), np.append(pieces.lat, end_lat)


def route_line(view: MapView, flown: Segments, stroke: Stroke) -> Markup:
    """The route with a white edge, and the square at its start."""
    lon, lat = places_along(flown)
    path = path_through(simplify_line(view.pixels(lon, lat), _TOLERANCE))
    edge = stroked_path(path, Stroke(WHITE), width=4.5)
    line = stroked_path(path, stroke, width=2.5)
    route = element("g", edge, line, class_="route", fill="none", stroke_linejoin="round")
    return joined([route, start_mark(view, lon[0], lat[0])])
