"""The ballistic equation itself, m dv/dt = m g - c |v| v (la Cour-Harbo 2020, Eq. 1).

Runge-Kutta 4 over blocks of draws. Each draw has a lane, `i`, with its own step, and the loops have no branch, so
they run in the processor's vector units.

Symbols: u is the forward speed [m/s] and w the sink rate [m/s]; du and dw are their rates of change [m/s2];
k is c / m [1/m], and g is gravity [m/s2].
"""

import itertools

import numpy as np

from groundrisk_cli.physics.arrays import Singles, empty_singles
from groundrisk_cli.physics.descents.contract import Fall
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.kernel import inlined, kernel
from groundrisk_cli.physics.working_memory import working_memory

_LANES = 128  # draws in a block
_MAX_STEPS = 400  # 500 m/s against a terminal speed of 1 mm/s takes under 100
_STEP = np.float32(0.22)  # of the time in which drag alone would halve the speed
_SETTLED = np.float32(1e-4)  # of the terminal speed: this near to a steady fall, the steps end
_NEARLY_DOWN = np.float32(0.02)  # of a step: this near to the ground, the steps end
_TINY = np.float32(1e-20)  # keeps a division from being by zero
# A plain number would make the arithmetic float64.
_ZERO = np.float32(0)
_HALF = np.float32(0.5)
_ONE = np.float32(1)
_TWO = np.float32(2)
_SIXTH = np.float32(1 / 6)

# Where each row of a block's working memory starts. One array lets the compiler see that the rows do not overlap.
_row_starts = itertools.count(0, _LANES)
_DISTANCE = next(_row_starts)  # m flown
_HEIGHT = next(_row_starts)  # m left to fall
_TIME = next(_row_starts)  # s since the failure
_FORWARD = next(_row_starts)  # u
_SINK = next(_row_starts)  # w
_DRAG = next(_row_starts)  # k
_TERMINAL = next(_row_starts)  # m/s: the terminal speed
_FLYING = next(_row_starts)  # 1, or 0 once it is nearly down
_DT = next(_row_starts)  # s: the length of this step
_DU = next(_row_starts)  # du at the step's latest stage
_DW = next(_row_starts)  # dw at the step's latest stage
_SUM_U = next(_row_starts)  # the weighted sum of u over the step's stages
_SUM_W = next(_row_starts)  # that of w
_SUM_DU = next(_row_starts)  # that of du
_SUM_DW = next(_row_starts)  # that of dw
_WORK_SIZE = next(_row_starts)


def ode(launch: Launch, drag: Singles, gravity: float) -> Fall:
    """The fall onto flat ground. `drag` is c / m [1/m], one value a draw, and `gravity` is in m/s2."""
    distance, time, forward, sink = empty_singles(4, like=launch.height)
    work = working_memory(_WORK_SIZE)
    _integrate(
        launch.height, launch.airspeed, launch.sink, drag, np.float32(gravity), work, distance, time, forward, sink
    )
    return Fall(distance, time, forward, sink)


@inlined
def _acceleration(u: np.float32, w: np.float32, k: np.float32, g: np.float32) -> tuple[np.float32, np.float32]:
    """du and dw, by Eq. 1."""
    braking = k * np.sqrt(u * u + w * w)
    return -braking * u, g - braking * w


@inlined
def _time_to_ground(height: np.float32, w: np.float32, dw: np.float32) -> np.float32:
    """The time [s] to fall `height` [m] at a constant dw. Negative after an overshoot."""
    impact_sink = np.sqrt(max(w * w + _TWO * dw * height, _ZERO))
    return _TWO * height / max(w + impact_sink, _TINY) if w > _ZERO else (impact_sink - w) / dw


