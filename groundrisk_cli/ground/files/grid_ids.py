"""The identifiers by which Eurostat's census tables name their cells, in the column GRD_ID."""

import re
from typing import NamedTuple

import numpy as np
from pyproj import CRS

from groundrisk_cli.diagnostics.errors import quoted
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.files.table import Table

# An identifier names its cell's lower-left corner: in metres, or in the older form in units of its size.
_INSPIRE = re.compile(r"(?:[A-Z]{2}_)?CRS(\d{4,5})RES(\d{1,7})mN(\d{1,9})E(\d{1,9})", re.IGNORECASE)
_GEOSTAT = re.compile(r"(\d{1,3})kmN(\d{1,5})E(\d{1,5})", re.IGNORECASE)
_EUROPEAN_GRID = 3035  # the EPSG code of the older form
_METRES_PER_KM = 1000


class IdentifiedCells(NamedTuple):
    """The cells that a table's identifiers name."""

    left: Floats  # m, by row of the table
    bottom: Floats
    size: float  # m
    crs: CRS | None  # None if their EPSG code is not known


class _GridId(NamedTuple):
    """What one identifier says."""

    epsg: int
    size: int  # m
    north: int  # m, of the lower-left corner
    east: int


def identified_cells(table: Table) -> IdentifiedCells:
    """The cells in the table's column "id". Refuses each row that is no cell of the first row's grid."""
    left, bottom = np.zeros((2, len(table)))
    first = None
    for row, text in enumerate(table.texts("id")):
        cell = _parse_grid_id(text)
        if row == 0:
            first = cell
        if cell is None or not cell.size or _is_of_another_grid(cell, first):
            advice = "Give cells of one grid, such as CRS3035RES1000mN3497000E4445000, and remove other rows."
            table.refuse(row, table.heading("id"), f"{quoted(text)} is no cell of this grid. {advice}")
        else:
            left[row] = cell.east
            bottom[row] = cell.north
    table.raise_problems()
    if first is None:  # the table has no rows, which its reader reports
        return IdentifiedCells(left, bottom, 1.0, _known_crs(_EUROPEAN_GRID))
    return IdentifiedCells(left, bottom, float(first.size), _known_crs(first.epsg))


def _parse_grid_id(text: str) -> _GridId | None:
    if match := _INSPIRE.fullmatch(text):
        return _GridId(*map(int, match.groups()))
    if match := _GEOSTAT.fullmatch(text):
        size_km, north, east = match.groups()
        # The corner is in km for cells of 1 or 5 km, in tens of km for cells of 10 or 50 km, and so on.
        trailing_zeros = len(size_km) - len(size_km.rstrip("0"))
        unit = _METRES_PER_KM * 10**trailing_zeros
        return _GridId(_EUROPEAN_GRID, _METRES_PER_KM * int(size_km), unit * int(north), unit * int(east))
    return None


def _is_of_another_grid(cell: _GridId, first: _GridId | None) -> bool:
    if first is None or not first.epsg:  # there is nothing to compare with
        return False
    return cell.epsg != first.epsg or cell.size != first.size


def _known_crs(epsg: int) -> CRS | None:
    from pyproj.database import get_codes

    if epsg == _EUROPEAN_GRID or str(epsg) in get_codes("EPSG", "CRS"):
        return CRS.from_epsg(epsg)
    return None
