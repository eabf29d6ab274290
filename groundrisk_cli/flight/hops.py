"""Hops: the ways from each fix to the next. Each is a geodesic, an arc, a vertical climb or descent, or a wait."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.heights import Datum, WaypointLevels
from groundrisk_cli.flight.hop_times import timed_segments, vertical_times
from groundrisk_cli.flight.legs import Leg, group_into_legs
from groundrisk_cli.flight.path import ON_THE_GROUND, Fix
from groundrisk_cli.flight.performance import top_speed
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.flight.timing import Progress
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.earth import WGS84
from groundrisk_cli.spec.mission import Mission

_GOES_NOWHERE = "goes nowhere and takes no time. Give two different waypoints, or a `wait`."
_SAME_PLACE = 0.5  # m: a climb between points closer than this is vertical
_ROUNDING = 1e-6  # m of length or rise that count as none
_STANDING = 0.3  # m/s, under which a hop is idle
_FASTEST_LOGGED = 1.5  # times the top speed: a tailwind may add that much, and more is noise


@dataclass(frozen=True)
class Hops:
    """The hops of a path that take any time."""

    legs: list[Leg]
    leg_index: Ints  # by hop: its place in `legs`
    segments: Segments  # one or more a hop. Their `leg` is the index of the hop
    progress: Progress  # by segment
    is_timed: Flags  # by hop: the file gave its time
    leaves_ground: Flags  # by hop: it starts on the ground
    meets_ground: Flags  # by hop: it ends on the ground

    def leg_at(self, segment: int | np.intp) -> Leg:
        """The leg that the segment with that index belongs to."""
        hop = self.segments.leg[segment]
        return self.legs[int(self.leg_index[hop])]


class _Arcs(NamedTuple):
    """The track over the ground from each fix to the next. A geodesic is an arc with no turn."""

    lon: Floats  # degrees, at its start
    lat: Floats
    azimuth: Floats  # degrees true, at its start
    back_azimuth: Floats  # degrees true, looking back from its end
    length: Floats  # m
    turn: Floats  # degrees to the right


def lay_hops(fixes: list[Fix], mission: Mission, datum: Datum, maintains: str) -> Hops:
    """The path as timed hops, for an aircraft that `maintains` its heading, track or groundspeed."""
    if len(fixes) < 2:
        raise input_error(mission.where("route"), _GOES_NOWHERE)
    levels = datum.levels([fix.at for fix in fixes])
    is_agl = np.array([fix.at.reference == "agl" for fix in fixes])
    seconds = np.array([fix.seconds for fix in fixes[1:]], float)  # NaN where the time is not given
    hops = _untimed_hops(fixes, levels, is_agl, seconds, mission, maintains)

    is_timed = ~np.isnan(seconds)
    moves = (hops.length > 0) | (hops.altitude_rise != 0)
    start_fixes = np.flatnonzero(np.where(is_timed, seconds > 0, moves))
    if not len(start_fixes):
        raise input_error(mission.where("route"), _GOES_NOWHERE)
    end_fixes = start_fixes + 1
    hops = replace(hops[start_fixes], leg=np.arange(len(start_fixes)))
    is_timed = is_timed[start_fixes]

    legs, leg_index = group_into_legs(fixes, start_fixes, hops)
    vertical_time = vertical_times(hops, [fixes[index] for index in end_fixes.tolist()], is_timed, mission)
    _refuse_instant_climbs(hops, vertical_time, legs, leg_index)
    segments, progress = timed_segments(hops, vertical_time, is_timed, mission)

    # Only at the start and the end of the flight is a low point on the ground whatever its reference.
    may_be_grounded = is_agl.copy()
    may_be_grounded[[start_fixes[0], end_fixes[-1]]] = True
    is_grounded = may_be_grounded & (levels.height <= ON_THE_GROUND)
    return Hops(legs, leg_index, segments, progress, is_timed, is_grounded[start_fixes], is_grounded[end_fixes])


def _untimed_hops(
    fixes: list[Fix], levels: WaypointLevels, is_agl: Flags, seconds: Floats, mission: Mission, maintains: str
) -> Segments:
    """One segment from each fix to the next. Its duration is 0, unless `seconds` gives it."""
    ends = fixes[1:]
    arcs = _arcs(fixes)
    follows_ground = is_agl[:-1] & is_agl[1:]
    rise = np.where(follows_ground, np.diff(levels.height), np.diff(levels.altitude))
    rise[np.abs(rise) < _ROUNDING] = 0

    is_timed = ~np.isnan(seconds)
    climbs_or_waits = (np.abs(rise) > arcs.length) | is_timed
    in_place = ((arcs.length < _SAME_PLACE) & climbs_or_waits) | (arcs.length <= _ROUNDING)
    length = np.where(in_place, 0, arcs.length)

    planned_speed = np.where(in_place, 0, np.array([fix.speed for fix in ends], float))
    with np.errstate(invalid="ignore", divide="ignore"):
        timed_speed = np.minimum(length / seconds, _FASTEST_LOGGED * top_speed(mission.aircraft))
        speed = np.where(is_timed, timed_speed, planned_speed)
        is_standing = np.hypot(length, rise) < _STANDING * np.where(is_timed, seconds, length / speed)

    return Segments(
        leg=np.zeros(len(ends), np.int64),
        lon=arcs.lon,
        lat=arcs.lat,
        azimuth=_facing(arcs, in_place),
        height=levels.height[:-1],
        altitude=np.where(follows_ground, np.nan, levels.altitude[:-1]),
        time=np.zeros(len(ends)),
        distance=np.zeros(len(ends)),
        length=length,
        turn=arcs.turn * ~in_place,
        rise=np.diff(levels.height),
        altitude_rise=rise,
        duration=np.nan_to_num(seconds),
        speed=speed,
        holds_track=((maintains == "track") & ~in_place).astype(np.int64),
        holds_ground_speed=((maintains == "groundspeed") | in_place).astype(np.int64),
        laps=np.array([fix.laps for fix in ends], float),
        idle=np.array([fix.idle for fix in ends], bool) | is_standing,
    )


def _arcs(fixes: list[Fix]) -> _Arcs:
    lon = [fix.at.lon for fix in fixes]
    lat = [fix.at.lat for fix in fixes]
    turn = np.array([fix.turn for fix in fixes[1:]])
    chord_azimuth, chord_back_azimuth, chord = np.array(WGS84.inv(lon[:-1], lat[:-1], lon[1:], lat[1:]), float)
    # At each end, an arc meets its chord at half of its turn.
    return _Arcs(
        lon=np.array(lon[:-1]),
        lat=np.array(lat[:-1]),
        azimuth=chord_azimuth - turn / 2,
        back_azimuth=chord_back_azimuth + turn / 2,
        length=chord / np.sinc(turn / 360),
        turn=turn,
    )


def _facing(arcs: _Arcs, in_place: Flags) -> Floats:
    """The azimuth of each hop. A hover faces the way that it came, or at the start the way that it will go."""
    last_move = np.maximum.accumulate(np.where(in_place, -1, np.arange(len(in_place))))
    has_moved = last_move >= 0
    first_azimuth = next(iter(arcs.azimuth[~in_place]), 0.0)
    hover_azimuth = np.where(has_moved, arcs.back_azimuth[last_move] + 180, first_azimuth)
    return np.where(in_place, hover_azimuth, arcs.azimuth)


def _refuse_instant_climbs(hops: Segments, vertical_time: Floats, legs: list[Leg], leg_index: Ints) -> None:
    """A vertical hop would take no time if nothing gave its rate."""
    is_instant = (hops.length == 0) & (hops.duration + vertical_time == 0)
    if not is_instant.any():
        return
    keys = {"aircraft.climb_rate" if rise > 0 else "aircraft.descent_rate" for rise in hops.altitude_rise[is_instant]}
    leg = legs[leg_index[is_instant.argmax()]]
    raise input_error(leg.where, f"{leg} is vertical, so it has no time. Add {' and '.join(sorted(keys))}.")
