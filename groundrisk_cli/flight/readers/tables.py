"""Finds the table of each sheet, and tells a list of waypoints from a Litchi mission and a flight log."""

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.flight.readers.columns import CLOCKS, COLUMNS, has_position
from groundrisk_cli.flight.readers.flight_log import read_log
from groundrisk_cli.flight.readers.litchi import read_litchi
from groundrisk_cli.flight.readers.waypoint_table import read_waypoint_table
from groundrisk_cli.spec.files.sheets import Sheet
from groundrisk_cli.spec.files.table import find_table
from groundrisk_cli.spec.mission import Mission


def read_tables(sheets: list[Sheet], where: Where, mission: Mission) -> list[Plan]:
    plans = []
    for sheet in sheets:
        table = find_table(sheet, COLUMNS, has_position)
        if table is None:
            continue
        if "curvesize" in table or "gimbalmode" in table or "actiontype1" in table:
            plan = read_litchi(table, mission)
        elif any(key in table for key in CLOCKS) and "wait" not in table:
            plan = read_log(table, mission)
        else:
            plan = read_waypoint_table(table, mission)
        plan.name = sheet.name
        plans.append(plan)
    if not plans:
        raise input_error(
            Where(where.file, 1),
            "is no table with the columns lat, lon, and no other route format. "
            "A table needs a header row that names them; export WKT and other geometry as GeoJSON or KML.",
        )
    return plans
