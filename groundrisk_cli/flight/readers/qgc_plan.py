"""A QGroundControl .plan, with its surveys, corridor scans and landing patterns."""

import math
from collections.abc import Iterator
from dataclasses import replace

from groundrisk_cli.diagnostics.catalogue.route_files import plan_of_other_vehicle
from groundrisk_cli.diagnostics.errors import input_error, located, quoted
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.flight.readers import mavlink
from groundrisk_cli.flight.readers.mavlink import Item, add_items, warn_unmodelled
from groundrisk_cli.spec.files.json_tree import Json
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import ROUTE_SPEED, check_waypoint_count

OWN_KEY, IN_THE_AIR = "groundrisk", "startsInTheAir"  # of a plan from `reroute`. QGroundControl drops them as it saves
_PX4 = 12  # firmwareType
_KINDS = {1: "fixed_wing", **dict.fromkeys((2, 13, 14, 15), "multirotor"), **dict.fromkeys(range(19, 26), "vtol")}


def read_qgc_plan(root: Json, mission: Mission) -> Plan:
    body, kind = root["mission"], mission.aircraft.kind
    plan = Plan("QGroundControl plan", [], is_programme=True)
    if (planned := body["plannedHomePosition"]).value is not None and root[OWN_KEY][IN_THE_AIR].value is not True:
        home = Item(planned.where, 0, 0, 0, [0, 0, 0, 0, *_coordinate(planned, math.nan)])
        with located(planned.where):
            place = replace(home, params=[0 if math.isnan(value) else value for value in home.params]).position()
        elevation = None if math.isnan(home.params[6]) else place.height
        plan.home = replace(place, height=elevation, reference="amsl") if place.is_placed else None
    speed = body["cruiseSpeed" if kind in ("fixed_wing", "vtol") else "hoverSpeed"]
    with located(speed.where):
        plan.speed = ROUTE_SPEED.check(speed.number(0)) if speed.number(0) > 0 else None
    made_for = _KINDS.get(int(body["vehicleType"].number(0)), kind)
    if (made_for == "fixed_wing") != (kind == "fixed_wing"):
        plan.warn(plan_of_other_vehicle(made_for, kind))
    items = [item for entry in _counted(body["items"]) for item in _items(entry, plan)]
    add_items(plan, items, can_hover=kind != "fixed_wing", zero_keeps_height=body["firmwareType"].value != _PX4)
    if not plan.waypoints and plan.diagnostics:
        raise input_error(root.where, f"holds no waypoints that can be flown. {plan.diagnostics[-1].message}")
    return plan


def _counted(items: Json) -> list[Json]:
    with located(items.where):
        check_waypoint_count(len(items.value) if isinstance(items.value, list) else 0)
    return items.items()


def _coordinate(entry: Json, no_height: float = 0.0) -> list[float]:
    parts = entry.items()
    if len(parts) not in (2, 3):
        raise entry.wrong("latitude, longitude and altitude")
    return [parts[0].number(0), parts[1].number(0), parts[2].number(no_height) if parts[2:] else no_height]


def _items(entry: Json, plan: Plan) -> Iterator[Item]:
    kind = entry["complexItemType"].word()
    nested = entry["TransectStyleComplexItem"]["Items"]
    if not kind and entry["type"].word() != "ComplexItem":
        yield _simple(entry)
    elif nested.value:
        yield from map(_simple, _counted(nested))
    elif kind.lower().endswith("landingpattern"):
        yield from _landing(entry)
    else:
        warn_unmodelled(plan, f"{quoted(kind)}, of which the file stores no waypoints", [entry.where])


def _simple(entry: Json) -> Item:
    params = [param.number(0) for param in entry["params"].items()]
    if len(params) == 4 and entry["coordinate"].value is not None:  # as older versions save it
        params += _coordinate(entry["coordinate"])
    if len(params) != 7:
        raise entry["params"].wrong("a list of seven numbers")
    return Item(entry.where, entry["doJumpId"].number(-1), entry["command"].number(), entry["frame"].number(), params)


def _landing(entry: Json) -> Iterator[Item]:
    """The items that QGroundControl makes of a pattern's geometry."""
    relative = entry["altitudesAreRelative"].value
    frame = 3 if (entry["landAltitudeRelative"].value if relative is None else relative) is not False else 0
    approach = entry["landingApproachCoordinate" if entry["loiterCoordinate"].value is None else "loiterCoordinate"]
    radius = entry["loiterRadius"].number(0) * (-1 if entry["loiterClockwise"].value is False else 1)
    if entry["useDoChangeSpeed"].value:
        yield Item(entry.where, -1, mavlink.CHANGE_SPEED, 2, [0, entry["finalApproachSpeed"].number(), 0, 0, 0, 0, 0])
    command = mavlink.WAYPOINT if entry["useLoiterToAlt"].value is False else mavlink.LOITER_TO_ALT
    yield Item(entry.where, -1, command, frame, [0, radius, 0, 0, *_coordinate(approach)])
    yield Item(entry.where, -1, mavlink.LAND, frame, [0, 0, 0, 0, *_coordinate(entry["landCoordinate"])])
