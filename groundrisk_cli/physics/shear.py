"""Wind that grows with height by a power law, and how much of it a descent takes on.

Shares are of the wind at the failure height: its mean over the descent's time, and what is left at the impact.
`exponent` is that of the power law.
"""

import numpy as np

from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.descents.contract import Fall, WindShares
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.wind import LOWEST_WIND

_STEPS = 12  # of equal time, in a ballistic fall
_FASTEST_CLIMB = 0.5  # of the terminal speed: the formula of the sink rate fails in a climb near that speed
# Each of these keeps a division from being by zero.
_LEAST_HEIGHT = np.float32(1e-3)  # m
_LEAST_SINK = 1e-6  # m/s, summed over the steps
_LEAST_RESPONSE = 1e-4  # time constants in one step


def steady_shares(launch: Launch, exponent: float, sink: Singles, delay: Singles, loss: Singles) -> WindShares:
    """A glider or a canopy moves with the air around it, as it descends at `sink` [m/s].

    Before that it keeps its velocity for `delay` [s], and loses the height `loss` [m].
    """
    top = np.maximum(launch.height - loss, _LEAST_HEIGHT)  # m, where the steady descent starts
    low_share = np.minimum(LOWEST_WIND / top, 1)  # of that height, in which the wind falls no further
    share_at_top = _wind_share_at(top, launch.height, exponent)
    # The mean of the power law from the ground to the top.
    steady_share = share_at_top * (1 + exponent * low_share ** (1 + exponent)) / (1 + exponent)
    steady_time = top / sink
    mean = (delay + steady_share * steady_time) / (delay + steady_time)
    return WindShares(mean.astype(np.float32), _wind_share_at(np.zeros_like(top), launch.height, exponent))


def ballistic_shares(launch: Launch, fall: Fall, exponent: float, drag: Singles, gravity: float) -> WindShares:
    """A falling body takes on a change of wind only as fast as its drag allows: at the rate c |v| / m.

    `fall` is its descent in still air. `drag` is c / m [1/m], and `gravity` is in m/s2.
    """
    step_time = fall.time / _STEPS
    sinks = _sinks_by_step(launch, step_time, drag, gravity)
    # Heights in units of the step's time: only their ratio is used.
    fallen = np.cumsum(sinks, axis=0) - np.array(sinks) / 2
    total_fallen = np.maximum(np.sum(sinks, axis=0), _LEAST_SINK)
    share = np.ones_like(step_time)
    mean = np.zeros_like(step_time)
    for step, sink in enumerate(sinks):
        middle = step + 0.5
        # The forward speed decays as in level flight, and is tapered so that it ends at the fall's own.
        slowing = 1 + drag * launch.airspeed * middle * step_time
        forward = fall.forward + (launch.airspeed - fall.forward) / slowing * (1 - middle / _STEPS)
        height = launch.height * (1 - np.clip(fallen[step] / total_fallen, 0, 1))
        wind = _wind_share_at(height, launch.height, exponent)
        # Within the step, the body's share nears that of the wind exponentially.
        response = np.maximum(drag * np.hypot(forward, sink) * step_time, _LEAST_RESPONSE)
        mean += (wind - (share - wind) * np.expm1(-response) / response) / _STEPS
        share = wind + (share - wind) * np.exp(-response)
    return WindShares(mean.astype(np.float32), share.astype(np.float32))


def _sinks_by_step(launch: Launch, step_time: Floats, drag: Singles, gravity: float) -> list[Floats]:
    """The sink rate [m/s] of a vertical fall, in the middle of each step. La Cour-Harbo 2020, Eq. 7."""
    terminal = np.sqrt(gravity / drag)
    start = np.maximum(launch.sink, -_FASTEST_CLIMB * terminal) / terminal
    sinks: list[Floats] = []
    for middle in np.arange(_STEPS) + 0.5:
        from_rest = np.tanh(gravity * middle * step_time / terminal)
        sinks.append(terminal * (start + from_rest) / (1 + start * from_rest))
    return sinks


def _wind_share_at(height: Singles, failure_height: Singles, exponent: float) -> Singles:
    """The wind at `height` [m] over the wind at `failure_height` [m]."""
    height_ratio = np.maximum(height, LOWEST_WIND) / np.maximum(failure_height, LOWEST_WIND)
    return np.asarray(height_ratio**exponent, np.float32)
