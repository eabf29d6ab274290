"""The wind, and what it does to an aircraft that holds a leg."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.spec.distributions import Uniform
from groundrisk_cli.spec.units import FULL_CIRCLE
from groundrisk_cli.spec.wind import Observations, Rose, Wind

LOWEST_WIND = 1.8  # m: a person's height, below which the wind is taken to be the same
GROUND_SPEED_FLOOR = 0.2  # of the airspeed, so that a leg's time stays finite in every draw
_NARROWEST_CLASS = 0.25  # m/s, for sorting observations
_NO_DIRECTION = -1  # degrees: sorts a calm or variable wind first


class _SortedRows(NamedTuple):
    """A record's rows, by their class of speed and then their direction."""

    speed_edges: Floats  # as in `Observations`
    source_edges: Floats
    classes: Ints  # the `_runs` of the classes
    alike: Ints  # the `_runs` of rows that are the same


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
    """Whole observations, each spread evenly over the steps to which it was rounded.

    One axis picks a class of speed, and the other a row of that class by its direction. What is left of each level
    then places the draw within its step.
    """
    rows = _sorted_rows(record)
    by_speed = draws.levels(SobolAxis.WIND_SPEED, has_tails=True) * len(record.speed)
    first_of_class, class_size = rows.classes[:, np.minimum(by_speed.astype(int), len(record.speed) - 1)]
    within_speed_step = (by_speed - first_of_class) / class_size
    by_direction = first_of_class + draws.levels(SobolAxis.WIND_DIRECTION) * class_size
    row = np.minimum(by_direction.astype(int), first_of_class + class_size - 1)
    # Rows that are alike share one step between them, so that neighbouring draws stay neighbours.
    first_alike, alike = rows.alike[:, row]
    within_direction_step = (by_direction - first_alike) / alike

    slowest, fastest = rows.speed_edges[:, row]
    leftmost, rightmost = rows.source_edges[:, row]
    source = leftmost + within_direction_step * (rightmost - leftmost)
    source = np.where(np.isnan(source), FULL_CIRCLE * within_direction_step, source)
    return slowest + within_speed_step * (fastest - slowest), source


@lru_cache(maxsize=2)
def _sorted_rows(record: Observations) -> _SortedRows:
    speed_class = np.round(record.speed / max(record.speed_step, _NARROWEST_CLASS))
    direction = np.nan_to_num(record.source, nan=_NO_DIRECTION)
    order = np.lexsort((record.speed, direction, speed_class))
    classes = _runs(speed_class[order])
    alike = _runs(record.speed[order], direction[order])
    return _SortedRows(record.speed_edges[:, order], record.source_edges[:, order], classes, alike)


def _runs(*columns: Floats) -> Ints:
    """For each row: where its run of equal rows starts, and how long that is."""
    starts = np.flatnonzero(np.diff(columns, prepend=np.inf).any(axis=0))
    lengths = np.diff(np.append(starts, len(columns[0])))
    return np.repeat([starts, lengths], lengths, axis=1)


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
