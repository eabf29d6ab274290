"""The wind, and what it does to an aircraft that holds a leg."""

import numpy as np

from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.spec.distributions import ANY_DIRECTION, Uniform
from groundrisk_cli.spec.wind import Observations, Rose, Wind

LOWEST_WIND = 1.8  # m: a person's height, below which the wind is taken to be the same
_SECTOR = 10.0  # degrees
GROUND_SPEED_FLOOR = 0.2  # of the airspeed, so that a leg's time stays finite in every draw


def wind_velocity(wind: Wind, draws: Draws) -> tuple[Floats, Floats]:
    """East and north velocity of the air [m/s] as measured. It moves away from the direction that names it."""
    if isinstance(wind.record, Observations):
        speed, source = _observed(wind.record, draws)
    else:
        speed = draws.of(wind.speed or 0.0, SobolAxis.WIND_SPEED, most=wind.max_speed or np.inf)
        source = (
            _of_rose(wind.record, draws)
            if wind.record
            else draws.of(wind.direction or 0.0, SobolAxis.WIND_DIRECTION, positive=False)
        )
    return -speed * np.sin(np.radians(source)), -speed * np.cos(np.radians(source))


def _observed(record: Observations, draws: Draws) -> tuple[Floats, Floats]:
    """Whole observations, spread evenly over the record once it is sorted by sector, and by speed to and fro."""
    sector = np.nan_to_num(record.source // _SECTOR, nan=-1)
    order = np.lexsort((record.source, record.speed * (1 - 2 * (sector % 2)), sector))
    chosen = order[(draws.of(Uniform(0, len(order)), SobolAxis.WIND_SPEED)).astype(int)]
    source = record.source[chosen]
    return record.speed[chosen], np.where(np.isnan(source), draws.of(ANY_DIRECTION, SobolAxis.WIND_DIRECTION), source)


def _of_rose(rose: Rose, draws: Draws) -> Floats:
    level, ends = draws.of(Uniform(0, 1), SobolAxis.WIND_DIRECTION), np.cumsum(rose.share)
    sector = np.minimum(np.searchsorted(ends, level), len(ends) - 1)
    within = (ends[sector] - level) / rose.share[sector]
    # A row for calm or variable wind has no direction of its own.
    return np.where(np.isinf(rose.centre[sector]), 360 * within, rose.centre[sector] + rose.width * (0.5 - within))


def gain_aloft(wind: Wind, height: Floats) -> Floats:
    """The wind at that height over the wind as it was measured."""
    if wind.shear is None:
        return np.ones_like(height)
    return np.asarray((np.maximum(height, LOWEST_WIND) / wind.shear.height) ** wind.shear.exponent)


def along_and_across(east: Floats, north: Floats, azimuth: Floats) -> tuple[Floats, Floats]:
    """A vector's parts along `azimuth` [degrees] and to the right of it."""
    sine, cosine = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
    return east * sine + north * cosine, east * cosine - north * sine


def ground_speed_on_track(airspeed: Floats, tailwind: Floats, crosswind: Floats) -> Floats:
    """Speed along a leg [m/s] with the nose turned into the wind, before the floor."""
    return np.sqrt(np.maximum(airspeed**2 - crosswind**2, 0)) + tailwind
