"""Whether the aircraft can fly a flight, and what is doubtful in it."""

from collections.abc import Iterator

import numpy as np

from groundrisk_cli.diagnostics.catalogue.flight import (
    fixed_wing_hovers,
    steep_leg,
    time_on_ground,
    wind_too_strong_for_leg,
)
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Problems
from groundrisk_cli.flight.hops import Hops
from groundrisk_cli.flight.path import ON_THE_GROUND
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.spec.mission import Mission

_MOST_HINDERED = 0.01  # share of the wind draws, past which a leg is warned of
_MOST_STOPPED = 0.5  # share of the wind draws, past which the flight is refused
_MOST_TIME_GROUNDED = 0.01  # share of the flight's time, past which it is warned of
_ROUNDING = 1e-9  # share of the endurance, which an endless flight fills exactly


def refuse_impossible(hops: Hops, flown: Segments, mission: Mission) -> None:
    """Raises an error if the wind stops the aircraft, or the flight is too long or too fast for it."""
    aircraft = mission.aircraft
    problems = Problems()
    stopped = hops.progress.stopped
    duration = flown.duration.sum()
    if stopped.max() > _MOST_STOPPED:
        problems.add(
            mission.where("wind.speed" if mission.wind.speed is not None else "wind.file"),
            f"the wind stops the aircraft on {hops.leg_at(stopped.argmax())} in {stopped.max():.0%} of draws. "
            "Check the wind's unit, fly faster, or plan for less wind.",
        )
    elif aircraft.endurance and duration > aircraft.endurance * (1 + _ROUNDING):
        problems.add(
            mission.where("route"),
            f"takes {duration / 60:,.1f} min for {flown.travelled.sum() / 1000:,.1f} km, longer than the endurance of "
            f"{aircraft.endurance / 60:,.1f} min. Shorten it, look for a mistyped waypoint, "
            "or correct aircraft.endurance.",
            "aircraft.endurance",
        )
    planned_speed = np.where(hops.is_timed[hops.segments.leg], 0, hops.segments.speed)
    if aircraft.max_speed and planned_speed.max() > max(aircraft.max_speed, aircraft.cruise_speed):
        problems.add(
            mission.where("route.speed"),
            f"{planned_speed.max():g} m/s on {hops.leg_at(planned_speed.argmax())} is above the aircraft's max_speed "
            f"of {aircraft.max_speed:g} m/s. Lower it, or check its unit.",
        )
    problems.raise_any()


def check_legs(hops: Hops, flown: Segments, mission: Mission, *, was_flown: bool) -> Iterator[Diagnostic]:
    """What is doubtful about the legs. A log `was_flown`, so no wind was too strong for it."""
    aircraft = mission.aircraft
    segments = hops.segments

    hindered = hops.progress.hindered
    if hindered.max() > _MOST_HINDERED and not was_flown:
        yield wind_too_strong_for_leg(hindered.max(), str(hops.leg_at(hindered.argmax())))

    hovers = segments.length == 0
    if aircraft.kind == "fixed_wing" and hovers.any():
        yield fixed_wing_hovers(str(hops.leg_at(hovers.argmax())))

    is_steep = (segments.length > 0) & (np.abs(segments.altitude_rise) > segments.length)
    is_steep &= ~hops.is_timed[segments.leg]
    if is_steep.any() and not (aircraft.climb_rate and aircraft.descent_rate):
        yield steep_leg(str(hops.leg_at(is_steep.argmax())))

    greatest_height = np.maximum(flown.height, flown.height + flown.rise)
    seconds_on_ground = flown.duration[greatest_height < ON_THE_GROUND].sum()
    if seconds_on_ground > _MOST_TIME_GROUNDED * flown.duration.sum():
        yield time_on_ground(seconds_on_ground / flown.duration.sum(), ON_THE_GROUND)
