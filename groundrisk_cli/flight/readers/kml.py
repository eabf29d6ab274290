"""KML from Google Earth and GIS programs: lines, and tracks with their own timing. Longitude comes first."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from groundrisk_cli.diagnostics.catalogue.flight import wait_off_the_line
from groundrisk_cli.diagnostics.errors import Where, input_error, located, quoted
from groundrisk_cli.flight.plan import CLAMPED, Plan
from groundrisk_cli.flight.readers.lines import (
    Line,
    check_point_count,
    check_route_count,
    heights_unless_all_zero,
    plan_from_line,
    with_points_warning,
)
from groundrisk_cli.flight.readers.markup import parse_number, parse_stamps
from groundrisk_cli.flight.readers.route_format import RouteFormat
from groundrisk_cli.spec.files.xml_tree import Element
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import ROUTE_SPEED, WAIT

ROOT_TAGS = ("kml", "Document", "Folder", "Placemark")

# The names of the data that `reroute` adds to a line, as KML has no speeds or waits.
SPEED = "groundrisk_speed"  # m/s
WAITS = "groundrisk_waits"  # "lon,lat,height,seconds" for each wait
_DEGREE_DECIMALS = 7  # with which a wait names its point
_HEIGHT_DECIMALS = 1

# By altitudeMode.
_REFERENCES = {
    "": CLAMPED,
    "clamptoground": CLAMPED,
    "clampedtoground": CLAMPED,
    "clamptoseafloor": CLAMPED,
    "relativetoground": "agl",
    "relativetoseafloor": "agl",
    "absolute": "amsl",
}
_AXES = 3  # longitude, latitude and height

# A point's place in the file, and the text of its two or three numbers. A million plain tuples are quick to make.
PointText = tuple[Where, list[str]]


def has_dji_mission(root: Element) -> bool:
    """Whether a KML document is DJI's dialect, WPML."""
    return any(document.named("missionConfig") for document in root.named("Document"))


def _is_kml(root: Element) -> bool:
    return root.tag in ROOT_TAGS and not has_dji_mission(root)


def _read_kml(root: Element, _mission: Mission) -> list[Plan]:
    """One plan for each line and track, or if there is none, one through all the points."""
    placemarks = [root] if root.tag == "Placemark" else list(root.below("Placemark"))
    lines = [(mark, shape) for mark in placemarks for shape in mark.below("LineString", "Track", "MultiTrack")]
    check_route_count(lines, root.where)
    if lines:
        return [_with_reroute_data(_plan([shape], mark.child_text("name")), mark) for mark, shape in lines]
    points = [point for mark in placemarks for point in mark.below("Point")]
    if points:
        return [with_points_warning(_plan(points, name=""))]
    return []


FORMAT = RouteFormat("KML, KMZ", Element, _is_kml, _read_kml)


def _plan(shapes: list[Element], name: str) -> Plan:
    """The plan through one line or track, or through several points."""
    first_shape = shapes[0]
    parts = [part for shape in shapes for part in _parts(shape)]
    reference = _shared_reference(parts, first_shape)
    points = [point for part in parts for point in coordinates(part)]
    lon, lat, height = np.array([_position(where, values) for where, values in points]).reshape(-1, _AXES).T
    for offset in first_shape.named("altitudeOffset"):
        height = np.nan_to_num(height) + parse_number(offset.text, offset.where)
    stamps = [stamp for part in parts for stamp in part.named("when")]
    if stamps and len(stamps) != len(points):
        raise input_error(first_shape.where, f"has {len(stamps)} times for {len(points)} points. Export it again.")

    def where_is(point: int) -> Where:
        where, _ = points[point]
        return where

    # All zeros is how a line is drawn on the map, whatever its mode says.
    line = Line(where_is, lon, lat, heights_unless_all_zero(height), reference, parse_stamps(stamps))
    return plan_from_line(line, "KML", name)


def _parts(shape: Element) -> list[Element]:
    return shape.named("Track") if shape.tag == "MultiTrack" else [shape]


def _position(where: Where, values: list[str]) -> list[float]:
    """Longitude, latitude and the height, which is NaN if it is left out."""
    numbers = [parse_number(value, where) for value in values]
    if len(numbers) < _AXES:
        numbers.append(math.nan)
    return numbers


def _shared_reference(parts: list[Element], first_shape: Element) -> str:
    # A track's mode may stand on its parent.
    references = {_reference(part if part.child_text("altitudeMode") else first_shape) for part in parts}
    if len(references) > 1:
        raise input_error(first_shape.where, "mixes altitude modes. Give all its parts the same one.")
    return references.pop() if references else CLAMPED


def _reference(shape: Element) -> str:
    mode = shape.child_text("altitudeMode")
    if mode.lower() not in _REFERENCES:
        raise input_error(shape.where, f"{quoted(mode)} is no altitude mode. Use relativeToGround or absolute.")
    return _REFERENCES[mode.lower()]


def _with_reroute_data(plan: Plan, placemark: Element) -> Plan:
    for data in placemark.below("Data"):
        name = data.attributes.get("name")
        with located(data.where):
            if name == SPEED:
                plan.speed = ROUTE_SPEED.parse(data.child_text("value"))
            elif name == WAITS:
                _add_waits(plan, data.child_text("value").split(), data.where)
    return plan


def _add_waits(plan: Plan, waits: list[str], where: Where) -> None:
    """Each wait names its point by position, as the line may have been edited since."""
    steps_at: dict[tuple[float, ...], list[int]] = {}  # the indices of the steps at a position that have no wait yet
    for index, step in enumerate(plan.steps):
        lon = round(step.at.lon, _DEGREE_DECIMALS)
        lat = round(step.at.lat, _DEGREE_DECIMALS)
        height = round(step.at.height or 0, _HEIGHT_DECIMALS)
        steps_at.setdefault((lon, lat, height), []).append(index)
    for wait in waits:
        position, _, seconds = wait.rpartition(",")
        indices = steps_at.get(tuple(parse_number(value, where) for value in position.split(",")))
        if not indices:
            plan.warn(wait_off_the_line(WAITS))
            continue
        index = indices.pop(0)
        step = plan.steps[index]
        plan.steps[index] = replace(step, at=replace(step.at, wait=WAIT.parse(seconds)))


def coordinates(shape: Element) -> Iterator[PointText]:
    """The points of a line, a track or a single point."""
    for element in shape.named("coord", "coordinates"):
        if element.tag == "coord":
            yield _point_text(element.where, element.text.split())
            continue
        check_point_count(element.text.count(",") // (_AXES - 1), element.where)
        for line, row in enumerate(element.text.split("\n"), element.line):
            where = Where(element.file, line, element.tag)
            # Spaces beside a comma are against the standard, and common.
            single_spaced = " ".join(row.split())
            for point in re.sub(" ?, ?", ",", single_spaced).split():
                yield _point_text(where, point.rstrip(",").split(","))


def _point_text(where: Where, values: list[str]) -> PointText:
    if len(values) not in (2, 3):
        raise input_error(where, f"{quoted(','.join(values))} is not longitude, latitude and height. Mend it.")
    return where, values
