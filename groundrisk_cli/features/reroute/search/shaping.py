"""From a way over the grid to a chain of few waypoints, with turns and climbs that the aircraft can make."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.features.reroute.search.chain import Chain, Fits
from groundrisk_cli.features.reroute.search.polishing import polished
from groundrisk_cli.features.reroute.search.scoring import HIGHEST_PRICE, ChainScorer
from groundrisk_cli.features.reroute.search.straightening import straightened
from groundrisk_cli.physics.arrays import Floats

_WORTH = 0.001  # of a route's cost, that one more waypoint must save
_WORTH_IF_TOO_LONG = _WORTH / 20
_HALVINGS = 2  # times that points are added, moved, and dropped again

# The first step of each stage of polishing, in cells of the costs.
_COARSE_STEP = 6
_MIDDLE_STEP = 3
_FINE_STEP = 2


@dataclass(frozen=True)
class Shaper:
    """Straightens and polishes chains, in turn."""

    scorer: ChainScorer
    most_free_points: int  # besides the stops

    def rough_chain(self, ways: list[Floats], price: float) -> Chain:
        """The graph's ways as one chain, at its best height, with only the points that pay at that price of a metre."""
        costs = self.scorer.costs
        chains = (Chain.through(ways, height) for height in costs.levels)
        safest = min(chains, key=lambda chain: costs.along(chain.starts, chain.ends).risk.sum())
        return straightened(safest, self.scorer, price, _WORTH, self.most_free_points)

    def refined(self, chain: Chain, fits: Fits) -> Chain:
        """The least risk nearby that fits; or, if none does, the shortest."""
        scorer = self.scorer
        cell = scorer.costs.cell
        shortest_leg = max(_MIDDLE_STEP * cell, 2 * scorer.handling.radius)
        chain = polished(chain, scorer, fits, _COARSE_STEP * cell, rounds=10)
        for _ in range(_HALVINGS):
            finer = polished(chain.halved(shortest_leg), scorer, fits, _MIDDLE_STEP * cell, rounds=8)
            if fits(finer):
                chain = straightened(finer, scorer, 0.0, _WORTH, self.most_free_points)
            else:
                chain = straightened(finer, scorer, HIGHEST_PRICE, _WORTH_IF_TOO_LONG, self.most_free_points)
        chain = polished(chain, scorer, fits, _FINE_STEP * cell, rounds=12)
        return self._without_tight_turns(chain, fits)

    def _without_tight_turns(self, chain: Chain, fits: Fits) -> Chain:
        """Drops the point whose turn fits worst, until only stops have turns that do not fit."""
        first_step = max(_FINE_STEP * self.scorer.costs.cell, self.scorer.handling.radius)
        for _ in range(len(chain.points)):
            misfits = np.where(chain.is_stop, 0.0, self.scorer.misfits(chain))
            if not misfits.any():
                break
            is_kept = np.arange(len(misfits)) != misfits.argmax()
            chain = polished(chain[is_kept], self.scorer, fits, first_step, rounds=6)
        return chain
