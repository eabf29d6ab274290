"""The route as the mission states it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from groundrisk_cli.diagnostics.errors import InputError, InvalidValue, Problem, Where, suggestion
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.coordinates import parse_latitude, parse_longitude
from groundrisk_cli.spec.primitives import Primitive, Start, parse_primitive
from groundrisk_cli.spec.schema import (
    Entry,
    choice,
    crs_name,
    existing_file,
    label,
    list_of,
    quantity,
    section,
    setting,
    word_or,
)
from groundrisk_cli.spec.units import LENGTH, SPEED, TIME, Range

HEIGHT = Range(LENGTH, 0, 30_000)  # above the ground
ANY_HEIGHT = Range(LENGTH, -5000, 30_000)  # above the sea or the take-off, which the ground may lie below
ROUTE_SPEED = Range(SPEED, 0.01, 500)
WAIT = Range(TIME, 0, 1e7)
_KEYS: dict[str, Callable[[str], float]] = {
    "lat": parse_latitude,
    "lon": parse_longitude,
    "height": HEIGHT.parse,
    "speed": ROUTE_SPEED.parse,
    "wait": WAIT.parse,
}


@dataclass(frozen=True)
class Waypoint:
    where: Where = field(compare=False)
    lat: float  # NaN where a flight plan means the present position
    lon: float
    height: float | None = None  # `route.height` may stand in
    speed: float | None = None  # from here on
    wait: float = 0.0
    reference: str = "agl"  # what the height is measured from
    time: float | None = None  # s, in a log

    @property
    def is_placed(self) -> bool:
        return not math.isnan(self.lat)

    def plain(self) -> dict[str, float]:
        return {key: getattr(self, key) for key in _KEYS if getattr(self, key) is not None}


def check_waypoint_count(count: int) -> None:
    if count > sizes.MAX_WAYPOINTS:
        raise InvalidValue(f"has more than the limit of {sizes.MAX_WAYPOINTS:,} waypoints. Thin or split the route.")


def _inline_waypoints(entry: Entry) -> tuple[Waypoint, ...]:
    items = entry.node.value
    if not isinstance(items, list):
        raise InvalidValue("must be a list. Write each waypoint as `- [lat, lon, height]`.")
    check_waypoint_count(len(items))
    # `Route` reads its height_reference first.
    parsers = _KEYS | {"height": ANY_HEIGHT.parse} if "route.height_reference" in entry.origins else _KEYS
    waypoints: list[Waypoint] = []
    problems: list[Problem] = []
    for number, item in enumerate(items, 1):
        child = entry.child(str(number), item)
        if len(problems) >= sizes.MAX_ROW_PROBLEMS:
            problems.append(Problem(child.where, "not read from here on. Mend the waypoints above first."))
            break
        values = _inline_values(child, parsers, problems)
        if not problems:
            waypoints.append(Waypoint(child.where, **values))
    if problems:
        raise InputError(*problems)
    return tuple(waypoints)


def _inline_values(
    entry: Entry, parsers: Mapping[str, Callable[[str], float]], problems: list[Problem]
) -> dict[str, Any]:
    parts = entry.node.value
    if isinstance(parts, list) and len(parts) in (2, 3):
        parts = dict(zip(parsers, parts, strict=False))
    if not (isinstance(parts, dict) and all(isinstance(part.value, str) for part in parts.values())):
        message = "is no waypoint. Write [lat, lon, height], or {lat, lon, height, speed, wait} with a number each."
        problems.append(Problem(entry.where, message))
        return {}
    values = {}
    for key in dict.fromkeys(["lat", "lon", *parts]):
        try:
            if key not in parsers:
                raise InvalidValue(f"unknown key. {suggestion(key, parsers)}")
            if key not in parts:
                raise InvalidValue("is missing. Give it in degrees.")
            values[key] = parsers[key](str(parts[key].value))
        except InvalidValue as mistake:
            problems.append(Problem(entry.child(key, entry.node).where, str(mistake)))
    return values


@dataclass(frozen=True, kw_only=True)
class Home:
    """Where the aircraft takes off."""

    lat: float | None = setting(lambda entry: parse_latitude(entry.text("degrees")), None)
    lon: float | None = setting(lambda entry: parse_longitude(entry.text("degrees")), None)
    elevation: float | None = setting(quantity(LENGTH, -500, 9000), None)  # above sea level


@dataclass(frozen=True, kw_only=True)
class Route:
    file: Path | None = setting(existing_file, None)
    select: str | None = setting(label, None)
    crs: str | None = setting(crs_name, None)
    height_reference: str | None = setting(choice("agl", "amsl", "takeoff", "ellipsoid"), None)
    waypoints: tuple[Waypoint, ...] | None = setting(_inline_waypoints, None)
    maintains: str | None = setting(choice("heading", "track", "groundspeed"), None)
    speed: float | None = setting(quantity(SPEED, ROUTE_SPEED.low, ROUTE_SPEED.high), None)
    height: float | None = setting(quantity(LENGTH, HEIGHT.low, HEIGHT.high), None)
    geoid_height: float | None = setting(quantity(LENGTH, -120, 120), None)  # of sea level above the ellipsoid
    home: Home | None = setting(section(Home), None)
    start: Start | None = setting(section(Start), None)
    primitives: tuple[Primitive, ...] | None = setting(list_of(parse_primitive, sizes.MAX_PRIMITIVES), None)
    turn_radius: float | str | None = setting(word_or(quantity(LENGTH, 1, 1e5), {"auto": "auto"}, "m"), None)
