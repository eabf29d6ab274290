"""Chunks: rectangles of a file's cells as they were decoded, held in little memory."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.physics.arrays import Floats, Ints, Singles

Offsets = NDArray[np.int32]  # of cells in a rectangle, counted along its rows

_CHUNK_SIDE = 512  # cells, if the file's blocks are no larger
_WIDEST_CHUNK = 8192  # cells
_MOST_CELLS = 2048 * 2048  # in a chunk
_MOST_LISTED = 0.4  # of a chunk's cells; with more, a list of them saves no memory


@dataclass(frozen=True)
class DenseChunk:
    """Every cell of a rectangle."""

    values: Floats | Singles  # by row and column

    @property
    def nbytes(self) -> int:
        """The memory that it holds."""
        return self.values.nbytes

    def within(self, left: int, top: int, right: int, bottom: int) -> "DenseChunk":
        """That range of its cells."""
        return DenseChunk(self.values[top:bottom, left:right])

    def dense(self) -> Floats:
        """A copy of its values, by row and column."""
        return self.values.astype(float)

    def at(self, col: Ints, row: Ints) -> Floats:
        """The values of those cells."""
        return self.values[row, col].astype(float)


@dataclass(frozen=True)
class SparseChunk:
    """A rectangle in which most cells hold `fill`. The others are listed, in order."""

    width: int  # cells
    height: int
    fill: float  # 0 or NaN
    offsets: Offsets
    values: Floats | Singles

    @property
    def nbytes(self) -> int:
        """The memory that it holds."""
        return self.offsets.nbytes + self.values.nbytes

    def within(self, left: int, top: int, right: int, bottom: int) -> "SparseChunk":
        """That range of its cells."""
        width = right - left
        height = bottom - top
        if (width, height) == (self.width, self.height):
            return self
        rows = np.arange(height, dtype=np.int32)
        row_starts = (rows + top) * self.width + left
        firsts = self.offsets.searchsorted(row_starts)
        counts = self.offsets.searchsorted(row_starts + width) - firsts
        skipped = firsts - (counts.cumsum() - counts)
        listed = np.arange(counts.sum()) + skipped.repeat(counts)
        offsets = self.offsets[listed] - (row_starts - rows * width).repeat(counts)
        return SparseChunk(width, height, self.fill, offsets.astype(np.int32, copy=False), self.values[listed])

    def dense(self) -> Floats:
        """A copy of its values, by row and column."""
        values = np.full(self.height * self.width, self.fill)
        values[self.offsets] = self.values
        return values.reshape(self.height, self.width)

    def at(self, col: Ints, row: Ints) -> Floats:
        """The values of those cells."""
        if not len(self.offsets):
            return np.full(len(col), self.fill)
        wanted = (row * self.width + col).astype(np.int32)
        listed = np.minimum(self.offsets.searchsorted(wanted), len(self.offsets) - 1)
        return np.where(self.offsets[listed] == wanted, self.values[listed], self.fill).astype(float)


Chunk = DenseChunk | SparseChunk


def as_chunk(values: Floats) -> Chunk:
    """Cells, by row and column, in whichever form is smaller. No digit is lost."""
    height, width = values.shape
    cells = values.ravel()
    most_listed = _MOST_LISTED * len(cells)
    fill = 0.0
    is_listed = cells != 0
    if np.count_nonzero(is_listed) > most_listed:
        fill = np.nan
        is_listed = ~np.isnan(cells)
    if np.count_nonzero(is_listed) > most_listed:
        return DenseChunk(_narrowed(values))
    offsets = np.flatnonzero(is_listed)
    return SparseChunk(width, height, fill, offsets.astype(np.int32), _narrowed(cells[offsets]))


def chunk_sides(block_width: int, block_height: int) -> tuple[int, int]:
    """The width and height of a chunk of whole blocks of a file, be they tiles or strips, unless they are vast."""
    width = min(block_width * max(_CHUNK_SIDE // block_width, 1), _WIDEST_CHUNK)
    height = block_height * max(_CHUNK_SIDE**2 // width // block_height, 1)
    return width, min(height, _MOST_CELLS // width)


def _narrowed(values: Floats) -> Floats | Singles:
    """In single precision, if that changes none of them."""
    with np.errstate(over="ignore"):
        singles = values.astype(np.float32)
    is_same = (singles == values) | np.isnan(singles)
    return singles if is_same.all() else values
