"""A table of waypoints: position and height, and perhaps speed and wait."""

import math

from groundrisk_cli.diagnostics.catalogue.route_files import points_skipped, route_columns_ignored
from groundrisk_cli.diagnostics.errors import Where, located
from groundrisk_cli.flight.plan import UNNAMED, Action, Plan, Step
from groundrisk_cli.flight.readers.clock import parse_stamp
from groundrisk_cli.flight.readers.columns import height_column, positions, refuse_empty
from groundrisk_cli.flight.readers.lines import null_island
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.files.table import Table
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import ANY_HEIGHT, HEIGHT, ROUTE_SPEED, WAIT, Waypoint, check_waypoint_count

_LABELS = {"", "#", "id", "no", "nr", "n", "index", "name", "wp", "waypoint", "label", "note", "notes", "comment"}


def read_waypoint_table(table: Table, mission: Mission) -> Plan:
    key, reference = height_column(table, mission, ("agl", "height", "takeoff", UNNAMED))
    above_ground = (mission.route.height_reference or reference) in ("agl", UNNAMED) and mission.route.height is None
    heights = table.numbers(key, HEIGHT if above_ground else ANY_HEIGHT)
    plan = Plan("table of waypoints", [], height_source=table.heading(key) if key in table else "")
    speeds, waits = table.numbers("speed", ROUTE_SPEED), table.numbers("wait", WAIT, _wait)
    points = table_waypoints(table, mission, plan, (heights, speeds, waits), [reference] * len(table))
    plan.steps = [Step(Action.GO, point) for point in points]
    if ignored := [heading for heading in table.unread() if heading.lower() not in _LABELS]:
        plan.warn(route_columns_ignored(ignored))
    return plan


def _wait(text: str) -> float:
    """A spreadsheet may hold it as a time: 0:02:00."""
    return WAIT.check(parse_stamp(text)) if text.count(":") == 2 else WAIT.parse(text)


def table_waypoints(
    table: Table, mission: Mission, plan: Plan, columns: tuple[Floats, Floats, Floats], references: list[str]
) -> list[Waypoint]:
    """`columns` are height, speed and wait. Raises every problem that the table has collected."""
    with located(Where(table.where.file)):
        check_waypoint_count(len(table))
    lon, lat = positions(table, mission)
    refuse_empty(table, lat, "lat")
    refuse_empty(table, lon, "lon")
    table.raise_problems()
    skipped = null_island(lon, lat)
    if skipped.any():
        first = table.at(int(skipped.argmax()))
        plan.warn(points_skipped(first))
    height, speed, wait = ([None if math.isnan(value) else value for value in column.tolist()] for column in columns)
    return [
        Waypoint(table.at(row), y, x, height[row], speed[row] or None, wait[row] or 0.0, references[row])
        for row, (x, y) in enumerate(zip(lon.tolist(), lat.tolist(), strict=True))
        if not skipped[row]
    ]
