"""Where a descent first meets uneven ground.

Each step along the path is as long as the steepest slope allows, so none passes through a ridge. Near the ground
the steps are a fraction of a cell, and the secant rule finds the point. As in `ballistic_ode`, a block of draws
takes each step together, in short loops without branches.
"""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.descents.contract import Fall, Landing, Trajectory
from groundrisk_cli.physics.failure_state import FailureState
from groundrisk_cli.physics.kernel import inlined, kernel

_LANES = 256
_MOST_STEPS = 5000
_ZERO, _HALF, _ONE, _TWO, _THREE, _TINY, _NEVER = (np.float32(value) for value in (0, 0.5, 1, 2, 3, 1e-6, 1e30))
_FIRST_STEP = np.float32(0.05)  # s, for a start on the ground
_CLOSE_ENOUGH = np.float32(2e-3)  # of the failure height plus a metre
# Rows of a block's working memory. First what is copied in: a `Trajectory`, in its order, and the failure state.
_ROWS = range(0, 38 * _LANES, _LANES)
_U0, _W0, _BEND, _X, _Z, _U1, _W1, _U, _W, _HEIGHT, _NOSE_COL, _NOSE_ROW, _WIND_COL, _WIND_ROW, _OFF = _ROWS[:15]
# The distance along the nose and the height lost are cubics in time, until _BEND.
_X2, _X3, _Z2, _Z3, _COL0, _ROW0, _ALTITUDE, _SAFE, _SHORT = _ROWS[15:24]
_TIME, _FLYING, _COL, _ROW, _GROUND, _ABOVE_AT, _ABOVE, _BELOW_AT, _BELOW, _ACROSS, _DOWN = _ROWS[24:35]
_NEXT_COL, _NEXT_ROW, _NEXT_BOTH = _ROWS[35:]


@dataclass(frozen=True)
class TerrainSurface:
    """The ground around some states of the flight. Positions count nodes, and arrays start with the state."""

    elevation: Singles  # (row, col), with a spare row and column
    steepest: Singles  # m from a node to the next, along a row and down a column
    shortest_step: np.float32  # in nodes
    origin: Singles  # (state, 3): the aircraft's column and row, and the ground's elevation there
    to_nodes: Singles  # (state, col or row, along or right), per metre
    limits: Singles  # (2, 4): left, top, right and bottom of what was read, and of the whole file
    landed_on: NDArray[np.uint8]  # as `elevation`: set to 1 at the corner of each square with an impact
    past: Floats  # (state, 2): the share of impacts past each of the limits


def meet(surface: TerrainSurface, state: FailureState, path: Trajectory) -> Landing:
    height = state.launch.height
    frame = height, state.nose_along, state.nose_right, state.wind_along, state.wind_right, state.off_track
    # An array that all states share has one row.
    given = tuple(np.atleast_2d(array) for array in (*(getattr(path, field.name) for field in fields(path)), *frame))
    found = np.empty((5, *height.shape), np.float32)
    ground: list[Any] = [getattr(surface, field.name) for field in fields(surface)]
    _march(given, np.zeros(_ROWS.stop, np.float32), np.zeros(_LANES, np.uint32), found, *ground)
    return Landing(Fall(*found[:4]), found[4])


