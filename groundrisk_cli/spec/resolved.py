"""The mission with every default filled in, and which of its values are defaults."""

from collections.abc import Iterator
from typing import Any

from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.schema import plain

_NO_ASSUMPTION = ("format", "limits", "aircraft.format", "aircraft.name")
_UNITS = {
    "m": "span length height geoid_height elevation turn_radius radius cell_size map_cell_size spacing height_loss "
    "vertical_sd height_sd cross_track_sd distance reference_height corridor_width min_height dimension "
    "gnss_error position_error map_error altimetry_error",
    "m2": "frontal_area contact_area area lethal_area wing_area",
    "m/s": "speed cruise_speed max_speed climb_rate descent_rate speed_sd climb_sd lateral_speed_sd wind_speed "
    "parachute_sink_rate",
    "s": "endurance delay duration wait reaction_time parachute_time",
    "kg": "mass body_mass",
    "degrees": "from lat lon heading bank_angle pitch_angle roll_angle",
    "degrees/s": "turn_rate",
    "per flight hour": "rate fatalities_per_hour peak_fatalities_per_hour",
    "per flight": "fatalities_per_flight individual_risk_per_flight per_flight",
    "per year": "flights_per_year fatalities_per_year individual_risk_per_year per_year",
    "per km2": "density outside",
    "J": "alpha beta",
    "W": "max_power",
    "kg/m3": "air_density",
    "m/s2": "gravity",
}
_UNIT_OF = {key: unit for unit, keys in _UNITS.items() for key in keys.split()}


def unit_of(key: str) -> str:
    """Of a bare number under that dotted key."""
    parts = [part for part in key.split(".") if part not in ("mean", "sd", "min", "max")]
    return _UNIT_OF.get(parts[-1], "") if parts else ""


def resolved_mission(mission: Mission) -> dict[str, Any]:
    """Data that reads back as the same mission."""
    data: dict[str, Any] = plain(mission)
    data["events"] = {event.name: plain(event) for event in mission.events}
    for event in mission.events:
        if not event.rules.takes_solver:
            del data["events"][event.name]["solver"]
    return data


def defaults_taken(mission: Mission, *, trivial: bool = False) -> dict[str, Any]:
    """Each value that the user left to the product, by dotted key. `trivial` adds those that assume nothing."""

    def walk(data: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
        for name, value in data.items():
            key = prefix + name
            if value == {} or (not trivial and (key in _NO_ASSUMPTION or (name, value) == ("scale", 1))):
                continue
            if key not in mission.origins:
                yield key, value
            elif key in ("population.zones", "population.by_time"):
                yield from walk({str(number): item for number, item in enumerate(value, 1)}, f"{key}.")
            elif isinstance(value, dict) and value.keys() != {"min", "max"}:
                yield from walk(value, f"{key}.")

    return dict(walk(resolved_mission(mission), ""))
