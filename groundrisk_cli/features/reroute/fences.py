"""The ground that a new route may not cross."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from groundrisk_cli.diagnostics.catalogue.reroute import no_fly_out_of_reach
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.engine.areas.canvas import Canvas, Shape
from groundrisk_cli.features.reroute.points import RoutePoint
from groundrisk_cli.features.reroute.search.chain import XY
from groundrisk_cli.features.reroute.stops import Stop, stops_on_map
from groundrisk_cli.flight.segments import Segments, parts_within
from groundrisk_cli.ground.zones import read_outline
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.spec.mission import Mission

_LEAST_MARGIN = 10.0  # m
_ERROR_SDS = 3.0  # standard deviations of the cross-track error, that the margin holds
_EARTH_RADIUS = 6.4e6  # m, roughly
_OUTLINE_PARTS = 50  # a fence is simplified to within one such part of the margin
_PADDED = 1.03  # times the margin, which makes up for that
_ROOM_AT_A_STOP = 1.5  # times the margin: how far around a stop the margin is waived
_STRAIGHT_LENGTH = 1000.0  # m of a geodesic that are a line on the map
_STRAIGHT_TURN = 5.0  # degrees of an arc that are a line on the map
_GRAZING = 0.05  # m: a flight that gets no further into a fence does not cross it
_NUDGE = 1e-3  # m


@dataclass(frozen=True)
class Fences:
    """`reroute.no_fly`, and all that is outside `sora.flight_geography`. Its shapes are on the canvas, in metres."""

    canvas: Canvas
    forbidden: Shape
    avoided: Shape  # with the margin
    margin: float  # m
    name: str  # what is forbidden, in words; empty if the mission has no fence
    where: Where  # the key of the first fence
    diagnostics: list[Diagnostic]  # from reading their files

    def are_near(self, starts: Floats, ends: Floats, distance: Floats | float) -> Flags:
        """By leg: whether it comes within `distance` [m] of the margin. Each end is a row that starts with x and y."""
        if self.avoided.is_empty:
            return np.zeros(len(starts), bool)
        return np.asarray(shapely.dwithin(self.avoided, _lines(starts, ends), distance))

    def block(self, starts: Floats, ends: Floats) -> Flags:
        """By leg: whether it enters the margin."""
        if self.avoided.is_empty:
            return np.zeros(len(starts), bool)
        return np.asarray(shapely.intersects(self.avoided, _lines(starts, ends)))

    def lie_between(self, start: RoutePoint, end: RoutePoint) -> bool:
        """Whether the straight line between two points enters forbidden ground. The margin does not count."""
        x, y = self.canvas.index(np.array([start.lon, end.lon]), np.array([start.lat, end.lat]))
        return bool(self.forbidden.intersects(shapely.LineString(np.column_stack([x, y]))))

    def are_crossed_by(self, flown: Segments) -> bool:
        """Whether a path, with its turns, enters forbidden ground. The margin does not count."""
        if self.forbidden.is_empty:
            return False
        parts = np.maximum(parts_within(flown.length, _STRAIGHT_LENGTH), parts_within(flown.turn, _STRAIGHT_TURN))
        pieces = flown.split(parts)
        lines = _lines(self._on_map(pieces, 0.0), self._on_map(pieces, 1.0))
        return bool(shapely.intersects(self.forbidden.buffer(-_GRAZING), lines).any())

    def _on_map(self, segments: Segments, fraction: float) -> Floats:
        lon, lat, _ = segments.place(fraction)
        return np.column_stack(self.canvas.index(lon, lat))


def _lines(starts: Floats, ends: Floats) -> Shape:
    """A line of no length is nowhere to GEOS, so each end is moved by a millimetre."""
    return shapely.linestrings(np.stack([starts[:, XY], ends[:, XY] + _NUDGE], axis=1))


class _Fence(NamedTuple):
    where: Where
    name: str
    forbidden: Shape


def read_fences(mission: Mission, canvas: Canvas, region: Shape, stops: list[Stop], turn_radius: float) -> Fences:
    """The fences in and around the region of the search. Refuses a stop that lies within one."""
    diagnostics: list[Diagnostic] = []
    surroundings = region.buffer(region.length / 8, join_style="mitre")  # wider by half of a mean side
    places = shapely.points(stops_on_map(stops, canvas))

    def read_shape(file: Path, crs: str | None, where: Where, crs_key: str) -> Shape:
        return canvas.shape_from_rings(read_outline(file, crs, where, mission.where(crs_key), diagnostics))

    fences = []
    if mission.reroute and mission.reroute.no_fly:
        where = mission.where("reroute.no_fly")
        zones = read_shape(mission.reroute.no_fly, mission.reroute.crs, where, "reroute.crs")
        no_fly = _Fence(where, "a no-fly zone", surroundings.intersection(zones))
        _refuse_stops_within(no_fly, stops, places)
        if no_fly.forbidden.is_empty:
            diagnostics.append(no_fly_out_of_reach(mission.reroute.no_fly.name))
        fences.append(no_fly)
    if mission.sora and mission.sora.flight_geography:
        where = mission.where("sora.flight_geography")
        geography = read_shape(mission.sora.flight_geography, mission.sora.crs, where, "sora.crs")
        outside = _Fence(where, "the ground outside the flight geography", surroundings.difference(geography))
        _refuse_stops_within(outside, stops, places)
        fences.append(outside)

    margin = _margin(mission, region, turn_radius)
    forbidden = shapely.union_all([fence.forbidden for fence in fences])
    avoided = _with_margin(forbidden, margin, places)
    shapely.prepare([forbidden, avoided])
    name = " or ".join(fence.name for fence in fences)
    where = fences[0].where if fences else mission.where("reroute")
    return Fences(canvas, forbidden, avoided, margin, name, where, diagnostics)


def _refuse_stops_within(fence: _Fence, stops: list[Stop], places: Shape) -> None:
    for stop, is_within in zip(stops, shapely.contains(fence.forbidden, places), strict=True):
        if is_within:
            raise input_error(
                fence.where,
                f"{stop.name}, at lat {stop.place.lat:.5f}, lon {stop.place.lon:.5f}, is in {fence.name}, and the "
                "route must keep it. Move it, or change the outline.",
            )


def _margin(mission: Mission, region: Shape, turn_radius: float) -> float:
    """The room [m] for a turn, for errors of navigation, and for the bend of a long leg."""
    # A geodesic bends on the map by about its length squared, times its distance from the middle, over 8 R2.
    # At most, its length is a side of the region, and that distance is half of one.
    side = region.length / 4
    bend = side**3 / 8 / _EARTH_RADIUS**2 / 2
    margin: float = max(turn_radius, _LEAST_MARGIN) + _ERROR_SDS * mission.aircraft.navigation.cross_track_sd + bend
    return margin


def _with_margin(forbidden: Shape, margin: float, stop_places: Shape) -> Shape:
    widened = shapely.buffer(shapely.simplify(forbidden, margin / _OUTLINE_PARTS), _PADDED * margin)
    # A stop that lies within the margin must still be left.
    within_margin = stop_places[shapely.intersects(widened, stop_places)]
    waived = shapely.union_all(shapely.buffer(within_margin, _ROOM_AT_A_STOP * margin))
    return shapely.union(widened.difference(waived), forbidden)
