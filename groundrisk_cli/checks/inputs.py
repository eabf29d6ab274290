"""Warnings about inputs that are valid but make the risk come out low."""

import math
import re
from collections.abc import Iterator

from groundrisk_cli.diagnostics.errors import Diagnostic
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
        given = ", ".join(f"{event.name} {event.lethal_area:g} m2" for event in small)
        yield Diagnostic(
            "small_lethal_area",
            f"Lethal areas ({given}) are below the {least:.3g} m2 in which this aircraft would touch a person, "
            "pi (0.3 + span / 2)^2. The risk may be understated: `lethal_area: jarus` computes it.",
        )
    for event in mission.events:
        if not event.rate or not event.exposed:
            yield Diagnostic("event_is_zero", f"{event.name} adds no risk, because its rate or `exposed` is 0.")
        if isinstance(event.harm, Dalamagkidis) and event.harm.shelter and event.exposed < 1:
            yield Diagnostic(
                "shelter_twice", f"{event.name} takes credit for shelter twice: in `exposed` and in `harm.shelter`."
            )
    if any(_GARBLED.search(name) for name in (mission.name, mission.aircraft.name, *(e.name for e in mission.events))):
        yield Diagnostic(
            "name_garbled", "A name looks garbled: its file may be in another code page. Save it as UTF-8."
        )
    for doubt in _implausible(mission):
        yield Diagnostic("implausible_value", f"{doubt} Check the value and its unit.")
    if sampling.draws < FEWEST_DRAWS or sampling.spacing > 2 * sampling.automatic_spacing:
        yield Diagnostic(
            "coarse_resolution",
            f"`resolution` is coarser than {FEWEST_DRAWS} draws and {sampling.automatic_spacing:.3g} m spacing, "
            "so peaks and rare impacts may be missed.",
        )


def _implausible(mission: Mission) -> Iterator[str]:
    """Slips of the pen that would each lower the risk, or pass it."""
    aircraft = mission.aircraft
    if aircraft.ballistic and (area := mean_of(aircraft.ballistic.frontal_area)) > aircraft.span**2:
        yield f"ballistic.frontal_area, {area:g} m2, is more than the span squared."
    if aircraft.parachute and (area := mean_of(aircraft.parachute.area)) > _LIGHTEST_CANOPY * aircraft.mass:
        yield f"parachute.area, {area:g} m2, would let {aircraft.mass:g} kg sink at little over 1 m/s or less."
    if aircraft.glide and (ratio := mean_of(aircraft.glide.ratio)) < 1:
        yield f"glide.ratio is {ratio:.3g}, but it is metres flown for each metre lost."
    if aircraft.glide and (speed := mean_of(aircraft.glide.speed)) < _SLOWEST_GLIDE * aircraft.cruise_speed:
        yield f"glide.speed, {speed:g} m/s, is far below the cruise speed. It is horizontal, and not the sink rate."
    if isinstance(record := mission.wind.record, Observations) and record.too_windy > 0.5:
        yield f"wind.max_speed leaves out {record.too_windy:.0%} of the observations."
    for name in FIGURES:
        if (getattr(mission.limits, name) or 0) > 1:
            yield f"limits.{name} allows {getattr(mission.limits, name):g} deaths."
