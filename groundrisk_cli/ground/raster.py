"""A grid placed on the Earth in its own CRS, and read by window."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.errors import Where
from groundrisk_cli.ground.charts import Box, Window
from groundrisk_cli.ground.grid import Cells, Grid, Sum
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.earth import Disc, cartesian, for_pyproj

_AS_WGS84 = ("World Geodetic System 1984", "European Terrestrial Reference System 1989")
_GROUP = 512  # blocks a side, for look-ups at scattered points
_A_READ = 20_000  # blocks that take as long as starting one more read


class Placement:
    """Between columns and rows, and longitudes and latitudes."""

    def __init__(self, transform: Any, crs: CRS, middle_col: float, middle_row: float = 0.0) -> None:
        self.crs, self._to_crs = crs, _from_wgs84(crs)
        self._placed, self._unplaced = transform[:6], (~transform)[:6]
        # A geographic grid repeats after one turn of longitude, in the CRS's own unit.
        self._turn = 2 * np.pi / crs.axis_info[0].unit_conversion_factor if crs.is_geographic else 0.0
        self._middle = float(_affine(self._placed, np.array(middle_col), np.array(middle_row))[0])

    def index(self, lon: Floats, lat: Floats, near: float | None = None) -> tuple[Floats, Floats]:
        """Column and row. Longitudes are taken within half a turn of the x `near`, or of the raster's middle."""
        return _affine(self._unplaced, *self._coordinates(lon, lat, near))

    def _coordinates(self, lon: Floats, lat: Floats, near: float | None) -> tuple[Floats, Floats]:
        x, y = self._transform(lon, lat, "FORWARD")
        if self._turn:
            x = x - self._turn * np.round((x - (self._middle if near is None else near)) / self._turn)
        return x, y

    def position(self, col: Floats, row: Floats) -> tuple[Floats, Floats]:
        """Longitude and latitude; NaN off the Earth."""
        lon, lat = self._transform(*_affine(self._placed, col, row), "INVERSE")
        return lon, np.where(np.abs(lat) <= 90, lat, np.nan)

    def _transform(self, x: Floats, y: Floats, direction: str) -> tuple[Floats, Floats]:
        moved = np.array(self._to_crs.transform(for_pyproj(x), for_pyproj(y), direction=direction))
        moved[np.isinf(moved)] = np.nan
        return moved[0].reshape(x.shape), moved[1].reshape(x.shape)

    def _sides(self, col: Floats, row: Floats) -> tuple[Floats, Floats]:
        """A cell's two sides as Earth-centred vectors, from a step short enough for the edge of a world map."""
        step = 0.01
        cols, rows = (np.stack([col - step, col + step, col, col]), np.stack([row, row, row - step, row + step]))
        ends = cartesian(*self.position(cols, rows)) / (2 * step)
        return ends[1] - ends[0], ends[3] - ends[2]

    def area_scale(self, col: Floats, row: Floats) -> Floats:
        """The true area [m2] of a cell there, on the ellipsoid; NaN off the Earth."""
        return np.asarray(np.linalg.norm(np.cross(*self._sides(col, row)), axis=-1))


