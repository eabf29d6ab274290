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
from groundrisk_cli.ground.files.gdal import GdalGrid, chosen_band, open_dataset
from groundrisk_cli.ground.files.georeference import chosen_crs, crs_words, off_the_earth
from groundrisk_cli.ground.grid import Cells, Grid, Sum
from groundrisk_cli.ground.raster import Raster
from groundrisk_cli.physics.arrays import Flags, Floats, Ints, Singles
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.spec.mission import Mission, TerrainFile
from groundrisk_cli.spec.units import LENGTH

_MOST_CELLS_ACROSS = 1280  # of a relief; finer cells are averaged
_LOWEST_LAND = -450.0  # m; below lie the sea floor and undeclared fill values
_HIGHEST_LAND = 9000.0  # m
_PROBES_ACROSS = 3  # points a side, which show where a disc lies on the file


@dataclass(frozen=True)
class Relief:
    """Elevations on a window. Node (0, 0) is the centre of its first cell."""

    window: Window
    elevation: Singles  # m above sea level, by row and column
    is_nodata: Flags  # whether most of the cell is nodata

    def nodes(self, col: Floats, row: Floats) -> tuple[Floats, Floats]:
        """The terrain's columns and rows, as x and y counted in nodes."""
        window = self.window
        return col / window.col_step - window.col - 0.5, row / window.row_step - window.row - 0.5

    def nodata_at(self, col: Floats, row: Floats) -> Flags:
        """Whether the node nearest to each point is nodata."""
        x, y = self.nodes(col, row)
        nearest_x = np.floor(x + 0.5).astype(int)
        nearest_y = np.floor(y + 0.5).astype(int)
        return np.asarray(self.is_nodata[nearest_y, nearest_x])

    def at(self, col: Floats, row: Floats) -> Floats:
        """The elevation [m] at each point. Past the outermost nodes the ground goes on level."""
        height, width = self.elevation.shape
        x, y = self.nodes(col, row)
        x = np.clip(x, 0, width - 1)
        y = np.clip(y, 0, height - 1)
        left = x.astype(int)
        top = y.astype(int)
        right = np.minimum(left + 1, width - 1)
        bottom = np.minimum(top + 1, height - 1)

        def along(node_row: Ints) -> Floats:
            at_left = self.elevation[node_row, left].astype(float)
            return np.asarray(at_left + (x - left) * (self.elevation[node_row, right] - at_left))

        upper = along(top)
        lower = along(bottom)
        return np.asarray(upper + (y - top) * (lower - upper))


class Terrain(Raster):
    """A raster of elevations, which it gives in m above sea level."""

    def __init__(self, grid: Grid, crs: CRS, where: Where, metres_per_unit: float, sea_level: float) -> None:
        """`sea_level` is the height [m] of the sea above the file's zero."""
        super().__init__(grid, crs, where)
        self._metres_per_unit = metres_per_unit
        self._sea_level = sea_level
        width, height = self.largest_cell
        self.cell_size = min(width, height)  # m
        self.description = f"{self.name}, in {crs_words(crs)}, cells of {width:,.0f} x {height:,.0f} m"

    def relief(self, box: Box) -> Relief:
        """The elevations in and just around the part of the box that the file covers. Nodata is sea level."""
        left = box.left - 1
        right = box.right + 1
        if not self.circles_the_earth:
            left, right = np.clip([left, right], 0, self.width - 0.5)
        top, bottom = np.clip([box.top - 1, box.bottom + 1], 0, self.height - 0.5)
        col_step = math.ceil((right - left + 1) / _MOST_CELLS_ACROSS)
        row_step = math.ceil((bottom - top + 1) / _MOST_CELLS_ACROSS)
        window = Box(left, top, right, bottom).window(col_step, row_step)
        if col_step == row_step == 1 and window.col >= 0 and window.col + window.width <= self._usable_width:
            return self._relief_of_cells(window)
        sums = self.summed(window)
        cells = np.maximum(sums[..., Sum.VALID] + sums[..., Sum.NODATA], 1)
        elevation = (sums[..., Sum.VALUE] / cells).astype(np.float32)
        return Relief(window, elevation, is_nodata=sums[..., Sum.NODATA] > cells / 2)

    def is_level(self, disc: Disc) -> bool:
        """Whether all ground in the disc has the same elevation."""
        col, row = self.chart(disc).index(*disc.probes(_PROBES_ACROSS))
        if not np.isfinite(col + row).all():
            return False
        return not np.ptp(self.relief(Box.around(col, row)).elevation)

    def elevation(self, lon: Floats, lat: Floats) -> Floats:
        """The elevation [m] under points of the flight, which the file must cover."""
        elevation = self.elevation_or_nan(lon, lat)
        is_uncovered = np.isnan(elevation)
        if not is_uncovered.any():
            return elevation
        if np.abs(lon).max() <= 90 and self.holds(*self.index(lon=lat, lat=lon)).all():
            advice = "Latitude and longitude seem to be swapped."
        else:
            advice = "Use terrain that covers the route."
        point = is_uncovered.argmax()
        message = f"{self.name} does not cover lat {lat[point]:.5f}, lon {lon[point]:.5f}. {advice}"
        raise input_error(self.where, message)

    def elevation_or_nan(self, lon: Floats, lat: Floats) -> Floats:
        """The elevation [m] at each point; NaN beyond the file."""
        col, row = self.index(lon, lat)
        if self.circles_the_earth:
            col = col % self.width
        is_covered = self.holds(col, row)
        elevation = np.full(len(lon), np.nan)
        elevation[is_covered] = self._look_up(col[is_covered], row[is_covered], Relief.at)
        return elevation

    def is_nodata(self, lon: Floats, lat: Floats) -> Flags:
        """Whether each point lies on a cell of the file that has no elevation."""
        col, row = self.index(lon, lat)
        return self._look_up(col, row, Relief.nodata_at) > 0

    def _relief_of_cells(self, window: Window) -> Relief:
        """Of a window of the file's own cells, all within it, so that nothing needs to be summed."""
        cells = Cells(window.col, window.row, window.col + window.width, window.row + window.height)
        elevation = self._interpreted(self.grid.values_in(cells), window.col, window.row).astype(np.float32)
        is_nodata = np.isnan(elevation)
        elevation[is_nodata] = 0
        return Relief(window, elevation, is_nodata)

    def _interpreted(self, values: Floats, left: int, top: int) -> Floats:
        values = values * self._metres_per_unit - self._sea_level
        values[values < _LOWEST_LAND] = np.nan
        is_too_high = values > _HIGHEST_LAND
        if is_too_high.any():
            row, col = np.argwhere(is_too_high)[0]
            raise input_error(
                self.where,
                f"{self.name} holds an elevation of {values[row, col]:g} m at column {left + col}, row {top + row}. "
                "If that marks missing data, declare it as the file's nodata value; if it is feet, set terrain.units.",
            )
        return values

    def _look_up(self, col: Floats, row: Floats, read: Callable[[Relief, Floats, Floats], Floats | Flags]) -> Floats:
        """What `read` gives for each point, from the relief around it; 0 beyond the file."""
        values = np.zeros(len(col))
        for members, window in self.windows_around(col, row):
            values[members] = read(self.relief(window.box), col[members], row[members])
        return values


