"""The rows under a table's header, read one by one into columns. `bulk.py` is the quick way through a tidy table."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.cells import clean_cell
from groundrisk_cli.spec.files.headings import Column
from groundrisk_cli.spec.files.sheets import Rows

_NUMBER_STARTS = "0123456789-"
_SPREADSHEET_ERROR = re.compile(r"#(#{3,}|[A-Z/0]+[!?]|N/A)")  # ####, #DIV/0! or #N/A


class Layout(NamedTuple):
    """What a table's header says about its rows."""

    headings: list[str]  # of all its columns
    indices: Mapping[str, int]  # by key: where each wanted column is that it has
    wanted: Mapping[str, Column]  # by key


@dataclass(frozen=True)
class Body:
    """The wanted columns of a table, by key. Its rows count from 0, and leave out comments and empty lines."""

    lines: Sequence[int]  # by row: its line in the file
    cells: dict[str, list[str]]  # the columns that came as text
    floats: dict[str, NDArray[np.float64]] = field(default_factory=dict)  # the columns that came as numbers
    units: dict[str, str] = field(default_factory=dict)  # from a row of units under the header
    short_rows: dict[int, int] = field(default_factory=dict)  # by row: its cells, if fewer than the header's
    long_rows: dict[int, int] = field(default_factory=dict)  # likewise if more, for as many rows as can be reported


def read_row_by_row(rows: Rows, layout: Layout) -> Body:
    """The body of any table. The loop runs a million times, so an ordinary row takes no call that it can avoid."""
    width = len(layout.headings)
    pick = itemgetter(*layout.indices.values(), 0)  # with one index more, it gives a tuple even for a single column
    lines: list[int] = []
    picked: list[tuple[str, ...]] = []
    units: dict[str, str] = {}
    short_rows: dict[int, int] = {}
    long_rows: dict[int, int] = {}
    for line, cells in rows:
        first_cell = cells[0]
        if not first_cell or first_cell[0] not in _NUMBER_STARTS:
            cells = [clean_cell(cell) for cell in cells]
            if not any(cells) or cells == layout.headings or _is_comment(cells, layout):
                continue
            if not picked and (row_units := _units_in(cells, layout)):
                units |= row_units
                continue
        if len(cells) < width:
            short_rows[len(picked)] = len(cells)
            cells = cells + [""] * width
        elif len(cells) > width and len(long_rows) <= sizes.MAX_ROW_PROBLEMS and any(map(clean_cell, cells[width:])):
            long_rows[len(picked)] = len(cells)
        lines.append(line)
        picked.append(pick(cells))
    columns = {key: [row[place] for row in picked] for place, key in enumerate(layout.indices)}
    return Body(lines, columns, units=units, short_rows=short_rows, long_rows=long_rows)


def _is_comment(cells: list[str], layout: Layout) -> bool:
    """A full row whose label starts with `#` is none, and nor is a spreadsheet's `#N/A`: both hold data."""
    first_cell = cells[0]
    if not first_cell.startswith("#") or _SPREADSHEET_ERROR.fullmatch(first_cell):
        return False
    starts_with_label = 0 not in layout.indices.values()
    is_full = len(cells) == len(layout.headings)
    return not (starts_with_label and is_full)


def _units_in(cells: list[str], layout: Layout) -> dict[str, str]:
    """The units that a row such as `deg, deg, ft` states, by key. Empty if it is no such row."""
    units = {}
    for key, index in layout.indices.items():
        dimension = layout.wanted[key].dimension
        if dimension is None or index >= len(cells):
            continue
        unit = cells[index].strip("[]()- ")
        if dimension.factor(unit) is None:
            return {}
        if unit:
            units[key] = unit
    return units
