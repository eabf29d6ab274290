"""New draws of the impacts that land within one window, held in bounded memory, and the risk that they bring there."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from groundrisk_cli.engine.areas.canvas import Shape
from groundrisk_cli.engine.footprints.batches import DrawBatch
from groundrisk_cli.engine.individual.near_stretches import NearStretches, near_stretches
from groundrisk_cli.engine.individual.sources import Flights
from groundrisk_cli.engine.maps.points import PointLayer
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.refinement.error import REPLICATES
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.physics.arrays import Floats, Ints, Singles
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.spec.units import SECONDS_PER_HOUR

MOST_IMPACTS = 6_000_000  # that are held, at 32 bytes each. Of more, an even sample is held
_FIRST_SEED = 1 << 20  # so that these draws are not those that chose the window
_GOLDEN_SECTION = 0.6180339887498949  # its multiples spread evenly from 0 to 1
_TICKETS_A_BATCH = 1_000_003  # between the first tickets of two batches

# The kernels' rows. Places count from the corner of the window, so that single precision serves.
_X = 0
_Y = 1
_TO_END_X = 2
_TO_END_Y = 3
_RADIUS = 4
_RISK = 5
_REPLICATE = 6
_TICKET = 7  # from 0 to 1: the impact is held if this is under the share that is held
_ROWS = 8
SQUARES = -1  # of the sums at a point, after those of the replicates


class Probes(NamedTuple):
    """A square of points, in m on the flights' frame. Its rows run north."""

    x: float  # of its middle
    y: float
    pitch: float
    side: int  # points; an odd number

    def points(self) -> tuple[Floats, Floats]:
        """x and y, by row and column."""
        offsets = self.pitch * (np.arange(self.side) - self.side // 2)
        x, y = np.meshgrid(self.x + offsets, self.y + offsets)
        return x, y


class NearbyImpacts:
    """Those of all the falls of some flights, with so many `draws` a footprint."""

    def __init__(self, flights: Sequence[Flights], window: Box, draws: int, pool: Threads) -> None:
        self.window = window
        self._share = 1.0  # of the impacts, that is held
        self._held = 0
        self._by_ground: dict[int, tuple[Shape, list[Singles]]] = {}  # by the id of the ground that is kept clear
        tasks = (
            (near, batch) for near in near_stretches(flights, window) for batch in near.batches(draws, _FIRST_SEED)
        )
        for (_, (near, batch)), (rows, share) in pool.map(self._landed, enumerate(tasks)):
            kept_clear = near.flights.kept_clear(batch.tile)
            self._hold(kept_clear, rows if share == self._share else _sample(rows, self._share))

    @property
    def count(self) -> float:
        """About how many landed in the window, held or not."""
        return self._held / self._share

    @property
    def mean_radius(self) -> float | None:
        """Of the lethal areas in m, by the risk that they bring; None if there is no risk."""
        parts = [rows for _, of_one_ground in self._by_ground.values() for rows in of_one_ground]
        risk = sum(rows[_RISK].sum(dtype=float) for rows in parts)
        return float(sum((rows[_RADIUS] * rows[_RISK]).sum(dtype=float) for rows in parts) / risk) if risk else None

    def sums(self, probes: Probes, widening: float, pool: Threads) -> Iterator[tuple[Shape, Floats]]:
        """For each ground that is kept clear: the risk at each probe from the failures of that time.

        The last axis has each replicate's part of the risk, and then `SQUARES`. Each lethal area is widened by so many
        metres, and its risk is thinned to match.
        """
        to_the_corner = probes.pitch * (probes.side // 2)
        left = probes.x - to_the_corner - self.window.left
        top = probes.y - to_the_corner - self.window.top
        shape = probes.side, probes.side, REPLICATES + 1

        def cover(rows: Singles) -> Floats:
            sums = np.zeros(shape)
            _cover(rows, 1 / self._share, left, top, probes.pitch, widening, sums)
            return sums

        for kept_clear, parts in self._by_ground.values():
            yield kept_clear, sum((covered for _, covered in pool.map(cover, parts)), np.zeros(shape))

    def _landed(self, task: tuple[int, tuple[NearStretches, DrawBatch]]) -> tuple[Singles, float]:
        """The rows of a batch, and the share of its impacts that they are.

        Another thread may lower the share meanwhile. The tickets make what is held in the end the same either way.
        """
        number, (near, batch) = task
        share = self._share
        case = near.flights.case
        tile = batch.tile
        seconds = np.repeat(case.sampling.stretches.duration[tile.stretches] / tile.sample_counts, tile.sample_counts)
        failures_a_second = near.flights.count * near.event.rate / SECONDS_PER_HOUR
        first_ticket = number * _TICKETS_A_BATCH
        parts = [np.empty((_ROWS, 0), np.float32)]
        for footprints in case.builders[near.event].build(batch, with_velocity=True):
            layer = PointLayer(case.mission, near.event, batch, footprints, near.flights.metres)
            for points in layer.points(seconds * failures_a_second, np.ones(len(seconds)), self.window):
                rows = np.empty((_ROWS, len(points.x)), np.float32)
                shape = points.x, points.y, points.to_end_x, points.to_end_y, points.radius
                harm = points.seconds, points.in_the_open, points.striking
                corner = self.window.left, self.window.top
                count = _fill_rows(shape, harm, points.replicate, corner, first_ticket, share, rows)
                parts.append(rows if count == len(points.x) else rows[:, :count].copy())
                first_ticket += len(points.x)
        return np.hstack(parts), share

    def _hold(self, kept_clear: Shape, rows: Singles) -> None:
        if not rows.size:
            return
        _, parts = self._by_ground.setdefault(id(kept_clear), (kept_clear, []))
        parts.append(rows)
        self._held += rows.shape[1]
        while self._held > MOST_IMPACTS:
            self._share /= 2
            self._held = 0
            for _, parts in self._by_ground.values():
                for index, rows in enumerate(parts):
                    parts[index] = _sample(rows, self._share)
                    self._held += parts[index].shape[1]


def _sample(rows: Singles, share: float) -> Singles:
    return np.compress(rows[_TICKET] < share, rows, axis=1)


@kernel
def _fill_rows(
    shape: tuple[Floats, Floats, Floats, Floats, Floats],  # for the first five rows
    harm: tuple[Floats, Floats, Floats],  # the failures that each impact stands for, its killing area and its area
    replicate: Ints,
    corner: tuple[float, float],
    first_ticket: int,
    share: float,
    rows: Singles,  # filled
) -> int:
    """Gives the number of impacts whose ticket is under the `share`."""
    x, y, to_end_x, to_end_y, radius = shape
    failures, killing, striking = harm
    count = 0
    for point in range(len(x)):
        turns = (first_ticket + point) * _GOLDEN_SECTION
        rows[_TICKET, count] = turns - np.floor(turns)
        if share < 1 and rows[_TICKET, count] >= share:
            continue
        rows[_X, count] = x[point] - corner[_X]
        rows[_Y, count] = y[point] - corner[_Y]
        rows[_TO_END_X, count] = to_end_x[point]
        rows[_TO_END_Y, count] = to_end_y[point]
        rows[_RADIUS, count] = radius[point]
        rows[_RISK, count] = failures[point] * killing[point] / striking[point] if striking[point] > 0 else 0.0
        rows[_REPLICATE, count] = replicate[point]
        count += 1
    return count


@kernel
def _cover(rows: Singles, scale: float, left: float, top: float, pitch: float, widening: float, sums: Floats) -> None:
    """Adds each impact, times `scale`, to the probes that its widened lethal area covers, by row and column."""
    last = len(sums) - 1
    for point in range(rows.shape[1]):
        x = rows[_X, point] - left
        y = rows[_Y, point] - top
        end_x = np.float64(rows[_TO_END_X, point])
        end_y = np.float64(rows[_TO_END_Y, point])
        radius = np.float64(rows[_RADIUS, point])
        wide = radius + widening
        first_col = max(math.ceil((x - abs(end_x) - wide) / pitch), 0)
        last_col = min(math.floor((x + abs(end_x) + wide) / pitch), last)
        first_row = max(math.ceil((y - abs(end_y) - wide) / pitch), 0)
        last_row = min(math.floor((y + abs(end_y) + wide) / pitch), last)
        if first_col > last_col or first_row > last_row:
            continue
        length_squared = end_x * end_x + end_y * end_y
        per_length_squared = 1 / length_squared if length_squared else 0.0
        straight = 4 * np.sqrt(length_squared)
        thinning = radius * (straight + np.pi * radius) / (wide * (straight + np.pi * wide))
        risk = scale * rows[_RISK, point] * thinning
        replicate = int(rows[_REPLICATE, point])
        for row in range(first_row, last_row + 1):
            for col in range(first_col, last_col + 1):
                to_x = col * pitch - x
                to_y = row * pitch - y
                along = min(max((to_x * end_x + to_y * end_y) * per_length_squared, -1.0), 1.0)
                covered = risk * ((to_x - along * end_x) ** 2 + (to_y - along * end_y) ** 2 <= wide * wide)
                sums[row, col, replicate] += covered
                sums[row, col, SQUARES] += covered * covered
