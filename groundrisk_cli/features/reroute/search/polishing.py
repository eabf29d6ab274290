"""Moves all the points of a chain at once, each to the best of some places around it, in ever smaller steps."""

import math

import numpy as np

from groundrisk_cli.features.reroute.search.chain import HEIGHT, Chain, Fits, horizontal_length, leg_lengths
from groundrisk_cli.features.reroute.search.scoring import HIGHEST_PRICE, LEAST_PRICE, MISFIT_PENALTY, ChainScorer
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.kernel import kernel

# A point's moves, as x + iy in steps: none, six to a ring, and six to a smaller ring that lie between those.
_RING = np.exp(2j * np.pi * np.arange(6) / 6)
_MOVES = np.concatenate([[0], _RING, 0.4 * _RING * np.exp(1j * np.pi / 6)])
_GOLDEN_ANGLE = 2.39996  # radians that the moves turn by each round, so that no direction comes twice
_STEP_SHRINKAGE = 20  # the first round's step over the last one's
_HEIGHT_CHOICES = 5
_ROUNDS_PER_HEIGHT_CHANGE = 3
_MOST_PULLS = 30  # rounds in which a chain that is too long is pulled in
_PULL_STEPS = (0.1, 0.03, 0.005)  # shares of a point's shorter leg, used in turn
_LEAST_PULL_PRICE = 1e-3  # of a metre, in the first round
_PULL_PRICE_GROWTH = 1.5  # each round
_BISECTIONS = 9  # of the price, to find the least at which a chain fits


def polished(chain: Chain, scorer: ChainScorer, fits: Fits, first_step: float, rounds: int) -> Chain:
    """A chain with as many points and less risk, that fits if it can. `first_step` is in metres."""
    chain = _pulled_in(chain, scorer, fits)
    levels = scorer.costs.levels
    for round_number, step in enumerate(np.geomspace(first_step, first_step / _STEP_SHRINKAGE, rounds)):
        steps = np.full(len(chain.points), step)
        chain = _best_among(_places_around(chain, steps, round_number), chain, scorer, fits)
        if len(levels) > 1 and round_number % _ROUNDS_PER_HEIGHT_CHANGE == 0:
            chain = _best_among(_places_at_other_heights(chain, levels), chain, scorer, fits)
    return chain


def _pulled_in(chain: Chain, scorer: ChainScorer, fits: Fits) -> Chain:
    """One that is too long is pulled in at a rising price, so that it gives up its cheapest metres first."""
    risk, length = scorer.totals(chain)
    for round_number in range(_MOST_PULLS):
        if fits(chain):
            break
        legs = leg_lengths(chain.points)
        shorter_legs = np.minimum(np.append(legs, 0), np.append(0, legs))  # by point
        steps = shorter_legs * _PULL_STEPS[round_number % len(_PULL_STEPS)]
        price = min(max(risk / length, _LEAST_PULL_PRICE) * _PULL_PRICE_GROWTH**round_number, HIGHEST_PRICE)
        chain = _best_among(_places_around(chain, steps, round_number), chain, scorer, fits, price)
    return chain


def _places_around(chain: Chain, steps: Floats, round_number: int) -> Floats:
    """`steps` are in metres, by point. A stop stays where it is."""
    steps = np.where(chain.is_stop, 0.0, steps)
    moves = steps[:, None] * _MOVES * np.exp(1j * _GOLDEN_ANGLE * round_number)
    return np.asarray(chain.points[:, None] + np.stack([moves.real, moves.imag, np.zeros(moves.shape)], axis=-1))


def _places_at_other_heights(chain: Chain, levels: Floats) -> Floats:
    places = np.repeat(chain.points[:, None], 1 + _HEIGHT_CHOICES, axis=1)
    places[:, 1:, HEIGHT] = np.linspace(levels[0], levels[-1], _HEIGHT_CHOICES)
    return places


