"""What a log needs beyond its reader: the time before take-off cut away, and its clock checked."""

from dataclasses import replace

import numpy as np

from groundrisk_cli.diagnostics.catalogue.flight import log_too_fast
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.heights import Datum
from groundrisk_cli.flight.path import ON_THE_GROUND_IN_A_LOG, Fix
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.physics.earth import cartesian
from groundrisk_cli.spec.mission import Mission

_WALKING = 1.0  # m/s
_JUMP = 500.0  # m, at five times the aircraft's greatest speed
_JITTER = 20.0  # m
_HOVER = 0.3  # m/s


def airborne(fixes: list[Fix], plan: Plan, mission: Mission, datum: Datum) -> list[Fix]:
    if len(fixes) < 2:
        return fixes
    lon, lat, seconds = np.array([(fix.at.lon, fix.at.lat, fix.seconds) for fix in fixes], float).T
    length, seconds = np.linalg.norm(np.diff(cartesian(lon, lat), axis=0), axis=1), seconds[1:]
    low = datum.levels([fix.at for fix in fixes])[1] <= ON_THE_GROUND_IN_A_LOG
    flying = np.flatnonzero(~(low[:-1] & low[1:] & (length < _WALKING * seconds + ON_THE_GROUND_IN_A_LOG)))
    first, last = (flying[0], flying[-1] + 1) if len(flying) else (0, len(length))
    if parked := seconds[:first].sum() + seconds[last:].sum():
        plan.assume(f"{parked:,.0f} s on the ground before and after the flight are not counted")
    fixes, length, seconds = fixes[first : last + 1], length[first:last], seconds[first:last]
    if mission.route.speed:
        plan.assume("route.speed replaces the log's timing, but for its hovers")
        moves = [True, *(length > _HOVER * seconds)]
        return [replace(fix, seconds=None) if moved else fix for fix, moved in zip(fixes, moves, strict=True)]
    most = mission.aircraft.max_speed or 2 * mission.aircraft.cruise_speed
    if length.sum() > 2 * most * seconds.sum():
        raise input_error(
            mission.where("route"),
            f"has times that make it {length.sum() / seconds.sum():,.0f} m/s on average, far more than the aircraft "
            "can fly. Check their unit and the positions, or set route.speed to replace them.",
        )
    for hop in np.flatnonzero((length > _JUMP) & (length > 5 * most * seconds))[:1]:
        message = f"the position jumps {length[hop]:,.0f} m in {seconds[hop]:.3g} s. Remove the false points."
        raise input_error(fixes[hop + 1].at.where, message)
    if (length > 1.1 * most * seconds + _JITTER).any():
        plan.warn(log_too_fast(most))
    plan.assume("the log keeps its own timing")
    return fixes
