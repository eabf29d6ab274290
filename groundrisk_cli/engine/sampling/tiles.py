"""Runs of neighbouring stretches, each placed on a chart of the population."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from groundrisk_cli.engine.sampling.cuts import LEAST_REACH, REACH_PER_HEIGHT, is_sloped
from groundrisk_cli.engine.sampling.local_maps import local_maps
from groundrisk_cli.flight.segments import Segments, equal_parts
from groundrisk_cli.ground.charts import Chart
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.earth import Disc

_LONGEST = 40_000.0  # m of path in a tile
_LONGEST_CELLS = 256  # of the population, along the path in a tile
_LONGEST_TERRAIN_CELLS = 512
_FINEST_TERRAIN = 5.0  # m: finer cells of terrain make a tile no shorter
_MOST_NODES = 512  # of a tile
_MOST_SAMPLES = 2048  # of a tile
_SECTION = 1000.0  # m of path
_END_INSET = 1e-4  # of a stretch: its ends may lie on the height where a descent changes


@dataclass(frozen=True)
class Tile:
    """Stretches that share a chart and a period, with their nodes: the states at which a footprint is built.

    A level stretch has one node, and so has a stretch of one path sample. Any other has a node at each end, and its
    impacts move between the two.
    """

    number: int  # in its tiling
    population: ZonedPopulation  # of its period
    chart: Chart
    stretches: Ints  # as the tiling numbers them
    node_counts: Ints  # by stretch
    sample_counts: Ints  # by stretch
    states: Segments  # by node
    to_chart: Floats  # by node: its `local_maps`
    samples: Ints  # as the flight numbers them
    lon: Floats  # by path sample
    lat: Floats
    position: Floats  # by path sample: (col, row)

    @cached_property
    def sample_length(self) -> Floats:
        """By node: m of path that one of its path samples stands for."""
        return self.states.length / np.repeat(self.sample_counts, self.node_counts)

    @cached_property
    def is_spread(self) -> Flags:
        """By node: whether its stretch is one path sample, so that each draw fails at its own place on that."""
        return np.repeat(self.sample_counts == 1, self.node_counts)

    @cached_property
    def first_node(self) -> Ints:
        """By path sample."""
        return np.repeat(np.cumsum(self.node_counts) - self.node_counts, self.sample_counts)

    @cached_property
    def blend(self) -> Floats:
        """By path sample: the share of the way to the node after the first, at its middle and from end to end."""
        stretch, start, end = equal_parts(self.sample_counts)
        return np.stack([(start + end) / 2, end - start], axis=1) * (self.node_counts[stretch, None] - 1)

    def distinct_samples(self) -> tuple[Flags, Ints]:
        """Which path samples differ from the one before, and for each the one of those that stands for it.

        The path samples of a wait are all alike.
        """
        first_node = self.first_node
        is_moving = (self.states.length[first_node] > 0) | np.repeat(self.node_counts > 1, self.sample_counts)
        is_distinct = is_moving | (np.diff(first_node, prepend=-1) > 0)
        return is_distinct, np.cumsum(is_distinct) - 1

    def part(self, stretches: Ints) -> "Tile":
        """Those of its stretches alone, as the tiling numbers them."""
        is_kept = np.isin(self.stretches, stretches)
        if is_kept.all():
            return self
        nodes = np.repeat(is_kept, self.node_counts)
        samples = np.repeat(is_kept, self.sample_counts)
        return replace(
            self,
            stretches=self.stretches[is_kept],
            node_counts=self.node_counts[is_kept],
            sample_counts=self.sample_counts[is_kept],
            states=self.states[nodes],
            to_chart=self.to_chart[nodes],
            samples=self.samples[samples],
            lon=self.lon[samples],
            lat=self.lat[samples],
            position=self.position[samples],
        )


class Tiling:
    """The tiles of `stretches` with `counts` path samples each. Its plain arrays are by stretch."""

    def __init__(self, stretches: Segments, counts: Ints, ground: Ground, terrain: Terrain | None) -> None:
        self.stretches = stretches
        self.counts = counts
        self.samples = stretches.split(counts)  # the path samples, in the order in which they are flown
        self.middles = self.samples.at(0.5)
        self.is_over_terrain = terrain is not None
        self.node_counts = 1 + (is_sloped(stretches) & (counts > 1)).astype(np.int64)
        is_still = (stretches.length == 0) & (self.node_counts == 1)
        self.places = np.where(is_still, 1, counts)  # its path samples that differ
        terrain_cell = max(terrain.cell_size, _FINEST_TERRAIN) if terrain else math.inf
        period = ground.period_at(stretches.time + stretches.duration / 2)
        runs = self._runs(
            period, min(_LONGEST, _LONGEST_CELLS * ground.cell_size, _LONGEST_TERRAIN_CELLS * terrain_cell)
        )
        self.tiles = [self._tile(number, run, ground.periods[period[run.start]]) for number, run in enumerate(runs)]
        self.tile = np.concatenate([np.full(len(tile.stretches), tile.number) for tile in self.tiles])
        # A section is the stretches that begin within one length of path. They are refined together.
        flown = np.cumsum(stretches.length) - stretches.length
        _, self.section = np.unique(flown // _SECTION, return_inverse=True)

    def _runs(self, period: Ints, longest: float) -> Iterator[slice]:
        """The stretches of each tile, which has at most `longest` [m] of path."""
        stretches = self.stretches
        node_ends = np.cumsum(self.node_counts)
        sample_ends = np.cumsum(self.counts)
        distance_ends = stretches.distance + stretches.travelled
        first = 0
        while first < len(stretches):
            ends = [
                np.searchsorted(node_ends, node_ends[first] - self.node_counts[first] + _MOST_NODES, side="right"),
                np.searchsorted(sample_ends, sample_ends[first] - self.counts[first] + _MOST_SAMPLES, side="right"),
                np.searchsorted(distance_ends, stretches.distance[first] + longest, side="right"),
                np.searchsorted(period, period[first], side="right"),
            ]
            end = max(int(min(ends)), first + 1)
            yield slice(first, end)
            first = end

    def _tile(self, number: int, run: slice, population: ZonedPopulation) -> Tile:
        stretches = self.stretches[run]
        counts = self.counts[run]
        node_counts = self.node_counts[run]
        node_stretch, node_start, _ = equal_parts(node_counts)
        at_an_end = np.where(node_start == 0, _END_INSET, 1 - _END_INSET)
        states = stretches[node_stretch].at(np.where(node_counts[node_stretch] == 1, 0.5, at_an_end))
        # This only picks the chart: ground past it is read all the same.
        reach = LEAST_REACH + REACH_PER_HEIGHT * states.height.max() + stretches.length.max() / 2
        chart = population.chart(Disc.around(states.lon, states.lat, float(reach)))

        samples = self.counts[: run.start].sum() + np.arange(counts.sum())
        lon = self.middles.lon[samples]
        lat = self.middles.lat[samples]
        return Tile(
            number=number,
            population=population,
            chart=chart,
            stretches=np.arange(run.start, run.stop),
            node_counts=node_counts,
            sample_counts=counts,
            states=states,
            to_chart=local_maps(states, chart),
            samples=samples,
            lon=lon,
            lat=lat,
            position=np.stack(chart.index(lon, lat), axis=1),
        )
