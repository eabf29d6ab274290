"""A resolved mission as a flat list of inputs, each with its unit."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from groundrisk_cli.spec.resolved import unit_of

_ROUTE_LISTS = ("route.waypoints", "route.primitives")
_NUMBERED_SECTIONS = ("zones", "by_time")
_FILES = ("file", "jsbsim", "flight_geography", "no_fly")
_DISTRIBUTIONS = ({"mean", "sd"}, {"min", "max"})
_NO_INPUT = ("format", "name", "aircraft.format", "aircraft.name")


@dataclass(frozen=True)
class Input:
    """One value of a mission, in words."""

    key: str  # dotted
    value: str
    unit: str


def flat_inputs(values: dict[str, Any], most_items: int, prefix: str = "") -> Iterator[Input]:
    """Each value of a resolved mission. A route of more than `most_items` waypoints or primitives is only counted."""
    for name, value in values.items():
        key = prefix + name
        if key in _ROUTE_LISTS:
            yield from _route_items(key, value, most_items)
        elif isinstance(value, dict) and value.keys() not in _DISTRIBUTIONS and name != "ais":
            yield from flat_inputs(value, most_items, f"{key}.")
        elif name in _NUMBERED_SECTIONS:
            numbered = {str(number): item for number, item in enumerate(value, 1)}
            yield from flat_inputs(numbered, most_items, f"{key}.")
        elif name == "phases":
            yield Input(key, ", ".join(value), "")
        elif name in _FILES:
            paths = [value] if isinstance(value, str) else value
            yield Input(key, ", ".join(map(file_name, paths)), "")
        elif key not in _NO_INPUT:
            yield Input(key, _in_words(value), "" if isinstance(value, str) else unit_of(name))


def _route_items(key: str, items: list[dict[str, float]], most: int) -> Iterator[Input]:
    if len(items) > most:
        yield Input(key, f"{len(items):,}, listed in risk.nc", "")
        return
    for number, item in enumerate(items, 1):
        parts = [f"{part} {amount:.10g} {unit_of(part)}" for part, amount in item.items() if amount or part != "wait"]
        yield Input(f"{key}.{number}", ", ".join(parts), "")


def _in_words(value: object) -> str:
    if isinstance(value, dict):
        labels = {name: name if name.isalpha() else f"{name}:" for name in value}
        return ", ".join(f"{labels[name]} {_in_words(part)}" for name, part in value.items())
    if isinstance(value, float):
        return f"{value:.10g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def file_name(path: str) -> str:
    """The last part of a path from any system."""
    return PurePath(path.replace("\\", "/")).name
