"""Lays a flight over the ground: cuts it where the ground bends, and refuses it where it goes under."""

from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.diagnostics.catalogue.heights import below_ground
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.heights import Datum
from groundrisk_cli.flight.hop_times import slowed_for_climb
from groundrisk_cli.flight.hops import Hops
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.flight.segments import Segments, parts_within
from groundrisk_cli.flight.thinning import points_to_keep
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.spec.mission import Mission

_ROUNDING_DEPTH = 0.5  # m under the ground that are let pass anywhere
_TOLERATED_DEPTH = 15.0  # m, in a log, a take-off or a landing: barometers drift, and terrain data is coarse
_NEAR_THE_ENDS = 1000.0  # m that count as a take-off or a landing
_WIDEST_STEP = 10.0  # m between the points of the profile
_STEPS_A_CELL = 8  # of the terrain
_MOST_POINTS = 500_000  # about; a longer flight takes wider steps
_STRAIGHT_WITHIN = 0.25  # m by which a segment's height, or the ground under it, may miss the profile
_STRAIGHT_WITHIN_SHARE = 0.01  # the same as a share of the height; the larger holds
_TIME_ROUNDING = 1e-9  # share of a climb's time, so that a leg which was slowed already is not slowed again


@dataclass(frozen=True)
class _GroundProfile:
    """Points along each segment, both of its ends among them. One value a point."""

    segment: Ints  # the index of the segment that it lies on
    fraction: Floats  # of the way along that segment
    lon: Floats  # degrees
    lat: Floats  # degrees
    ground: Floats  # m above sea level
    height: Floats  # m above the ground; negative under it
    follows_ground: Flags  # its segment keeps a height above the ground, not an altitude


def over_the_ground(hops: Hops, plan: Plan, mission: Mission, datum: Datum) -> Segments:
    """Segments along which the height above the ground, too, changes linearly."""
    profile = _profile(hops.segments, datum)
    _check_clearance(profile, hops, plan, datum)
    profile = replace(profile, height=np.maximum(profile.height, 0))
    pieces = _cut_at_bends(hops.segments, profile)
    return _slowed_by_slopes(pieces, hops, mission) if datum.terrain else pieces


def _profile(segments: Segments, datum: Datum) -> _GroundProfile:
    step = np.inf
    if datum.terrain:
        finest_step = min(datum.terrain.cell_size / _STEPS_A_CELL, _WIDEST_STEP)
        step = max(finest_step, segments.length.sum() / _MOST_POINTS)
    counts = parts_within(segments.length, step) + 1
    segment = np.repeat(np.arange(len(segments)), counts)
    first_point = np.cumsum(counts) - counts
    fraction = (np.arange(len(segment)) - first_point[segment]) / (counts - 1)[segment]
    lon, lat, _ = segments.place(fraction, segment)
    ground = datum.ground(lon, lat)
    planned_rise = segments.altitude_rise[segment] * fraction
    follows_ground = np.isnan(segments.altitude)[segment]
    height = np.where(
        follows_ground, segments.height[segment] + planned_rise, segments.altitude[segment] + planned_rise - ground
    )
    return _GroundProfile(segment, fraction, lon, lat, ground, height, follows_ground)


def _cut_at_bends(segments: Segments, profile: _GroundProfile) -> Segments:
    bends = _bends(profile)
    is_within_segment = np.diff(profile.segment[bends]) == 0
    start = bends[:-1][is_within_segment]
    end = bends[1:][is_within_segment]
    pieces = segments[profile.segment[start]].portion(profile.fraction[start], profile.fraction[end])
    rise = profile.height[end] - profile.height[start]
    rise_with_ground = rise + profile.ground[end] - profile.ground[start]
    altitude_rise = np.where(profile.follows_ground[start], rise_with_ground, pieces.altitude_rise)
    return replace(pieces, height=profile.height[start], rise=rise, altitude_rise=altitude_rise)


