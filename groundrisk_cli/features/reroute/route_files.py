"""A route for QGroundControl and for Google Earth. Heights are above the ground."""

import json
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import shapely

from groundrisk_cli.engine.areas.canvas import Feature
from groundrisk_cli.features.reroute.new_route import NewRoute
from groundrisk_cli.features.reroute.stops import SAME_PLACE, Point, apart
from groundrisk_cli.features.reroute.text import PATH_ONLY
from groundrisk_cli.flight.readers import kml, mavlink, qgc_plan
from groundrisk_cli.output.gis.kml import kml_document

# MAVLink's MAV_TYPE, MAV_AUTOPILOT and MAV_FRAME. Of the two autopilots, only ArduPilot flies the terrain frame.
_VEHICLES = {"fixed_wing": 1, "multirotor": 2, "helicopter": 4, "vtol": 20}
_ARDUPILOT, _NO_FRAME, _TERRAIN_FRAME = 3, 2, 10
_TERRAIN_MODE = 4  # QGroundControl's AltitudeModeTerrainFrame
_LEAST_HEIGHT = 0.1  # m: to ArduPilot, 0 means the present height


def route_plan(route: NewRoute, kind: str, home_elevation: float | None) -> str:
    items = list(_wing_items(route) if kind == "fixed_wing" else _hovering_items(route, kind))
    takes_off = bool(items) and items[0]["command"] in (mavlink.TAKE_OFF, mavlink.VTOL_TAKE_OFF)
    first = route.points[0]
    speed = {
        "command": mavlink.CHANGE_SPEED,
        "frame": _NO_FRAME,
        "params": [int(kind != "fixed_wing"), route.speed, -1, 0, 0, 0, 0],
    }
    items.insert(int(takes_off), speed)
    plan = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "QGroundControl",
        qgc_plan.OWN_KEY: {"note": PATH_ONLY, qgc_plan.IN_THE_AIR: not takes_off},
        "mission": {
            "version": 2,
            "firmwareType": _ARDUPILOT,
            "vehicleType": _VEHICLES[kind],
            "cruiseSpeed": route.speed,
            "hoverSpeed": route.speed,
            "globalPlanAltitudeMode": _TERRAIN_MODE,
            "plannedHomePosition": [first.lat, first.lon, round(home_elevation or 0.0, 1)],
            "items": [
                {"type": "SimpleItem", "autoContinue": True, "doJumpId": number, **item}
                for number, item in enumerate(items, 1)
            ],
        },
        "geoFence": {"version": 2, "circles": [], "polygons": []},
        "rallyPoints": {"version": 2, "points": []},
    }
    return json.dumps(plan, indent=2) + "\n"


def _item(command: int, point: Point, height: float, seconds: float = 0.0) -> dict[str, Any]:
    yaw = None if command != mavlink.LOITER_TIME else 0
    params = [seconds, 0, 0, yaw, point.lat, point.lon, height]
    shown = {"Altitude": height, "AltitudeMode": _TERRAIN_MODE, "AMSLAltAboveTerrain": None}
    return {"command": command, "frame": _TERRAIN_FRAME, "params": params, **shown}


def _wing_items(route: NewRoute) -> Iterator[dict[str, Any]]:
    """A roll or a wait on the ground is no item: a waypoint there would be flown."""
    launches = {launch.rank: launch for launch in route.launches}
    for rank, (last, point) in enumerate(pairwise([route.points[0], *route.points])):
        if point.is_on_the_ground:
            if not last.is_on_the_ground:
                yield _item(mavlink.LAND, point, 0.0)
            continue
        if rank in launches:
            yield _item(mavlink.TAKE_OFF, launches[rank].top, launches[rank].height)
        # ArduPilot ignores the position of a take-off, so the point that it climbs to needs an item of its own.
        is_over_the_launch = rank in launches and apart(last, point) < SAME_PLACE
        if point.wait:
            yield _item(mavlink.LOITER_TIME, point, point.height, point.wait)
        elif not is_over_the_launch:
            yield _item(mavlink.WAYPOINT, point, point.height)


def _hovering_items(route: NewRoute, kind: str) -> Iterator[dict[str, Any]]:
    points = route.points

    def is_a_hop(ground: Point, air: Point) -> bool:
        """Whether the autopilot's own take-off or landing flies the leg between them."""
        return not ground.height and not ground.wait and not air.is_on_the_ground and apart(ground, air) < SAME_PLACE

    is_down = len(points) > 1 and is_a_hop(points[0], points[1])
    for last, point in list(pairwise([points[0], *points]))[int(is_down) :]:
        takes_off = is_down and is_a_hop(last, point)
        is_down = is_a_hop(point, last)
        if is_down:
            yield _item(mavlink.VTOL_LAND if kind == "vtol" else mavlink.LAND, point, 0.0)
            continue
        if takes_off:
            yield _item(mavlink.VTOL_TAKE_OFF if kind == "vtol" else mavlink.TAKE_OFF, point, point.height)
        if point.wait or not takes_off:
            yield _item(mavlink.WAYPOINT, point, max(point.height, _LEAST_HEIGHT), point.wait)


def route_kml(route: NewRoute, name: str) -> str:
    line = shapely.LineString([(point.lon, point.lat, point.height) for point in route.points])
    waits = " ".join(f"{p.lon:.7f},{p.lat:.7f},{p.height:.1f},{p.wait:.1f}" for p in route.points if p.wait)
    about = {
        kml.SPEED: route.speed,
        kml.WAITS: waits or None,
        "note": PATH_ONLY,
        "stroke": "#0072b2",
        "stroke-width": 3,
    }
    return kml_document(name, {"Route": ([Feature(line, about)], lambda properties: name)})