def _best_among(
    places: Floats, chain: Chain, scorer: ChainScorer, fits: Fits, highest_price: float = HIGHEST_PRICE
) -> Chain:
    """The chain of least risk through those places that fits; or, if none does, the cheapest at `highest_price`.

    `places` are (point, choice, X or Y or HEIGHT). The first choice of each point is where it is.
    """
    options = _PlaceOptions(places, chain, scorer)
    best = options.cheapest(LEAST_PRICE)
    if not fits(options.chain(best)):
        best = _cheapest_that_fits(options, fits, highest_price)
    moved = options.chain(best)
    is_worse = not fits(moved) or options.risk(best) > options.risk(np.zeros_like(best))
    return chain if is_worse and fits(chain) else moved


def _cheapest_that_fits(options: "_PlaceOptions", fits: Fits, highest_price: float) -> Ints:
    """The choices at about the least price that makes the chain fit; or those at `highest_price`, if none does."""
    best = options.cheapest(highest_price)
    if not fits(options.chain(best)):
        return best
    too_low = LEAST_PRICE
    high_enough = highest_price
    for _ in range(_BISECTIONS):
        price = math.sqrt(too_low * high_enough)
        chosen = options.cheapest(price)
        if fits(options.chain(chosen)):
            high_enough = price
            best = chosen
        else:
            too_low = price
    return best


class _PlaceOptions:
    """The cost of every leg and turn between the places to choose from. `chosen` holds one choice for each point."""

    def __init__(self, places: Floats, chain: Chain, scorer: ChainScorer) -> None:
        _, choices, axes = places.shape
        self._places = places
        self._is_stop = chain.is_stop
        starts, ends = np.broadcast_arrays(places[:-1, :, None], places[1:, None])
        furthest_moves = horizontal_length(places - chain.points[:, None]).max(axis=1)
        leg_reach = np.maximum(furthest_moves[:-1], furthest_moves[1:])
        near_a_fence = scorer.fences.are_near(chain.starts, chain.ends, leg_reach)
        legs = scorer.legs(starts.reshape(-1, axes), ends.reshape(-1, axes), near_a_fence.repeat(choices**2))
        # Both are (leg, choice of its start, choice of its end).
        self._risk = (legs.risk + legs.penalty).reshape(-1, choices, choices)
        self._effort = (legs.length + legs.penalty).reshape(-1, choices, choices)
        self._misfits = scorer.misfits_by_choice(places)

    def cheapest(self, price: float) -> Ints:
        chosen = np.zeros(len(self._places), np.int64)
        _viterbi(self._risk + price * self._effort, self._misfits, MISFIT_PENALTY * (1 + price), chosen)
        return chosen

    def chain(self, chosen: Ints) -> Chain:
        return Chain(self._places[np.arange(len(chosen)), chosen], self._is_stop)

    def risk(self, chosen: Ints) -> float:
        """With all its penalties."""
        legs = self._risk[np.arange(len(self._risk)), chosen[:-1], chosen[1:]]
        misfits = self._misfits[np.arange(len(self._misfits)), chosen[:-2], chosen[1:-1], chosen[2:]]
        return float(legs.sum() + MISFIT_PENALTY * misfits.sum())


@kernel
def _viterbi(leg_costs: Floats, misfits: Floats, misfit_penalty: float, chosen: Ints) -> None:
    """Fills `chosen` with the cheapest choices, by Viterbi's search. Its state is the choices at both ends of a leg."""
    legs, choices, _ = leg_costs.shape
    least_cost = np.empty(leg_costs.shape)  # of the chain up to that leg's end
    best_before = np.zeros(leg_costs.shape, np.int64)  # the choice for the point before that leg
    for leg in range(legs):
        for start in range(choices):
            for end in range(choices):
                least = np.inf if leg else 0.0
                for before in range(choices if leg else 0):
                    cost = least_cost[leg - 1, before, start] + misfit_penalty * misfits[leg - 1, before, start, end]
                    if cost < least:
                        least = cost
                        best_before[leg, start, end] = before
                least_cost[leg, start, end] = least + leg_costs[leg, start, end]
    last = legs - 1
    for start in range(choices):
        for end in range(choices):
            if least_cost[last, start, end] < least_cost[last, chosen[last], chosen[last + 1]]:
                chosen[last] = start
                chosen[last + 1] = end
    for leg in range(last, 0, -1):
        chosen[leg - 1] = best_before[leg, chosen[leg], chosen[leg + 1]]
