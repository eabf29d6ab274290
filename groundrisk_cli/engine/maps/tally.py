"""Counts single impacts as the engine slides its footprints: where each lands, and how many it is expected to kill.

A footprint's table holds means, which is all that the collective risk needs. The F-N curve needs each impact's own
lethal area with the density that it meets.
"""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.engine.convolution.sliding import FootprintPlacement
from groundrisk_cli.engine.footprints.tables import Footprints
from groundrisk_cli.engine.maps.sparse_grid import SparseGrid
from groundrisk_cli.engine.measures.consequence import fixed_area
from groundrisk_cli.engine.parallel.threads import Threads, batches
from groundrisk_cli.engine.sampling.tiles import Tile, local_maps
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.arrays import Floats, Ints, Singles
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.events import Event

_IMPACTS_AN_EVENT, _FEWEST_A_SAMPLE, _IMPACTS_A_TASK = 1 << 23, 256, 1 << 19
# Expected deaths are binned by a float32's top bits: 16 bins an octave.
_DROPPED_BITS = 19
_BINS = 1 << (31 - _DROPPED_BITS)


class Channel(IntEnum):
    """Of a cell, per flight."""

    IMPACTS = 0
    KILLING_AREA = 1  # m2
    DEATHS = 2


class Tally:
    def __init__(self, frame: Frame, events: Sequence[Event], samples: Segments, failures: Floats, draws: int) -> None:
        """`failures` are those expected in a flight, by event and sample."""
        self._frame, self._events, self._failures = frame, events, failures
        self._place = np.stack(frame.index(*samples.place(0.5)[:2]), axis=1)
        # Each sample takes the next run of the draws. A run of Sobol points is as even as the whole.
        self._run = min(1 << (max(_IMPACTS_AN_EVENT // len(samples), _FEWEST_A_SAMPLE).bit_length() - 1), draws)
        self.sheets = [SparseGrid(len(Channel)) for _ in events]
        self.crashes = np.zeros((len(events), _BINS, 2))  # by expected deaths: their probability, and their deaths

    def add(
        self,
        event: int,
        share: float,
        tile: Tile,
        footprints: Footprints,
        workers: Threads,
        placement: FootprintPlacement,
    ) -> None:
        layers, attrs = placement.patch.values, placement.patch.attrs
        density = layers[..., Layer.PEOPLE] * self._events[event].exposed + layers[..., len(Layer) :].sum(axis=-1)
        area = fixed_area(self._events[event])
        numbers = tile.samples.start + placement.chosen
        knots, origins = placement.knots[placement.chosen], placement.origins[placement.chosen]
        weights = placement.weights[placement.chosen] * (share * self._failures[event, numbers, None] / self._run)
        # From an offset on the population's chart to one on the frame.
        to_frame = local_maps(tile.states, self._frame)[..., :2] @ np.linalg.inv(tile.to_chart[..., :2])
        shift = origins - tile.position[placement.chosen, None]
        on_frame = self._place[numbers, None] + (to_frame[knots] @ shift[..., None])[..., 0]
        on_patch = (origins - (attrs["left"], attrs["top"])) / attrs["step"]
        corners = footprints.corner[: len(to_frame), None] + footprints.extent[: len(to_frame), None] * _SQUARE
        reach = on_frame[:, :, None] + (corners @ to_frame.transpose(0, 2, 1))[knots]
        done: dict[int, tuple[Ints, Floats, Floats]] = {}

        def count(part: slice) -> None:
            low, high = (np.floor(end(reach[part], axis=(0, 1, 2))).astype(np.int64) for end in (np.min, np.max))
            _refuse_too_many(float(np.prod(high - low + 1.0)) * 4)
            cells, crashes = np.zeros((*(high - low + 1)[::-1], len(Channel))), np.zeros((_BINS, 2))
            placed = on_patch[part], 1 / attrs["step"], on_frame[part] - low, to_frame
            _count(
                footprints.impacts,
                area,
                density,
                numbers[part],
                self._run,
                knots[part],
                weights[part],
                *placed,
                cells,
                crashes,
            )
            done[part.start] = low, cells, crashes

        tasks = batches(len(numbers), max(_IMPACTS_A_TASK // self._run, 1))
        for some in batches(len(tasks), workers.threads):
            workers.start(count, tasks[some])()
            for task in tasks[some]:  # in order, so that the number of threads changes no digit
                (col, row), cells, crashes = done.pop(task.start)
                self.sheets[event].add(int(row), int(col), cells)
                self.crashes[event] += crashes
        _refuse_too_many(sum(sheet.cells for sheet in self.sheets))


_SQUARE = np.array([(0, 0), (0, 1), (1, 0), (1, 1)])


def _refuse_too_many(cells: float) -> None:
    if cells > sizes.MAX_MAP_CELLS:
        raise InvalidValue(
            f"gives maps of over the limit of {sizes.MAX_MAP_CELLS:,} cells. Raise it, or split the route."
        )


@kernel
def _count(
    impacts: Singles,
    area: float,
    density: Floats,
    numbers: Ints,
    run: int,
    knots: Ints,
    weights: Floats,
    on_patch: Floats,
    per_step: float,
    on_frame: Floats,
    to_frame: Floats,
    cells: Floats,
    crashes: Floats,
) -> None:
    last_row, last_col = density.shape[0] - 1, density.shape[1] - 1
    for s in range(len(numbers)):
        first = numbers[s] * run % impacts.shape[2]
        for side in range(2):
            weight, knot = weights[s, side], knots[s, side]
            if weight == 0:
                continue
            cols, rows, killing = impacts[knot, 0, first:], impacts[knot, 1, first:], impacts[knot, 2, first:]
            left, top, x0, y0 = on_patch[s, side, 0], on_patch[s, side, 1], on_frame[s, side, 0], on_frame[s, side, 1]
            xc, xr, yc, yr = to_frame[knot, 0, 0], to_frame[knot, 0, 1], to_frame[knot, 1, 0], to_frame[knot, 1, 1]
            for d in range(run):
                col, row = cols[d], rows[d]
                j = np.uint64(max(min(int(top + row * per_step), last_row), 0))
                i = np.uint64(max(min(int(left + col * per_step), last_col), 0))
                deaths = density[j, i] * area * killing[d]
                j = np.uint64(max(min(int(y0 + yc * col + yr * row), cells.shape[0] - 1), 0))
                i = np.uint64(max(min(int(x0 + xc * col + xr * row), cells.shape[1] - 1), 0))
                cells[j, i, 0] += weight
                cells[j, i, 1] += weight * area * killing[d]
                if deaths > 0:
                    cells[j, i, 2] += weight * deaths
                    size = np.uint64(np.float32(deaths).view(np.int32) >> _DROPPED_BITS)
                    crashes[size, 0] += weight
                    crashes[size, 1] += weight * deaths
