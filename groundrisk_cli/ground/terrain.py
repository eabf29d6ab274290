"""An elevation model, read by window. The ground is bilinear between the centres of its cells."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from pyproj import CRS
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where, input_error, located, quoted
from groundrisk_cli.ground.charts import Box, Window
from groundrisk_cli.ground.files.gdal import GdalGrid, band_of, open_dataset
from groundrisk_cli.ground.files.georeference import chosen_crs, crs_words, off_the_earth
from groundrisk_cli.ground.grid import Grid, Sum
from groundrisk_cli.ground.raster import Raster
from groundrisk_cli.physics.arrays import Flags, Floats, Singles
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.spec.mission import Mission, TerrainFile
from groundrisk_cli.spec.units import LENGTH

_MOST_ACROSS = 1024  # cells of a patch; finer ones are averaged
_LOWEST_LAND, _HIGHEST_LAND = -450.0, 9000.0  # m; below lie the sea floor and undeclared fill values


@dataclass(frozen=True)
class Relief:
    """Elevations on a window. Node (0, 0) is the centre of its first cell."""

    window: Window
    elevation: Singles  # m above sea level
    is_nodata: Flags

    def nodes(self, col: Floats, row: Floats) -> tuple[Floats, Floats]:
        window = self.window
        return col / window.col_step - window.col - 0.5, row / window.row_step - window.row - 0.5

    def nodata_at(self, col: Floats, row: Floats) -> Flags:
        x, y = (np.floor(axis + 0.5).astype(int) for axis in self.nodes(col, row))
        return np.asarray(self.is_nodata[y, x])

    def at(self, col: Floats, row: Floats) -> Floats:
        """Past the outermost centres the ground goes on level."""
        x, y = (
            np.clip(axis, 0, size - 1)
            for axis, size in zip(self.nodes(col, row), self.elevation.shape[::-1], strict=True)
        )
        left, top = x.astype(int), y.astype(int)
        right, bottom = np.minimum(left + 1, self.window.width - 1), np.minimum(top + 1, self.window.height - 1)
        upper, lower = (
            (start := self.elevation[edge, left].astype(float)) + (x - left) * (self.elevation[edge, right] - start)
            for edge in (top, bottom)
        )
        return np.asarray(upper + (y - top) * (lower - upper))


class Terrain(Raster):
    def __init__(self, grid: Grid, crs: CRS, where: Where, metres: float, sea_level: float) -> None:
        super().__init__(grid, crs, where)
        self._metres, self._sea_level = metres, sea_level
        self.cell_size = min(self.largest_cell)
        self.description = (
            f"{self.name}, in {crs_words(crs)}, cells of {self.largest_cell[0]:,.0f} x {self.largest_cell[1]:,.0f} m"
        )

    def _interpreted(self, values: Floats, left: int, top: int) -> Floats:
        values = values * self._metres - self._sea_level
        values[values < _LOWEST_LAND] = np.nan
        for row, col in np.argwhere(values > _HIGHEST_LAND)[:1]:
            raise input_error(
                self.where,
                f"{self.name} holds an elevation of {values[row, col]:g} m at column {left + col}, row {top + row}. "
                "If that marks missing data, declare it as the file's nodata value; if it is feet, set terrain.units.",
            )
        return values

    def relief(self, box: Box) -> Relief:
        """Of the part of the box that the file covers. Nodata is sea level."""
        left, right = (
            edge if self.circles_the_earth else np.clip(edge, 0, self.width - 0.5)
            for edge in (box.left - 1, box.right + 1)
        )
        top, bottom = (np.clip(edge, 0, self.height - 0.5) for edge in (box.top - 1, box.bottom + 1))
        window = Box(left, top, right, bottom).window(
            *(math.ceil((side + 1) / _MOST_ACROSS) for side in (right - left, bottom - top))
        )
        sums = self.summed(window)
        cells = np.maximum(sums[..., Sum.VALID] + sums[..., Sum.NODATA], 1)
        return Relief(window, (sums[..., Sum.VALUE] / cells).astype(np.float32), sums[..., Sum.NODATA] > cells / 2)

    def is_level(self, disc: Disc) -> bool:
        col, row = self.chart(disc).index(*disc.probes(3))
        if not np.isfinite(col + row).all():
            return False
        return not np.ptp(self.relief(Box.around(col, row)).elevation)

    def elevation(self, lon: Floats, lat: Floats) -> Floats:
        """Under points of the flight, which the file must cover."""
        found = self.elevation_or_nan(lon, lat)
        for point in np.flatnonzero(np.isnan(found))[:1]:
            swapped = np.abs(lon).max() <= 90 and self.holds(*self.index(lat, lon)).all()
            advice = "Latitude and longitude seem to be swapped." if swapped else "Use terrain that covers the route."
            raise input_error(
                self.where, f"{self.name} does not cover lat {lat[point]:.5f}, lon {lon[point]:.5f}. {advice}"
            )
        return found

    def elevation_or_nan(self, lon: Floats, lat: Floats) -> Floats:
        col, row = self.index(lon, lat)
        col = col % self.width if self.circles_the_earth else col
        found, held = np.full(len(lon), np.nan), self.holds(col, row)
        found[held] = self._looked_up(col[held], row[held], Relief.at)
        return found

    def is_nodata(self, lon: Floats, lat: Floats) -> Flags:
        return self._looked_up(*self.index(lon, lat), Relief.nodata_at) > 0

    def _looked_up(self, col: Floats, row: Floats, look: Callable[[Relief, Floats, Floats], Floats | Flags]) -> Floats:
        found = np.zeros(len(col))
        for members, window in self.groups(col, row, 1, 1, 0):
            box = Box(window.col, window.row, window.col + window.width, window.row + window.height)
            found[members] = look(self.relief(box), col[members], row[members])
        return found


def open_terrain(spec: TerrainFile, mission: Mission) -> tuple[Terrain, list[Diagnostic]]:
    where, at_crs, at_units = (mission.where(f"terrain.{key}") for key in ("file", "crs", "units"))
    dataset, name = open_dataset(spec.file, where), spec.file.name
    diagnostics: list[Diagnostic] = []
    with located(mission.where("terrain.field")):
        grid = GdalGrid.of(dataset, band_of(dataset, spec.field), where)
    crs = chosen_crs(grid.crs, spec.crs, name, at_crs, diagnostics)
    vertical = [axis for axis in crs.axis_info if axis.direction == "up"]
    sea_level = 0.0
    if vertical and "ellipsoid" in vertical[0].name.lower():
        if mission.route.geoid_height is None:
            message = f"is missing. {name} holds heights above the ellipsoid, not above sea level. Set it."
            raise input_error(mission.where("route.geoid_height"), message)
        sea_level = mission.route.geoid_height
    unit = spec.units or next(iter([*grid.units[-1:], *(axis.unit_name for axis in vertical)]), None)
    if unit is None and "foot" in crs.axis_info[0].unit_name:
        raise input_error(
            at_units, f"is missing. {name} is laid out in feet, so its elevations may be too. Set it to m or ft."
        )
    metres = LENGTH.factor((unit or "m").lower().removeprefix("us survey ").removesuffix(" above sea level"))
    if metres is None:
        raise input_error(at_units, f"{name} says {quoted(unit or '')}. Set it to m or ft.")
    try:
        return Terrain(grid, crs.to_2d(), where, metres, sea_level), diagnostics
    except ProjError:
        raise off_the_earth(name, crs, at_crs) from None
