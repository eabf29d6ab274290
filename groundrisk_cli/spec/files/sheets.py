"""Rows of cells, from delimited text or from the sheets of a workbook."""

import csv
import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from groundrisk_cli.diagnostics.errors import InputError, Where, input_error
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.archive import Archive, is_archive
from groundrisk_cli.spec.files.text import as_text, read_bytes
from groundrisk_cli.spec.files.xml_tree import ENTITIES

Rows = Iterator[tuple[int, list[str]]]  # each with its line

DELIMITERS = (",", ";", "\t", "|", " ")
_SWALLOWED_ROW = re.compile(r"\n.*\d[,;\t|] *-?\d+[.,]\d")
_TOO_LONG = "has more than the limit of {:,} rows. Thin or split it."
_UNSOLVED = re.compile(rb"</f>(<v ?/>|<v></v>|</c>)")
_TITLE_ROWS = 100
_WORKBOOK_ROWS = 1 << 20


@dataclass(frozen=True)
class Sheet:
    file: str
    name: str
    readings: Sequence[Callable[[], Rows]]  # the ways to cut it into cells: one of them finds a header
    text: str = ""  # if it is delimited text: the readings then follow `DELIMITERS`


def read_sheets(path: Path, max_bytes: int, max_rows: int) -> list[Sheet]:
    where, data = Where(str(path)), read_bytes(path, max_bytes)
    if is_archive(data) and is_workbook(archive := Archive(data, where)):
        return workbook_sheets(archive)
    return [text_sheet(as_text(data, where), where.file, max_rows)]


def text_sheet(text: str, file: str, max_rows: int = sizes.MAX_TABLE_ROWS) -> Sheet:
    most = max_rows + _TITLE_ROWS
    if text.count("\n") > most and text.count("\n") - text.count("\n\n") > most:
        raise input_error(Where(file), _TOO_LONG.format(max_rows))
    return Sheet(file, "", [partial(_delimited, text, file, delimiter) for delimiter in DELIMITERS], text)


def _lines(text: str) -> Iterator[str]:
    """In blocks, so that a look at the header does not copy a whole file."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 100_000) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def _delimited(text: str, file: str, delimiter: str) -> Rows:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_SWALLOWED_ROW.search(cell) for cell in cells):
                raise csv.Error("a quote is not closed, and takes in the rows below")
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise input_error(Where(file, line), f"is not a table: {error}. Mend the row, or save it as CSV.") from None


def is_workbook(archive: Archive) -> bool:
    return "xl/workbook.xml" in archive.names


def workbook_sheets(archive: Archive) -> list[Sheet]:
    import openpyxl  # 0.1 s that other files should not pay

    has_unsolved = False
    for name in archive.names:
        content = archive.read(name)
        if b"<!ENTITY" in content.replace(b"\0", b""):
            raise input_error(archive.where, ENTITIES)
        has_unsolved |= bool(_UNSOLVED.search(content))

    def sheets(*, as_results: bool) -> list[Any]:
        file = io.BytesIO(archive.data)
        return list(openpyxl.load_workbook(file, read_only=True, data_only=as_results, keep_links=False).worksheets)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no data
            results = sheets(as_results=True)
            pairs = zip(results, sheets(as_results=False) if has_unsolved else [None] * len(results), strict=True)
            found = [(sheet.title, _cells(_values(sheet, typed), archive.where)) for sheet, typed in pairs]
    except InputError:
        raise
    except Exception:  # a damaged workbook raises many kinds
        raise input_error(archive.where, "is a damaged workbook. Save it again as .xlsx, or as CSV.") from None
    file = archive.where.file
    return [Sheet(f"{file} [{name}]" if len(found) > 1 else file, name, [rows.__iter__]) for name, rows in found]


def _values(results: Any, typed: Any) -> Iterator[Sequence[object]]:
    """A formula that was saved without its result must not pass for an empty cell: it is given as typed."""
    for sheet in filter(None, (results, typed)):
        sheet.reset_dimensions()  # some writers state a wrong size, and rows past it would be lost
    if typed is None:
        yield from results.iter_rows(values_only=True)
        return
    for cells, texts in zip(results.iter_rows(), typed.iter_rows(values_only=True), strict=True):
        yield [
            text if cell.value is None and cell.data_type == "n" else cell.value
            for cell, text in zip(cells, texts, strict=True)
        ]


def _cells(values: Iterator[Sequence[object]], where: Where) -> list[tuple[int, list[str]]]:
    rows = []
    for line, row in enumerate(values, 1):
        if line > _WORKBOOK_ROWS:
            raise input_error(where, _TOO_LONG.format(_WORKBOOK_ROWS))
        cells = [_as_text(value) for value in row[: sizes.MAX_TABLE_COLUMNS]]
        if any(cells):
            rows.append((line, cells))
    # A row ends at its last filled cell, and is whole all the same.
    width = max((len(cells) for _, cells in rows), default=0)
    return [(line, cells + [""] * (width - len(cells))) for line, cells in rows]


def _as_text(value: object) -> str:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{int(minutes // 60)}:{int(minutes % 60):02}:{seconds:06.3f}"
    return "" if value is None else str(value)
