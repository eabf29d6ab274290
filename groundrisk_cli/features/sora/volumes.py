"""The outlines of the flight geography, the volumes around it and the adjacent area."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from groundrisk_cli.engine.areas.canvas import Canvas, Shape, steady_pieces
from groundrisk_cli.features.sora.inputs import ANNEX_A_MINIMUM, SoraInputs
from groundrisk_cli.features.sora.rules import RULES
from groundrisk_cli.features.sora.widths import Widths
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.zones import read_outline
from groundrisk_cli.physics.arrays import Floats

_LONGEST_STRAIGHT = 5000.0  # m of the route that are drawn as one straight line
_SHORTEST_LINE = 1e-3  # m: a shorter piece of the route, such as a hover, is a point
_MOST_ASTRAY = 1.0  # m that a route may lie outside the user's polygon


@dataclass(frozen=True)
class Volumes:
    """SORA's volumes as outlines on the ground."""

    canvas: Canvas  # the map that the shapes are on
    geography: Shape  # the flight geography
    operational: Shape  # that, with the contingency volume
    footprint: Shape  # that, with the ground risk buffer
    adjacent: Shape  # a ring around the footprint, which is empty if the buffer is wider
    core: Shape  # the route's line, or the user's polygon
    margin: float  # m from the core to the edge of the operational volume


def outline_volumes(inputs: SoraInputs, segments: Segments, widths: Widths) -> Volumes:
    """The volumes around the user's polygon, or else around a corridor along the route."""
    pieces = steady_pieces(segments, _LONGEST_STRAIGHT)
    canvas = Canvas.around(pieces)
    route = _route_shape(pieces, canvas)
    if file := inputs.given.flight_geography:
        geography = _read_geography(inputs, file, route, canvas)
        core = geography
        half_corridor = 0.0
    else:
        least_width = RULES.least.dimensions * inputs.dimension
        half_corridor = inputs.at_least("corridor_width", least_width, ANNEX_A_MINIMUM) / 2
        geography = canvas.widened(route, half_corridor)
        core = route
    operational = canvas.widened(geography, widths.contingency)
    footprint = canvas.widened(operational, widths.buffer)
    if widths.adjacent <= widths.buffer:
        adjacent = shapely.Polygon()
    else:
        adjacent = canvas.widened(operational, widths.adjacent) - footprint
    return Volumes(canvas, geography, operational, footprint, adjacent, core, half_corridor + widths.contingency)


def points_along(segments: Segments, fraction: float, canvas: Canvas) -> Floats:
    """The point that far along each segment, in m on the canvas: (segment, x or y)."""
    lon, lat, _ = segments.place(fraction)
    return np.column_stack(canvas.index(lon, lat))


def _route_shape(pieces: Segments, canvas: Canvas) -> Shape:
    starts = points_along(pieces, 0.0, canvas)
    ends = points_along(pieces, 1.0, canvas)
    lines = shapely.linestrings(np.stack([starts, ends], axis=1))
    joined = shapely.line_merge(shapely.multilinestrings(lines), directed=True)
    stops = shapely.points(starts[pieces.length < _SHORTEST_LINE])
    return shapely.GeometryCollection([*shapely.get_parts(joined), *stops])


def _read_geography(inputs: SoraInputs, file: Path, route: Shape, canvas: Canvas) -> Shape:
    """The user's polygon, which must hold the whole route."""
    where = inputs.mission.where
    rings = read_outline(file, inputs.given.crs, where("sora.flight_geography"), where("sora.crs"), inputs.diagnostics)
    geography = canvas.shape_from_rings(rings)
    astray = shapely.difference(shapely.union_all(route), geography.buffer(_MOST_ASTRAY))
    if not astray.is_empty:
        first_point = shapely.get_coordinates(astray)[:1]
        lon, lat = canvas.position(*first_point.T)
        fact = f"the route leaves {file.name} at lat {lat.item():.5f}, lon {lon.item():.5f}"
        inputs.refuse("flight_geography", f"{fact}. Draw it around the whole flight.")
    return geography
