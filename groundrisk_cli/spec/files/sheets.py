"""Rows of cells, from delimited text or from the sheets of a workbook."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.archive import Archive, is_archive
from groundrisk_cli.spec.files.text import as_text, read_bytes, too_many_rows
from groundrisk_cli.spec.files.workbook import read_workbook

Rows = Iterator[tuple[int, list[str]]]  # the line and the cells of each row that is not empty

DELIMITERS = (",", ";", "\t", "|", " ")  # in the order in which they are tried
HEADER_WITHIN_ROWS = 50  # from the top of a sheet
_SPARE_LINES = 100  # allowed beyond the limit of rows, for titles
_BLOCK_SIZE = 100_000  # characters
_SWALLOWED_ROW = re.compile(r"\n.*\d[,;\t|] *-?\d+[.,]\d")  # a line of numbers inside one cell


@dataclass(frozen=True)
class Sheet:
    """A text file or one sheet of a workbook, before its header has been found."""

    file: str  # as errors name it: with the sheet's name, if the workbook has several
    name: str  # of a workbook's sheet; empty for text
    readings: Sequence[Callable[[], Rows]]  # the ways to cut it into cells: one of them finds a header
    text: str = ""  # if it is delimited text: the readings then follow `DELIMITERS`

    def default_rows(self) -> Rows:
        """Its rows by the first reading, which cuts text at commas."""
        return self.readings[0]()


def read_sheets(path: Path, max_bytes: int, max_rows: int) -> list[Sheet]:
    """The sheets of a workbook, or the one sheet of a text file. The contents decide which it is, not the name."""
    return sheets_in(read_bytes(path, max_bytes), Where(str(path)), max_rows)


def sheets_in(data: bytes, where: Where, max_rows: int) -> list[Sheet]:
    """As `read_sheets`, for a file whose contents have been read."""
    if is_archive(data):
        archive = Archive(data, where)
        if is_workbook(archive):
            return workbook_sheets(archive)
    return [text_sheet(as_text(data, where), where.file, max_rows)]


def text_sheet(text: str, file: str, max_rows: int = sizes.MAX_TABLE_ROWS) -> Sheet:
    """The sheet of delimited text, with a reading for each delimiter."""
    most_lines = max_rows + _SPARE_LINES
    line_count = text.count("\n")
    if line_count > most_lines:
        empty_line_count = text.count("\n\n")
        if line_count - empty_line_count > most_lines:
            raise too_many_rows(Where(file), max_rows)
    readings = [partial(_delimited_rows, text, file, delimiter) for delimiter in DELIMITERS]
    return Sheet(file, name="", readings=readings, text=text)


def is_workbook(archive: Archive) -> bool:
    """Whether the archive is an Excel workbook."""
    return "xl/workbook.xml" in archive.names


def workbook_sheets(archive: Archive) -> list[Sheet]:
    """The sheets of an Excel workbook, each with one reading."""
    contents = read_workbook(archive)
    sheets = []
    for name, rows in contents:
        file = f"{archive.where.file} [{name}]" if len(contents) > 1 else archive.where.file
        sheets.append(Sheet(file, name, readings=[rows.__iter__]))
    return sheets


def _lines(text: str) -> Iterator[str]:
    """In blocks, so that a look at the header does not copy a whole file."""
    start = 0
    while start < len(text):
        line_break = text.find("\n", start + _BLOCK_SIZE)
        end = len(text) if line_break < 0 else line_break + 1
        yield from io.StringIO(text[start:end])
        start = end


def _delimited_rows(text: str, file: str, delimiter: str) -> Rows:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    line = 1  # on which the next row starts: a quoted cell may run over several
    try:
        for cells in reader:
            if reader.line_num > line and any(_SWALLOWED_ROW.search(cell) for cell in cells):
                raise csv.Error("a quote is not closed, and takes in the rows below")
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise input_error(Where(file, line), f"is not a table: {error}. Mend the row, or save it as CSV.") from None
