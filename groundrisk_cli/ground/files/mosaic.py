"""Tiles of one grid, read as a whole. Where they overlap, a cell is counted once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from rasterio.transform import Affine

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.ground.grid import BEYOND, Cells, Grid, Interpret
from groundrisk_cli.physics.arrays import Flags, Floats

_MOST_MISALIGNMENT = 0.05  # of a cell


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
        values = np.full((bottom - top, right - left), BEYOND)
        for (grid, col, row), part in self._tiles_in(left, top, right, bottom):
            from_tile = grid.read(part.left - col, part.top - row, part.right - col, part.bottom - row)
            so_far = values[part.top - top : part.bottom - top, part.left - left : part.right - left]
            so_far[:] = _overlaid(so_far, from_tile)
        return values

    def add_to(self, sums: Floats, cells: Cells, interpret: Interpret) -> None:
        """Only the part that has tiles is read."""
        parts = [part for _, part in self._tiles_in(cells.left, cells.top, cells.right, cells.bottom)]
        if not parts:
            return
        left = min(part.left for part in parts)
        top = min(part.top for part in parts)
        tiled_cells = replace(
            cells,
            left=left,
            top=top,
            right=max(part.right for part in parts),
            bottom=max(part.bottom for part in parts),
            to_col=cells.to_col + left - cells.left,
            to_row=cells.to_row + top - cells.top,
        )
        super().add_to(sums, tiled_cells, interpret)

    def covers(self, col: Floats, row: Floats) -> Flags:
        by_tile = [tile.grid.covers(col - tile.col, row - tile.row) for tile in self.tiles]
        return np.asarray(np.any(by_tile, axis=0))

    def _tiles_in(self, left: int, top: int, right: int, bottom: int) -> Iterator[tuple[PlacedTile, Cells]]:
        """Each tile that meets that range of cells, with the part of the range that it covers."""
        for tile in self.tiles:
            part = Cells(
                left=max(left, tile.col),
                top=max(top, tile.row),
                right=min(right, tile.col + tile.grid.width),
                bottom=min(bottom, tile.row + tile.grid.height),
            )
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


def _overlaid(so_far: Floats, from_tile: Floats) -> Floats:
    """The larger of two values, since a country's tile may hold 0 across its border.

    A negative value must stay, so that it is refused.
    """
    takes_tile = (so_far == BEYOND) | (from_tile < 0)
    larger = np.where(so_far < 0, so_far, np.fmax(so_far, from_tile))
    return np.where(takes_tile, from_tile, larger)
