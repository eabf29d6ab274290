"""Tiles of one grid, read as a whole. Where they overlap, a cell is counted once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
from rasterio.transform import Affine

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.ground.chunks import DenseChunk
from groundrisk_cli.ground.grid import BEYOND, Cells, Grid, Interpret, add_chunk
from groundrisk_cli.physics.arrays import Flags, Floats, Ints

_MOST_MISALIGNMENT = 0.05  # of a cell
_PIECE_SIDE = 1024  # cells, that are summed at once


class PlacedTile(NamedTuple):
    """A tile, and where its first cell lies on a larger grid."""

    grid: Grid
    col: int
    row: int


@dataclass(kw_only=True, eq=False)
class Mosaic(Grid):
    """The least grid that holds several tiles. Cells in the gaps between them read as BEYOND."""

    tiles: list[PlacedTile]

    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        return self.values_in(Cells(left, top, right, bottom))

    def values_in(self, cells: Cells) -> Floats:
        values = np.full((cells.bottom - cells.top, cells.right - cells.left), BEYOND)
        for (grid, col, row), part in self._tiles_in(cells):
            left, top, right, bottom = part.counted_from(cells.left, cells.top).bounds
            so_far = values[top:bottom, left:right]
            so_far[:] = _overlaid(so_far, grid.values_in(part.counted_from(col, row)))
        return values

    def values_at(self, col: Ints, row: Ints) -> Floats:
        values = np.full(len(col), BEYOND)
        for tile in self.tiles:
            tile_col = col - tile.col
            tile_row = row - tile.row
            is_inside = tile.grid.covers(tile_col.astype(float), tile_row.astype(float))
            from_tile = tile.grid.values_at(tile_col[is_inside], tile_row[is_inside])
            values[is_inside] = _overlaid(values[is_inside], from_tile)
        return values

    def add_to(self, sums: Floats, cells: Cells, interpret: Interpret) -> None:
        """Each tile adds its own cells, except near an overlap."""
        for piece in cells.pieces(_PIECE_SIDE, _PIECE_SIDE):
            tiles = list(self._tiles_in(piece))
            pairs = combinations((part for _, part in tiles), 2)
            if all(part.within(*other.bounds).is_empty for part, other in pairs):
                for tile, part in tiles:
                    tile.grid.add_to(sums, part.counted_from(tile.col, tile.row), partial(_in_tile, interpret, tile))
            else:
                add_chunk(sums, piece, DenseChunk(self.values_in(piece)), interpret)

    def covers(self, col: Floats, row: Floats) -> Flags:
        by_tile = [tile.grid.covers(col - tile.col, row - tile.row) for tile in self.tiles]
        return np.asarray(np.any(by_tile, axis=0))

    def _tiles_in(self, cells: Cells) -> Iterator[tuple[PlacedTile, Cells]]:
        """Each tile that meets that range of cells, with the part of the range that it covers."""
        for tile in self.tiles:
            part = cells.within(tile.col, tile.row, tile.col + tile.grid.width, tile.row + tile.grid.height)
            if not part.is_empty:
                yield tile, part


def mosaic_name(paths: Sequence[Path]) -> str:
    """What messages call a list of files."""
    first, *others = paths
    return f"{first.name} and {len(others)} more" if others else first.name


def mosaic(tiles: Sequence[Grid], name: str) -> Grid:
    """The tiles as one grid of that name. Refuses tiles whose cells do not line up."""
    first = tiles[0]
    if len(tiles) == 1:
        return replace(first, name=name)
    on_first = [_placed_on(first, tile) for tile in tiles]
    left = min(tile.col for tile in on_first)
    top = min(tile.row for tile in on_first)
    placed = [PlacedTile(tile.grid, tile.col - left, tile.row - top) for tile in on_first]
    cells = first.transform
    corner_x = cells.c + cells.a * left + cells.b * top
    corner_y = cells.f + cells.d * left + cells.e * top
    return Mosaic(
        name=name,
        width=max(tile.col + tile.grid.width for tile in placed),
        height=max(tile.row + tile.grid.height for tile in placed),
        transform=Affine(cells.a, cells.b, corner_x, cells.d, cells.e, corner_y),
        crs=first.crs,
        units=tuple(unit for tile in tiles for unit in tile.units),
        tiles=placed,
    )


def _placed_on(first: Grid, tile: Grid) -> PlacedTile:
    """Where a tile lies on the first tile's grid."""
    if not _share_a_crs(tile, first):
        raise InvalidValue(f"{tile.name} and {first.name} have different coordinate systems. Give tiles of one grid.")
    # From the tile's columns and rows to the first tile's. If the two line up, it is a shift by whole cells.
    onto_first = np.linalg.solve(np.reshape(first.transform, (3, 3)), np.reshape(tile.transform, (3, 3)))
    stretch, shift = np.split(onto_first[:-1], [2], axis=1)
    corner = np.round(shift)
    miss_at_far_corners = np.abs((stretch - np.eye(2)) * (tile.width, tile.height)).max()
    miss_at_corner = np.abs(shift - corner).max()
    if max(miss_at_far_corners, miss_at_corner) > _MOST_MISALIGNMENT:
        message = f"the cells of {tile.name} and {first.name} do not line up. Merge them with gdalwarp -r sum."
        raise InvalidValue(message)
    col, row = corner.ravel().astype(int).tolist()
    return PlacedTile(tile, col, row)


def _share_a_crs(tile: Grid, other: Grid) -> bool:
    """Two tiles that both name none share the one that the mission gives."""
    if tile.crs is None or other.crs is None:
        return tile.crs is other.crs
    return tile.crs.equals(other.crs, ignore_axis_order=True)


def _in_tile(interpret: Interpret, tile: PlacedTile, values: Floats, left: int, top: int) -> Floats:
    """Interprets a tile's values, so that an error names the mosaic's column and row."""
    return interpret(values, left + tile.col, top + tile.row)


def _overlaid(so_far: Floats, from_tile: Floats) -> Floats:
    """The larger of two values, since a country's tile may hold 0 across its border.

    A negative value must stay, so that it is refused.
    """
    takes_tile = (so_far == BEYOND) | (from_tile < 0)
    larger = np.where(so_far < 0, so_far, np.fmax(so_far, from_tile))
    return np.where(takes_tile, from_tile, larger)
