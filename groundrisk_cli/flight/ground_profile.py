"""Lays a flight over the ground: cuts it where the ground bends, and refuses it where it goes under."""

from dataclasses import replace

import numpy as np

from groundrisk_cli.diagnostics.catalogue.heights import below_ground
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.heights import Datum
from groundrisk_cli.flight.legs import Hops, slowed_for_climb
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.flight.segments import Segments, parts_within
from groundrisk_cli.flight.thinning import thinned
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.spec.mission import Mission

_ROUNDING = 0.5  # m under the ground, anywhere
_TOLERANCE = 15.0  # m under it, in a log, a take-off or a landing: barometers drift, and terrain data is coarse
_NEAR_THE_ENDS = 1000.0  # m of a take-off or a landing
_WIDEST_STEP, _STEPS_A_CELL, _MOST_POINTS = 10.0, 8, 500_000
_STRAIGHT_WITHIN, _OF_THE_HEIGHT = 0.25, 0.01  # m, and a share: the larger holds


def over_the_ground(hops: Hops, plan: Plan, mission: Mission, datum: Datum) -> Segments:
    """Segments along which the height above the ground, too, changes linearly."""
    whole = hops.segments
    step = np.inf
    if datum.terrain:
        step = max(min(datum.terrain.cell_size / _STEPS_A_CELL, _WIDEST_STEP), whole.length.sum() / _MOST_POINTS)
    # Points along each segment, both of its ends among them.
    counts = parts_within(whole.length, step) + 1
    owner = np.repeat(np.arange(len(whole)), counts)
    rank = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    share = rank / (counts - 1)[owner]
    lon, lat, _ = whole.place(share, owner)
    ground = datum.ground(lon, lat)
    planned = whole.altitude_rise[owner] * share
    follows = np.isnan(whole.altitude)[owner]
    height = np.where(follows, whole.height[owner] + planned, whole.altitude[owner] + planned - ground)
    _check_clearance(hops, plan, datum, owner, share, (lon, lat, height))
    height = np.maximum(height, 0)
    tolerance = np.maximum(_STRAIGHT_WITHIN, _OF_THE_HEIGHT * height)
    ends = (share == 0) | (share == 1)
    kept = np.arange(len(owner))
    if not ends.all():
        kept = thinned(kept.astype(float), np.column_stack([ground, height]), tolerance, ends)
    first, last = (side[np.diff(owner[kept]) == 0] for side in (kept[:-1], kept[1:]))
    pieces = whole[owner[first]].portion(share[first], share[last])
    rise = height[last] - height[first]
    altitude_rise = np.where(follows[first], rise + ground[last] - ground[first], pieces.altitude_rise)
    pieces = replace(pieces, height=height[first], rise=rise, altitude_rise=altitude_rise)
    return _slowed_by_slopes(pieces, hops, mission) if datum.terrain else pieces


def _slowed_by_slopes(pieces: Segments, hops: Hops, mission: Mission) -> Segments:
    """Following the ground takes longer where it is steeper than the aircraft can climb or descend."""
    aircraft = mission.aircraft
    rate = np.where(pieces.altitude_rise > 0, aircraft.climb_rate or np.inf, aircraft.descent_rate or np.inf)
    follows = np.isnan(pieces.altitude) & ~hops.is_timed[pieces.leg]
    vertical_time = np.where(follows, np.abs(pieces.altitude_rise) / rate, 0)
    if aircraft.kind != "fixed_wing":
        pieces = slowed_for_climb(pieces, vertical_time * (1 - 1e-9))
    return replace(pieces, duration=np.maximum(pieces.duration, vertical_time * pieces.laps))


def _check_clearance(
    hops: Hops, plan: Plan, datum: Datum, owner: Ints, share: Floats, points: tuple[Floats, Floats, Floats]
) -> None:
    lon, lat, height = points
    if height.min() >= -_ROUNDING:
        return
    whole, hop = hops.segments, hops.segments.leg[owner]
    along = (np.cumsum(whole.length) - whole.length)[owner] + whole.length[owner] * share
    lengths = np.bincount(whole.leg, whole.length)
    ends = np.cumsum(lengths)[hop]
    takes_off = hops.leaves_ground[hop] & (along - (ends - lengths[hop]) <= _NEAR_THE_ENDS)
    lands = hops.meets_ground[hop] & (ends - along <= _NEAR_THE_ENDS)
    under = height < -np.where(takes_off | lands | plan.is_log, _TOLERANCE, _ROUNDING)
    worst = int(np.where(under, height, np.inf).argmin() if under.any() else height.argmin())
    leg = hops.legs[hops.leg_of[hop[worst]]]
    fact = (
        f"{-height[worst]:,.1f} m under the ground on {leg}, {along[worst] / 1000:,.2f} km along the route, "
        f"at lat {lat[worst]:.5f}, lon {lon[worst]:.5f}"
    )
    if under.any():
        ground = float(datum.ground(lon[worst : worst + 1], lat[worst : worst + 1])[0])
        source = (
            f"{datum.terrain.name} puts the ground there" if datum.terrain else "With no `terrain` the ground is flat,"
        )
        level = f"{source} at {ground:,.0f} m" if datum.terrain or ground else f"{source} and level with the take-off"
        advice = "Raise the path, correct route.height_reference, or set route.height."
        raise input_error(leg.where, f"the path is {fact}. {level}. {advice}", "route.height")
    plan.warn(below_ground(fact, _TOLERANCE))
