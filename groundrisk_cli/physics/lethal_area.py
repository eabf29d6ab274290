"""The ground area [m2] in which an impact strikes a person.

The run-in is the ground that the aircraft crosses below a person's height, before it hits.
"""

import math

import numpy as np

from groundrisk_cli.physics.arrays import Singles
from groundrisk_cli.physics.impact import Impacts
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission

PERSON_RADIUS = 0.3  # m
PERSON_HEIGHT = 1.8  # m
SKID_FACTOR = 7**0.5  # the factor on each side of the rectangle of Avanzini and Martinez 2019
_LUM_PERSON_RADIUS = 0.25  # m, as in Lum et al. 2011
_LEAST_SINK = 1e-9  # m/s, so that level flight has a finite run-in

# JARUS SORA Annex F.
_RESTITUTION = 0.65  # the share of the ground speed that is left after the impact
_FRICTION = 0.75  # the coefficient, in the slide
_HARMLESS_SLIDE_ENERGY = 290.0  # J
_SMALL_SPAN = 1  # m: up to this an aircraft has no slide
_MEDIUM_SPAN = 8  # m: from a small span up to this, obstacles shrink the area
_OBSTACLE_FACTOR = 0.6  # on the area of such an aircraft


def lethal_area(impacts: Impacts, mission: Mission, event: Event) -> Singles:
    """The area [m2] of each impact, by the formula that the event names."""
    aircraft = mission.aircraft
    if event.lethal_area == "jarus":
        return jarus(impacts, aircraft.span, aircraft.mass, mission.atmosphere.gravity)
    if event.lethal_area == "lum":
        return lum(impacts, aircraft.span, aircraft.length or aircraft.span)
    assert event.lethal_area == "avanzini"
    width = aircraft.span + 2 * PERSON_RADIUS
    return _plus_run_in(impacts, width, scale=SKID_FACTOR**2 * width * (event.debris_factor or 1))


def lethal_width(mission: Mission, event: Event) -> float | None:
    """The width [m] of the strip that the event's formula sweeps, or None for a fixed area.

    A factor on the area is taken to scale both of its sides alike.
    """
    span = mission.aircraft.span
    if event.lethal_area == "jarus":
        return (span + 2 * PERSON_RADIUS) * math.sqrt(_obstacle_factor(span))
    if event.lethal_area == "lum":
        return span + 2 * _LUM_PERSON_RADIUS
    if event.lethal_area == "avanzini":
        return SKID_FACTOR * (span + 2 * PERSON_RADIUS) * math.sqrt(event.debris_factor or 1)
    return None


def _obstacle_factor(span: float) -> float:
    return _OBSTACLE_FACTOR if _SMALL_SPAN < span <= _MEDIUM_SPAN else 1.0


def jarus(impacts: Impacts, span: float, mass: float, gravity: float) -> Singles:
    """The critical area [m2] of JARUS SORA Annex F, with each impact's own speed and angle.

    `span` is in m, `mass` in kg and `gravity` in m/s2.
    """
    area = np.empty_like(impacts.sink)
    _jarus(
        impacts.ground_speed,
        impacts.sink,
        impacts.distance,
        impacts.failure_height,
        span,
        mass,
        gravity,
        _obstacle_factor(span),
        area,
    )
    return area


@kernel
def _jarus(
    ground_speed: Singles,  # m/s
    sink: Singles,  # m/s
    distance: Singles,  # m
    failure_height: Singles,  # m
    span: float,  # m
    mass: float,  # kg
    gravity: float,  # m/s2
    obstacle_factor: float,
    area: Singles,  # m2; filled
) -> None:
    radius = PERSON_RADIUS + span / 2
    slide_factor = 1.0 if span > _SMALL_SPAN else 0.0
    states, draws = area.shape
    for s in range(states):
        for d in range(draws):
            speed = ground_speed[s, d]
            run_in_height = min(PERSON_HEIGHT, failure_height[s, d])
            run_in = min(run_in_height * speed / max(sink[s, d], _LEAST_SINK), distance[s, d])
            # The speed squared [m2/s2] that friction must take away before the slide is harmless.
            excess = (_RESTITUTION * speed) ** 2 - 2 * _HARMLESS_SLIDE_ENERGY / mass
            slide = slide_factor * max(0.0, excess) / (2 * _FRICTION * gravity)
            area[s, d] = obstacle_factor * (2 * radius * (run_in + slide) + np.pi * radius**2)


def avanzini_sides(impacts: Impacts, span: float) -> tuple[Singles, float]:
    """The length and width [m] of the rectangle of Avanzini and Martinez 2019, skid included, for a `span` [m]."""
    width = span + 2 * PERSON_RADIUS
    return _plus_run_in(impacts, width, scale=SKID_FACTOR), SKID_FACTOR * width


def lum(impacts: Impacts, span: float, length: float) -> Singles:
    """Lum et al. 2011, Eq. 11 [m2], at the mean glide angle from the failure to the impact. The sizes are in m."""
    width = span + 2 * _LUM_PERSON_RADIUS
    return _plus_run_in(impacts, length + 2 * _LUM_PERSON_RADIUS, scale=width, at_mean_angle=True)


def _plus_run_in(impacts: Impacts, length: float, scale: float, at_mean_angle: bool = False) -> Singles:
    """`scale` times the sum of `length` [m] and each impact's run-in."""
    scaled = np.empty_like(impacts.sink)
    _add_run_in(
        impacts.ground_speed,
        impacts.sink,
        impacts.distance,
        impacts.failure_height,
        np.float32(length),
        np.float32(scale),
        at_mean_angle,
        scaled,
    )
    return scaled


@kernel
def _add_run_in(
    ground_speed: Singles,  # m/s
    sink: Singles,  # m/s
    distance: Singles,  # m
    failure_height: Singles,  # m
    length: np.float32,  # m
    scale: np.float32,
    at_mean_angle: bool,  # from the failure to the impact, and not at the impact's own angle
    scaled: Singles,  # filled
) -> None:
    person_height = np.float32(PERSON_HEIGHT)
    states, draws = scaled.shape
    for s in range(states):
        for d in range(draws):
            flown = distance[s, d]
            height = failure_height[s, d]
            glide_ratio = ground_speed[s, d] / max(sink[s, d], np.float32(_LEAST_SINK))
            # It starts no higher than the failure, and no further back.
            own_run_in = min(min(height, person_height) * glide_ratio, flown)
            mean_run_in = flown * person_height / max(height, person_height)
            is_by_mean = at_mean_angle & (flown < np.float32(np.inf))  # a flyaway has no mean angle
            scaled[s, d] = scale * (length + (mean_run_in if is_by_mean else own_run_in))
