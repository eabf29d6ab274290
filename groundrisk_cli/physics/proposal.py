"""Where weighted draws are spent: on the inputs as they are, on their tails, and on what reaches a crowd.

This is importance sampling from a mixture, with the balance heuristic (Veach and Guibas 1995). A draw's `score` on an
axis is the standard normal value that has its level of probability. Every part of the mixture is normal in the scores.
Some draws always follow the inputs as they are, so no weight is ever large.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.physics.arrays import Floats

WIDENING = 2.5  # of the sd of each input that has tails
_FEW_TAILS = 3  # inputs. More are widened less, or hardly any draw would be likely in all of them
_FOCUS_MARGIN = 1.5  # on the variance of the draws that reached a crowd
_SINGLE_DRAW_SD = 0.7  # of a focus on one such draw. It shrinks as there are more
_NARROWEST_SD = 0.003
_LEAST_GAIN = 4  # below this, a focus does not repay the draws that it takes from the rest
_DRAWS_AN_AXIS = 3  # that it takes to half trust the correlations between the axes


@dataclass(frozen=True)
class ScoreMoments:
    """Sums over draws that each have an importance. Those of several batches add up."""

    total: float  # of the importance
    squares: float  # of its square
    first: Floats  # by axis: of the importance times the score
    second: Floats  # by two axes: of the importance times both scores

    @classmethod
    def of(cls, scores: Floats, importance: Floats) -> "ScoreMoments":
        """`scores` are (axis, draw)."""
        weighted = scores * importance
        second = np.einsum("id,jd->ij", weighted, scores)
        return cls(float(importance.sum()), float((importance**2).sum()), weighted.sum(axis=1), second)

    def __add__(self, other: "ScoreMoments") -> "ScoreMoments":
        return ScoreMoments(
            self.total + other.total, self.squares + other.squares, self.first + other.first, self.second + other.second
        )


@dataclass(frozen=True, eq=False)
class Focus:
    """A normal distribution of the scores, around the draws that matter most."""

    mean: Floats  # by axis
    root: Floats  # the lower Cholesky factor of its covariance

    @classmethod
    def fitted(cls, moments: ScoreMoments) -> "Focus | None":
        """None if no draw had any importance, or if those that had are too like all the others to gain from one."""
        if not moments.squares > 0:
            return None
        mean = moments.first / moments.total
        covariance = moments.second / moments.total - np.outer(mean, mean)
        effective_draws = moments.total**2 / moments.squares
        trust = effective_draws / (effective_draws + _DRAWS_AN_AXIS * len(mean))
        covariance = trust * covariance + (1 - trust) * np.diag(np.diag(covariance))
        least_sd = max(_SINGLE_DRAW_SD / effective_draws, _NARROWEST_SD)
        root = np.linalg.cholesky(_FOCUS_MARGIN * covariance + least_sd**2 * np.eye(len(mean)))
        # At its middle, the focus is this many times as dense as the inputs themselves.
        gain = np.exp(mean @ mean / 2) / np.prod(np.diag(root))
        return cls(mean, root.astype(float)) if gain > _LEAST_GAIN else None


@dataclass(frozen=True)
class Proposal:
    """The mixture for one event."""

    axes: tuple[int, ...]  # the `SobolAxis` of each of its uncertain inputs, ascending
    widening: tuple[float, ...]  # by axis: the factor on its sd in the draws for the tails
    focus: Focus | None = None

    @classmethod
    def over(cls, has_tails: Mapping[int, bool]) -> "Proposal":
        """For the inputs that `Draws.axes` lists."""
        axes = tuple(sorted(has_tails))
        tails = max(sum(has_tails.values()), _FEW_TAILS)
        factor = 1 + (WIDENING - 1) * math.sqrt(_FEW_TAILS / tails)
        return cls(axes, tuple(factor if has_tails[axis] else 1.0 for axis in axes))
