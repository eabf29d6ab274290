"""A table of waypoints: position and height, and perhaps speed and wait."""

import math
from typing import NamedTuple

from groundrisk_cli.diagnostics.catalogue.route_files import points_skipped, route_columns_ignored
from groundrisk_cli.diagnostics.errors import Where, located
from groundrisk_cli.flight.plan import UNNAMED, Action, Plan, Step
from groundrisk_cli.flight.readers.clock import parse_stamp
from groundrisk_cli.flight.readers.columns import TABLE_FORMAT_NAME, height_column, positions, refuse_empty
from groundrisk_cli.flight.readers.lines import is_null_island
from groundrisk_cli.flight.readers.route_format import RouteFormat
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.files.table import Table
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import ANY_HEIGHT, HEIGHT, ROUTE_SPEED, WAIT, Waypoint, check_waypoint_count

_PREFERRED_HEIGHTS = ("agl", "height", "takeoff", UNNAMED)
# Headings of columns that are ignored with no warning.
_LABELS = {"", "#", "id", "no", "nr", "n", "index", "name", "wp", "waypoint", "label", "note", "notes", "comment"}


class WaypointColumns(NamedTuple):
    """What a table says besides positions. One value a row; NaN for an empty cell."""

    height: Floats  # m
    speed: Floats  # m/s
    wait: Floats  # s
    reference: list[str]  # what the height is measured from


def _is_any_table(_table: Table) -> bool:
    return True


def _read_waypoint_table(table: Table, mission: Mission) -> list[Plan]:
    route = mission.route
    column = height_column(table, mission, _PREFERRED_HEIGHTS)
    is_above_ground = (route.height_reference or column.reference) in ("agl", UNNAMED) and route.height is None
    columns = WaypointColumns(
        height=table.numbers(column.key, HEIGHT if is_above_ground else ANY_HEIGHT),
        speed=table.numbers("speed", ROUTE_SPEED),
        wait=table.numbers("wait", WAIT, _parse_wait),
        reference=[column.reference] * len(table),
    )
    plan = Plan("table of waypoints", [], height_source=column.heading)
    plan.steps = [Step(Action.GO, point) for point in table_waypoints(table, mission, plan, columns)]
    ignored = [heading for heading in table.unread() if heading.lower() not in _LABELS]
    if ignored:
        plan.warn(route_columns_ignored(ignored))
    return [plan]


FORMAT = RouteFormat(TABLE_FORMAT_NAME, Table, _is_any_table, _read_waypoint_table)


def _parse_wait(text: str) -> float:
    """Seconds. A spreadsheet may hold them as a time: 0:02:00."""
    if text.count(":") == 2:
        return WAIT.check(parse_stamp(text))
    return WAIT.parse(text)


def table_waypoints(table: Table, mission: Mission, plan: Plan, columns: WaypointColumns) -> list[Waypoint]:
    """A waypoint for each row that has a position. Raises every problem that the table has collected."""
    with located(Where(table.where.file)):
        check_waypoint_count(len(table))
    lon, lat = positions(table, mission)
    refuse_empty(table, lat, "lat")
    refuse_empty(table, lon, "lon")
    table.raise_problems()
    is_skipped = is_null_island(lon, lat)
    if is_skipped.any():
        plan.warn(points_skipped(table.at(int(is_skipped.argmax()))))
    lons = lon.tolist()
    lats = lat.tolist()
    heights = _none_for_nan(columns.height)
    speeds = _none_for_nan(columns.speed)
    waits = _none_for_nan(columns.wait)
    return [
        Waypoint(
            table.at(row),
            lats[row],
            lons[row],
            heights[row],
            speed=speeds[row] or None,
            wait=waits[row] or 0.0,
            reference=columns.reference[row],
        )
        for row in range(len(table))
        if not is_skipped[row]
    ]


def _none_for_nan(column: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in column.tolist()]