@inlined
def _prepare(work: Singles, origin: Singles, to_nodes: Singles, steepest: Singles, shortest: np.float32) -> None:
    col_a, col_r, row_a, row_r = to_nodes[0, 0], to_nodes[0, 1], to_nodes[1, 0], to_nodes[1, 1]
    col, row, per_col, per_row = origin[0], origin[1], steepest[0], steepest[1]
    for i in range(_LANES):
        # Hermite's cubics. In a long fall the one of distance would overshoot, so its slope is limited.
        per = _ONE / max(work[_BEND + i], _TINY)
        u, w, u1, w0, w1 = work[_X + i] * per, work[_Z + i] * per, work[_U1 + i], work[_W0 + i], work[_W1 + i]
        work[_U0 + i] = u0 = min(work[_U0 + i], _THREE * u)
        work[_X2 + i], work[_X3 + i] = (_THREE * u - _TWO * u0 - u1) * per, (u0 + u1 - _TWO * u) * per * per
        work[_Z2 + i], work[_Z3 + i] = (_THREE * w - _TWO * w0 - w1) * per, (w0 + w1 - _TWO * w) * per * per
        work[_SAFE + i] = max(max(w0, w1), max(work[_W + i], w + _HALF * w))  # for now, the fastest sink
    for i in range(_LANES):
        along, right = work[_NOSE_COL + i], work[_NOSE_ROW + i]
        work[_NOSE_COL + i], work[_NOSE_ROW + i] = col_a * along + col_r * right, row_a * along + row_r * right
        along, right = work[_WIND_COL + i], work[_WIND_ROW + i]
        work[_WIND_COL + i], work[_WIND_ROW + i] = col_a * along + col_r * right, row_a * along + row_r * right
        work[_COL + i] = work[_COL0 + i] = col + col_r * work[_OFF + i]
        work[_ROW + i] = work[_ROW0 + i] = row + row_r * work[_OFF + i]
    for i in range(_LANES):
        slow, fast = work[_U + i], max(work[_U0 + i], work[_U + i])
        nose, wind = work[_NOSE_COL + i], work[_WIND_COL + i]
        cols = max(abs(nose * slow + wind), abs(nose * fast + wind))
        nose, wind = work[_NOSE_ROW + i], work[_WIND_ROW + i]
        rows = max(abs(nose * slow + wind), abs(nose * fast + wind))
        work[_SAFE + i] = _ONE / (work[_SAFE + i] + per_col * cols + per_row * rows + _TINY)
        work[_SHORT + i] = shortest / max(max(cols, rows), _TINY)


@inlined
def _place(work: Singles) -> None:
    for i in range(_LANES):
        time = work[_TIME + i]
        t = min(time, work[_BEND + i])
        work[_X + i] = x = ((work[_X3 + i] * t + work[_X2 + i]) * t + work[_U0 + i]) * t + work[_U + i] * (time - t)
        work[_Z + i] = ((work[_Z3 + i] * t + work[_Z2 + i]) * t + work[_W0 + i]) * t + work[_W + i] * (time - t)
        work[_COL + i] = work[_COL0 + i] + work[_NOSE_COL + i] * x + work[_WIND_COL + i] * time
        work[_ROW + i] = work[_ROW0 + i] + work[_NOSE_ROW + i] * x + work[_WIND_ROW + i] * time


@inlined
def _locate(work: Singles, squares: NDArray[np.uint32], rows: int, cols: int) -> None:
    """Past the edge the ground goes on level."""
    last_col, last_row, stride = np.float32(cols - 2), np.float32(rows - 2), np.int32(cols)
    for i in range(_LANES):
        x, y = min(max(_ZERO, work[_COL + i]), last_col), min(max(_ZERO, work[_ROW + i]), last_row)
        col, row = np.int32(x), np.int32(y)
        work[_ACROSS + i], work[_DOWN + i] = x - np.float32(col), y - np.float32(row)
        squares[i] = row * stride + col


@inlined
def _look_down(work: Singles, squares: NDArray[np.uint32], elevation: Singles) -> None:
    _locate(work, squares, elevation.shape[0], elevation.shape[1])
    nodes, one, stride = elevation.reshape(-1), np.uint64(1), np.uint64(elevation.shape[1])
    for i in range(_LANES):
        corner = np.uint64(squares[i])
        work[_GROUND + i], work[_NEXT_COL + i] = nodes[corner], nodes[corner + one]
        work[_NEXT_ROW + i], work[_NEXT_BOTH + i] = nodes[corner + stride], nodes[corner + stride + one]
    for i in range(_LANES):
        upper = work[_GROUND + i] + work[_ACROSS + i] * (work[_NEXT_COL + i] - work[_GROUND + i])
        lower = work[_NEXT_ROW + i] + work[_ACROSS + i] * (work[_NEXT_BOTH + i] - work[_NEXT_ROW + i])
        work[_GROUND + i] = upper + work[_DOWN + i] * (lower - upper)


@inlined
def _start(work: Singles, ground_on_track: np.float32) -> None:
    for i in range(_LANES):
        # Off the track the ground may be higher than the aircraft: it starts on that ground.
        above = max(ground_on_track + work[_HEIGHT + i] - work[_GROUND + i], _ZERO)
        work[_ALTITUDE + i], work[_TIME + i] = work[_GROUND + i] + above, max(above * work[_SAFE + i], _FIRST_STEP)
        work[_ABOVE_AT + i], work[_ABOVE + i], work[_BELOW_AT + i], work[_BELOW + i] = _ZERO, above, _NEVER, _ZERO
        work[_FLYING + i] = _ONE


