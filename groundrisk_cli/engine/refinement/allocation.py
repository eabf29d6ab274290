"""Chooses the stretches on which more draws lower the error most, for as long as the work is affordable."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from groundrisk_cli.engine.refinement.error import half_width
from groundrisk_cli.engine.refinement.plan import DrawPlan
from groundrisk_cli.engine.refinement.work import work
from groundrisk_cli.engine.sampling.tiles import Tiling
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.proposal import Focus, ScoreMoments
from groundrisk_cli.spec import sizes

GROWTH = 4  # of a stretch's draws, in one round
_LEFT_ALONE = 0.5  # of a tolerance: the error that may stay in the sections which get no more draws
_STEEPEST = 16  # the ratio of the draws of neighbouring sections
_LEAST_ALLOWANCE = 6.0  # s of `work` that an event's refinement may take
_ALLOWANCE = 3  # times the work of its first round, if that is more


class Target(NamedTuple):
    """A figure, and how exactly it is wanted."""

    by_stretch: Floats  # (stretch, replicate): what each adds to the figure
    tolerance: float  # in the figure's own unit

    @property
    def error(self) -> float:
        return float(half_width(self.by_stretch.sum(axis=0)))


class Allocation:
    """The draws of one event, round after round."""

    def __init__(self, tiling: Tiling, plan: DrawPlan) -> None:
        self.plan = plan
        self._tiling = tiling
        everywhere = np.arange(len(plan.draws))
        self.allowance = max(_LEAST_ALLOWANCE, _ALLOWANCE * work(tiling, everywhere, plan.draws).sum())  # s
        self.spent = 0.0  # s

    def raise_draws(self, targets: Sequence[Target], wanting: Flags, moments: Mapping[int, ScoreMoments]) -> Ints:
        """Gives more draws to the stretches that are `wanting`, and to those that keep a target from being met.

        `moments` are by tile, of the draws that did most harm. Without them, a focus stays as it is.
        Returns the stretches to work out again.
        """
        missed = [target for target in targets if target.error > target.tolerance]
        missed.sort(key=lambda target: target.tolerance / target.error)
        for_targets = [self._stretches_for(target) for target in missed]
        ranked = np.concatenate([np.flatnonzero(wanting), *for_targets, self._lagging(for_targets)])
        _, first_mention = np.unique(ranked, return_index=True)
        ranked = ranked[np.sort(first_mention)]
        ranked = ranked[self.plan.draws[ranked] < sizes.MAX_DRAWS]

        raised = np.minimum(self.plan.draws[ranked] * GROWTH, sizes.MAX_DRAWS)
        spent = np.cumsum(work(self._tiling, ranked, raised))
        affordable = int(np.searchsorted(spent, self.allowance - self.spent))
        if not affordable:
            return np.empty(0, np.int64)
        self.spent += spent[affordable - 1]
        chosen = ranked[:affordable]
        draws = self.plan.draws.copy()
        draws[chosen] = raised[:affordable]
        focus = self.plan.focus.copy()
        tiles = self._tiling.tile[chosen]
        for tile in np.unique(tiles).tolist():
            if tile in moments:
                focus[chosen[tiles == tile]] = Focus.fitted(moments[tile])
        self.plan = replace(self.plan, draws=draws, focus=focus)
        return np.sort(chosen)

    def _stretches_for(self, target: Target) -> Ints:
        """Whole sections, the most rewarding first.

        Single stretches would not do. Those on which a rare draw struck a crowd would be drawn again, and those on
        which none did would keep their zero, so the result would lean low.
        """
        section = self._tiling.section
        starts = np.flatnonzero(np.diff(section, prepend=-1))
        errors = half_width(np.add.reduceat(target.by_stretch, starts))
        costs = np.add.reduceat(work(self._tiling, np.arange(len(section)), self.plan.draws), starts)
        order = np.argsort(-errors / np.sqrt(costs), kind="stable")
        # The sections' errors may add up as they are, or in squares. Either way, what is left must be small.
        share_left = np.maximum(_shares_from_each_on(errors[order]), np.sqrt(_shares_from_each_on(errors[order] ** 2)))
        count = int((share_left * target.error > _LEFT_ALONE * target.tolerance).sum())
        rank = np.argsort(order)[section]
        stretches = np.argsort(rank, kind="stable")
        return stretches[rank[stretches] < count]

    def _lagging(self, raised: Sequence[Ints]) -> Ints:
        """The sections that would be left far behind a neighbour. They may reach its crowd, and have missed it."""
        section = self._tiling.section
        most_draws = np.zeros(section[-1] + 1, np.int64)
        for stretches in raised:
            np.maximum.at(most_draws, section[stretches], self.plan.draws[stretches] * GROWTH)
        padded = np.pad(most_draws, 1)
        beside = np.maximum(padded[:-2], padded[2:])
        return np.flatnonzero(self.plan.draws * _STEEPEST < beside[section])


def _shares_from_each_on(values: Floats) -> Floats:
    """The share of their sum that each value and all after it hold."""
    return np.asarray(np.cumsum(values[::-1])[::-1] / values.sum())
