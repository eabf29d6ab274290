"""The table of a sweep's cases: a column for each key of the mission, and a row for each case."""

import re
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

from groundrisk_cli.diagnostics.errors import Where, input_error, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.cells import clean_cell
from groundrisk_cli.spec.files.sheets import DELIMITERS, HEADER_WITHIN_ROWS, Rows, Sheet

# What looks like a number or a fraction, with its unit if it has one. The key's own parser has the last word.
NUMBER_AND_UNIT = re.compile(
    r"\s*(?P<number>[-+]?[\d.]+(?:[eE][-+]?\d+)?(?:\s*/\s*[\d.]+(?:[eE][-+]?\d+)?)?)\s*(?P<unit>[^\d\s:+-][^:]*)?"
)
_HEADING = re.compile(r"(?P<key>.*?)\s*(?:[(\[](?P<unit>[^()\[\]]*)[)\]])?")  # wind.speed (kt)
_KEY = re.compile(r"([^\s=][^=]*?\.[^=]*?|aircraft|population|wind|terrain|takeoff_time|flights_per_year|name)")
_KEY_START = re.compile(r"[a-z_]+(\.|$)")
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")  # 1,200
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?\s*[^\d,]*")  # 3,5 kt
_LABELS = ("", "case", "id", "label", "note", "notes", "comment", "comments", "remarks")  # columns that set nothing
_READINGS_TRIED = DELIMITERS.index(" ")  # all before the space, which stands between a number and its unit


class CaseRows(NamedTuple):
    """The contents of a table of cases."""

    keys: list[str]  # dotted keys, by column
    rows: list[list[str | None]]  # by case and key: the value as `--set` takes it; None for an empty cell


class _CaseHeader(NamedTuple):
    reading: Callable[[], Rows]  # that cuts the sheet into these cells
    line: int
    cells: list[str]
    key_count: int  # of its cells that look like keys


class _KeyColumn(NamedTuple):
    key: str
    unit: str  # of its bare numbers; empty if the heading states none


def find_case_rows(sheet: Sheet) -> CaseRows | None:
    """The cases of a sheet; None if it has no row of keys."""
    header = _find_header(sheet)
    if header is None:
        return None
    where = Where(sheet.file, header.line)
    columns = _key_columns(header)
    keys = [column.key for column in columns]
    if len(set(keys)) < len(keys):
        raise input_error(where, "has two columns for one key. Remove one.")
    rows = _read_rows(sheet.file, header, columns)
    if not 0 < len(rows) <= sizes.MAX_CASES:
        raise input_error(
            where, f"has {len(rows):,} cases below this header. Give from 1 to the limit of {sizes.MAX_CASES:,}."
        )
    return CaseRows(keys, rows)


def _find_header(sheet: Sheet) -> _CaseHeader | None:
    """Of each reading, the first row with the most keys. Of those, the first with the most keys, then cells."""
    headers = []
    for reading in sheet.readings[:_READINGS_TRIED]:
        candidates = []
        for line, raw_cells in islice(reading(), HEADER_WITHIN_ROWS):
            cells = [_clean(cell) for cell in raw_cells]
            key_count = sum(map(_is_key, cells))
            if key_count:
                candidates.append(_CaseHeader(reading, line, cells, key_count))
        if candidates:
            headers.append(max(candidates, key=lambda header: header.key_count))
    return max(headers, key=lambda header: (header.key_count, len(header.cells)), default=None)


def _is_key(cell: str) -> bool:
    heading = _HEADING.fullmatch(cell)
    return bool(heading and _KEY_START.match(heading["key"]) and _KEY.fullmatch(heading["key"]))


def _value_indices(header: _CaseHeader) -> list[int]:
    return [index for index, cell in enumerate(header.cells) if cell.lower() not in _LABELS]


def _key_columns(header: _CaseHeader) -> list[_KeyColumn]:
    columns = []
    for index in _value_indices(header):
        if heading := _HEADING.fullmatch(header.cells[index]):
            columns.append(_KeyColumn(heading["key"], heading["unit"] or ""))
    return columns


def _read_rows(file: str, header: _CaseHeader, columns: list[_KeyColumn]) -> list[list[str | None]]:
    width = len(header.cells)
    value_indices = _value_indices(header)
    last_index = value_indices[-1]
    rows = []
    for line, raw_cells in header.reading():
        cells = [_clean(cell) for cell in raw_cells]
        if line <= header.line or not any(cells) or cells == header.cells or cells[0].startswith("# "):
            continue
        if any(cells[width:]) or len(cells) <= last_index:
            message = f"has {len(cells)} values where the header has {width}. Quote any that holds the separator."
            raise input_error(Where(file, line), message)
        values = [
            _value(cells[index], column.unit, Where(file, line, column.key))
            for index, column in zip(value_indices, columns, strict=True)
        ]
        rows.append(values)
    return rows


def _clean(cell: str) -> str:
    return clean_cell(cell.replace("\N{NO-BREAK SPACE}", " "))


def _value(cell: str, unit: str, where: Where) -> str | None:
    """The cell as `--set` takes it: with a decimal point, and with `unit` after a bare number. None if it is empty."""
    if not cell:
        return None
    if _MAY_BE_THOUSANDS.fullmatch(cell):
        raise input_error(
            where, f"{quoted(cell)} could hold a thousands or a decimal mark. Write it with a decimal point."
        )
    if _DECIMAL_COMMA.fullmatch(cell):
        cell = cell.replace(",", ".")
    quantity = NUMBER_AND_UNIT.fullmatch(cell)
    if quantity and not quantity["unit"]:
        return f"{cell} {unit}".strip()
    return cell
