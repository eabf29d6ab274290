"""KML from Google Earth and GIS programs: lines, and tracks with their own timing. Longitude comes first."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from groundrisk_cli.diagnostics.catalogue.flight import wait_off_the_line
from groundrisk_cli.diagnostics.errors import Where, input_error, located, quoted
from groundrisk_cli.flight.plan import CLAMPED, Plan
from groundrisk_cli.flight.readers.lines import Line, check_point_count, check_route_count, plan_of_line, warn_of_points
from groundrisk_cli.flight.readers.markup import number, stamps
from groundrisk_cli.spec.files.xml_tree import Element
from groundrisk_cli.spec.route import ROUTE_SPEED, WAIT

_MODES = {
    "": CLAMPED,
    "clamptoground": CLAMPED,
    "clampedtoground": CLAMPED,
    "clamptoseafloor": CLAMPED,
    "relativetoground": "agl",
    "relativetoseafloor": "agl",
    "absolute": "amsl",
}
SPEED, WAITS = "groundrisk_speed", "groundrisk_waits"  # the data of a line from `reroute`
Point = tuple[Where, list[str]]


def read_kml(root: Element) -> list[Plan]:
    placemarks = [root] if root.tag == "Placemark" else list(root.below("Placemark"))
    lines = [(mark, shape) for mark in placemarks for shape in mark.below("LineString", "Track", "MultiTrack")]
    check_route_count(lines, root.where)
    if lines:
        return [_with_own_data(_plan([shape], mark.text_of("name")), mark) for mark, shape in lines]
    points = [point for mark in placemarks for point in mark.below("Point")]
    return [warn_of_points(_plan(points, ""))] if points else []


def _plan(shapes: list[Element], name: str) -> Plan:
    parts = [part for shape in shapes for part in (shape.named("Track") if shape.tag == "MultiTrack" else [shape])]
    # A track's mode may stand on its parent.
    modes = {_mode(part if part.text_of("altitudeMode") else shapes[0]) for part in parts} or {CLAMPED}
    if len(modes) > 1:
        raise input_error(shapes[0].where, "mixes altitude modes. Give all its parts the same one.")
    points = [point for part in parts for point in coordinates(part)]
    rows = [[number(value, where) for value in values] + [math.nan] * (3 - len(values)) for where, values in points]
    lon, lat, height = np.array(rows).reshape(-1, 3).T
    reference = modes.pop()
    for offset in shapes[0].named("altitudeOffset"):
        height = np.nan_to_num(height) + number(offset.text, offset.where)
    whens = [when for part in parts for when in part.named("when")]
    if whens and len(whens) != len(points):
        raise input_error(shapes[0].where, f"has {len(whens)} times for {len(points)} points. Export it again.")
    # All zeros is how a line is drawn on the map, whatever its mode says.
    heights = height if np.nan_to_num(height).any() else np.full(len(height), np.nan)
    return plan_of_line(Line(lambda point: points[point][0], lon, lat, heights, reference, stamps(whens)), "KML", name)


def _with_own_data(plan: Plan, mark: Element) -> Plan:
    """KML has no speeds or waits. Each wait names its point, as the line may have been edited since."""
    for data in mark.below("Data"):
        with located(data.where):
            if data.attributes.get("name") == SPEED:
                plan.speed = ROUTE_SPEED.parse(data.text_of("value"))
            if data.attributes.get("name") == WAITS:
                _add_waits(plan, data.text_of("value").split(), data.where)
    return plan


def _add_waits(plan: Plan, waits: list[str], where: Where) -> None:
    ranks: dict[tuple[float, ...], list[int]] = {}
    for rank, step in enumerate(plan.steps):
        ranks.setdefault((round(step.at.lon, 7), round(step.at.lat, 7), round(step.at.height or 0, 1)), []).append(rank)
    for text in waits:
        place, _, seconds = text.rpartition(",")
        if found := ranks.get(tuple(number(part, where) for part in place.split(","))):
            rank = found.pop(0)
            plan.steps[rank] = replace(plan.steps[rank], at=replace(plan.steps[rank].at, wait=WAIT.parse(seconds)))
        else:
            plan.warn(wait_off_the_line(WAITS))


def _mode(shape: Element) -> str:
    mode = shape.text_of("altitudeMode")
    if mode.lower() not in _MODES:
        raise input_error(shape.where, f"{quoted(mode)} is no altitude mode. Use relativeToGround or absolute.")
    return _MODES[mode.lower()]


def coordinates(shape: Element) -> Iterator[Point]:
    for element in shape.named("coord", "coordinates"):
        if element.tag == "coord":
            yield _point(element.where, element.text.split())
            continue
        check_point_count(element.text.count(",") // 2, element.where)
        for line, row in enumerate(element.text.split("\n"), element.line):
            where = Where(element.file, line, element.tag)
            # Spaces beside a comma are against the standard, and common.
            for values in re.sub(" ?, ?", ",", " ".join(row.split())).split():
                yield _point(where, values.rstrip(",").split(","))


def _point(where: Where, values: list[str]) -> Point:
    if len(values) not in (2, 3):
        raise input_error(where, f"{quoted(','.join(values))} is not longitude, latitude and height. Mend it.")
    return where, values
