"""What the product assumed where the mission was silent."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.heights import ABOVE
from groundrisk_cli.flight.phases import applies
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.overrides import SOURCE
from groundrisk_cli.spec.resolved import defaults_taken
from groundrisk_cli.spec.shipped import presets
from groundrisk_cli.spec.wind import CALM

_OF_THE_RISK = ("events.", "population.")
_IN_WORDS = {"wind": "none (calm)", "wind.from": "uniform (any direction)", "aircraft.navigation": "no errors"}


def case_assumptions(case: Case) -> list[str]:
    mission = case.mission
    of_the_rest = {key: value for key, value in defaults_taken(mission).items() if key.startswith(_OF_THE_RISK[1:])}
    return [
        *flight_assumptions(mission, case.flight, case.terrain),
        *_listed(of_the_rest),
        *event_assumptions(mission, mission.events),
        *(_share_of_phases(event, case) for event in mission.events if event.phases),
        *case.ground.assumptions,
    ]


def _share_of_phases(event: Event, case: Case) -> str:
    segments = case.flight.segments
    share = np.average(applies(event, segments, case.mission.aircraft), weights=segments.duration)
    return f"{event.key}.phases: {', '.join(event.phases)}, which is {share:.1%} of the flight's time"


def _listed(found: dict[str, Any]) -> list[str]:
    return [f"{key}: {_IN_WORDS.get(key) or value_in_words(value)}" for key, value in found.items()]


def flight_assumptions(mission: Mission, flight: Flight, terrain: Terrain | None) -> list[str]:
    """Of the aircraft, the route and the air."""
    found = {key: value for key, value in defaults_taken(mission).items() if not key.startswith(_OF_THE_RISK)}
    found |= _of_the_route(mission, flight, terrain)
    found.pop("aircraft.parachute.failure_probability", None)
    if mission.wind.record and not mission.wind.shear:
        found["wind.shear"] = "none (the wind as measured holds at every height, though it is stronger aloft)"
    if mission.aircraft_file in presets().values():
        assert mission.aircraft_file
        changed = any(key.startswith("aircraft.") and at.file == SOURCE for key, at in mission.origins.items())
        preset = f"the preset {mission.aircraft_file.stem}{', changed by --set' * changed}"
        found["aircraft"] = f"{preset}, in which some values are assumed"
    return _listed(found) + [f"route: {text}" for text in flight.plan.assumptions]


def _of_the_route(mission: Mission, flight: Flight, terrain: Terrain | None) -> dict[str, str]:
    route, plan = mission.route, flight.plan
    found = {} if route.maintains else {"route.maintains": flight.maintains}
    if not terrain:
        found["terrain"] = "none (flat ground)"
    references = sorted({point.reference for point in plan.waypoints if point.height is not None})
    if route.height is None and not route.height_reference:
        found["route.height_reference"] = ", ".join(f"{name} (above {ABOVE[name]})" for name in references)
    if route.height is not None and plan.is_programme:
        found["route.height"] = "holds for the take-off and the landing too"
    if not (route.speed or route.primitives or plan.is_log or plan.speed or plan.waypoints[0].speed):
        found["route.speed"] = f"{mission.aircraft.cruise_speed:g} m/s (the cruise speed) until the route sets one"
    return found


def event_assumptions(mission: Mission, events: Sequence[Event]) -> list[str]:
    aircraft, own = mission.aircraft, {event.key for event in events}
    found = {
        key: value
        for key, value in defaults_taken(mission).items()
        if key.rpartition(".")[0] in own or key.rpartition(".harm.")[0] in own
    }
    for event in events:
        model = MODELS[event.model]
        if model.no_drift_because and mission.wind != CALM:
            found[f"{event.key}.drift"] = f"none ({model.no_drift_because})"
        if model.assumptions:
            found |= model.assumptions(mission, event)
        if event.lethal_area == "lum" and not aircraft.length:
            found["aircraft.length"] = "the span"
    return _listed(found)


def value_in_words(value: Any) -> str:
    if isinstance(value, dict):
        return str(value["model"]) if value.keys() == {"model"} else json.dumps(value).replace('"', "")
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)
