"""The route as the mission states it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from groundrisk_cli.diagnostics.errors import InputError, InvalidValue, Problem, Where, suggestion
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.coordinates import parse_latitude, parse_longitude
from groundrisk_cli.spec.file_parsers import existing_file
from groundrisk_cli.spec.parsers import as_written, crs_name, label, latitude, list_of, longitude, quantity, word_or
from groundrisk_cli.spec.primitives import Primitive, Start, parse_primitive
from groundrisk_cli.spec.schema import Entry, choice, section, setting
from groundrisk_cli.spec.units import LENGTH, SPEED, TIME, Range

HEIGHT = Range(LENGTH, 0, 30_000)  # m above the ground
ANY_HEIGHT = Range(LENGTH, -5000, 30_000)  # m above the sea or the take-off, which the ground may lie below
ROUTE_SPEED = Range(SPEED, 0.01, 500)  # m/s
WAIT = Range(TIME, 0, 1e7)  # s

_TextParser = Callable[[str], float]
_WAYPOINT_PARSERS: dict[str, _TextParser] = {
    "lat": parse_latitude,
    "lon": parse_longitude,
    "height": HEIGHT.parse,
    "speed": ROUTE_SPEED.parse,
    "wait": WAIT.parse,
}
_REQUIRED_KEYS = ("lat", "lon")  # of a waypoint
_LIST_KEYS = ("lat", "lon", "height")  # of a waypoint that is written as a list


@dataclass(frozen=True)
class Waypoint:
    """A point of a route, from the mission or from a route file."""

    where: Where = field(compare=False)
    lat: float  # degrees; NaN where a flight plan means the present position
    lon: float  # degrees
    height: float | None = None  # m; `route.height` may stand in
    speed: float | None = None  # m/s, from here on
    wait: float = 0.0  # s of hovering here
    reference: str = "agl"  # what the height is measured from
    time: float | None = None  # s, in a log

    @property
    def is_placed(self) -> bool:
        """Whether it has a position of its own."""
        return not math.isnan(self.lat)

    def plain(self) -> dict[str, float]:
        """The waypoint as a mission gives it."""
        return {key: getattr(self, key) for key in _WAYPOINT_PARSERS if getattr(self, key) is not None}


def check_waypoint_count(count: int) -> None:
    """Raises `InvalidValue` for a route with too many waypoints."""
    if count > sizes.MAX_WAYPOINTS:
        raise InvalidValue(f"has more than the limit of {sizes.MAX_WAYPOINTS:,} waypoints. Thin or split the route.")


def _inline_waypoints(entry: Entry) -> tuple[Waypoint, ...]:
    """`route.waypoints`. The list may be long, so no origin is kept for each value, and few mistakes are reported."""
    items = entry.node.value
    if not isinstance(items, list):
        raise InvalidValue("must be a list. Write each waypoint as `- [lat, lon, height]`.")
    check_waypoint_count(len(items))
    parsers = dict(_WAYPOINT_PARSERS)
    if "route.height_reference" in entry.origins:  # which `Route` reads before its waypoints
        parsers["height"] = ANY_HEIGHT.parse
    waypoints: list[Waypoint] = []
    problems: list[Problem] = []
    for number, item in enumerate(items, 1):
        child = entry.child(str(number), item)
        if len(problems) >= sizes.MAX_ROW_PROBLEMS:
            problems.append(Problem(child.where, "not read from here on. Mend the waypoints above first."))
            break
        try:
            waypoints.append(_inline_waypoint(child, parsers))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return tuple(waypoints)


def _inline_waypoint(entry: Entry, parsers: Mapping[str, _TextParser]) -> Waypoint:
    """Raises `InputError` with every mistake in it."""
    given = entry.node.value
    if isinstance(given, list) and len(_REQUIRED_KEYS) <= len(given) <= len(_LIST_KEYS):
        given = dict(zip(_LIST_KEYS, given, strict=False))
    if not (isinstance(given, dict) and all(isinstance(node.value, str) for node in given.values())):
        message = "is no waypoint. Write [lat, lon, height], or {lat, lon, height, speed, wait} with a number each."
        raise InputError(Problem(entry.where, message))
    values = {}
    problems = []
    for key in dict.fromkeys([*_REQUIRED_KEYS, *given]):
        try:
            if key not in parsers:
                raise InvalidValue(f"unknown key. {suggestion(key, parsers)}")
            if key not in given:
                raise InvalidValue("is missing. Give it in degrees.")
            values[key] = parsers[key](str(given[key].value))
        except InvalidValue as mistake:
            problems.append(Problem(entry.child(key, entry.node).where, str(mistake)))
    if problems:
        raise InputError(*problems)
    return Waypoint(
        entry.where,
        lat=values["lat"],
        lon=values["lon"],
        height=values.get("height"),
        speed=values.get("speed"),
        wait=values.get("wait", 0.0),
    )


@dataclass(frozen=True, kw_only=True)
class Home:
    """Where the aircraft takes off."""

    lat: float | None = setting(latitude, None)  # degrees
    lon: float | None = setting(longitude, None)  # degrees
    elevation: float | None = setting(quantity(LENGTH, -500, 9000), None)  # m above sea level


_turn_radius = word_or(quantity(LENGTH, 1, 1e5), as_written("auto"), "m")


@dataclass(frozen=True, kw_only=True)
class Route:
    """The mission's `route` section: a `file`, or `waypoints`, or a `start` with `primitives`."""

    file: Path | None = setting(existing_file, None)  # a flight plan, a line, a table or a log
    select: str | None = setting(label, None)  # which of the file's routes: a number from 1, or a name
    crs: str | None = setting(crs_name, None)  # of the file's projected coordinates
    height_reference: str | None = setting(choice("agl", "amsl", "takeoff", "ellipsoid"), None)
    waypoints: tuple[Waypoint, ...] | None = setting(_inline_waypoints, None)
    maintains: str | None = setting(choice("heading", "track", "groundspeed"), None)  # what is held in wind
    speed: float | None = setting(quantity(SPEED, ROUTE_SPEED.low, ROUTE_SPEED.high), None)  # m/s
    height: float | None = setting(quantity(LENGTH, HEIGHT.low, HEIGHT.high), None)  # m above the ground, throughout
    geoid_height: float | None = setting(quantity(LENGTH, -120, 120), None)  # m of sea level above the ellipsoid
    home: Home | None = setting(section(Home), None)
    start: Start | None = setting(section(Start), None)
    primitives: tuple[Primitive, ...] | None = setting(list_of(parse_primitive, sizes.MAX_PRIMITIVES), None)
    turn_radius: float | str | None = setting(_turn_radius, None)  # m, or "auto"; None for sharp corners
