"""From a flight path to legs: geodesics, arcs, vertical legs and waits, each with its time."""

from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.flight.heights import Datum
from groundrisk_cli.flight.path import ON_THE_GROUND, PRIMITIVES, Fix
from groundrisk_cli.flight.segments import Segments, parts_within
from groundrisk_cli.flight.timing import Progress, progress_in_wind
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.earth import WGS84
from groundrisk_cli.spec.mission import Mission

_NOWHERE = "goes nowhere and takes no time. Give two different waypoints, or a `wait`."
_NAMES = {"flight": "leg", "vertical": "climb or descent", "endless": "endless loop"}
_SAME_PLACE = 0.5  # m: a climb between points closer than this is vertical
_STEADY_HEADING = 20_000.0  # m of a geodesic that are timed with one heading
_STEADY_TURN = 15.0  # degrees of an arc that are
_STANDING = 0.3  # m/s
_FASTEST_LOGGED = 1.5  # times max_speed: a tailwind may add that much, and more is noise


@dataclass(frozen=True)
class Leg:
    kind: str  # flight | vertical | wait | loiter | endless, or one of PRIMITIVES
    start: int  # waypoint numbers, from 1; home is 0
    end: int
    where: Where

    def __str__(self) -> str:
        if self.kind in PRIMITIVES:
            return f"primitive {self.start}"
        start, end = (f"waypoint {number}" if number else "home" for number in (self.start, self.end))
        if self.start == self.end or self.kind in ("loiter", "endless"):
            return f"the {_NAMES.get(self.kind, self.kind)} at {end}"
        return f"the leg from {start} to {end.removeprefix('waypoint ') if self.start else end}"


@dataclass(frozen=True)
class Hops:
    """The ways from each fix to the next that take any time. `segments.leg` counts hops."""

    legs: list[Leg]
    leg_of: Ints  # by hop
    segments: Segments
    progress: Progress  # by segment
    is_timed: Flags  # by hop: the file gave its time
    leaves_ground: Flags  # by hop
    meets_ground: Flags


def lay_hops(fixes: list[Fix], mission: Mission, datum: Datum, maintains: str) -> Hops:
    if len(fixes) < 2:
        raise input_error(mission.where("route"), _NOWHERE)
    altitude, height = datum.levels([fix.at for fix in fixes])
    lon, lat = [fix.at.lon for fix in fixes], [fix.at.lat for fix in fixes]
    azimuth, backwards, length = (np.array(part, float) for part in WGS84.inv(lon[:-1], lat[:-1], lon[1:], lat[1:]))
    turn = np.array([fix.turn for fix in fixes[1:]])
    azimuth, backwards, length = azimuth - turn / 2, backwards + turn / 2, length / np.sinc(turn / 360)
    table = [(f.speed, f.seconds, f.laps, f.idle, f.climb_rate, f.descent_rate, f.at.reference == "agl") for f in fixes]
    speed, seconds, laps, idle, climb_rate, descent_rate, follows = np.array(table, float).T
    follows = follows[:-1] * follows[1:] > 0
    rise, seconds = np.where(follows, np.diff(height), np.diff(altitude)), seconds[1:]
    rise[np.abs(rise) < 1e-6] = 0
    is_timed = ~np.isnan(seconds)
    in_place = (length < _SAME_PLACE) & ((np.abs(rise) > length) | is_timed) | (length <= 1e-6)
    length = np.where(in_place, 0, length)
    hops = np.flatnonzero(np.where(is_timed, seconds > 0, (length > 0) | (rise != 0)))
    if not len(hops):
        raise input_error(mission.where("route"), _NOWHERE)
    with np.errstate(invalid="ignore", divide="ignore"):
        fastest = _FASTEST_LOGGED * (mission.aircraft.max_speed or 2 * mission.aircraft.cruise_speed)
        speed = np.where(is_timed, np.minimum(length / seconds, fastest), speed[1:] * ~in_place)
        standing = np.hypot(length, rise) < _STANDING * np.where(is_timed, seconds, length / speed)
    whole = Segments(
        leg=np.zeros(len(length), np.int64),
        lon=np.array(lon[:-1]),
        lat=np.array(lat[:-1]),
        azimuth=_facing(azimuth, backwards, in_place),
        height=height[:-1],
        altitude=np.where(follows, np.nan, altitude[:-1]),
        time=np.zeros(len(length)),
        distance=np.zeros(len(length)),
        length=length,
        turn=turn * ~in_place,
        rise=np.diff(height),
        altitude_rise=rise,
        duration=np.nan_to_num(seconds),
        speed=speed,
        holds_track=((maintains == "track") & ~in_place).astype(np.int64),
        holds_ground_speed=((maintains == "groundspeed") | in_place).astype(np.int64),
        laps=laps[1:],
        idle=(idle[1:] > 0) | standing,
    )[hops]
    legs, leg_of = _legs(fixes, hops, whole)
    rates = _rates(mission, whole.altitude_rise, climb_rate[1:][hops], descent_rate[1:][hops])
    vertical_time = np.where(is_timed[hops], 0, np.abs(whole.altitude_rise) / rates)
    _refuse_untimed((whole.length == 0) & (whole.duration + vertical_time == 0), whole, [legs[leg] for leg in leg_of])
    segments, progress = _timed(replace(whole, leg=np.arange(len(hops))), vertical_time, is_timed[hops], mission)
    on_ground = (height <= ON_THE_GROUND) & np.array([fix.at.reference == "agl" for fix in fixes])
    on_ground[[hops[0], hops[-1] + 1]] = height[[hops[0], hops[-1] + 1]] <= ON_THE_GROUND
    return Hops(legs, leg_of, segments, progress, is_timed[hops], on_ground[hops], on_ground[hops + 1])


