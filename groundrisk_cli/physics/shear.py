"""Wind that grows with height by a power law, and how much of it a descent takes on.

Shares are of the wind at the failure height: its mean over the descent's time, and what is left at the impact.
`exponent` is that of the power law. Powers and exponentials are polynomials here, so that the loops vectorise.
"""

import itertools
import math

import numpy as np

from groundrisk_cli.physics.arrays import Singles, empty_singles
from groundrisk_cli.physics.descents.contract import Fall, WindShares
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.kernel import helper, inlined, kernel
from groundrisk_cli.physics.wind import LOWEST_WIND
from groundrisk_cli.physics.working_memory import working_memory

_LANES = 128  # draws in a block
_STEPS = 12  # of equal time, in a ballistic fall
_PER_STEP = np.float32(1 / _STEPS)
_FASTEST_CLIMB = np.float32(0.5)  # of the terminal speed: the formula of the sink rate fails in a climb near that speed
# Each of these keeps a division from being by zero.
_LEAST_HEIGHT = np.float32(1e-3)  # m
_LEAST_SINK = np.float32(1e-6)  # m/s, summed over the steps
# A plain number would make the arithmetic float64.
_ZERO = np.float32(0)
_HALF = np.float32(0.5)
_ONE = np.float32(1)
_TWO = np.float32(2)

# Polynomials, with the highest power first.
_LOG2 = np.array(
    [-0.2053001, 0.3220875, -0.3677042, 0.4793242, -0.7211225, 1.4427158], np.float32
)  # log2(1 + x) / x, fitted
_EXP2 = np.array([math.log(2) ** power / math.factorial(power) for power in range(5, -1, -1)], np.float32)
_GROWTH = np.array([1 / math.factorial(power) for power in range(12, 0, -1)], np.float32)  # (exp(x) - 1) / x
_LONGEST_DECAY = np.float32(1000)  # time constants: `_GROWTH` overflows not far above
_MANTISSA_BITS = 23  # of a float32
_ROOT_HALF_BITS = int(np.float32(0.5**0.5).view(np.int32))

# Where each row of a block's working memory starts. One array lets the compiler see that the rows do not overlap.
_row_starts = itertools.count(0, _LANES)
_HEIGHT = next(_row_starts)  # m, at the failure
_PER_HEIGHT = next(_row_starts)  # 1/m: over that height, or over that of the lowest wind
_FIRST_FORWARD = next(_row_starts)  # m/s, at the failure
_LAST_FORWARD = next(_row_starts)  # m/s, at the impact
_STEP_DRAG = next(_row_starts)  # s/m: c / m times the time of a step
_TERMINAL = next(_row_starts)  # m/s: the terminal speed
_STEP_GAIN = next(_row_starts)  # of the terminal speed: the sink rate after one step from rest
_SINK = next(_row_starts)  # of the terminal speed, in the middle of a step
_TO_FALL = next(_row_starts)  # m/s: the sum of the sink rates of the steps to come, which stands for the height
_TO_HEIGHT = next(_row_starts)  # m for each m/s of that sum
_WIND = next(_row_starts)  # the share of the wind in the middle of a step
_RESPONSE = next(_row_starts)  # time constants in a step
_SHARE = next(_row_starts)  # the share that the body moves with
_MEAN = next(_row_starts)  # the mean of that share
_SINKS = next(_row_starts)  # m/s in the middle of a step: a row for each step
_WORK_SIZE = _SINKS + _STEPS * _LANES


def steady_shares(launch: Launch, exponent: float, sink: Singles, delay: Singles, loss: Singles) -> WindShares:
    """A glider or a canopy moves with the air around it, as it descends at `sink` [m/s].

    Before that it keeps its velocity for `delay` [s], and loses the height `loss` [m].
    """
    mean, at_impact = empty_singles(2, like=launch.height)
    _move_with_the_air(launch.height, sink, delay, loss, np.float32(exponent), np.float32(LOWEST_WIND), mean, at_impact)
    return WindShares(mean, at_impact)


