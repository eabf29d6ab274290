"""From a way over the grid to a chain of few waypoints, with turns and climbs that the aircraft can make."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.features.reroute.fences import Fences
from groundrisk_cli.features.reroute.handling import Handling
from groundrisk_cli.features.reroute.search.costs import Costs
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.kernel import kernel

_WORTH = 0.001  # of a route's cost, that one more waypoint must save
_SPAN, _EVERY = 24, 8  # a leg may skip this many points, or join any two of every so many
_FORBIDDEN, _TOO_TIGHT = 1e15, 1e4  # m of flight for a leg, and for each metre by which a turn does not fit
_RING = np.exp(2j * np.pi * np.arange(6) / 6)
_MOVES = np.concatenate([[0], _RING, 0.4 * _RING * np.exp(1j * np.pi / 6)])
_GOLDEN = 2.39996  # radians that the moves turn by each round
_LEAST_PRICE, _MOST_PRICE = 1e-6, 1e4  # of a metre
_MOST_PULLS = 30
EASED = 0.8  # of the aircraft's gradients, to leave it some in hand


@dataclass(frozen=True)
class Chain:
    points: Floats  # x, y, and the height wanted
    is_stop: Flags

    @classmethod
    def through(cls, ways: list[Floats], height: float) -> "Chain":
        points = np.vstack([*(way[:-1] for way in ways), ways[-1][-1:]])
        is_stop = np.isin(np.arange(len(points)), np.cumsum([0, *(len(way) - 1 for way in ways)]))
        return cls(np.column_stack([points, np.full(len(points), height)]), is_stop)

    def __getitem__(self, chosen: Ints | Flags) -> "Chain":
        return Chain(self.points[chosen], self.is_stop[chosen])

    def halved(self, shortest: float) -> "Chain":
        at = np.flatnonzero(np.hypot(*np.diff(self.points[:, :2], axis=0).T) > 2 * shortest) + 1
        middles = (self.points[at - 1] + self.points[at]) / 2
        return Chain(np.insert(self.points, at, middles, axis=0), np.insert(self.is_stop, at, False))


Fits = Callable[[Chain], bool]


class Shaper:
    def __init__(self, costs: Costs, fences: Fences, handling: Handling, most_free: int) -> None:
        self._costs, self._fences, self._handling, self._most_free = costs, fences, handling, most_free

    def totals(self, chain: Chain) -> tuple[float, float]:
        """Its risk, with all that is wrong with it, and its length."""
        risk, length, wrong = self._legs(chain.points[:-1], chain.points[1:], True).sum(axis=1)
        return float(risk + wrong + self.misfits(chain).sum() * _TOO_TIGHT), float(length)

    def misfits(self, chain: Chain) -> Floats:
        """By point, the metres of leg that its turn lacks."""
        found = np.zeros((len(chain.points) - 2, 1, 1, 1))
        _misfits(np.ascontiguousarray(chain.points[:, None]), self._handling.radius, found)
        return np.pad(found.ravel(), 1)

    def at_best_height(self, ways: list[Floats]) -> Chain:
        chains = (Chain.through(ways, height) for height in self._costs.levels)
        return min(chains, key=lambda chain: self._costs.of_legs(chain.points[:-1], chain.points[1:])[0].sum())

    def straightened(self, chain: Chain, price: float, worth: float = _WORTH) -> Chain:
        """With only the points that pay for themselves."""
        count, section = len(chain.points), np.cumsum(chain.is_stop)
        first, last = np.triu_indices(count, 1) if count < 4 * _SPAN else _pairs(chain.is_stop)
        first, last = (each[section[first] == section[last - 1]] for each in (first, last))
        risk, length, wrong = self._legs(chain.points[first], chain.points[last], True)
        cost = risk + wrong + max(price, _LEAST_PRICE) * (length + wrong)
        whole = (risk + max(price, _LEAST_PRICE) * length)[last == first + 1].sum()
        order = np.argsort(last, kind="stable")
        first, cost, ends = first[order], cost[order], np.searchsorted(last[order], np.arange(count + 1))
        for fee in worth * whole * 1.4 ** np.arange(30):
            best, before = np.zeros(count), np.zeros(count, np.int64)
            for point in range(1, count):
                legs = slice(ends[point], ends[point + 1])
                totals = best[first[legs]] + cost[legs]
                best[point], before[point] = totals.min() + fee, first[legs][totals.argmin()]
            kept = [count - 1]
            while kept[-1]:
                kept.append(int(before[kept[-1]]))
            if len(kept) - chain.is_stop.sum() <= self._most_free:
                break
        return chain[np.array(kept[::-1])]

    def refined(self, chain: Chain, fits: Fits) -> Chain:
        """The least risk nearby that fits; or, if none does, the shortest."""
        cell = self._costs.cell
        chain = self.polished(chain, fits, 6 * cell, 10)
        for _ in range(2):
            finer = self.polished(chain.halved(max(3 * cell, 2 * self._handling.radius)), fits, 3 * cell, 8)
            chain = self.straightened(finer, 0.0) if fits(finer) else self.straightened(finer, _MOST_PRICE, _WORTH / 20)
        chain = self.polished(chain, fits, 2 * cell, 12)
        for _ in range(len(chain.points)):
            if not (misfit := self.misfits(chain) * ~chain.is_stop).any():
                break
            without = chain[np.arange(len(misfit)) != misfit.argmax()]
            chain = self.polished(without, fits, max(2 * cell, self._handling.radius), 6)
        return chain

    def polished(self, chain: Chain, fits: Fits, reach: float, rounds: int) -> Chain:
        """Moves every point at once to the best of some places around it, in ever smaller steps."""
        risk, length = self.totals(chain)
        # One that is too long is pulled in at a rising price, so that it gives up its cheapest metres first.
        for turn in range(_MOST_PULLS):
            if fits(chain):
                break
            legs = np.hypot(*np.diff(chain.points[:, :2], axis=0).T)
            steps = np.minimum(np.append(legs, 0), np.append(0, legs)) * (0.1, 0.03, 0.005)[turn % 3]
            price = min(max(risk / length, 1e-3) * 1.5**turn, _MOST_PRICE)
            chain = self._best_of(chain, self._around(chain, steps, turn), fits, price)
        levels = self._costs.levels
        for turn, step in enumerate(np.geomspace(reach, reach / 20, rounds)):
            chain = self._best_of(chain, self._around(chain, np.full(len(chain.points), step), turn), fits)
            if len(levels) > 1 and turn % 3 == 0:
                places = np.repeat(chain.points[:, None], 6, axis=1)
                places[:, 1:, 2] = np.linspace(levels[0], levels[-1], 5)
                chain = self._best_of(chain, places, fits)
        return chain

    def _around(self, chain: Chain, steps: Floats, turn: int) -> Floats:
        moves = (steps * ~chain.is_stop)[:, None] * _MOVES * np.exp(1j * _GOLDEN * turn)
        return np.asarray(chain.points[:, None] + np.stack([moves.real, moves.imag, np.zeros(moves.shape)], axis=-1))

    def _best_of(self, chain: Chain, places: Floats, fits: Fits, most_price: float = _MOST_PRICE) -> Chain:
        """`places` are (point, choice, x or y or height). The first choice of each is where it is."""
        count, choices = places.shape[:2]
        starts, ends = (each.reshape(-1, 3) for each in np.broadcast_arrays(places[:-1, :, None], places[1:, None]))
        moved = np.hypot(*(places - places[:, :1])[..., :2].T).max(axis=0)
        doubted = self._fences.near(chain.points[:-1], chain.points[1:], np.maximum(moved[:-1], moved[1:]))
        risk, length, wrong = self._legs(starts, ends, doubted.repeat(choices**2)).reshape(3, -1, choices, choices)
        turns = np.zeros((count - 2, choices, choices, choices))
        _misfits(places, self._handling.radius, turns)

        def at(price: float) -> tuple[Chain, float]:
            chosen = np.zeros(count, np.int64)
            _cheapest(risk + wrong + price * (length + wrong), turns, _TOO_TIGHT * (1 + price), chosen)
            return Chain(places[np.arange(count), chosen], chain.is_stop), total(chosen)

        def total(chosen: Ints) -> float:
            legs, rank = (risk + wrong)[np.arange(count - 1), chosen[:-1], chosen[1:]], np.arange(count - 2)
            return float(legs.sum() + _TOO_TIGHT * turns[rank, chosen[:-2], chosen[1:-1], chosen[2:]].sum())

        low, high = _LEAST_PRICE, most_price
        best, cost = at(low)
        if not fits(best):
            best, cost = at(high)
            for _ in range(9 if fits(best) else 0):
                found = at(middle := math.sqrt(low * high))
                low, high, (best, cost) = (low, middle, found) if fits(found[0]) else (middle, high, (best, cost))
        is_worse = not fits(best) or cost > total(np.zeros(count, np.int64))
        return chain if is_worse and fits(chain) else best

    def _legs(self, starts: Floats, ends: Floats, doubted: Flags | bool) -> Floats:
        found = self._costs.of_legs(starts, ends)
        chosen = np.flatnonzero(np.broadcast_to(doubted, len(starts)))
        found[2, chosen] += _FORBIDDEN * self._fences.block(starts[chosen], ends[chosen])
        rise, run = ends[:, 2] - starts[:, 2], EASED * found[1] + 1e-6
        found[2] += _FORBIDDEN * ((rise > run * self._handling.climb) | (-rise > run * self._handling.descent))
        return found


def _pairs(is_stop: Flags) -> tuple[Ints, Ints]:
    ranks = np.arange(len(is_stop))
    sparse = np.flatnonzero(is_stop | (ranks % max(_EVERY, len(ranks) // 80) == 0))
    near = [(ranks[:-span], ranks[span:]) for span in range(1, _SPAN + 1)]
    far = np.array([pair for pair in itertools.combinations(sparse.tolist(), 2) if pair[1] - pair[0] > _SPAN])
    first, last = np.concatenate([*map(np.stack, near), far.T], axis=1)
    return first, last


@kernel
def _misfits(places: Floats, radius: float, found: Floats) -> None:
    """A turn's arc may take half of each leg, as in flight/corners.py."""
    choices = places.shape[1]
    for point in range(len(found) if radius else 0):
        for a in range(choices):
            for b in range(choices):
                x0, y0 = places[point + 1, b, 0] - places[point, a, 0], places[point + 1, b, 1] - places[point, a, 1]
                came = math.sqrt(x0 * x0 + y0 * y0)
                for c in range(choices):
                    x1 = places[point + 2, c, 0] - places[point + 1, b, 0]
                    y1 = places[point + 2, c, 1] - places[point + 1, b, 1]
                    goes = math.sqrt(x1 * x1 + y1 * y1)
                    cosine = min(max((x0 * x1 + y0 * y1) / (came * goes + 1e-9), -0.99999), 1.0)
                    cut = radius * math.sqrt((1 - cosine) / (1 + cosine))
                    found[point, a, b, c] = max(2.02 * cut + 2 - min(came, goes), 0.0)


@kernel
def _cheapest(legs: Floats, turns: Floats, a_turn: float, chosen: Ints) -> None:
    """Viterbi's search, whose state is the choices at both ends of a leg."""
    count, choices = legs.shape[:2]
    best, before = np.empty(legs.shape), np.zeros(legs.shape, np.int64)
    for leg in range(count):
        for b in range(choices):
            for c in range(choices):
                least = np.inf if leg else 0.0
                for a in range(choices if leg else 0):
                    cost = best[leg - 1, a, b] + a_turn * turns[leg - 1, a, b, c]
                    if cost < least:
                        least, before[leg, b, c] = cost, a
                best[leg, b, c] = least + legs[leg, b, c]
    for b in range(choices):
        for c in range(choices):
            if best[count - 1, b, c] < best[count - 1, chosen[count - 1], chosen[count]]:
                chosen[count - 1], chosen[count] = b, c
    for leg in range(count - 1, 0, -1):
        chosen[leg - 1] = before[leg, chosen[leg], chosen[leg + 1]]
