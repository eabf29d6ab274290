"""The mission's `reroute` section."""

from dataclasses import dataclass
from pathlib import Path

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.schema import Entry, crs_name, existing_file, list_of, quantity, section, setting, whole_number
from groundrisk_cli.spec.units import LENGTH

_height = quantity(LENGTH, 1, 30_000)
_waypoint = whole_number(1, sizes.MAX_WAYPOINTS)


@dataclass(frozen=True, kw_only=True)
class Heights:
    min: float = setting(_height, hint="the lowest cruise, in m above the ground")
    max: float = setting(_height, hint="the highest cruise, in m above the ground")


def _heights(entry: Entry) -> Heights:
    if isinstance(entry.node.value, str):
        return Heights(min=_height(entry), max=_height(entry))
    heights = section(Heights)(entry)
    if heights.min > heights.max:
        raise InvalidValue("min is above max. Swap them.")
    return heights


def _kept(entry: Entry) -> tuple[int, ...]:
    return (_waypoint(entry),) if isinstance(entry.node.value, str) else list_of(_waypoint, sizes.MAX_KEPT)(entry)


@dataclass(frozen=True, kw_only=True)
class Reroute:
    keep: tuple[int, ...] | None = setting(_kept, None)
    no_fly: Path | None = setting(existing_file, None)
    crs: str | None = setting(crs_name, None)
    height: Heights | None = setting(_heights, None)
