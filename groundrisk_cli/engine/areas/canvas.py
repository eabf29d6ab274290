"""An equal-area map around a flight, on which shapes are swept along the path."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from groundrisk_cli.engine.sampling.stretches import in_height_steps
from groundrisk_cli.engine.sampling.tiles import local_maps
from groundrisk_cli.flight.segments import Segments, parts_within
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.ground.outlines import Rings
from groundrisk_cli.physics.arrays import Complexes, Floats, Ints
from groundrisk_cli.physics.earth import Disc

Shape = Any  # a shapely geometry on the map, in metres
_LONGEST = 20_000.0  # m of a geodesic that are straight on the map
_FINEST_TURN, _WIDEST_TURN, _MOST_TURNS = 1.0, 15.0, 2000  # degrees, and steps
_TRUE_WITHIN = 150_000.0  # m of the middle along each axis, where the map's scale is true to 0.015%
_LONGEST_EDGE = 1000.0  # m that are straight in longitude and latitude too


@dataclass(frozen=True)
class Feature:
    shape: Shape  # in longitude and latitude
    properties: dict[str, Any]


class Canvas(Frame):
    @classmethod
    def around(cls, segments: Segments) -> "Canvas":
        middle = Disc.around(*segments.place(0.5)[:2], 0)
        return cls(middle.lon, middle.lat)

    def placed(self, states: Segments, outlines: Complexes) -> Floats:
        """An outline for each state, as metres ahead + i metres to the right, on the map: (state, point, x or y)."""
        ahead, right = outlines.real, outlines.imag
        terms = np.stack([ahead, right, ahead * ahead, ahead * right, right * right], axis=-1)
        origin = np.stack(self.index(states.lon, states.lat), axis=-1)[:, None]
        return np.asarray(origin + terms @ local_maps(states, self).transpose(0, 2, 1))

    def shape_of(self, rings: Rings) -> Shape:
        """Of outlines in longitude and latitude."""
        loops = shapely.linearrings(np.column_stack(self.index(rings.x, rings.y)), indices=rings.ring)
        polygons = shapely.polygons(loops, indices=np.cumsum(~rings.is_hole) - 1)
        return shapely.union_all(shapely.make_valid(polygons, method="structure", keep_collapsed=False))

    def widened(self, shape: Shape, distance: float) -> Shape:
        """All within a true `distance` of a shape. Far from this map's middle, each part is widened on its own map."""
        left, bottom, right, top = shape.bounds
        if max(map(abs, shape.bounds)) < _TRUE_WITHIN:
            return _buffer(shape, distance)
        parts, side = [], _TRUE_WITHIN
        for x, y in itertools.product(np.arange(left, right + 1, side), np.arange(bottom, top + 1, side)):
            if not (part := shapely.clip_by_rect(shape, x - 1, y - 1, x + side, y + side)).is_empty:
                lon, lat = self.position(*shapely.get_coordinates(part.centroid).T)
                local = Frame(float(lon[0]), float(lat[0]))
                parts.append(_carried(_buffer(shapely.make_valid(_carried(part, self, local)), distance), local, self))
        return shapely.union_all(shapely.make_valid(parts))

    def in_degrees(self, shape: Shape) -> Shape:
        """Cut at the antimeridian, with outer rings anticlockwise, as GeoJSON wants it."""
        on_map = shapely.get_parts(shapely.segmentize(shape, _LONGEST_EDGE))
        parts = shapely.transform(on_map, lambda points: np.column_stack(self.position(*points.T)).round(8))
        west, _, east, _ = shapely.bounds(parts).T
        for index in np.flatnonzero((east - west > 180) | ~shapely.is_valid(parts)):
            outer, *holes = map(self._ring_in_degrees, shapely.get_rings(on_map[index]))
            parts[index] = shapely.difference(outer, shapely.union_all(holes)) if holes else outer
        parts = shapely.get_parts(parts)
        whole = parts[0] if len(parts) == 1 else shapely.multipolygons(parts)
        return shapely.orient_polygons(whole if whole.is_valid else shapely.union_all(parts))

    def _ring_in_degrees(self, ring: Shape) -> Shape:
        lon, lat = self.position(*shapely.get_coordinates(ring).T)
        lon = np.unwrap(lon, period=360)
        if abs(lon[-1] - lon[0]) > 180:  # it runs round a pole
            lon, lat = np.append(lon, lon[[-1, 0]]), np.append(lat, [np.copysign(90, lat.mean())] * 2)
        world = shapely.box(-180, -90, 180, 90)
        turns = np.arange(np.floor((lon.min() + 180) / 360), np.floor((lon.max() + 180) / 360) + 1)
        copies = [shapely.Polygon(np.column_stack([lon - 360 * turn, lat]).round(8)) for turn in turns]
        copies = shapely.make_valid(copies, method="structure", keep_collapsed=False)
        pieces = shapely.get_parts(shapely.intersection(copies, world))
        return shapely.union_all(pieces[shapely.get_dimensions(pieces) == 2])


def _buffer(shape: Shape, distance: float) -> Shape:
    return shapely.buffer(shapely.simplify(shape, 1e-4 * distance), distance, quad_segs=32)


def _carried(shape: Shape, source: Frame, target: Frame) -> Shape:
    shape = shapely.segmentize(shape, _LONGEST_EDGE)
    return shapely.transform(shape, lambda points: np.column_stack(target.index(*source.position(*points.T))))


def steady_pieces(segments: Segments, longest: float = _LONGEST) -> Segments:
    """Pieces along which a shape changes so little that the hull of its two ends is its sweep.

    A lap that is flown again is given once, with the time of them all.
    """
    extent = segments.length, segments.turn, segments.height, segments.rise, segments.speed, segments.azimuth % 360
    described = np.stack([segments.leg, 1e5 * segments.lon, 1e5 * segments.lat, *extent], axis=1).round(2)
    _, first, same = np.unique(described, axis=0, return_index=True, return_inverse=True)
    order = np.argsort(first)
    distinct = segments[first[order]].flown_for(np.bincount(same.ravel(), segments.duration)[order].astype(float))
    turn = np.clip(np.abs(distinct.turn).sum() / _MOST_TURNS, _FINEST_TURN, _WIDEST_TURN)
    parts = np.maximum(parts_within(distinct.length, longest), parts_within(distinct.turn, turn))
    return in_height_steps(distinct.split(parts))


def swept_by_leg(legs: Ints, starts: Floats, ends: Floats) -> dict[int, Shape]:
    """The ground that convex outlines cover, as each moves from its start to its end. `legs` ascends."""
    hulls = shapely.convex_hull(shapely.linestrings(np.concatenate([starts, ends], axis=1)))
    numbers, first = np.unique(legs, return_index=True)
    unions = (part[0] if len(part) == 1 else shapely.union_all(part) for part in np.split(hulls, first[1:]))
    return dict(zip(numbers.tolist(), unions, strict=True))
