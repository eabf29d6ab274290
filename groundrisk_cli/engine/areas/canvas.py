"""An equal-area map around a flight, on which shapes are swept along the path."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from groundrisk_cli.engine.sampling.cuts import in_height_steps
from groundrisk_cli.engine.sampling.local_maps import local_maps
from groundrisk_cli.flight.segments import Segments, parts_within
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.ground.outlines import Rings
from groundrisk_cli.physics.arrays import Complexes, Floats, Ints
from groundrisk_cli.physics.earth import Disc

Shape = Any  # a shapely geometry on the map, in metres

_LONGEST = 20_000.0  # m of a geodesic that are straight on the map
_LONGEST_EDGE = 1000.0  # m that are straight in longitude and latitude too
_FINEST_TURN = 1.0  # degrees in a piece
_WIDEST_TURN = 15.0  # degrees in a piece
_MOST_TURNING_PIECES = 2000  # in a flight, unless they would then be wider than that
_SAME_DECIMALS = 2  # of metres, degrees of heading and m/s, to which two laps agree if they are the same
_METRES_A_DEGREE = 1e5  # roughly
_TRUE_WITHIN = 150_000.0  # m of the middle along each axis, where the map's scale is true to 0.015%
_OVERLAP = 1  # m between the squares in which a wide shape is widened
_SIMPLIFIED = 1e-4  # of the distance by which a shape is widened: detail that is dropped first
_QUARTER_CIRCLE_EDGES = 32
_DEGREE_DECIMALS = 8  # about a millimetre
_POLYGON_DIMENSIONS = 2


@dataclass(frozen=True)
class Feature:
    """A shape for a GIS file, with its attributes."""

    shape: Shape  # in longitude and latitude
    properties: dict[str, Any]  # whatever that file is to say of it


class Canvas(Frame):
    """An equal-area map in metres, for shapes."""

    @classmethod
    def around(cls, segments: Segments) -> "Canvas":
        """The map that is centred on a flight."""
        lon, lat, _ = segments.place(0.5)
        middle = Disc.around(lon, lat, 0)
        return cls(middle.lon, middle.lat)

    def placed(self, states: Segments, outlines: Complexes) -> Floats:
        """An outline for each state, as metres ahead + i metres to the right, on the map: (state, point, x or y)."""
        ahead = outlines.real
        right = outlines.imag
        terms = np.stack([ahead, right, ahead * ahead, ahead * right, right * right], axis=-1)
        origin = np.stack(self.index(states.lon, states.lat), axis=-1)[:, None]
        return np.asarray(origin + terms @ local_maps(states, self).transpose(0, 2, 1))

    def shape_from_rings(self, rings: Rings) -> Shape:
        """The ground within outlines that are given in longitude and latitude, as one valid shape on the map."""
        loops = shapely.linearrings(np.column_stack(self.index(rings.x, rings.y)), indices=rings.ring)
        polygons = shapely.polygons(loops, indices=np.cumsum(~rings.is_hole) - 1)
        return shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))

    def widened(self, shape: Shape, distance: float) -> Shape:
        """All within a true `distance` [m] of a shape. Far from this map's middle, each part gets its own map."""
        if max(map(abs, shape.bounds)) < _TRUE_WITHIN:
            return _buffer(shape, distance)
        left, bottom, right, top = shape.bounds
        side = _TRUE_WITHIN
        parts = []
        for x, y in itertools.product(np.arange(left, right + 1, side), np.arange(bottom, top + 1, side)):
            part = shapely.clip_by_rect(shape, x - _OVERLAP, y - _OVERLAP, x + side, y + side)
            if not part.is_empty:
                parts.append(self._widened_on_its_own_map(part, distance))
        return shapely.union_all(shapely.make_valid(parts))

    def in_degrees(self, shape: Shape) -> Shape:
        """The shape as GeoJSON wants it: in degrees, cut at the antimeridian, with outer rings anticlockwise."""
        on_map = shapely.get_parts(shapely.segmentize(shape, _LONGEST_EDGE))
        parts = shapely.transform(on_map, self._points_in_degrees)
        west, _, east, _ = shapely.bounds(parts).T
        may_cross_antimeridian = (east - west > 180) | ~shapely.is_valid(parts)
        for index in np.flatnonzero(may_cross_antimeridian):
            outer, *holes = map(self._ring_in_degrees, shapely.get_rings(on_map[index]))
            parts[index] = shapely.difference(outer, shapely.union_all(holes)) if holes else outer
        parts = shapely.get_parts(parts)
        joined = parts[0] if len(parts) == 1 else shapely.multipolygons(parts)
        if not joined.is_valid:
            joined = shapely.union_all(parts)
        return shapely.orient_polygons(joined)

    def _widened_on_its_own_map(self, shape: Shape, distance: float) -> Shape:
        lon, lat = self.position(*shapely.get_coordinates(shape.centroid).T)
        local_frame = Frame(lon.item(), lat.item())
        local_shape = shapely.make_valid(_reprojected(shape, self, local_frame))
        return _reprojected(_buffer(local_shape, distance), local_frame, self)

    def _points_in_degrees(self, points: Floats) -> Floats:
        return np.column_stack(self.position(*points.T)).round(_DEGREE_DECIMALS)

    def _ring_in_degrees(self, ring: Shape) -> Shape:
        """The ground within a ring, cut at the antimeridian."""
        lon, lat = self.position(*shapely.get_coordinates(ring).T)
        lon = np.unwrap(lon, period=360)
        if abs(lon[-1] - lon[0]) > 180:  # it runs round a pole, so it is closed by way of that pole
            pole = np.copysign(90, lat.mean())
            lon = np.append(lon, [lon[-1], lon[0]])
            lat = np.append(lat, [pole, pole])
        # It is copied once for each turn of the globe that it reaches into, and each copy is cut to the world.
        turns = np.arange(np.floor((lon.min() + 180) / 360), np.floor((lon.max() + 180) / 360) + 1)
        copies = [shapely.Polygon(np.column_stack([lon - 360 * turn, lat]).round(_DEGREE_DECIMALS)) for turn in turns]
        copies = shapely.make_valid(copies, method="structure", keep_collapsed=False)
        pieces = shapely.get_parts(shapely.intersection(copies, shapely.box(-180, -90, 180, 90)))
        return shapely.union_all(pieces[shapely.get_dimensions(pieces) == _POLYGON_DIMENSIONS])


