"""People from a table: the cells of a grid, by x and y or by Eurostat's GRD_ID, or address points."""

import re
from itertools import islice
from pathlib import Path

import numpy as np
from pyproj import CRS
from rasterio.transform import Affine

from groundrisk_cli.diagnostics.catalogue.population_files import rows_without_people
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where, input_error, located, quoted
from groundrisk_cli.ground.files.fields import field_units, names_people, people_field
from groundrisk_cli.ground.files.georeference import chosen_crs
from groundrisk_cli.ground.files.gridding import POINT_CELL, grid_of_points
from groundrisk_cli.ground.files.points import grid_of_counts
from groundrisk_cli.ground.runs import RunGrid, Runs
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import WGS84
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.coordinates import parse_latitude, parse_longitude
from groundrisk_cli.spec.files.headings import Column, name_of
from groundrisk_cli.spec.files.sheets import read_sheets
from groundrisk_cli.spec.files.table import Header, Table, find_header, find_table
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import FileSource
from groundrisk_cli.spec.units import ANGLE, LENGTH, NUMBER, Range

_POSITIONS = {
    "id": Column(("grdid", "gridid", "spatial")),
    "x": Column(("x", "easting", "east", "xcentre", "xcenter"), LENGTH),
    "y": Column(("y", "northing", "north", "ycentre", "ycenter"), LENGTH),
    "left": Column(("xllc", "xllcorner"), LENGTH),
    "bottom": Column(("yllc", "yllcorner"), LENGTH),
    "lon": Column(("lon", "long", "lng", "longitude"), ANGLE, reaches_thousands=False),
    "lat": Column(("lat", "latitude"), ANGLE, reaches_thousands=False),
}
_PAIRS = (("x", "y"), ("left", "bottom"), ("lon", "lat"))
# An identifier names its cell's lower-left corner: in metres, or in the older form in units of its size.
_INSPIRE = re.compile(r"(?:[A-Z]{2}_)?CRS(\d{4,5})RES(\d{1,7})mN(\d{1,9})E(\d{1,9})", re.IGNORECASE)
_GEOSTAT = re.compile(r"(\d{1,3})kmN(\d{1,5})E(\d{1,5})", re.IGNORECASE)
_DIGITS = re.compile(r"\W*\d")
_ON_THE_LATTICE = 0.03  # of a cell


def _suffice(keys: set[str]) -> bool:
    return "id" in keys or any(set(pair) <= keys for pair in _PAIRS)


def read_people_table(path: Path, spec: FileSource, mission: Mission, diagnostics: list[Diagnostic]) -> RunGrid:
    name, at_crs = path.name, mission.where(f"{spec.key}.crs")
    sheets = read_sheets(path, sizes.MAX_PEOPLE_TABLE_BYTES, sizes.MAX_FEATURES)
    headers = [(sheet, header) for sheet in sheets if (header := find_header(sheet, _POSITIONS, _suffice))]
    if not headers:
        message = (
            "is no raster, vector file or table of people. A table needs the columns x and y, lon and lat, or GRD_ID."
        )
        raise input_error(Where(str(path), 1), message)
    if len(headers) > 1 and len(headers := [pair for pair in headers if pair[0].name == spec.layer] or headers) > 1:
        message = f"must name the sheet of {name} to read. It has: {', '.join(sheet.name for sheet, _ in headers)}."
        raise input_error(mission.where(f"{spec.key}.layer"), message)
    sheet, header = headers[0]
    field = people_field(
        header.others if spec.field else _numeric(header), spec, mission, name, are_points="id" not in header.found
    )
    people = {"people": Column((name_of(field),), NUMBER)} if field else {}
    table = find_table(sheet, _POSITIONS | people, _suffice)
    assert table is not None
    values = _people(table, name, diagnostics) if field else np.ones(len(table))
    if "id" in table:
        x, y, cell, code = _identified(table)
        crs = chosen_crs(CRS.from_epsg(code) if code else None, spec.crs, name, at_crs, diagnostics)
        steps: tuple[float, float] | None = (cell, cell)
        is_corner = True
    else:
        pair = next(pair for pair in _PAIRS[:: 1 if spec.crs else -1] if pair[0] in table and pair[1] in table)
        own = CRS.from_epsg(4326) if pair[0] == "lon" and not spec.crs else None
        crs = chosen_crs(own, spec.crs, name, at_crs, diagnostics)
        x, y = _coordinates(table, pair)
        steps, is_corner = _lattice(x, y, crs, spec) if field else None, pair[0] == "left"
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        raise input_error(table.where, "has no rows with people below this header. Check the file.")
    if steps:
        units = field_units(field or "", spec, mission, name)
        grid = _cells(
            table, name, (x - steps[0] / 2 * (not is_corner), y - steps[1] / 2 * (not is_corner)), values, steps, crs
        )
        grid.units = ("count" if units == "count" else "people per km2",)
        grid.description += ", people per cell" if units == "count" else ", people per km2"
    elif spec.units == "per_km2":
        message = f"the points of {name} lie on no regular grid, so they have no area. Give counts, or set cell_size."
        raise input_error(mission.where(f"{spec.key}.units"), message)
    else:
        with located(at_crs):
            points = name, x[known], y[known], values[known], crs, spec.cell_size
            grid = grid_of_counts(*points, diagnostics) if field else grid_of_points(*points)
    grid.description += f" by {quoted(field)}" if field else ""
    return grid


