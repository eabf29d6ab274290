"""The wind, and what it does to an aircraft that holds a leg."""

import numpy as np

from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.spec.distributions import ANY_DIRECTION, Uniform
from groundrisk_cli.spec.wind import Observations, Rose, Wind

LOWEST_WIND = 1.8  # m: a person's height, below which the wind is taken to be the same
GROUND_SPEED_FLOOR = 0.2  # of the airspeed, so that a leg's time stays finite in every draw
_SECTOR_WIDTH = 10.0  # degrees, for sorting observations
_NO_SECTOR = -1  # of a calm or variable wind


def wind_velocity(wind: Wind, draws: Draws) -> tuple[Floats, Floats]:
    """East and north velocity of the air [m/s] as measured. It moves away from the direction that names it."""
    speed, source = _speeds_and_sources(wind, draws)
    return -speed * np.sin(np.radians(source)), -speed * np.cos(np.radians(source))


def _speeds_and_sources(wind: Wind, draws: Draws) -> tuple[Floats, Floats]:
    """Draws of the wind's speed [m/s], and of the direction that it blows from [degrees true]."""
    if isinstance(wind.record, Observations):
        return _draw_observations(wind.record, draws)
    speed = draws.of(wind.speed or 0.0, SobolAxis.WIND_SPEED, most=wind.max_speed or np.inf)
    if wind.record:
        return speed, _draw_rose_sources(wind.record, draws)
    return speed, draws.of(wind.direction or 0.0, SobolAxis.WIND_DIRECTION, positive=False)


def _draw_observations(record: Observations, draws: Draws) -> tuple[Floats, Floats]:
    """Whole observations, spread evenly over the record once it is sorted by sector and then by speed."""
    sector = np.nan_to_num(record.source // _SECTOR_WIDTH, nan=_NO_SECTOR)
    # Speeds rise in one sector and fall in the next, so that neighbours in the order are alike.
    speed_sign = 1 - 2 * (sector % 2)
    order = np.lexsort((record.source, record.speed * speed_sign, sector))
    ranks = draws.of(Uniform(0, len(order)), SobolAxis.WIND_SPEED).astype(int)
    chosen = order[ranks]
    source = record.source[chosen]
    any_source = draws.of(ANY_DIRECTION, SobolAxis.WIND_DIRECTION)
    return record.speed[chosen], np.where(np.isnan(source), any_source, source)


def _draw_rose_sources(rose: Rose, draws: Draws) -> Floats:
    """Directions [degrees true] that the wind blows from, even within each sector."""
    level = draws.of(Uniform(0, 1), SobolAxis.WIND_DIRECTION)
    cumulative = np.cumsum(rose.share)
    sector = np.minimum(np.searchsorted(cumulative, level), len(cumulative) - 1)
    within = (cumulative[sector] - level) / rose.share[sector]  # from 0 to 1 across the sector
    centre = rose.centre[sector]
    # A row for calm or variable wind has no direction of its own.
    return np.where(np.isinf(centre), 360 * within, centre + rose.width * (0.5 - within))


def gain_aloft(wind: Wind, height: Floats) -> Floats:
    """The wind at `height` [m] over the wind as it was measured."""
    if wind.shear is None:
        return np.ones_like(height)
    return np.asarray((np.maximum(height, LOWEST_WIND) / wind.shear.height) ** wind.shear.exponent)


def along_and_across(east: Floats, north: Floats, azimuth: Floats) -> tuple[Floats, Floats]:
    """A vector's parts along `azimuth` [degrees] and to the right of it."""
    sine = np.sin(np.radians(azimuth))
    cosine = np.cos(np.radians(azimuth))
    return east * sine + north * cosine, east * cosine - north * sine


def ground_speed_on_track(airspeed: Floats, tailwind: Floats, crosswind: Floats) -> Floats:
    """Speed along a leg with the nose turned into the wind, before `GROUND_SPEED_FLOOR` applies. All are in m/s."""
    return np.sqrt(np.maximum(airspeed**2 - crosswind**2, 0)) + tailwind
