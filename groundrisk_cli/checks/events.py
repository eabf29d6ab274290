"""Warnings about events that do not fit the flight: its phases, and the heights of their crash data."""

from collections.abc import Iterator

import numpy as np

from groundrisk_cli.diagnostics.catalogue.crashes import (
    crashes_do_not_scale,
    crashes_from_other_height,
    few_crashes,
    rows_not_trimmed,
    rows_unfinished,
)
from groundrisk_cli.diagnostics.catalogue.events import event_never_applies, phases_not_covered, wind_ignored
from groundrisk_cli.diagnostics.catalogue.route_files import crash_columns_ignored
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.phases import applies, phase_of
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.wind import wind_velocity
from groundrisk_cli.spec.events import PHASES, Event
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.radial_event import Radial

_FEW_CRASHES = 100
_OTHER_HEIGHT, _ALIKE = 3.0, 1.4  # times
_BREEZE = 2.0  # m/s


def check_events(mission: Mission, flight: Flight, only: Event | None = None) -> Iterator[Diagnostic]:
    segments, aircraft = flight.segments, mission.aircraft
    during = [applies(event, segments, aircraft) for event in mission.events]
    if only is None and (bare := ~np.any(during, axis=0)).any():
        phases = [PHASES[phase] for phase in np.unique(phase_of(segments, aircraft)[bare])]
        yield phases_not_covered(phases, segments.duration[bare].sum())
    for event, own in zip(mission.events, during, strict=True):
        if only and event is not only:
            continue
        if not own.any():
            yield event_never_applies(event.name)
        elif isinstance(event, Radial):
            yield from _of_crash_data(event, segments[own])
        elif MODELS[event.model].ignores_wind and (speed := _mean_speed(mission)) > _BREEZE:
            yield wind_ignored(event.name, speed, event.rules.failure)


def _mean_speed(mission: Mission) -> float:
    return float(np.hypot(*wind_velocity(mission.wind, Draws(1024))).mean())


def _of_crash_data(event: Radial, segments: Segments) -> Iterator[Diagnostic]:
    crashes = event.crashes
    if crashes is None or event.file is None:
        return
    name = event.file.name
    if len(crashes.height) < _FEW_CRASHES:
        yield few_crashes(name, len(crashes.height))
    if crashes.unfinished:
        yield rows_unfinished(name, crashes.unfinished)
    if crashes.untrimmed:
        yield rows_not_trimmed(name, crashes.untrimmed)
    if crashes.unread:
        yield crash_columns_ignored(name, crashes.unread)
    heights = segments.split(np.full(len(segments), 10)).at(0.5)
    levels = np.quantile(heights.height, [0.1, 0.5, 0.9], weights=heights.duration, method="inverted_cdf")
    usual, ratio = float(np.median(crashes.height)), crashes.distance / crashes.height
    if not usual / _OTHER_HEIGHT < levels[1] < usual * _OTHER_HEIGHT:
        yield crashes_from_other_height(name, usual, levels[1])
    for height in levels:
        near = ratio[(crashes.height > height / _ALIKE) & (crashes.height < height * _ALIKE)]
        if len(near) >= 5 and near.mean() - 3 * near.std() / len(near) ** 0.5 > _ALIKE * ratio.mean():
            yield crashes_do_not_scale(name, height, near.mean() * height, ratio.mean() * height)
            break
