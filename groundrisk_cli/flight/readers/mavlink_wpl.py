"""MAVLink's plain-text missions, as Mission Planner saves them: QGC WPL 110 and 120."""

import math
import re
from dataclasses import replace

from groundrisk_cli.diagnostics.errors import InvalidValue, Where, located, quoted
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.flight.readers.mavlink import Item, add_items
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import check_waypoint_count

_HEADER = re.compile(r'(?:[ \t]*(?:#.*)?\n){0,50}[ \t"]*QGC\s+WPL\s+(\d+).*', re.IGNORECASE)
_FIELDS = 12


def is_wpl(text: str) -> bool:
    return bool(_HEADER.match(text))


def read_wpl(text: str, file: str, mission: Mission) -> list[Plan]:
    header = _HEADER.match(text)
    assert header
    first_line = header[0].count("\n") + 1
    with located(Where(file, first_line)):
        if header[1] not in ("110", "120"):
            raise InvalidValue(f"version {header[1][:20]} is not known. Save it as QGC WPL 110.")
        check_waypoint_count(text.count("\n") - text.count("\n\n") - first_line - 1)
    items = [
        _item(row, Where(file, line))
        for line, row in enumerate(text[header.end() :].split("\n"), first_line)
        if row.strip(" \t,;") and not row.lstrip().startswith("#")
    ]
    plan = Plan(f"MAVLink WPL {header[1]}", [], is_programme=True)
    # Some writers leave home out of a 110 file, and number from 1.
    if header[1] == "110" and items and items[0].number == 0:
        home = items.pop(0)
        with located(home.where):
            place = home.position()
        plan.home = replace(place, reference="amsl") if home.is_placed else None
        items.insert(0, replace(home, command=600, params=[math.nan] * 7))  # a jump to it starts the mission again
    add_items(plan, items, can_hover=mission.aircraft.kind != "fixed_wing")
    return [plan]


def _item(row: str, where: Where) -> Item:
    cells = row.replace(";", " ").replace('"', " ").split()
    # Between tabs a comma is a decimal mark.
    cells = [cell.replace(",", ".") for cell in cells] if len(cells) == _FIELDS else row.replace(",", " ").split()
    with located(where):
        if len(cells) != _FIELDS:
            raise InvalidValue(f"has {len(cells)} values, not {_FIELDS}. The file may be cut short: save it again.")
        values = []
        for cell in cells:
            try:
                values.append(float(cell))
            except ValueError:
                raise InvalidValue(f"{quoted(cell)} is not a number. Mend it, or save the mission again.") from None
        if any(map(math.isinf, values)) or any(map(math.isnan, values[:4])):
            raise InvalidValue("holds a number that is not finite. Mend it, or save the mission again.")
    number, _, frame, command, *params, _ = (0.0 if math.isnan(value) else value for value in values)
    return Item(where, number, command, frame, params)
