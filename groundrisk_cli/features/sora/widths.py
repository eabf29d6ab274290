"""The sizes of the contingency volume, the ground risk buffer and the adjacent area. Annex A.5.2 and S.4.8."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from groundrisk_cli.diagnostics.catalogue.sora import wing_may_glide
from groundrisk_cli.features.sora import tables
from groundrisk_cli.features.sora.inputs import ANNEX_A_MINIMUM, SoraInputs
from groundrisk_cli.features.sora.rules import RULES
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.descents.parachute import parachute_sink_rate
from groundrisk_cli.physics.draws import Draws, mean_of
from groundrisk_cli.physics.wind import gain_aloft, wind_velocity
from groundrisk_cli.spec.mission import Mission

_CLIMB_SHARE = 0.7  # of the speed that goes upwards, in a climb at 45 degrees
_TURN_RISE = 0.3  # the height that a turn takes, as a share of V^2 / g. A.5.2.3.
_WIND_SHARE = 0.99  # of the mission's winds that the buffer allows for
_WIND_DRAWS = 4096


@dataclass(frozen=True)
class Widths:
    """The sizes of SORA's volumes, in m."""

    contingency: float  # from the flight geography to the edge of the operational volume
    top: float  # of the contingency volume, above the ground
    buffer: float  # from the operational volume to the edge of the footprint
    adjacent: float  # from the operational volume to the outer edge of the adjacent area


class _ManoeuvreRoom(NamedTuple):
    sideways: float  # m
    upwards: float  # m


def volume_widths(inputs: SoraInputs, segments: Segments) -> Widths:
    """The sizes that the aircraft needs on this route. A.5.2.3 and A.5.2.4."""
    fastest = float(segments.speed.max())
    speed = _take_highest(inputs, "speed", fastest, _least_speed(inputs.mission))
    highest = float(np.maximum(segments.height, segments.height + segments.rise).max())
    height = _take_highest(inputs, "height", highest, RULES.least.dimensions * inputs.dimension)
    horizontal_errors = [
        inputs.take("gnss_error", RULES.defaults.gnss_error),
        inputs.take("position_error", RULES.defaults.position_error),
        inputs.take("map_error", RULES.defaults.map_error),
    ]
    altimetry_error = _altimetry_error(inputs)
    reaction_distance = speed * inputs.take("reaction_time", RULES.defaults.reaction_time)
    manoeuvre = _manoeuvre_room(inputs, speed)
    top = height + altimetry_error + _CLIMB_SHARE * reaction_distance + manoeuvre.upwards
    return Widths(
        contingency=sum(horizontal_errors) + reaction_distance + manoeuvre.sideways,
        top=top,
        buffer=_buffer_width(inputs, speed, top),
        adjacent=tables.adjacent_distance(inputs.max_speed),
    )


def _take_highest(inputs: SoraInputs, key: str, flown: float, least: float) -> float:
    """The default is the higher of what the route flies and the least that Annex A allows."""
    if flown >= least:
        return inputs.at_least(key, flown, "the route's highest")
    return inputs.at_least(key, least, ANNEX_A_MINIMUM)


def _least_speed(mission: Mission) -> float:
    aircraft = mission.aircraft
    wing = aircraft.performance
    if aircraft.kind == "fixed_wing" and wing and wing.wing_area and wing.max_lift_coefficient:
        lift_factor = mission.atmosphere.air_density * wing.wing_area * wing.max_lift_coefficient
        stall_speed = math.sqrt(2 * aircraft.mass * RULES.gravity / lift_factor)
        return float(RULES.least.over_stall * stall_speed)
    return float(RULES.least.multirotor_speed)


def _altimetry_error(inputs: SoraInputs) -> float:
    """In m. A mission gives the error itself, or the kind of altimeter."""
    stated: float | str = inputs.take("altimetry_error", "barometric")
    error = RULES.defaults.altimetry_error[stated] if isinstance(stated, str) else stated
    inputs.used["altimetry_error"] = error
    return error


