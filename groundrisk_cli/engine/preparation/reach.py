"""The ground that a flight can fall on, for sources that are fetched piece by piece."""

import math
from collections.abc import Iterator

import numpy as np

from groundrisk_cli.engine.flyaway.density import BELL_SDS
from groundrisk_cli.engine.preparation.descent_statistics import descent_statistics
from groundrisk_cli.engine.sampling.states import moments
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, travel
from groundrisk_cli.physics.flyaway import wind_ratio
from groundrisk_cli.spec.mission import Mission

LonLat = tuple[Floats, Floats]  # the longitudes and latitudes of some points

_MARGIN_FACTOR = 1.3  # on the furthest of a thousand descents
_MARGIN = 100.0  # m, added to that
HEADINGS_FOR_REACH = 8  # on which the reach is measured where there is no route, to know which ground to read
_ADJACENT = 36_000.0  # m: SORA's widest adjacent area, so that `data fetch` provides for it
_ROUTE_POINTS = 1000  # evenly in time, and at most as many corners
_FLYAWAY_STARTS = 12  # moments of the flight
_RING_SHARES = (0.25, 0.5, 0.75, 1)  # of the distance to the edge, at which rings of points are laid
_ROUTE_RING_STEP = 15  # degrees between the points of a ring around the route
_REGION_RING_STEP = 10  # degrees, around a point of a region


def ground_in_reach(mission: Mission, flight: Flight) -> LonLat:
    """Points all over the ground that the flight can fall on, and closely along its edge."""
    segments = flight.segments
    # Over terrain a descent may go down to the sea.
    highest = float(np.nan_to_num(segments.altitude).max()) if mission.terrain else 0.0
    radius = _near_radius(mission, segments, highest)
    if mission.sora:
        radius = max(radius, _ADJACENT)

    even_points = moments(segments, _ROUTE_POINTS)
    corners = segments[:: 1 + len(segments) // _ROUTE_POINTS]
    route_lon = np.concatenate([even_points.lon, corners.lon])[:, None]
    route_lat = np.concatenate([even_points.lat, corners.lat])[:, None]
    ring_lon, ring_lat, _ = travel(route_lon, route_lat, np.arange(0.0, 360, _ROUTE_RING_STEP), np.array(radius))
    parts = [(route_lon, route_lat), (ring_lon, ring_lat), *_flyaway_rings(mission, flight)]
    return np.concatenate([lon.ravel() for lon, _ in parts]), np.concatenate([lat.ravel() for _, lat in parts])


def ground_in_reach_from(mission: Mission, states: Segments, lon: Floats, lat: Floats) -> LonLat:
    """As `ground_in_reach`, for flights like `states` from any of those points, with the whole endurance left."""
    aircraft = mission.aircraft
    radius = _near_radius(mission, states, 0.0)
    if mission.flyaways and aircraft.endurance:
        ratio = math.hypot(*wind_ratio(mission, float(states.height.max())))
        downwind_range = aircraft.cruise_speed * aircraft.endurance / (1 - ratio)
        radius = min(max(radius, downwind_range), HALF_WAY_ROUND)
    distances = radius * np.array([0, *_RING_SHARES])[:, None]
    bearings = np.arange(0.0, 360, _REGION_RING_STEP)
    ring_lon, ring_lat, _ = travel(lon.reshape(-1, 1, 1), lat.reshape(-1, 1, 1), bearings, distances)
    return ring_lon.ravel(), ring_lat.ravel()


def _near_radius(mission: Mission, segments: Segments, highest: float) -> float:
    """The distance [m] within which everything comes down, but for a level flyaway."""
    falls = descent_statistics(mission, segments, highest).values()
    radius = _MARGIN_FACTOR * max((fall.furthest for fall in falls), default=0) + _MARGIN
    flyaway = mission.aircraft.flyaway
    if mission.flyaways and flyaway and flyaway.vertical_share:
        return max(radius, BELL_SDS * flyaway.vertical_sd)
    return radius


def _flyaway_rings(mission: Mission, flight: Flight) -> Iterator[LonLat]:
    """Rings of points out to the edge of a level flyaway, from moments spread over the flight."""
    aircraft = mission.aircraft
    if not (mission.flyaways and aircraft.endurance):
        return
    starts = moments(flight.segments, _FLYAWAY_STARTS)
    bearing = np.arange(0.0, 360)
    wind_east, wind_north = wind_ratio(mission, flight.mean_height)
    downwind = wind_east * np.sin(np.radians(bearing)) + wind_north * np.cos(np.radians(bearing))
    # Each moment stands for the time before it too.
    time_left = aircraft.endurance - starts.time + flight.duration / (2 * _FLYAWAY_STARTS)
    range_left = aircraft.cruise_speed * time_left
    edge = np.minimum(range_left[:, None] / (1 - downwind), HALF_WAY_ROUND)
    for share in _RING_SHARES:
        lon, lat, _ = travel(starts.lon[:, None], starts.lat[:, None], bearing, edge * share)
        yield lon, lat
