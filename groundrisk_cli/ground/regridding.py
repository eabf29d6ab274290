"""The people on a map's own cells, for pictures and counts. No risk is worked out from this."""

import math

import numpy as np
import xarray as xr

from groundrisk_cli.ground.charts import Box, Frame
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.earth import Disc

_PIECE_SIDE = 256  # cells that are read at once
_NODES = 9  # points a side of a piece, which are placed exactly; its cells are interpolated between them
_ROUNDING = 1e-13  # of a patch's people: a box with fewer has nobody


def node_weights(count: int, nodes: int) -> Floats:
    """The weights that give the middles of `count` cells from even nodes, of which the two ends are on the edges."""
    middles = (np.arange(count)[:, None] + 0.5) / count * (nodes - 1)
    return np.asarray(np.maximum(1 - np.abs(middles - np.arange(nodes)), 0))


def density_on(
    population: ZonedPopulation, frame: Frame, row: int, col: int, height: int, width: int, wanted: Flags | None = None
) -> Floats:
    """Everyone, sheltered or not, per m2 of each cell from `row` and `col` on, or of those that are `wanted`."""
    everyone = population.everyone()
    density = np.zeros((height, width))
    for top in range(0, height, _PIECE_SIDE):
        for left in range(0, width, _PIECE_SIDE):
            piece = np.s_[top : top + _PIECE_SIDE, left : left + _PIECE_SIDE]
            chosen = np.ones(density[piece].shape, bool) if wanted is None else wanted[piece]
            if chosen.any():
                density[piece][chosen] = _piece_density(everyone, frame, row + top, col + left, chosen)
    return density


def everyone_in(patch: xr.DataArray) -> Floats:
    """People per m2 in each cell of a patch, with those of every group."""
    in_groups = patch.values[..., len(Layer) :].sum(axis=-1)
    return np.asarray(patch.values[..., Layer.PEOPLE] + in_groups)


def box_means(patch: xr.DataArray, cols: Floats, rows: Floats, wide: float, tall: float) -> Floats:
    """People per m2 in boxes of that size, in cells of the chart, around places on the chart."""
    density = everyone_in(patch)
    height, width = density.shape
    summed_area = np.pad(density.cumsum(axis=0).cumsum(axis=1), (1, 0))
    step = patch.attrs["step"]

    def sum_up_to(col_offset: float, row_offset: float) -> Floats:
        """The summed-area table at one corner of each box, interpolated between its entries."""
        x = (cols + col_offset * wide - patch.attrs["left"]) / step
        y = (rows + row_offset * tall - patch.attrs["top"]) / step
        i = x.astype(int).clip(0, width - 1)
        j = y.astype(int).clip(0, height - 1)
        above = _along_row(summed_area, j, i, x)
        below = _along_row(summed_area, j + 1, i, x)
        return np.asarray(above + (y - j) * (below - above))

    in_box = sum_up_to(0.5, 0.5) - sum_up_to(0.5, -0.5) - sum_up_to(-0.5, 0.5) + sum_up_to(-0.5, -0.5)
    in_patch = summed_area[height, width]
    return np.where(in_box > _ROUNDING * in_patch, in_box * step**2 / (wide * tall), 0)


def _along_row(table: Floats, row: Ints, col: Ints, x: Floats) -> Floats:
    """The table at `x`, on the line through that column and the next."""
    return np.asarray(table[row, col] + (x - col) * (table[row, col + 1] - table[row, col]))


def _piece_density(population: ZonedPopulation, frame: Frame, row: int, col: int, chosen: Flags) -> Floats:
    """People per m2 of the `chosen` cells of one piece of the frame."""
    height, width = chosen.shape
    node_cols, node_rows = np.meshgrid(np.linspace(col, col + width, _NODES), np.linspace(row, row + height, _NODES))
    lon, lat = frame.position(node_cols, node_rows)
    if not np.isfinite(lon + lat).all():  # at the rim of a map of the whole Earth
        return np.zeros(int(chosen.sum()))
    chart = population.chart(Disc.around(lon, lat, frame.cell))
    nodes = np.stack(chart.index(lon, lat))
    cols, rows = (node_weights(height, _NODES) @ nodes @ node_weights(width, _NODES).T)[:, chosen]
    wide, tall = _box_of_a_cell(nodes, width, height)
    box = Box(cols.min() - wide, rows.min() - tall, cols.max() + wide, rows.max() + tall)
    merge = 2.0 ** math.floor(math.log2(max(wide, tall)))
    return box_means(population.patch(chart, box, merge), cols, rows, wide, tall)


def _box_of_a_cell(nodes: Floats, width: int, height: int) -> tuple[float, float]:
    """The width and height of a box on the chart that has the area of one cell. Rows of such boxes leave no gaps.

    `nodes` are the columns, and then the rows, on the chart of the nodes of `width` by `height` cells.
    """
    # How far one cell east, and one cell north, lead on the chart.
    east_cols, east_rows = np.diff(nodes, axis=2).mean(axis=(1, 2)) * (_NODES - 1) / width
    north_cols, north_rows = np.diff(nodes, axis=1).mean(axis=(1, 2)) * (_NODES - 1) / height
    tall = math.hypot(east_rows, north_rows)
    area = abs(east_cols * north_rows - east_rows * north_cols)
    return area / tall, tall