@kernel
def _integrate(
    height: Singles,  # m
    airspeed: Singles,  # m/s
    start_sink: Singles,  # m/s
    drag: Singles,  # 1/m
    g: np.float32,
    work: Singles,
    # Filled, as in `Fall`:
    distance: Singles,  # m
    time: Singles,  # s
    forward: Singles,  # m/s
    sink: Singles,  # m/s
) -> None:
    states, draws = height.shape
    for s in range(states):
        for first in range(0, draws, _LANES):
            lanes = min(_LANES, draws - first)
            block = slice(first, first + lanes)
            heights = height[s, block]
            airspeeds = airspeed[s, block]
            start_sinks = start_sink[s, block]
            drags = drag[block]
            for i in range(lanes):
                work[_DISTANCE + i] = _ZERO
                work[_TIME + i] = _ZERO
                work[_FLYING + i] = _ONE
                work[_HEIGHT + i] = heights[i]
                work[_FORWARD + i] = airspeeds[i]
                work[_SINK + i] = start_sinks[i]
                work[_DRAG + i] = drags[i]
            for i in range(lanes):
                work[_TERMINAL + i] = np.sqrt(g / work[_DRAG + i])
            for _ in range(_MAX_STEPS):
                # A loop for each stage: one long loop would wait on its own chain of square roots.
                _first_stage(work, lanes, g)
                for ahead, weight in ((_HALF, _TWO), (_HALF, _TWO), (_ONE, _ONE)):
                    _later_stage(work, lanes, g, ahead, weight)
                if not _take_step(work, lanes):
                    break
            _finish(work, lanes, g)
            for row_start, result in ((_DISTANCE, distance), (_TIME, time), (_FORWARD, forward), (_SINK, sink)):
                source = work[row_start : row_start + lanes]
                target = result[s, block]
                for i in range(lanes):
                    target[i] = source[i]


@inlined
def _first_stage(work: Singles, lanes: int, g: np.float32) -> None:
    """Chooses the length of each lane's step, and starts the sums. One that is down or falls steadily takes none."""
    for i in range(lanes):
        u = work[_FORWARD + i]
        w = work[_SINK + i]
        k = work[_DRAG + i]
        terminal = work[_TERMINAL + i]
        du, dw = _acceleration(u, w, k, g)
        longest = _STEP / (k * max(np.sqrt(u * u + w * w), terminal))
        is_settled = abs(u) + abs(w - terminal) < _SETTLED * terminal
        is_done = is_settled | (work[_FLYING + i] == _ZERO)
        work[_DT + i] = _ZERO if is_done else min(_time_to_ground(work[_HEIGHT + i], w, dw), longest)
        work[_DU + i] = du
        work[_SUM_DU + i] = du
        work[_DW + i] = dw
        work[_SUM_DW + i] = dw
        work[_SUM_U + i] = u
        work[_SUM_W + i] = w


@inlined
def _later_stage(work: Singles, lanes: int, g: np.float32, ahead: np.float32, weight: np.float32) -> None:
    """Adds the rates at a share `ahead` of the step to the sums."""
    for i in range(lanes):
        u = work[_FORWARD + i] + ahead * work[_DT + i] * work[_DU + i]
        w = work[_SINK + i] + ahead * work[_DT + i] * work[_DW + i]
        du, dw = _acceleration(u, w, work[_DRAG + i], g)
        work[_DU + i] = du
        work[_DW + i] = dw
        work[_SUM_U + i] += weight * u
        work[_SUM_W + i] += weight * w
        work[_SUM_DU + i] += weight * du
        work[_SUM_DW + i] += weight * dw


@inlined
def _take_step(work: Singles, lanes: int) -> bool:
    """Moves each lane on by its sums. False once no lane needs another step."""
    any_flying = np.int32(0)
    for i in range(lanes):
        dt = work[_DT + i]
        work[_TIME + i] += dt
        work[_DISTANCE + i] += _SIXTH * dt * work[_SUM_U + i]
        work[_HEIGHT + i] -= _SIXTH * dt * work[_SUM_W + i]
        work[_FORWARD + i] += _SIXTH * dt * work[_SUM_DU + i]
        work[_SINK + i] += _SIXTH * dt * work[_SUM_DW + i]
        is_aloft = abs(work[_HEIGHT + i]) > _NEARLY_DOWN * abs(dt) * work[_SINK + i]
        flies_on = is_aloft & (dt != _ZERO)
        work[_FLYING + i] = _ONE if flies_on else _ZERO
        any_flying |= np.int32(flies_on)
    return bool(any_flying)


@inlined
def _finish(work: Singles, lanes: int, g: np.float32) -> None:
    """Covers what is left to the ground: a sliver of a step, or a steady fall at terminal speed."""
    for i in range(lanes):
        u = work[_FORWARD + i]
        w = work[_SINK + i]
        k = work[_DRAG + i]
        du, dw = _acceleration(u, w, k, g)
        is_settled = abs(u) + abs(w - work[_TERMINAL + i]) < _SETTLED * work[_TERMINAL + i]
        time_left = _time_to_ground(work[_HEIGHT + i], w, _ZERO if is_settled else dw)
        changing_time = min(time_left, work[_TERMINAL + i] / g)  # in a steady fall the rates die away by then
        work[_DISTANCE + i] += changing_time * (u + _HALF * changing_time * du)
        work[_TIME + i] += time_left
        work[_FORWARD + i] = u + changing_time * du
        work[_SINK + i] = w + changing_time * dw
