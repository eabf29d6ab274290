"""The kernel that follows descents step by step, until they meet the terrain.

Each step along the path is as long as the steepest slope allows, so none passes through a ridge. Near the ground
the steps are a fraction of a cell, and the secant rule finds the point. As in `ballistic_ode`, a block of draws
takes each step together, in short loops without branches. Each draw has a lane, `i`, in every row of `work`.
Once most of a block is down, the rest close up, so that a slow draw holds up only itself.

Symbols, all relative to the air: x is the distance along the nose [m], z the height lost [m], u the forward
speed [m/s] and w the sink rate [m/s].
"""

import itertools

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.physics.arrays import Ints, Singles
from groundrisk_cli.physics.kernel import helper, inlined, kernel

_LANES = 256  # draws in a block
_VECTOR = 16  # lanes: loops run over a multiple of this
_CLOSE_UP_AT = 4  # lanes for each draw that still flies
_MAX_STEPS = 5000  # of one block
_FIRST_STEP = np.float32(0.05)  # s, for a start on the ground
_CLOSE_ENOUGH = np.float32(3e-4)  # of the failure height plus a metre
_MOST_SHRINKING = np.float32(0.1)  # the least factor on the far end of a secant, in one step
_TINY = np.float32(1e-6)  # keeps a division from being by zero
_NEVER = np.float32(1e30)  # s
# A plain number would make the arithmetic float64.
_ZERO = np.float32(0)
_SIXTH = np.float32(1 / 6)
_HALF = np.float32(0.5)
_ONE = np.float32(1)
_TWO = np.float32(2)
_THREE = np.float32(3)

# Where each row of `work` starts. First come the inputs, in the order in which `terrain` gives them.
_row_starts = itertools.count(0, _LANES)
_U0 = next(_row_starts)  # u at the failure
_W0 = next(_row_starts)  # w at the failure
_BEND_TIME = next(_row_starts)  # s from the failure to the end of the bend
_X = next(_row_starts)  # x at the end of the bend; in the end, at the impact
_Z = next(_row_starts)  # z likewise
_U1 = next(_row_starts)  # u at the end of the bend
_W1 = next(_row_starts)  # w at the end of the bend
_U = next(_row_starts)  # u after the bend; in the end, at the impact
_W = next(_row_starts)  # w likewise
_HEIGHT = next(_row_starts)  # m above the ground on the track, at the failure
_NOSE_ALONG = next(_row_starts)  # these four are as in `FailureState`
_NOSE_RIGHT = next(_row_starts)
_WIND_ALONG = next(_row_starts)
_WIND_RIGHT = next(_row_starts)
_WIND_SHARE = next(_row_starts)  # of that wind, with which it drifts
_OFF_TRACK = next(_row_starts)  # m to the right
_MOMENT = next(_row_starts)  # of the failure, in pieces of path from the state
# Set once for a block. During the bend, x and z are cubics in time.
_X2 = next(_row_starts)  # the coefficient of t^2 in x
_X3 = next(_row_starts)  # the coefficient of t^3 in x
_Z2 = next(_row_starts)  # the coefficient of t^2 in z
_Z3 = next(_row_starts)  # the coefficient of t^3 in z
_IMPACT_TIME = next(_row_starts)  # s since the failure
# Set at each step.
_FLYING = next(_row_starts)  # 1, or 0 once it is down
_ALTITUDE = next(_row_starts)  # m above sea level, at `_TIME`
_ACROSS = next(_row_starts)  # the share of the way to the next column
_DOWN = next(_row_starts)  # the share of the way to the next row
_CLEARANCE = next(_row_starts)  # m above the ground
# The rest move with a draw when the lanes close up.
_TIME = next(_row_starts)  # s since the failure
_LAST_TIME = next(_row_starts)  # s, at the step before
_LAST = next(_row_starts)  # m of clearance then
_OTHER_TIME = next(_row_starts)  # s: the last time seen on the other side of the ground from that, or `_NEVER`
_OTHER = next(_row_starts)  # m from the ground then
_SAFE_PACE = next(_row_starts)  # s that it surely stays aloft, for each metre of clearance
_SHORT_STEP = next(_row_starts)  # s in which it crosses the surface's `shortest_step`
_TOLERANCE = next(_row_starts)  # m of clearance
_STRAIGHT_FROM = next(_row_starts)  # s: `_BEND_TIME`
# A course takes five rows: its start, the coefficients of t, t^2 and t^3 in the bend, and its rate after the bend.
_COURSE_SIZE = 5 * _LANES
_COL_COURSE = next(_row_starts)
_ROW_COURSE = _COL_COURSE + _COURSE_SIZE
_ALTITUDE_COURSE = _ROW_COURSE + _COURSE_SIZE
WORK_SIZE = _ALTITUDE_COURSE + _COURSE_SIZE