class Raster(Placement, ABC):
    def __init__(self, grid: Grid, crs: CRS, where: Where) -> None:
        super().__init__(grid.transform, crs, grid.width / 2, grid.height / 2)
        self.grid, self.where, self.holds = grid, where, grid.covers
        self.name, self.width, self.height = grid.name, grid.width, grid.height
        rotated = self._placed[1] or self._placed[3]
        self._cols_a_turn = 0 if rotated else round(self._turn / abs(self._placed[0]))
        self.circles_the_earth = 0 < self._cols_a_turn <= self.width
        self.largest_cell = self._greatest_sides(Box(0, 0, self.width, self.height))
        if not all(self.largest_cell):
            raise ProjError("no cell lies on Earth")

    def chart(self, disc: Disc) -> "RasterChart":
        return RasterChart(self, float(self._coordinates(np.array([disc.lon]), np.array([disc.lat]), None)[0][0]))

    def cell_area(self, col: Floats, row: Floats) -> Floats:
        """The true area [m2] on the ellipsoid. Off the edge of a world map, the typical one."""
        area = self.area_scale(col, row)
        nominal = abs(self.grid.transform.determinant) * self.crs.axis_info[0].unit_conversion_factor ** 2
        return np.where(area > 0, area, np.prod(self.largest_cell) if self._turn else nominal)

    def cell_sides(self, box: Box) -> tuple[float, float]:
        """The greatest width and height [m] of the cells in a box."""
        sides = self._greatest_sides(box)
        return sides if all(sides) else self.largest_cell

    def _greatest_sides(self, box: Box) -> tuple[float, float]:
        share = np.linspace(0.01, 0.99, 5)
        cols, rows = np.meshgrid(box.left + share * (box.right - box.left), box.top + share * (box.bottom - box.top))
        width, height = (np.nan_to_num(np.linalg.norm(side, axis=-1)).max() for side in self._sides(cols, rows))
        return float(width), float(height)

    def summed(self, window: Window, *, wraps: bool = True) -> Floats:
        """The `Sum`s of each block of a window whose steps are whole. Cells past the raster's edge add nothing."""
        sums = np.zeros((window.height, window.width, len(Sum)))
        across, down = int(window.col_step), int(window.row_step)
        left, top = window.col * across, window.row * down
        first_row, last_row = max(top, 0), min(top + window.height * down, self.height)
        turn = self._cols_a_turn
        for shift in (0, -turn, turn) if turn and wraps else (0,):
            first_col = max(left - shift, 0)
            last_col = min(left - shift + window.width * across, self.width, turn or self.width)
            cells = Cells(
                first_col, first_row, last_col, last_row, first_col + shift - left, first_row - top, across, down
            )
            self.grid.add_to(sums, cells, self._interpreted)
        sums[..., Sum.COL_MOMENT] += left * sums[..., Sum.VALUE]
        sums[..., Sum.ROW_MOMENT] += top * sums[..., Sum.VALUE]
        return sums

    @abstractmethod
    def _interpreted(self, values: Floats, left: int, top: int) -> Floats:
        """The file's values from that column and row on, checked and in the product's units."""

    def groups(self, col: Floats, row: Floats, across: int, down: int, margin: float) -> Iterator[tuple[Ints, Window]]:
        """The points within the raster, in groups whose windows are of bounded size."""
        inside = np.flatnonzero(self.holds(col, row))
        group = (row[inside] // (_GROUP * down) * self.width + col[inside] // (_GROUP * across)).astype(np.int64)
        order = np.argsort(group, kind="stable")
        for members in np.split(inside[order], np.flatnonzero(np.diff(group[order])) + 1) if len(inside) else ():
            cols, rows = col[members], row[members]
            box = Box(cols.min() - margin, rows.min() - margin, cols.max() + margin, rows.max() + margin)
            window = box.window(across, down)
            alone = (2 * margin / across + 2) * (2 * margin / down + 2) + _A_READ
            if len(members) * alone > window.width * window.height:
                yield members, window
                continue
            for member, x, y in zip(members[:, None], cols.tolist(), rows.tolist(), strict=True):
                yield member, Box(x - margin, y - margin, x + margin, y + margin).window(across, down)


@dataclass(frozen=True)
class RasterChart:
    """The raster's own grid, continued past its edges and across the antimeridian."""

    raster: Raster
    near: float

    def index(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        return self.raster.index(lon, lat, self.near)

    def position(self, col: Floats, row: Floats) -> tuple[Floats, Floats]:
        return self.raster.position(col, row)


def _from_wgs84(crs: CRS) -> Transformer:
    """The search for a datum shift takes 70 ms, so it is skipped where the answer is known to be none."""
    base = crs.geodetic_crs
    in_degrees = base and base.is_geographic and math.isclose(base.axis_info[0].unit_conversion_factor, math.pi / 180)
    unshifted = in_degrees and crs.datum and crs.datum.name.startswith(_AS_WGS84)
    on_greenwich = crs.prime_meridian and crs.prime_meridian.longitude == 0
    return Transformer.from_crs(base if unshifted and on_greenwich else "EPSG:4326", crs, always_xy=True)


def _affine(terms: tuple[float, ...], x: Floats, y: Floats) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = terms
    return a * x + b * y + c, d * x + e * y + f
