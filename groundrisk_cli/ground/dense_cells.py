"""The densest cells of a raster within a wide disc. They are too few for any draw of a flyaway to find."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from groundrisk_cli.ground.grid import Cells, Grid
from groundrisk_cli.ground.parcels import boxes_in_reach
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.ground.runs import RunGrid
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import Disc

_MOST = 20_000  # cells, or runs of equal cells
_PIECE_SIDE = 1024  # cells that are looked at at once
_SMALLEST_CELL = 0.25  # of the area of the largest in reach
_VALUE = 2  # the row of the value, after the column and the row, and before the count of cells


class DenseCells(NamedTuple):
    """All the ground that has more than `least` people per m2. Arrays are by cell."""

    least: float
    lon: Floats
    lat: Floats
    density: Floats  # people per m2
    area: Floats  # m2


def dense_cells(raster: PopulationRaster, disc: Disc, least: float) -> DenseCells:
    """Those in and around the disc. Where very many have over `least` people per m2, only the densest."""
    kept = np.empty((4, 0))
    most_dropped = 0.0
    for box in boxes_in_reach(raster, disc):
        width, height = raster.cell_sides(box)
        to_value = _SMALLEST_CELL * width * height if raster.holds_counts else 1 / PER_KM2
        cells = Cells(int(box.left), int(box.top), int(box.right) + 1, int(box.bottom) + 1)
        for part in _above(raster.grid, cells, least * to_value / raster.scale):
            kept = np.hstack([kept, part[:, part[_VALUE] > most_dropped]])
            if kept.shape[1] > _MOST:
                most_dropped = np.partition(kept[_VALUE], -_MOST)[-_MOST]
                kept = kept[:, kept[_VALUE] > most_dropped]
    col, row, value, count = kept
    if not len(col):
        return DenseCells(np.inf if most_dropped else least, col, row, value, count)
    cell_area = raster.cell_area(col, row)
    to_density = raster.scale / cell_area if raster.holds_counts else np.full(len(col), raster.scale * PER_KM2)
    least = max(least, most_dropped * float(to_density.max()))
    is_dense = value * to_density > least
    lon, lat = raster.position(col[is_dense], row[is_dense])
    return DenseCells(least, lon, lat, (value * to_density)[is_dense], (cell_area * count)[is_dense])


def _above(grid: Grid, cells: Cells, least: float) -> Iterator[Floats]:
    """Rows of the column, the row, the file's own value and the count of cells, some cells at a time."""
    if isinstance(grid, RunGrid):
        runs = grid.runs
        first = runs.first_of_row[cells.top]
        chosen = first + np.flatnonzero(runs.value[first : runs.first_of_row[cells.bottom]] > least)
        chosen = chosen[(runs.end[chosen] > cells.left) & (runs.start[chosen] < cells.right)]
        rows = np.searchsorted(runs.first_of_row, chosen, side="right") - 0.5
        lengths = runs.end[chosen] - runs.start[chosen]
        yield np.stack([runs.start[chosen] + lengths / 2, rows, runs.value[chosen], lengths])
        return
    for piece in cells.pieces(_PIECE_SIDE, _PIECE_SIDE):
        values = grid.values_in(piece)
        row, col = np.divmod(np.flatnonzero(values > least), values.shape[1])
        yield np.stack([piece.left + col + 0.5, piece.top + row + 0.5, values[row, col], np.ones(len(row))])
