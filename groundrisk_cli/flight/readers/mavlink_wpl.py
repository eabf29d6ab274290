"""MAVLink's plain-text missions, as Mission Planner saves them: QGC WPL 110 and 120."""

import math
import re
from dataclasses import replace

from groundrisk_cli.diagnostics.errors import InvalidValue, Where, located, quoted
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.flight.readers.mavlink import TAG, Item, ItemParams
from groundrisk_cli.flight.readers.mavlink_steps import add_items
from groundrisk_cli.flight.readers.route_format import RouteFormat, RouteText
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import Waypoint, check_waypoint_count

# Blank lines and comments may stand above it.
_HEADER = re.compile(r'(?:[ \t]*(?:#.*)?\n){0,50}[ \t"]*QGC\s+WPL\s+(?P<version>\d+).*', re.IGNORECASE)
_VERSIONS = ("110", "120")
_LONGEST_VERSION = 20  # digits that an error shows
_FIELDS = 12  # number, current, frame, command, seven parameters, autocontinue
_REQUIRED_FIELDS = 4  # those before the parameters, which may not be NaN


def _is_wpl(content: RouteText) -> bool:
    return bool(_HEADER.match(content.text))


def _read_wpl(content: RouteText, mission: Mission) -> list[Plan]:
    text = content.text
    header = _HEADER.match(text)
    assert header
    version = header["version"]
    header_line = header.group().count("\n") + 1
    with located(Where(content.file, header_line)):
        if version not in _VERSIONS:
            raise InvalidValue(f"version {version[:_LONGEST_VERSION]} is not known. Save it as QGC WPL 110.")
        filled_lines = text.count("\n") - text.count("\n\n")
        check_waypoint_count(filled_lines - header_line - 1)  # one of them is home
    items = [
        _item(row, Where(content.file, line))
        for line, row in enumerate(text[header.end() :].split("\n"), header_line)
        if row.strip(" \t,;") and not row.lstrip().startswith("#")
    ]
    plan = Plan(f"MAVLink WPL {version}", [], is_programme=True)
    # Item 0 of a 110 file is home. Some writers leave it out, and number from 1.
    if version == "110" and items and items[0].number == 0:
        plan.home = _home(items[0])
        # It is not flown, but a jump to it starts the mission again. So it stays, as a tag that no jump can name.
        items[0] = replace(items[0], command=TAG, params=ItemParams(first=math.nan))
    add_items(plan, items, can_hover=mission.aircraft.kind != "fixed_wing")
    return [plan]


FORMAT = RouteFormat("a MAVLink waypoint file", RouteText, _is_wpl, _read_wpl)


def _home(item: Item) -> Waypoint | None:
    with located(item.where):
        home = item.params.waypoint(item.where)
    return replace(home, reference="amsl") if home.is_placed else None


def _item(row: str, where: Where) -> Item:
    with located(where):
        values = _numbers(_cells(row))
    number, _current, frame, command, *params, _autocontinue = values
    return Item(where, number, command, frame, ItemParams(*params))


def _cells(row: str) -> list[str]:
    cells = row.replace(";", " ").replace('"', " ").split()
    if len(cells) == _FIELDS:
        return [cell.replace(",", ".") for cell in cells]  # between tabs, a comma is a decimal mark
    cells = row.replace(",", " ").split()
    if len(cells) != _FIELDS:
        raise InvalidValue(f"has {len(cells)} values, not {_FIELDS}. The file may be cut short: save it again.")
    return cells


def _numbers(cells: list[str]) -> list[float]:
    """An unset parameter, which the file gives as NaN, becomes 0."""
    values = []
    for cell in cells:
        try:
            values.append(float(cell))
        except ValueError:
            raise InvalidValue(f"{quoted(cell)} is not a number. Mend it, or save the mission again.") from None
    if any(map(math.isinf, values)) or any(map(math.isnan, values[:_REQUIRED_FIELDS])):
        raise InvalidValue("holds a number that is not finite. Mend it, or save the mission again.")
    return [0.0 if math.isnan(value) else value for value in values]
