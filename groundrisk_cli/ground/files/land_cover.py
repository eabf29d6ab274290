"""Land cover (Lum et al. 2011): a raster of classes, or a picture that is classified by colour."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS
from pyproj.exceptions import ProjError
from rasterio.enums import ColorInterp

from groundrisk_cli.diagnostics.catalogue.population_files import colours_unmatched
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where, input_error, located
from groundrisk_cli.ground.files.gdal import GdalGrid, open_dataset
from groundrisk_cli.ground.files.georeference import chosen_crs, off_the_earth
from groundrisk_cli.ground.files.mosaic import mosaic
from groundrisk_cli.ground.files.people import name_of_tiles
from groundrisk_cli.ground.grid import BEYOND, Grid
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import CoverClass, LandCoverSource

_NO_CLASS = 65_535
_BLOCK = 1024  # cells a side
_STRANGE = 80.0  # in RGB: a colour this far from every class's is worth a look
_PROBES = 8  # blocks a side that are looked over for such colours


@dataclass(kw_only=True, eq=False)
class Picture(GdalGrid):
    """Each pixel takes the class of the nearest reference colour."""

    colours: Floats  # (reference, channel)
    numbers: Floats  # by reference

    def nearest(self, left: int, top: int, right: int, bottom: int) -> tuple[Floats, Floats]:
        """Each pixel's class, and its distance from that colour."""
        if self.dataset.count == 1:
            palette, index = self.dataset.colormap(1), self.read_band(1, left, top, right, bottom)
            table = np.array([palette.get(entry, (0, 0, 0, 0)) for entry in range(max(palette) + 1)], float)
            table[table[:, 3] == 0] = np.nan
            pixels = np.moveaxis(table[np.nan_to_num(index).astype(int), :3], -1, 0) + 0 * index
        else:
            pixels = np.stack([self.read_band(band, left, top, right, bottom) for band in (1, 2, 3)])
            # A nodata value of 0 or 255 masks one channel of a pure colour. Only all three make a hole.
            pixels = np.where(np.isnan(pixels).all(axis=0), np.nan, np.nan_to_num(pixels, nan=self.dataset.nodata or 0))
        classes, least = np.full(pixels.shape[1:], np.nan), np.full(pixels.shape[1:], np.inf)
        for colour, number in zip(self.colours, self.numbers, strict=True):
            squared = ((pixels - colour[:, None, None]) ** 2).sum(axis=0)
            classes[squared < least], least = number, np.fmin(least, squared)
        return classes, np.sqrt(least)

    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        return self.nearest(left, top, right, bottom)[0]


@dataclass(kw_only=True, eq=False)
class _LastRead(Grid):
    """Every class asks for the same cells in turn."""

    grid: Grid
    last: tuple[tuple[int, ...], Floats] | None = None

    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        if self.last is None or self.last[0] != (left, top, right, bottom):
            self.last = (left, top, right, bottom), self.grid.read(left, top, right, bottom)
        return self.last[1]

    def covers(self, col: Floats, row: Floats) -> Flags:
        return self.grid.covers(col, row)


class CoverRaster(PopulationRaster):
    """People per km2, by a table of the classes."""

    def __init__(self, grid: Grid, crs: CRS, where: Where, densities: dict[int, float]) -> None:
        super().__init__(grid, crs, where, "per_km2")
        self._table = np.full(_NO_CLASS + 1, np.nan)
        self._table[list(densities)] = list(densities.values())

    def _interpreted(self, values: Floats, left: int, top: int) -> Floats:
        is_class = values > BEYOND
        numbers = np.where(is_class, values, _NO_CLASS).clip(-1, _NO_CLASS).astype(np.int64)
        density = self._table[numbers]
        for row, col in np.argwhere(is_class & (np.isnan(density) | (numbers != values)))[:1]:
            raise input_error(
                self.where,
                f"{self.name} holds the class {values[row, col]:g} at column {left + col}, row {top + row}, which is "
                "not "
                "listed. Add it with its density; 0 if nobody is there.",
            )
        return np.where(is_class, density, values)


