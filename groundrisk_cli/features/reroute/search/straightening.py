"""Drops the points of a chain that do not pay for themselves."""

import itertools

import numpy as np

from groundrisk_cli.features.reroute.search.chain import Chain
from groundrisk_cli.features.reroute.search.scoring import LEAST_PRICE, ChainScorer
from groundrisk_cli.physics.arrays import Flags, Floats, Ints

_NEAR_SPAN = 24  # points: a leg may join any two that are this close along the chain
_FEW_POINTS = 4 * _NEAR_SPAN  # of fewer, a leg may join any two at all
_LEAST_HUB_SPACING = 8  # points. Further apart, a leg may join only hubs: the stops, and one in every so many points
_MOST_HUBS = 80  # roughly, which widens that spacing on a long chain
_FEE_GROWTH = 1.4  # each time that too many points are left
_MOST_FEES = 30


def straightened(chain: Chain, scorer: ChainScorer, price: float, worth: float, most_free_points: int) -> Chain:
    """With only the stops, and the points that each save the share `worth` of its cost, at that price of a metre.

    That share rises until at most `most_free_points` are left besides the stops.
    """
    price = max(price, LEAST_PRICE)
    starts, ends = _possible_legs(chain.is_stop)
    legs = scorer.legs(chain.points[starts], chain.points[ends])
    cost = legs.risk + legs.penalty + price * (legs.length + legs.penalty)
    is_present_leg = ends == starts + 1
    present_cost = (legs.risk + price * legs.length)[is_present_leg].sum()

    by_end = np.argsort(ends, kind="stable")
    starts = starts[by_end]
    cost = cost[by_end]
    first_legs = np.searchsorted(ends[by_end], np.arange(len(chain.points) + 1))
    for fee in worth * present_cost * _FEE_GROWTH ** np.arange(_MOST_FEES):
        kept = _cheapest_points(starts, cost, first_legs, fee)
        if len(kept) - chain.is_stop.sum() <= most_free_points:
            break
    return chain[kept]


def _cheapest_points(starts: Ints, cost: Floats, first_legs: Ints, fee: float) -> Ints:
    """The shortest path from the first point to the last, where each point on it costs a fee.

    The legs are sorted by their ends, and `first_legs` gives the first that ends at each point.
    """
    count = len(first_legs) - 1
    least_cost = np.zeros(count)  # of getting to each point
    predecessor = np.zeros(count, np.int64)
    for point in range(1, count):
        arriving = slice(first_legs[point], first_legs[point + 1])
        totals = least_cost[starts[arriving]] + cost[arriving]
        least_cost[point] = totals.min() + fee
        predecessor[point] = starts[arriving][totals.argmin()]
    backwards = [count - 1]
    while backwards[-1] != 0:
        backwards.append(int(predecessor[backwards[-1]]))
    return np.array(backwards[::-1])


def _possible_legs(is_stop: Flags) -> tuple[Ints, Ints]:
    """The indices of each one's start and end. None skips a stop."""
    count = len(is_stop)
    starts, ends = np.triu_indices(count, 1) if count < _FEW_POINTS else _near_and_hub_legs(is_stop)
    stops_passed = np.cumsum(is_stop)
    skips_no_stop = stops_passed[starts] == stops_passed[ends - 1]
    return starts[skips_no_stop], ends[skips_no_stop]


def _near_and_hub_legs(is_stop: Flags) -> tuple[Ints, Ints]:
    indices = np.arange(len(is_stop))
    hub_spacing = max(_LEAST_HUB_SPACING, len(indices) // _MOST_HUBS)
    hubs = np.flatnonzero(is_stop | (indices % hub_spacing == 0))
    near = [np.stack([indices[:-span], indices[span:]]) for span in range(1, _NEAR_SPAN + 1)]
    far = [(start, end) for start, end in itertools.combinations(hubs.tolist(), 2) if end - start > _NEAR_SPAN]
    starts, ends = np.concatenate([*near, np.array(far).T], axis=1)
    return starts, ends
