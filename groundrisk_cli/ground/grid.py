"""What every kind of file is reduced to: numbers on a regular grid, summed by blocks."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np
from pyproj import CRS

from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.kernel import kernel

if TYPE_CHECKING:
    from rasterio.transform import Affine

BEYOND = -np.inf  # a cell in a gap between tiles: it is outside the data, where NaN is nodata within it
MOST_PEOPLE = 1e15  # in a cell, a row or a feature; a larger number can only mark missing data
_CHUNK = 1024  # cells a side, read at once

# Takes a file's values, and the column and row of the first. Gives them checked, and in the product's units.
Interpret = Callable[[Floats, int, int], Floats]


class Sum(IntEnum):
    """What is summed for each block of cells. runs.py repeats these numbers for its kernel."""

    VALUE = 0
    COL_MOMENT = 1  # value times column
    ROW_MOMENT = 2  # value times row
    VALID = 3  # cells that have a value
    NODATA = 4  # cells that are nodata


# As plain numbers, for the kernel.
_VALUE = int(Sum.VALUE)
_COL_MOMENT = int(Sum.COL_MOMENT)
_ROW_MOMENT = int(Sum.ROW_MOMENT)
_VALID = int(Sum.VALID)
_NODATA = int(Sum.NODATA)


@dataclass(frozen=True)
class Cells:
    """A range of a grid's cells, and where it goes among the blocks that it is summed into."""

    left: int  # its first column
    top: int
    right: int  # one past its last column
    bottom: int
    to_col: int = 0  # of its first cell, counted in cells from the first block's corner
    to_row: int = 0
    block_width: int = 1  # cells
    block_height: int = 1

    @property
    def is_empty(self) -> bool:
        """Whether the range holds no cell."""
        return self.left >= self.right or self.top >= self.bottom

    def count_into(self, counts: Floats) -> None:
        """Adds to each block the number of these cells that lie in it."""
        blocks_down, blocks_across = counts.shape
        rows = _cells_per_block(self.to_row, self.bottom - self.top, self.block_height, blocks_down)
        cols = _cells_per_block(self.to_col, self.right - self.left, self.block_width, blocks_across)
        counts += np.outer(rows, cols)


@dataclass(kw_only=True, eq=False)
class Grid(ABC):
    """The cells of a file, which are read on demand. A new file format needs only `read`."""

    name: str  # for messages
    width: int  # cells
    height: int
    transform: "Affine"  # from column and row to the CRS
    crs: CRS | None  # None if the file names none
    units: tuple[str, ...] = ()  # as the file words them
    is_all_valid: bool = False  # known to hold no nodata
    is_sparse: bool = False  # so that reading costs nothing for empty ground

    @abstractmethod
    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        """The values of that range of cells, by row and column. Nodata is NaN."""

    def covers(self, col: Floats, row: Floats) -> Flags:
        """Whether each point lies within the grid's bounds."""
        return (col >= 0) & (col < self.width) & (row >= 0) & (row < self.height)

    def add_to(self, sums: Floats, cells: Cells, interpret: Interpret) -> None:
        """Adds those cells to the blocks of `sums`, whose last axis follows `Sum`."""
        for row in range(cells.top, cells.bottom, _CHUNK):
            for col in range(cells.left, cells.right, _CHUNK):
                values = self.read(col, row, min(col + _CHUNK, cells.right), min(row + _CHUNK, cells.bottom))
                to_col = cells.to_col + col - cells.left
                to_row = cells.to_row + row - cells.top
                _add_blocks(interpret(values, col, row), to_col, to_row, cells.block_width, cells.block_height, sums)


def _cells_per_block(first: int, count: int, block_size: int, blocks: int) -> Floats:
    """Along one axis: how many of `count` cells, from `first` on, lie in each block."""
    block_edges = np.arange(blocks + 1.0) * block_size
    return np.diff(np.clip(block_edges, first, first + max(count, 0)))


@kernel
def _add_blocks(values: Floats, left: int, top: int, block_width: int, block_height: int, sums: Floats) -> None:
    """`left` and `top` place `values` among the blocks. The last axis of `sums` follows `Sum`."""
    height, width = values.shape
    for j in range(height):
        row = (top + j) // block_height
        col, filled = divmod(left, block_width)
        for i in range(width):
            value = values[j, i]
            if value > BEYOND:
                sums[row, col, _VALUE] += value
                sums[row, col, _COL_MOMENT] += value * (left + i + 0.5)
                sums[row, col, _ROW_MOMENT] += value * (top + j + 0.5)
                sums[row, col, _VALID] += 1
            elif math.isnan(value):
                sums[row, col, _NODATA] += 1
            filled += 1
            if filled == block_width:
                col += 1
                filled = 0
