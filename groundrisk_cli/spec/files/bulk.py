"""The quick way through a long table whose every row is complete. Any other is read row by row."""

import io
import warnings
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

import numpy as np

from groundrisk_cli.spec.files.body import Body, Layout

if TYPE_CHECKING:
    import pandas as pd

_SHORTEST_TEXT = 100_000  # characters: for less, it does not pay to import pandas
_NUMBER_KINDS = "fiu"  # NumPy's codes for floats, integers and unsigned integers


def read_in_bulk(text: str, delimiter: str, header_line: int, layout: Layout) -> Body | None:
    """The body of a long and tidy table. None wherever reading it row by row could give another result."""
    if len(text) < _SHORTEST_TEXT or delimiter == " ":
        return None
    data = _below_header(text, header_line)
    if data is None:
        return None
    row_count = data.count(b"\n") + 1
    are_rows_full = data.count(delimiter.encode()) == row_count * (len(layout.headings) - 1)
    if not are_rows_full or b"\n#" in data or data.startswith(b"#"):
        return None

    numeric_keys = [key for key in layout.indices if layout.wanted[key].dimension]
    # With decimal commas about, a point may stand between thousands: the table's own rules must judge.
    has_decimal_commas = delimiter != "," and b"," in data
    frame = _read_frame(data, delimiter, layout.indices, [] if has_decimal_commas else numeric_keys)
    if frame is None or len(frame) != row_count:
        return None

    first_line = header_line + 1
    body = Body(lines=range(first_line, first_line + row_count), cells={})
    for key, index in layout.indices.items():
        column = frame[index]
        if column.dtype.kind in _NUMBER_KINDS:
            body.floats[key] = column.to_numpy(float)
        else:
            body.cells[key] = column.fillna("").astype(str).tolist()
    return None if _may_have_rows_to_skip(body, numeric_keys) else body


def _below_header(text: str, header_line: int) -> bytes | None:
    """None if no line follows the header, or if the header comes again."""
    header_start = 0
    body_start = 0
    for _ in range(header_line):
        header_start = body_start
        body_start = text.find("\n", body_start) + 1
    header = text[header_start:body_start]
    if not body_start or text.find(header, body_start) >= 0:
        return None
    return text[body_start:].rstrip("\n").encode()


def _read_frame(
    data: bytes, delimiter: str, indices: Mapping[str, int], number_keys: Collection[str]
) -> "pd.DataFrame | None":
    """The columns by their index. All but `number_keys` stay text. None if pandas has any trouble with them."""
    import pandas as pd

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # of a column with mixed types
            return pd.read_csv(
                io.BytesIO(data),
                sep=delimiter,
                header=None,
                usecols=list(indices.values()),
                dtype={index: object for key, index in indices.items() if key not in number_keys},
                keep_default_na=False,
                na_values={index: [""] for key, index in indices.items() if key in number_keys},
                skipinitialspace=True,
                skip_blank_lines=False,
            )
    except (ValueError, Warning):
        return None


def _may_have_rows_to_skip(body: Body, numeric_keys: Collection[str]) -> bool:
    """An empty row shows as no numbers at all. Text in every numeric column may come from a row of units."""
    if body.floats:
        is_empty = np.isnan(list(body.floats.values())).all(axis=0)
        return bool(is_empty.any())
    if not numeric_keys:
        return False
    first_row = "".join(body.cells[key][0] for key in numeric_keys)
    last_row = "".join(body.cells[key][-1] for key in numeric_keys)
    return not (_has_digit(first_row) and _has_digit(last_row))


def _has_digit(text: str) -> bool:
    return any(character.isdigit() for character in text)
