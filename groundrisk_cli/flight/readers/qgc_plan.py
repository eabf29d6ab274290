"""A QGroundControl .plan, with its surveys, corridor scans and landing patterns."""

import math
from collections.abc import Iterator
from dataclasses import replace

from groundrisk_cli.diagnostics.catalogue.route_files import command_not_modelled, plan_of_other_vehicle
from groundrisk_cli.diagnostics.errors import input_error, located, quoted
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.flight.readers import mavlink
from groundrisk_cli.flight.readers.mavlink import Item, ItemParams
from groundrisk_cli.flight.readers.mavlink_steps import add_items
from groundrisk_cli.flight.readers.route_format import RouteFormat
from groundrisk_cli.spec.files.json_tree import Json
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import ROUTE_SPEED, Waypoint, check_waypoint_count

# Keys that `reroute` adds to a plan. QGroundControl drops them as it saves.
GROUNDRISK_KEY = "groundrisk"  # at the top
IN_THE_AIR = "startsInTheAir"  # under that

_PX4 = 12  # as a firmwareType
# By vehicleType.
_AIRCRAFT_KINDS = {
    1: "fixed_wing",
    **dict.fromkeys((2, 13, 14, 15), "multirotor"),
    **dict.fromkeys(range(19, 26), "vtol"),
}
_NO_NUMBER = -1  # of an item that has no doJumpId
_PARAMS = 7
_PARAMS_BEFORE_POSITION = 4


def _is_qgc_plan(root: Json) -> bool:
    if not isinstance(root.value, dict):
        return False
    return root["fileType"].word() == "Plan" or bool(root["mission"].value)


def _read_qgc_plan(root: Json, mission: Mission) -> list[Plan]:
    body = root["mission"]
    kind = mission.aircraft.kind
    plan = Plan("QGroundControl plan", [], is_programme=True, home=_home(root), speed=_speed(body, kind))
    made_for = _AIRCRAFT_KINDS.get(int(body["vehicleType"].number(0)), kind)
    if (made_for == "fixed_wing") != (kind == "fixed_wing"):
        plan.warn(plan_of_other_vehicle(made_for, kind))
    items = [item for entry in _entries(body["items"]) for item in _items(entry, plan)]
    add_items(plan, items, can_hover=kind != "fixed_wing", zero_keeps_height=body["firmwareType"].value != _PX4)
    if not plan.waypoints and plan.diagnostics:
        raise input_error(root.where, f"holds no waypoints that can be flown. {plan.diagnostics[-1].message}")
    return [plan]


FORMAT = RouteFormat("a QGroundControl plan", Json, _is_qgc_plan, _read_qgc_plan)


def _home(root: Json) -> Waypoint | None:
    planned = root["mission"]["plannedHomePosition"]
    if planned.value is None or root[GROUNDRISK_KEY][IN_THE_AIR].value is True:
        return None
    position = _position(planned, default_altitude=math.nan)
    has_elevation = not math.isnan(position.altitude)
    if not has_elevation:
        position = position._replace(altitude=0)
    with located(planned.where):
        home = position.waypoint(planned.where)
    if not home.is_placed:
        return None
    return replace(home, height=home.height if has_elevation else None, reference="amsl")


def _speed(body: Json, aircraft_kind: str) -> float | None:
    """The speed [m/s] that the plan states for that kind of aircraft."""
    entry = body["cruiseSpeed" if aircraft_kind in ("fixed_wing", "vtol") else "hoverSpeed"]
    speed = entry.number(0)
    with located(entry.where):
        return ROUTE_SPEED.check(speed) if speed > 0 else None


def _entries(items: Json) -> list[Json]:
    """The entries of a list of items, unless they are too many."""
    if isinstance(items.value, list):
        with located(items.where):
            check_waypoint_count(len(items.value))
    return items.items()


def _position(coordinate: Json, default_altitude: float = 0.0) -> ItemParams:
    """Parameters that hold this position, and nothing else."""
    parts = coordinate.items()
    if len(parts) not in (2, 3):
        raise coordinate.wrong("latitude, longitude and altitude")
    lat, lon, *altitude = parts
    return ItemParams(
        lat=lat.number(0),
        lon=lon.number(0),
        altitude=altitude[0].number(default_altitude) if altitude else default_altitude,
    )


def _items(entry: Json, plan: Plan) -> Iterator[Item]:
    """The MAVLink items that a simple or a complex entry stands for."""
    complex_kind = entry["complexItemType"].word()
    scan_items = entry["TransectStyleComplexItem"]["Items"]
    if not complex_kind and entry["type"].word() != "ComplexItem":
        yield _simple_item(entry)
    elif scan_items.value:
        yield from map(_simple_item, _entries(scan_items))
    elif complex_kind.lower().endswith("landingpattern"):
        yield from _landing_items(entry)
    else:
        plan.warn(command_not_modelled(f"{quoted(complex_kind)}, of which the file stores no waypoints", [entry.where]))


def _simple_item(entry: Json) -> Item:
    params = [param.number(0) for param in entry["params"].items()]
    if len(params) == _PARAMS_BEFORE_POSITION and entry["coordinate"].value is not None:  # as older versions save it
        position = _position(entry["coordinate"])
        params += [position.lat, position.lon, position.altitude]
    if len(params) != _PARAMS:
        raise entry["params"].wrong("a list of seven numbers")
    return Item(
        entry.where,
        number=entry["doJumpId"].number(_NO_NUMBER),
        command=entry["command"].number(),
        frame=entry["frame"].number(),
        params=ItemParams(*params),
    )


def _landing_items(pattern: Json) -> Iterator[Item]:
    """The items that QGroundControl makes of a landing pattern's geometry. Its versions name the keys differently."""
    is_relative = pattern["altitudesAreRelative"].value
    if is_relative is None:
        is_relative = pattern["landAltitudeRelative"].value
    frame = mavlink.FRAME_AMSL if is_relative is False else mavlink.FRAME_ABOVE_HOME
    approach = pattern["loiterCoordinate"]
    if approach.value is None:
        approach = pattern["landingApproachCoordinate"]
    radius = pattern["loiterRadius"].number(0)
    if pattern["loiterClockwise"].value is False:
        radius = -radius

    if pattern["useDoChangeSpeed"].value:
        airspeed = ItemParams(second=pattern["finalApproachSpeed"].number())
        yield Item(pattern.where, _NO_NUMBER, mavlink.CHANGE_SPEED, mavlink.FRAME_MISSION, airspeed)
    command = mavlink.WAYPOINT if pattern["useLoiterToAlt"].value is False else mavlink.LOITER_TO_ALT
    yield Item(pattern.where, _NO_NUMBER, command, frame, _position(approach)._replace(second=radius))
    yield Item(pattern.where, _NO_NUMBER, mavlink.LAND, frame, _position(pattern["landCoordinate"]))