def ballistic_shares(launch: Launch, fall: Fall, exponent: float, drag: Singles, gravity: float) -> WindShares:
    """A falling body takes on a change of wind only as fast as its drag allows: at the rate c |v| / m.

    `fall` is its descent in still air. `drag` is c / m [1/m], and `gravity` is in m/s2.
    """
    mean, at_impact = empty_singles(2, like=launch.height)
    _lag_behind_the_air(
        launch.height,
        launch.airspeed,
        launch.sink,
        fall.time,
        fall.forward,
        drag,
        np.float32(gravity),
        np.float32(exponent),
        np.float32(LOWEST_WIND),
        working_memory(_WORK_SIZE),
        mean,
        at_impact,
    )
    return WindShares(mean, at_impact)


@kernel
def _move_with_the_air(
    height: Singles,  # m
    # By draw:
    sink: Singles,  # m/s
    delay: Singles,  # s
    loss: Singles,  # m
    exponent: np.float32,
    lowest: np.float32,  # m, below which the wind falls no further
    # Filled, as in `WindShares`:
    mean: Singles,
    at_impact: Singles,
) -> None:
    states, draws = height.shape
    for s in range(states):
        for d in range(draws):
            at_impact[s, d] = _wind_share_at(_ZERO, height[s, d], exponent, lowest)
        for d in range(draws):
            mean[s, d] = _wind_share_at(height[s, d] - loss[d], height[s, d], exponent, lowest)
        for d in range(draws):
            top = max(height[s, d] - loss[d], _LEAST_HEIGHT)  # m, where the steady descent starts
            low_share = min(lowest / top, _ONE)  # of that height, in which the wind falls no further
            # The mean of the power law from the ground to the top.
            steady_share = (mean[s, d] + exponent * low_share * at_impact[s, d]) / (_ONE + exponent)
            delay_as_height = delay[d] * sink[d]
            mean[s, d] = (delay_as_height + steady_share * top) / (delay_as_height + top)


@kernel
def _lag_behind_the_air(
    # As in `Launch`:
    height: Singles,  # m
    airspeed: Singles,  # m/s
    start_sink: Singles,  # m/s
    # As in `Fall`:
    time: Singles,  # s
    forward: Singles,  # m/s
    drag: Singles,  # 1/m, by draw
    gravity: np.float32,  # m/s2
    exponent: np.float32,
    lowest: np.float32,  # m, below which the wind falls no further
    work: Singles,
    # Filled, as in `WindShares`:
    mean: Singles,
    at_impact: Singles,
) -> None:
    states, draws = height.shape
    for s in range(states):
        for first in range(0, draws, _LANES):
            lanes = min(_LANES, draws - first)
            _copy(height[s, first:], work[_HEIGHT:], lanes)
            _copy(airspeed[s, first:], work[_FIRST_FORWARD:], lanes)
            _copy(forward[s, first:], work[_LAST_FORWARD:], lanes)
            _start(work, lanes, start_sink[s, first:], time[s, first:], drag[first:], gravity)
            _set_sinks(work, lanes, lowest)
            for step in range(_STEPS):
                _take_step(work, lanes, step, exponent, lowest)
            _copy(work[_MEAN:], mean[s, first:], lanes)
            _copy(work[_SHARE:], at_impact[s, first:], lanes)


@helper
def _copy(source: Singles, target: Singles, count: int) -> None:
    for i in range(count):
        target[i] = source[i]


@helper
def _start(work: Singles, lanes: int, sink: Singles, time: Singles, drag: Singles, gravity: np.float32) -> None:
    """Sets the rows for the middle of the first step."""
    for i in range(lanes):
        terminal = np.sqrt(gravity / drag[i])
        work[_TERMINAL + i] = terminal
        work[_STEP_DRAG + i] = drag[i] * time[i] * _PER_STEP
        work[_SINK + i] = max(sink[i] / terminal, -_FASTEST_CLIMB)
    for i in range(lanes):
        phase = min(work[_STEP_DRAG + i] * work[_TERMINAL + i], _LONGEST_DECAY)
        grown = phase * _polynomial(_GROWTH, phase)
        half_gain = grown / (grown + _TWO)  # tanh(phase / 2)
        work[_STEP_GAIN + i] = _tanh_of_sum(half_gain, half_gain)
        work[_SINK + i] = _tanh_of_sum(work[_SINK + i], half_gain)
        work[_TO_FALL + i] = _ZERO
        work[_SHARE + i] = _ONE
        work[_MEAN + i] = _ZERO


