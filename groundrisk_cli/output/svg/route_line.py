"""A route as one line on a map."""

import numpy as np
import shapely

from groundrisk_cli.flight.segments import Segments, parts_within
from groundrisk_cli.output.map_view import MapView
from groundrisk_cli.output.svg.map import start_mark
from groundrisk_cli.output.svg.plot import path_through
from groundrisk_cli.physics.arrays import Floats

_STRAIGHT, _STEADY_TURN = 20_000.0, 15.0  # m, degrees


def places_along(flown: Segments) -> tuple[Floats, Floats]:
    pieces = flown.split(np.maximum(parts_within(flown.length, _STRAIGHT), parts_within(flown.turn, _STEADY_TURN)))
    lon, lat, _ = pieces[-1:].place(1.0)
    return np.append(pieces.lon, lon), np.append(pieces.lat, lat)


def route_line(view: MapView, flown: Segments, stroke: str) -> str:
    lon, lat = places_along(flown)
    path = path_through(shapely.get_coordinates(shapely.simplify(shapely.LineString(view.pixels(lon, lat)), 0.2)))
    return (
        f'<g class="route" fill="none" stroke-linejoin="round"><path d="{path}" stroke="#fff" stroke-width="4.5"/>'
        f'<path d="{path}" stroke-width="2.5" {stroke}/></g>{start_mark(view, lon, lat)}'
    )
