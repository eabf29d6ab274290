"""GeoJSON lines. Longitude comes first, and heights are above the ellipsoid (RFC 7946)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from groundrisk_cli.diagnostics.errors import Where
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.flight.readers.lines import (
    Line,
    check_point_count,
    check_route_count,
    heights_unless_all_zero,
    plan_from_line,
    with_points_warning,
)
from groundrisk_cli.flight.readers.projected import to_degrees
from groundrisk_cli.flight.readers.route_format import RouteFormat
from groundrisk_cli.spec.files.json_tree import Json
from groundrisk_cli.spec.mission import Mission

_COLLECTIONS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}  # the key of their members
_TYPES = {*_COLLECTIONS, "Feature", "Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon"}
_DEEPEST = 8  # levels of collections and features
_AXES = 3  # x, y and height


class _StatedCrs(NamedTuple):
    name: str  # empty if none is stated, and the coordinates are degrees
    where: Where


def _is_geojson(root: Json) -> bool:
    return isinstance(root.value, dict) and root["type"].word() in _TYPES


def _read_geojson(root: Json, mission: Mission) -> list[Plan]:
    """One plan for each line, or if there is none, one through all the points."""
    crs = _crs(root, mission)
    lines: list[tuple[str, Json]] = []  # each with its name
    points: list[Json] = []
    for name, geometry in _geometries(root, name="", depth=0):
        kind = geometry["type"].word()
        coordinates = geometry["coordinates"]
        if kind == "LineString":
            lines.append((name, coordinates))
        elif kind == "MultiLineString":
            lines += [(name, line) for line in coordinates.items()]
        elif kind == "Point":
            points.append(coordinates)
        elif kind == "MultiPoint":
            points += coordinates.items()
    check_route_count(lines, root.where)
    for _, line in lines:
        if isinstance(line.value, list):
            check_point_count(len(line.value), line.where)
    if lines:
        return [_plan(line.items(), name, crs) for name, line in lines]
    if points:
        return [with_points_warning(_plan(points, "", crs))]
    return []


FORMAT = RouteFormat("GeoJSON", Json, _is_geojson, _read_geojson)


def _crs(root: Json, mission: Mission) -> _StatedCrs:
    # Files from before RFC 7946, and QGIS still, may name a CRS.
    in_file = root["crs"]["properties"]["name"]
    if mission.route.crs:
        return _StatedCrs(mission.route.crs, mission.where("route.crs"))
    return _StatedCrs(in_file.word(), in_file.where)


def _geometries(entry: Json, name: str, depth: int) -> Iterator[tuple[str, Json]]:
    """Each geometry in the entry, after the name of its feature."""
    kind = entry["type"].word()
    if depth > _DEEPEST or (entry.value is not None and kind not in _TYPES):
        raise entry.wrong("a GeoJSON feature or geometry")
    if kind == "Feature":
        properties = entry["properties"] if isinstance(entry["properties"].value, dict) else entry
        feature_name = properties["name"].word() or properties["Name"].word()
        yield from _geometries(entry["geometry"], feature_name, depth + 1)
    elif kind in _COLLECTIONS:
        for member in entry[_COLLECTIONS[kind]].items():
            yield from _geometries(member, name, depth + 1)
    elif kind:
        yield name, entry


def _plan(points: list[Json], name: str, crs: _StatedCrs) -> Plan:
    lon, lat, height = np.array([_position(point) for point in points]).reshape(-1, _AXES).T
    if crs.name and points:
        lon, lat = to_degrees(lon, lat, crs.name, crs.where)
    # GIS programs fill in a height of 0.
    line = Line(lambda point: points[point].where, lon, lat, heights_unless_all_zero(height), "ellipsoid")
    return plan_from_line(line, "GeoJSON", name)


def _position(point: Json) -> list[float]:
    """x, y and the height, which is NaN if it is left out."""
    values = point.value[:_AXES] if isinstance(point.value, list) else []
    if len(values) < 2 or not all(isinstance(value, float) and math.isfinite(value) for value in values):
        raise point.wrong("longitude, latitude and perhaps a height, as numbers")
    return values if len(values) == _AXES else [*values, math.nan]