@inlined
def _advance(work: Singles) -> bool:
    """Sets the next time to look at. False once every draw is down."""
    any_flying = np.int32(0)
    for i in range(_LANES):
        time, last_at, last = work[_TIME + i], work[_ABOVE_AT + i], work[_ABOVE + i]
        below_at, below, flying = work[_BELOW_AT + i], work[_BELOW + i], work[_FLYING + i] > _ZERO
        above = work[_ALTITUDE + i] - work[_Z + i] - work[_GROUND + i]
        is_above, was_below = above > _ZERO, below_at < _NEVER
        work[_ABOVE_AT + i], work[_ABOVE + i] = time if is_above else last_at, above if is_above else last
        work[_BELOW_AT + i], work[_BELOW + i] = below_at if is_above else time, below if is_above else above
        # The secant runs to a point on the other side of the ground, once there is one.
        looks_ahead, bracketed = is_above & was_below, was_below | (above <= _ZERO)
        span, fallen = (
            below_at - time if looks_ahead else time - last_at,
            above - below if looks_ahead else last - above,
        )
        secant = above * span / max(fallen, _TINY)
        ahead = max(min(secant, min(work[_SHORT + i], time + _ONE)), above * work[_SAFE + i])
        step = secant if bracketed else max(ahead, _FIRST_STEP if fallen <= _TINY else _ZERO)
        work[_TIME + i] = time + step if flying else time
        close = (abs(above) < _CLOSE_ENOUGH * (work[_HEIGHT + i] + _ONE)) & (bracketed | (step == secant))
        work[_FLYING + i] = _ONE if flying & (not close) else _ZERO
        any_flying |= np.int32(flying & (not close))
    return bool(any_flying)


@inlined
def _velocity(work: Singles) -> None:
    for i in range(_LANES):
        t = work[_TIME + i]
        bent, u, w = t >= work[_BEND + i], work[_U + i], work[_W + i]
        bending_u = (_THREE * work[_X3 + i] * t + _TWO * work[_X2 + i]) * t + work[_U0 + i]
        bending_w = (_THREE * work[_Z3 + i] * t + _TWO * work[_Z2 + i]) * t + work[_W0 + i]
        work[_U + i], work[_W + i] = u if bent else bending_u, w if bent else bending_w


@kernel
def _march(
    given: tuple[Singles, ...],
    work: Singles,
    squares: NDArray[np.uint32],
    found: Singles,
    elevation: Singles,
    steepest: Singles,
    shortest_step: np.float32,
    origin: Singles,
    to_nodes: Singles,
    limits: Singles,
    landed_on: NDArray[np.uint8],
    past: Floats,
) -> None:
    draws, marks = found.shape[2], landed_on.reshape(-1)
    for s in range(found.shape[1]):
        past[s, 0] = past[s, 1] = 0.0
        for first in range(0, draws, _LANES):
            lanes = min(_LANES, draws - first)
            for index in range(len(given)):
                source, target = given[index][s % len(given[index]), first:], work[index * _LANES :]
                for i in range(lanes):
                    target[i] = source[i]
                for i in range(lanes, _LANES):  # spare lanes repeat a draw
                    target[i] = source[0]
            _prepare(work, origin[s], to_nodes[s], steepest, shortest_step)
            for step in range(_MOST_STEPS):
                _look_down(work, squares, elevation)
                flying = True
                if step:
                    flying = _advance(work)
                else:
                    _start(work, origin[s, 2])
                _place(work)
                if not flying:
                    break
            _velocity(work)
            for index, row in enumerate((_X, _TIME, _U, _W, _Z)):
                source, target = work[row:], found[index, s, first:]
                for i in range(lanes):
                    target[i] = source[i]
            for box in range(2):
                left, top, right, bottom, outside = limits[box, 0], limits[box, 1], limits[box, 2], limits[box, 3], 0
                for i in range(lanes):
                    x, y = work[_COL + i], work[_ROW + i]
                    outside += (x < left) | (x > right) | (y < top) | (y > bottom)
                past[s, box] += outside / draws
            for i in range(lanes // 4):  # a run of Sobol points is as even as the whole
                if not marks[squares[i]]:  # a write would make the threads share the cache line
                    marks[squares[i]] = 1
