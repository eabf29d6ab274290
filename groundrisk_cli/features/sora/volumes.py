"""The outlines of the flight geography, the volumes around it and the adjacent area."""

from dataclasses import dataclass

import numpy as np
import shapely

from groundrisk_cli.engine.areas.canvas import Canvas, Shape, steady_pieces
from groundrisk_cli.features.sora.rules import RULES
from groundrisk_cli.features.sora.widths import Inputs, Widths, dimension_of
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.zones import read_outline

_STRAIGHT = 5000.0  # m
_ASTRAY = 1.0  # m that a route may lie outside the user's polygon


@dataclass(frozen=True)
class Volumes:
    """Each of the first three holds those before it."""

    canvas: Canvas
    geography: Shape
    operational: Shape
    footprint: Shape
    adjacent: Shape  # a ring, which is empty if the buffer is wider
    core: Shape  # the route's line, or the user's polygon
    margin: float  # m from the core to the edge of the operational volume


def volumes(inputs: Inputs, segments: Segments, widths: Widths, adjacent: float) -> Volumes:
    pieces, mission = steady_pieces(segments, _STRAIGHT), inputs.mission
    canvas = Canvas.around(pieces)
    ends = np.stack([np.column_stack(canvas.index(*pieces.place(share)[:2])) for share in (0.0, 1.0)], axis=1)
    lines = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(ends)), directed=True)
    core = shapely.GeometryCollection([*shapely.get_parts(lines), *shapely.points(ends[pieces.length < 1e-3, 0])])
    if file := inputs.given.flight_geography:
        at = mission.where("sora.flight_geography"), mission.where("sora.crs")
        route, half = core, 0.0
        core = geography = canvas.shape_of(read_outline(file, inputs.given.crs, *at, inputs.diagnostics))
        if not (astray := shapely.difference(shapely.union_all(route), core.buffer(_ASTRAY))).is_empty:
            lon, lat = canvas.position(*shapely.get_coordinates(astray)[:1].T)
            where = f"the route leaves {file.name} at lat {lat[0]:.5f}, lon {lon[0]:.5f}"
            inputs.refuse("flight_geography", f"{where}. Draw it around the whole flight.")
    else:
        least = RULES["least"]["dimensions"] * dimension_of(mission)
        half = inputs.at_least("corridor_width", least, "the least of Annex A") / 2
        geography = canvas.widened(core, half)
    operational = canvas.widened(geography, widths.contingency)
    footprint = canvas.widened(operational, widths.buffer)
    ring = shapely.Polygon() if adjacent <= widths.buffer else canvas.widened(operational, adjacent) - footprint
    return Volumes(canvas, geography, operational, footprint, ring, core, half + widths.contingency)
