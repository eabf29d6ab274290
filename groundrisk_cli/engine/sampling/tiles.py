"""Runs of neighbouring stretches, each placed on a chart of the population."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.sampling.cuts import LEAST_REACH, REACH_PER_HEIGHT, is_sloped
from groundrisk_cli.engine.sampling.local_maps import local_maps
from groundrisk_cli.engine.sampling.states import planned_states
from groundrisk_cli.flight.segments import Segments, equal_parts
from groundrisk_cli.ground.charts import Chart
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.physics.failure_state import PlannedStates

_LONGEST = 40_000.0  # m of path in a tile
_LONGEST_CELLS = 256  # of the finest data, along the path in a tile
_END_INSET = 1e-4  # of a stretch: its ends may lie on the height where a descent changes


@dataclass(frozen=True)
class Tile:
    """Stretches that share a chart and a period, with their nodes: the states at which a footprint is built."""

    population: ZonedPopulation  # of its period
    chart: Chart
    states: Segments  # by node
    nodes: PlannedStates  # the same states, as the physics takes them
    sample_length: Floats  # by node: m of path that one of its path samples stands for
    to_chart: Floats  # by node: its `local_maps`
    samples: slice  # of the flight's path samples
    position: Floats  # by path sample: (col, row)
    first_node: Ints  # by path sample
    blend: Floats  # by path sample: the weight of the node after the first

    @property
    def node_count(self) -> int:
        return len(self.sample_length)

    @property
    def sample_count(self) -> int:
        return len(self.blend)


def lay_tiles(stretches: Segments, counts: Ints, ground: Ground, most_nodes: int, finest: float) -> Iterator[Tile]:
    """The tiles of stretches with `counts` path samples each. `finest` is the cell size [m] of the finest data read."""
    # In a turn every path sample has its own heading, and so its own footprint.
    parts = np.where(stretches.turn != 0, counts, 1)
    if parts.max() > 1:
        stretches = stretches.split(parts)
        counts = np.repeat(counts // parts, parts)
    node_counts = 1 + is_sloped(stretches).astype(np.int64)
    longest = min(_LONGEST, _LONGEST_CELLS * finest)
    node_ends = np.cumsum(node_counts)
    sample_ends = np.cumsum(counts)
    distance_ends = stretches.distance + stretches.travelled
    period = ground.period_at(stretches.time + stretches.duration / 2)
    first = 0
    while first < len(stretches):
        nodes_before = node_ends[first] - node_counts[first]
        end_by_nodes = np.searchsorted(node_ends, nodes_before + most_nodes, side="right")
        end_by_length = np.searchsorted(distance_ends, stretches.distance[first] + longest, side="right")
        end_by_period = np.searchsorted(period, period[first], side="right")
        end = max(int(min(end_by_nodes, end_by_length, end_by_period)), first + 1)
        run = slice(first, end)
        samples = slice(int(sample_ends[first] - counts[first]), int(sample_ends[end - 1]))
        yield _tile(stretches[run], counts[run], node_counts[run], samples, ground.periods[period[first]])
        first = end


def _tile(stretches: Segments, counts: Ints, node_counts: Ints, samples: slice, population: ZonedPopulation) -> Tile:
    # A stretch has one node at its middle, or one at each end.
    node_stretch, node_start, _ = equal_parts(node_counts)
    at_an_end = np.where(node_start == 0, _END_INSET, 1 - _END_INSET)
    states = stretches[node_stretch].at(np.where(node_counts[node_stretch] == 1, 0.5, at_an_end))
    # This only picks the chart: ground past it is read all the same.
    reach = LEAST_REACH + REACH_PER_HEIGHT * states.height.max() + stretches.length.max() / 2
    chart = population.chart(Disc.around(states.lon, states.lat, float(reach)))

    sample_stretch, sample_start, sample_end = equal_parts(counts)
    sample_middle = (sample_start + sample_end) / 2
    lon, lat, _ = stretches.place(sample_middle, sample_stretch)
    return Tile(
        population=population,
        chart=chart,
        states=states,
        nodes=planned_states(states, is_spread=True),
        sample_length=(stretches.length / counts)[node_stretch],
        to_chart=local_maps(states, chart),
        samples=samples,
        position=np.stack(chart.index(lon, lat), axis=1),
        first_node=(np.cumsum(node_counts) - node_counts)[sample_stretch],
        blend=sample_middle * (node_counts[sample_stretch] - 1),
    )
