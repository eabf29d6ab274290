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
from groundrisk_cli.flight.legs import Hops, Leg
from groundrisk_cli.flight.path import ON_THE_GROUND
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.spec.mission import Mission

_WARN_HINDERED = 0.01
_REFUSE_STOPPED = 0.5


def _leg(hops: Hops, segment: int | np.intp) -> Leg:
    return hops.legs[int(hops.leg_of[hops.segments.leg[segment]])]


def refuse_impossible(hops: Hops, flown: Segments, mission: Mission) -> None:
    aircraft, stopped = mission.aircraft, hops.progress.stopped
    problems = Problems()
    duration = flown.duration.sum()
    if stopped.max() > _REFUSE_STOPPED:
        problems.add(
            mission.where("wind.speed" if mission.wind.speed is not None else "wind.file"),
            f"the wind stops the aircraft on {_leg(hops, stopped.argmax())} in {stopped.max():.0%} of draws. "
            "Check the wind's unit, fly faster, or plan for less wind.",
        )
    elif aircraft.endurance and duration > aircraft.endurance * (1 + 1e-9):
        problems.add(
            mission.where("route"),
            f"takes {duration / 60:,.1f} min for {flown.travelled.sum() / 1000:,.1f} km, longer than the endurance of "
            f"{aircraft.endurance / 60:,.1f} min. Shorten it, look for a mistyped waypoint, "
            "or correct aircraft.endurance.",
            "aircraft.endurance",
        )
    speed = np.where(hops.is_timed[hops.segments.leg], 0, hops.segments.speed)
    if aircraft.max_speed and speed.max() > max(aircraft.max_speed, aircraft.cruise_speed):
        problems.add(
            mission.where("route.speed"),
            f"{speed.max():g} m/s on {_leg(hops, speed.argmax())} is above the aircraft's max_speed of "
            f"{aircraft.max_speed:g} m/s. Lower it, or check its unit.",
        )
    problems.raise_any()


def check_legs(hops: Hops, flown: Segments, mission: Mission, *, was_flown: bool) -> Iterator[Diagnostic]:
    segments, hindered, aircraft = hops.segments, hops.progress.hindered, mission.aircraft
    if hindered.max() > _WARN_HINDERED and not was_flown:
        yield wind_too_strong_for_leg(hindered.max(), str(_leg(hops, hindered.argmax())))
    hovers = np.flatnonzero(segments.length == 0)
    if aircraft.kind == "fixed_wing" and len(hovers):
        yield fixed_wing_hovers(str(_leg(hops, hovers[0])))
    steep = (segments.length > 0) & (np.abs(segments.altitude_rise) > segments.length) & ~hops.is_timed[segments.leg]
    if steep.any() and not (aircraft.climb_rate and aircraft.descent_rate):
        yield steep_leg(str(_leg(hops, steep.argmax())))
    grounded = flown.duration[np.maximum(flown.height, flown.height + flown.rise) < ON_THE_GROUND].sum()
    if grounded > 0.01 * flown.duration.sum():
        yield time_on_ground(grounded / flown.duration.sum(), ON_THE_GROUND)
