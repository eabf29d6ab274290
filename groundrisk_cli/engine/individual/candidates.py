"""The places where a sample of impacts lies thickest, at any scale from a lethal area to a whole footprint.

Squares are quartered for as long as they hold enough impacts. The mean risk in a square is a lower bound on the highest
in it, so each scores by that mean, less its noise. A peak on a border would be split, so the squares are laid thrice.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.physics.arrays import Complexes, Floats, Singles
from groundrisk_cli.physics.kernel import helper, kernel

_SHIFTS = (0, 1 / 3, 2 / 3)  # of the largest square. Every point is well inside its square in one of them, at any size
_SMALLEST = 0.5  # m, of a square
_FEWEST = 8  # impacts in a square that is quartered
# Each square is scored twice. Among the many of a long route, some are high by chance, and would hide a crossing.
_NOISE_SDS = (2.0, 5.0)
_LIKELY = 0
_SURE = 1
_NEARLY_AS_SURE = 0.8  # of the best sure score
_MOST_SURE = 2  # candidates
_WORTH_A_LOOK = 0.3  # of the best score: so much can be lost to a border, to noise and to the square's own width
_A_SIZE = 2  # candidates of each size of square, at most
_MOST = 6  # candidates in all
_APART = 3  # sides of the larger square, between two candidates
_KEPT = 32  # squares of each size

# The columns of the kernel's points and of its squares.
_X = 0
_Y = 1
_RISK = 2
_AREA = 3
_SCORE = 2


class Candidate(NamedTuple):
    """A place that may have the highest risk. Lengths are in m."""

    x: float
    y: float
    scale: float  # the side of the square in which it stands out
    score: float = 0.0  # roughly the risk there


def candidates(impacts: Singles, pool: Threads) -> list[Candidate]:
    """The best first. `impacts` has the rows x, y, the risk for a person within the lethal area, and that area [m2]."""
    x, y, risk, area = impacts
    if not len(x) or not risk.max() > 0:
        return []
    heaviest_risk = risk.max()
    origin = np.array([x.min(), y.min()], np.float32)
    points = np.column_stack([x - origin[_X], y - origin[_Y], risk / heaviest_risk, area])
    levels = math.ceil(math.log2(max(points[:, : _Y + 1].max(), _SMALLEST) / _SMALLEST)) + 3
    side = _SMALLEST * 2 ** (levels - 1)

    def best_squares(shift: float) -> Floats:
        squares = np.zeros((len(_NOISE_SDS), levels, _KEPT, _SCORE + 1))
        reordered = points.copy()
        _score_squares(reordered, reordered.view(complex).ravel(), -shift * side, side, squares)
        return squares

    squares = np.concatenate([by_level for _, by_level in pool.map(best_squares, _SHIFTS)], axis=2)
    squares[..., : _Y + 1] += origin
    squares[..., _SCORE] *= heaviest_risk
    likely = _best_of(squares[_LIKELY], side, _WORTH_A_LOOK, _MOST)
    sure = _best_of(squares[_SURE], side, _NEARLY_AS_SURE, _MOST_SURE)
    chosen = likely + [candidate for candidate in sure if not is_among(candidate, likely)]
    # Too few impacts give no square a score. The heaviest is then the best guess.
    heaviest = int(risk.argmax())
    return chosen or [Candidate(float(x[heaviest]), float(y[heaviest]), side / 4)]


def _best_of(squares: Floats, largest: float, least_share: float, most: int) -> list[Candidate]:
    """Different places, with at least that share of the best score. The squares of the first level are `largest`."""
    scores = squares[..., _SCORE]
    chosen: list[Candidate] = []
    for level, rank in np.transpose(np.unravel_index(np.argsort(-scores, axis=None, kind="stable"), scores.shape)):
        x, y, score = squares[level, rank].tolist()
        if not score > least_share * scores.max() or len(chosen) == most:
            break
        candidate = Candidate(x, y, largest / 2 ** int(level), score)
        is_size_full = sum(other.scale == candidate.scale for other in chosen) == _A_SIZE
        if not is_size_full and all(are_apart(candidate, other) for other in chosen):
            chosen.append(candidate)
    return chosen


def is_among(place: Candidate, others: Sequence[Candidate]) -> bool:
    """Whether a look at one of the others would be a look at this place too."""
    return any(math.dist(place[:2], other[:2]) < place.scale and other.scale <= 2 * place.scale for other in others)


def are_apart(first: Candidate, second: Candidate) -> bool:
    """Whether they are different places."""
    return math.dist(first[:2], second[:2]) > _APART * max(first.scale, second.scale)


@helper
def _split(points: Singles, rows: Complexes, first: int, end: int, axis: int, border: float) -> int:
    """Moves the points below the border to the front, with no branch to mispredict. Gives the first of the others."""
    middle = first
    for point in range(first, end):
        is_below = points[point, axis] < border
        rows[point], rows[middle] = rows[middle], rows[point]
        middle += is_below
    return middle


@helper
def _keep(squares: Floats, x: float, y: float, score: float) -> None:
    """In place of the worst of them, if it is better."""
    worst = 0
    for rank in range(len(squares)):
        if squares[rank, _SCORE] < squares[worst, _SCORE]:
            worst = rank
    if score > squares[worst, _SCORE]:
        squares[worst, _X] = x
        squares[worst, _Y] = y
        squares[worst, _SCORE] = score


@kernel
def _score_squares(points: Singles, rows: Complexes, corner: float, largest: float, squares: Floats) -> None:
    """Fills `squares`, by kind of score and level, with the middle and the score of the best. It reorders `points`.

    `rows` is the same memory, with each point as one value, which moves faster than its four.
    """
    best = np.zeros(len(_NOISE_SDS))
    waiting = [(0, len(points), 0, corner, corner)]
    while waiting:
        first, end, level, left, top = waiting.pop()
        side = largest / 2**level
        total = mean = variance = sum_x = sum_y = 0.0
        for point in range(first, end):
            risk = np.float64(points[point, _RISK])
            share = risk * min(points[point, _AREA] / side**2, 1.0)
            total += risk
            mean += share
            variance += share * share
            sum_x += risk * points[point, _X]
            sum_y += risk * points[point, _Y]
        for kind, sds in enumerate(_NOISE_SDS):
            score = mean - sds * np.sqrt(variance)
            if score > _WORTH_A_LOOK * best[kind]:
                _keep(squares[kind, level], sum_x / total, sum_y / total, score)
            best[kind] = max(best[kind], score)
        # No part of a square can score more than all of its impacts together.
        if level + 1 == squares.shape[1] or end - first < _FEWEST or total < _WORTH_A_LOOK * best[_LIKELY]:
            continue
        half = side / 2
        middle = _split(points, rows, first, end, _X, left + half)
        for start, stop, part_left in ((first, middle, left), (middle, end, left + half)):
            lower = _split(points, rows, start, stop, _Y, top + half)
            waiting.append((start, lower, level + 1, part_left, top))
            waiting.append((lower, stop, level + 1, part_left, top + half))
