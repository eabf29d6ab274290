"""Single cells of a table: stray characters, and numbers whose marks depend on the country."""

import re
from collections.abc import Mapping
from functools import cached_property

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.spec.files.headings import Column

_MARKS = ",."  # each is a decimal mark in some countries, and stands between thousands in others
_MAY_BE_THOUSANDS = re.compile(r"^ *[-+]?[1-9]\d{0,2}[,.]\d{3}(?!\d)", re.MULTILINE)  # 1,200 or 1.200
_DECIMAL_COMMA = re.compile(r"[^,.]*\d,\d[^,.]*")  # 3,5 m
_GROUPED = re.compile(r"[-+]?\d{1,3}([\s']\d{3})+([.,]\d+)?")  # 6 150 000,5
_BARE_NUMBER = re.compile(r"[-+.\deE]+")


def clean_cell(cell: str) -> str:
    """The cell without invisible characters, or the apostrophe with which a spreadsheet marks text."""
    return cell.replace("\N{ZERO WIDTH SPACE}", "").strip().lstrip("\ufeff").removeprefix("'")


class NumberStyle:
    """How one table writes its numbers. Whether 1,200 is 1.2 is settled by its other cells, and is never guessed."""

    def __init__(self, cells: Mapping[str, list[str]], wanted: Mapping[str, Column]) -> None:
        self._cells = cells  # by the key of their column
        self._wanted = wanted

    def is_clear(self, key: str, column_text: str) -> bool:
        """Whether every comma and point in the cells of column `key`, given one a line, is a decimal mark."""
        return not any(self._is_doubtful(key, column_text, mark) for mark in _MARKS if mark in column_text)

    def as_quantity(self, cell: str, key: str, heading: str, unit: str) -> str:
        """A cell of column `key` as `parse_quantity` takes it: with a decimal point, and `unit` if it has none."""
        mark = "," if "," in cell else "."
        if self._is_doubtful(key, cell, mark):
            raise InvalidValue(
                f"{quoted(cell)} under {quoted(heading)} could hold a thousands or a decimal mark. "
                "Write it with no thousands separator, and the decimal mark of the other cells."
            )
        if self._wanted[key].reaches_thousands and _GROUPED.fullmatch(cell):
            cell = re.sub(r"[\s']", "", cell)
        if _DECIMAL_COMMA.fullmatch(cell):
            cell = cell.replace(",", ".")
        return f"{cell} {unit}".strip() if _BARE_NUMBER.fullmatch(cell) else cell

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The decimal marks of the cells that leave no doubt."""
        marks: set[str] = set()
        for key, cells in self._cells.items():
            column = self._wanted[key]
            if not column.dimension:
                continue
            text = "\n".join(cells)
            has_new_mark = any(mark in text for mark in _MARKS if mark not in marks)
            if column.reaches_thousands and has_new_mark:
                text = _MAY_BE_THOUSANDS.sub("", text)
            marks |= {mark for mark in _MARKS if mark in text}
        return marks

    def _is_doubtful(self, key: str, text: str, mark: str) -> bool:
        """Whether `mark` could stand between thousands in any line of `text`."""
        if self._decimal_marks == {mark}:
            return False
        if mark == "." and "," not in self._decimal_marks:  # a point needs no proof, unless there are decimal commas
            return False
        return self._wanted[key].reaches_thousands and bool(_MAY_BE_THOUSANDS.search(text))
