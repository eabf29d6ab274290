"""What every kind of file is reduced to: numbers on a regular grid, summed by blocks."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np
from pyproj import CRS

from groundrisk_cli.diagnostics.errors import InputError
from groundrisk_cli.ground.chunk_cache import CACHE
from groundrisk_cli.ground.chunks import Chunk, Offsets, SparseChunk, as_chunk, chunk_sides
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.kernel import kernel

if TYPE_CHECKING:
    from rasterio.transform import Affine

BEYOND = -np.inf  # a cell in a gap between tiles: it is outside the data, where NaN is nodata within it
MOST_PEOPLE = 1e15  # in a cell, a row or a feature; a larger number can only mark missing data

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
_NO_SUM = -1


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

    @property
    def bounds(self) -> tuple[int, int, int, int]:
        """Its left, top, right and bottom."""
        return self.left, self.top, self.right, self.bottom

    def within(self, left: int, top: int, right: int, bottom: int) -> "Cells":
        """Those of its cells that lie in that range. They go to the same blocks."""
        left = max(left, self.left)
        top = max(top, self.top)
        right = min(right, self.right)
        bottom = min(bottom, self.bottom)
        to_col = self.to_col + left - self.left
        to_row = self.to_row + top - self.top
        return Cells(left, top, right, bottom, to_col, to_row, self.block_width, self.block_height)

    def counted_from(self, col: int, row: int) -> "Cells":
        """The same cells, on a grid whose first cell is at that column and row."""
        return replace(self, left=self.left - col, top=self.top - row, right=self.right - col, bottom=self.bottom - row)

    def pieces(self, width: int, height: int) -> Iterator["Cells"]:
        """Its cells, cut at every multiple of that width and that height."""
        if self.is_empty:
            return
        for top in range(self.top - self.top % height, self.bottom, height):
            for left in range(self.left - self.left % width, self.right, width):
                yield self.within(left, top, left + width, top + height)

    def count_into(self, counts: Floats) -> None:
        """Adds to each block the number of these cells that lie in it."""
        blocks_down, blocks_across = counts.shape
        rows = _cells_per_block(self.to_row, self.bottom - self.top, self.block_height, blocks_down)
        cols = _cells_per_block(self.to_col, self.right - self.left, self.block_width, blocks_across)
        counts += np.outer(rows, cols)


@dataclass(kw_only=True, eq=False)
class Grid(ABC):
    """The cells of a file, which are read on demand. A new file format needs only `read`.

    The other methods keep what `read` gives, and several threads may call them at once.
    """

    name: str  # for messages
    width: int  # cells
    height: int
    transform: "Affine"  # from column and row to the CRS
    crs: CRS | None  # None if the file names none
    units: tuple[str, ...] = ()  # as the file words them
    is_all_valid: bool = False  # known to hold no nodata
    is_sparse: bool = False  # so that reading costs nothing for empty ground
    block_sides: tuple[int, int] = (1, 1)  # the width and height of the cells that the file decodes together

    @abstractmethod
    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        """The values of that range of cells, by row and column. Nodata is NaN."""

    def covers(self, col: Floats, row: Floats) -> Flags:
        """Whether each point lies within the grid's bounds."""
        return (col >= 0) & (col < self.width) & (row >= 0) & (row < self.height)

    def values_in(self, cells: Cells) -> Floats:
        """The values of those cells, by row and column."""
        values = np.empty((cells.bottom - cells.top, cells.right - cells.left))
        for piece, chunk in self._chunks_in(cells):
            left, top, right, bottom = piece.counted_from(cells.left, cells.top).bounds
            values[top:bottom, left:right] = chunk.dense()
        return values

    def values_at(self, col: Ints, row: Ints) -> Floats:
        """The values of single cells within the grid."""
        values = np.empty(len(col))
        width, height = chunk_sides(*self.block_sides)
        for members in grouped(row // height * self.width + col // width):
            left = int(col[members[0]]) // width * width
            top = int(row[members[0]]) // height * height
            values[members] = self._chunk(left, top).at(col[members] - left, row[members] - top)
        return values

    def add_to(self, sums: Floats, cells: Cells, interpret: Interpret) -> None:
        """Adds those cells to the blocks of `sums`, whose last axis follows `Sum`."""
        for piece, chunk in self._chunks_in(cells):
            add_chunk(sums, piece, chunk, interpret)

    def _chunks_in(self, cells: Cells) -> Iterator[tuple[Cells, Chunk]]:
        """The pieces of that range, each with its values."""
        width, height = chunk_sides(*self.block_sides)
        for piece in cells.pieces(width, height):
            left = piece.left // width * width
            top = piece.top // height * height
            yield piece, self._chunk(left, top).within(*piece.counted_from(left, top).bounds)

    def _chunk(self, left: int, top: int) -> Chunk:
        width, height = chunk_sides(*self.block_sides)
        right = min(left + width, self.width)
        bottom = min(top + height, self.height)
        return CACHE.chunk(self, (left, top), lambda: as_chunk(self.read(left, top, right, bottom)))


def grouped(keys: Ints) -> list[Ints]:
    """For each distinct key, in rising order, the indices that have it."""
    if not len(keys):
        return []
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order])) + 1
    return np.split(order, starts)


