"""Checks of events against the flight: its phases and its wind."""

from collections.abc import Iterator

import numpy as np

from groundrisk_cli.checks.crash_data import check_crash_data
from groundrisk_cli.diagnostics.catalogue.events import event_never_applies, phases_not_covered, wind_ignored
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.phases import event_applies, phase_indices
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.wind import wind_velocity
from groundrisk_cli.spec.events import PHASES, Event
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.radial_event import Radial

_BREEZE = 2.0  # m/s
_WIND_DRAWS = 1024


def check_events(mission: Mission, flight: Flight, only: Event | None = None) -> Iterator[Diagnostic]:
    """Of all of the mission's events, or `only` of one."""
    if only is None:
        yield from _check_phases_covered(mission, flight.segments)
    for event in [only] if only else mission.events:
        during = event_applies(event, flight.segments, mission.aircraft)
        if not during.any():
            yield event_never_applies(event.name)
        elif isinstance(event, Radial):
            yield from check_crash_data(event, flight.segments[during])
        elif MODELS[event.model].ignores_wind:
            yield from _check_wind_is_light(mission, event)


def _check_phases_covered(mission: Mission, segments: Segments) -> Iterator[Diagnostic]:
    by_event = [event_applies(event, segments, mission.aircraft) for event in mission.events]
    uncovered = ~np.any(by_event, axis=0)
    if uncovered.any():
        phases = np.unique(phase_indices(segments, mission.aircraft)[uncovered])
        yield phases_not_covered([PHASES[phase] for phase in phases], segments.duration[uncovered].sum())


def _check_wind_is_light(mission: Mission, event: Event) -> Iterator[Diagnostic]:
    east, north = wind_velocity(mission.wind, Draws(_WIND_DRAWS))
    speed = float(np.hypot(east, north).mean())
    if speed > _BREEZE:
        yield wind_ignored(event.name, speed, event.rules.failure)
