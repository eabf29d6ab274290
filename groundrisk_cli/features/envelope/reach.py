"""Sweeps the ground that a glide can reach along the whole flight."""

from dataclasses import dataclass

import numpy as np
import shapely

from groundrisk_cli.engine.areas.canvas import Canvas, Shape, steady_pieces, swept_by_leg
from groundrisk_cli.features.envelope.glider import Glider, even_directions
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import travel

_OUTLINE_POINTS = 180  # with which an outline's area errs by 0.02%
_FEW_OUTLINE_POINTS = 72  # with which it errs by 0.13%
_MANY_PIECES = 1000  # of the route, from which outlines have the fewer points
_PIECE_OVER_TERRAIN = 200.0  # m: the longest piece of the route, unless that would make too many
_MOST_PIECES_OVER_TERRAIN = 1500
_RAYS = 16  # around a state, along which the terrain is looked at
_RINGS = 20  # points on each ray
_SETTLED_FACTOR = 1.01  # a height has settled when a round raises it by no more than this factor and this margin
_SETTLED_MARGIN = 0.5  # m


@dataclass(frozen=True)
class GlideReach:
    """The ground that a glide can reach from anywhere on a flight."""

    canvas: Canvas  # the map that the shapes are on
    shape: Shape
    half_width: float  # m: the furthest to the side of the track
    legs: dict[int, Shape]  # the reach from each leg, by its index
    leaves_terrain: bool  # whether some of it has no terrain data


def glide_reach(segments: Segments, glider: Glider, terrain: Terrain | None) -> GlideReach:
    """The union of the glider's outlines, as they move from the start to the end of each piece of the route."""
    if terrain:
        longest = max(_PIECE_OVER_TERRAIN, segments.length.sum() / _MOST_PIECES_OVER_TERRAIN)
        pieces = steady_pieces(segments, longest)
    else:
        pieces = steady_pieces(segments)
    canvas = Canvas.around(pieces)
    directions = even_directions(_OUTLINE_POINTS if len(pieces) < _MANY_PIECES else _FEW_OUTLINE_POINTS)
    at_starts_and_ends = []
    half_width = 0.0
    leaves_terrain = False
    for states in (pieces, pieces.at(1.0)):
        height = np.maximum(states.height, 0) + glider.height_error
        if terrain:
            height, lacks_terrain = _height_above_lowest_ground(states, height, glider, terrain)
            leaves_terrain |= lacks_terrain
        outlines = glider.outlines(height, states.azimuth, directions)
        half_width = max(half_width, float(np.abs(outlines.imag).max()))
        at_starts_and_ends.append(canvas.placed(states, outlines))
    legs = swept_by_leg(pieces.leg, *at_starts_and_ends)
    return GlideReach(canvas, shapely.union_all(list(legs.values())), half_width, legs, leaves_terrain)


def _height_above_lowest_ground(
    states: Segments, height: Floats, glider: Glider, terrain: Terrain
) -> tuple[Floats, bool]:
    """Each state's height [m] above the lowest ground in its reach, and whether any of that ground has no data.

    No ridge is taken to stop a glide, so the outline errs wide.
    """
    altitude = terrain.elevation(states.lon, states.lat) + height
    bearings = np.arange(_RAYS)[:, None] * 360 / _RAYS
    ring_shares = (np.arange(_RINGS) + 1) / _RINGS
    lacks_terrain = False
    unsettled = np.arange(len(states))
    while len(unsettled):  # lower ground gives a longer reach, which may hold ground that is lower still
        distance = glider.furthest(height[unsettled])[:, None, None] * ring_shares
        lon, lat, _ = travel(states.lon[unsettled, None, None], states.lat[unsettled, None, None], bearings, distance)
        elevations = terrain.elevation_or_nan(lon.ravel(), lat.ravel()).reshape(len(unsettled), -1)
        lacks_terrain |= bool(np.isnan(elevations).any())
        lowest = np.fmin.reduce(elevations, axis=1)
        before = height
        height = before.copy()
        height[unsettled] = np.fmax(before[unsettled], altitude[unsettled] - lowest)
        unsettled = np.flatnonzero(height > _SETTLED_FACTOR * before + _SETTLED_MARGIN)
    return height, lacks_terrain
