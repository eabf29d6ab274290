"""Draws from a `Proposal`: scrambled Sobol points, each with the weight that undoes the proposal.

They form one endless sequence, of which any aligned run of a power of two is as even as the whole.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.draws import Draws, direction_numbers
from groundrisk_cli.physics.kernel import helper, kernel
from groundrisk_cli.physics.proposal import Proposal

# The parts of the mixture.
_PLAIN = 0
_WIDE = 1
_FOCUSED = 2
_PARTS = 3
PLAIN_EVERY = 4  # draws, from the first on: that one follows the inputs as they are

_BITS = 32  # of a Sobol point
_ALL_BITS = (1 << _BITS) - 1
_FURTHEST_SCORE = 6.8  # on any one axis. A draw past it stands for under 1e-11 of the failures, and is dropped
_FURTHEST_SQUARES = 50  # the same for the sum of the squared scores, with 2 more for each axis
_LEAST_LEVEL = 1e-300

# Acklam's rational approximation of the normal quantile, good to 1.2e-9. Coefficients go from the highest power down.
_TAIL_LEVEL = 0.02425
_MIDDLE_TOP = (
    -39.69683028665376,
    220.9460984245205,
    -275.9285104469687,
    138.357751867269,
    -30.66479806614716,
    2.506628277459239,
)
_MIDDLE_BOTTOM = (-54.47609879822406, 161.5858368580409, -155.6989798598866, 66.80131188771972, -13.28068155288572, 1.0)
_TAIL_TOP = (
    -0.007784894002430293,
    -0.3223964580411365,
    -2.400758277161838,
    -2.549732539343734,
    4.374664141464968,
    2.938163982698783,
)
_TAIL_BOTTOM = (0.0, 0.007784695709041462, 0.3224671290700398, 2.445134137142996, 3.754408661907416, 1.0)


class WeightedDraws(Draws):
    """`count` draws from the `first` on. Each `seed` gives an independent scramble.

    Each run of `block` draws has exactly its share of the weight, so that it alone gives a constant exactly.
    """

    def __init__(self, proposal: Proposal, seed: int, first: int, count: int, block: int) -> None:
        super().__init__(count)
        dimensions = len(proposal.axes)
        focus = proposal.focus
        mean = focus.mean if focus else np.zeros(dimensions)
        root = focus.root if focus else np.eye(dimensions)
        self.scores = np.empty((dimensions, count))  # by axis of the proposal, and draw
        self._levels = np.empty_like(self.scores)
        self._rows = {axis: row for row, axis in enumerate(proposal.axes)}
        ratios = np.empty(count)
        turns = np.array(_turns(proposal))
        _propose(
            _sobol_columns(dimensions),
            seed,
            first,
            turns,
            np.bincount(turns, minlength=_PARTS) / len(turns),
            np.array(proposal.widening),
            mean,
            root,
            np.empty(dimensions),
            self.scores,
            self._levels,
            ratios,
        )
        by_block = ratios.reshape(-1, block)
        self.weights = (by_block / (by_block.sum(axis=1, keepdims=True) * len(by_block))).ravel()

    def through(self, quantile: Callable[[Floats], Floats], axis: int, *, has_tails: bool = False) -> Floats:
        return quantile(self._levels[self._rows[axis]])

    def _normal_quantile(self, levels: Floats) -> Floats:
        scores = np.empty_like(levels)
        _fill_quantiles(levels, scores)
        return scores


def _turns(proposal: Proposal) -> tuple[int, ...]:
    """The parts of the mixture, in the order in which they take turns to give a draw."""
    for_the_tails = _WIDE if max(proposal.widening) > 1 else _PLAIN
    if proposal.focus:
        return _PLAIN, _FOCUSED, for_the_tails, _FOCUSED
    return _PLAIN, for_the_tails


@cache
def _sobol_columns(dimensions: int) -> NDArray[np.int64]:
    """By dimension and bit of the index: what that bit flips in a point."""
    numbers = np.array([direction_numbers(axis, _BITS)[:_BITS] for axis in range(dimensions)], np.int64)
    return np.asarray(numbers << (_BITS - 1 - np.arange(_BITS)))


@helper
def _horner(coefficients: tuple[float, ...], x: float) -> float:
    value = 0.0
    for coefficient in coefficients:
        value = value * x + coefficient
    return value


@helper
def _quantile(level: float) -> float:
    nearer_end = min(level, 1 - level)
    if nearer_end > _TAIL_LEVEL:
        offset = level - 0.5
        return offset * _horner(_MIDDLE_TOP, offset * offset) / _horner(_MIDDLE_BOTTOM, offset * offset)
    depth = math.sqrt(-2 * math.log(max(nearer_end, _LEAST_LEVEL)))
    return math.copysign(_horner(_TAIL_TOP, depth) / _horner(_TAIL_BOTTOM, depth), level - 0.5)


@kernel
def _fill_quantiles(levels: Floats, scores: Floats) -> None:
    for d in range(len(levels)):
        scores[d] = _quantile(levels[d])


@helper
def _mixed(number: int) -> int:
    """32 bits that look random, by the finaliser of MurmurHash3."""
    number = (number ^ (number >> 16)) * 0x85EBCA6B & _ALL_BITS
    number = (number ^ (number >> 13)) * 0xC2B2AE35 & _ALL_BITS
    return number ^ (number >> 16)


@helper
def _reversed(bits: int) -> int:
    for width, mask in ((1, 0x55555555), (2, 0x33333333), (4, 0x0F0F0F0F), (8, 0x00FF00FF), (16, 0x0000FFFF)):
        bits = (bits >> width) & mask | (bits & mask) << width
    return bits


@helper
def _scrambled(point: int, key: int) -> float:
    """Owen's scramble, as a level from 0 to 1. A hash lets each bit depend on the bits above it (Burley 2020)."""
    bits = (_reversed(point) + key) & _ALL_BITS
    for factor in (0x6C50B47C, 0xB82F1E52, 0xC7AFE638, 0x8D22F6E6):
        bits ^= bits * factor & _ALL_BITS
    return (_reversed(bits) + 0.5) / (_ALL_BITS + 1)


