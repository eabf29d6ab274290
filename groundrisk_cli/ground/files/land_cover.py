"""Land cover (Lum et al. 2011): a raster of classes, or a picture that is classified by colour."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rasterio
from pyproj import CRS
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where, input_error, located
from groundrisk_cli.ground.files.gdal import FIRST_BAND, GdalGrid, open_dataset
from groundrisk_cli.ground.files.georeference import chosen_crs, off_the_earth
from groundrisk_cli.ground.files.mosaic import mosaic, mosaic_name
from groundrisk_cli.ground.files.pictures import Picture, as_picture, is_picture
from groundrisk_cli.ground.grid import BEYOND, Cells, Grid
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import CoverClass, LandCoverSource

_NO_CLASS = 65_535  # one more than the highest number that a class may have
_WRITTEN_AT_ONCE = 1024  # cells a side
_OPAQUE = 255  # the alpha of a colour


class CoverRaster(PopulationRaster):
    """People per km2, from a grid of class numbers and the density of each class."""

    def __init__(self, grid: Grid, crs: CRS, where: Where, densities: dict[int, float]) -> None:
        super().__init__(grid, crs, where, "per_km2")
        self._density_by_class = np.full(_NO_CLASS + 1, np.nan)
        self._density_by_class[list(densities)] = list(densities.values())

    def _interpreted(self, values: Floats, left: int, top: int) -> Floats:
        has_class = values > BEYOND
        # A number out of range becomes -1 or _NO_CLASS. Both pick the last entry, which is NaN.
        numbers = np.where(has_class, values, _NO_CLASS).clip(-1, _NO_CLASS).astype(np.int64)
        density = self._density_by_class[numbers]
        is_unlisted = has_class & (np.isnan(density) | (numbers != values))
        if is_unlisted.any():
            row, col = np.argwhere(is_unlisted)[0]
            raise input_error(
                self.where,
                f"{self.name} holds the class {values[row, col]:g} at column {left + col}, row {top + row}, "
                "which is not listed. Add it with its density; 0 if nobody is there.",
            )
        return np.where(has_class, density, values)


@dataclass(frozen=True)
class Cover:
    """A source of land cover, opened."""

    raster: CoverRaster  # of everyone
    classes: dict[str, CoverRaster]  # of those in the open, by the name of their class
    is_picture: bool  # whether its classes are told by colour
    listed: dict[int, CoverClass]  # as the mission gives them, by number

    def write_classes(self, path: Path) -> None:
        """Writes a GeoTIFF of the class of each pixel, in the first colour of that class."""
        grid = self.raster.grid
        names = {}
        colours = {}
        for number, cover_class in self.listed.items():
            names[f"class_{number}"] = class_name(number, cover_class)
            if cover_class.colours:
                colours[number] = (*cover_class.colours[0], _OPAQUE)
        with rasterio.open(
            path,
            "w",
            driver="GTiff",
            width=grid.width,
            height=grid.height,
            count=1,
            crs=self.raster.crs.to_wkt(),
            transform=grid.transform,
            dtype="uint16",
            nodata=_NO_CLASS,
            tiled=True,
            compress="deflate",
            BIGTIFF="IF_SAFER",
        ) as file:
            file.write_colormap(FIRST_BAND, colours)
            file.update_tags(**names)
            for top in range(0, grid.height, _WRITTEN_AT_ONCE):
                for left in range(0, grid.width, _WRITTEN_AT_ONCE):
                    right = min(left + _WRITTEN_AT_ONCE, grid.width)
                    bottom = min(top + _WRITTEN_AT_ONCE, grid.height)
                    numbers = grid.values_in(Cells(left, top, right, bottom))
                    classes = np.nan_to_num(numbers, nan=_NO_CLASS, neginf=_NO_CLASS)
                    file.write(classes.astype(np.uint16), FIRST_BAND, window=((top, bottom), (left, right)))


def class_name(number: int, cover_class: CoverClass) -> str:
    """The name under which a class is reported. Classes that share a name are reported as one."""
    return cover_class.name or f"class {number}"


def open_land_cover(spec: LandCoverSource, mission: Mission, diagnostics: list[Diagnostic]) -> Cover:
    """The source's files as one grid of classes, with the people of each class."""
    listed = spec.land_cover.classes
    at_file = mission.where(f"{spec.key}.land_cover.file")
    at_classes = mission.where(f"{spec.key}.land_cover.classes")
    at_crs = mission.where(f"{spec.key}.crs")
    tiles: list[Grid] = []
    for path in spec.files:
        tile = GdalGrid.from_dataset(open_dataset(path, at_file), FIRST_BAND, at_file)
        if is_picture(tile.dataset, listed):
            tile = as_picture(tile, listed, at_classes, diagnostics)
        tiles.append(tile)
    with located(at_file):
        grid = mosaic(tiles, mosaic_name(spec.files))
    crs = chosen_crs(grid.crs, spec.crs, grid.name, at_crs, diagnostics)
    densities = {number: cover_class.density for number, cover_class in listed.items()}
    try:
        everyone = CoverRaster(grid, crs, at_classes, densities)
    except ProjError:
        raise off_the_earth(grid.name, crs, at_crs) from None
    names = dict.fromkeys(class_name(number, cover_class) for number, cover_class in listed.items())
    classes = {name: CoverRaster(grid, crs, at_classes, _densities_in_the_open(name, listed)) for name in names}
    return Cover(everyone, classes, is_picture=isinstance(tiles[0], Picture), listed=listed)


def _densities_in_the_open(name: str, listed: dict[int, CoverClass]) -> dict[int, float]:
    """By class number: the unprotected people per km2 if it has that name, and else 0. Lum et al. 2011, Eq. 12."""
    densities = dict.fromkeys(listed, 0.0)
    for number, cover_class in listed.items():
        if class_name(number, cover_class) == name:
            densities[number] = cover_class.density * (1 - cover_class.protection)
    return densities
