"""A grid placed on the Earth in its own CRS, and read by window."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from pyproj import CRS
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.errors import Where
from groundrisk_cli.ground.charts import Box, Window
from groundrisk_cli.ground.grid import Cells, Grid, Sum, grouped
from groundrisk_cli.ground.placement import Placement, unit_factor
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.earth import Disc

_GROUP_SIDE = 512  # blocks, for look-ups at scattered points
_COST_OF_A_READ = 20_000  # blocks that take as long as starting one more read
_MEASURED_AT = np.linspace(0.01, 0.99, 5)  # shares of a box's side, at which its cells are measured


class Raster(Placement, ABC):
    """What rasters of people and of terrain share. Raises `ProjError` if no cell lies on Earth."""

    def __init__(self, grid: Grid, crs: CRS, where: Where) -> None:
        super().__init__(grid.transform, crs, grid.width / 2, grid.height / 2)
        self.grid = grid
        self.where = where  # in the mission, for errors
        self.name = grid.name
        self.width = grid.width
        self.height = grid.height
        is_rotated = grid.transform.b != 0 or grid.transform.d != 0
        self._cols_per_turn = 0 if is_rotated else round(self._turn / abs(grid.transform.a))
        self._usable_width = min(self.width, self._cols_per_turn or self.width)  # later columns repeat the first ones
        self.circles_the_earth = 0 < self._cols_per_turn <= self.width
        self.largest_cell = self._greatest_sides(Box(0, 0, self.width, self.height))  # m: width and height
        if not all(self.largest_cell):
            raise ProjError("no cell lies on Earth")

    def holds(self, col: Floats, row: Floats) -> Flags:
        """Whether each point lies within the file, or within one of its tiles."""
        return self.grid.covers(col, row)

    def chart(self, disc: Disc) -> "RasterChart":
        """The raster's own grid, with no jump in longitude near the disc."""
        x, _ = self._crs_coordinates(np.array([disc.lon]), np.array([disc.lat]), None)
        return RasterChart(self, x.item())

    def cell_area(self, col: Floats, row: Floats) -> Floats:
        """The true area [m2] on the ellipsoid. Off the edge of a world map, the typical one."""
        area = self.area_scale(col, row)
        if self._turn:
            width, height = self.largest_cell
            typical_area = width * height
        else:
            typical_area = abs(self.grid.transform.determinant) * unit_factor(self.crs) ** 2
        return np.where(area > 0, area, typical_area)

    def cell_sides(self, box: Box) -> tuple[float, float]:
        """The greatest width and height [m] of the cells in a box."""
        sides = self._greatest_sides(box)
        return sides if all(sides) else self.largest_cell

    def cell_sides_at(self, col: Floats, row: Floats) -> tuple[Floats, Floats]:
        """The width and height [m] of the cell at each point. Off the edge of a world map, the greatest."""
        width, height = np.linalg.norm(self._side_vectors(col, row), axis=-1)
        greatest_width, greatest_height = self.largest_cell
        return np.where(width > 0, width, greatest_width), np.where(height > 0, height, greatest_height)

    def summed(self, window: Window, *, wraps: bool = True) -> Floats:
        """The `Sum`s of each block of a window whose steps are whole. Cells past the raster's edge add nothing.

        With `wraps`, a geographic raster repeats one turn of longitude to the east and to the west.
        """
        sums = np.zeros((window.height, window.width, len(Sum)))
        block_width = int(window.col_step)
        block_height = int(window.row_step)
        left = window.col * block_width
        top = window.row * block_height
        first_row = max(top, 0)
        turn = self._cols_per_turn
        shifts = (0, -turn, turn) if turn and wraps else (0,)
        for shift in shifts:
            first_col = max(left - shift, 0)
            cells = Cells(
                left=first_col,
                top=first_row,
                right=min(left - shift + window.width * block_width, self._usable_width),
                bottom=min(top + window.height * block_height, self.height),
                to_col=first_col + shift - left,
                to_row=first_row - top,
                block_width=block_width,
                block_height=block_height,
            )
            self.grid.add_to(sums, cells, self._interpreted)
        # The moments were taken about the window's corner.
        sums[..., Sum.COL_MOMENT] += left * sums[..., Sum.VALUE]
        sums[..., Sum.ROW_MOMENT] += top * sums[..., Sum.VALUE]
        return sums

    def windows_around(
        self, col: Floats, row: Floats, block_width: int = 1, block_height: int = 1, margin: float = 0
    ) -> Iterator[tuple[Ints, Window]]:
        """Windows of bounded size that hold the points within the raster, each with the indices of its points.

        A window reaches `margin` cells past its points. Points that are few and far apart get one each.
        """
        blocks_around_a_point = (2 * margin / block_width + 2) * (2 * margin / block_height + 2)
        cost_of_a_point = blocks_around_a_point + _COST_OF_A_READ
        for members in self._neighbourhoods(col, row, _GROUP_SIDE * block_width, _GROUP_SIDE * block_height):
            cols = col[members]
            rows = row[members]
            box = Box(cols.min() - margin, rows.min() - margin, cols.max() + margin, rows.max() + margin)
            window = box.window(block_width, block_height)
            if len(members) * cost_of_a_point > window.width * window.height:
                yield members, window
                continue
            for member, x, y in zip(members[:, None], cols.tolist(), rows.tolist(), strict=True):
                yield member, Box(x - margin, y - margin, x + margin, y + margin).window(block_width, block_height)

    @abstractmethod
    def _interpreted(self, values: Floats, left: int, top: int) -> Floats:
        """The file's values from that column and row on, checked and in the product's units."""

    def _neighbourhoods(self, col: Floats, row: Floats, width: int, height: int) -> list[Ints]:
        """The indices of the points within the raster, grouped by rectangles of that many cells."""
        inside = np.flatnonzero(self.holds(col, row))
        rectangle = (row[inside] // height * self.width + col[inside] // width).astype(np.int64)
        return [inside[members] for members in grouped(rectangle)]

    def _greatest_sides(self, box: Box) -> tuple[float, float]:
        """As `cell_sides`, but 0 if no cell that is measured lies on Earth."""
        cols = box.left + _MEASURED_AT * (box.right - box.left)
        rows = box.top + _MEASURED_AT * (box.bottom - box.top)
        along_row, along_col = self._side_vectors(*np.meshgrid(cols, rows))
        return _greatest_length(along_row), _greatest_length(along_col)


@dataclass(frozen=True)
class RasterChart:
    """The raster's own grid, continued past its edges and across the antimeridian."""

    raster: Raster
    near_x: float  # in the raster's CRS: longitudes are taken within half a turn of it

    def index(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        return self.raster.index(lon, lat, self.near_x)

    def position(self, col: Floats, row: Floats) -> tuple[Floats, Floats]:
        return self.raster.position(col, row)


def _greatest_length(vectors: Floats) -> float:
    return float(np.nan_to_num(np.linalg.norm(vectors, axis=-1)).max())
