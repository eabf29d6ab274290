"""The kernel that follows descents step by step, until they meet the terrain.

Each step along the path is as long as the steepest slope allows, so none passes through a ridge. Near the ground
the steps are a fraction of a cell, and the secant rule finds the point. As in `ballistic_ode`, a block of draws
takes each step together, in short loops without branches. Each draw has a lane, `i`, in every row of `work`.

Symbols, all relative to the air: x is the distance along the nose [m], z the height lost [m], u the forward
speed [m/s] and w the sink rate [m/s].
"""

import itertools

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.kernel import inlined, kernel

LANES = 256  # draws in a block
_MAX_STEPS = 5000  # of one block
_FIRST_STEP = np.float32(0.05)  # s, for a start on the ground
_CLOSE_ENOUGH = np.float32(2e-3)  # of the failure height plus a metre
_MARKED_ONE_IN = 4  # only the first quarter of a block marks its squares: a run of Sobol points is as even as the whole
_LEAST_MARKING = np.float32(0.05)  # of the mean weight: a lighter draw marks no square
_TINY = np.float32(1e-6)  # keeps a division from being by zero
_NEVER = np.float32(1e30)  # s
# A plain number would make the arithmetic float64.
_ZERO = np.float32(0)
_HALF = np.float32(0.5)
_ONE = np.float32(1)
_TWO = np.float32(2)
_THREE = np.float32(3)

# Where each row of `work` starts. First come the inputs, in the order in which `land_on_terrain` gives them.
_row_starts = itertools.count(0, LANES)
_U0 = next(_row_starts)  # u at the failure
_W0 = next(_row_starts)  # w at the failure
_BEND_TIME = next(_row_starts)  # s from the failure to the end of the bend
_X = next(_row_starts)  # x at the end of the bend; after `_prepare`, at `_TIME`
_Z = next(_row_starts)  # z likewise
_U1 = next(_row_starts)  # u at the end of the bend
_W1 = next(_row_starts)  # w at the end of the bend
_U = next(_row_starts)  # u after the bend; in the end, at the impact
_W = next(_row_starts)  # w likewise
_HEIGHT = next(_row_starts)  # m above the ground on the track, at the failure
# These two vectors come in along the leg and to its right. `_prepare` turns them into columns and rows.
_NOSE_COL = next(_row_starts)  # columns for each metre of x
_NOSE_ROW = next(_row_starts)  # rows for each metre of x
_WIND_COL = next(_row_starts)  # columns a second
_WIND_ROW = next(_row_starts)  # rows a second
_WIND_SHARE = next(_row_starts)  # of that wind, with which it drifts
_OFF_TRACK = next(_row_starts)  # m to the right
# Set once for a block. During the bend, x and z are cubics in time.
_X2 = next(_row_starts)  # the coefficient of t^2 in x
_X3 = next(_row_starts)  # the coefficient of t^3 in x
_Z2 = next(_row_starts)  # the coefficient of t^2 in z
_Z3 = next(_row_starts)  # the coefficient of t^3 in z
_COL0 = next(_row_starts)  # the column of the failure
_ROW0 = next(_row_starts)  # the row of the failure
_ALTITUDE = next(_row_starts)  # m above sea level, at the failure
_SAFE_PACE = next(_row_starts)  # s that it surely stays aloft, for each metre of clearance
_SHORT_STEP = next(_row_starts)  # s in which it crosses the surface's `shortest_step`
# Set at each step.
_TIME = next(_row_starts)  # s since the failure
_FLYING = next(_row_starts)  # 1, or 0 once it is down
_COL = next(_row_starts)  # the column at `_TIME`
_ROW = next(_row_starts)  # the row at `_TIME`
_GROUND = next(_row_starts)  # m above sea level, there
_ABOVE_AT = next(_row_starts)  # s: the last time that was seen to be above the ground
_ABOVE = next(_row_starts)  # m of clearance then
_BELOW_AT = next(_row_starts)  # s: the last time that was seen to be below the ground, or `_NEVER`
_BELOW = next(_row_starts)  # m of clearance then, which is not positive
_ACROSS = next(_row_starts)  # the share of the way to the next column
_DOWN = next(_row_starts)  # the share of the way to the next row
_NEXT_COL = next(_row_starts)  # m: the elevation of the node in the next column
_NEXT_ROW = next(_row_starts)  # m: of the node in the next row
_NEXT_BOTH = next(_row_starts)  # m: of the node in both
WORK_SIZE = next(_row_starts)

