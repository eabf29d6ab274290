"""The one reader of tables, as people and spreadsheets save them."""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.diagnostics.errors import InputError, InvalidValue, Problem, Where, input_error, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.bulk import Columns, read_in_bulk
from groundrisk_cli.spec.files.headings import Column, Headings
from groundrisk_cli.spec.files.sheets import DELIMITERS, Rows, Sheet
from groundrisk_cli.spec.units import Range

_HEADER_WITHIN_ROWS = 50
_MISSING = ("nan", "na", "n/a", "#n/a", "null", "none")
_ONE_COMMA = re.compile(r"[^,.]*\d,\d[^,.]*")
_THOUSANDS = re.compile(r"^ *[-+]?[1-9]\d{0,2}[,.]\d{3}(?!\d)", re.MULTILINE)
_GROUPED = re.compile(r"[-+]?\d{1,3}([\s']\d{3})+([.,]\d+)?")  # 6 150 000,5
_SPREADSHEET_ERROR = re.compile(r"#(#{3,}|[A-Z/0]+[!?]|N/A)")
_BARE_NUMBER = re.compile(r"[-+.\deE]+")
_BARE_NUMBERS = re.compile(r"[-+.0-9eE \n]*")


@dataclass(frozen=True)
class _Found:
    index: int
    heading: str
    unit: str


@dataclass(frozen=True)
class Header:
    line: int
    cells: list[str]
    found: dict[str, list[_Found]]
    delimiter: str
    rows: Rows  # below it

    @property
    def others(self) -> list[str]:
        """The headings of the columns that were not asked for."""
        known = {column.index for columns in self.found.values() for column in columns}
        return [heading for index, heading in enumerate(self.cells) if heading and index not in known]


def find_header(sheet: Sheet, wanted: Mapping[str, Column], suffice: Callable[[set[str]], bool]) -> Header | None:
    """The first row whose columns `suffice`. Title rows may stand above it."""
    headings = Headings(wanted)
    for reading, delimiter in zip(sheet.readings, DELIMITERS, strict=False):
        rows = reading()
        for line, cells in islice(rows, _HEADER_WITHIN_ROWS):
            header = [_clean(cell) for cell in cells]
            found: dict[str, list[_Found]] = {}
            for index, heading in enumerate(header[: sizes.MAX_TABLE_COLUMNS]):
                if match := headings.identify(heading):
                    found.setdefault(match[0], []).append(_Found(index, heading, match[1]))
            if suffice(set(found)):
                return Header(line, header, found, delimiter, rows)
    return None


def find_table(sheet: Sheet, wanted: Mapping[str, Column], suffice: Callable[[set[str]], bool]) -> "Table | None":
    header = find_header(sheet, wanted, suffice)
    if header is None:
        return None
    indices = {key: columns[0].index for key, columns in header.found.items()}
    numeric = [key for key in indices if wanted[key].dimension]
    bulk = read_in_bulk(sheet.text, header.delimiter, header.line, len(header.cells), indices, numeric)
    return Table(Where(sheet.file, header.line), header.cells, wanted, header.found, bulk or header.rows)


def _clean(cell: str) -> str:
    return cell.replace("\N{ZERO WIDTH SPACE}", "").strip().lstrip("\ufeff").removeprefix("'")


