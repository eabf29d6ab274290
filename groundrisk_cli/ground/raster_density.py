"""The people of a raster, on its own cells and at points. Counts are never interpolated."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.ground.charts import Window
from groundrisk_cli.ground.grid import Sum, grouped
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.physics.arrays import Flags, Floats, Ints

_AREA_NODES = np.linspace(0, 1, 3)  # of the way along each side of a window: where true areas are worked out
_BLOCKS_IN_REACH = 3  # the least, from a point to the edge of the ground that is searched for people


@dataclass(frozen=True)
class RasterReading:
    """What the file says of some ground. The rest of each cell lies beyond the file's edge."""

    density: Floats  # people per m2
    valid: Floats  # the share of each cell that has a value
    nodata: Floats  # the share of each cell that is nodata


def read_window(raster: PopulationRaster, window: Window) -> RasterReading:
    """The mean over each cell of a window whose steps are whole."""
    means = raster.summed(window) / (window.col_step * window.row_step)
    to_per_m2 = 1 / _cell_areas(raster, window) if raster.holds_counts else PER_KM2
    return RasterReading(means[..., Sum.VALUE] * to_per_m2, means[..., Sum.VALID], means[..., Sum.NODATA])


def read_points(raster: PopulationRaster, lon: Floats, lat: Floats, *, exact: bool = True) -> RasterReading:
    """The cell at each point. Without `exact`, the density only tells somebody from nobody."""
    col, row = raster.index(lon, lat)
    col = col.ravel()
    row = row.ravel()
    sums = raster.sums_at(col, row)
    density = sums[:, Sum.VALUE]
    if exact:
        settled = np.flatnonzero(density)
        if len(settled) and raster.holds_counts:
            density[settled] /= _areas_under(raster, col[settled], row[settled])
        else:
            density[settled] *= PER_KM2
    valid = sums[:, Sum.VALID]
    nodata = sums[:, Sum.NODATA]
    return RasterReading(density.reshape(lon.shape), valid.reshape(lon.shape), nodata.reshape(lon.shape))


def nobody_near(raster: PopulationRaster, lon: Floats, lat: Floats, distance: float) -> Flags:
    """Points within the raster's bounds that have no people within `distance` [m] along either axis of its grid.

    No point's answer depends on the other points.
    """
    col, row = raster.index(lon, lat)
    is_deserted = np.zeros(len(col), bool)
    # Most points are cleared by their own cell, with no search.
    searched = np.flatnonzero(raster.holds(col, row) & (raster.sums_at(col, row)[:, Sum.VALUE] == 0))
    if not len(searched):
        return is_deserted
    col = col[searched]
    row = row[searched]
    reach = distance / np.stack(raster.cell_sides_at(col, row))  # cells, by axis and point
    block_width, block_height = np.clip(np.round(reach) // _BLOCKS_IN_REACH, 1, raster.width + raster.height).astype(
        int
    )
    for alike in grouped(block_width * (block_height.max() + 1) + block_height):
        block_sides = int(block_width[alike[0]]), int(block_height[alike[0]])
        is_deserted[searched[alike]] = _nobody_in_reach(raster, col[alike], row[alike], reach[:, alike], *block_sides)
    return is_deserted


def _nobody_in_reach(
    raster: PopulationRaster, col: Floats, row: Floats, reach: Floats, block_width: int, block_height: int
) -> Flags:
    """Whether all blocks of that size are empty, within each point's `reach` in columns and in rows."""
    is_deserted = np.zeros(len(col), bool)
    col_reach, row_reach = reach
    for members, window in raster.windows_around(col, row, block_width, block_height, float(reach.max())):
        is_settled = raster.summed(window)[..., Sum.VALUE] > 0
        # A summed-area table: the settled blocks above and to the left of each corner.
        counts = np.zeros((window.height + 1, window.width + 1), int)
        counts[1:, 1:] = is_settled.cumsum(axis=0).cumsum(axis=1)
        left, right = _block_range(col[members], col_reach[members], block_width, window.col)
        top, bottom = _block_range(row[members], row_reach[members], block_height, window.row)
        settled_blocks = counts[bottom, right] - counts[top, right] - counts[bottom, left] + counts[top, left]
        is_deserted[members] = settled_blocks == 0
    return is_deserted


def _block_range(index: Floats, reach: Floats, block_size: int, first_block: int) -> tuple[Ints, Ints]:
    """Along one axis of a window: the first block within `reach` cells of each point, and one past the last."""
    first = np.floor((index - reach) / block_size).astype(int) - first_block
    last = np.floor((index + reach) / block_size).astype(int) - first_block
    return first, last + 1


def _cell_areas(raster: PopulationRaster, window: Window) -> Floats:
    """The m2 of a raster's cell, at each cell of the window. Interpolated, since across a patch it changes slowly."""
    node_cols, col_weights = _nodes_and_weights(window.cols)
    node_rows, row_weights = _nodes_and_weights(window.rows)
    node_areas = raster.cell_area(*np.meshgrid(node_cols, node_rows))
    return np.asarray(np.einsum("ja,ab->jb", row_weights, node_areas) @ col_weights.T)


def _nodes_and_weights(centres: Floats) -> tuple[Floats, Floats]:
    """Even nodes from the first centre to the last, and the weights that interpolate them at each centre."""
    nodes = centres[0] + (centres[-1] - centres[0]) * _AREA_NODES
    along = np.arange(len(centres))[:, None] / max(len(centres) - 1, 1)
    weights = np.maximum(1 - np.abs(along - _AREA_NODES) / _AREA_NODES[1], 0)
    return nodes, weights


def _areas_under(raster: PopulationRaster, col: Floats, row: Floats) -> Floats:
    """The m2 of the cell that each point lies in. A cell that holds several points is measured once."""
    cell_number = row // 1 * raster.width + col // 1
    _, first_point, cell_index = np.unique(cell_number, return_index=True, return_inverse=True)
    areas = raster.cell_area(col[first_point] // 1 + 0.5, row[first_point] // 1 + 0.5)
    return areas[cell_index]