def _numeric(header: Header) -> list[str]:
    """The other columns, less those that start with nothing but words."""
    rows = [cells for _, cells in islice(header.rows, 50)]
    with_digits = {
        heading for cells in rows for heading, cell in zip(header.cells, cells, strict=False) if _DIGITS.match(cell)
    }
    return [heading for heading in header.others if heading in with_digits or names_people(heading)]


def _people(table: Table, name: str, diagnostics: list[Diagnostic]) -> Floats:
    table.require(["people"])
    table.blank_missing("people")
    values = table.numbers("people", Range(NUMBER, 0, 1e15), unit="")
    if unknown := np.isnan(values).sum():
        diagnostics.append(rows_without_people(name, int(unknown), len(values)))
    return values


def _coordinates(table: Table, pair: tuple[str, str]) -> tuple[Floats, Floats]:
    table.require(pair)
    if pair[0] == "lon":
        x, y = (
            table.numbers("lon", Range(ANGLE, -180, 360), parse_longitude),
            table.numbers("lat", Range(ANGLE, -90, 90), parse_latitude),
        )
    else:
        x, y = (table.numbers(key, Range(LENGTH, -1e9, 1e9), unit="") for key in pair)
    for row in np.flatnonzero(np.isnan(x + y))[:100].tolist():
        table.refuse(row, "", "has no position. Fill it in, or remove the row.")
    table.raise_problems()
    return x, y


def _identified(table: Table) -> tuple[Floats, Floats, float, int | None]:
    """The corners, the cell size and the EPSG code."""
    rows = np.zeros((len(table), 4))
    for row, text in enumerate(table.texts("id")):
        if match := _INSPIRE.fullmatch(text):
            rows[row] = tuple(map(int, match.groups()))
        elif match := _GEOSTAT.fullmatch(text):
            size, north, east = map(int, match.groups())
            unit = 1000 * 10 ** (len(match[1]) - len(match[1].rstrip("0")))
            rows[row] = 3035, 1000 * size, unit * north, unit * east
        if not match or not rows[row, 1] or (row and rows[0, 0] and tuple(rows[row, :2]) != tuple(rows[0, :2])):
            advice = "Give cells of one grid, such as CRS3035RES1000mN3497000E4445000, and remove other rows."
            table.refuse(row, table.heading("id"), f"{quoted(text)} is no cell of this grid. {advice}")
    table.raise_problems()
    if not len(rows):
        return rows[:, 3], rows[:, 2], 1.0, 3035
    from pyproj.database import get_codes

    code = int(rows[0, 0])
    return rows[:, 3], rows[:, 2], rows[0, 1], code if code == 3035 or str(code) in get_codes("EPSG", "CRS") else None


def _lattice(x: Floats, y: Floats, crs: CRS, spec: FileSource) -> tuple[float, float] | None:
    """The spacing of the grid that the rows lie on. None if they are scattered, or finer than points are gridded."""
    metres = crs.axis_info[0].unit_conversion_factor * (WGS84.a if crs.is_geographic else 1)
    steps = []
    for axis in (x, y):
        distinct = np.unique(axis)
        gaps = np.diff(distinct)
        step = spec.cell_size / metres if spec.cell_size and not crs.is_geographic else gaps.min(initial=np.inf)
        if len(gaps):
            # Rounded coordinates give the step only roughly, and a long axis multiplies that.
            rough = gaps[gaps < 1.5 * step].mean() if (gaps < 1.5 * step).any() else step
            ranks = np.append(0, np.cumsum(np.round(gaps / rough)))
            step = (distinct[-1] - distinct[0]) / max(ranks[-1], 1)
            if not ranks[-1] or np.abs(distinct - distinct[0] - step * ranks).max() > _ON_THE_LATTICE * step:
                return None
        steps.append(step)
    across, down = (min(steps) if np.isinf(step) or not crs.is_geographic else step for step in steps)
    if not crs.is_geographic and any(
        abs(step / across - round(step / across)) > 1e-3 for step in steps if step < np.inf
    ):
        return None
    is_fine = min(across, down) * metres < POINT_CELL / 2 and not (spec.cell_size or spec.units == "per_km2")
    return None if np.isinf(across) or is_fine else (float(across), float(down))


def _cells(
    table: Table, name: str, corners: tuple[Floats, Floats], values: Floats, steps: tuple[float, float], crs: CRS
) -> RunGrid:
    (x, y), (across, down) = corners, steps
    col, row = np.round((x - x.min()) / across).astype(np.int64), np.round((y.max() - y) / down).astype(np.int64)
    width, height = int(col.max()) + 1, int(row.max()) + 1
    if max(width, height) > sizes.MAX_FEATURES:
        raise input_error(table.where, "has cells that are spread wider than the Earth. Check the coordinates.")
    order = np.argsort(row * width + col, kind="stable")
    for again in np.flatnonzero(np.diff((row * width + col)[order]) == 0)[:1]:
        message = f"is the same cell as line {table.lines[order[again]]}. Keep one row for each: a total, of one year."
        raise input_error(table.at(order[again + 1]), message)
    known = ~np.isnan(values)
    return RunGrid(
        name=name,
        width=width,
        height=height,
        transform=Affine(across, 0, x.min(), 0, -down, y.max() + down),
        crs=crs,
        runs=Runs.of_cells(col[known], row[known], values[known], width, height),
        description=f"{len(x):,} rows of a grid",
        detail=0.0,
    )
