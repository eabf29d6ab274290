"""A grid that stores only runs of equal cells along its rows. Polygons, points and tables become such a grid."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS

from groundrisk_cli.ground.grid import Cells, Grid, Interpret, Sum
from groundrisk_cli.physics.arrays import Floats, Ints, Singles
from groundrisk_cli.physics.kernel import inlined, kernel

Columns = NDArray[np.int32]

_FULL_COVER = 1 - 1e-5  # of a cell; more is all of it, but for the rounding of edges that polygons share

# The members of `Sum`, repeated since a kernel may use only the constants of its own file.
_VALUE = 0
_COL_MOMENT = 1
_ROW_MOMENT = 2
_VALID = 3


class Runs(NamedTuple):
    """Runs of equal cells, in order of row and then of column. Cached conversions store the fields in this order."""

    first_of_row: Ints  # the index of each row's first run, and then the number of runs
    start: Columns  # by run: its first column
    end: Columns  # one past its last column
    value: Singles  # of each of its cells
    cover: Singles  # the share of each of its cells that has data

    @classmethod
    def from_cells(cls, col: Ints, row: Ints, value: Floats, width: int, height: int) -> "Runs":
        """A run for each cell that is named. Values that fall in one cell add up."""
        cell_numbers, cell_index = np.unique(row * width + col, return_inverse=True)
        start = (cell_numbers % width).astype(np.int32)
        return cls(
            first_of_row=np.searchsorted(cell_numbers, np.arange(height + 1) * width),
            start=start,
            end=start + 1,
            value=np.bincount(cell_index, value).astype(np.float32),
            cover=np.ones(len(cell_numbers), np.float32),
        )

    def add_to(self, sums: Floats, cells: Cells, scale: float = 1.0) -> None:
        """Adds every `Sum` but NODATA to the blocks, with the values times `scale`."""
        bounds = (cells.left, cells.top, cells.right, cells.bottom)
        _add_runs(*self, *bounds, cells.to_col, cells.to_row, cells.block_width, cells.block_height, scale, sums)

    def dense(self, left: int, top: int, right: int, bottom: int) -> Floats:
        """The `Sum`s of each cell in that range."""
        sums = np.zeros((bottom - top, right - left, len(Sum)))
        self.add_to(sums, Cells(left, top, right, bottom))
        return sums


@dataclass(kw_only=True, eq=False)
class RunGrid(Grid):
    """A grid of runs. Its values were checked when it was made, so they only need their scale."""

    crs: CRS  # chosen before the grid was made
    runs: Runs
    description: str  # of what it was made from, such as "92 polygons"
    detail: float  # m: the size of the areas that the people were given for
    is_sparse: bool = True

    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        sums = self.runs.dense(left, top, right, bottom)
        has_data = self.is_all_valid | (sums[..., Sum.VALID] > 0)
        return np.where(has_data, sums[..., Sum.VALUE], np.nan)

    def add_to(self, sums: Floats, cells: Cells, interpret: Interpret) -> None:
        if cells.is_empty:
            return
        valid_before = sums[..., Sum.VALID].copy()
        scale = interpret(np.ones((1, 1)), 0, 0).item()
        self.runs.add_to(sums, cells, scale)
        cell_counts = np.zeros(valid_before.shape)
        cells.count_into(cell_counts)
        if self.is_all_valid:
            covered = cell_counts
        else:
            covered = np.minimum(sums[..., Sum.VALID] - valid_before, cell_counts)
            covered = np.where(covered > _FULL_COVER * cell_counts, cell_counts, covered)
        sums[..., Sum.VALID] = valid_before + covered
        sums[..., Sum.NODATA] += cell_counts - covered

    def at(self, col: Ints, row: Ints) -> tuple[Floats, Floats]:
        """The value and the cover of cells within the grid."""
        value, cover = np.zeros((2, len(col)))
        _look_up(*self.runs, col, row, value, cover)
        if self.is_all_valid:
            return value, np.ones(len(col))
        return value, np.where(cover > _FULL_COVER, 1, cover)


@inlined
def _first_run_past(first_of_row: Ints, end: Columns, row: int, col: int) -> int:
    """The first run of the row that ends past that column."""
    low = first_of_row[row]
    high = first_of_row[row + 1]
    while low < high:
        middle = (low + high) >> 1
        if end[middle] > col:
            high = middle
        else:
            low = middle + 1
    return int(low)


@kernel
def _look_up(
    first_of_row: Ints,
    start: Columns,
    end: Columns,
    value: Singles,
    cover: Singles,
    col: Ints,
    row: Ints,
    point_value: Floats,
    point_cover: Floats,
) -> None:
    """Sets the value and the cover of each point that lies in a run."""
    for point in range(len(col)):
        run = _first_run_past(first_of_row, end, row[point], col[point])
        if run < first_of_row[row[point] + 1] and start[run] <= col[point]:
            point_value[point] = value[run]
            point_cover[point] = cover[run]


@kernel
def _add_runs(
    first_of_row: Ints,
    start: Columns,
    end: Columns,
    value: Singles,
    cover: Singles,
    left: int,
    top: int,
    right: int,
    bottom: int,
    to_col: int,
    to_row: int,
    block_width: int,
    block_height: int,
    scale: float,
    sums: Floats,
) -> None:
    """Takes the fields of `Runs` and of `Cells`. Each run is cut at the edges of the blocks that it crosses."""
    shift = to_col - left
    blocks_per_cell = 1 / block_width
    for row in range(top, bottom):
        blocks = sums[(row - top + to_row) // block_height]
        row_middle = row - top + to_row + 0.5
        for run in range(_first_run_past(first_of_row, end, row, left), first_of_row[row + 1]):
            if start[run] >= right:
                break
            first = max(start[run], left) + shift
            last = min(end[run], right) + shift
            block = int((first + 0.5) * blocks_per_cell)
            while first < last:
                edge = min((block + 1) * block_width, last)
                total = scale * value[run] * (edge - first)
                blocks[block, _VALUE] += total
                blocks[block, _COL_MOMENT] += total * (first + edge) / 2
                blocks[block, _ROW_MOMENT] += total * row_middle
                blocks[block, _VALID] += cover[run] * (edge - first)
                first = edge
                block += 1
