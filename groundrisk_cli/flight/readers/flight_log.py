"""A flight log as a table: time, position and height. Airdata's and Litchi's exports are such."""

import numpy as np

from groundrisk_cli.diagnostics.errors import quoted
from groundrisk_cli.flight.plan import UNNAMED, Plan
from groundrisk_cli.flight.readers.clock import parse_stamp, past_midnight
from groundrisk_cli.flight.readers.columns import CLOCKS, TABLE_FORMAT_NAME, height_column, positions
from groundrisk_cli.flight.readers.lines import Line, plan_from_line
from groundrisk_cli.flight.readers.route_format import RouteFormat
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.files.table import Table
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import ANY_HEIGHT
from groundrisk_cli.spec.units import TIME, Range

# Airdata's height above the ground is often a line of text, and is derived from the one above take-off.
_PREFERRED_HEIGHTS = ("takeoff", "agl", "height", UNNAMED)
_ANY_TIME = Range(TIME, -1e20, 1e20)
# A Unix time tells its unit by its size: the number that it exceeds, the unit, and that in seconds.
_EPOCH_UNITS = ((1e17, "nanoseconds", 1e-9), (1e14, "microseconds", 1e-6), (1e11, "milliseconds", 1e-3))


def _is_log(table: Table) -> bool:
    """A table with waits is a plan, whatever times it lists besides."""
    return any(key in table for key in CLOCKS) and "wait" not in table


def _read_log(table: Table, mission: Mission) -> list[Plan]:
    column = height_column(table, mission, _PREFERRED_HEIGHTS)
    clock = next(key for key in CLOCKS if key in table)
    table.require([clock, column.key])
    table.blank_missing("lat", "lon", "x", "y", column.key)
    times, assumed_unit = _times(table, clock)
    heights = table.numbers(column.key, ANY_HEIGHT)
    lon, lat = positions(table, mission)
    table.raise_problems()

    rows = np.flatnonzero(~np.isnan(lon + lat))
    line = Line(lambda point: table.at(rows[point]), lon[rows], lat[rows], heights[rows], column.reference, times[rows])
    plan = plan_from_line(line, "flight log")
    plan.height_source = column.heading
    if len(rows) < len(table):
        plan.assume(f"{len(table) - len(rows):,} of {len(table):,} rows have no position, and are skipped")
    if assumed_unit:
        plan.assume(f"{quoted(table.heading(clock))} is in {assumed_unit}")
    return [plan]


FORMAT = RouteFormat(TABLE_FORMAT_NAME, Table, _is_log, _read_log)


def _times(table: Table, clock: str) -> tuple[Floats, str | None]:
    """The times [s], and the column's unit if that had to be assumed."""
    if clock == "datetime" or ":" in table.first(clock):
        return past_midnight(table.parsed(clock, parse_stamp)), None
    times = table.numbers(clock, _ANY_TIME)
    if table.unit(clock):
        return times, None
    largest = np.nan_to_num(times).max(initial=0)
    for threshold, unit, seconds in _EPOCH_UNITS:
        if largest > threshold:
            return times * seconds, unit
    return times, "seconds"
