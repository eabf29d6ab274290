"""A Litchi mission as CSV. The header gives the unit of its heights."""

import numpy as np

from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.plan import UNNAMED, Action, Plan, Step, here
from groundrisk_cli.flight.readers.columns import ANY_LENGTH, COLUMNS, TABLE_FORMAT_NAME, refuse_empty
from groundrisk_cli.flight.readers.route_format import RouteFormat
from groundrisk_cli.flight.readers.waypoint_table import WaypointColumns, table_waypoints
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.files.headings import Column
from groundrisk_cli.spec.files.table import Table
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import ANY_HEIGHT, ROUTE_SPEED
from groundrisk_cli.spec.units import LENGTH, NUMBER, SPEED, Range

_ACTION_SLOTS = range(1, 16)  # a waypoint has up to 15 actions, each with a type and a parameter
_STAY_FOR = 0  # the type of the action that waits. Its parameter is in milliseconds
_REFERENCES = {0: "takeoff", 1: "agl"}  # by altitudemode
_SHARP = 0.5  # m of curve size, up to which a turn is sharp
_ANY_NUMBER = Range(NUMBER, -1e9, 1e9)
_SPEED = Range(SPEED, 0, ROUTE_SPEED.high)  # 0 is the cruise speed, which the file does not hold

_LITCHI_COLUMNS = {
    "curvesize": Column(("curvesize",), LENGTH),
    "gimbalmode": Column(("gimbalmode",), NUMBER),
    "altitudemode": Column(("altitudemode",), NUMBER),
    **{f"actiontype{slot}": Column((f"actiontype{slot}",), NUMBER) for slot in _ACTION_SLOTS},
    **{f"actionparam{slot}": Column((f"actionparam{slot}",), NUMBER) for slot in _ACTION_SLOTS},
}


def _is_litchi(table: Table) -> bool:
    return "curvesize" in table or "gimbalmode" in table or "actiontype1" in table


def _read_litchi(table: Table, mission: Mission) -> list[Plan]:
    if UNNAMED not in table:
        raise input_error(table.where, "is a Litchi mission with no `altitude` column. Export it again.")
    table.require([*COLUMNS, *_LITCHI_COLUMNS])
    plan = Plan("Litchi CSV", [], is_programme=True)
    heights = table.numbers(UNNAMED, ANY_HEIGHT)
    speeds = table.numbers("speed", _SPEED)
    refuse_empty(table, heights, table.heading(UNNAMED))
    columns = WaypointColumns(heights, speeds, _waits(table), _references(table))
    if (table.numbers("curvesize", ANY_LENGTH) > _SHARP).any():
        plan.assume("curved turns are flown through their waypoints")
    for point in table_waypoints(table, mission, plan, columns):
        plan.steps.append(Step(Action.GO, point))
        if point.speed is None:
            plan.steps.append(Step(Action.SPEED, here(point.where)))  # back to the default
    return [plan]


FORMAT = RouteFormat(TABLE_FORMAT_NAME, Table, _is_litchi, _read_litchi, _LITCHI_COLUMNS)


def _waits(table: Table) -> Floats:
    """The seconds that each waypoint's actions wait."""
    waits = np.zeros(len(table))
    for slot in _ACTION_SLOTS:
        stays = table.numbers(f"actiontype{slot}", _ANY_NUMBER) == _STAY_FOR
        milliseconds = np.nan_to_num(table.numbers(f"actionparam{slot}", _ANY_NUMBER)).clip(0)
        waits += np.where(stays, milliseconds / 1000, 0)
    return waits


def _references(table: Table) -> list[str]:
    """What each waypoint's height is measured from. Records a problem in the table for an unknown mode."""
    modes = np.nan_to_num(table.numbers("altitudemode", _ANY_NUMBER)).tolist()
    for row, mode in enumerate(modes):
        if mode not in _REFERENCES:
            table.refuse(row, "altitudemode", f"{mode:g} is not known. Use 0 (above take-off) or 1 (above the ground).")
    return [_REFERENCES.get(mode, "") for mode in modes]
