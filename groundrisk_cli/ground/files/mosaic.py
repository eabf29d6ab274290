"""Tiles of one grid, read as a whole. Where they overlap, a cell is counted once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from rasterio.transform import Affine

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.ground.grid import BEYOND, Cells, Grid, Interpret
from groundrisk_cli.physics.arrays import Flags, Floats

_ALIGNED = 0.05  # of a cell


@dataclass(kw_only=True, eq=False)
class Mosaic(Grid):
    tiles: list[tuple[Grid, int, int]]  # each with the column and row of its corner

    def _parts(self, left: int, top: int, right: int, bottom: int) -> Iterator[tuple[Grid, int, int, Cells]]:
        for tile, col, row in self.tiles:
            part = Cells(
                max(left, col), max(top, row), min(right, col + tile.width), min(bottom, row + tile.height), 0, 0, 1, 1
            )
            if part.left < part.right and part.top < part.bottom:
                yield tile, col, row, part

    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        values = np.full((bottom - top, right - left), BEYOND)
        for tile, col, row, part in self._parts(left, top, right, bottom):
            own = tile.read(part.left - col, part.top - row, part.right - col, part.bottom - row)
            so_far = values[part.top - top : part.bottom - top, part.left - left : part.right - left]
            # The larger of two: a country's tile may hold 0 across its border. A negative one must stay, to be refused.
            so_far[:] = np.where(
                (so_far == BEYOND) | (own < 0), own, np.where(so_far < 0, so_far, np.fmax(so_far, own))
            )
        return values

    def add_to(self, sums: Floats, cells: Cells, interpret: Interpret) -> None:
        """Only the part that has tiles is read."""
        if parts := [part for *_, part in self._parts(cells.left, cells.top, cells.right, cells.bottom)]:
            left, top = min(part.left for part in parts), min(part.top for part in parts)
            right, bottom = max(part.right for part in parts), max(part.bottom for part in parts)
            to_col, to_row = cells.to_col + left - cells.left, cells.to_row + top - cells.top
            within = replace(cells, left=left, top=top, right=right, bottom=bottom, to_col=to_col, to_row=to_row)
            super().add_to(sums, within, interpret)

    def covers(self, col: Floats, row: Floats) -> Flags:
        return np.asarray(np.any([tile.covers(col - left, row - top) for tile, left, top in self.tiles], axis=0))


def mosaic(tiles: Sequence[Grid], name: str) -> Grid:
    first = tiles[0]
    if len(tiles) == 1:
        return replace(first, name=name)
    corners = []
    for tile in tiles:
        # Its two far corners, on the first tile's grid.
        onto = np.linalg.solve(*(np.reshape(grid.transform, (3, 3)) for grid in (first, tile)))
        corner = np.round(onto[:2, 2])
        misses = (
            np.abs((onto[:2, :2] - np.eye(2)) * (tile.width, tile.height)).max(),
            np.abs(onto[:2, 2] - corner).max(),
        )
        has_crs = tile.crs and first.crs
        if not (tile.crs.equals(first.crs, ignore_axis_order=True) if has_crs and tile.crs else tile.crs is first.crs):
            raise InvalidValue(
                f"{tile.name} and {first.name} have different coordinate systems. Give tiles of one grid."
            )
        if max(misses) > _ALIGNED:
            raise InvalidValue(
                f"the cells of {tile.name} and {first.name} do not line up. Merge them with gdalwarp -r sum."
            )
        corners.append(corner.astype(int).tolist())
    left, top = np.min(corners, axis=0).tolist()
    placed = [(tile, col - left, row - top) for tile, (col, row) in zip(tiles, corners, strict=True)]
    a, b, c, d, e, f = first.transform[:6]
    return Mosaic(
        name=name,
        width=max(col + tile.width for tile, col, _ in placed),
        height=max(row + tile.height for tile, _, row in placed),
        transform=Affine(a, b, c + a * left + b * top, d, e, f + d * left + e * top),
        crs=first.crs,
        units=tuple(word for tile in tiles for word in tile.units),
        tiles=placed,
    )
