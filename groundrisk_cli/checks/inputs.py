"""Warnings about inputs that are valid but make the risk come out low."""

import math
import re
from collections.abc import Iterator

from groundrisk_cli.diagnostics.catalogue.events import event_scaled_to_zero, shelter_twice, small_lethal_areas
from groundrisk_cli.diagnostics.catalogue.resolution import coarse_resolution
from groundrisk_cli.diagnostics.catalogue.values import (
    canopy_too_large,
    frontal_area_too_large,
    glide_ratio_too_small,
    glide_too_slow,
    limit_too_high,
    name_garbled,
    wind_limit_too_low,
)
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.engine.sampling.stretches import FEWEST_DRAWS, Sampling
from groundrisk_cli.physics.draws import mean_of
from groundrisk_cli.spec.harm import Dalamagkidis
from groundrisk_cli.spec.limits import FIGURES
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.wind import Observations

_PERSON_RADIUS = 0.3  # m
_LIGHTEST_CANOPY = 10.0  # m2 a kg
# What text in another script, or in UTF-8, looks like when it is read as Windows-1252.
_GARBLED = re.compile("\\ufffd|[\\xa1-\\xff]{4}|\\xc3[\\xa0-\\xbf]")
_SLOWEST_GLIDE = 0.25  # of the cruise speed


def check_inputs(mission: Mission, sampling: Sampling) -> Iterator[Diagnostic]:
    least = math.pi * (_PERSON_RADIUS + mission.aircraft.span / 2) ** 2
    small = [e for e in mission.events if isinstance(e.lethal_area, float) and e.lethal_area < least]
    if small:
        yield small_lethal_areas({event.name: float(event.lethal_area) for event in small}, least)
    for event in mission.events:
        if not event.rate or not event.exposed:
            yield event_scaled_to_zero(event.name)
        if isinstance(event.harm, Dalamagkidis) and event.harm.shelter and event.exposed < 1:
            yield shelter_twice(event.name)
    if any(_GARBLED.search(name) for name in (mission.name, mission.aircraft.name, *(e.name for e in mission.events))):
        yield name_garbled()
    yield from _implausible(mission)
    if sampling.draws < FEWEST_DRAWS or sampling.spacing > 2 * sampling.automatic_spacing:
        yield coarse_resolution(FEWEST_DRAWS, sampling.automatic_spacing)


def _implausible(mission: Mission) -> Iterator[Diagnostic]:
    """Slips of the pen that would each lower the risk, or pass it."""
    aircraft = mission.aircraft
    if aircraft.ballistic and (area := mean_of(aircraft.ballistic.frontal_area)) > aircraft.span**2:
        yield frontal_area_too_large(area)
    if aircraft.parachute and (area := mean_of(aircraft.parachute.area)) > _LIGHTEST_CANOPY * aircraft.mass:
        yield canopy_too_large(area, aircraft.mass)
    if aircraft.glide and (ratio := mean_of(aircraft.glide.ratio)) < 1:
        yield glide_ratio_too_small(ratio)
    if aircraft.glide and (speed := mean_of(aircraft.glide.speed)) < _SLOWEST_GLIDE * aircraft.cruise_speed:
        yield glide_too_slow(speed)
    if isinstance(record := mission.wind.record, Observations) and record.too_windy > 0.5:
        yield wind_limit_too_low(record.too_windy)
    for name in FIGURES:
        if (getattr(mission.limits, name) or 0) > 1:
            yield limit_too_high(name, getattr(mission.limits, name))
