"""A flight log as a table: time, position and height. Airdata's and Litchi's exports are such."""

import numpy as np

from groundrisk_cli.diagnostics.errors import quoted
from groundrisk_cli.flight.plan import UNNAMED, Plan
from groundrisk_cli.flight.readers.clock import parse_stamp, past_midnight
from groundrisk_cli.flight.readers.columns import CLOCKS, height_column, positions
from groundrisk_cli.flight.readers.lines import Line, plan_of_line
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.files.table import Table
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import ANY_HEIGHT
from groundrisk_cli.spec.units import TIME, Range

# A Unix time tells its unit by its size.
_EPOCH_UNITS = ((1e17, "nanoseconds", 1e-9), (1e14, "microseconds", 1e-6), (1e11, "milliseconds", 1e-3))


def read_log(table: Table, mission: Mission) -> Plan:
    # Airdata's height above the ground is often a line of text, and is derived from the one above take-off.
    key, reference = height_column(table, mission, ("takeoff", "agl", "height", UNNAMED))
    clock = next(name for name in CLOCKS if name in table)
    table.require([clock, key])
    table.blank_missing("lat", "lon", "x", "y", key)
    times, unit = _seconds(table, clock)
    heights, (lon, lat) = table.numbers(key, ANY_HEIGHT), positions(table, mission)
    table.raise_problems()
    rows = np.flatnonzero(~np.isnan(lon + lat))
    line = Line(lambda point: table.at(rows[point]), lon[rows], lat[rows], heights[rows], reference, times[rows])
    plan = plan_of_line(line, "flight log")
    plan.height_source = table.heading(key) if key in table else ""
    if len(rows) < len(table):
        plan.assume(f"{len(table) - len(rows):,} of {len(table):,} rows have no position, and are skipped")
    if unit:
        plan.assume(f"{quoted(table.heading(clock))} is in {unit}")
    return plan


def _seconds(table: Table, key: str) -> tuple[Floats, str]:
    """The times, and the unit if it had to be assumed."""
    if key == "datetime" or ":" in table.first(key):
        return past_midnight(table.parsed(key, parse_stamp)), ""
    times = table.numbers(key, Range(TIME, -1e20, 1e20))
    if table.unit(key):
        return times, ""
    largest = np.nan_to_num(times).max(initial=0)
    unit, factor = next(((unit, factor) for least, unit, factor in _EPOCH_UNITS if largest > least), ("seconds", 1))
    return times * factor, unit
