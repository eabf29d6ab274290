"""The mission's `reroute` section."""

from dataclasses import dataclass
from pathlib import Path

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.file_parsers import existing_file
from groundrisk_cli.spec.parsers import crs_name, list_of, quantity, whole_number
from groundrisk_cli.spec.schema import Entry, section, setting
from groundrisk_cli.spec.units import LENGTH

_height = quantity(LENGTH, 1, 30_000)
_waypoint_number = whole_number(1, sizes.MAX_WAYPOINTS)


@dataclass(frozen=True, kw_only=True)
class Heights:
    """The range within which a new route may choose its height."""

    min: float = setting(_height, hint="the lowest cruise, in m above the ground")
    max: float = setting(_height, hint="the highest cruise, in m above the ground")


def _heights(entry: Entry) -> Heights:
    """One height, or `{min, max}`."""
    if isinstance(entry.node.value, str):
        height = _height(entry)
        return Heights(min=height, max=height)
    heights = section(Heights)(entry)
    if heights.min > heights.max:
        raise InvalidValue("min is above max. Swap them.")
    return heights


def _waypoint_numbers(entry: Entry) -> tuple[int, ...]:
    """One number, or a list of them."""
    if isinstance(entry.node.value, str):
        return (_waypoint_number(entry),)
    return list_of(_waypoint_number, sizes.MAX_KEPT_WAYPOINTS)(entry)


@dataclass(frozen=True, kw_only=True)
class Reroute:
    """What a new route must keep to."""

    keep: tuple[int, ...] | None = setting(_waypoint_numbers, None)  # the waypoints that it must pass, from 1
    no_fly: Path | None = setting(existing_file, None)  # a vector file of areas that it must avoid
    crs: str | None = setting(crs_name, None)  # of that file
    height: Heights | None = setting(_heights, None)
