"""GHS-POP R2023A, epoch 2025, at 100 m: the European Commission's worldwide grid of people, tile by tile."""

import os
import shutil
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pyproj import CRS, Transformer
from rasterio.transform import Affine

from groundrisk_cli.diagnostics.errors import InputError, Where, input_error, located
from groundrisk_cli.ground.files.cache_folder import DOWNLOADED, cache_folder, written_whole
from groundrisk_cli.ground.files.gdal import FIRST_BAND, TIFF, GdalGrid, open_dataset, read_head
from groundrisk_cli.ground.files.mosaic import mosaic
from groundrisk_cli.ground.grid import Cells, Grid, Interpret, Sum
from groundrisk_cli.ground.places import place_name, places_within
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, Disc

CREDIT = "GHS-POP R2023A, European Commission, Joint Research Centre, CC BY 4.0"
_PRODUCT = "GHS_POP_E2025_GLOBE_R2023A_54009_100"
_FOLDER_URL = f"https://jeodpp.jrc.ec.europa.eu/ftp/jrc-opendata/GHSL/GHS_POP_GLOBE_R2023A/{_PRODUCT}/V1-0/tiles"
_MOLLWEIDE = "ESRI:54009"
_LEFT = -18_041_000  # m: the x of the first tile's corner
_TOP = 9_000_000  # m: its y
_TILE_SIDE = 1_000_000  # m
_CELL_SIZE = 100  # m
_TILE_ROWS = 18
_TILE_COLS = 37
_MOST_UNPACKED_BYTES = 2_000_000_000  # of one tile
_MOST_TILES = 16  # for one flight


class GhsTile(NamedTuple):
    """A tile of ghs-pop."""

    row: int  # from 1, in the north
    col: int  # from 1, in the west

    @property
    def name(self) -> str:
        """As the publisher writes it, such as R6_C17."""
        return f"R{self.row}_C{self.col}"

    @property
    def file(self) -> Path:
        """Where the cache keeps it."""
        return cache_folder() / DOWNLOADED / f"{_PRODUCT}_V1_0_{self.name}.tif"


@dataclass(kw_only=True, eq=False)
class _Sea(Grid):
    """Stands in for a tile of open sea, which the server has no file for. It is data, and holds nobody."""

    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        return np.zeros((bottom - top, right - left))

    def add_to(self, sums: Floats, cells: Cells, interpret: Interpret) -> None:
        cells.count_into(sums[..., Sum.VALID])


class _AbsentTile(Exception):
    """The server has no such tile."""


def tiles_under(lon: Floats, lat: Floats) -> list[GhsTile]:
    """The tiles that hold the points, in order of row and column."""
    rows, cols = _tile_rows_and_cols(lon, lat)
    distinct = set(zip(rows.tolist(), cols.tolist(), strict=True))
    return [GhsTile(row, col) for row, col in sorted(distinct)]


def open_ghs_pop(tiles: list[GhsTile], where: Where) -> PopulationRaster:
    """The tiles as one raster. Downloads those that the cache lacks."""
    if len(tiles) > _MOST_TILES:
        raise input_error(
            where,
            f"the flight can reach {len(tiles)} tiles of ghs-pop, over the limit of {_MOST_TILES}. "
            "Lower the endurance to what the flight carries, or use coarser data.",
        )
    grids = {tile: _tile_grid(tile, where) for tile in tiles}
    land = [grid for grid in grids.values() if grid is not None]
    cell_size = abs(land[0].transform.a) if land else _CELL_SIZE
    crs = CRS(_MOLLWEIDE)
    for grid in land:
        grid.crs = crs
    with located(where):
        with_sea = [_sea(tile, cell_size, crs) if grid is None else grid for tile, grid in grids.items()]
        return PopulationRaster(mosaic(with_sea, "ghs-pop"), crs, where, "count")


@cache
def _to_mollweide() -> Transformer:
    return Transformer.from_crs("EPSG:4326", _MOLLWEIDE, always_xy=True)


