"""What groundrisk assumed where the mission was silent. Each assumption is a line of the form "key: value"."""

import json
from collections.abc import Mapping, Sequence

import numpy as np

from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.heights import ABOVE
from groundrisk_cli.flight.phases import event_applies
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.overrides import SET_FLAG
from groundrisk_cli.spec.resolved import defaults_taken
from groundrisk_cli.spec.shipped import presets
from groundrisk_cli.spec.wind import CALM, Observations

# For these keys, the default's own value would tell a reader little.
_DEFAULTS_IN_WORDS = {"wind": "none (calm)", "wind.from": "uniform (any direction)", "aircraft.navigation": "no errors"}


def case_assumptions(case: Case) -> list[str]:
    """All the assumptions of an assessment: about the flight, the population and the events."""
    mission = case.mission
    population = {key: value for key, value in defaults_taken(mission).items() if key.startswith("population.")}
    return [
        *flight_assumptions(mission, case.flight, case.terrain),
        *_as_lines(population),
        *event_assumptions(mission, mission.events),
        *(_phases_assumption(event, case) for event in mission.events if event.phases),
        *case.ground.assumptions,
    ]


def flight_assumptions(mission: Mission, flight: Flight, terrain: Terrain | None) -> list[str]:
    """The assumptions about the aircraft, the route and the air."""
    defaults = defaults_taken(mission)
    assumed = {key: value for key, value in defaults.items() if not key.startswith(("events.", "population."))}
    assumed |= _route_assumptions(mission, flight, terrain)
    # It matters only to a parachute event, whose own assumptions give it.
    assumed.pop("aircraft.parachute.failure_probability", None)
    if mission.wind.record and not mission.wind.shear:
        assumed["wind.shear"] = "none (the wind as measured holds at every height, though it is stronger aloft)"
    if isinstance(mission.wind.record, Observations):
        assumed["wind.file"] = _rounding_in_words(mission.wind.record)
    if preset := _preset_in_words(mission):
        assumed["aircraft"] = f"{preset}, in which some values are assumed"
    return _as_lines(assumed) + [f"route: {text}" for text in flight.plan.assumptions]


def event_assumptions(mission: Mission, events: Sequence[Event]) -> list[str]:
    """The assumptions about these events of the mission."""
    event_keys = {event.key for event in events}
    assumed = {key: value for key, value in defaults_taken(mission).items() if _is_event_setting(key, event_keys)}
    for event in events:
        model = MODELS[event.model]
        if model.no_drift_because and mission.wind != CALM:
            assumed[f"{event.key}.drift"] = f"none ({model.no_drift_because})"
        if model.assumptions:
            assumed |= model.assumptions(mission, event)
        if event.lethal_area == "lum" and not mission.aircraft.length:
            assumed["aircraft.length"] = "the span"
    return _as_lines(assumed)


def value_in_words(value: object) -> str:
    """A value of the resolved mission, much as a user would write it in YAML."""
    if isinstance(value, dict):
        if value.keys() == {"model"}:
            return str(value["model"])
        return json.dumps(value).replace('"', "")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:g}"
    return str(value)


def _as_lines(assumed: Mapping[str, object]) -> list[str]:
    return [f"{key}: {_DEFAULTS_IN_WORDS.get(key) or value_in_words(value)}" for key, value in assumed.items()]


def _is_event_setting(key: str, event_keys: set[str]) -> bool:
    """Whether a dotted key is a setting of one of these events, or of its model of harm."""
    section, _, _ = key.rpartition(".")
    section_above_harm, _, _ = key.rpartition(".harm.")
    return section in event_keys or section_above_harm in event_keys


def _phases_assumption(event: Event, case: Case) -> str:
    segments = case.flight.segments
    share = np.average(event_applies(event, segments, case.mission.aircraft), weights=segments.duration)
    return f"{event.key}.phases: {', '.join(event.phases)}, which is {share:.1%} of the flight's time"


def _rounding_in_words(record: Observations) -> str:
    steps = {"degrees": record.direction_step, "m/s": record.speed_step}
    if in_words := " and ".join(f"{step:.3g} {unit}" for unit, step in steps.items() if step):
        return f"rounded to {in_words}, so each observation is spread evenly over its step"
    return "shows no rounding, so only the exact winds in it are tried"


def _preset_in_words(mission: Mission) -> str | None:
    """None if the aircraft is the user's own."""
    file = mission.aircraft_file
    if file is None or file not in presets().values():
        return None
    if any(key.startswith("aircraft.") and origin.file == SET_FLAG for key, origin in mission.origins.items()):
        return f"the preset {file.stem}, changed by --set"
    return f"the preset {file.stem}"


def _route_assumptions(mission: Mission, flight: Flight, terrain: Terrain | None) -> dict[str, str]:
    route = mission.route
    plan = flight.plan
    assumed: dict[str, str] = {}
    if not route.maintains:
        assumed["route.maintains"] = flight.maintains
    if not terrain:
        assumed["terrain"] = "none (flat ground)"
    if route.height is None and not route.height_reference:
        references = sorted({point.reference for point in plan.waypoints if point.height is not None})
        assumed["route.height_reference"] = ", ".join(f"{name} (above {ABOVE[name]})" for name in references)
    if route.height is not None and plan.is_programme:
        assumed["route.height"] = "holds for the take-off and the landing too"
    if not (route.speed or route.primitives or plan.is_log or plan.speed or plan.waypoints[0].speed):
        assumed["route.speed"] = f"{mission.aircraft.cruise_speed:g} m/s (the cruise speed) until the route sets one"
    return assumed
