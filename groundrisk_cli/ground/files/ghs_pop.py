"""GHS-POP R2023A, epoch 2025, at 100 m: the European Commission's worldwide grid of people, tile by tile."""

import os
import shutil
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np
from pyproj import CRS, Transformer
from rasterio.transform import Affine

from groundrisk_cli.diagnostics.errors import InputError, Where, input_error, located
from groundrisk_cli.ground.files.cache_folder import DOWNLOADED, cache_folder, written_whole
from groundrisk_cli.ground.files.gdal import TIFF, GdalGrid, head_of, open_dataset
from groundrisk_cli.ground.files.mosaic import mosaic
from groundrisk_cli.ground.grid import Cells, Grid, Interpret, Sum
from groundrisk_cli.ground.places import place_name, places_within
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, Disc

CREDIT = "GHS-POP R2023A, European Commission, Joint Research Centre, CC BY 4.0"
_PRODUCT = "GHS_POP_E2025_GLOBE_R2023A_54009_100"
_FOLDER = f"https://jeodpp.jrc.ec.europa.eu/ftp/jrc-opendata/GHSL/GHS_POP_GLOBE_R2023A/{_PRODUCT}/V1-0/tiles"
_MOLLWEIDE = "ESRI:54009"
_LEFT, _TOP, _SIDE, _CELL = -18_041_000, 9_000_000, 1_000_000, 100  # m
_MOST_UNPACKED = 2_000_000_000  # bytes
_MOST_TILES = 16

Tile = tuple[int, int]  # row and column, from 1


@dataclass(kw_only=True, eq=False)
class _Sea(Grid):
    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        return np.zeros((bottom - top, right - left))

    def add_to(self, sums: Floats, cells: Cells, interpret: Interpret) -> None:
        self.count_cells(sums[..., Sum.VALID], cells)


@cache
def _to_mollweide() -> Transformer:
    return Transformer.from_crs("EPSG:4326", _MOLLWEIDE, always_xy=True)


def _tiles_of(lon: Floats, lat: Floats) -> tuple[Ints, Ints]:
    x, y = np.array(_to_mollweide().transform(lon.tolist(), lat.tolist()))
    return np.clip((_TOP - y) // _SIDE + 1, 1, 18).astype(int), np.clip((x - _LEFT) // _SIDE + 1, 1, 37).astype(int)


def tiles_under(lon: Floats, lat: Floats) -> list[Tile]:
    return sorted(set(zip(*(axis.tolist() for axis in _tiles_of(lon, lat)), strict=True)))


def tile_file(tile: Tile) -> Path:
    return cache_folder() / DOWNLOADED / f"{_PRODUCT}_V1_0_R{tile[0]}_C{tile[1]}.tif"


def open_ghs_pop(tiles: list[Tile], where: Where) -> PopulationRaster:
    """Downloads what the cache lacks."""
    if len(tiles) > _MOST_TILES:
        message = f"the flight can reach {len(tiles)} tiles of ghs-pop, over the limit of {_MOST_TILES}. "
        raise input_error(where, message + "Lower the endurance to what the flight carries, or use coarser data.")
    tables = {tile: _grid(tile, where) for tile in tiles}
    cell = next((abs(grid.transform[0]) for grid in tables.values() if grid), _CELL)
    side = round(_SIDE / cell)

    def sea(row: int, col: int) -> Grid:
        transform = Affine(cell, 0, _LEFT + (col - 1) * _SIDE, 0, -cell, _TOP - (row - 1) * _SIDE)
        return _Sea(name="open sea", width=side, height=side, transform=transform, crs=crs)

    crs = CRS(_MOLLWEIDE)
    for grid in filter(None, tables.values()):
        grid.crs = crs
    with located(where):
        return PopulationRaster(
            mosaic([grid or sea(*tile) for tile, grid in tables.items()], "ghs-pop"), crs, where, "count"
        )


def _grid(tile: Tile, where: Where) -> Grid | None:
    """None for open sea."""
    from groundrisk_cli.ground.files.download import download

    file = tile_file(tile)
    if file.with_suffix(".sea").exists():
        return None
    with suppress(InputError):  # what is missing, or was damaged since, is fetched
        return _opened(file, tile, where)
    base = os.environ.get("GROUNDRISK_GHS_POP_URL") or _FOLDER
    name = file.with_suffix(".zip").name
    url = (
        base.replace("{row}", str(tile[0])).replace("{col}", str(tile[1]))
        if "{row}" in base
        else f"{base.rstrip('/')}/{name}"
    )
    with suppress(_Absent), written_whole(file) as draft:
        if not download(url, draft.with_name(name), partial(_unpack, draft.with_name(name), draft, tile, where)):
            raise _Absent
    if file.exists():
        with suppress(InputError):
            return _opened(file, tile, where)
    places = places_within(Disc(0, 0, HALF_WAY_ROUND))
    rows, cols = _tiles_of(places.lon, places.lat)
    if len(within := np.flatnonzero((rows == tile[0]) & (cols == tile[1]))):
        town = place_name(places.number[within[places.population[within].argmax()]])
        raise input_error(
            where,
            f"the server has no {url}, yet {town} lies in that tile. Check GROUNDRISK_GHS_POP_URL, or give a file.",
        )
    file.with_suffix(".sea").touch()
    return None


class _Absent(Exception):
    """The server has no such tile."""


def _opened(file: Path, tile: Tile, where: Where) -> Grid:
    if not head_of(file, where).startswith(TIFF):
        raise input_error(where, "it holds no GeoTIFF")
    grid = GdalGrid.of(open_dataset(file, where), 1, where)
    left, bottom, right, top = grid.dataset.bounds
    middle = int((_TOP - (top + bottom) / 2) // _SIDE) + 1, int(((left + right) / 2 - _LEFT) // _SIDE) + 1
    if middle != tile:
        raise input_error(where, f"it holds the tile R{middle[0]}_C{middle[1]}")
    return grid


def _unpack(archive: Path, into: Path, tile: Tile, where: Where) -> None:
    """The archive's checksum shows a damaged download."""
    from groundrisk_cli.ground.files.download import Broken

    try:
        with zipfile.ZipFile(archive) as zipped:
            (member,) = (member for member in zipped.infolist() if member.filename.lower().endswith((".tif", ".tiff")))
            if member.file_size > _MOST_UNPACKED or member.compress_type not in (
                zipfile.ZIP_STORED,
                zipfile.ZIP_DEFLATED,
            ):
                raise Broken("it unpacks to too much")
            with zipped.open(member) as source, into.open("wb") as target:
                shutil.copyfileobj(source, target)
        _opened(into, tile, where)
    except InputError as error:
        raise Broken(error.problems[0].message) from None
    except (Broken, OSError):
        raise
    except Exception:  # a damaged archive raises many kinds
        raise Broken("it is no whole archive of one GeoTIFF") from None
