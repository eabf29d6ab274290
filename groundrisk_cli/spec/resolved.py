"""The mission with every default filled in, and which of its values are defaults."""

from collections.abc import Iterator, Mapping
from typing import Any

from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.schema import plain

_NO_ASSUMPTION = ("format", "limits", "aircraft.format", "aircraft.name")  # their defaults change no result
_LISTS_OF_SECTIONS = ("population.zones", "population.by_time")
_DISTRIBUTION_KEYS = ("mean", "sd", "min", "max")  # they take the unit of the key above them
_KEYS_BY_UNIT = {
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
_UNIT_BY_KEY = {key: unit for unit, keys in _KEYS_BY_UNIT.items() for key in keys.split()}


def unit_of(key: str) -> str:
    """The unit of a bare number under that dotted key; empty if it has none."""
    names = [name for name in key.split(".") if name not in _DISTRIBUTION_KEYS]
    return _UNIT_BY_KEY.get(names[-1], "") if names else ""


def resolved_mission(mission: Mission) -> dict[str, Any]:
    """JSON-ready data that reads back as the same mission."""
    data = dict(plain(mission))
    data["events"] = {event.name: plain(event) for event in mission.events}
    for event in mission.events:
        if not event.rules.takes_solver:
            del data["events"][event.name]["solver"]
    return data


def defaults_taken(mission: Mission, *, trivial: bool = False) -> dict[str, Any]:
    """Each value that the user left to the product, by dotted key. `trivial` adds those that assume nothing."""

    def defaults_in(section: Mapping[str, object], prefix: str) -> Iterator[tuple[str, object]]:
        for name, value in section.items():
            key = prefix + name
            assumes_nothing = key in _NO_ASSUMPTION or (name == "scale" and value == 1)
            if value == {} or (assumes_nothing and not trivial):
                continue
            if key not in mission.origins:
                yield key, value
            elif key in _LISTS_OF_SECTIONS:
                assert isinstance(value, list)
                items = {str(number): item for number, item in enumerate(value, 1)}
                yield from defaults_in(items, f"{key}.")
            # A range holds no default, though the user may have written it as one word or number.
            elif isinstance(value, dict) and value.keys() != {"min", "max"}:
                yield from defaults_in(value, f"{key}.")

    return dict(defaults_in(resolved_mission(mission), ""))
