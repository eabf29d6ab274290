"""GeoJSON lines. Longitude comes first, and heights are above the ellipsoid (RFC 7946)."""

import math
from collections.abc import Iterator

import numpy as np

from groundrisk_cli.diagnostics.errors import Where
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.flight.readers.lines import Line, check_point_count, check_route_count, plan_of_line, warn_of_points
from groundrisk_cli.flight.readers.projected import to_degrees
from groundrisk_cli.spec.files.json_tree import Json
from groundrisk_cli.spec.mission import Mission

GEOJSON_TYPES = {
    *("FeatureCollection", "Feature", "GeometryCollection"),
    *(f"{many}{shape}" for many in ("", "Multi") for shape in ("Point", "LineString", "Polygon")),
}
_DEEPEST = 8


def read_geojson(root: Json, mission: Mission) -> list[Plan]:
    # Files from before RFC 7946, and QGIS still, may name a CRS.
    own = root["crs"]["properties"]["name"]
    crs = (mission.route.crs, mission.where("route.crs")) if mission.route.crs else (own.word(), own.where)
    lines: list[tuple[str, Json]] = []
    points: list[Json] = []
    for name, geometry in _geometries(root, "", 0):
        kind, coordinates = geometry["type"].word(), geometry["coordinates"]
        parts = coordinates.items() if kind in ("MultiLineString", "MultiPoint") else [coordinates]
        lines += [(name, part) for part in parts if kind.endswith("LineString")]
        points += parts if kind.endswith("Point") else []
    check_route_count(lines, root.where)
    for _, line in lines:
        check_point_count(len(line.value) if isinstance(line.value, list) else 0, line.where)
    if lines:
        return [_plan(line.items(), name, crs) for name, line in lines]
    return [warn_of_points(_plan(points, "", crs))] if points else []


def _geometries(entry: Json, name: str, depth: int) -> Iterator[tuple[str, Json]]:
    kind = entry["type"].word()
    if depth > _DEEPEST or (entry.value is not None and kind not in GEOJSON_TYPES):
        raise entry.wrong("a GeoJSON feature or geometry")
    if kind == "Feature":
        properties = entry["properties"] if isinstance(entry["properties"].value, dict) else entry
        yield from _geometries(entry["geometry"], properties["name"].word() or properties["Name"].word(), depth + 1)
    elif kind.endswith("Collection"):
        for member in entry["features" if kind == "FeatureCollection" else "geometries"].items():
            yield from _geometries(member, name, depth + 1)
    elif kind:
        yield name, entry


def _plan(points: list[Json], name: str, crs: tuple[str, Where]) -> Plan:
    x, y, height = np.array([_position(point) for point in points]).reshape(-1, 3).T
    lon, lat = to_degrees(x, y, *crs) if crs[0] and points else (x, y)
    # GIS programs fill in a height of 0.
    heights = height if np.nan_to_num(height).any() else np.full(len(height), np.nan)
    return plan_of_line(Line(lambda point: points[point].where, lon, lat, heights, "ellipsoid"), "GeoJSON", name)


def _position(point: Json) -> list[float]:
    values = point.value[:3] if isinstance(point.value, list) else []
    if len(values) < 2 or not all(isinstance(value, float) and math.isfinite(value) for value in values):
        raise point.wrong("longitude, latitude and perhaps a height, as numbers")
    return [*values, math.nan][:3]
