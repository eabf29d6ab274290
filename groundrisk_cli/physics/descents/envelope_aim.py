"""The kernel that aims each draw at its own place in a template. `physics/templates.py` explains the shapes."""

import math

import numpy as np

from groundrisk_cli.physics.arrays import Singles
from groundrisk_cli.physics.kernel import helper, inlined, kernel

_LEAST_HEIGHT = np.float32(1e-3)  # m, so that a failure on the ground has a glide angle
_TINY = np.float32(1e-9)  # keeps a division from being by zero
# A plain number would make the arithmetic float64.
_ZERO = np.float32(0)
_HALF = np.float32(0.5)
_ONE = np.float32(1)
_PI = np.float32(math.pi)
# The series of sin(x) / x in x squared, with the highest power first. To a right angle, it errs by under 1e-7.
_SINE = np.array([(-1) ** term / math.factorial(2 * term + 1) for term in range(5, -1, -1)], np.float32)


@kernel
def aim_inside(
    height: Singles,  # m
    # By draw:
    ratio: Singles,  # of the glide
    speed: Singles,  # m/s along the sloping line
    turn_radius: Singles,  # m
    around: Singles,  # with the next: the places are even over the template if these are even from 0 to 1
    outwards: Singles,
    shrink: np.float32,  # of the glide ratio, in a turn
    turn_share: np.float32,  # of the longest turn, which sets a pie slice's angle
    # Filled, as in `FailureState`:
    airspeed: Singles,  # m/s
    sink: Singles,  # m/s
    nose_along: Singles,
    nose_right: Singles,
) -> None:
    """Fills in the straight flight from each failure to its place."""
    states, draws = height.shape
    for s in range(states):
        # At first, the nose holds the place [m].
        for d in range(draws):
            reach = ratio[d] * max(height[s, d], _LEAST_HEIGHT)
            ahead, right = _place(reach, turn_radius[d], around[d], np.sqrt(outwards[d]), shrink, turn_share)
            nose_along[s, d] = ahead
            nose_right[s, d] = right
        for d in range(draws):
            distance = np.sqrt(nose_along[s, d] * nose_along[s, d] + nose_right[s, d] * nose_right[s, d])
            nose_along[s, d] = nose_along[s, d] / distance if distance > _TINY else _ONE
            nose_right[s, d] = nose_right[s, d] / distance if distance > _TINY else _ZERO
            airspeed[s, d] = distance
        for d in range(draws):
            drop = max(height[s, d], _LEAST_HEIGHT)
            pace = speed[d] / np.sqrt(airspeed[s, d] * airspeed[s, d] + drop * drop)  # 1/s
            airspeed[s, d] *= pace
            sink[s, d] = drop * pace


@inlined
def _place(
    reach: np.float32,
    turn_radius: np.float32,
    around: np.float32,
    radius: np.float32,
    shrink: np.float32,
    turn_share: np.float32,
) -> tuple[np.float32, np.float32]:
    """Metres ahead and to the right. `radius` is a share of the way to the rim."""
    half_turn = turn_radius * _PI / shrink  # m of straight glide that it costs
    is_low = reach <= half_turn
    half_angle = min(_HALF * turn_share * shrink * reach / max(turn_radius, _TINY), _HALF * _PI)
    front = reach - turn_radius
    side = turn_radius + reach - _HALF * half_turn
    back = turn_radius + reach - half_turn

    # Each half-ellipse takes a part of `around` as large as its area.
    front_share = front / max(front + back, _TINY)
    is_front = around < front_share
    half_share = max(front_share if is_front else _ONE - front_share, _TINY)
    around_half = (around if is_front else around - front_share) / half_share  # from 0 to 1 again

    angle = half_angle * (around + around - _ONE) if is_low else _PI * (_HALF - around_half)
    sine = _sine(angle)
    cosine = _sine(_HALF * _PI - abs(angle))
    semi_axis = front if is_front else -back
    ahead = radius * reach * cosine if is_low else turn_radius + radius * semi_axis * cosine
    return ahead, radius * sine * (reach if is_low else side)


@helper
def _sine(angle: np.float32) -> np.float32:
    """For radians within a right angle of 0. A call to the library would keep the loop from vectorising."""
    total = _ZERO
    for term in range(len(_SINE)):
        total = total * (angle * angle) + _SINE[term]
    return total * angle