@dataclass(frozen=True)
class Cover:
    raster: CoverRaster  # of everyone
    classes: dict[str, CoverRaster]  # of those in the open, by name
    is_picture: bool
    listed: dict[int, CoverClass]

    def write_classes(self, path: Path) -> None:
        """The class of each pixel, in the first colour of that class."""
        grid, listed = self.raster.grid, self.listed
        profile = {"tiled": True, "compress": "deflate", "nodata": _NO_CLASS, "dtype": "uint16", "BIGTIFF": "IF_SAFER"}
        with rasterio.open(
            path, "w", "GTiff", grid.width, grid.height, 1, self.raster.crs.to_wkt(), grid.transform, **profile
        ) as file:
            file.write_colormap(
                1, {number: (*cover.colours[0], 255) for number, cover in listed.items() if cover.colours}
            )
            file.update_tags(**{f"class_{number}": class_name(number, cover) for number, cover in listed.items()})
            for top in range(0, grid.height, _BLOCK):
                for left in range(0, grid.width, _BLOCK):
                    right, bottom = min(left + _BLOCK, grid.width), min(top + _BLOCK, grid.height)
                    classes = np.nan_to_num(grid.read(left, top, right, bottom), nan=_NO_CLASS, neginf=_NO_CLASS)
                    file.write(classes.astype(np.uint16), 1, window=((top, bottom), (left, right)))


def class_name(number: int, cover: CoverClass) -> str:
    return cover.name or f"class {number}"


def open_land_cover(spec: LandCoverSource, mission: Mission, diagnostics: list[Diagnostic]) -> Cover:
    listed, at_crs = spec.land_cover.classes, mission.where(f"{spec.key}.crs")
    where, at_classes = (mission.where(f"{spec.key}.land_cover.{key}") for key in ("file", "classes"))
    tiles = [_classes_of(open_dataset(path, where), listed, where, at_classes, diagnostics) for path in spec.files]
    with located(where):
        whole = mosaic(tiles, name_of_tiles(spec.files))
    grid = _LastRead(grid=whole, **{field.name: getattr(whole, field.name) for field in fields(Grid)})
    crs = chosen_crs(grid.crs, spec.crs, grid.name, at_crs, diagnostics)
    try:
        everyone = CoverRaster(grid, crs, at_classes, {number: cover.density for number, cover in listed.items()})
    except ProjError:
        raise off_the_earth(grid.name, crs, at_crs) from None
    # Eq. 12. Classes that share a name are reported as one.
    in_the_open = {
        name: {
            n: cover.density * (1 - cover.protection) * (class_name(n, cover) == name) for n, cover in listed.items()
        }
        for name in (class_name(number, cover) for number, cover in listed.items())
    }
    classes = {name: CoverRaster(grid, crs, at_classes, densities) for name, densities in in_the_open.items()}
    return Cover(everyone, classes, isinstance(tiles[0], Picture), listed)


def _classes_of(
    dataset: Any, listed: dict[int, CoverClass], where: Where, at_classes: Where, diagnostics: list[Diagnostic]
) -> Grid:
    grid = GdalGrid.of(dataset, 1, where)
    references = [(number, colour) for number, cover in listed.items() for colour in cover.colours]
    if dataset.count < 3 and not (references and dataset.colorinterp[0] == ColorInterp.palette):
        return grid
    if bare := [str(number) for number, cover in listed.items() if not cover.colours]:
        raise input_error(
            at_classes, f"{grid.name} is a picture, so each class needs `colours`. Add them to: {', '.join(bare)}."
        )
    if len({colour for _, colour in references}) < len(set(references)):
        raise input_error(at_classes, "gives one colour to two classes. Give each colour once.")
    if dataset.dtypes[0] != "uint8":
        raise input_error(where, f"{grid.name} has colours of {dataset.dtypes[0]}. Save it with 8 bits a channel.")
    numbers, colours = (np.array(values, float) for values in zip(*references, strict=True))
    picture = replace(Picture(**vars(grid), colours=colours, numbers=numbers), is_all_valid=False)
    corners = [
        (int(x), int(y))
        for x in np.linspace(0, grid.width, _PROBES, False)
        for y in np.linspace(0, grid.height, _PROBES, False)
    ]
    misses = np.concatenate(
        [picture.nearest(x, y, min(x + 32, grid.width), min(y + 32, grid.height))[1].ravel() for x, y in corners]
    )
    if (strange := np.mean(np.isfinite(misses) & (misses > _STRANGE))) > 0.02:
        diagnostics.append(colours_unmatched(grid.name, float(strange)))
    return picture
