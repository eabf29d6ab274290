"""The ground that a flight can fall on, for sources that are fetched piece by piece."""

import math

import numpy as np

from groundrisk_cli.engine.preparation.descent_statistics import descent_statistics
from groundrisk_cli.engine.sampling.states import moments
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, travel
from groundrisk_cli.physics.flyaway import wind_ratio
from groundrisk_cli.spec.mission import Mission

_MARGIN, _LEAST = 1.3, 100.0  # on the furthest of a thousand descents; m
_BELL_SDS = 5.0
_ADJACENT = 36_000.0  # m: SORA's widest adjacent area, so that `data fetch` provides for it


def ground_in_reach_of(mission: Mission, states: Segments, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
    """Of flights like `states` from any of those points, with the whole endurance left."""
    radius, aircraft = _near_radius(mission, states, 0.0), mission.aircraft
    if mission.flyaways and aircraft.endurance:
        ratio = math.hypot(*wind_ratio(mission, float(states.height.max())))
        radius = min(max(radius, aircraft.cruise_speed * aircraft.endurance / (1 - ratio)), HALF_WAY_ROUND)
    distances = radius * np.linspace(0, 1, 5)[:, None]
    found = travel(lon.reshape(-1, 1, 1), lat.reshape(-1, 1, 1), np.arange(0.0, 360, 10), distances)
    return found[0].ravel(), found[1].ravel()


def _near_radius(mission: Mission, segments: Segments, highest: float) -> float:
    falls, flyaway = descent_statistics(mission, segments, highest).values(), mission.aircraft.flyaway
    radius = _MARGIN * max((fall.furthest for fall in falls), default=0) + _LEAST
    has_bell = mission.flyaways and flyaway and flyaway.vertical_share
    return max(radius, _BELL_SDS * flyaway.vertical_sd) if flyaway and has_bell else radius


def ground_in_reach(mission: Mission, flight: Flight) -> tuple[Floats, Floats]:
    """Longitudes and latitudes all over it, and closely along its edge."""
    segments, aircraft = flight.segments, mission.aircraft
    # Over terrain a descent may go down to the sea.
    highest = float(np.nan_to_num(segments.altitude).max()) if mission.terrain else 0.0
    radius = _near_radius(mission, segments, highest)
    radius = max(radius, _ADJACENT) if mission.sora else radius
    along, corners = moments(segments, 1000), segments[:: 1 + len(segments) // 1000]
    lon, lat = (np.concatenate([getattr(each, axis) for each in (along, corners)])[:, None] for axis in ("lon", "lat"))
    parts = [(lon, lat), travel(lon, lat, np.arange(0.0, 360, 15), np.array(radius))[:2]]
    if mission.flyaways and aircraft.endurance:
        starts, bearing, (east, north) = (
            moments(segments, 12),
            np.arange(0.0, 360),
            wind_ratio(mission, flight.mean_height),
        )
        downwind = east * np.sin(np.radians(bearing)) + north * np.cos(np.radians(bearing))
        # Each moment stands for the time before it too.
        left = aircraft.cruise_speed * (aircraft.endurance - starts.time + flight.duration / 24)
        rim = np.minimum(left[:, None] / (1 - downwind), HALF_WAY_ROUND)
        parts += [
            travel(starts.lon[:, None], starts.lat[:, None], bearing, rim * share)[:2] for share in (0.25, 0.5, 0.75, 1)
        ]
    return np.concatenate([x.ravel() for x, _ in parts]), np.concatenate([y.ravel() for _, y in parts])