def _tile_rows_and_cols(lon: Floats, lat: Floats) -> tuple[Ints, Ints]:
    x, y = np.array(_to_mollweide().transform(lon.tolist(), lat.tolist()))
    rows = np.clip((_TOP - y) // _TILE_SIDE + 1, 1, _TILE_ROWS).astype(int)
    cols = np.clip((x - _LEFT) // _TILE_SIDE + 1, 1, _TILE_COLS).astype(int)
    return rows, cols


def _sea(tile: GhsTile, cell_size: float, crs: CRS) -> Grid:
    left = _LEFT + (tile.col - 1) * _TILE_SIDE
    top = _TOP - (tile.row - 1) * _TILE_SIDE
    cells = round(_TILE_SIDE / cell_size)
    transform = Affine(cell_size, 0, left, 0, -cell_size, top)
    return _Sea(name="open sea", width=cells, height=cells, transform=transform, crs=crs)


def _tile_grid(tile: GhsTile, where: Where) -> Grid | None:
    """From the cache, or else from the server. None for open sea."""
    sea_marker = tile.file.with_suffix(".sea")
    if sea_marker.exists():
        return None
    with suppress(InputError):  # what is missing, or was damaged since, is fetched
        return _open_tile(tile.file, tile, where)
    url = _tile_url(tile)
    _download_tile(url, tile, where)
    if tile.file.exists():
        with suppress(InputError):
            return _open_tile(tile.file, tile, where)
    # The server has no file for open sea. If a town lies in the tile, the address is at fault instead.
    town = _largest_town(tile)
    if town is not None:
        raise input_error(
            where,
            f"the server has no {url}, yet {town} lies in that tile. Check GROUNDRISK_GHS_POP_URL, or give a file.",
        )
    sea_marker.touch()
    return None


def _archive_name(tile: GhsTile) -> str:
    return tile.file.with_suffix(".zip").name


def _tile_url(tile: GhsTile) -> str:
    """GROUNDRISK_GHS_POP_URL may name another folder, or be a pattern that holds {row} and {col}."""
    base = os.environ.get("GROUNDRISK_GHS_POP_URL") or _FOLDER_URL
    if "{row}" in base:
        return base.replace("{row}", str(tile.row)).replace("{col}", str(tile.col))
    return f"{base.rstrip('/')}/{_archive_name(tile)}"


def _download_tile(url: str, tile: GhsTile, where: Where) -> None:
    """Puts the tile in the cache, if the server has it."""
    from groundrisk_cli.ground.files.download import download

    with suppress(_AbsentTile), written_whole(tile.file) as draft:
        archive = draft.with_name(_archive_name(tile))
        if not download(url, archive, check=lambda: _unpack(archive, draft, tile, where)):
            raise _AbsentTile  # so that the draft never takes the tile's name


def _largest_town(tile: GhsTile) -> str | None:
    places = places_within(Disc(0, 0, HALF_WAY_ROUND))
    rows, cols = _tile_rows_and_cols(places.lon, places.lat)
    in_tile = np.flatnonzero((rows == tile.row) & (cols == tile.col))
    if not len(in_tile):
        return None
    largest = in_tile[places.population[in_tile].argmax()]
    return place_name(places.number[largest])


def _open_tile(file: Path, tile: GhsTile, where: Where) -> Grid:
    """Refuses a file that is not that tile."""
    if not read_head(file, where).startswith(TIFF):
        raise input_error(where, "it holds no GeoTIFF")
    grid = GdalGrid.from_dataset(open_dataset(file, where), FIRST_BAND, where)
    left, bottom, right, top = grid.dataset.bounds
    middle_x = (left + right) / 2
    middle_y = (top + bottom) / 2
    held = GhsTile(row=int((_TOP - middle_y) // _TILE_SIDE) + 1, col=int((middle_x - _LEFT) // _TILE_SIDE) + 1)
    if held != tile:
        raise input_error(where, f"it holds the tile {held.name}")
    return grid


def _unpack(archive: Path, into: Path, tile: GhsTile, where: Where) -> None:
    """The archive's checksum shows a damaged download."""
    from groundrisk_cli.ground.files.download import BrokenDownload

    try:
        with zipfile.ZipFile(archive) as zipped:
            tiffs = [member for member in zipped.infolist() if member.filename.lower().endswith((".tif", ".tiff"))]
            (tiff,) = tiffs
            is_usual_method = tiff.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if tiff.file_size > _MOST_UNPACKED_BYTES or not is_usual_method:
                raise BrokenDownload("it unpacks to too much")
            with zipped.open(tiff) as source, into.open("wb") as target:
                shutil.copyfileobj(source, target)
        _open_tile(into, tile, where)
    except InputError as error:
        raise BrokenDownload(error.problems[0].message) from None
    except (BrokenDownload, OSError):
        raise
    except Exception:  # a damaged archive raises many kinds
        raise BrokenDownload("it is no whole archive of one GeoTIFF") from None
