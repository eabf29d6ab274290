"""The two simplified forms of la Cour-Harbo 2020, Section II-D.

`drag` is c / m [1/m], one value a draw, and `gravity` is in m/s2. Logarithms and exponentials are series here, so
that the loops vectorise.
"""

import math
from collections.abc import Callable

import numpy as np

from groundrisk_cli.physics.arrays import Flags, Singles, empty_singles
from groundrisk_cli.physics.descents.contract import Fall
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.kernel import helper, inlined, kernel

_STEEPEST_HIGH_SPEED = np.float32(math.tan(math.radians(20)))  # sink over forward speed
_LEVEL_START = np.float32(0.05)  # of the terminal speed: a start that sinks or climbs no faster counts as level
_NEWTON_STEPS = 12  # for the time of the impact
_MOST_SHRINKING = np.float32(8)  # one Newton step divides the time by no more than this, so that it stays positive
_LEAST_SINK = np.float32(1e-9)  # m/s, so that a Newton step is finite
_LONGEST_DROP = np.float32(10)  # in m / c: by then the sink rate is the terminal speed
# A plain number would make the arithmetic float64.
_ZERO = np.float32(0)
_QUARTER = np.float32(0.25)
_HALF = np.float32(0.5)
_ONE = np.float32(1)
_TWO = np.float32(2)
_LOG_2 = np.float32(math.log(2))

# Series, with the highest power first.
_EXP = np.array([1 / math.factorial(power) for power in range(7, -1, -1)], np.float32)
_ATANH_TAIL = np.array([1 / 9, 1 / 7, 1 / 5, 1 / 3], np.float32)  # (atanh(z) - z) / z^3, in z^2
_MANTISSA_BITS = 23  # of a float32
_ROOT_HALF_BITS = int(np.float32(0.5**0.5).view(np.int32))


def long_drop(launch: Launch, drag: Singles, gravity: float) -> Fall:
    """The fall onto flat ground, for a level start with c y > m, where y is the height."""
    return _fall_by(_drop_far, launch, drag, gravity)


def high_speed(launch: Launch, drag: Singles, gravity: float) -> Fall:
    """The fall onto flat ground by Eqs. 24-26, for a path that stays within 20 degrees of level."""
    return _fall_by(_fly_fast, launch, drag, gravity)


def _fall_by(form: Callable[..., None], launch: Launch, drag: Singles, gravity: float) -> Fall:
    distance, time, forward, sink = empty_singles(4, like=launch.height)
    out_of_range = np.empty(time.shape, bool)
    form(
        launch.height,
        launch.airspeed,
        launch.sink,
        drag,
        np.float32(gravity),
        distance,
        time,
        forward,
        sink,
        out_of_range,
    )
    return Fall(distance, time, forward, sink, out_of_range)


@kernel
def _drop_far(
    height: Singles,  # m
    airspeed: Singles,  # m/s
    start_sink: Singles,  # m/s
    drag: Singles,  # 1/m
    gravity: np.float32,  # m/s2
    # Filled, as in `Fall`:
    distance: Singles,  # m
    time: Singles,  # s
    forward: Singles,  # m/s
    sink: Singles,  # m/s
    out_of_range: Flags,
) -> None:
    states, draws = height.shape
    for s in range(states):
        for d in range(draws):
            terminal = np.sqrt(gravity / drag[d])
            drop = drag[d] * height[s, d]
            time[s, d] = (_LOG_2 + drop) * terminal / gravity
            sink[s, d] = terminal * _tanh_past_log_2(drop)
        for d in range(draws):
            is_sloping = abs(start_sink[s, d]) > _LEVEL_START * np.sqrt(gravity / drag[d])
            out_of_range[s, d] = (drag[d] * height[s, d] <= _ONE) | is_sloping
        _slow_down(airspeed[s], drag, time[s], distance[s], forward[s])