def _facing(azimuth: Floats, backwards: Floats, in_place: Flags) -> Floats:
    """A hover faces the way that it came, or at the start the way that it will go."""
    last_move = np.maximum.accumulate(np.where(in_place, -1, np.arange(len(azimuth))))
    first = next(iter(azimuth[~in_place]), 0.0)
    return np.where(in_place, np.where(last_move < 0, first, backwards[last_move] + 180), azimuth)


def _legs(fixes: list[Fix], hops: Ints, whole: Segments) -> tuple[list[Leg], Ints]:
    """A leg is one hop, or all those of a primitive, a loiter or an endless lap."""
    legs: list[Leg] = []
    leg_of, last_group = [], None
    for hop, length, rise in zip(hops.tolist(), whole.length.tolist(), whole.altitude_rise.tolist(), strict=True):
        start, end = fixes[hop : hop + 2]
        kind = "endless" if end.endless else end.kind if length else "vertical" if rise else "wait"
        kind = end.kind if end.kind in PRIMITIVES else kind
        group = (kind, end.endless or end.number) if kind in ("endless", "loiter") else None
        if not legs or not (end.continues or (group and group == last_group)):
            legs.append(Leg(kind, start.number, end.number, end.at.where))
        elif end.continues and not group:
            legs[-1] = replace(legs[-1], end=end.number)
        last_group = group
        leg_of.append(len(legs) - 1)
    return legs, np.array(leg_of)


def _rates(mission: Mission, rise: Floats, climb: Floats, descent: Floats) -> Floats:
    """The plan's own, as far as the aircraft can."""
    aircraft = mission.aircraft
    return np.where(
        rise > 0, np.fmin(climb, aircraft.climb_rate or np.inf), np.fmin(descent, aircraft.descent_rate or np.inf)
    )


def _refuse_untimed(untimed: Flags, whole: Segments, legs: list[Leg]) -> None:
    if untimed.any():
        keys = sorted({f"aircraft.{'climb' if rise > 0 else 'descent'}_rate" for rise in whole.altitude_rise[untimed]})
        leg = legs[untimed.argmax()]
        raise input_error(leg.where, f"{leg} is vertical, so it has no time. Add {' and '.join(keys)}.")


def _timed(whole: Segments, vertical_time: Floats, is_timed: Flags, mission: Mission) -> tuple[Segments, Progress]:
    if mission.aircraft.kind != "fixed_wing":
        whole = slowed_for_climb(whole, vertical_time)
    parts = whole.split(np.maximum(parts_within(whole.length, _STEADY_HEADING), parts_within(whole.turn, _STEADY_TURN)))
    progress = progress_in_wind(parts.at(0.5), mission)
    horizontal = np.where(parts.speed > 0, parts.length * progress.pace, 0)
    by_hop = np.where(is_timed, whole.duration, np.maximum(np.bincount(parts.leg, horizontal), vertical_time))
    # An arc whose time is given keeps its turn rate.
    horizontal = np.where(is_timed[parts.leg] & (parts.turn != 0), parts.length, horizontal)
    share = np.divide(
        horizontal, np.bincount(parts.leg, horizontal)[parts.leg], out=np.ones(len(parts)), where=horizontal > 0
    )
    return replace(parts, duration=by_hop[parts.leg] * share * parts.laps), progress


def slowed_for_climb(whole: Segments, vertical_time: Floats) -> Segments:
    """An aircraft that can hover spreads a steep leg's distance over the time of the climb."""
    slowed = (whole.length > 0) & (whole.speed * vertical_time > whole.length)
    holds_track = np.where(slowed, 0, whole.holds_track)
    return replace(
        whole,
        speed=np.divide(whole.length, vertical_time, out=whole.speed.copy(), where=slowed),
        holds_track=holds_track,
        holds_ground_speed=whole.holds_ground_speed + whole.holds_track - holds_track,
    )
