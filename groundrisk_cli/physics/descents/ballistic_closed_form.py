"""The closed form of la Cour-Harbo 2020, Section II-C.

Inside the kernel, speeds are in units of the terminal speed, times in terminal / g, and lengths in m / c.
Symbols: k is c / m, x the distance flown, u the forward speed and w the sink rate.
"""

import math

from groundrisk_cli.physics.arrays import Singles, empty_singles
from groundrisk_cli.physics.descents.contract import Fall
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.kernel import inlined, kernel

_BELOW_TERMINAL = 1 - 1e-9  # the paper's arctanh has no real value from 1 up
_LARGEST_PHASE = 100.0  # so that sinh and cosh do not overflow; no forward speed is left by then


def closed_form(launch: Launch, drag: Singles, gravity: float) -> Fall:
    """The fall onto flat ground. `drag` is c / m [1/m], one value a draw, and `gravity` is in m/s2."""
    distance, time, forward, sink = empty_singles(4, like=launch.height)
    _solve(launch.height, launch.airspeed, launch.sink, drag, gravity, distance, time, forward, sink)
    return Fall(distance, time, forward, sink)


@inlined
def _sink_after(start: float, time: float) -> float:
    """Eq. 7 by the addition rule of tanh, which holds above terminal speed too."""
    tanh = math.tanh(time)
    return (start + tanh) / (1 + start * tanh)


@kernel
def _solve(
    height: Singles,  # m
    airspeed: Singles,  # m/s
    start_sink: Singles,  # m/s
    drag: Singles,  # 1/m
    gravity: float,  # m/s2
    # Filled, as in `Fall`:
    distance: Singles,  # m
    time: Singles,  # s
    forward: Singles,  # m/s
    sink: Singles,  # m/s
) -> None:
    states, draws = height.shape
    for s in range(states):
        for d in range(draws):
            k = 1.0 * drag[d]  # as a float64
            terminal = math.sqrt(gravity / k)
            u = airspeed[s, d] / terminal
            # The start's vertical speed: one of these two is 0.
            up = max(-start_sink[s, d] / terminal, 0.0)
            down = max(start_sink[s, d] / terminal, 0.0)

            top_time = math.atan(up)  # Eq. 21
            drop = k * height[s, d] + math.log1p(up * up) / 2  # from the top
            # Eq. 13, arranged so that a long drop does not overflow.
            root = math.sqrt(down * down * math.exp(-2 * drop) - math.expm1(-2 * drop))
            drop_time = drop + math.log((1 + root) / (1 + down))
            impact_time = top_time + max(drop_time, 0.0)  # Eq. 22

            # The crossing is where the sink rate overtakes the forward speed.
            level_time = top_time - math.atanh(min(down, _BELOW_TERMINAL))  # when the sink rate is, or was, 0
            crossing_time = (level_time + u * (1 + level_time * level_time)) / (1 + u * level_time)  # Eq. 14
            if not 0 <= crossing_time < impact_time:  # there is no crossing
                crossing_time = impact_time
            x = math.log1p(u * crossing_time)  # x1 + x2, by Eq. 17
            u /= 1 + u * crossing_time  # Eq. 4
            if crossing_time < impact_time:
                w = min(_sink_after(down, crossing_time - top_time), _BELOW_TERMINAL)
                phase = min(impact_time - crossing_time + math.atanh(w), _LARGEST_PHASE)
                scale = 1 / math.sqrt(1 - w * w)
                x += u * scale * (math.atan(math.sinh(phase)) - math.asin(w))  # x3, by Eq. 18
                u *= scale / math.cosh(phase)  # Eq. 16

            distance[s, d] = x / k
            time[s, d] = impact_time * terminal / gravity
            forward[s, d] = u * terminal
            sink[s, d] = _sink_after(down, impact_time - top_time) * terminal
