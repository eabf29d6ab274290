"""Slides footprints over the population grid, to every path sample (la Cour-Harbo 2019, Eq. 7).

Density is constant within a cell and weight is constant within a bin, so their overlap is exact at
any offset. The population is never resampled.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr

from groundrisk_cli.engine.footprints.tables import Footprints
from groundrisk_cli.engine.measures.consequence import Consequence, channels
from groundrisk_cli.engine.parallel.threads import Threads, batches
from groundrisk_cli.engine.sampling.tiles import Tile
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.kernel import inlined, kernel

_CELLS_A_TASK = 100_000
_MOST_ACROSS = 400  # cells of a patch, between its samples and across a footprint
_ROUNDING = 1e-13  # probability that is only the noise of subtracting sums


@dataclass(frozen=True)
class FootprintPlacement:
    """Where footprints were put on a patch. Arrays are by sample of the tile, and by its two knots."""

    patch: xr.DataArray
    chosen: Ints
    knots: Ints
    weights: Floats
    origins: Floats  # on the chart


def convolve(
    tile: Tile, footprints: Footprints, workers: Threads, watch: Callable[[FootprintPlacement], None] | None = None
) -> Floats:
    """The `Consequence` at each of the tile's samples."""
    knots = np.stack([tile.first_knot, tile.first_knot + (tile.blend > 0)], axis=1)
    weights = np.stack([1 - tile.blend, tile.blend], axis=1)
    # Both footprints are first moved to the blended mean, so that blending does not widen them.
    means = footprints.mean[knots]
    centre = tile.position + (means * weights[..., None]).sum(axis=1)
    corners, extents = centre[:, None] + footprints.corner[knots] - means, footprints.extent[knots]
    if not np.isfinite(corners + extents).all():
        raise ArithmeticError("a footprint is not finite")
    # Cells much finer than a footprint's bins add time and no detail. Near a zone they are divided down to that size.
    population, bins, low = tile.population, footprints.table.shape[1] - 1, corners.min(axis=1)
    finest = population.finest(tile.chart, low, (corners + extents).max(axis=1) - low)
    near_zone, finest = finest < np.inf, np.minimum(finest, 1)
    a_bin = np.sqrt(np.prod(extents + finest[:, None, None], axis=2).max(axis=1)) / bins
    a_bin = np.maximum(a_bin, extents.max(axis=(1, 2)) / _MOST_ACROSS)
    merges = 2 ** np.floor(np.log2(np.maximum(a_bin, finest)))
    consequences = np.zeros((len(knots), channels(len(population.groups))))
    for merge, chosen in _by_patch(merges, near_zone, centre):
        (left, top), (right, bottom) = (corners[chosen].min(axis=(0, 1)), (corners + extents)[chosen].max(axis=(0, 1)))
        patch = population.patch(tile.chart, Box(left, top, right, bottom), merge, bool(near_zone[chosen[0]]))
        on_patch, size = (
            (corners - (patch.attrs["left"], patch.attrs["top"])) / patch.attrs["step"],
            extents / patch.attrs["step"],
        )
        slide = partial(_slide, footprints.table, patch.values, knots, weights, on_patch, size, consequences)
        samples_a_task = max(int(_CELLS_A_TASK / np.prod(size[chosen, 0] + 2, axis=1).mean()), 1)
        workers.start(slide, [chosen[part] for part in batches(len(chosen), samples_a_task)])()
        if watch:
            watch(FootprintPlacement(patch, chosen, knots, weights, centre[:, None] - means))
    consequences[:, Consequence.OUT_OF_RANGE] = (footprints.out_of_range[knots] * weights).sum(axis=1)
    return np.maximum(consequences, 0)


def _by_patch(merges: Floats, near_zone: Flags, centres: Floats) -> Iterator[tuple[float, Ints]]:
    """The samples that share a size of cell, in groups that lie close enough together for one patch."""
    for merge, is_near in sorted(set(zip(merges.tolist(), near_zone.tolist(), strict=True))):
        chosen = np.flatnonzero((merges == merge) & (near_zone == is_near))
        square = (centres[chosen] - centres[chosen].min(axis=0)) // (merge * _MOST_ACROSS) @ (1, 1 << 20)
        for each in np.unique(square):
            yield merge, chosen[square == each]


