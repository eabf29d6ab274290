"""The two simplified forms of la Cour-Harbo 2020, Section II-D.

`drag` is c / m [1/m], one value a draw, and `gravity` is in m/s2.
"""

import math

import numpy as np

from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.descents.contract import Fall
from groundrisk_cli.physics.failure_state import Launch

_STEEPEST_HIGH_SPEED = math.tan(math.radians(20))  # sink over forward speed
_LEVEL_START = 0.05  # of the terminal speed: a start that sinks or climbs no faster counts as level
_NEWTON_STEPS = 12  # for the time of the impact
_MOST_SHRINKING = 8  # one Newton step divides the time by no more than this, so that it stays positive
_LEAST_SINK = 1e-9  # m/s, so that a Newton step is finite
_SLIGHT_SLOWING = 1e-4  # below this, Eq. 26 is taken by its series


def long_drop(launch: Launch, drag: Singles, gravity: float) -> Fall:
    """The fall onto flat ground, for a level start with c y > m, where y is the height."""
    terminal = np.sqrt(np.float32(gravity) / drag)
    time = (np.float32(math.log(2)) + drag * launch.height) * terminal / np.float32(gravity)
    slowing = drag * launch.airspeed * time
    is_short = drag * launch.height <= 1
    is_sloping = np.abs(launch.sink) > _LEVEL_START * terminal
    return Fall(
        distance=np.log1p(slowing) / drag,
        time=time,
        forward=launch.airspeed / (1 + slowing),
        sink=terminal * np.tanh(np.float32(gravity) * time / terminal),
        out_of_range=is_short | is_sloping,
    )


def high_speed(launch: Launch, drag: Singles, gravity: float) -> Fall:
    """The fall onto flat ground by Eqs. 24-26, for a path that stays within 20 degrees of level."""
    height = launch.height.astype(float)
    airspeed = launch.airspeed.astype(float)
    start_sink = launch.sink.astype(float)
    rate = drag * airspeed  # 1/s

    # Newton's method, from above the root: drag halves gravity at the most, and may take all of the initial sink.
    climb = np.maximum(-start_sink, 0)
    time = 2 * (climb + np.sqrt(climb**2 + gravity * height)) / gravity
    for _ in range(_NEWTON_STEPS):
        overshoot = _drop_at(time, start_sink, rate, gravity) - height
        slope = np.maximum(_sink_at(time, start_sink, rate, gravity), _LEAST_SINK)
        time = np.maximum(time - overshoot / slope, time / _MOST_SHRINKING)

    forward = airspeed / (1 + rate * time)
    sink = _sink_at(time, start_sink, rate, gravity)
    starts_steep = np.abs(start_sink) > _STEEPEST_HIGH_SPEED * airspeed
    ends_steep = sink > _STEEPEST_HIGH_SPEED * forward
    return Fall(
        distance=(np.log1p(rate * time) / drag).astype(np.float32),
        time=time.astype(np.float32),
        forward=forward.astype(np.float32),
        sink=sink.astype(np.float32),
        out_of_range=starts_steep | ends_steep,
    )


def _sink_at(time: Floats, start_sink: Floats, rate: Floats, gravity: float) -> Floats:
    """The sink rate [m/s] after `time` [s]. Eq. 25, where `rate` [1/s] is c / m times the initial airspeed."""
    return np.asarray((start_sink + gravity * time / 2) / (1 + rate * time) + gravity * time / 2)


def _drop_at(time: Floats, start_sink: Floats, rate: Floats, gravity: float) -> Floats:
    """The height lost [m] after `time` [s]. Eq. 26, by its series where drag is slight: a hover divides by zero."""
    slowing = np.maximum(rate * time, _SLIGHT_SLOWING)
    exact = (slowing - np.log1p(slowing)) / slowing**2
    series = 0.5 - rate * time / 3
    log_term = np.where(slowing > _SLIGHT_SLOWING, exact, series)
    by_start = start_sink * time * (1 - rate * time * log_term)
    by_gravity = gravity * time**2 * (0.25 + log_term / 2)
    return np.asarray(by_start + by_gravity)
