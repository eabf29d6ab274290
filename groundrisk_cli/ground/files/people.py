"""Opens a population file of any kind, chosen by its content."""

import re
from contextlib import suppress
from functools import partial
from pathlib import Path

from pyproj import CRS
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.catalogue.population_files import tiles_overlap
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import AlreadyReported, InputError, Problems, input_error, located
from groundrisk_cli.ground.files.fields import sets_scale
from groundrisk_cli.ground.files.gdal import GdalGrid, chosen_band, open_dataset, read_head
from groundrisk_cli.ground.files.georeference import chosen_crs, off_the_earth
from groundrisk_cli.ground.files.mosaic import mosaic, mosaic_name
from groundrisk_cli.ground.files.netcdf import NETCDF, open_netcdf
from groundrisk_cli.ground.files.stated_units import PeopleUnits, chosen_units
from groundrisk_cli.ground.files.vectors import GEOPACKAGE, is_vector
from groundrisk_cli.ground.grid import Grid
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.spec.files.archive import is_archive
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import FileSource

_TEXT_RASTER = re.compile(rb"\s*(ncols|nrows|DSAA|north:|<)", re.IGNORECASE)  # how a raster in text or XML starts
_CONTROL_BYTE = re.compile(rb"[\x01-\x08]")  # no text holds one
_SEARCHED_BYTES = slice(2, 200)  # for such a byte, past any byte order mark


def open_people(
    spec: FileSource, mission: Mission, diagnostics: list[Diagnostic], assumptions: list[str]
) -> PopulationRaster:
    """The source's file, or its tiles as one, with its CRS and its units settled."""
    where = mission.where(f"{spec.key}.file")
    tiles = [_open_grid(path, spec, mission, diagnostics, assumptions) for path in spec.file]
    if len(tiles) > 1 and any(tile.is_sparse for tile in tiles):
        message = "lists tables or vector files, and only rasters can be tiles. Merge them into one file."
        raise input_error(where, message)
    with located(where):
        grid = mosaic(tiles, mosaic_name(spec.file))
    extents = {(tile.width, tile.height, tile.transform) for tile in tiles}
    if len(extents) < len(tiles):
        diagnostics.append(tiles_overlap(grid.name))
    crs, units = _crs_and_units(grid, spec, mission, diagnostics)
    try:
        return PopulationRaster(grid, crs, where, units.name, spec.scale * units.factor)
    except ProjError:
        raise off_the_earth(grid.name, crs, mission.where(f"{spec.key}.crs")) from None


def _crs_and_units(
    grid: Grid, spec: FileSource, mission: Mission, diagnostics: list[Diagnostic]
) -> tuple[CRS, PeopleUnits]:
    """Mistakes in both are reported at once. A sparse grid took the mission's `crs` and `units` when it was made."""
    problems = Problems()
    crs = grid.crs
    units = None
    if not grid.is_sparse:
        at_crs = mission.where(f"{spec.key}.crs")
        with problems.gather(at_crs):
            crs = chosen_crs(grid.crs, spec.crs, grid.name, at_crs, diagnostics)
    with problems.gather(mission.where(f"{spec.key}.units")):
        is_scaled = sets_scale(spec, mission)
        given_units = None if grid.is_sparse else spec.units
        units = chosen_units(grid, given_units, spec.key, is_scaled, diagnostics)
    problems.raise_any()
    if crs is None or units is None:
        raise AlreadyReported
    return crs, units


def _open_grid(
    path: Path, spec: FileSource, mission: Mission, diagnostics: list[Diagnostic], assumptions: list[str]
) -> Grid:
    """Picks the reader for one file, by its first bytes."""
    head = read_head(path, mission.where(f"{spec.key}.file"))
    if head.startswith(NETCDF):
        return open_netcdf(path, spec, mission, assumptions)
    if head.startswith(GEOPACKAGE) and not spec.field:  # it may hold a raster or features
        with suppress(InputError):
            return _open_raster(path, spec, mission)
    if is_vector(path, head) or _is_table(path, head):
        return _open_converted(path, head, spec, mission, diagnostics)
    return _open_raster(path, spec, mission)


def _open_converted(path: Path, head: bytes, spec: FileSource, mission: Mission, diagnostics: list[Diagnostic]) -> Grid:
    """Features or a table, as a grid. A run over a raster does not spend the time to import their readers."""
    from groundrisk_cli.ground.files.conversions import converted
    from groundrisk_cli.ground.files.features import read_features
    from groundrisk_cli.ground.files.tables import read_people_table

    if is_vector(path, head):
        convert = partial(read_features, path, head, spec, mission)
    else:
        convert = partial(read_people_table, path, spec, mission)
    # All that shapes the grid. It is part of the key of cached conversions, so its order must stay.
    options = [spec.units, spec.field, spec.layer, spec.crs, spec.cell_size, sets_scale(spec, mission)]
    return converted(path, options, diagnostics, convert)


def _open_raster(path: Path, spec: FileSource, mission: Mission) -> Grid:
    where = mission.where(f"{spec.key}.file")
    dataset = open_dataset(path, where)
    with located(mission.where(f"{spec.key}.field")):
        return GdalGrid.from_dataset(dataset, chosen_band(dataset, spec.field), where)


def _is_table(path: Path, head: bytes) -> bool:
    """Whether a file that is no vector file is a workbook, or text that is no raster."""
    if is_archive(head):
        return True
    # A plain binary raster has its header beside it. Text in a file named .tif is a failed download.
    if path.with_suffix(".hdr").exists() or path.suffix.lower() in (".tif", ".tiff"):
        return False
    # UTF-16 holds zero bytes, but never four in a row.
    characters = head.replace(b"\0", b"")
    is_text = b"\0\0\0\0" not in head and not _CONTROL_BYTE.search(characters[_SEARCHED_BYTES])
    return is_text and not _TEXT_RASTER.match(head)