def _manoeuvre_room(inputs: SoraInputs, speed: float) -> _ManoeuvreRoom:
    """The room that the contingency manoeuvre takes. A.5.2.3."""
    kind = inputs.mission.aircraft.kind
    manoeuvre = inputs.take("manoeuvre", "stop" if inputs.is_rotorcraft else "turn", f"for a {kind}")
    if manoeuvre == "parachute":
        distance = speed * _parachute_time(inputs)
        return _ManoeuvreRoom(distance, _CLIMB_SHARE * distance)
    length_scale = speed**2 / RULES.gravity
    if manoeuvre == "stop":
        if kind == "fixed_wing":
            inputs.refuse("manoeuvre", "a fixed wing cannot stop in the air (Annex A.5.2.3). Use turn or parachute.")
        pitch = math.radians(inputs.take("pitch_angle", RULES.defaults.pitch_angle))
        return _ManoeuvreRoom(length_scale / (2 * math.tan(pitch)), length_scale / 2)
    roll = math.radians(inputs.take("roll_angle", RULES.defaults.roll_angle))
    return _ManoeuvreRoom(length_scale / math.tan(roll), _TURN_RISE * length_scale)


def _parachute_time(inputs: SoraInputs) -> float:
    """The seconds until the parachute is open."""
    canopy = inputs.mission.aircraft.parachute
    delay = mean_of(canopy.delay) if canopy else None
    return float(inputs.take("parachute_time", delay, "aircraft.parachute"))


def _buffer_width(inputs: SoraInputs, speed: float, top: float) -> float:
    """By the method that the mission chooses. A.5.2.4."""
    method = inputs.take("buffer", "one_to_one")
    if method == "one_to_one":
        return _one_to_one_buffer(inputs, top)
    if method == "ballistic":
        return _ballistic_buffer(inputs, speed, top)
    if method == "glide":
        return _glide_buffer(inputs, top)
    return _parachute_buffer(inputs, speed, top)


def _one_to_one_buffer(inputs: SoraInputs, top: float) -> float:
    if not inputs.is_rotorcraft:
        inputs.diagnostics.append(wing_may_glide())
    return top + inputs.dimension / 2


def _ballistic_buffer(inputs: SoraInputs, speed: float, top: float) -> float:
    if not inputs.is_rotorcraft:
        rule = "the ballistic method is for helicopters and multirotors only (Annex A.5.2.4)"
        inputs.refuse("buffer", f"{rule}. Use glide, parachute or one_to_one.")
    fall_time = math.sqrt(2 * top / RULES.gravity)
    return speed * fall_time + inputs.dimension / 2


def _glide_buffer(inputs: SoraInputs, top: float) -> float:
    if inputs.is_rotorcraft:
        rule = "the glide method is for fixed wings only (Annex A.5.2.4)"
        inputs.refuse("buffer", f"{rule}. Use ballistic, parachute or one_to_one.")
    glide = inputs.mission.aircraft.glide
    mean_ratio = mean_of(glide.ratio) if glide else None
    return float(top * inputs.take("glide_ratio", mean_ratio, "aircraft.glide"))


def _parachute_buffer(inputs: SoraInputs, speed: float, top: float) -> float:
    mean_sink_rate = _mean_sink_rate(inputs.mission)
    if mean_sink_rate is None and inputs.given.parachute_sink_rate is None:
        rule = "the parachute method is for an aircraft that ends its flight under one (Annex A.5.2.4)"
        inputs.refuse("buffer", f"{rule}. Add aircraft.parachute, or use another method.")
    wind_speed = _wind_speed(inputs, top)
    sink_rate = inputs.take("parachute_sink_rate", mean_sink_rate, "aircraft.parachute")
    drift = wind_speed * top / sink_rate
    return float(speed * _parachute_time(inputs) + drift)


def _mean_sink_rate(mission: Mission) -> float | None:
    """In m/s, under the aircraft's parachute if it has one."""
    canopy = mission.aircraft.parachute
    if canopy is None:
        return None
    drag_area = np.array(mean_of(canopy.area) * mean_of(canopy.drag_coefficient))
    return float(parachute_sink_rate(mission.aircraft.mass, drag_area, mission.atmosphere))


def _wind_speed(inputs: SoraInputs, top: float) -> float:
    """In m/s. The default is the strongest wind at the top of the contingency volume."""
    wind = inputs.mission.wind
    if wind.max_speed:
        strongest = wind.max_speed
        source = "wind.max_speed"
    else:
        east, north = wind_velocity(wind, Draws(_WIND_DRAWS))
        strongest = np.quantile(np.hypot(east, north), _WIND_SHARE)
        source = "99% of the mission's winds"
    aloft = float(strongest * gain_aloft(wind, np.array(top)))
    if aloft < RULES.least.wind_speed:
        return inputs.at_least("wind_speed", RULES.least.wind_speed, ANNEX_A_MINIMUM)
    return inputs.at_least("wind_speed", aloft, source)