def _buffer(shape: Shape, distance: float) -> Shape:
    return shapely.buffer(shapely.simplify(shape, _SIMPLIFIED * distance), distance, quad_segs=_QUARTER_CIRCLE_EDGES)


def _reprojected(shape: Shape, source: Frame, target: Frame) -> Shape:
    def to_target(points: Floats) -> Floats:
        lon, lat = source.position(*points.T)
        return np.column_stack(target.index(lon, lat))

    return shapely.transform(shapely.segmentize(shape, _LONGEST_EDGE), to_target)


def steady_pieces(segments: Segments, longest: float = _LONGEST) -> Segments:
    """Pieces of at most `longest` [m], along which a shape changes so little that the hull of its ends is its sweep.

    A lap that is flown again is given once, with the time of them all.
    """
    distinct = _without_repeats(segments)
    widest_turn = np.clip(np.abs(distinct.turn).sum() / _MOST_TURNING_PIECES, _FINEST_TURN, _WIDEST_TURN)
    parts = np.maximum(parts_within(distinct.length, longest), parts_within(distinct.turn, widest_turn))
    return in_height_steps(distinct.split(parts))


def _without_repeats(segments: Segments) -> Segments:
    columns = [
        segments.leg,
        _METRES_A_DEGREE * segments.lon,
        _METRES_A_DEGREE * segments.lat,
        segments.length,
        segments.turn,
        segments.height,
        segments.rise,
        segments.speed,
        segments.azimuth % 360,
    ]
    described = np.stack(columns, axis=1).round(_SAME_DECIMALS)
    _, first_of_kind, kind = np.unique(described, axis=0, return_index=True, return_inverse=True)
    duration_by_kind = np.bincount(kind.ravel(), segments.duration).astype(float)
    as_flown = np.argsort(first_of_kind)
    return segments[first_of_kind[as_flown]].flown_for(duration_by_kind[as_flown])


def swept_by_leg(legs: Ints, starts: Floats, ends: Floats) -> dict[int, Shape]:
    """By leg, the ground that convex outlines cover as each moves from its start to its end. `legs` ascends."""
    hulls = shapely.convex_hull(shapely.linestrings(np.concatenate([starts, ends], axis=1)))
    leg_numbers, first_hulls = np.unique(legs, return_index=True)
    swept = {}
    for leg, leg_hulls in zip(leg_numbers.tolist(), np.split(hulls, first_hulls[1:]), strict=True):
        swept[leg] = leg_hulls[0] if len(leg_hulls) == 1 else shapely.union_all(leg_hulls)
    return swept