@inlined
def _bin_and_part(position: float, bins: int) -> tuple[np.uint64, float]:
    clamped = min(max(position, 0.0), bins)
    index = min(int(clamped), bins - 1)
    return np.uint64(index), clamped - index


@inlined
def _summed(table: Floats, j: np.uint64, i: np.uint64, down: float, across: float, weight: int) -> float:
    one = np.uint64(1)
    upper = table[j, i, weight] + across * (table[j, i + one, weight] - table[j, i, weight])
    lower = table[j + one, i, weight] + across * (table[j + one, i + one, weight] - table[j + one, i, weight])
    return float(upper + down * (lower - upper))


@kernel
def _slide(
    tables: Floats,
    layers: Floats,
    knots: Ints,
    weights: Floats,
    corners: Floats,
    sizes: Floats,
    consequences: Floats,
    chosen: Ints,
) -> None:
    """The last axes of `layers` and `consequences` follow `Layer` and `Consequence`."""
    bins = tables.shape[1] - 1
    above = np.empty((layers.shape[1] + 1, 3))
    bin_of, part_of = np.empty(layers.shape[1] + 1, np.uint64), np.empty(layers.shape[1] + 1)
    groups = layers.shape[2] - 5
    for sample in chosen:
        for side in range(2):
            weight = weights[sample, side]
            if weight == 0:
                continue
            table = tables[knots[sample, side]]
            left, top = corners[sample, side, 0], corners[sample, side, 1]
            width, height = sizes[sample, side, 0], sizes[sample, side, 1]
            first_col, end_col = max(math.floor(left), 0), min(math.floor(left + width) + 1, layers.shape[1])
            first_row, end_row = max(math.floor(top), 0), min(math.floor(top + height) + 1, layers.shape[0])
            struck = killed = screened = outside = blind = nodata = 0.0
            # Unsigned indices spare the test for negative ones.
            cols = range(np.uint64(first_col), np.uint64(max(end_col, 0)))
            for col in cols:
                above[col, 0] = above[col, 1] = above[col, 2] = 0.0
                bin_of[col], part_of[col] = _bin_and_part((col + 1.0 - left) * (bins / width), bins)
            for row in range(np.uint64(first_row), np.uint64(max(end_row, 0))):
                j, down = _bin_and_part((row + 1.0 - top) * (bins / height), bins)
                before_0 = before_1 = before_2 = 0.0
                for col in cols:
                    i, across = bin_of[col], part_of[col]
                    # Weight up to this cell's far corner, less the columns before it and the rows above it.
                    sum_0 = _summed(table, j, i, down, across, 0)
                    sum_1 = _summed(table, j, i, down, across, 1)
                    sum_2 = _summed(table, j, i, down, across, 2)
                    probability = sum_0 - before_0 - above[col, 0]
                    striking, killing = sum_1 - before_1 - above[col, 1], sum_2 - before_2 - above[col, 2]
                    above[col, 0], above[col, 1], above[col, 2] = (sum_0 - before_0, sum_1 - before_1, sum_2 - before_2)
                    before_0, before_1, before_2 = sum_0, sum_1, sum_2
                    if probability > _ROUNDING:
                        struck += striking * layers[row, col, 0]
                        killed += killing * layers[row, col, 0]
                        screened += killing * layers[row, col, 1]
                        outside += probability * layers[row, col, 2]
                        blind += probability * layers[row, col, 3]
                        nodata += probability * layers[row, col, 4]
                        for group in range(groups):
                            consequences[sample, 7 + 2 * group] += weight * striking * layers[row, col, 5 + group]
                            consequences[sample, 8 + 2 * group] += weight * killing * layers[row, col, 5 + group]
            for channel, value in enumerate((struck, killed, screened, outside, blind, nodata)):
                consequences[sample, channel] += weight * value
