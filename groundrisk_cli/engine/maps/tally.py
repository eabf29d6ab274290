"""Counts single impacts as the engine slides its footprints: where each lands, and how many it is expected to kill.

A footprint's table holds means, which is all that the collective risk needs. The F-N curve needs each impact's own
lethal area with the density that it meets.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.engine.convolution.placement import FootprintPlacement, on_patch
from groundrisk_cli.engine.footprints.tables import Footprints
from groundrisk_cli.engine.maps.sparse_grid import SparseGrid
from groundrisk_cli.engine.measures.consequence import fixed_area
from groundrisk_cli.engine.parallel.threads import Threads, batches
from groundrisk_cli.engine.sampling.local_maps import LINEAR_TERMS, local_maps
from groundrisk_cli.engine.sampling.tiles import Tile
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.arrays import Floats, Ints, Singles
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.events import Event

_IMPACTS_AN_EVENT = 1 << 23  # that are counted, over all path samples
_FEWEST_A_SAMPLE = 256  # impacts
_IMPACTS_A_TASK = 1 << 19
_TASK_CELL_COST = 4  # each cell of a task's own dense array counts as this many, against the limit on cells
_UNIT_SQUARE = np.array([(0, 0), (0, 1), (1, 0), (1, 1)])  # its corners
_NODES_A_SAMPLE = 2  # whose footprints are blended
# Expected deaths are binned by a float32's top bits: 16 bins an octave.
_DROPPED_BITS = 19
_BINS = 1 << (31 - _DROPPED_BITS)

# What is kept of each bin of expected deaths, per flight.
_BIN_PROBABILITY = 0
_BIN_DEATHS = 1
_BIN_VALUES = 2
# The axes of a chart or a frame, and after them in `Footprints.impacts` the killing area.
_COL = 0
_ROW = 1
_IMPACT_KILLING_AREA = 2
# `Channel`, as plain numbers for the kernel.
_IMPACTS = 0
_KILLING_AREA = 1
_DEATHS = 2


class Channel(IntEnum):
    """What is counted in each cell of a map, per flight."""

    IMPACTS = _IMPACTS
    KILLING_AREA = _KILLING_AREA  # m2
    DEATHS = _DEATHS


@dataclass(frozen=True)
class _TaskCounts:
    """What one task counted."""

    first_cell: Ints  # (col, row) on the frame
    cells: Floats  # (row, col, channel) from there
    crashes: Floats  # as one event's in `Tally.crashes`


class Tally:
    """The impacts of the events that come straight down, counted by cell of a map and by the deaths expected."""

    def __init__(self, frame: Frame, events: Sequence[Event], samples: Segments, failures: Floats, draws: int) -> None:
        """`failures` are those expected in a flight, by event and path sample."""
        self._frame = frame
        self._events = events
        self._failures = failures
        lon, lat, _ = samples.place(0.5)
        self._positions = np.stack(frame.index(lon, lat), axis=1)
        # Each sample takes the next run of the draws. A run of Sobol points is as even as the whole.
        affordable = max(_IMPACTS_AN_EVENT // len(samples), _FEWEST_A_SAMPLE)
        self._draws_a_sample = min(1 << (affordable.bit_length() - 1), draws)
        self.grids = [SparseGrid(len(Channel)) for _ in events]
        # By event and bin of expected deaths: the probability of such a crash, and the deaths from it.
        self.crashes = np.zeros((len(events), _BINS, _BIN_VALUES))

    def add(
        self,
        event_index: int,
        probability: float,
        tile: Tile,
        footprints: Footprints,
        pool: Threads,
        placement: FootprintPlacement,
    ) -> None:
        """Counts the impacts on one patch, of an outcome that has that `probability` if the event happens."""
        event = self._events[event_index]
        layers = placement.patch.values
        density = layers[..., Layer.PEOPLE] * event.exposed + layers[..., len(Layer) :].sum(axis=-1)
        samples = tile.samples.start + placement.chosen  # as the flight numbers them
        nodes = placement.nodes[placement.chosen]
        origins = placement.origins[placement.chosen]
        per_impact = probability * self._failures[event_index, samples, None] / self._draws_a_sample
        weights = placement.weights[placement.chosen] * per_impact

        to_frame = self._chart_to_frame(tile)
        from_aircraft = origins - tile.position[placement.chosen, None]
        frame_origins = self._positions[samples, None] + (to_frame[nodes] @ from_aircraft[..., None]).squeeze(axis=-1)
        patch_origins = on_patch(origins, placement.patch)
        corners = frame_origins[:, :, None] + _corner_offsets(footprints, to_frame)[nodes]
        counts_by_start: dict[int, _TaskCounts] = {}

        def count(task: slice) -> None:
            counts = _blank_counts(corners[task])
            _count_impacts(
                footprints.impacts,
                fixed_area(event),
                density,
                samples[task],
                self._draws_a_sample,
                nodes[task],
                weights[task],
                patch_origins[task],
                1 / placement.patch.attrs["step"],
                frame_origins[task] - counts.first_cell,
                to_frame,
                counts.cells,
                counts.crashes,
            )
            counts_by_start[task.start] = counts

        tasks = batches(len(samples), max(_IMPACTS_A_TASK // self._draws_a_sample, 1))
        for at_once in batches(len(tasks), pool.threads):
            pool.run(count, tasks[at_once])
            for task in tasks[at_once]:  # in order, so that the number of threads changes no digit
                self._add_counts(event_index, counts_by_start.pop(task.start))
        _refuse_too_many_cells(sum(grid.cells for grid in self.grids))

    def _chart_to_frame(self, tile: Tile) -> Floats:
        """By node: the matrix from an offset on the population's chart to one on the frame."""
        metres_to_frame = local_maps(tile.states, self._frame)[..., LINEAR_TERMS]
        return np.asarray(metres_to_frame @ np.linalg.inv(tile.to_chart[..., LINEAR_TERMS]))

    def _add_counts(self, event_index: int, counts: _TaskCounts) -> None:
        col, row = counts.first_cell
        self.grids[event_index].add(int(row), int(col), counts.cells)
        self.crashes[event_index] += counts.crashes