@helper
def _set_sinks(work: Singles, lanes: int, lowest: np.float32) -> None:
    """Sets the sink rates of a vertical fall, and scales their sum to the height. La Cour-Harbo 2020, Eq. 7."""
    for step in range(_STEPS):
        for i in range(lanes):
            sink = work[_SINK + i] * work[_TERMINAL + i]
            work[_SINKS + step * _LANES + i] = sink
            work[_TO_FALL + i] += sink
            work[_SINK + i] = _tanh_of_sum(work[_SINK + i], work[_STEP_GAIN + i])
    for i in range(lanes):
        work[_TO_FALL + i] = max(work[_TO_FALL + i], _LEAST_SINK)
        work[_PER_HEIGHT + i] = _ONE / max(work[_HEIGHT + i], lowest)
        work[_TO_HEIGHT + i] = work[_HEIGHT + i] / work[_TO_FALL + i]


@inlined
def _take_step(work: Singles, lanes: int, step: int, exponent: np.float32, lowest: np.float32) -> None:
    """Within a step, the body's share nears that of the wind exponentially."""
    middle = np.float32(step) + _HALF
    for i in range(lanes):
        sink = work[_SINKS + step * _LANES + i]
        height = min((work[_TO_FALL + i] - _HALF * sink) * work[_TO_HEIGHT + i], work[_HEIGHT + i])
        work[_TO_FALL + i] -= sink
        work[_WIND + i] = _log2(max(height, lowest) * work[_PER_HEIGHT + i])
    # Short loops: a long one would wait on its own chain of results.
    for i in range(lanes):
        work[_WIND + i] = _exp2(exponent * work[_WIND + i])
    for i in range(lanes):
        sink = work[_SINKS + step * _LANES + i]
        # The forward speed decays as in level flight, and is tapered so that it ends at the fall's own.
        slowing = _ONE + work[_STEP_DRAG + i] * work[_FIRST_FORWARD + i] * middle
        to_lose = work[_FIRST_FORWARD + i] - work[_LAST_FORWARD + i]
        forward = work[_LAST_FORWARD + i] + to_lose * (_ONE - middle * _PER_STEP) / slowing
        work[_RESPONSE + i] = min(work[_STEP_DRAG + i] * np.sqrt(forward * forward + sink * sink), _LONGEST_DECAY)
    for i in range(lanes):
        response = work[_RESPONSE + i]
        growth = _polynomial(_GROWTH, response)
        last_lead = (work[_SHARE + i] - work[_WIND + i]) / (_ONE + response * growth)
        work[_MEAN + i] += (work[_WIND + i] + last_lead * growth) * _PER_STEP
        work[_SHARE + i] = work[_WIND + i] + last_lead


@helper
def _tanh_of_sum(first: np.float32, second: np.float32) -> np.float32:
    """From the tanh of each term. The rule holds above terminal speed too."""
    return (first + second) / (_ONE + first * second)


@inlined
def _wind_share_at(
    height: np.float32, failure_height: np.float32, exponent: np.float32, lowest: np.float32
) -> np.float32:
    """The wind at `height` [m] over the wind at `failure_height` [m]."""
    return _exp2(exponent * _log2(max(height, lowest) / max(failure_height, lowest)))


@helper
def _log2(value: np.float32) -> np.float32:
    """Within 3e-6. A float's exponent gives the whole octaves, and leaves a factor within half an octave of 1."""
    bits = np.float32(value).view(np.int32)
    octaves = np.int32(np.int32(bits - _ROOT_HALF_BITS) >> _MANTISSA_BITS)
    rest = np.int32(bits - (octaves << _MANTISSA_BITS)).view(np.float32) - _ONE
    return np.float32(octaves) + rest * _polynomial(_LOG2, rest)


@helper
def _exp2(power: np.float32) -> np.float32:
    """Within 4e-6 of its value, for a power from -120 to 120."""
    octaves = np.floor(power + _HALF)
    bits = np.float32(_polynomial(_EXP2, power - octaves)).view(np.int32)
    return np.int32(bits + (np.int32(octaves) << _MANTISSA_BITS)).view(np.float32)


@inlined
def _polynomial(coefficients: Singles, x: np.float32) -> np.float32:
    total = np.float32(coefficients[0])
    for index in range(1, len(coefficients)):
        total = total * x + coefficients[index]
    return total
