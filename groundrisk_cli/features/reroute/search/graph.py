"""The cheapest way over a grid of nodes, by SciPy's Dijkstra search. Each node has sixteen neighbours."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from groundrisk_cli.features.reroute.fences import Fences
from groundrisk_cli.features.reroute.search.chain import at_height, horizontal_length
from groundrisk_cli.features.reroute.search.costs import Costs
from groundrisk_cli.physics.arrays import Flags, Floats, Ints

_STRIDE = 2  # cells of the costs between nodes
_LONGEST_MOVE = 2  # nodes along either axis
_STEPS = range(-_LONGEST_MOVE, _LONGEST_MOVE + 1)
_MOVES = [move for move in itertools.product(_STEPS, repeat=2) if math.gcd(*move) == 1]  # one for each direction
_JOINED_WITHIN = 4  # nodes: how far from a stop the nodes are that it has edges with
_NO_NODE = -1
_LEAST_WEIGHT = 1e-9  # m of flight: to SciPy, an edge of no weight is no edge
_BOUND_FACTOR = 1.001  # with the next: the room for rounding, in a bound on the cost of a way
_BOUND_MARGIN = 1e-3  # m of flight


class _WayCost(NamedTuple):
    """In metres of flight. Both hold the penalties."""

    risk: float
    effort: float  # the length, which the price multiplies


class Graph:
    """The nodes that a route could pass, followed by the stops, and the edges that no fence blocks."""

    def __init__(self, costs: Costs, fences: Fences, stops: Floats, spare: float) -> None:
        """`stops` are x and y. `spare` is the most metres that a route may add to the straight legs between them."""
        spacing = _STRIDE * costs.cell
        rows, cols, _ = costs.ground[::_STRIDE, ::_STRIDE].shape
        nodes = costs.corner + spacing * np.stack(np.meshgrid(np.arange(cols), np.arange(rows)), axis=-1)
        is_wanted = _within_detour(nodes, stops, spare, spacing)
        self._points = np.vstack([nodes[is_wanted], stops])
        self._first_stop = int(is_wanted.sum())
        starts, ends = self._open_edges(is_wanted, fences, _JOINED_WITHIN * spacing)

        # An edge's risk is that at its best height.
        self._risk = np.full(len(starts), np.inf)
        for height in costs.levels:
            points = at_height(self._points, height)
            legs = costs.along(points[starts], points[ends])
            self._risk = np.minimum(self._risk, legs.risk + legs.penalty)
            self._effort = legs.length + legs.penalty
        # The edges as compressed sparse rows.
        self._ends = ends.astype(np.int32)
        self._first_edges = np.searchsorted(starts, np.arange(len(self._points) + 1)).astype(np.int32)
        self._last_costs: dict[int, _WayCost] = {}  # by stop: of the last way that was found from it

    def _open_edges(self, is_wanted: Flags, fences: Fences, joined_within: float) -> tuple[Ints, Ints]:
        """The start and the end of each, sorted by start."""
        points = self._points
        starts, ends = np.concatenate([*_grid_edges(is_wanted), *self._stop_edges(joined_within)], axis=1)
        # Only an edge from a stop can be longer than `joined_within`.
        may_be_blocked = fences.are_near(points, points, joined_within)[starts] | (starts >= self._first_stop)
        is_open = np.ones(len(starts), bool)
        is_open[may_be_blocked] = ~fences.block(points[starts[may_be_blocked]], points[ends[may_be_blocked]])
        order = np.flatnonzero(is_open)[np.argsort(starts[is_open], kind="stable")]
        return starts[order], ends[order]

    def _stop_edges(self, joined_within: float) -> list[Ints]:
        """Arrays of (start or end, edge): to and from the nodes near each stop, and from each stop to the next."""
        nodes = self._points[: self._first_stop]
        stops = np.arange(self._first_stop, len(self._points))
        edges = []
        for stop in stops:
            near = np.flatnonzero(horizontal_length(nodes - self._points[stop]) <= joined_within)
            repeated_stop = np.full(len(near), stop)
            edges.append(np.stack([near, repeated_stop]))
            edges.append(np.stack([repeated_stop, near]))
        edges.append(np.stack([stops[:-1], stops[1:]]))
        return edges

    def cheapest(self, price: float) -> list[Floats] | None:
        """The way from each stop to the next, where a metre costs `price` besides its risk. None if there is none."""
        count = len(self._points)
        weights = self._risk + price * self._effort + _LEAST_WEIGHT
        graph = sparse.csr_array((weights, self._ends, self._first_edges), shape=(count, count))
        ways = []
        for stop in range(self._first_stop, count - 1):
            _, predecessors = dijkstra(graph, indices=stop, return_predecessors=True, limit=self._bound(stop, price))
            backwards = [stop + 1]
            while backwards[-1] != stop:
                predecessor = int(predecessors[backwards[-1]])
                if predecessor < 0:
                    return None
                backwards.append(predecessor)
            edges = [self._edge(start, end) for end, start in itertools.pairwise(backwards)]
            self._last_costs[stop] = _WayCost(self._risk[edges].sum(), self._effort[edges].sum())
            ways.append(self._points[backwards[::-1]])
        return ways

    def _bound(self, stop: int, price: float) -> float:
        """The cheapest way costs no more than the last one found does at this price, so the search can end there."""
        if stop not in self._last_costs:
            return np.inf
        last = self._last_costs[stop]
        return _BOUND_FACTOR * (last.risk + price * last.effort) + _BOUND_MARGIN

    def _edge(self, start: int, end: int) -> int:
        first = self._first_edges[start]
        neighbours = self._ends[first : self._first_edges[start + 1]]
        return int(first + (neighbours == end).argmax())


def _within_detour(nodes: Floats, stops: Floats, spare: float, spacing: float) -> Flags:
    """By (row, col): whether going by that node adds at most `spare` metres to some leg, with one spacing to spare."""
    rows, cols, _ = nodes.shape
    is_within = np.zeros((rows, cols), bool)
    for start, end in itertools.pairwise(stops):
        by_way_of_node = horizontal_length(nodes - start) + horizontal_length(nodes - end)
        is_within |= by_way_of_node <= horizontal_length(end - start) + spare + spacing
    return is_within


def _grid_edges(is_wanted: Flags) -> list[Ints]:
    """For each move, an array of (start or end, edge). The nodes that are wanted are numbered row by row."""
    rows, cols = is_wanted.shape
    numbers = np.where(is_wanted, is_wanted.cumsum().reshape(rows, cols) - 1, _NO_NODE)
    starts = numbers[is_wanted]
    padded = np.pad(numbers, _LONGEST_MOVE, constant_values=_NO_NODE)
    edges = []
    for east, north in _MOVES:
        first_row = _LONGEST_MOVE + north
        first_col = _LONGEST_MOVE + east
        ends = padded[first_row : first_row + rows, first_col : first_col + cols][is_wanted]
        exists = ends != _NO_NODE
        edges.append(np.stack([starts[exists], ends[exists]]))
    return edges
