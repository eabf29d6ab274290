"""The critical area of Annex F, and of EASA's model for steep impacts. Both rest on secondary sources."""

import math
from bisect import bisect_left

import numpy as np

from groundrisk_cli.features.sora.inputs import SoraInputs
from groundrisk_cli.features.sora.result import CriticalArea
from groundrisk_cli.features.sora.rules import RULES
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Singles
from groundrisk_cli.physics.descents.ballistic_ode import ode
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.impact import Impacts
from groundrisk_cli.physics.lethal_area import PERSON_RADIUS, jarus

_RULES = RULES.critical_area


def least_operating_height(inputs: SoraInputs, segments: Segments) -> float | None:
    """In m above the ground, for a rotorcraft. None for a wing, whose critical area does not depend on it."""
    if not inputs.is_rotorcraft:
        return None
    moving = segments[segments.length > 0] if segments.length.any() else segments
    lowest = float(np.minimum(moving.height, moving.height + moving.rise).min())
    return float(inputs.take("min_height", max(lowest, 0.0), "the route's lowest, but for vertical legs"))


def critical_area(dimension: float, mass: float, speed: float, least_height: float | None) -> CriticalArea:
    """For an aircraft's dimension [m], mass [kg] and highest speed [m/s], and its `least_operating_height` [m]."""
    jarus_area = _jarus_area(dimension, mass, speed)
    impact_angle = None
    steep_area = None
    if least_height is not None:
        drag = _drag_factor(dimension)
        impact_angle = _ballistic_impact_angle(mass, drag, speed, least_height)
        if impact_angle > _RULES.steep_from:
            steep_area = _steep_impact_area(dimension, mass, drag)
    area = jarus_area if steep_area is None else steep_area
    column = bisect_left(_RULES.by_column, area)
    return {
        "area_m2": area,
        "model": "jarus" if steep_area is None else "high_impact_angle",
        "jarus_m2": jarus_area,
        "high_impact_angle_m2": steep_area,
        "impact_angle": impact_angle,
        "column": column + 1 if column < len(_RULES.by_column) else None,
    }


def _single(value: float) -> Singles:
    """As an array of one state and one draw."""
    return np.full((1, 1), value, np.float32)


def _jarus_area(dimension: float, mass: float, speed: float) -> float:
    """In m2. The aircraft has come from far and high, so that neither limits its run-in."""
    angle = math.radians(_RULES.impact_angle)
    ground_speed = _single(speed * math.cos(angle))
    impact = Impacts(
        along=_single(0),
        right=_single(0),
        distance=_single(np.inf),
        velocity_along=ground_speed,
        velocity_right=_single(0),
        ground_speed=ground_speed,
        sink=_single(speed * math.sin(angle)),
        failure_height=_single(np.inf),
        drift_time=_single(0),
    )
    return jarus(impact, dimension, mass, RULES.gravity).item()


def _drag_factor(dimension: float) -> float:
    """Air density x drag coefficient x frontal area, in kg/m."""
    frontal_area = float(np.interp(dimension, _RULES.dimension, _RULES.frontal_area))
    return _RULES.air_density * _RULES.drag_coefficient * frontal_area


def _ballistic_impact_angle(mass: float, drag: float, speed: float, height: float) -> float:
    """In degrees below the horizontal, after a failure in level flight."""
    launch = Launch(height=_single(height), airspeed=_single(speed), sink=_single(0))
    fall = ode(launch, np.full(1, drag / (2 * mass), np.float32), RULES.gravity)
    return math.degrees(math.atan2(fall.sink.item(), fall.forward.item()))


def _steep_impact_area(dimension: float, mass: float, drag: float) -> float:
    """In m2: the disc in which the aircraft touches a person, times a factor for its energy at terminal speed."""
    kilojoules = mass**2 * RULES.gravity / drag / 1000
    return _safety_factor(kilojoules) * math.pi * (PERSON_RADIUS + dimension / 2) ** 2


def _safety_factor(kilojoules: float) -> float:
    rule = _RULES.safety_factor
    if kilojoules < rule.below_kj:
        return float(rule.least)
    if kilojoules > rule.above_kj:
        return float(rule.most)
    return float(rule.times * kilojoules**rule.power)
