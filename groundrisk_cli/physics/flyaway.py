"""Where a flyaway ends. La Cour-Harbo 2019, Section 2.2.4."""

import math

import numpy as np

from groundrisk_cli.physics.arrays import Complexes
from groundrisk_cli.physics.draws import Draws, SobolAxis, mean_of
from groundrisk_cli.physics.impact import Impacts
from groundrisk_cli.physics.wind import gain_aloft, wind_velocity
from groundrisk_cli.spec.distributions import Uniform
from groundrisk_cli.spec.mission import Mission

_MAX_WIND_RATIO = 0.9  # at 1 the downwind range has no end
_WIND_DRAWS = _RAYS = 16_384


def wind_ratio(mission: Mission, height: float) -> tuple[float, float]:
    """The mean wind vector at that height, east and north, over the cruise speed."""
    gain = float(gain_aloft(mission.wind, np.array(height)))
    east, north = (
        gain * part.mean() / mission.aircraft.cruise_speed for part in wind_velocity(mission.wind, Draws(_WIND_DRAWS))
    )
    cap = _MAX_WIND_RATIO / max(math.hypot(east, north), _MAX_WIND_RATIO)
    return float(east * cap), float(north * cap)


def flyaway_offsets(mission: Mission, time: float, height: float, draws: Draws) -> list[tuple[float, Complexes]]:
    """Draws of Eqs. 3 and 4 as m north + i m east, each with its share. They are for a picture: the risk is summed."""
    aircraft = mission.aircraft
    assert aircraft.flyaway and aircraft.endurance
    east, north = wind_ratio(mission, height)
    around, outwards = (draws.of(Uniform(0, 1), axis) for axis in (SobolAxis.FIRST_FREE, SobolAxis.SECOND_FREE))
    ways = np.exp(2j * np.pi * (np.arange(_RAYS) + 0.5) / _RAYS)
    rim = 1 / (1 - north * ways.real - east * ways.imag)  # over the range in still air
    # A ray of the cone holds probability as its length squared, and 6 s (1 - s) of that at a share s of it.
    ray = np.searchsorted(np.cumsum(rim**2)[:-1], around * np.sum(rim**2))
    share = 0.5 - np.sin(np.arcsin(1 - 2 * outwards) / 3)
    cone = aircraft.cruise_speed * max(aircraft.endurance - time, 0) * share * (rim * ways)[ray]
    bell = aircraft.flyaway.vertical_sd * np.sqrt(-2 * np.log(outwards)) * np.exp(2j * np.pi * around)
    parts = (1 - aircraft.flyaway.vertical_share, cone), (aircraft.flyaway.vertical_share, bell)
    return [part for part in parts if part[0]]


def flyaway_impact(mission: Mission) -> Impacts:
    """The one impact of every flyaway: the mean glide in still air, or else a fall at terminal speed."""
    aircraft, air = mission.aircraft, mission.atmosphere
    if aircraft.glide:
        forward = mean_of(aircraft.glide.speed)
        sink = forward / mean_of(aircraft.glide.ratio)
    else:
        assert aircraft.ballistic
        drag_area = mean_of(aircraft.ballistic.frontal_area) * mean_of(aircraft.ballistic.drag_coefficient)
        forward, sink = 0.0, math.sqrt(2 * aircraft.mass * air.gravity / (air.air_density * drag_area))
    # It has flown far and high, so neither limits the run-in.
    return Impacts(*(np.full((1, 1), value, np.float32) for value in (0, 0, np.inf, forward, sink, np.inf, 0)))
