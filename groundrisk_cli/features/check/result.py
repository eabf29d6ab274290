"""What `check --json` prints."""

from typing import Any, NotRequired, TypedDict

from groundrisk_cli.summaries.parts import FlightFacts, Result, Surroundings


class WaypointAsRead(TypedDict):
    """A waypoint of the route, after thinning."""

    lat: float  # degrees
    lon: float
    height: float | None  # m; None where the last height is kept
    height_reference: str  # what the height is above
    wait: float  # s
    speed: NotRequired[float]  # m/s
    time: NotRequired[float]  # s, in a log


class SourceAsRead(TypedDict):
    """A source of people. The keys that may be None are so for an estimate, which has no file."""

    when: str | None  # the hours for which it holds; None for the usual source
    description: str
    crs: str | None
    cell_size_m: float | None
    units: str | None
    people_near_route: float
    people_in_data: float | None  # those of them that the file holds
    within_m: float  # of the route: what counts as near


class ZoneAsRead(TypedDict):
    """A crowd, or controlled ground."""

    name: str
    area_m2: float
    people: float
    controlled: bool
    applies: bool  # at some time of the flight


class MissionAsRead(Result, FlightFacts, Surroundings):
    """How a mission and its files were read."""

    route_format: str  # what the route was read as
    waypoints: list[WaypointAsRead]
    polyline_m: float  # their plain length, without home, return, jumps or loiters
    population: str  # describes its data
    sources: list[SourceAsRead]
    zones: list[ZoneAsRead]
    resolved: dict[str, Any]  # the mission with every default filled in