def open_terrain(spec: TerrainFile, mission: Mission) -> tuple[Terrain, list[Diagnostic]]:
    """The mission's terrain file, and the diagnostics that opening it raised."""
    at_file = mission.where("terrain.file")
    at_crs = mission.where("terrain.crs")
    name = spec.file.name
    dataset = open_dataset(spec.file, at_file)
    with located(mission.where("terrain.field")):
        grid = GdalGrid.from_dataset(dataset, chosen_band(dataset, spec.field), at_file)
    diagnostics: list[Diagnostic] = []
    crs = chosen_crs(grid.crs, spec.crs, name, at_crs, diagnostics)
    sea_level = _sea_level(crs, name, mission)
    unit = spec.units or _stated_unit(grid, crs)
    metres_per_unit = _metres_per_unit(unit, crs, name, mission.where("terrain.units"))
    try:
        return Terrain(grid, crs.to_2d(), at_file, metres_per_unit, sea_level), diagnostics
    except ProjError:
        raise off_the_earth(name, crs, at_crs) from None


def _sea_level(crs: CRS, name: str, mission: Mission) -> float:
    """The height [m] of the sea above the file's zero."""
    vertical_axis = next((axis for axis in crs.axis_info if axis.direction == "up"), None)
    if vertical_axis is None or "ellipsoid" not in vertical_axis.name.lower():
        return 0.0
    if mission.route.geoid_height is None:
        message = f"is missing. {name} holds heights above the ellipsoid, not above sea level. Set it."
        raise input_error(mission.where("route.geoid_height"), message)
    return mission.route.geoid_height


def _stated_unit(grid: Grid, crs: CRS) -> str | None:
    """The unit of the elevations, as the file's tags or else its CRS word it."""
    if grid.units:
        return grid.units[-1]  # the band's own unit comes after those of the tags
    return next((axis.unit_name for axis in crs.axis_info if axis.direction == "up"), None)


def _metres_per_unit(unit: str | None, crs: CRS, name: str, at_units: Where) -> float:
    """With no unit, metres are taken, unless the map itself is in feet."""
    if unit is None and "foot" in crs.axis_info[0].unit_name:
        message = f"is missing. {name} is laid out in feet, so its elevations may be too. Set it to m or ft."
        raise input_error(at_units, message)
    unit = unit or "m"
    metres = LENGTH.factor(unit.lower().removeprefix("us survey ").removesuffix(" above sea level"))
    if metres is None:
        raise input_error(at_units, f"{name} says {quoted(unit)}. Set it to m or ft.")
    return metres
