"""Finds the table in a wind file, and tells observations from a rose."""

from collections.abc import Callable
from itertools import islice

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.digest import sha256
from groundrisk_cli.spec.files.sheets import Sheet, sheets_in
from groundrisk_cli.spec.files.table import first_table
from groundrisk_cli.spec.files.text import read_bytes
from groundrisk_cli.spec.wind import Observations, Rose, Wind
from groundrisk_cli.spec.wind_files.columns import ASOS_SPEED, COLUMNS, WindTable
from groundrisk_cli.spec.wind_files.observations import read_observations
from groundrisk_cli.spec.wind_files.rose import read_rose

_EPW_HEADER_WITHIN_ROWS = 12
# An EPW row starts with the year, month, day and hour. The wind is in its 21st and 22nd cells.
_EPW_HEADINGS = ["", "month", "", "hour", *[""] * 16, "direction", "speed (m/s)"]

# By the file's contents and the keys of `wind`. A sweep or a search for a route reads one file many times.
_last_read: dict[tuple[str, Wind], Observations | Rose] = {}


def read_wind_file(wind: Wind, where: Callable[[str], Where]) -> Observations | Rose:
    """What `wind.file` holds. `where` gives the place in the mission of a key of `wind`."""
    assert wind.file
    data = read_bytes(wind.file, sizes.MAX_DATA_BYTES)
    key = sha256(wind.file), wind
    record = _last_read.get(key) or _record_in(data, wind, where)
    _last_read.clear()
    _last_read[key] = record
    return record


def _record_in(data: bytes, wind: Wind, where: Callable[[str], Where]) -> Observations | Rose:
    assert wind.file
    sheets = sheets_in(data, Where(str(wind.file)), sizes.MAX_TABLE_ROWS)
    epw_sheet = _epw_with_headings(sheets[0])
    table = first_table([epw_sheet] if epw_sheet else sheets, COLUMNS, _describes_wind)
    if table is None:
        message = "is no wind record. Give an EPW file, or a table with the columns direction and speed, or frequency."
        raise input_error(Where(str(wind.file), 1), message)
    record = WindTable(table, wind.file.name, is_epw=epw_sheet is not None)
    if "speed" in table or ASOS_SPEED in table:
        return read_observations(record, wind, where)
    return read_rose(record, wind, where)


def _describes_wind(keys: set[str]) -> bool:
    return "direction" in keys and not keys.isdisjoint({"speed", ASOS_SPEED, "frequency"})


def _epw_with_headings(sheet: Sheet) -> Sheet | None:
    """An EPW file as a table; None for any other. Its columns have fixed places, and are given names here."""
    header_line = _epw_last_header_line(sheet)
    if header_line is None:
        return None
    width = len(_EPW_HEADINGS)
    rows = [(header_line, _EPW_HEADINGS)]
    rows.extend((line, cells[:width]) for line, cells in sheet.default_rows() if line > header_line)
    return Sheet(sheet.file, name="", readings=[rows.__iter__])


def _epw_last_header_line(sheet: Sheet) -> int | None:
    """The header of an EPW file runs from a row LOCATION to a row DATA PERIODS."""
    for row, (line, cells) in enumerate(islice(sheet.default_rows(), _EPW_HEADER_WITHIN_ROWS)):
        keyword = cells[0].upper()
        if row == 0 and keyword != "LOCATION":
            return None
        if keyword == "DATA PERIODS":
            return line
    return None
