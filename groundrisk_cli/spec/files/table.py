"""The one reader of tables, as people and spreadsheets save them."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.diagnostics.errors import InputError, InvalidValue, Problem, Where, input_error, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.body import Body, Layout, read_row_by_row
from groundrisk_cli.spec.files.bulk import read_in_bulk
from groundrisk_cli.spec.files.cells import NumberStyle, clean_cell
from groundrisk_cli.spec.files.headings import Column, Headings
from groundrisk_cli.spec.files.sheets import DELIMITERS, HEADER_WITHIN_ROWS, Rows, Sheet
from groundrisk_cli.spec.units import Range

_MISSING_WORDS = ("nan", "na", "n/a", "#n/a", "null", "none")
_BARE_NUMBERS = re.compile(r"[-+.0-9eE \n]*")  # a whole column, one cell a line
_MOST_PROBLEMS_KEPT = 100 * sizes.MAX_ROW_PROBLEMS  # from all columns; those on the first lines are reported


class _HeaderCell(NamedTuple):
    index_in_row: int  # from 0
    heading: str
    unit: str  # that the heading states, if any


@dataclass(frozen=True)
class Header:
    """The row of a sheet that names its columns."""

    line: int
    cells: list[str]  # all its headings
    columns: dict[str, list[_HeaderCell]]  # by key: the headings that name each wanted column that it has
    delimiter: str
    rows: Rows  # below it; they can be read once

    @property
    def others(self) -> list[str]:
        """The headings of the columns that were not asked for."""
        known = {cell.index_in_row for cells in self.columns.values() for cell in cells}
        return _headings_except(self.cells, known)


def _headings_except(headings: list[str], indices: Collection[int]) -> list[str]:
    return [heading for index, heading in enumerate(headings) if heading and index not in indices]


def find_header(sheet: Sheet, wanted: Mapping[str, Column], suffice: Callable[[set[str]], bool]) -> Header | None:
    """The first row with wanted columns whose keys `suffice`. Title rows may stand above it."""
    headings = Headings(wanted)
    for reading, delimiter in zip(sheet.readings, DELIMITERS, strict=False):
        rows = reading()
        for line, raw_cells in islice(rows, HEADER_WITHIN_ROWS):
            cells = [clean_cell(cell) for cell in raw_cells]
            by_key: dict[str, list[_HeaderCell]] = {}
            for index, heading in enumerate(cells[: sizes.MAX_TABLE_COLUMNS]):
                if meaning := headings.identify(heading):
                    by_key.setdefault(meaning.key, []).append(_HeaderCell(index, heading, meaning.unit))
            if suffice(set(by_key)):
                return Header(line, cells, by_key, delimiter, rows)
    return None


def find_table(sheet: Sheet, wanted: Mapping[str, Column], suffice: Callable[[set[str]], bool]) -> "Table | None":
    """The wanted columns under the header that `find_header` gives; None if there is no such header."""
    header = find_header(sheet, wanted, suffice)
    if header is None:
        return None
    indices = {key: cells[0].index_in_row for key, cells in header.columns.items()}
    layout = Layout(header.cells, indices, wanted)
    body = read_in_bulk(sheet.text, header.delimiter, header.line, layout)
    if body is None:
        body = read_row_by_row(header.rows, layout)
    return Table(sheet.file, header, wanted, body)


def first_table(
    sheets: list[Sheet], wanted: Mapping[str, Column], suffice: Callable[[set[str]], bool]
) -> "Table | None":
    """The table of the first sheet in which `find_table` finds one."""
    for sheet in sheets:
        table = find_table(sheet, wanted, suffice)
        if table is not None:
            return table
    return None


class Table:
    """A table that is read by the keys of its columns. Bad cells are collected, for `raise_problems` to report."""

    def __init__(self, file: str, header: Header, wanted: Mapping[str, Column], body: Body) -> None:
        self.where = Where(file, header.line)  # of the header
        self.lines = body.lines  # by row: its line in the file
        self._headings = header.cells
        self._header_cells = header.columns  # by key
        self._columns = {key: cells[0] for key, cells in header.columns.items()}  # the first heading for each key
        self._wanted = wanted
        self._body = body
        self._style = NumberStyle(body.cells, wanted)
        self._problems: list[Problem] = []
        self._used_keys: set[str] = set()
        self._misshapen_rows: set[int] = set()
        for row, length in body.long_rows.items():
            self._refuse_shape(row, length)

    def __contains__(self, key: str) -> bool:
        return key in self._columns

    def __len__(self) -> int:
        return len(self.lines)

    def heading(self, key: str) -> str:
        """The column's heading, as the file has it."""
        return self._columns[key].heading

    def unit(self, key: str) -> str:
        """The unit that a row of units states for the column, or else its heading; empty if neither does."""
        return self._body.units.get(key, self._columns[key].unit)

    def at(self, row: int, key: str = "") -> Where:
        """The place of a row, which counts from 0. `key` is printed as it is given."""
        return Where(self.where.file, self.lines[row], key)

    def unread(self) -> list[str]:
        """The headings of the columns that have not been read so far."""
        used_indices = {self._columns[key].index_in_row for key in self._used_keys}
        return _headings_except(self._headings, used_indices)

    def require(self, keys: Collection[str]) -> None:
        """Refuses each row that ends before one of these columns."""
        last_index = max((self._columns[key].index_in_row for key in keys if key in self), default=0)
        for row, length in self._body.short_rows.items():
            if length <= last_index:
                self._refuse_shape(row, length)

    def texts(self, key: str) -> list[str]:
        """The column's cells as text."""
        self._use(key)
        if key in self._body.floats:
            return ["" if math.isnan(value) else repr(value) for value in self._body.floats[key].tolist()]
        return [clean_cell(cell) for cell in self._body.cells[key]]

    def first(self, key: str) -> str:
        """The first cell that is not empty, unless the column came as plain numbers."""
        return next(filter(str.strip, self._body.cells.get(key, ())), "")

    def blank_missing(self, *keys: str) -> None:
        """Takes NaN and its like for an empty cell, in columns where a gap is ordinary."""
        columns = self._body.cells
        for key in keys:
            # Every such word holds an n, so most columns need no look at each cell.
            if key in columns and re.search("[nN]", "".join(columns[key])):
                columns[key] = ["" if cell.strip().lower() in _MISSING_WORDS else cell for cell in columns[key]]

    def numbers(
        self, key: str, allowed: Range, parse: Callable[[str], float] | None = None, unit: str | None = None
    ) -> NDArray[np.float64]:
        """The column in the dimension's own unit. An empty cell is NaN, and so is all of a column that is not there.

        `parse` reads a column with any cell that is no plain number within range, and `unit` replaces the header's.
        """
        if key not in self:
            return np.full(len(self), np.nan)
        self._use(key)
        stated_unit = self.unit(key) if unit is None else unit
        factor = allowed.dimension.factor(stated_unit)
        if factor is None:
            raise self._unknown_unit_error(key, stated_unit, allowed)
        values = self._bare_numbers(key)
        if values is not None:
            values *= factor
            is_out_of_range = (values < allowed.low) | (values > allowed.high)
            if not is_out_of_range.any():
                return values
        parse_cell = parse or allowed.parse
        heading = self.heading(key)
        return self.parsed(key, lambda cell: parse_cell(self._style.as_quantity(cell, key, heading, stated_unit)))

    def parsed(self, key: str, parse: Callable[[str], float]) -> NDArray[np.float64]:
        """The column as `parse` reads each cell. An empty cell is NaN. A bad one is refused, and is 0."""
        values = np.full(len(self), math.nan)
        problems_before = len(self._problems)
        for row, cell in enumerate(self.texts(key)):
            try:
                values[row] = parse(cell) if cell else math.nan
            except InvalidValue as mistake:
                self.refuse(row, self.heading(key), str(mistake))
                values[row] = 0
                if len(self._problems) - problems_before > sizes.MAX_ROW_PROBLEMS:
                    values[row:] = 0
                    break
        return values

    def refuse(self, row: int, key: str, message: str) -> None:
        """Records a mistake in a row, unless the row is refused for its number of cells."""
        if row not in self._misshapen_rows and len(self._problems) < _MOST_PROBLEMS_KEPT:
            self._problems.append(Problem(self.at(row, key), message))

    def raise_problems(self) -> None:
        """Raises the recorded mistakes on the first lines, if there are any, as one `InputError`."""
        problems = sorted(self._problems, key=lambda problem: problem.where.line or 0)
        if len(problems) > sizes.MAX_ROW_PROBLEMS:
            where = problems[sizes.MAX_ROW_PROBLEMS].where
            problems[sizes.MAX_ROW_PROBLEMS :] = [Problem(where, "not read from here on. Mend the rows above first.")]
        if problems:
            raise InputError(*problems)

    def _bare_numbers(self, key: str) -> NDArray[np.float64] | None:
        """A new array of the whole column, read at once. None if any cell needs a closer look."""
        if key in self._body.floats:
            return np.array(self._body.floats[key])
        column_text = "\n".join(self._body.cells[key])
        with_points = column_text.replace(",", ".")
        if not (_BARE_NUMBERS.fullmatch(with_points) and self._style.is_clear(key, column_text)):
            return None
        try:
            values = np.array([float(cell or "nan") for cell in with_points.split("\n")])
        except ValueError:
            return None
        return values if len(values) == len(self) else None  # a cell may hold a line break

    def _unknown_unit_error(self, key: str, unit: str, allowed: Range) -> InputError:
        message = f"{quoted(unit)} is not a unit of {allowed.dimension.name}, and the heading is not known."
        if unit.lower() == "nm":
            message += " Nautical miles are nmi."
        where = Where(self.where.file, self.where.line, self.heading(key))
        return input_error(where, f"{message} Put only a unit in its brackets, or rename it.")

    def _use(self, key: str) -> None:
        """Notes that the column has been read. Two headings for one key are a mistake only if it is read."""
        self._used_keys.add(key)
        first, *rivals = self._header_cells[key]
        if rivals and not self._wanted[key].first_will_do:
            where = Where(self.where.file, self.where.line, rivals[0].heading)
            raise input_error(where, f"could be the same thing as {quoted(first.heading)}. Rename one.")

    def _refuse_shape(self, row: int, length: int) -> None:
        """A wrong number of cells explains the row's other mistakes, so it takes their place."""
        if row in self._misshapen_rows or len(self._misshapen_rows) > sizes.MAX_ROW_PROBLEMS:
            return
        self._misshapen_rows.add(row)
        where = self.at(row)
        self._problems = [problem for problem in self._problems if problem.where.line != where.line]
        message = (
            f"has {length} values where the header has {len(self._headings)}. "
            "Check that the row is complete, and that no number holds the separator."
        )
        self._problems.append(Problem(where, message))