def add_chunk(sums: Floats, cells: Cells, chunk: Chunk, interpret: Interpret) -> None:
    """Adds to the blocks of `sums` a chunk that holds just those cells."""
    offsets, values, fill_sum = _listed(cells, chunk, interpret)
    width = cells.right - cells.left
    height = cells.bottom - cells.top
    placement = (cells.to_col, cells.to_row, cells.block_width, cells.block_height)
    _add_blocks(offsets, values, fill_sum, width, height, *placement, sums)


def _listed(cells: Cells, chunk: Chunk, interpret: Interpret) -> tuple[Offsets, Floats, int]:
    """The offsets and interpreted values of some cells of the chunk, and the `Sum` that counts all the others."""
    if isinstance(chunk, SparseChunk):
        with suppress(InputError):  # a list cannot say where the bad value lies; the whole chunk can
            values = interpret(np.append(chunk.values, chunk.fill).astype(float, copy=False)[None], 0, 0).ravel()
            if not abs(values[-1]) > 0:
                return chunk.offsets, values[:-1], _VALID if values[-1] == 0 else _NODATA
    values = interpret(chunk.dense(), cells.left, cells.top).ravel()
    return np.arange(len(values), dtype=np.int32), values, _NO_SUM


def _cells_per_block(first: int, count: int, block_size: int, blocks: int) -> Floats:
    """Along one axis: how many of `count` cells, from `first` on, lie in each block."""
    block_edges = np.arange(blocks + 1.0) * block_size
    return np.diff(np.clip(block_edges, first, first + max(count, 0)))


@kernel
def _add_blocks(
    offsets: Offsets,
    values: Floats,
    fill_sum: int,
    width: int,
    height: int,
    left: int,
    top: int,
    block_width: int,
    block_height: int,
    sums: Floats,
) -> None:
    """Takes what `_listed` gives. `left` and `top` place the chunk among the blocks of `sums`."""
    if fill_sum != _NO_SUM:
        for row in range(top // block_height, (top + height - 1) // block_height + 1):
            rows = min((row + 1) * block_height, top + height) - max(row * block_height, top)
            for col in range(left // block_width, (left + width - 1) // block_width + 1):
                cols = min((col + 1) * block_width, left + width) - max(col * block_width, left)
                sums[row, col, fill_sum] += rows * cols
    blocks_per_cell = 1 / block_width
    cell = 0
    for j in range(height):
        row = (top + j) // block_height
        while cell < len(offsets) and offsets[cell] < (j + 1) * width:
            middle = left + offsets[cell] - j * width + 0.5
            col = int(middle * blocks_per_cell)
            value = values[cell]
            if fill_sum != _NO_SUM:
                sums[row, col, fill_sum] -= 1
            if value > BEYOND:
                sums[row, col, _VALUE] += value
                sums[row, col, _COL_MOMENT] += value * middle
                sums[row, col, _ROW_MOMENT] += value * (top + j + 0.5)
                sums[row, col, _VALID] += 1
            elif math.isnan(value):
                sums[row, col, _NODATA] += 1
            cell += 1
