"""Where a flyaway ends. La Cour-Harbo 2019, Section 2.2.4."""

import math

import numpy as np

from groundrisk_cli.physics.arrays import Complexes, Floats, Singles
from groundrisk_cli.physics.draws import Draws, SobolAxis, mean_of
from groundrisk_cli.physics.impact import Impacts
from groundrisk_cli.physics.wind import gain_aloft, wind_velocity
from groundrisk_cli.spec.distributions import Uniform
from groundrisk_cli.spec.mission import Mission

_MAX_WIND_RATIO = 0.9  # at 1 the downwind range has no end
_WIND_DRAWS = 16_384  # for the mean wind
_RAYS = 16_384  # directions in which a drawn flyaway can leave


def wind_ratio(mission: Mission, height: float) -> tuple[float, float]:
    """The mean wind vector at `height` [m], east and north, over the cruise speed."""
    gain = float(gain_aloft(mission.wind, np.array(height)))
    wind_east, wind_north = wind_velocity(mission.wind, Draws(_WIND_DRAWS))
    east = gain * wind_east.mean() / mission.aircraft.cruise_speed
    north = gain * wind_north.mean() / mission.aircraft.cruise_speed
    cap = _MAX_WIND_RATIO / max(math.hypot(east, north), _MAX_WIND_RATIO)
    return float(east * cap), float(north * cap)


def flyaway_offsets(mission: Mission, time: float, height: float, draws: Draws) -> list[tuple[float, Complexes]]:
    """Draws of Eqs. 3 and 4 as m north + i m east, each set with its probability (Eq. 5).

    The failure is `time` [s] into the flight, at `height` [m]. The draws are for a picture: the risk is summed.
    """
    aircraft = mission.aircraft
    assert aircraft.flyaway and aircraft.endurance
    around = draws.of(Uniform(0, 1), SobolAxis.FIRST_FREE)
    outwards = draws.of(Uniform(0, 1), SobolAxis.SECOND_FREE)
    still_air_range = aircraft.cruise_speed * max(aircraft.endurance - time, 0)
    cone = _cone_offsets(still_air_range, wind_ratio(mission, height), around, outwards)
    bell = _bell_offsets(aircraft.flyaway.vertical_sd, around, outwards)
    vertical_share = aircraft.flyaway.vertical_share
    parts = [(1 - vertical_share, cone), (vertical_share, bell)]
    return [(probability, offsets) for probability, offsets in parts if probability]


def _cone_offsets(still_air_range: float, wind: tuple[float, float], around: Floats, outwards: Floats) -> Complexes:
    """Eq. 3: a density that falls linearly to the end of the range [m]. The last two arguments are even from 0 to 1."""
    east, north = wind
    directions = np.exp(2j * np.pi * (np.arange(_RAYS) + 0.5) / _RAYS)
    rim = 1 / (1 - north * directions.real - east * directions.imag)  # over the range in still air
    # A ray of the cone holds probability as its length squared, and 6 s (1 - s) of that at a share s of it.
    ray = np.searchsorted(np.cumsum(rim**2)[:-1], around * np.sum(rim**2))
    share = 0.5 - np.sin(np.arcsin(1 - 2 * outwards) / 3)
    return np.asarray(still_air_range * share * (rim * directions)[ray])


def _bell_offsets(sd: float, around: Floats, outwards: Floats) -> Complexes:
    """Eq. 4: a round normal with `sd` [m] about the failure, by the Box-Muller transform."""
    return np.asarray(sd * np.sqrt(-2 * np.log(outwards)) * np.exp(2j * np.pi * around))


def flyaway_impact(mission: Mission) -> Impacts:
    """The one impact of every flyaway: the mean glide in still air, or else a fall at terminal speed."""
    aircraft = mission.aircraft
    if aircraft.glide:
        forward = mean_of(aircraft.glide.speed)
        sink = forward / mean_of(aircraft.glide.ratio)
    else:
        assert aircraft.ballistic
        air = mission.atmosphere
        drag_area = mean_of(aircraft.ballistic.frontal_area) * mean_of(aircraft.ballistic.drag_coefficient)
        forward = 0.0
        sink = math.sqrt(2 * aircraft.mass * air.gravity / (air.air_density * drag_area))
    # It has flown far and high, so neither limits the run-in.
    return Impacts(
        along=_one_draw(0),
        right=_one_draw(0),
        distance=_one_draw(np.inf),
        velocity_along=_one_draw(forward),
        velocity_right=_one_draw(0),
        ground_speed=_one_draw(forward),
        sink=_one_draw(sink),
        failure_height=_one_draw(np.inf),
        drift_time=_one_draw(0),
    )


def _one_draw(value: float) -> Singles:
    return np.full((1, 1), value, np.float32)
