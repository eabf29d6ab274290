"""A resolved mission as a flat list of inputs, each with its unit."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from groundrisk_cli.spec.resolved import unit_of

_ITEMS = ("route.waypoints", "route.primitives")
_NO_INPUT = ("format", "name", "aircraft.format", "aircraft.name")


@dataclass(frozen=True)
class Input:
    key: str
    value: str
    unit: str


def flat_inputs(values: dict[str, Any], most_items: int, prefix: str = "") -> Iterator[Input]:
    """A route of more than `most_items` waypoints or primitives is only counted."""
    for name, value in values.items():
        key = prefix + name
        if key in _ITEMS and len(value) > most_items:
            yield Input(key, f"{len(value):,}, listed in risk.nc", "")
        elif key in _ITEMS:
            for number, item in enumerate(value, 1):
                parts = (
                    f"{part} {amount:.10g} {unit_of(part)}" for part, amount in item.items() if amount or part != "wait"
                )
                yield Input(f"{key}.{number}", ", ".join(parts), "")
        elif isinstance(value, dict) and value.keys() not in ({"mean", "sd"}, {"min", "max"}) and name != "ais":
            yield from flat_inputs(value, most_items, f"{key}.")
        elif name in ("zones", "by_time"):
            yield from flat_inputs({str(number): item for number, item in enumerate(value, 1)}, most_items, f"{key}.")
        elif name == "phases":
            yield Input(key, ", ".join(value), "")
        elif name in ("file", "jsbsim", "flight_geography", "no_fly"):
            yield Input(key, ", ".join(map(file_name, [value] if isinstance(value, str) else value)), "")
        elif key not in _NO_INPUT:
            yield Input(key, _in_words(value), "" if isinstance(value, str) else unit_of(name))


def _in_words(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name}{':' * (not name.isalpha())} {_in_words(part)}" for name, part in value.items())
    return (
        f"{value:.10g}" if isinstance(value, float) else str(value).lower() if isinstance(value, bool) else str(value)
    )


def file_name(path: str) -> str:
    """Of a path from any system."""
    return PurePath(path.replace("\\", "/")).name
