"""From a chain to the waypoints as they are written: with the stops' own heights and waits, and the climbs to them."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.features.reroute.handling import USED_GRADIENT_SHARE, Handling
from groundrisk_cli.features.reroute.points import RoutePoint
from groundrisk_cli.features.reroute.search.chain import HEIGHT, Chain, geodesic_legs
from groundrisk_cli.features.reroute.stops import Stop
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import WGS84
from groundrisk_cli.spec.aircraft import Aircraft

_SAMPLES = 20_000  # along a section, at which its height is compared with the one wanted
_SAME_HEIGHT = 1e-6  # m
_NEAR_ENOUGH = 0.5  # m of height: a waypoint that changes the path by less is not added
_LEAST_ROOM = 10.0  # m between an added waypoint and any other


def chain_waypoints(
    chain: Chain, stops: list[Stop], frame: Frame, handling: Handling, aircraft: Aircraft
) -> list[RoutePoint]:
    """The chain's points, rounded as they are written. Those of the stops are marked as kept."""
    climbs_on_the_spot = aircraft.kind != "fixed_wing" and bool(aircraft.climb_rate and aircraft.descent_rate)
    lon, lat = chain.positions(frame)
    first_stop, *later_stops = stops
    points = _kept_points(first_stop)
    for (first, last), stop in zip(itertools.pairwise(np.flatnonzero(chain.is_stop)), later_stops, strict=True):
        section = slice(first, last + 1)  # from one stop to the next
        wanted_heights = chain.points[section, HEIGHT]
        arrival = _kept_points(stop)
        if climbs_on_the_spot and points[-1].is_on_the_ground:
            points.append(_above(points[-1], wanted_heights[0]))
        if climbs_on_the_spot and arrival[0].is_on_the_ground:
            arrival.insert(0, _above(arrival[0], wanted_heights[-1]))
        points += _points_between(points[-1], arrival[0], lon[section], lat[section], wanted_heights, handling)
        points += arrival
    return [point.rounded() for point in points]


def _kept_points(stop: Stop) -> list[RoutePoint]:
    return [replace(point, is_kept=True) for point in stop.points]


def _above(point: RoutePoint, height: float) -> RoutePoint:
    return RoutePoint(point.lon, point.lat, float(height))


@dataclass(frozen=True)
class _SectionHeights:
    """The heights [m] from one stop to the next, by the distance [m] from the first."""

    corners: Floats  # the distance of each of the chain's points
    wanted: Floats  # the height that the search wants at each
    start_height: float
    end_height: float
    climb: float  # the steepest that is used, in metres for each metre
    descent: float

    @property
    def length(self) -> float:
        return float(self.corners[-1])

    def wanted_at(self, distance: Floats) -> Floats:
        return np.asarray(np.interp(distance, self.corners, self.wanted))

    def flown_at(self, distance: Floats) -> Floats:
        """As near to the wanted height as the gradients allow, from the start and to the end."""
        rise = self.end_height - self.start_height
        if not -self.descent * self.length <= rise <= self.climb * self.length:  # the stops themselves are too steep
            return np.asarray(np.interp(distance, [0, self.length], [self.start_height, self.end_height]))
        to_go = self.length - distance
        lowest = np.maximum(self.start_height - self.descent * distance, self.end_height - self.climb * to_go)
        highest = np.minimum(self.start_height + self.climb * distance, self.end_height + self.descent * to_go)
        return np.asarray(np.clip(self.wanted_at(distance), lowest, highest))

    def cruise_ends(self) -> Floats:
        """The first and the last distance at which it is as near to the wanted height as it gets."""
        distance = np.linspace(0, self.length, _SAMPLES)
        miss = np.abs(self.flown_at(distance) - self.wanted_at(distance))
        at_cruise = distance[miss <= miss.min() + _SAME_HEIGHT]
        return np.array([at_cruise.min(), at_cruise.max()])


def _points_between(
    start: RoutePoint, end: RoutePoint, lon: Floats, lat: Floats, wanted_heights: Floats, handling: Handling
) -> Iterator[RoutePoint]:
    """The corners of one section, and the points at which it gets to its wanted height and leaves it."""
    azimuths, lengths = geodesic_legs(lon, lat)
    corners = np.cumsum([0, *lengths])
    climb = USED_GRADIENT_SHARE * handling.climb
    descent = USED_GRADIENT_SHARE * handling.descent
    heights = _SectionHeights(corners, wanted_heights, start.height, end.height, climb, descent)
    _, *inner_distances, _ = _waypoint_distances(heights, room=max(2 * handling.radius, _LEAST_ROOM))
    for distance in inner_distances:
        leg = int(np.searchsorted(corners, distance, side="right")) - 1
        point_lon, point_lat, _ = WGS84.fwd(lon[leg], lat[leg], azimuths[leg], distance - corners[leg])
        yield RoutePoint(float(point_lon), float(point_lat), float(heights.flown_at(np.array(distance))))


def _waypoint_distances(heights: _SectionHeights, room: float) -> list[float]:
    """In order: those of the corners, and of each end of the cruise that needs a waypoint and has `room` [m]."""
    distances: list[float] = heights.corners.tolist()
    cruise_ends = heights.cruise_ends()
    for cruise_end in cruise_ends.tolist():
        # Near a corner it would leave the turn no room, so it moves to where the slope is gentler.
        further_in = cruise_end + np.copysign(2 * room, cruise_ends.mean() - cruise_end)
        for distance in (cruise_end, further_in):
            height_without = np.interp(distance, distances, heights.flown_at(np.array(distances)))
            is_needed = abs(height_without - heights.flown_at(np.array(distance))) > _NEAR_ENOUGH
            has_room = 0 < distance < heights.length and np.abs(np.array(distances) - distance).min() > room
            if is_needed and has_room:
                distances = sorted([*distances, distance])
                break
    return distances
