"""A table of crashes: how far from the failure each one ended. Lum et al. 2011, Fig. 3."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.headings import Column, name_of
from groundrisk_cli.spec.files.sheets import read_sheets
from groundrisk_cli.spec.files.table import Table, find_table
from groundrisk_cli.spec.units import ANGLE, LENGTH, SPEED, Range

Floats = NDArray[np.float64]
_FURTHEST = 1e6  # m
_ROUNDING, _ROUNDED_SHARE = 2.0, 0.02  # m, and of the distance


def _names(*parts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(map("".join, product(*parts)))


_COLUMNS = {
    "height": Column((*_names(("", "failure"), ("height", "altitude", "alt"), ("", "agl")), "h", "agl"), LENGTH),
    "distance": Column((*_names(("", "crash", "impact", "horizontal"), ("distance", "dist", "range")), "d"), LENGTH),
    "along": Column(_names(("along", "down"), ("", "track", "range"), ("", "offset")), LENGTH),
    "cross": Column(_names(("cross", "across"), ("", "track", "range"), ("", "offset")), LENGTH),
    "speed": Column((*_names(("impact",), ("speed", "velocity")), "speedatimpact"), SPEED, reaches_thousands=False),
    "angle": Column(("impactangle",), ANGLE, reaches_thousands=False),
    "trimmed": Column(("trimmed",)),
}
_LABELS = ("run", "failuretime", "falltime", "status", "id", "no", "name", "date", "note", "notes", "comment")


@dataclass(frozen=True)
class CrashTable:
    """One value a crash; NaN where it is not known."""

    height: Floats  # m above the ground, at the failure
    distance: Floats  # m
    bearing: Floats  # radians to the right of the track
    speed: Floats  # m/s at the impact
    angle: Floats  # degrees below the horizontal, at the impact
    unfinished: int  # further rows, with no place of impact
    untrimmed: int  # runs of `simulate` that did not start in steady flight
    unread: list[str]  # headings

    @property
    def has_speeds(self) -> bool:
        return bool(np.isfinite(self.speed).any())


def read_crashes(path: Path) -> CrashTable:
    sheets = read_sheets(path, sizes.MAX_DATA_BYTES, sizes.MAX_TABLE_ROWS)
    tables = (find_table(sheet, _COLUMNS, _suffice) for sheet in sheets)
    table = next((table for table in tables if table is not None), None)
    if table is None:
        message = "is no table of crashes. Give the columns height and distance, or along_track and cross_track."
        raise input_error(Where(str(path), 1), message)
    table.require(["height", "distance", "along", "cross"])
    table.blank_missing(*_COLUMNS)
    height, distance = (table.numbers(key, Range(LENGTH, 0, _FURTHEST)) for key in ("height", "distance"))
    along, cross = (table.numbers(key, Range(LENGTH, -_FURTHEST, _FURTHEST)) for key in ("along", "cross"))
    speed, angle = table.numbers("speed", Range(SPEED, 0, 1000)), table.numbers("angle", Range(ANGLE, 0, 90))
    table.raise_problems()
    offset = np.hypot(along, cross)
    disagree = np.abs(offset - distance) > _ROUNDING + _ROUNDED_SHARE * distance
    distance = np.where(np.isnan(distance), offset, distance)
    known = ~np.isnan(distance)
    _refuse_rows(table, disagree, "has a distance that its two offsets do not give. Check them, and their units.")
    _refuse_rows(table, known & ~(height > 0), "has no failure height above 0. Fill it in, or remove the row.")
    table.raise_problems()
    if not known.any():
        raise input_error(table.where, "has no crash below this header. Check the file.")
    columns = (height, distance, np.arctan2(cross, along), speed, angle)
    height, distance, bearing, speed, angle = (column[known] for column in columns)
    untrimmed = [text.lower() for text in table.texts("trimmed")].count("false") if "trimmed" in table else 0
    unread = [heading for heading in table.unread() if name_of(heading) not in _LABELS]
    return CrashTable(height, distance, bearing, speed, angle, int((~known).sum()), untrimmed, unread)


def _suffice(keys: set[str]) -> bool:
    return "height" in keys and ("distance" in keys or {"along", "cross"} <= keys)


def _refuse_rows(table: Table, rows: NDArray[np.bool_], message: str) -> None:
    for row in np.flatnonzero(rows)[:100].tolist():
        table.refuse(row, "", message)