@kernel
def _fly_fast(
    height: Singles,  # m
    airspeed: Singles,  # m/s
    start_sink: Singles,  # m/s
    drag: Singles,  # 1/m
    gravity: np.float32,  # m/s2
    # Filled, as in `Fall`:
    distance: Singles,  # m
    time: Singles,  # s
    forward: Singles,  # m/s
    sink: Singles,  # m/s
    out_of_range: Flags,
) -> None:
    states, draws = height.shape
    for s in range(states):
        # Newton's method, from above the root: drag halves gravity at the most, and may take all of the initial sink.
        for d in range(draws):
            climb = max(-start_sink[s, d], _ZERO)
            time[s, d] = _TWO * (climb + np.sqrt(climb * climb + gravity * height[s, d])) / gravity
        for _ in range(_NEWTON_STEPS):
            for d in range(draws):
                guess = time[s, d]
                rate = drag[d] * airspeed[s, d]
                overshoot = _drop_at(guess, start_sink[s, d], rate, gravity) - height[s, d]
                slope = max(_sink_at(guess, start_sink[s, d], rate, gravity), _LEAST_SINK)
                time[s, d] = max(guess - overshoot / slope, guess / _MOST_SHRINKING)
        _slow_down(airspeed[s], drag, time[s], distance[s], forward[s])
        for d in range(draws):
            sink[s, d] = _sink_at(time[s, d], start_sink[s, d], drag[d] * airspeed[s, d], gravity)
        for d in range(draws):
            starts_steep = abs(start_sink[s, d]) > _STEEPEST_HIGH_SPEED * airspeed[s, d]
            out_of_range[s, d] = starts_steep | (sink[s, d] > _STEEPEST_HIGH_SPEED * forward[s, d])


@helper
def _slow_down(airspeed: Singles, drag: Singles, time: Singles, distance: Singles, forward: Singles) -> None:
    """Fills in the distance [m] and the forward speed [m/s] after `time` [s], as in level flight."""
    for d in range(len(time)):
        slowing = drag[d] * airspeed[d] * time[d]
        log_share, _ = _log_terms(slowing)
        distance[d] = airspeed[d] * time[d] * log_share
        forward[d] = airspeed[d] / (_ONE + slowing)


@helper
def _sink_at(time: np.float32, start_sink: np.float32, rate: np.float32, gravity: np.float32) -> np.float32:
    """The sink rate [m/s] after `time` [s]. Eq. 25, where `rate` [1/s] is c / m times the initial airspeed."""
    half_gain = _HALF * gravity * time
    return (start_sink + half_gain) / (_ONE + rate * time) + half_gain


@inlined
def _drop_at(time: np.float32, start_sink: np.float32, rate: np.float32, gravity: np.float32) -> np.float32:
    """The height lost [m] after `time` [s]. Eq. 26."""
    log_share, log_shortfall = _log_terms(rate * time)
    return start_sink * time * log_share + gravity * time * time * (_QUARTER + _HALF * log_shortfall)


@inlined
def _log_terms(x: np.float32) -> tuple[np.float32, np.float32]:
    """log(1 + x) / x and (x - log(1 + x)) / x^2. Both hold down to x = 0, which is a hover."""
    # A float's exponent gives the whole octaves. The logarithm of the rest is 2 atanh(z).
    bits = np.float32(_ONE + x).view(np.int32)
    octaves = np.int32(np.int32(bits - _ROOT_HALF_BITS) >> _MANTISSA_BITS)
    reduced = np.int32(bits - (octaves << _MANTISSA_BITS)).view(np.float32) - _ONE
    rest = reduced if octaves else x
    per_sum = _ONE / (_TWO + rest)
    z = rest * per_sum
    shortfall = per_sum - _TWO * z * per_sum * per_sum * _series(_ATANH_TAIL, z * z)
    share = _ONE - rest * shortfall
    per_x = _ONE / max(x, _QUARTER)
    whole_share = (np.float32(octaves) * _LOG_2 + rest * share) * per_x
    return whole_share if octaves else share, (_ONE - whole_share) * per_x if octaves else shortfall


@inlined
def _tanh_past_log_2(x: np.float32) -> np.float32:
    """tanh(log(2) + x), for an x that is not negative."""
    root = _series(_EXP, _QUARTER * min(x, _LONGEST_DROP))
    for _ in range(3):  # which gives exp(2 x)
        root *= root
    return (root - _QUARTER) / (root + _QUARTER)


@inlined
def _series(coefficients: Singles, x: np.float32) -> np.float32:
    total = np.float32(coefficients[0])
    for index in range(1, len(coefficients)):
        total = total * x + coefficients[index]
    return total
