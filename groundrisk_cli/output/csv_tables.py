"""CSV files. Users' text stays text in a spreadsheet."""

import csv
import io
import re
from collections.abc import Mapping, Sequence

from groundrisk_cli.output.escaping import for_spreadsheet


def rows_csv(rows: Sequence[Mapping[str, object]]) -> str:
    """The keys of the first row are the headings."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(spreadsheet_cell, rows[0]))
    writer.writerows(map(spreadsheet_cell, row.values()) for row in rows)
    return text.getvalue()


def spreadsheet_cell(value: object) -> object:
    """A value of any type, such that no spreadsheet runs it as a formula."""
    if not isinstance(value, str):
        return value
    # Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
    return "".join(map(for_spreadsheet, re.split("(?<=;)", value)))