# The rows of `indices`.
_SQUARE = 0  # the flat index of the first corner of the square below
_HOME = _LANES  # the lane in which the draw began
_KEPT = 2 * _LANES  # the lane that it comes from, as the lanes close up
INDEX_SIZE = 3 * _LANES

# The rows of `corners`, with two elevations [m] side by side for each lane. In `work` they would not vectorise.
_UPPER = 0  # the upper two nodes of the square below
_LOWER = 2 * _LANES  # its lower two
CORNERS_SIZE = 4 * _LANES

# The aircraft's column or row, and how that changes with a metre along the leg, and with one to its right.
_Axis = tuple[np.float32, np.float32, np.float32]

_RESULT_ROWS = (_X, _IMPACT_TIME, _U, _W, _Z)
RESULT_COUNT = len(_RESULT_ROWS)


@kernel
def march(
    inputs: tuple[Singles, ...],  # each by state and draw, flattened, or by draw for all states. x may be empty
    ends: Ints,  # where each state's draws end
    work: Singles,  # `WORK_SIZE` values
    indices: NDArray[np.uint32],  # `INDEX_SIZE` values
    corners: Singles,  # `CORNERS_SIZE` values
    results: Singles,  # (result, state and draw); filled
    # As in `TerrainSurface`:
    elevation: Singles,
    steepest: Singles,
    shortest_step: np.float32,
    origin: Singles,
    piece: Singles,
    to_nodes: Singles,
) -> None:
    """Fills `results` with x, the time [s], u, w and z of each impact."""
    for s in range(len(ends)):
        for first in range(ends[s - 1] if s else 0, ends[s], _LANES):
            count = min(_LANES, ends[s] - first)
            lanes = _whole_vectors(count)
            for index in range(len(inputs)):
                source = inputs[index]
                if len(source):
                    _copy(source[first % len(source) :], work[index * _LANES :], count)
                else:
                    for i in range(count):
                        work[_X + i] = work[_U0 + i] * work[_BEND_TIME + i]
            _fit_bend(work, lanes)
            _set_courses(work, lanes, origin[s], piece[s], to_nodes[s], steepest, shortest_step)
            _find_impact_times(work, indices, corners, count, elevation, origin[s, 2], piece[s, 1])
            _set_impacts(work, lanes)
            for index, row_start in enumerate(_RESULT_ROWS):
                _copy(work[row_start:], results[index, first:], count)


@helper
def _whole_vectors(count: int) -> int:
    """The lanes for so many draws. The spare ones hold stale values, and count as down."""
    return (count + _VECTOR - 1) // _VECTOR * _VECTOR


@helper
def _copy(source: Singles, target: Singles, count: int) -> None:
    for i in range(count):
        target[i] = source[i]


@helper
def _fit_bend(work: Singles, lanes: int) -> None:
    """Hermite's cubics. In a long fall the one of distance would overshoot, so its slope is limited."""
    for i in range(lanes):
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
        # Until the courses are set, this row holds the fastest sink.
        work[_SAFE_PACE + i] = max(max(w0, w1), max(work[_W + i], mean_w + _HALF * mean_w))