_RESULT_ROWS = (_X, _TIME, _U, _W, _Z)
RESULT_COUNT = len(_RESULT_ROWS)


@kernel
def march(
    inputs: tuple[Singles, ...],  # each (state, draw), or with one row for all states
    work: Singles,  # `WORK_SIZE` values
    squares: NDArray[np.uint32],  # `LANES` values: the flat index of the first corner of the square below each draw
    results: Singles,  # (result, state, draw); filled
    # The fields of `TerrainSurface`:
    elevation: Singles,
    steepest: Singles,
    shortest_step: np.float32,
    origin: Singles,
    to_nodes: Singles,
    limits: Singles,
    landed_on: NDArray[np.uint8],
    past: Floats,
    weights: Singles,
) -> None:
    """Fills `results` with x, the time [s], u, w and z of each impact, and notes where the impacts lie."""
    _, states, draws = results.shape
    marks = landed_on.reshape(-1)
    for s in range(states):
        col, row, ground_on_track = origin[s]
        past[s, :] = 0.0
        for first in range(0, draws, LANES):
            lanes = min(LANES, draws - first)
            for index in range(len(inputs)):
                source = inputs[index][s % len(inputs[index]), first:]
                target = work[index * LANES :]
                for i in range(lanes):
                    target[i] = source[i]
                for i in range(lanes, LANES):  # spare lanes repeat a draw
                    target[i] = source[0]
            _prepare(work, col, row, to_nodes[s], steepest, shortest_step)
            for step in range(_MAX_STEPS):
                _look_down(work, squares, elevation)
                flying = True
                if step:
                    flying = _advance(work)
                else:
                    _start(work, ground_on_track)
                _place(work)
                if not flying:
                    break
            _set_impact_velocity(work)
            for index, row_start in enumerate(_RESULT_ROWS):
                source = work[row_start:]
                target = results[index, s, first:]
                for i in range(lanes):
                    target[i] = source[i]
            weight = weights[first:]
            for i in range(lanes):
                past[s, 0] += _is_outside(work, i, limits[0]) / draws
                past[s, 1] += _is_outside(work, i, limits[1]) * weight[i]
            for i in range(lanes // _MARKED_ONE_IN):
                # A needless write would make the threads share the cache line.
                if weight[i] * draws > _LEAST_MARKING and not marks[squares[i]]:
                    marks[squares[i]] = 1


@inlined
def _prepare(
    work: Singles, col: np.float32, row: np.float32, to_nodes: Singles, steepest: Singles, shortest_step: np.float32
) -> None:
    """Sets the rows that hold for the whole descent, from a failure over `col` and `row`."""
    to_cols, to_rows = to_nodes
    cols_along, cols_right = to_cols
    rows_along, rows_right = to_rows
    rise_per_col, rise_per_row = steepest
    # Hermite's cubics. In a long fall the one of distance would overshoot, so its slope is limited.
    for i in range(LANES):
        per_time = _ONE / max(work[_BEND_TIME + i], _TINY)
        mean_u = work[_X + i] * per_time
        mean_w = work[_Z + i] * per_time
        u1 = work[_U1 + i]
        w0 = work[_W0 + i]
        w1 = work[_W1 + i]
        u0 = min(work[_U0 + i], _THREE * mean_u)
        work[_U0 + i] = u0
        work[_X2 + i] = (_THREE * mean_u - _TWO * u0 - u1) * per_time
        work[_X3 + i] = (u0 + u1 - _TWO * mean_u) * per_time * per_time
        work[_Z2 + i] = (_THREE * mean_w - _TWO * w0 - w1) * per_time
        work[_Z3 + i] = (w0 + w1 - _TWO * mean_w) * per_time * per_time
        # Until the last loop, this row holds the fastest sink.
        work[_SAFE_PACE + i] = max(max(w0, w1), max(work[_W + i], mean_w + _HALF * mean_w))
    # From the leg's frame to columns and rows.
    for i in range(LANES):
        along = work[_NOSE_COL + i]
        right = work[_NOSE_ROW + i]
        work[_NOSE_COL + i] = cols_along * along + cols_right * right
        work[_NOSE_ROW + i] = rows_along * along + rows_right * right
        along = work[_WIND_COL + i] * work[_WIND_SHARE + i]
        right = work[_WIND_ROW + i] * work[_WIND_SHARE + i]
        work[_WIND_COL + i] = cols_along * along + cols_right * right
        work[_WIND_ROW + i] = rows_along * along + rows_right * right
        start_col = col + cols_right * work[_OFF_TRACK + i]
        work[_COL + i] = start_col
        work[_COL0 + i] = start_col
        start_row = row + rows_right * work[_OFF_TRACK + i]
        work[_ROW + i] = start_row
        work[_ROW0 + i] = start_row
    # The clearance shrinks fastest at the fastest sink, towards the steepest slope.
    for i in range(LANES):
        slowest = work[_U + i]
        fastest = max(work[_U0 + i], work[_U + i])
        col_rate = _fastest_rate(work[_NOSE_COL + i], work[_WIND_COL + i], slowest, fastest)
        row_rate = _fastest_rate(work[_NOSE_ROW + i], work[_WIND_ROW + i], slowest, fastest)
        closing = work[_SAFE_PACE + i] + rise_per_col * col_rate + rise_per_row * row_rate  # m/s
        work[_SAFE_PACE + i] = _ONE / (closing + _TINY)
        work[_SHORT_STEP + i] = shortest_step / max(max(col_rate, row_rate), _TINY)


@inlined
def _fastest_rate(nose: np.float32, wind: np.float32, slowest: np.float32, fastest: np.float32) -> np.float32:
    """The most columns, or rows, that it crosses in a second, at any forward speed between the two [m/s]."""
    return max(abs(nose * slowest + wind), abs(nose * fastest + wind))


@inlined
def _place(work: Singles) -> None:
    """Sets x, z, the column and the row at `_TIME`."""
    for i in range(LANES):
        time = work[_TIME + i]
        t = min(time, work[_BEND_TIME + i])  # s spent in the bend
        x = ((work[_X3 + i] * t + work[_X2 + i]) * t + work[_U0 + i]) * t + work[_U + i] * (time - t)
        work[_X + i] = x
        work[_Z + i] = ((work[_Z3 + i] * t + work[_Z2 + i]) * t + work[_W0 + i]) * t + work[_W + i] * (time - t)
        work[_COL + i] = work[_COL0 + i] + work[_NOSE_COL + i] * x + work[_WIND_COL + i] * time
        work[_ROW + i] = work[_ROW0 + i] + work[_NOSE_ROW + i] * x + work[_WIND_ROW + i] * time


@inlined
def _locate(work: Singles, squares: NDArray[np.uint32], rows: int, cols: int) -> None:
    """Sets the square below each draw, and the place within that square. Past the edge the ground goes on level."""
    # The last of each is spare.
    last_col = np.float32(cols - 2)
    last_row = np.float32(rows - 2)
    stride = np.int32(cols)
    for i in range(LANES):
        col = min(max(_ZERO, work[_COL + i]), last_col)
        row = min(max(_ZERO, work[_ROW + i]), last_row)
        corner_col = np.int32(col)
        corner_row = np.int32(row)
        work[_ACROSS + i] = col - np.float32(corner_col)
        work[_DOWN + i] = row - np.float32(corner_row)
        squares[i] = corner_row * stride + corner_col


@inlined
def _look_down(work: Singles, squares: NDArray[np.uint32], elevation: Singles) -> None:
    """Sets the elevation of the ground below each draw, bilinear between the four nodes around it."""
    rows, cols = elevation.shape
    _locate(work, squares, rows, cols)
    nodes = elevation.reshape(-1)
    # Unsigned indices need no check for being negative.
    one = np.uint64(1)
    stride = np.uint64(cols)
    for i in range(LANES):
        corner = np.uint64(squares[i])
        work[_GROUND + i] = nodes[corner]
        work[_NEXT_COL + i] = nodes[corner + one]
        work[_NEXT_ROW + i] = nodes[corner + stride]
        work[_NEXT_BOTH + i] = nodes[corner + stride + one]
    for i in range(LANES):
        upper = work[_GROUND + i] + work[_ACROSS + i] * (work[_NEXT_COL + i] - work[_GROUND + i])
        lower = work[_NEXT_ROW + i] + work[_ACROSS + i] * (work[_NEXT_BOTH + i] - work[_NEXT_ROW + i])
        work[_GROUND + i] = upper + work[_DOWN + i] * (lower - upper)


@inlined
def _start(work: Singles, ground_on_track: np.float32) -> None:
    """Sets the altitude of the failure, and the first time to look at. `ground_on_track` is an elevation [m]."""
    for i in range(LANES):
        # Off the track the ground may be higher than the aircraft: it starts on that ground.
        clearance = max(ground_on_track + work[_HEIGHT + i] - work[_GROUND + i], _ZERO)
        work[_ALTITUDE + i] = work[_GROUND + i] + clearance
        work[_TIME + i] = max(clearance * work[_SAFE_PACE + i], _FIRST_STEP)
        work[_ABOVE_AT + i] = _ZERO
        work[_ABOVE + i] = clearance
        work[_BELOW_AT + i] = _NEVER
        work[_BELOW + i] = _ZERO
        work[_FLYING + i] = _ONE


@inlined
def _advance(work: Singles) -> bool:
    """Sets the next time to look at. False once every draw is down."""
    any_flying = np.int32(0)
    for i in range(LANES):
        time = work[_TIME + i]
        above_at = work[_ABOVE_AT + i]
        above = work[_ABOVE + i]
        below_at = work[_BELOW_AT + i]
        below = work[_BELOW + i]
        flying = work[_FLYING + i] > _ZERO
        clearance = work[_ALTITUDE + i] - work[_Z + i] - work[_GROUND + i]
        is_above = clearance > _ZERO
        was_below = below_at < _NEVER
        work[_ABOVE_AT + i] = time if is_above else above_at
        work[_ABOVE + i] = clearance if is_above else above
        work[_BELOW_AT + i] = below_at if is_above else time
        work[_BELOW + i] = below if is_above else clearance

        # The secant runs to a point on the other side of the ground, once there is one.
        looks_ahead = is_above & was_below
        bracketed = was_below | (clearance <= _ZERO)
        span = below_at - time if looks_ahead else time - above_at
        fallen = clearance - below if looks_ahead else above - clearance
        secant_step = clearance * span / max(fallen, _TINY)
        # Until then the secant may skip a ridge, so a step longer than the safe one must be a short one.
        short_step = min(secant_step, min(work[_SHORT_STEP + i], time + _ONE))
        open_step = max(short_step, clearance * work[_SAFE_PACE + i])
        least_step = _FIRST_STEP if fallen <= _TINY else _ZERO
        step = secant_step if bracketed else max(open_step, least_step)
        work[_TIME + i] = time + step if flying else time

        is_close = abs(clearance) < _CLOSE_ENOUGH * (work[_HEIGHT + i] + _ONE)
        is_down = is_close & (bracketed | (step == secant_step))
        work[_FLYING + i] = _ONE if flying & (not is_down) else _ZERO
        any_flying |= np.int32(flying & (not is_down))
    return bool(any_flying)


@inlined
def _set_impact_velocity(work: Singles) -> None:
    """Sets u and w at `_TIME`."""
    for i in range(LANES):
        t = work[_TIME + i]
        is_past_bend = t >= work[_BEND_TIME + i]
        straight_u = work[_U + i]
        straight_w = work[_W + i]
        bending_u = (_THREE * work[_X3 + i] * t + _TWO * work[_X2 + i]) * t + work[_U0 + i]
        bending_w = (_THREE * work[_Z3 + i] * t + _TWO * work[_Z2 + i]) * t + work[_W0 + i]
        work[_U + i] = straight_u if is_past_bend else bending_u
        work[_W + i] = straight_w if is_past_bend else bending_w


@inlined
def _is_outside(work: Singles, i: int, box: Singles) -> bool:
    """Whether the draw in lane `i` lies outside the box."""
    col = work[_COL + i]
    row = work[_ROW + i]
    return bool((col < box[0]) | (col > box[2]) | (row < box[1]) | (row > box[3]))
