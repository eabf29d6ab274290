"""GPX 1.0 and 1.1: routes, and tracks with their own timing."""

import math

import numpy as np

from groundrisk_cli.flight.plan import UNSTATED, Plan
from groundrisk_cli.flight.readers.lines import (
    Line,
    check_point_count,
    check_route_count,
    plan_from_line,
    with_points_warning,
)
from groundrisk_cli.flight.readers.markup import parse_number, parse_stamps
from groundrisk_cli.flight.readers.route_format import RouteFormat
from groundrisk_cli.spec.files.xml_tree import Element
from groundrisk_cli.spec.mission import Mission


def _is_gpx(root: Element) -> bool:
    return root.tag == "gpx"


def _read_gpx(root: Element, _mission: Mission) -> list[Plan]:
    """One plan for each route and track, or if they are all empty, one through the loose waypoints."""
    routes = root.named("rte", "trk")
    check_route_count(routes, root.where)
    plans = [_plan(list(route.below("rtept", "trkpt")), route) for route in routes]
    if any(plan.steps for plan in plans):
        return plans
    return [with_points_warning(_plan(root.named("wpt"), root))]


FORMAT = RouteFormat("GPX", Element, _is_gpx, _read_gpx)


def _plan(points: list[Element], route: Element) -> Plan:
    check_point_count(len(points), route.where)
    lon, lat, height = np.array([_position(point) for point in points]).reshape(-1, 3).T
    times = None
    if route.tag == "trk":  # the time of any other point says when it was made
        times = parse_stamps([next(iter(point.named("time")), None) for point in points])
    line = Line(lambda point: points[point].where, lon, lat, height, UNSTATED, times)
    return plan_from_line(line, "GPX", route.child_text("name"))


def _position(point: Element) -> tuple[float, float, float]:
    """Longitude, latitude and the height, which is NaN if it is left out."""
    where = point.where
    lon = parse_number(point.attributes.get("lon", ""), where)
    lat = parse_number(point.attributes.get("lat", ""), where)
    elevation = point.child_text("ele")
    height = parse_number(elevation, where) if elevation else math.nan
    return lon, lat, height