@helper
def _fill_points(columns: Ints, key: int, first: int, turns: Ints, part: int, levels: Floats) -> None:
    """Writes one axis of the draws that `part` gives. They are in Gray's order, so each step flips one column in."""
    index = 0
    for turn in turns:
        index += first // len(turns) * (turn == part)
    point = 0
    for bit in range(_BITS):
        point ^= columns[bit] * ((index ^ (index >> 1)) >> bit & 1)
    for d in range(len(levels)):
        if turns[d & (len(turns) - 1)] == part:
            levels[d] = _scrambled(point, key)
            index += 1
            bit = 0
            while not index >> bit & 1:
                bit += 1
            point ^= columns[bit]


@kernel
def _propose(
    columns: Ints,
    seed: int,
    first: int,
    turns: Ints,
    shares: Floats,  # of the draws, by part
    widening: Floats,
    focus_mean: Floats,
    focus_root: Floats,
    standard: Floats,  # working space, by axis
    # Filled:
    scores: Floats,  # (axis, draw)
    levels: Floats,  # (axis, draw)
    ratios: Floats,  # by draw: the inputs' density over the mixture's
) -> None:
    axes, draws = scores.shape
    for part in range(_PARTS):
        for axis in range(axes):
            key = _mixed(_mixed(seed + 1) ^ (axis * _PARTS + part + 1))
            _fill_points(columns[axis], key, first, turns, part, levels[axis])
    for d in range(draws):
        part = turns[d & (len(turns) - 1)]
        for axis in range(axes):
            standard[axis] = _quantile(levels[axis, d])
            score = standard[axis] * widening[axis] if part == _WIDE else standard[axis]
            if part == _FOCUSED:
                score = focus_mean[axis]
                for other in range(axis + 1):
                    score += focus_root[axis, other] * standard[other]
            scores[axis, d] = score
            if score != standard[axis]:
                levels[axis, d] = math.erfc(-score / math.sqrt(2)) / 2

        # The density of each other part over that of the inputs is a scale times exp(exponent).
        squares = furthest = wide_exponent = focus_exponent = 0.0
        wide_scale = focus_scale = 1.0
        for axis in range(axes):
            score = scores[axis, d]
            squares += score * score
            furthest = max(furthest, abs(score))
            wide_exponent += (score * score - (score / widening[axis]) ** 2) / 2
            wide_scale /= widening[axis]
            residual = score - focus_mean[axis]
            for other in range(axis):
                residual -= focus_root[axis, other] * standard[other]
            standard[axis] = residual / focus_root[axis, axis]
            focus_exponent += (score * score - standard[axis] ** 2) / 2
            focus_scale /= focus_root[axis, axis]
        if furthest > _FURTHEST_SCORE or squares > _FURTHEST_SQUARES + 2 * axes:
            ratios[d] = 0.0
            for axis in range(axes):
                levels[axis, d] = 0.5
            continue
        mixture = shares[_PLAIN] + shares[_WIDE] * wide_scale * math.exp(wide_exponent)
        if shares[_FOCUSED]:
            mixture += shares[_FOCUSED] * focus_scale * math.exp(focus_exponent)
        ratios[d] = 1 / mixture