class Table:
    """Read by column. Bad cells are collected: `raise_problems` reports them together."""

    def __init__(
        self,
        where: Where,
        header: list[str],
        wanted: Mapping[str, Column],
        found: Mapping[str, list[_Found]],
        rows: Rows | Columns,
    ) -> None:
        self.where, self._header, self._wanted, self._found = where, header, wanted, found
        self._problems: list[Problem] = []
        self._used: set[str] = set()
        self._misshapen: set[int] = set()
        self._short_rows: dict[int, int] = {}  # their lengths, by row
        self.lines: Sequence[int]
        self._cells: dict[str, list[str]] = {}
        self._floats: dict[str, NDArray[np.float64]] = {}  # columns that came as numbers
        if isinstance(rows, dict):
            first = (where.line or 0) + 1
            self.lines = range(first, first + len(next(iter(rows.values()))))
            self._cells = {key: cells for key, cells in rows.items() if isinstance(cells, list)}
            self._floats = {key: cells for key, cells in rows.items() if not isinstance(cells, list)}
        else:
            self._read(rows)

    def _read(self, rows: Rows) -> None:
        header, found, lines = self._header, self._found, []
        indices = [columns[0].index for columns in found.values()]
        width, pick = len(header), itemgetter(*indices, 0)
        picked: list[tuple[str, ...]] = []
        for line, cells in rows:
            if cells[0][:1] not in "0123456789-" or not cells[0]:
                cells = [_clean(cell) for cell in cells]
                if not any(cells) or cells == header or self._is_comment(cells, indices):
                    continue
                if not picked and self._took_units(cells):
                    continue
            if len(cells) < width:
                self._short_rows[len(picked)] = len(cells)
                cells = cells + [""] * width
            elif len(cells) > width and any(map(_clean, cells[width:])):
                self._refuse_shape(len(picked), line, len(cells))
            lines.append(line)
            picked.append(pick(cells))
        self.lines = lines
        self._cells = {key: [row[column] for row in picked] for column, key in enumerate(found)}

    def __contains__(self, key: str) -> bool:
        return key in self._found

    def __len__(self) -> int:
        return len(self.lines)

    def heading(self, key: str) -> str:
        return self._found[key][0].heading

    def unit(self, key: str) -> str:
        return self._found[key][0].unit

    def at(self, row: int, key: str = "") -> Where:
        return Where(self.where.file, self.lines[row], key)

    def unread(self) -> list[str]:
        """The headings of the columns that were not asked for."""
        used = {self._found[key][0].index for key in self._used}
        return [heading for index, heading in enumerate(self._header) if heading and index not in used]

    def require(self, keys: Collection[str]) -> None:
        """A row that ends before one of these columns is cut short."""
        needed = 1 + max((self._found[key][0].index for key in keys if key in self), default=0)
        for row, length in self._short_rows.items():
            if length < needed:
                self._refuse_shape(row, self.lines[row], length)

    def texts(self, key: str) -> list[str]:
        self._use(key)
        if key in self._floats:
            return ["" if math.isnan(value) else repr(value) for value in self._floats[key].tolist()]
        return [_clean(cell) for cell in self._cells[key]]

    def first(self, key: str) -> str:
        """The first cell that is not empty, unless the column came as plain numbers."""
        return next(filter(str.strip, self._cells.get(key, ())), "")

    def blank_missing(self, *keys: str) -> None:
        """Takes NaN and its like for an empty cell, where a gap is ordinary."""
        for key in keys:
            if key in self._cells and re.search("[nN]", "".join(self._cells[key])):
                self._cells[key] = ["" if cell.strip().lower() in _MISSING else cell for cell in self._cells[key]]

    def numbers(
        self, key: str, allowed: Range, parse: Callable[[str], float] | None = None, unit: str | None = None
    ) -> NDArray[np.float64]:
        """In the dimension's own unit; NaN for an empty cell.

        `parse` reads what is no plain number within range, and `unit` replaces the header's.
        """
        if key not in self:
            return np.full(len(self), np.nan)
        self._use(key)
        stated, column = self.unit(key) if unit is None else unit, "\n".join(self._cells.get(key, ()))
        factor = allowed.dimension.factor(stated)
        if factor is None:
            message = f"{quoted(stated)} is not a unit of {allowed.dimension.name}, and the heading is not known."
            message += " Nautical miles are nmi." * (stated.lower() == "nm")
            raise input_error(self._heading_at(key), f"{message} Put only a unit in its brackets, or rename it.")
        plain, marks = column.replace(",", "."), {mark for mark in ",." if mark in column}
        if _BARE_NUMBERS.fullmatch(plain) and not any(self._is_doubtful(key, column, mark) for mark in marks):
            with suppress(ValueError):
                cells = self._floats[key] if key in self._floats else [float(c or "nan") for c in plain.split("\n")]
                values = np.array(cells) * factor
                if len(values) == len(self) and not ((values < allowed.low) | (values > allowed.high)).any():
                    return np.asarray(values)
        return self.parsed(key, lambda cell: (parse or allowed.parse)(self._as_quantity(key, cell, stated)))

    def parsed(self, key: str, parse: Callable[[str], float]) -> NDArray[np.float64]:
        values, before = np.full(len(self), math.nan), len(self._problems)
        for row, cell in enumerate(self.texts(key)):
            try:
                values[row] = parse(cell) if cell else math.nan
            except InvalidValue as mistake:
                self.refuse(row, self.heading(key), str(mistake))
                values[row] = 0
                if len(self._problems) - before > sizes.MAX_ROW_PROBLEMS:
                    values[row:] = 0
                    break
        return values

    def refuse(self, row: int, key: str, message: str) -> None:
        if row not in self._misshapen and len(self._problems) < 100 * sizes.MAX_ROW_PROBLEMS:
            self._problems.append(Problem(self.at(row, key), message))

    def raise_problems(self) -> None:
        problems = sorted(self._problems, key=lambda problem: problem.where.line or 0)
        if len(problems) > sizes.MAX_ROW_PROBLEMS:
            where = problems[sizes.MAX_ROW_PROBLEMS].where
            problems[sizes.MAX_ROW_PROBLEMS :] = [Problem(where, "not read from here on. Mend the rows above first.")]
        if problems:
            raise InputError(*problems)

    def _heading_at(self, key: str, which: int = 0) -> Where:
        return Where(self.where.file, self.where.line, self._found[key][which].heading)

    def _use(self, key: str) -> None:
        self._used.add(key)
        if len(self._found[key]) > 1 and not self._wanted[key].first_will_do:
            message = f"could be the same thing as {quoted(self.heading(key))}. Rename one."
            raise input_error(self._heading_at(key, 1), message)

    def _refuse_shape(self, row: int, line: int, length: int) -> None:
        if row not in self._misshapen and len(self._misshapen) <= sizes.MAX_ROW_PROBLEMS:
            self._misshapen.add(row)
            self._problems = [problem for problem in self._problems if problem.where.line != line]
            message = (
                f"has {length} values where the header has {len(self._header)}. "
                "Check that the row is complete, and that no number holds the separator."
            )
            self._problems.append(Problem(Where(self.where.file, line), message))

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks of the cells that leave no doubt."""
        marks = set()
        for key, cells in self._cells.items():
            if self._wanted[key].dimension:
                column = "\n".join(cells)
                if self._wanted[key].reaches_thousands and any(m in column for m in ",." if m not in marks):
                    column = _THOUSANDS.sub("", column)
                marks |= {mark for mark in ",." if mark in column}
        return marks

    def _is_doubtful(self, key: str, cells: str, mark: str) -> bool:
        """Whether `mark` could stand between thousands in any of these cells."""
        unsettled = self._marks != {mark} and (mark == "," or "," in self._marks)
        return unsettled and self._wanted[key].reaches_thousands and bool(_THOUSANDS.search(cells))

    def _as_quantity(self, key: str, cell: str, unit: str) -> str:
        """With a decimal point, and the header's unit."""
        if self._is_doubtful(key, cell, "," if "," in cell else "."):
            raise InvalidValue(
                f"{quoted(cell)} under {quoted(self.heading(key))} could hold a thousands or a decimal mark. "
                "Write it with no thousands separator, and the decimal mark of the other cells."
            )
        cell = re.sub(r"[\s']", "", cell) if self._wanted[key].reaches_thousands and _GROUPED.fullmatch(cell) else cell
        cell = cell.replace(",", ".") if _ONE_COMMA.fullmatch(cell) else cell
        return f"{cell} {unit}".strip() if _BARE_NUMBER.fullmatch(cell) else cell

    def _took_units(self, cells: list[str]) -> bool:
        """Whether the row under the header holds units, such as `deg, deg, ft`. They then apply."""
        units = {
            key: cells[columns[0].index].strip("[]()- ")
            for key, columns in self._found.items()
            if self._wanted[key].dimension and columns[0].index < len(cells)
        }
        dimensions = (self._wanted[key].dimension for key in units)
        if not any(units.values()) or not all(
            d and d.factor(u) for d, u in zip(dimensions, units.values(), strict=True)
        ):
            return False
        for key, unit in units.items():
            self._found[key][0] = replace(self._found[key][0], unit=unit or self.unit(key))
        return True

    def _is_comment(self, cells: list[str], indices: list[int]) -> bool:
        """Not a full row whose label starts with `#`, and not a spreadsheet's `#N/A`: both would cut the table."""
        labelled = len(cells) == len(self._header) and 0 not in indices
        return cells[0].startswith("#") and not labelled and not _SPREADSHEET_ERROR.fullmatch(cells[0])
