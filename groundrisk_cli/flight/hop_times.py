"""How long each hop takes: the time that is given, or else the longer of those across and up or down."""

from dataclasses import replace

import numpy as np

from groundrisk_cli.flight.path import Fix
from groundrisk_cli.flight.segments import Segments, parts_within
from groundrisk_cli.flight.timing import Progress, progress_in_wind
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.spec.mission import Mission

_STEADY_LENGTH = 20_000.0  # m of a geodesic that are timed with one heading
_STEADY_TURN = 15.0  # degrees of an arc that are timed with one heading


def vertical_times(hops: Segments, ends: list[Fix], is_timed: Flags, mission: Mission) -> Floats:
    """Seconds for each hop's climb or descent, at the plan's rate as far as the aircraft can. 0 with no rate."""
    aircraft = mission.aircraft
    climb_rate = np.fmin(np.array([fix.climb_rate for fix in ends], float), aircraft.climb_rate or np.inf)
    descent_rate = np.fmin(np.array([fix.descent_rate for fix in ends], float), aircraft.descent_rate or np.inf)
    rate = np.where(hops.altitude_rise > 0, climb_rate, descent_rate)
    return np.where(is_timed, 0, np.abs(hops.altitude_rise) / rate)


def timed_segments(
    hops: Segments, vertical_time: Floats, is_timed: Flags, mission: Mission
) -> tuple[Segments, Progress]:
    """The hops in parts of one heading, each with its duration, and the progress of each part in the wind."""
    if mission.aircraft.kind != "fixed_wing":
        hops = slowed_for_climb(hops, vertical_time)
    parts = hops.split(np.maximum(parts_within(hops.length, _STEADY_LENGTH), parts_within(hops.turn, _STEADY_TURN)))
    hop = parts.leg
    progress = progress_in_wind(parts.at(0.5), mission)
    horizontal_time = np.where(parts.speed > 0, parts.length * progress.pace, 0)
    needed_time = np.maximum(np.bincount(hop, horizontal_time), vertical_time)
    hop_time = np.where(is_timed, hops.duration, needed_time)
    # The parts share the hop's time as the wind does. But an arc whose time is given keeps its turn rate.
    weight = np.where(is_timed[hop] & (parts.turn != 0), parts.length, horizontal_time)
    share = np.divide(weight, np.bincount(hop, weight)[hop], out=np.ones(len(parts)), where=weight > 0)
    return replace(parts, duration=hop_time[hop] * share * parts.laps), progress


def slowed_for_climb(segments: Segments, vertical_time: Floats) -> Segments:
    """An aircraft that can hover spreads a steep segment's length over the `vertical_time` [s] of its climb."""
    is_slowed = (segments.length > 0) & (segments.speed * vertical_time > segments.length)
    # One that held its track holds its ground speed instead.
    holds_track = np.where(is_slowed, 0, segments.holds_track)
    return replace(
        segments,
        speed=np.divide(segments.length, vertical_time, out=segments.speed.copy(), where=is_slowed),
        holds_track=holds_track,
        holds_ground_speed=segments.holds_ground_speed + segments.holds_track - holds_track,
    )
