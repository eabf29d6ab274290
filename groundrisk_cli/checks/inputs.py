"""Checks for inputs that are valid, but make the risk come out low."""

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
from groundrisk_cli.engine.sampling.stretches import FIRST_DRAWS, Sampling
from groundrisk_cli.physics.draws import mean_of
from groundrisk_cli.physics.lethal_area import PERSON_RADIUS
from groundrisk_cli.spec.aircraft import Aircraft
from groundrisk_cli.spec.harm import Dalamagkidis
from groundrisk_cli.spec.limits import FIGURES
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.wind import Observations

_LARGEST_CANOPY = 10.0  # m2 for each kg
_SLOWEST_GLIDE = 0.25  # of the cruise speed
_MOST_LEFT_OUT = 0.5  # of a wind record
_COARSE_SPACING = 2  # times the automatic one
# What text in another script, or in UTF-8, looks like when it is read as Windows-1252.
_GARBLED = re.compile("\\ufffd|[\\xa1-\\xff]{4}|\\xc3[\\xa0-\\xbf]")


def check_inputs(mission: Mission, sampling: Sampling, has_protection: bool) -> Iterator[Diagnostic]:
    """Of the mission's own values. It `has_protection` if a class of land cover shelters its people."""
    yield from _check_lethal_areas(mission)
    for event in mission.events:
        if not event.rate or not event.exposed:
            yield event_scaled_to_zero(event.name)
        if isinstance(event.harm, Dalamagkidis) and event.harm.shelter:
            if event.exposed < 1:
                yield shelter_twice(event.name, "`exposed`")
            if has_protection:
                yield shelter_twice(event.name, "the `protection` of the land cover")
    names = [mission.name, mission.aircraft.name, *(event.name for event in mission.events)]
    if any(map(_GARBLED.search, names)):
        yield name_garbled()
    yield from _check_aircraft(mission.aircraft)
    yield from _check_limits(mission)
    if sampling.draws < FIRST_DRAWS or sampling.spacing > _COARSE_SPACING * sampling.automatic_spacing:
        yield coarse_resolution(FIRST_DRAWS, sampling.automatic_spacing)


def _check_lethal_areas(mission: Mission) -> Iterator[Diagnostic]:
    least = math.pi * (PERSON_RADIUS + mission.aircraft.span / 2) ** 2
    fixed = {event.name: event.lethal_area for event in mission.events if isinstance(event.lethal_area, float)}
    small = {name: area for name, area in fixed.items() if area < least}
    if small:
        yield small_lethal_areas(small, least)


def _check_aircraft(aircraft: Aircraft) -> Iterator[Diagnostic]:
    """For slips of the pen that would each lower the risk."""
    if aircraft.ballistic:
        frontal_area = mean_of(aircraft.ballistic.frontal_area)
        if frontal_area > aircraft.span**2:
            yield frontal_area_too_large(frontal_area)
    if aircraft.parachute:
        canopy_area = mean_of(aircraft.parachute.area)
        if canopy_area > _LARGEST_CANOPY * aircraft.mass:
            yield canopy_too_large(canopy_area, aircraft.mass)
    if aircraft.glide:
        ratio = mean_of(aircraft.glide.ratio)
        if ratio < 1:
            yield glide_ratio_too_small(ratio)
        speed = mean_of(aircraft.glide.speed)
        if speed < _SLOWEST_GLIDE * aircraft.cruise_speed:
            yield glide_too_slow(speed)


def _check_limits(mission: Mission) -> Iterator[Diagnostic]:
    """For slips of the pen that would pass a risk."""
    record = mission.wind.record
    if isinstance(record, Observations) and record.too_windy_share > _MOST_LEFT_OUT:
        yield wind_limit_too_low(record.too_windy_share)
    for name in FIGURES:
        limit = getattr(mission.limits, name)
        if limit is not None and limit > 1:
            yield limit_too_high(name, limit)
