"""People from a table: the cells of a grid, by x and y or by Eurostat's GRD_ID, or address points."""

import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np
from pyproj import CRS

from groundrisk_cli.diagnostics.catalogue.population_files import rows_without_people
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Where, input_error, located, quoted
from groundrisk_cli.ground.files.fields import field_units, names_people, people_field
from groundrisk_cli.ground.files.georeference import chosen_crs
from groundrisk_cli.ground.files.grid_ids import identified_cells
from groundrisk_cli.ground.files.gridding import grid_of_points
from groundrisk_cli.ground.files.points import grid_of_counts
from groundrisk_cli.ground.files.table_cells import CellSteps, grid_of_rows, regular_steps
from groundrisk_cli.ground.grid import MOST_PEOPLE
from groundrisk_cli.ground.runs import RunGrid
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.coordinates import parse_latitude, parse_longitude
from groundrisk_cli.spec.files.headings import Column, name_of
from groundrisk_cli.spec.files.sheets import Sheet, read_sheets
from groundrisk_cli.spec.files.table import Header, Table, find_header, find_table
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import FileSource
from groundrisk_cli.spec.units import ANGLE, LENGTH, NUMBER, Range

_POSITION_COLUMNS = {
    "id": Column(("grdid", "gridid", "spatial")),
    "x": Column(("x", "easting", "east", "xcentre", "xcenter"), LENGTH),
    "y": Column(("y", "northing", "north", "ycentre", "ycenter"), LENGTH),
    "left": Column(("xllc", "xllcorner"), LENGTH),
    "bottom": Column(("yllc", "yllcorner"), LENGTH),
    "lon": Column(("lon", "long", "lng", "longitude"), ANGLE, reaches_thousands=False),
    "lat": Column(("lat", "latitude"), ANGLE, reaches_thousands=False),
}
# The pairs of those columns that place a row.
_CENTRES = ("x", "y")
_CORNERS = ("left", "bottom")
_DEGREES = ("lon", "lat")
_PAIRS = (_CENTRES, _CORNERS, _DEGREES)

_STARTS_AS_NUMBER = re.compile(r"\W*\d")
_SAMPLED_ROWS = 50  # which show whether a column holds numbers
_MOST_ROWS_REFUSED = 100
_MOST_COORDINATE = 1e9  # in the unit of a projected CRS


@dataclass(frozen=True)
class _RowPositions:
    """Where the rows of a table lie."""

    x: Floats  # by row, in the CRS
    y: Floats
    crs: CRS
    steps: CellSteps | None  # if the rows are the cells of a grid; else they are points
    are_corners: bool  # whether x and y are the lower-left corner of a cell, and not its centre


def read_people_table(path: Path, spec: FileSource, mission: Mission, diagnostics: list[Diagnostic]) -> RunGrid:
    """The people of a table in text or in a workbook, on a grid."""
    name = path.name
    at_crs = mission.where(f"{spec.key}.crs")
    sheet, header = _chosen_sheet(path, spec, mission)
    candidates = header.others if spec.field else _numeric_headings(header)
    field = people_field(candidates, spec, mission, name, are_points="id" not in header.columns)
    table = _read_table(sheet, field)
    values = _read_people(table, name, diagnostics) if field else np.ones(len(table))
    if "id" in table:
        rows = _positions_by_id(table, name, spec, at_crs, diagnostics)
    else:
        rows = _positions_by_coordinates(table, name, spec, at_crs, diagnostics, may_be_cells=bool(field))
    has_value = ~np.isnan(values)
    if not has_value.any():
        raise input_error(table.where, "has no rows with people below this header. Check the file.")
    if rows.steps:
        units = field_units(field or "", spec, mission, name)
        grid = _grid_of_cells(table, name, rows, rows.steps, values, units)
    elif spec.units == "per_km2":
        message = f"the points of {name} lie on no regular grid, so they have no area. Give counts, or set cell_size."
        raise input_error(mission.where(f"{spec.key}.units"), message)
    else:
        x = rows.x[has_value]
        y = rows.y[has_value]
        with located(at_crs):
            if field:
                grid = grid_of_counts(name, x, y, values[has_value], rows.crs, spec.cell_size, diagnostics)
            else:
                grid = grid_of_points(name, x, y, values[has_value], rows.crs, spec.cell_size)
    if field:
        grid.description += f" by {quoted(field)}"
    return grid


def _give_a_position(keys: set[str]) -> bool:
    """Whether these columns are enough to place a row."""
    return "id" in keys or any(set(pair) <= keys for pair in _PAIRS)


