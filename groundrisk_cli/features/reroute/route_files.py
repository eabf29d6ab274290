"""A route for QGroundControl and for Google Earth. Heights are above the ground."""

import json
from collections.abc import Iterator
from itertools import pairwise
from typing import NotRequired, TypedDict

import shapely

from groundrisk_cli.engine.areas.canvas import Feature
from groundrisk_cli.features.reroute.new_route import NewRoute
from groundrisk_cli.features.reroute.points import SAME_PLACE, RoutePoint, distance_between
from groundrisk_cli.features.reroute.text import PATH_ONLY
from groundrisk_cli.flight.readers import kml, mavlink, qgc_plan
from groundrisk_cli.output.gis.kml import kml_document

_VEHICLES = {"fixed_wing": 1, "multirotor": 2, "helicopter": 4, "vtol": 20}  # MAVLink's MAV_TYPE
_ARDUPILOT = 3  # MAV_AUTOPILOT. Of the two autopilots, only ArduPilot flies the terrain frame
_NO_FRAME = 2  # MAV_FRAME, for a command with no place
_TERRAIN_FRAME = 10  # MAV_FRAME, for heights above the ground
_AIRSPEED = 0  # the kind of speed that a command sets
_GROUND_SPEED = 1
_SAME_THROTTLE = -1
_TERRAIN_MODE = 4  # QGroundControl's AltitudeModeTerrainFrame
_LEAST_HEIGHT = 0.1  # m: to ArduPilot, 0 means the present height


class _WrittenItem(TypedDict):
    """A command of a .plan file. One that has a place also has the keys that QGroundControl shows."""

    command: int  # MAV_CMD
    frame: int  # MAV_FRAME
    params: list[float | None]  # MAVLink's seven
    Altitude: NotRequired[float]  # m
    AltitudeMode: NotRequired[int]
    AMSLAltAboveTerrain: NotRequired[None]


def route_plan(route: NewRoute, kind: str, home_elevation: float | None) -> str:
    """The text of route.plan, for an aircraft of that kind. `home_elevation` is in metres above sea level."""
    items = list(_wing_items(route) if kind == "fixed_wing" else _hovering_items(route.points, kind))
    takes_off = bool(items) and items[0]["command"] in (mavlink.TAKE_OFF, mavlink.VTOL_TAKE_OFF)
    items.insert(1 if takes_off else 0, _speed_item(route.speed, kind))  # a take-off stays the first item
    home = route.points[0]
    plan = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "QGroundControl",
        qgc_plan.GROUNDRISK_KEY: {"note": PATH_ONLY, qgc_plan.IN_THE_AIR: not takes_off},
        "mission": {
            "version": 2,
            "firmwareType": _ARDUPILOT,
            "vehicleType": _VEHICLES[kind],
            "cruiseSpeed": route.speed,
            "hoverSpeed": route.speed,
            "globalPlanAltitudeMode": _TERRAIN_MODE,
            "plannedHomePosition": [home.lat, home.lon, round(home_elevation or 0.0, 1)],
            "items": [
                {"type": "SimpleItem", "autoContinue": True, "doJumpId": number, **item}
                for number, item in enumerate(items, 1)
            ],
        },
        "geoFence": {"version": 2, "circles": [], "polygons": []},
        "rallyPoints": {"version": 2, "points": []},
    }
    return json.dumps(plan, indent=2) + "\n"


def _speed_item(speed: float, kind: str) -> _WrittenItem:
    speed_type = _AIRSPEED if kind == "fixed_wing" else _GROUND_SPEED
    params: list[float | None] = [speed_type, speed, _SAME_THROTTLE, 0, 0, 0, 0]
    return {"command": mavlink.CHANGE_SPEED, "frame": _NO_FRAME, "params": params}


def _item(command: int, point: RoutePoint, height: float, seconds: float = 0.0) -> _WrittenItem:
    yaw = 0 if command == mavlink.LOITER_TIME else None
    return {
        "command": command,
        "frame": _TERRAIN_FRAME,
        "params": [seconds, 0, 0, yaw, point.lat, point.lon, height],
        "Altitude": height,
        "AltitudeMode": _TERRAIN_MODE,
        "AMSLAltAboveTerrain": None,
    }


def _wing_items(route: NewRoute) -> Iterator[_WrittenItem]:
    """A roll or a wait on the ground is no item: a waypoint there would be flown."""
    launches = {launch.index: launch for launch in route.launches}
    for index, (previous, point) in enumerate(pairwise([route.points[0], *route.points])):
        if point.is_on_the_ground:
            if not previous.is_on_the_ground:
                yield _item(mavlink.LAND, point, 0.0)
            continue
        launch = launches.get(index)
        if launch:
            yield _item(mavlink.TAKE_OFF, launch.top, launch.height)
        # ArduPilot ignores the position of a take-off, so the point that it climbs to needs an item of its own.
        is_over_the_launch = launch is not None and distance_between(previous, point) < SAME_PLACE
        if point.wait:
            yield _item(mavlink.LOITER_TIME, point, point.height, point.wait)
        elif not is_over_the_launch:
            yield _item(mavlink.WAYPOINT, point, point.height)


def _hovering_items(points: list[RoutePoint], kind: str) -> Iterator[_WrittenItem]:
    take_off = mavlink.VTOL_TAKE_OFF if kind == "vtol" else mavlink.TAKE_OFF
    land = mavlink.VTOL_LAND if kind == "vtol" else mavlink.LAND
    start = points[0]
    has_landed = len(points) > 1 and _is_vertical(ground=start, air=points[1])
    # The start is home if it takes off from there. Otherwise it needs an item like any other point.
    legs = pairwise(points if has_landed else [start, *points])
    for previous, point in legs:
        takes_off = has_landed and _is_vertical(ground=previous, air=point)
        has_landed = _is_vertical(ground=point, air=previous)
        if has_landed:
            yield _item(land, point, 0.0)
            continue
        if takes_off:
            yield _item(take_off, point, point.height)
        if point.wait or not takes_off:
            yield _item(mavlink.WAYPOINT, point, max(point.height, _LEAST_HEIGHT), point.wait)


def _is_vertical(ground: RoutePoint, air: RoutePoint) -> bool:
    """Whether the autopilot's own take-off or landing flies the leg between them."""
    if ground.height or ground.wait or air.is_on_the_ground:
        return False
    return distance_between(ground, air) < SAME_PLACE


def route_kml(route: NewRoute, name: str) -> str:
    """The text of route.kml. Its line carries the speed and the waits, so that it reads back as the same flight."""
    line = shapely.LineString([(point.lon, point.lat, point.height) for point in route.points])
    waits = " ".join(
        f"{point.lon:.7f},{point.lat:.7f},{point.height:.1f},{point.wait:.1f}" for point in route.points if point.wait
    )
    feature = Feature(
        line,
        {kml.SPEED: route.speed, kml.WAITS: waits or None, "note": PATH_ONLY, "stroke": "#0072b2", "stroke-width": 3},
    )
    return kml_document(name, {"Route": ([feature], lambda properties: name)})
