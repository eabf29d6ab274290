"""Puts a tile's footprints at each of its path samples, and reads the patches of population that lie under them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr

from groundrisk_cli.engine.convolution.sliding import slide
from groundrisk_cli.engine.footprints.tables import Footprints
from groundrisk_cli.engine.measures.consequence import Consequence, channel_count
from groundrisk_cli.engine.parallel.threads import Threads, batches
from groundrisk_cli.engine.sampling.tiles import Tile
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.physics.arrays import Flags, Floats, Ints

_CELLS_A_TASK = 100_000  # under the footprints of all its path samples
_MOST_ACROSS = 400  # cells of a patch, between its samples and across a footprint
_SQUARE_NUMBER = (1, 1 << 20)  # times a square's column and row, which gives it one number


@dataclass(frozen=True)
class FootprintPlacement:
    """Where footprints were put on a patch. Arrays are by path sample of the tile, and by its two nodes."""

    patch: xr.DataArray
    chosen: Ints  # the path samples that are on this patch
    nodes: Ints  # whose footprints are blended
    weights: Floats  # of each in the blend
    origins: Floats  # (col, row) on the chart, from which each footprint's offsets count


def convolve(
    tile: Tile, footprints: Footprints, pool: Threads, watch: Callable[[FootprintPlacement], None] | None = None
) -> Floats:
    """The `Consequence` at each of the tile's path samples. `watch` is called once for each patch."""
    nodes = np.stack([tile.first_node, tile.first_node + (tile.blend > 0)], axis=1)
    weights = np.stack([1 - tile.blend, tile.blend], axis=1)
    # Both footprints are first moved to the blended mean, so that blending does not widen them.
    means = footprints.mean[nodes]
    centres = tile.position + (means * weights[..., None]).sum(axis=1)
    corners = centres[:, None] + footprints.corner[nodes] - means
    extents = footprints.extent[nodes]
    far_corners = corners + extents
    if not np.isfinite(far_corners).all():
        raise ArithmeticError("a footprint is not finite")

    cell_sizes, near_zone = _cell_sizes(tile, corners, extents, footprints.bins)
    consequences = np.zeros((tile.sample_count, channel_count(len(tile.population.groups))))
    for cell_size, is_near_zone, chosen in _samples_by_patch(cell_sizes, near_zone, centres):
        left, top = corners[chosen].min(axis=(0, 1))
        right, bottom = far_corners[chosen].max(axis=(0, 1))
        patch = tile.population.patch(tile.chart, Box(left, top, right, bottom), cell_size, is_near_zone)
        patch_corners = on_patch(corners, patch)
        patch_extents = extents / patch.attrs["step"]
        slide_samples = partial(
            slide, footprints.table, patch.values, nodes, weights, patch_corners, patch_extents, consequences
        )
        pool.run(slide_samples, _tasks(chosen, patch_extents))
        if watch:
            watch(FootprintPlacement(patch, chosen, nodes, weights, centres[:, None] - means))
    consequences[:, Consequence.OUT_OF_RANGE] = (footprints.out_of_range[nodes] * weights).sum(axis=1)
    return np.maximum(consequences, 0)


def on_patch(on_chart: Floats, patch: xr.DataArray) -> Floats:
    """Columns and rows of the chart, along the last axis, as those of the patch."""
    return np.asarray((on_chart - (patch.attrs["left"], patch.attrs["top"])) / patch.attrs["step"])


def _cell_sizes(tile: Tile, corners: Floats, extents: Floats, bins: int) -> tuple[Floats, Flags]:
    """By path sample: the size of cell to read, in cells of the chart, and whether a zone is near.

    Cells much finer than a footprint's bins add time and no detail. Near a zone they are divided down to that size.
    """
    low = corners.min(axis=1)
    high = (corners + extents).max(axis=1)
    for_zones = tile.population.finest(tile.chart, low, high - low)
    finest = np.minimum(for_zones, 1)
    footprint_area = np.prod(extents + finest[:, None, None], axis=2).max(axis=1)
    bin_size = np.sqrt(footprint_area) / bins
    bin_size = np.maximum(bin_size, extents.max(axis=(1, 2)) / _MOST_ACROSS)
    power_of_two = 2 ** np.floor(np.log2(np.maximum(bin_size, finest)))
    return power_of_two, for_zones < np.inf


def _samples_by_patch(cell_sizes: Floats, near_zone: Flags, centres: Floats) -> Iterator[tuple[float, bool, Ints]]:
    """The path samples that share a size of cell and nearness to a zone, in groups close enough for one patch."""
    for cell_size, is_near_zone in sorted(set(zip(cell_sizes.tolist(), near_zone.tolist(), strict=True))):
        alike = np.flatnonzero((cell_sizes == cell_size) & (near_zone == is_near_zone))
        offsets = centres[alike] - centres[alike].min(axis=0)
        squares = (offsets // (cell_size * _MOST_ACROSS)) @ _SQUARE_NUMBER
        for square in np.unique(squares):
            yield cell_size, is_near_zone, alike[squares == square]


def _tasks(samples: Ints, patch_extents: Floats) -> list[Ints]:
    """The path samples in batches, judged by the cells under the first footprint of each."""
    cells_a_sample = np.prod(patch_extents[samples, 0] + 2, axis=1).mean()  # a part of a cell more at each end
    samples_a_task = max(int(_CELLS_A_TASK / cells_a_sample), 1)
    return [samples[batch] for batch in batches(len(samples), samples_a_task)]
