"""The cheapest way over a grid of nodes, by SciPy's Dijkstra search. Each node has sixteen neighbours."""

import itertools
import math

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from groundrisk_cli.features.reroute.fences import Fences
from groundrisk_cli.features.reroute.search.costs import Costs
from groundrisk_cli.physics.arrays import Floats

_STRIDE = 2  # cells between nodes
_MOVES = [(i, j) for i, j in itertools.product(range(-2, 3), repeat=2) if math.gcd(i, j) == 1]
_JOINED_WITHIN = 4  # strides of a stop


class Graph:
    def __init__(self, costs: Costs, fences: Fences, stops: Floats, spare: float) -> None:
        """`stops` are x and y. `spare` is the most metres that a route may add to the straight legs between them."""
        spacing, (rows, cols) = _STRIDE * costs.cell, costs.ground[::_STRIDE, ::_STRIDE].shape[:2]
        nodes = costs.corner + spacing * np.stack(np.meshgrid(np.arange(cols), np.arange(rows)), axis=-1)
        wanted = np.zeros((rows, cols), bool)
        for start, end in itertools.pairwise(stops):
            via = np.hypot(*(nodes - start).T).T + np.hypot(*(nodes - end).T).T
            wanted |= via <= np.hypot(*(end - start)) + spare + spacing
        number = np.pad(np.where(wanted, wanted.cumsum().reshape(rows, cols) - 1, -1), 2, constant_values=-1)
        self.points, self._first_stop = np.vstack([nodes[wanted], stops]), int(wanted.sum())
        own, pairs = np.arange(self._first_stop), []
        for i, j in _MOVES:
            other = number[2 + j : 2 + j + rows, 2 + i : 2 + i + cols][wanted]
            pairs.append((own[other >= 0], other[other >= 0]))
        for rank, stop in enumerate(stops, self._first_stop):
            near = np.flatnonzero(np.hypot(*(self.points[own] - stop).T) <= _JOINED_WITHIN * spacing)
            pairs += [(near, np.full(len(near), rank)), (np.full(len(near), rank), near)]
        ranks = np.arange(self._first_stop, len(self.points))
        direct = np.unique(np.column_stack([ranks[:-1], ranks[1:]]), axis=0).T
        start, end = np.concatenate([*map(np.stack, pairs), direct], axis=1)
        doubted = fences.near(self.points, self.points, _JOINED_WITHIN * spacing)[start] | (start >= self._first_stop)
        is_open = np.ones(len(start), bool)
        is_open[doubted] = ~fences.block(self.points[start[doubted]], self.points[end[doubted]])
        order = np.flatnonzero(is_open)[np.argsort(start[is_open], kind="stable")]
        start, end = start[order], end[order]
        self._risk = np.full(len(start), np.inf)
        for height in costs.levels:
            points = np.column_stack([self.points, np.full(len(self.points), height)])
            risk, length, wrong = costs.of_legs(points[start], points[end])
            self._risk, self._effort = np.minimum(self._risk, risk + wrong), length + wrong
        self._layout = end.astype(np.int32), np.searchsorted(start, np.arange(len(self.points) + 1)).astype(np.int32)
        self._known: dict[int, Floats] = {}  # by section: the risk and the effort of the last way found

    def cheapest(self, price: float) -> list[Floats] | None:
        """The way from each stop to the next, where a metre costs `price` besides its risk. None if there is none."""
        count, ways = len(self.points), []
        graph = sparse.csr_array((self._risk + price * self._effort + 1e-9, *self._layout), shape=(count, count))
        for source in range(self._first_stop, count - 1):
            known = self._known.get(source)
            limit = np.inf if known is None else 1.001 * (known[0] + price * known[1]) + 1e-3
            _, before = dijkstra(graph, indices=source, return_predecessors=True, limit=limit)
            way = [source + 1]
            while way[-1] != source:
                if before[way[-1]] < 0:
                    return None
                way.append(int(before[way[-1]]))
            ends, firsts = self._layout
            edges = [firsts[a] + (ends[firsts[a] : firsts[a + 1]] == b).argmax() for b, a in itertools.pairwise(way)]
            self._known[source] = np.array([self._risk[edges].sum(), self._effort[edges].sum()])
            ways.append(self.points[way[::-1]])
        return ways
