"""A grid of any extent that stores only the ground on which something fell."""

import itertools
from collections.abc import Iterator

import numpy as np

from groundrisk_cli.physics.arrays import Floats, Singles

BLOCK = 256  # cells a side of the squares in which maps are worked through and written
TILE = 64  # cells a side of what is stored

Block = tuple[int, int]  # its row and column, counted in blocks from the frame's origin
_TileKey = tuple[int, int]  # its row and column, counted in tiles from the frame's origin
_Cells = tuple[slice, slice]  # rows and columns of an array


class SparseGrid:
    """Cells with several channels each. Arrays are (row, col, channel), and rows run north."""

    def __init__(self, channels: int) -> None:
        self._channels = channels
        self._tiles: dict[_TileKey, Singles] = {}

    @property
    def cells(self) -> int:
        """How many are stored."""
        return len(self._tiles) * TILE**2

    @property
    def blocks(self) -> set[Block]:
        """Those in which anything is stored."""
        return {(row * TILE // BLOCK, col * TILE // BLOCK) for row, col in self._tiles}

    @property
    def blocks_within_a_tile(self) -> set[Block]:
        """Those in which anything is stored, or that a stored tile touches."""
        steps = list(itertools.product((-1, 0, 1), repeat=2))
        tiles = {(row + down, col + across) for row, col in self._tiles for down, across in steps}
        return {(row * TILE // BLOCK, col * TILE // BLOCK) for row, col in tiles}

    def add_tile(self, key: _TileKey, values: Floats | Singles) -> None:
        """Adds to a whole tile."""
        if key in self._tiles:
            self._tiles[key] += values
        else:
            self._tiles[key] = values.astype(np.float32)

    def take_in(self, other: "SparseGrid") -> None:
        """Adds the other's cells to these."""
        for key, tile in other._tiles.items():
            self.add_tile(key, tile)

    def add(self, row: int, col: int, values: Singles) -> None:
        """Adds an array, whose first cell is at `row` and `col`."""
        height, width, _ = values.shape
        for key, in_tile, in_window in _tiles_under(row, col, height, width):
            if values[in_window].any():
                if key not in self._tiles:
                    self._tiles[key] = np.zeros((TILE, TILE, self._channels), np.float32)
                self._tiles[key][in_tile] += values[in_window]

    def scale(self, channel: int, factor: float) -> None:
        """Multiplies one channel of every cell."""
        for tile in self._tiles.values():
            tile[..., channel] *= factor

    def window(self, row: int, col: int, height: int, width: int) -> Singles:
        """All channels of the cells from `row` and `col` on, with 0 where nothing is stored."""
        dense = np.zeros((height, width, self._channels), np.float32)
        for key, in_tile, in_window in _tiles_under(row, col, height, width):
            if key in self._tiles:
                dense[in_window] = self._tiles[key][in_tile]
        return dense

    def block(self, block: Block, channel: int) -> Singles:
        """One channel of a block, with 0 where nothing is stored."""
        block_row, block_col = block
        dense = np.zeros((BLOCK, BLOCK), np.float32)
        for key, in_tile, in_window in _tiles_under(block_row * BLOCK, block_col * BLOCK, BLOCK, BLOCK):
            if key in self._tiles:
                dense[in_window] = self._tiles[key][in_tile][..., channel]
        return dense

    def corners(self, channel: int) -> Iterator[Floats]:
        """For each tile, two opposite corners of the cells in which that channel is not 0, as columns and rows."""
        for (tile_row, tile_col), tile in self._tiles.items():
            rows, cols = np.nonzero(tile[..., channel])
            if len(rows):
                in_tile = np.array([(cols.min(), rows.min()), (cols.max(), rows.max())])
                yield in_tile + TILE * np.array([tile_col, tile_row], float)

    def where_positive(self, channel: int) -> Singles:
        """The cells in which that channel is above 0, in no order: (cell, channel)."""
        parts = [tile[tile[..., channel] > 0] for tile in self._tiles.values()]
        return np.concatenate([*parts, np.empty((0, self._channels), np.float32)])

    def total(self, channel: int) -> float:
        """The sum of a channel over all cells."""
        return float(sum(tile[..., channel].sum(dtype=float) for tile in self._tiles.values()))


def _tiles_under(row: int, col: int, height: int, width: int) -> Iterator[tuple[_TileKey, _Cells, _Cells]]:
    """Each tile under a window, with their common cells as the tile counts them and as the window does."""
    for tile_row, tile_rows, window_rows in _tiles_along(row, height):
        for tile_col, tile_cols, window_cols in _tiles_along(col, width):
            yield (tile_row, tile_col), (tile_rows, tile_cols), (window_rows, window_cols)


def _tiles_along(first: int, count: int) -> Iterator[tuple[int, slice, slice]]:
    """The same along one axis, for `count` cells from the `first`."""
    for tile in range(first // TILE, (first + count - 1) // TILE + 1):
        tile_start = tile * TILE
        start = max(first, tile_start)
        end = min(first + count, tile_start + TILE)
        yield tile, slice(start - tile_start, end - tile_start), slice(start - first, end - first)
