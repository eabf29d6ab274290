"""The size of the contingency volume and the ground risk buffer. Annex A.5.2."""

import math
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from groundrisk_cli.diagnostics.catalogue.sora import value_below_flight, wing_may_glide
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.features.sora.rules import RULES
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.descents.parachute import parachute_sink_rate
from groundrisk_cli.physics.draws import Draws, mean_of
from groundrisk_cli.physics.wind import gain_aloft, wind_velocity
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.resolved import unit_of
from groundrisk_cli.spec.sora import Sora
from groundrisk_cli.summaries.assumptions import value_in_words

_G, _DEFAULTS, _LEAST = RULES["gravity"], RULES["defaults"], RULES["least"]
_CLIMB = 0.7  # of the speed, in a climb at 45 degrees
_STRONGEST = 0.99  # of the winds
ROTORCRAFT = ("multirotor", "helicopter")


class Inputs:
    """Each value as the mission gives it, or else its default. It notes what was used, and what was assumed."""

    def __init__(self, mission: Mission) -> None:
        self.mission, self.given = mission, mission.sora or Sora()
        self.used: dict[str, Any] = {}
        self.assumed: dict[str, str] = {}
        self.diagnostics: list[Diagnostic] = []

    def take(self, key: str, default: Any, source: str = "Annex A") -> Any:
        value = getattr(self.given, key)
        if value is None:
            if default is None:
                self.refuse(key, f"is missing, and there is no {source} to take it from. Give one of them.")
            value = default
            self.assumed[f"sora.{key}"] = (
                f"{value_in_words(value)} {unit_of(key) * (not isinstance(value, str))}".strip() + f" ({source})"
            )
        self.used[key] = value
        return value

    def at_least(self, key: str, least: float, source: str) -> float:
        value: float = self.take(key, least, source)
        if value < least * (1 - 1e-6):
            self.diagnostics.append(value_below_flight(key, value, least, unit_of(key), source))
        return value

    def refuse(self, key: str, message: str) -> NoReturn:
        raise input_error(self.mission.where(f"sora.{key}"), message)


@dataclass(frozen=True)
class Widths:
    """In m."""

    contingency: float
    top: float  # of the contingency volume, above the ground
    buffer: float


def dimension_of(mission: Mission) -> float:
    return max(mission.aircraft.span, mission.aircraft.length or 0)


def widths(inputs: Inputs, segments: Segments) -> Widths:
    def highest(flown: float, least: float) -> tuple[float, str]:
        return (flown, "the route's highest") if flown >= least else (least, "the least of Annex A")

    mission = inputs.mission
    speed = inputs.at_least("speed", *highest(float(segments.speed.max()), _least_speed(mission)))
    flown = float(np.maximum(segments.height, segments.height + segments.rise).max())
    height = inputs.at_least("height", *highest(flown, _LEAST["dimensions"] * dimension_of(mission)))
    errors = sum(inputs.take(key, _DEFAULTS[key]) for key in ("gnss_error", "position_error", "map_error"))
    altimetry = inputs.take("altimetry_error", "barometric")
    inputs.used["altimetry_error"] = altimetry = _DEFAULTS["altimetry_error"].get(altimetry, altimetry)
    reaction = speed * inputs.take("reaction_time", _DEFAULTS["reaction_time"])
    aside, up = _manoeuvre(inputs, speed)
    top = height + altimetry + _CLIMB * reaction + up
    return Widths(errors + reaction + aside, top, _buffer(inputs, speed, top))


def _least_speed(mission: Mission) -> float:
    aircraft, air, wing = mission.aircraft, mission.atmosphere, mission.aircraft.performance
    if aircraft.kind == "fixed_wing" and wing and wing.wing_area and wing.max_lift_coefficient:
        stall = math.sqrt(2 * aircraft.mass * _G / (air.air_density * wing.wing_area * wing.max_lift_coefficient))
        return float(_LEAST["over_stall"] * stall)
    return float(_LEAST["multirotor_speed"])


def _manoeuvre(inputs: Inputs, speed: float) -> tuple[float, float]:
    """The room that it takes, sideways and upwards. A.5.2.3."""
    kind = inputs.mission.aircraft.kind
    manoeuvre = inputs.take("manoeuvre", "stop" if kind in ROTORCRAFT else "turn", f"for a {kind}")
    if manoeuvre == "parachute":
        way = speed * _parachute_time(inputs)
        return way, _CLIMB * way
    if manoeuvre == "stop" and kind == "fixed_wing":
        inputs.refuse("manoeuvre", "a fixed wing cannot stop in the air (Annex A.5.2.3). Use turn or parachute.")
    key = "pitch_angle" if manoeuvre == "stop" else "roll_angle"
    slope, head = math.tan(math.radians(inputs.take(key, _DEFAULTS[key]))), speed**2 / _G
    return (head / (2 * slope), head / 2) if manoeuvre == "stop" else (head / slope, 0.3 * head)


def _parachute_time(inputs: Inputs) -> float:
    canopy = inputs.mission.aircraft.parachute
    return float(inputs.take("parachute_time", canopy and mean_of(canopy.delay), "aircraft.parachute"))


def _buffer(inputs: Inputs, speed: float, top: float) -> float:
    """A.5.2.4."""
    mission, aircraft = inputs.mission, inputs.mission.aircraft
    method, half = inputs.take("buffer", "one_to_one"), dimension_of(mission) / 2
    if method == "one_to_one":
        if aircraft.kind not in ROTORCRAFT:
            inputs.diagnostics.append(wing_may_glide())
        return top + half
    if method == "ballistic":
        if aircraft.kind not in ROTORCRAFT:
            rule = "the ballistic method is for helicopters and multirotors only (Annex A.5.2.4)"
            inputs.refuse("buffer", f"{rule}. Use glide, parachute or one_to_one.")
        return speed * math.sqrt(2 * top / _G) + half
    if method == "glide":
        if aircraft.kind in ROTORCRAFT:
            rule = "the glide method is for fixed wings only (Annex A.5.2.4)"
            inputs.refuse("buffer", f"{rule}. Use ballistic, parachute or one_to_one.")
        return float(
            top * inputs.take("glide_ratio", aircraft.glide and mean_of(aircraft.glide.ratio), "aircraft.glide")
        )
    canopy, sink = aircraft.parachute, None
    if canopy:
        drag_area = np.array(mean_of(canopy.area) * mean_of(canopy.drag_coefficient))
        sink = float(parachute_sink_rate(aircraft.mass, drag_area, mission.atmosphere))
    elif inputs.given.parachute_sink_rate is None:
        rule = "the parachute method is for an aircraft that ends its flight under one (Annex A.5.2.4)"
        inputs.refuse("buffer", f"{rule}. Add aircraft.parachute, or use another method.")
    drift = _wind(inputs, top) * top / inputs.take("parachute_sink_rate", sink, "aircraft.parachute")
    return float(speed * _parachute_time(inputs) + drift)


def _wind(inputs: Inputs, top: float) -> float:
    wind = inputs.mission.wind
    strongest = wind.max_speed or np.quantile(np.hypot(*wind_velocity(wind, Draws(4096))), _STRONGEST)
    aloft = float(strongest * gain_aloft(wind, np.array(top)))
    if aloft < _LEAST["wind_speed"]:
        return inputs.at_least("wind_speed", _LEAST["wind_speed"], "the least of Annex A")
    return inputs.at_least("wind_speed", aloft, "wind.max_speed" if wind.max_speed else "99% of the mission's winds")
