"""The cells of an Excel workbook, as text."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from groundrisk_cli.diagnostics.errors import InputError, Where, input_error
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.archive import Archive
from groundrisk_cli.spec.files.text import too_many_rows
from groundrisk_cli.spec.files.xml_tree import ENTITY_MESSAGE

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

NumberedRows = list[tuple[int, list[str]]]  # the rows that are not empty, each with its number from 1

_FORMULA_WITHOUT_RESULT = re.compile(rb"</f>(<v ?/>|<v></v>|</c>)")
_MOST_ROWS = 1 << 20  # that Excel allows in a sheet


def read_workbook(archive: Archive) -> list[tuple[str, NumberedRows]]:
    """The name and the rows of each sheet."""
    import openpyxl  # 0.1 s that other files should not pay

    lacks_results = False
    for name in archive.names:
        content = archive.read(name)
        if b"<!ENTITY" in content.replace(b"\0", b""):  # without the zeros of UTF-16
            raise input_error(archive.where, ENTITY_MESSAGE)
        if _FORMULA_WITHOUT_RESULT.search(content):
            lacks_results = True

    def worksheets(*, as_results: bool) -> "list[ReadOnlyWorksheet]":
        file = io.BytesIO(archive.data)
        sheets = openpyxl.load_workbook(file, read_only=True, data_only=as_results, keep_links=False).worksheets
        for sheet in sheets:
            sheet.reset_dimensions()  # some writers state a wrong size, and rows past it would be lost
        return list(sheets)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no data
            results = worksheets(as_results=True)
            formulas = worksheets(as_results=False) if lacks_results else [None] * len(results)
            return [
                (sheet.title, _text_rows(_values(sheet, formula_sheet), archive.where))
                for sheet, formula_sheet in zip(results, formulas, strict=True)
            ]
    except InputError:
        raise
    except Exception:  # a damaged workbook raises many kinds
        raise input_error(archive.where, "is a damaged workbook. Save it again as .xlsx, or as CSV.") from None


def _values(results: "ReadOnlyWorksheet", formulas: "ReadOnlyWorksheet | None") -> Iterator[Sequence[object]]:
    """A formula that was saved without its result must not pass for an empty cell: it is given as typed."""
    if formulas is None:
        yield from results.values
        return
    for cells, typed_cells in zip(results.rows, formulas.values, strict=True):
        # A result that is an empty text has another type than "n".
        yield [
            typed if cell.value is None and cell.data_type == "n" else cell.value
            for cell, typed in zip(cells, typed_cells, strict=True)
        ]


def _text_rows(values: Iterator[Sequence[object]], where: Where) -> NumberedRows:
    rows = []
    for line, row in enumerate(values, 1):
        if line > _MOST_ROWS:
            raise too_many_rows(where, _MOST_ROWS)
        cells = [_cell_text(value) for value in row[: sizes.MAX_TABLE_COLUMNS]]
        if any(cells):
            rows.append((line, cells))
    # A workbook's row ends at its last filled cell, and is complete all the same.
    width = max((len(cells) for _, cells in rows), default=0)
    return [(line, cells + [""] * (width - len(cells))) for line, cells in rows]


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.timedelta):
        all_minutes, seconds = divmod(value.total_seconds(), 60)
        hours, minutes = divmod(int(all_minutes), 60)
        return f"{hours}:{minutes:02}:{seconds:06.3f}"
    return "" if value is None else str(value)
