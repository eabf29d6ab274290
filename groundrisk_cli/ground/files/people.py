"""Opens a population file of any kind, chosen by its content."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from pyproj import CRS
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.catalogue.population_files import tiles_overlap, units_overridden
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import (
    AlreadyReported,
    InputError,
    InvalidValue,
    Problems,
    input_error,
    located,
    quoted,
)
from groundrisk_cli.ground.files.conversions import converted
from groundrisk_cli.ground.files.features import read_features
from groundrisk_cli.ground.files.gdal import GdalGrid, band_of, head_of, open_dataset
from groundrisk_cli.ground.files.georeference import chosen_crs, off_the_earth
from groundrisk_cli.ground.files.mosaic import mosaic
from groundrisk_cli.ground.files.netcdf import NETCDF, open_netcdf
from groundrisk_cli.ground.files.tables import read_people_table
from groundrisk_cli.ground.files.vectors import GEOPACKAGE, is_vector
from groundrisk_cli.ground.grid import Grid
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.ground.runs import RunGrid
from groundrisk_cli.spec.files.archive import is_archive
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import FileSource

_PEOPLE = r"(?:numberof)?(?:persons?|people|inhabitants?|population|pop|counts?)"
_UNIT_WORDS = {
    "count": re.compile(rf"{_PEOPLE}(?:count)?(?:per(?:grid)?(?:cell|pixel))?"),
    "per_km2": re.compile(rf"(?:{_PEOPLE}|1)?(?:per(?:km2|sqkm|squarekm|squarekilomet(?:er|re)s?)|\.?km-2)"),
}
_OTHER_AREAS = {
    1e6: r"perm2|m-2|persquaremet(?:er|re)",
    100.0: r"perha|ha-1|perhectare",
    1 / 2.589988: "persquaremile|permi2",
}
_MULTIPLE = re.compile(r"hundred|thousand|million|000|1e\+?0?\d|10\^", re.IGNORECASE)
_TEXT_RASTER = re.compile(rb"\s*(ncols|nrows|DSAA|north:|<)", re.IGNORECASE)


def name_of_tiles(paths: tuple[Path, ...]) -> str:
    return paths[0].name if len(paths) == 1 else f"{paths[0].name} and {len(paths) - 1} more"


def open_people(
    spec: FileSource, mission: Mission, diagnostics: list[Diagnostic], assumptions: list[str]
) -> PopulationRaster:
    where = mission.where(f"{spec.key}.file")
    tiles = [_grid(path, spec, mission, diagnostics, assumptions) for path in spec.file]
    if len(tiles) > 1 and any(tile.is_sparse for tile in tiles):
        raise input_error(
            where, "lists tables or vector files, and only rasters can be tiles. Merge them into one file."
        )
    with located(where):
        grid = mosaic(tiles, name_of_tiles(spec.file))
    if len({(tile.width, tile.height, tile.transform) for tile in tiles}) < len(tiles):
        diagnostics.append(tiles_overlap(grid.name))
    problems, at_crs = Problems(), mission.where(f"{spec.key}.crs")
    crs: CRS | None = grid.crs
    units = None
    with problems.gather(at_crs):
        crs = crs if grid.is_sparse else chosen_crs(grid.crs, spec.crs, grid.name, at_crs, diagnostics)
    with problems.gather(mission.where(f"{spec.key}.units")):
        is_scaled = f"{spec.key}.scale" in mission.origins
        units, factor = _units(grid, None if grid.is_sparse else spec.units, spec.key, is_scaled, diagnostics)
    problems.raise_any()
    if not (crs and units):
        raise AlreadyReported
    try:
        return PopulationRaster(grid, crs, where, units, spec.scale * factor)
    except ProjError:
        raise off_the_earth(grid.name, crs, at_crs) from None


def _grid(
    path: Path, spec: FileSource, mission: Mission, diagnostics: list[Diagnostic], assumptions: list[str]
) -> Grid:
    where = mission.where(f"{spec.key}.file")
    head = head_of(path, where)

    def raster() -> Grid:
        dataset = open_dataset(path, where)
        with located(mission.where(f"{spec.key}.field")):
            return GdalGrid.of(dataset, band_of(dataset, spec.field), where)

    def slow(convert: Callable[[list[Diagnostic]], RunGrid]) -> Grid:
        options = [spec.units, spec.field, spec.layer, spec.crs, spec.cell_size, f"{spec.key}.scale" in mission.origins]
        return converted(path, options, diagnostics, convert)

    if head.startswith(NETCDF):
        return open_netcdf(path, spec, mission, assumptions)
    if head.startswith(GEOPACKAGE) and not spec.field:  # it may hold either
        with suppress(InputError):
            return raster()
    if is_vector(path, head):
        return slow(lambda found: read_features(path, head, spec, mission, found))
    # A plain binary raster has its header beside it. Text in a file named .tif is a failed download.
    is_binary = path.with_suffix(".hdr").exists() or path.suffix.lower() in (".tif", ".tiff")
    is_text = b"\0\0\0\0" not in head and not re.search(rb"[\x01-\x08]", head.replace(b"\0", b"")[2:200])
    if is_archive(head) or (is_text and not _TEXT_RASTER.match(head) and not is_binary):
        return slow(lambda found: read_people_table(path, spec, mission, found))
    return raster()


def _meaning(text: str) -> tuple[str, float] | None:
    """The units that a file's own words name, and the factor to them."""
    words = re.sub(r"[\s_^*]", "", text.lower().replace("/", "per").replace("²", "2"))
    for factor, area in _OTHER_AREAS.items():
        if re.fullmatch(rf"(?:{_PEOPLE}|1)?(?:{area})", words):
            return "per_km2", factor
    return next(((units, 1.0) for units, pattern in _UNIT_WORDS.items() if pattern.fullmatch(words)), None)


def _units(
    grid: Grid, given: str | None, key: str, is_scaled: bool, diagnostics: list[Diagnostic]
) -> tuple[str, float]:
    said = {meaning for text in grid.units if (meaning := _meaning(text))}
    if len(said) > 1 and not given:
        raise InvalidValue(f"{grid.name} states more than one unit. Give tiles with one, or set {key}.units.")
    stated = said.pop() if len(said) == 1 else None
    if given and stated and (given, 1.0) != stated:
        diagnostics.append(units_overridden(grid.name, grid.units[0], given))
    multiple = next((text for text in grid.units if _MULTIPLE.search(text)), None)
    if multiple and not (given and is_scaled):
        raise InvalidValue(
            f"{grid.name} holds {quoted(multiple)}. Set it to count or per_km2, and {key}.scale to match."
        )
    if meaning := (given, 1.0) if given else stated:
        return meaning
    raise InvalidValue(
        f"{grid.name} does not say whether it holds people per cell or per km2. Set {key}.units to count or per_km2."
    )
