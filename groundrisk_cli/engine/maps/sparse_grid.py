"""A grid of any extent that stores only the ground on which something fell."""

from collections.abc import Iterator

import numpy as np

from groundrisk_cli.physics.arrays import Floats, Singles

BLOCK = 256  # cells a side of the squares in which maps are worked through and written
_TILE = 64  # cells a side of what is stored

Block = tuple[int, int]  # its row and column, counted in blocks from the frame's origin


class SparseGrid:
    """Arrays are (row, col, channel), and rows run north."""

    def __init__(self, channels: int) -> None:
        self._channels = channels
        self.tiles: dict[tuple[int, int], Singles] = {}

    @property
    def cells(self) -> int:
        return len(self.tiles) * _TILE**2

    @property
    def blocks(self) -> set[Block]:
        return {(row * _TILE // BLOCK, col * _TILE // BLOCK) for row, col in self.tiles}

    def add(self, row: int, col: int, values: Floats) -> None:
        for key, own, theirs in _overlaps(row, col, *values.shape[:2]):
            if values[theirs].any():
                if key not in self.tiles:
                    self.tiles[key] = np.zeros((_TILE, _TILE, self._channels), np.float32)
                self.tiles[key][own] += values[theirs]

    def block(self, block: Block, channel: int) -> Singles:
        dense = np.zeros((BLOCK, BLOCK), np.float32)
        for key, own, theirs in _overlaps(block[0] * BLOCK, block[1] * BLOCK, BLOCK, BLOCK):
            if key in self.tiles:
                dense[theirs] = self.tiles[key][own][..., channel]
        return dense

    def corners(self) -> Iterator[Floats]:
        """Of the cells with anything in them, as columns and rows."""
        for (down, across), tile in self.tiles.items():
            rows, cols = np.nonzero(tile[..., 0])
            if len(rows):
                yield np.array([(cols.min(), rows.min()), (cols.max(), rows.max())]) + _TILE * np.array(
                    [across, down], float
                )

    def values(self, channel: int) -> Singles:
        """Those that are not 0, in no order."""
        parts = [tile[..., channel][tile[..., channel] > 0] for tile in self.tiles.values()]
        return np.concatenate([*parts, np.empty(0, np.float32)])


def _overlaps(
    row: int, col: int, height: int, width: int
) -> Iterator[tuple[tuple[int, int], tuple[slice, slice], tuple[slice, slice]]]:
    """Each tile under a window, with their common part as the tile and as the window count it."""

    def along(first: int, count: int) -> Iterator[tuple[int, slice, slice]]:
        for tile in range(first // _TILE, (first + count - 1) // _TILE + 1):
            start, end = max(first, tile * _TILE), min(first + count, (tile + 1) * _TILE)
            yield tile, slice(start - tile * _TILE, end - tile * _TILE), slice(start - first, end - first)

    for down, own_rows, rows in along(row, height):
        for across, own_cols, cols in along(col, width):
            yield (down, across), (own_rows, own_cols), (rows, cols)