def _bends(profile: _GroundProfile) -> Ints:
    """The points at which a segment starts or ends, or the ground or the height changes its slope."""
    points = np.arange(len(profile.segment))
    is_end = (profile.fraction == 0) | (profile.fraction == 1)
    if is_end.all():
        return points
    tolerance = np.maximum(_STRAIGHT_WITHIN, _STRAIGHT_WITHIN_SHARE * profile.height)
    return points_to_keep(points.astype(float), np.column_stack([profile.ground, profile.height]), tolerance, is_end)


def _slowed_by_slopes(pieces: Segments, hops: Hops, mission: Mission) -> Segments:
    """Following the ground takes longer where it is steeper than the aircraft can climb or descend."""
    aircraft = mission.aircraft
    rate = np.where(pieces.altitude_rise > 0, aircraft.climb_rate or np.inf, aircraft.descent_rate or np.inf)
    may_slow = np.isnan(pieces.altitude) & ~hops.is_timed[pieces.leg]
    vertical_time = np.where(may_slow, np.abs(pieces.altitude_rise) / rate, 0)
    if aircraft.kind != "fixed_wing":
        pieces = slowed_for_climb(pieces, vertical_time * (1 - _TIME_ROUNDING))
    return replace(pieces, duration=np.maximum(pieces.duration, vertical_time * pieces.laps))


def _check_clearance(profile: _GroundProfile, hops: Hops, plan: Plan, datum: Datum) -> None:
    """Refuses a path that goes under the ground, or warns of it where that is tolerated."""
    height = profile.height
    if height.min() >= -_ROUNDING_DEPTH:
        return
    length = hops.segments.length
    distance = (np.cumsum(length) - length)[profile.segment] + length[profile.segment] * profile.fraction
    hop = hops.segments.leg[profile.segment]
    is_tolerated = _is_take_off_or_landing(hops, hop, distance) | plan.is_log
    is_too_deep = height < -np.where(is_tolerated, _TOLERATED_DEPTH, _ROUNDING_DEPTH)
    candidates = np.where(is_too_deep, height, np.inf) if is_too_deep.any() else height
    worst = int(candidates.argmin())
    leg = hops.leg_at(profile.segment[worst])
    dip = (
        f"{-height[worst]:,.1f} m under the ground on {leg}, {distance[worst] / 1000:,.2f} km along the route, "
        f"at lat {profile.lat[worst]:.5f}, lon {profile.lon[worst]:.5f}"
    )
    if is_too_deep.any():
        only_worst = slice(worst, worst + 1)
        ground = datum.ground(profile.lon[only_worst], profile.lat[only_worst]).item()
        advice = "Raise the path, correct route.height_reference, or set route.height."
        raise input_error(leg.where, f"the path is {dip}. {_ground_in_words(ground, datum)}. {advice}", "route.height")
    plan.warn(below_ground(dip, _TOLERATED_DEPTH))


def _is_take_off_or_landing(hops: Hops, hop: Ints, distance: Floats) -> Flags:
    """For points on those hops, that far [m] along the route."""
    hop_lengths = np.bincount(hops.segments.leg, hops.segments.length)
    hop_end = np.cumsum(hop_lengths)[hop]
    hop_start = hop_end - hop_lengths[hop]
    takes_off = hops.leaves_ground[hop] & (distance - hop_start <= _NEAR_THE_ENDS)
    lands = hops.meets_ground[hop] & (hop_end - distance <= _NEAR_THE_ENDS)
    return np.asarray(takes_off | lands)


def _ground_in_words(elevation: float, datum: Datum) -> str:
    if datum.terrain:
        return f"{datum.terrain.name} puts the ground there at {elevation:,.0f} m"
    if elevation:
        return f"With no `terrain` the ground is flat, at {elevation:,.0f} m"
    return "With no `terrain` the ground is flat, and level with the take-off"