def _chosen_sheet(path: Path, spec: FileSource, mission: Mission) -> tuple[Sheet, Header]:
    """The only sheet that has columns of positions, or else the one that the mission names as its `layer`."""
    usable = []
    for sheet in read_sheets(path, sizes.MAX_PEOPLE_TABLE_BYTES, sizes.MAX_FEATURES):
        if header := find_header(sheet, _POSITION_COLUMNS, _give_a_position):
            usable.append((sheet, header))
    if not usable:
        message = (
            "is no raster, vector file or table of people. A table needs the columns x and y, lon and lat, or GRD_ID."
        )
        raise input_error(Where(str(path), 1), message)
    named = [(sheet, header) for sheet, header in usable if sheet.name == spec.layer]
    candidates = named or usable
    if len(candidates) > 1:
        listed = ", ".join(sheet.name for sheet, _ in candidates)
        message = f"must name the sheet of {path.name} to read. It has: {listed}."
        raise input_error(mission.where(f"{spec.key}.layer"), message)
    return candidates[0]


def _numeric_headings(header: Header) -> list[str]:
    """The columns that are no positions, less those whose first rows hold nothing but words."""
    with_numbers = set()
    for _, cells in islice(header.rows, _SAMPLED_ROWS):
        for heading, cell in zip(header.cells, cells, strict=False):
            if _STARTS_AS_NUMBER.match(cell):
                with_numbers.add(heading)
    return [heading for heading in header.others if heading in with_numbers or names_people(heading)]


def _read_table(sheet: Sheet, field: str | None) -> Table:
    """The sheet's columns of positions, and the column `field` under the key "people"."""
    columns = dict(_POSITION_COLUMNS)
    if field:
        columns["people"] = Column((name_of(field),), NUMBER)
    table = find_table(sheet, columns, _give_a_position)
    assert table is not None  # its header was found before
    return table


def _read_people(table: Table, name: str, diagnostics: list[Diagnostic]) -> Floats:
    """By row; NaN where a row has no value."""
    table.require(["people"])
    table.blank_missing("people")
    values = table.numbers("people", Range(NUMBER, 0, MOST_PEOPLE), unit="")
    unknown_count = int(np.isnan(values).sum())
    if unknown_count:
        diagnostics.append(rows_without_people(name, unknown_count, len(values)))
    return values


def _positions_by_id(
    table: Table, name: str, spec: FileSource, at_crs: Where, diagnostics: list[Diagnostic]
) -> _RowPositions:
    cells = identified_cells(table)
    crs = chosen_crs(cells.crs, spec.crs, name, at_crs, diagnostics)
    return _RowPositions(cells.left, cells.bottom, crs, CellSteps(cells.size, cells.size), are_corners=True)


def _positions_by_coordinates(
    table: Table, name: str, spec: FileSource, at_crs: Where, diagnostics: list[Diagnostic], *, may_be_cells: bool
) -> _RowPositions:
    # Of several pairs, x and y come first if the mission gives a CRS. If not, degrees do, since they need none.
    preferred_first = _PAIRS if spec.crs else reversed(_PAIRS)
    pair = next(pair for pair in preferred_first if all(key in table for key in pair))
    implied_crs = CRS.from_epsg(4326) if pair == _DEGREES and not spec.crs else None
    crs = chosen_crs(implied_crs, spec.crs, name, at_crs, diagnostics)
    x, y = _read_coordinates(table, pair)
    steps = regular_steps(x, y, crs, spec) if may_be_cells else None
    return _RowPositions(x, y, crs, steps, are_corners=pair == _CORNERS)


def _read_coordinates(table: Table, pair: tuple[str, str]) -> tuple[Floats, Floats]:
    table.require(pair)
    x_key, y_key = pair
    if pair == _DEGREES:
        x = table.numbers(x_key, Range(ANGLE, -180, 360), parse_longitude)
        y = table.numbers(y_key, Range(ANGLE, -90, 90), parse_latitude)
    else:
        allowed = Range(LENGTH, -_MOST_COORDINATE, _MOST_COORDINATE)
        x = table.numbers(x_key, allowed, unit="")
        y = table.numbers(y_key, allowed, unit="")
    without_position = np.flatnonzero(np.isnan(x + y))
    for row in without_position[:_MOST_ROWS_REFUSED].tolist():
        table.refuse(row, "", "has no position. Fill it in, or remove the row.")
    table.raise_problems()
    return x, y


def _grid_of_cells(
    table: Table, name: str, rows: _RowPositions, steps: CellSteps, values: Floats, units: str
) -> RunGrid:
    left = rows.x if rows.are_corners else rows.x - steps.x / 2
    bottom = rows.y if rows.are_corners else rows.y - steps.y / 2
    grid = grid_of_rows(table, name, left, bottom, values, steps, rows.crs)
    if units == "count":
        grid.units = ("count",)
        grid.description += ", people per cell"
    else:
        grid.units = ("people per km2",)
        grid.description += ", people per km2"
    return grid