def _corner_offsets(footprints: Footprints, to_frame: Floats) -> Floats:
    """The four corners of each node's footprint, as offsets on the frame: (node, corner, col or row)."""
    node_count = len(to_frame)
    on_chart = footprints.corner[:node_count, None] + footprints.extent[:node_count, None] * _UNIT_SQUARE
    return np.asarray(on_chart @ to_frame.transpose(0, 2, 1))


def _blank_counts(corners: Floats) -> _TaskCounts:
    """Room for footprints with those corners on the frame: (path sample, node, corner, col or row)."""
    first_cell = np.floor(corners.min(axis=(0, 1, 2))).astype(np.int64)
    last_cell = np.floor(corners.max(axis=(0, 1, 2))).astype(np.int64)
    _refuse_too_many_cells(float(np.prod(last_cell - first_cell + 1.0)) * _TASK_CELL_COST)
    width, height = last_cell - first_cell + 1
    return _TaskCounts(first_cell, np.zeros((height, width, len(Channel))), np.zeros((_BINS, _BIN_VALUES)))


def _refuse_too_many_cells(cells: float) -> None:
    if cells > sizes.MAX_MAP_CELLS:
        raise InvalidValue(
            f"gives maps of over the limit of {sizes.MAX_MAP_CELLS:,} cells. Raise it, or split the route."
        )


@kernel
def _count_impacts(
    impacts: Singles,
    area: float,
    density: Floats,
    samples: Ints,
    draws_a_sample: int,
    nodes: Ints,
    weights: Floats,
    patch_origins: Floats,
    to_patch: float,
    frame_origins: Floats,
    to_frame: Floats,
    cells: Floats,
    crashes: Floats,
) -> None:
    """Adds each impact to `cells` and `crashes`. `density` is of people in the open per m2, on the patch."""
    last_row = density.shape[0] - 1
    last_col = density.shape[1] - 1
    for index in range(len(samples)):
        first = samples[index] * draws_a_sample % impacts.shape[2]
        for side in range(_NODES_A_SAMPLE):
            weight = weights[index, side]
            node = nodes[index, side]
            if weight == 0:
                continue
            cols = impacts[node, _COL, first:]
            rows = impacts[node, _ROW, first:]
            killing = impacts[node, _IMPACT_KILLING_AREA, first:]
            left = patch_origins[index, side, _COL]
            top = patch_origins[index, side, _ROW]
            x0 = frame_origins[index, side, _COL]
            y0 = frame_origins[index, side, _ROW]
            x_per_col = to_frame[node, _COL, _COL]
            x_per_row = to_frame[node, _COL, _ROW]
            y_per_col = to_frame[node, _ROW, _COL]
            y_per_row = to_frame[node, _ROW, _ROW]
            for draw in range(draws_a_sample):
                col = cols[draw]
                row = rows[draw]
                patch_row = np.uint64(max(min(int(top + row * to_patch), last_row), 0))
                patch_col = np.uint64(max(min(int(left + col * to_patch), last_col), 0))
                deaths = density[patch_row, patch_col] * area * killing[draw]
                y = np.uint64(max(min(int(y0 + y_per_col * col + y_per_row * row), cells.shape[0] - 1), 0))
                x = np.uint64(max(min(int(x0 + x_per_col * col + x_per_row * row), cells.shape[1] - 1), 0))
                cells[y, x, _IMPACTS] += weight
                cells[y, x, _KILLING_AREA] += weight * area * killing[draw]
                if deaths > 0:
                    cells[y, x, _DEATHS] += weight * deaths
                    size = np.uint64(np.float32(deaths).view(np.int32) >> _DROPPED_BITS)
                    crashes[size, _BIN_PROBABILITY] += weight
                    crashes[size, _BIN_DEATHS] += weight * deaths
