"""Bearings and distances between waypoints, on the WGS84 ellipsoid."""

from dataclasses import replace
from typing import NamedTuple

from groundrisk_cli.physics.earth import WGS84
from groundrisk_cli.spec.route import Waypoint

_SAME_PLACE = 1.0  # m


class Geodesic(NamedTuple):
    """The shortest way over the ground from one point to another."""

    azimuth: float  # degrees true, at its start
    length: float  # m


def geodesic(start: Waypoint, end: Waypoint) -> Geodesic:
    """The way from `start` to `end`, whatever their heights."""
    azimuth, _, length = WGS84.inv(start.lon, start.lat, end.lon, end.lat)
    return Geodesic(azimuth, float(length))


def is_same_place(first: Waypoint, second: Waypoint) -> bool:
    """Whether they are within a metre of each other over the ground."""
    return geodesic(first, second).length < _SAME_PLACE


def moved_to(point: Waypoint, place: Waypoint) -> Waypoint:
    """`point` with its own height, but with the position of `place` and its line in the file."""
    return replace(point, where=place.where, lon=place.lon, lat=place.lat)