@helper
def _set_courses(
    work: Singles,
    lanes: int,
    origin: Singles,
    piece: Singles,
    to_nodes: Singles,
    steepest: Singles,
    shortest_step: np.float32,
) -> None:
    """Sets the rows that hold for the whole descent, but for the altitude of the failure."""
    col, row, _ = origin
    length, _, turn = piece
    cols_along, cols_right = to_nodes[0]
    rows_along, rows_right = to_nodes[1]
    rise_per_col, rise_per_row = steepest
    for i in range(lanes):
        flown = length * work[_MOMENT + i]
        turned = turn * work[_MOMENT + i]
        col_rate = _set_course(work, _COL_COURSE, i, _moved_on(col, cols_along, cols_right, flown, turned))
        row_rate = _set_course(work, _ROW_COURSE, i, _moved_on(row, rows_along, rows_right, flown, turned))
        # The clearance shrinks fastest at the fastest sink, towards the steepest slope.
        closing = work[_SAFE_PACE + i] + rise_per_col * col_rate + rise_per_row * row_rate  # m/s
        work[_SAFE_PACE + i] = _ONE / (closing + _TINY)
        work[_SHORT_STEP + i] = shortest_step / max(max(col_rate, row_rate), _TINY)
    for i in range(lanes):
        work[_ALTITUDE_COURSE + _LANES + i] = -work[_W0 + i]
        work[_ALTITUDE_COURSE + 2 * _LANES + i] = -work[_Z2 + i]
        work[_ALTITUDE_COURSE + 3 * _LANES + i] = -work[_Z3 + i]
        work[_ALTITUDE_COURSE + 4 * _LANES + i] = -work[_W + i]
        work[_STRAIGHT_FROM + i] = work[_BEND_TIME + i]
        work[_TOLERANCE + i] = _CLOSE_ENOUGH * (work[_HEIGHT + i] + _ONE)
        work[_TIME + i] = _ZERO


@inlined
def _moved_on(
    start: np.float32, per_along: np.float32, per_right: np.float32, flown: np.float32, turned: np.float32
) -> _Axis:
    """After so many metres along an arc, and so many radians: under 0.14, where these series hold."""
    cosine = _ONE - _HALF * turned * turned
    sine = turned - _SIXTH * turned * turned * turned
    place = start + flown * (per_along + _HALF * turned * per_right)
    return place, per_along * cosine + per_right * sine, per_right * cosine - per_along * sine


@inlined
def _set_course(work: Singles, course: int, i: int, axis: _Axis) -> np.float32:
    """Sets a lane's course in columns or in rows. Gives the most of them that it crosses in a second."""
    start, per_along, per_right = axis
    nose = per_along * work[_NOSE_ALONG + i] + per_right * work[_NOSE_RIGHT + i]
    wind = (per_along * work[_WIND_ALONG + i] + per_right * work[_WIND_RIGHT + i]) * work[_WIND_SHARE + i]
    last_rate = nose * work[_U + i] + wind
    work[course + i] = start + per_right * work[_OFF_TRACK + i]
    work[course + _LANES + i] = nose * work[_U0 + i] + wind
    work[course + 2 * _LANES + i] = nose * work[_X2 + i]
    work[course + 3 * _LANES + i] = nose * work[_X3 + i]
    work[course + 4 * _LANES + i] = last_rate
    return np.float32(max(abs(last_rate), abs(nose * max(work[_U0 + i], work[_U + i]) + wind)))


@helper
def _find_impact_times(
    work: Singles,
    indices: NDArray[np.uint32],
    corners: Singles,
    count: int,
    elevation: Singles,
    ground_on_track: np.float32,
    ground_rise: np.float32,
) -> None:
    """Sets `_IMPACT_TIME` of the first `count` lanes. The last two arguments are those of `origin` and `piece`."""
    lanes = _whole_vectors(count)
    for i in range(lanes):
        indices[_HOME + i] = i
        work[_FLYING + i] = np.float32(i < count)
        work[_ALTITUDE_COURSE + i] = ground_on_track + ground_rise * work[_MOMENT + i] + work[_HEIGHT + i]
        work[_CLEARANCE + i] = work[_HEIGHT + i]
    if _is_any_off_track(work, count):
        _look_down(work, indices, corners, lanes, elevation)
    _start(work, lanes)
    for _ in range(_MAX_STEPS):
        _look_down(work, indices, corners, lanes, elevation)
        flying = _advance(work, lanes)
        if not flying:
            break
        if lanes > _VECTOR and flying * _CLOSE_UP_AT <= lanes:
            _send_times_home(work, indices, count)
            count = _close_up(work, indices, count)
            lanes = _whole_vectors(count)
    _send_times_home(work, indices, count)


