"""What a chain costs, with penalties for the fences that it enters and the turns and climbs that cannot be flown."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from groundrisk_cli.features.reroute.fences import Fences
from groundrisk_cli.features.reroute.handling import USED_GRADIENT_SHARE, Handling
from groundrisk_cli.features.reroute.search.chain import HEIGHT, Chain
from groundrisk_cli.features.reroute.search.costs import Costs, LegCosts
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.kernel import kernel

# A price is what a metre of length costs, in metres of flight at the original's mean risk.
LEAST_PRICE = 1e-6  # so that of two ways with no risk the shorter wins
HIGHEST_PRICE = 1e4  # at which only length counts
MISFIT_PENALTY = 1e4  # m of flight for each metre by which a turn does not fit
_FORBIDDEN_PENALTY = 1e15  # m of flight for a leg that cannot be flown
_TINY_RUN = 1e-6  # m, so that rounding does not make a level leg of no length too steep

# The kernel's constants. It may use none of another file.
_X = 0
_Y = 1
_LEG_PER_CUT = 2.02  # a turn's arc may take half of each leg, as in flight/corners.py; and 1% is kept in hand
_SHORTEST_LEG = 2  # m beyond that
_SHARPEST_COSINE = -0.99999  # a full reversal would need legs of no end
_TINY_AREA = 1e-9  # m2, against a division by zero


class ChainTotals(NamedTuple):
    """In metres of flight."""

    risk: float  # with all its penalties
    length: float


@dataclass(frozen=True)
class ChainScorer:
    """Adds the fences and the aircraft's limits to the map of costs."""

    costs: Costs
    fences: Fences
    handling: Handling

    def legs(self, starts: Floats, ends: Floats, near_a_fence: Flags | None = None) -> LegCosts:
        """The costs of straight legs. To save time, `near_a_fence` may name the only ones that a fence could block."""
        legs = self.costs.along(starts, ends)
        tested = np.arange(len(starts)) if near_a_fence is None else np.flatnonzero(near_a_fence)
        blocked = tested[self.fences.block(starts[tested], ends[tested])]
        legs.penalty[blocked] += _FORBIDDEN_PENALTY
        rise = ends[:, HEIGHT] - starts[:, HEIGHT]
        run = USED_GRADIENT_SHARE * legs.length + _TINY_RUN
        is_too_steep = (rise > run * self.handling.climb) | (-rise > run * self.handling.descent)
        legs.penalty[is_too_steep] += _FORBIDDEN_PENALTY
        return legs

    def totals(self, chain: Chain) -> ChainTotals:
        """The sums over its legs and its turns."""
        legs = self.legs(chain.starts, chain.ends)
        risk = legs.risk.sum() + legs.penalty.sum() + self.misfits(chain).sum() * MISFIT_PENALTY
        return ChainTotals(float(risk), float(legs.length.sum()))

    def misfits(self, chain: Chain) -> Floats:
        """By point, the metres of leg that its turn lacks. The two ends have no turn."""
        one_choice_each = np.ascontiguousarray(chain.points[:, None])
        return np.pad(self.misfits_by_choice(one_choice_each).ravel(), 1)

    def misfits_by_choice(self, places: Floats) -> Floats:
        """The same for each inner point, and each choice of the place before it, its own and the one after it.

        `places` are (point, choice, X or Y or HEIGHT).
        """
        points, choices, _ = places.shape
        misfits = np.zeros((points - 2, choices, choices, choices))
        _measure_misfits(places, self.handling.radius, misfits)
        return misfits


@kernel
def _measure_misfits(places: Floats, radius: float, misfits: Floats) -> None:
    """Fills `misfits`, but leaves its zeros if the aircraft turns on the spot."""
    _, choices, _ = places.shape
    for turn in range(len(misfits) if radius else 0):
        for before in range(choices):
            for corner in range(choices):
                in_x = places[turn + 1, corner, _X] - places[turn, before, _X]
                in_y = places[turn + 1, corner, _Y] - places[turn, before, _Y]
                in_length = math.sqrt(in_x * in_x + in_y * in_y)
                for after in range(choices):
                    out_x = places[turn + 2, after, _X] - places[turn + 1, corner, _X]
                    out_y = places[turn + 2, after, _Y] - places[turn + 1, corner, _Y]
                    out_length = math.sqrt(out_x * out_x + out_y * out_y)
                    cosine = (in_x * out_x + in_y * out_y) / (in_length * out_length + _TINY_AREA)
                    cosine = min(max(cosine, _SHARPEST_COSINE), 1.0)
                    cut = radius * math.sqrt((1 - cosine) / (1 + cosine))  # from each leg: radius x tan(turn / 2)
                    needed = _LEG_PER_CUT * cut + _SHORTEST_LEG
                    misfits[turn, before, corner, after] = max(needed - min(in_length, out_length), 0.0)
