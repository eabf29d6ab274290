"""Warnings about events that do not fit the flight: its phases, and the heights of their crash data."""

from collections.abc import Iterator

import numpy as np

from groundrisk_cli.diagnostics.errors import Diagnostic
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
        phases = ", ".join(PHASES[phase] for phase in np.unique(phase_of(segments, aircraft)[bare]))
        yield Diagnostic(
            "phase_not_covered",
            f"No event applies for {segments.duration[bare].sum():,.0f} s of the flight ({phases}), so that time adds "
            "no risk and lowers the figure per hour. Add those phases to an event.",
        )
    for event, own in zip(mission.events, during, strict=True):
        if only and event is not only:
            continue
        if not own.any():
            yield Diagnostic("event_is_zero", f"{event.name} adds no risk, because the flight has none of its phases.")
        elif isinstance(event, Radial):
            yield from _of_crash_data(event, segments[own])
        elif MODELS[event.model].ignores_wind and (speed := _mean_speed(mission)) > _BREEZE:
            yield Diagnostic(
                "wind_ignored",
                f"{event.name} falls as in still air, though the wind is {speed:.1f} m/s. Downwind it would go further "
                f"and strike harder: `model: {event.rules.failure}` takes the wind in.",
            )


def _mean_speed(mission: Mission) -> float:
    return float(np.hypot(*wind_velocity(mission.wind, Draws(1024))).mean())


def _of_crash_data(event: Radial, segments: Segments) -> Iterator[Diagnostic]:
    crashes = event.crashes
    if crashes is None or event.file is None:
        return
    name = event.file.name
    if len(crashes.height) < _FEW_CRASHES:
        message = f"{name} has only {len(crashes.height)} crashes, so rare long ones are likely to be missing."
        yield Diagnostic("few_crashes", message)
    if crashes.unfinished:
        message = f"{crashes.unfinished:,} rows of {name} have no place of impact, and are left out."
        yield Diagnostic("crashes_unfinished", f"{message} If those flew furthest, the footprint is too small.")
    if crashes.untrimmed:
        message = f"{crashes.untrimmed:,} runs of {name} did not start in steady flight."
        yield Diagnostic("not_trimmed", f"{message} Check that their flight model is this aircraft's.")
    if crashes.unread:
        message = f"These columns of {name} are not read: {', '.join(crashes.unread[:10])}."
        yield Diagnostic("columns_ignored", f"{message} Each row is one crash, and its speed is `impact_speed`.")
    heights = segments.split(np.full(len(segments), 10)).at(0.5)
    levels = np.quantile(heights.height, [0.1, 0.5, 0.9], weights=heights.duration, method="inverted_cdf")
    usual, ratio = float(np.median(crashes.height)), crashes.distance / crashes.height
    if not usual / _OTHER_HEIGHT < levels[1] < usual * _OTHER_HEIGHT:
        yield Diagnostic(
            "crashes_at_other_height",
            f"The crashes of {name} start about {usual:,.0f} m up, and the flight is at {levels[1]:,.0f} m. Their "
            "distances are scaled in proportion, and their impact speeds not at all.",
        )
    for height in levels:
        near = ratio[(crashes.height > height / _ALIKE) & (crashes.height < height * _ALIKE)]
        if len(near) >= 5 and near.mean() - 3 * near.std() / len(near) ** 0.5 > _ALIKE * ratio.mean():
            yield Diagnostic(
                "crashes_at_other_height",
                f"From about {height:,.0f} m the crashes of {name} go {near.mean() * height:,.0f} m, but all of its "
                f"crashes, scaled to that height, go {ratio.mean() * height:,.0f} m. Use a table for each band of "
                "heights, with `phases`.",
            )
            break