@helper
def _is_any_off_track(work: Singles, count: int) -> bool:
    is_any = np.int32(0)
    for i in range(count):
        is_any |= np.int32(work[_OFF_TRACK + i] != _ZERO)
    return bool(is_any)


@helper
def _send_times_home(work: Singles, indices: NDArray[np.uint32], count: int) -> None:
    for i in range(count):
        work[_IMPACT_TIME + indices[_HOME + i]] = work[_TIME + i]


@helper
def _close_up(work: Singles, indices: NDArray[np.uint32], count: int) -> int:
    """Moves the draws that still fly to the first lanes, and gives their number."""
    kept = np.uint32(0)
    for i in range(count):
        indices[_KEPT + kept] = i
        kept = np.uint32(kept + (work[_FLYING + i] > _ZERO))
    flying = int(kept)
    for i in range(flying):
        indices[_HOME + i] = indices[_HOME + indices[_KEPT + i]]
    for i in range(flying):
        lane = np.uint64(indices[_KEPT + i])
        for row in range(_TIME // _LANES, WORK_SIZE // _LANES):
            work[row * _LANES + i] = work[np.uint64(row * _LANES) + lane]
    for i in range(_whole_vectors(flying)):
        work[_FLYING + i] = np.float32(i < flying)
    return flying


@inlined
def _on_course(work: Singles, course: int, i: int, bending: np.float32, straight: np.float32) -> np.float32:
    """Where a lane's course is after so many seconds in the bend, and so many after it."""
    curving = work[course + 3 * _LANES + i] * bending + work[course + 2 * _LANES + i]
    mean_rate = curving * bending + work[course + _LANES + i]
    return np.float32(work[course + i] + (mean_rate * bending + work[course + 4 * _LANES + i] * straight))


@helper
def _look_down(work: Singles, indices: NDArray[np.uint32], corners: Singles, lanes: int, elevation: Singles) -> None:
    """Sets the clearance at `_TIME`. The ground is bilinear between nodes, and goes on level past the edge."""
    rows, cols = elevation.shape
    # The last of each is spare.
    last_col = np.float32(cols - 2)
    last_row = np.float32(rows - 2)
    for i in range(lanes):
        bending = min(work[_TIME + i], work[_STRAIGHT_FROM + i])
        straight = work[_TIME + i] - bending
        col = min(max(_ZERO, _on_course(work, _COL_COURSE, i, bending, straight)), last_col)
        row = min(max(_ZERO, _on_course(work, _ROW_COURSE, i, bending, straight)), last_row)
        work[_ALTITUDE + i] = _on_course(work, _ALTITUDE_COURSE, i, bending, straight)
        corner_col = np.int32(col)
        corner_row = np.int32(row)
        work[_ACROSS + i] = col - np.float32(corner_col)
        work[_DOWN + i] = row - np.float32(corner_row)
        indices[_SQUARE + i] = corner_row * np.int32(cols) + corner_col
    nodes = elevation.reshape(-1)
    # Unsigned indices need no check for being negative.
    one = np.uint64(1)
    stride = np.uint64(cols)
    for i in range(lanes):
        corner = np.uint64(indices[_SQUARE + i])
        _copy_pair(nodes[corner], nodes[corner + one], corners, _UPPER + 2 * i)
        _copy_pair(nodes[corner + stride], nodes[corner + stride + one], corners, _LOWER + 2 * i)
    for i in range(lanes):
        upper = corners[_UPPER + 2 * i] + work[_ACROSS + i] * (corners[_UPPER + 2 * i + 1] - corners[_UPPER + 2 * i])
        lower = corners[_LOWER + 2 * i] + work[_ACROSS + i] * (corners[_LOWER + 2 * i + 1] - corners[_LOWER + 2 * i])
        work[_CLEARANCE + i] = work[_ALTITUDE + i] - (upper + work[_DOWN + i] * (lower - upper))


@inlined
def _copy_pair(first: np.float32, second: np.float32, corners: Singles, place: int) -> None:
    """Neighbours that stay side by side are moved as one."""
    corners[place] = first
    corners[place + 1] = second


@helper
def _start(work: Singles, lanes: int) -> None:
    """Sets the first time to look at."""
    for i in range(lanes):
        # Off the track the ground may be higher than the aircraft: it starts on that ground.
        clearance = max(work[_CLEARANCE + i], _ZERO)
        work[_ALTITUDE_COURSE + i] += clearance - work[_CLEARANCE + i]
        work[_TIME + i] = max(clearance * work[_SAFE_PACE + i], _FIRST_STEP)
        work[_LAST_TIME + i] = _ZERO
        work[_LAST + i] = clearance
        work[_OTHER_TIME + i] = _NEVER
        work[_OTHER + i] = _ZERO


@helper
def _advance(work: Singles, lanes: int) -> int:
    """Sets the next time to look at, and gives the number of draws that still fly."""
    still_flying = np.int32(0)
    for i in range(lanes):
        time = work[_TIME + i]
        clearance = work[_CLEARANCE + i]
        last_time = work[_LAST_TIME + i]
        last = work[_LAST + i]
        other_time = work[_OTHER_TIME + i]
        other = work[_OTHER + i]
        flying = work[_FLYING + i] > _ZERO

        # The secant runs to a point on the other side of the ground, once there is one. While that point stays, its
        # distance is shrunk, or the steps would stall on a curve (Anderson and Bjorck 1973).
        has_crossed = (clearance < _ZERO) != (last < _ZERO)
        fallen = abs(last) - abs(clearance)
        shrink = max(fallen / abs(last), _MOST_SHRINKING) if fallen > _ZERO else _HALF
        other_time = last_time if has_crossed else other_time
        other = abs(last) if has_crossed else other * shrink
        bracketed = other_time < _NEVER
        span = other_time - time if bracketed else time - last_time
        change = abs(clearance) + other if bracketed else fallen
        secant_step = abs(clearance) * span / max(change, _TINY)
        # Until then the secant may skip a ridge, so a step longer than the safe one must be a short one.
        short_step = min(secant_step, min(work[_SHORT_STEP + i], time + _ONE))
        open_step = max(short_step, clearance * work[_SAFE_PACE + i])
        least_step = _FIRST_STEP if fallen <= _TINY else _ZERO
        step = secant_step if bracketed else max(open_step, least_step)
        # The path may have a corner where the bend ends. If that stalls the secant, the next look is there.
        corner = work[_STRAIGHT_FROM + i]
        is_stalled = bracketed & (not has_crossed) & (fallen < _HALF * abs(last))
        spans_corner = (min(time, other_time) < corner) & (corner < max(time, other_time))
        is_close = (abs(clearance) < work[_TOLERANCE + i]) & (bracketed | (step == secant_step))
        next_time = corner if is_stalled & spans_corner & (not is_close) else time + step
        work[_TIME + i] = next_time if flying else time
        work[_LAST_TIME + i] = time
        work[_LAST + i] = clearance
        work[_OTHER_TIME + i] = other_time
        work[_OTHER + i] = other

        is_resolved = bracketed & (abs(span) <= _TINY * time)  # as finely as a float32 allows
        flies_on = flying & (not (is_close | is_resolved))
        work[_FLYING + i] = _ONE if flies_on else _ZERO
        still_flying = np.int32(still_flying + flies_on)
    return int(still_flying)


@helper
def _set_impacts(work: Singles, lanes: int) -> None:
    """Sets x, z, u and w at `_IMPACT_TIME`."""
    for i in range(lanes):
        time = max(work[_IMPACT_TIME + i], _ZERO)
        t = min(time, work[_BEND_TIME + i])  # s spent in the bend
        is_past_bend = time >= work[_BEND_TIME + i]
        straight_u = work[_U + i]
        straight_w = work[_W + i]
        bending_u = (_THREE * work[_X3 + i] * t + _TWO * work[_X2 + i]) * t + work[_U0 + i]
        bending_w = (_THREE * work[_Z3 + i] * t + _TWO * work[_Z2 + i]) * t + work[_W0 + i]
        work[_IMPACT_TIME + i] = time
        work[_X + i] = ((work[_X3 + i] * t + work[_X2 + i]) * t + work[_U0 + i]) * t + straight_u * (time - t)
        work[_Z + i] = ((work[_Z3 + i] * t + work[_Z2 + i]) * t + work[_W0 + i]) * t + straight_w * (time - t)
        work[_U + i] = straight_u if is_past_bend else bending_u
        work[_W + i] = straight_w if is_past_bend else bending_w
