"""A table of crashes: how far from the failure each one ended. Lum et al. 2011, Fig. 3."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.headings import Column, joined_names, name_of
from groundrisk_cli.spec.files.sheets import read_sheets
from groundrisk_cli.spec.files.table import Table, first_table
from groundrisk_cli.spec.units import ANGLE, LENGTH, SPEED, Range

Floats = NDArray[np.float64]

_FURTHEST = 1e6  # m
_DISTANCE = Range(LENGTH, 0, _FURTHEST)
_OFFSET = Range(LENGTH, -_FURTHEST, _FURTHEST)
_IMPACT_SPEED = Range(SPEED, 0, 1000)
_IMPACT_ANGLE = Range(ANGLE, 0, 90)
_ROUNDING = 2.0  # m by which a distance may differ from what its two offsets give
_ROUNDING_SHARE = 0.02  # of the distance, on top of that
_MOST_REFUSED_ROWS = 100  # for one reason

_HEIGHT_NAMES = joined_names(("", "failure"), ("height", "altitude", "alt"), ("", "agl"))
_DISTANCE_NAMES = joined_names(("", "crash", "impact", "horizontal"), ("distance", "dist", "range"))
_COLUMNS = {
    "height": Column((*_HEIGHT_NAMES, "h", "agl"), LENGTH),
    "distance": Column((*_DISTANCE_NAMES, "d"), LENGTH),
    "along": Column(joined_names(("along", "down"), ("", "track", "range"), ("", "offset")), LENGTH),
    "cross": Column(joined_names(("cross", "across"), ("", "track", "range"), ("", "offset")), LENGTH),
    "speed": Column(("impactspeed", "impactvelocity", "speedatimpact"), SPEED, reaches_thousands=False),
    "angle": Column(("impactangle",), ANGLE, reaches_thousands=False),
    "trimmed": Column(("trimmed",)),
}
# Columns that are ignored with no warning.
_LABELS = ("run", "failuretime", "falltime", "status", "id", "no", "name", "date", "note", "notes", "comment")


@dataclass(frozen=True)
class CrashTable:
    """The crashes of a file. Each array has one value a crash, which is NaN where it is not known."""

    height: Floats  # m above the ground, at the failure
    distance: Floats  # m
    bearing: Floats  # radians to the right of the track
    speed: Floats  # m/s at the impact
    angle: Floats  # degrees below the horizontal, at the impact
    unfinished: int  # further rows, with no place of impact
    untrimmed: int  # runs of `simulate` that did not start in steady flight
    unread: list[str]  # the headings of columns that were ignored, and are no mere labels

    @property
    def has_speeds(self) -> bool:
        """Whether the impact speed of any crash is known."""
        return bool(np.isfinite(self.speed).any())


def read_crashes(path: Path) -> CrashTable:
    """The crashes of a table. Each row gives a height, and a distance or its offsets along and across the track."""
    table = _open_table(path)
    height = table.numbers("height", _DISTANCE)
    stated_distance = table.numbers("distance", _DISTANCE)
    along = table.numbers("along", _OFFSET)
    cross = table.numbers("cross", _OFFSET)
    speed = table.numbers("speed", _IMPACT_SPEED)
    angle = table.numbers("angle", _IMPACT_ANGLE)
    table.raise_problems()

    distance = _distances(table, stated_distance, np.hypot(along, cross))
    has_impact = ~np.isnan(distance)
    _refuse_rows(table, has_impact & ~(height > 0), "has no failure height above 0. Fill it in, or remove the row.")
    table.raise_problems()
    if not has_impact.any():
        raise input_error(table.where, "has no crash below this header. Check the file.")

    untrimmed = _count_untrimmed(table)  # reads its column, so it comes before `unread`
    return CrashTable(
        height=height[has_impact],
        distance=distance[has_impact],
        bearing=np.arctan2(cross, along)[has_impact],
        speed=speed[has_impact],
        angle=angle[has_impact],
        unfinished=int((~has_impact).sum()),
        untrimmed=untrimmed,
        unread=[heading for heading in table.unread() if name_of(heading) not in _LABELS],
    )


def _open_table(path: Path) -> Table:
    sheets = read_sheets(path, sizes.MAX_DATA_BYTES, sizes.MAX_TABLE_ROWS)
    table = first_table(sheets, _COLUMNS, _describes_crashes)
    if table is None:
        message = "is no table of crashes. Give the columns height and distance, or along_track and cross_track."
        raise input_error(Where(str(path), 1), message)
    table.require(["height", "distance", "along", "cross"])
    table.blank_missing(*_COLUMNS)
    return table


def _describes_crashes(keys: set[str]) -> bool:
    return "height" in keys and ("distance" in keys or {"along", "cross"} <= keys)


def _distances(table: Table, stated: Floats, from_offsets: Floats) -> Floats:
    """The stated distance [m], or else that from the offsets. A row in which the two disagree is refused."""
    disagree = np.abs(from_offsets - stated) > _ROUNDING + _ROUNDING_SHARE * stated
    _refuse_rows(table, disagree, "has a distance that its two offsets do not give. Check them, and their units.")
    return np.where(np.isnan(stated), from_offsets, stated)


def _count_untrimmed(table: Table) -> int:
    if "trimmed" not in table:
        return 0
    return sum(text.lower() == "false" for text in table.texts("trimmed"))


def _refuse_rows(table: Table, is_refused: NDArray[np.bool_], message: str) -> None:
    for row in np.flatnonzero(is_refused)[:_MOST_REFUSED_ROWS].tolist():
        table.refuse(row, "", message)
