"""A Litchi mission as CSV. The header gives the unit of its heights."""

import numpy as np

from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.plan import UNNAMED, Action, Plan, Step, here
from groundrisk_cli.flight.readers.columns import COLUMNS, LITCHI_ACTIONS, refuse_empty
from groundrisk_cli.flight.readers.waypoint_table import table_waypoints
from groundrisk_cli.spec.files.table import Table
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import ANY_HEIGHT, ROUTE_SPEED
from groundrisk_cli.spec.units import LENGTH, NUMBER, SPEED, Range

_STAY_FOR = 0  # the action that waits, in milliseconds
_REFERENCES = {0: "takeoff", 1: "agl"}  # by altitudemode
_SHARP = 0.5  # m of curve size
_ANY = Range(NUMBER, -1e9, 1e9)


def read_litchi(table: Table, mission: Mission) -> Plan:
    if UNNAMED not in table:
        raise input_error(table.where, "is a Litchi mission with no `altitude` column. Export it again.")
    table.require(COLUMNS)
    plan = Plan("Litchi CSV", [], is_programme=True)
    heights, speeds = table.numbers(UNNAMED, ANY_HEIGHT), table.numbers("speed", Range(SPEED, 0, ROUTE_SPEED.high))
    refuse_empty(table, heights, table.heading(UNNAMED))
    waits = np.zeros(len(table))
    for slot in LITCHI_ACTIONS:
        stays = table.numbers(f"actiontype{slot}", _ANY) == _STAY_FOR
        waits += np.where(stays, np.nan_to_num(table.numbers(f"actionparam{slot}", _ANY)).clip(0) / 1000, 0)
    modes = np.nan_to_num(table.numbers("altitudemode", _ANY)).tolist()
    for row, mode in enumerate(modes):
        if mode not in _REFERENCES:
            table.refuse(row, "altitudemode", f"{mode:g} is not known. Use 0 (above take-off) or 1 (above the ground).")
    if (table.numbers("curvesize", Range(LENGTH, -1e9, 1e9)) > _SHARP).any():
        plan.assume("curved turns are flown through their waypoints")
    references = [_REFERENCES.get(mode, "") for mode in modes]
    for point in table_waypoints(table, mission, plan, (heights, speeds, waits), references):
        plan.steps.append(Step(Action.GO, point))
        if point.speed is None:  # 0 is the cruise speed, which the file does not hold
            plan.steps.append(Step(Action.SPEED, here(point.where)))
    return plan
