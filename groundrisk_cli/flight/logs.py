"""What a log needs beyond its reader: the time before take-off cut away, and its clock checked."""

from dataclasses import replace

import numpy as np

from groundrisk_cli.diagnostics.catalogue.flight import log_too_fast
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.heights import Datum
from groundrisk_cli.flight.path import ON_THE_GROUND_IN_A_LOG, Fix
from groundrisk_cli.flight.performance import top_speed
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import cartesian
from groundrisk_cli.spec.mission import Mission

_WALKING = 1.0  # m/s, at which a parked aircraft may be carried
_PARKED_DRIFT = 1.5  # m by which its position may wander besides
_HOVER = 0.3  # m/s, up to which the aircraft hovers
_JUMP = 500.0  # m, past which a step that is too fast is a false position
_JITTER = 20.0  # m by which a step may be longer than the aircraft can fly

# Speeds, as multiples of the aircraft's top speed.
_IMPOSSIBLE_MEAN = 2  # over the whole log
_IMPOSSIBLE_STEP = 5  # from one point to the next
_DOUBTFUL_STEP = 1.1


def airborne_part(fixes: list[Fix], plan: Plan, mission: Mission, datum: Datum) -> list[Fix]:
    """A log's fixes from take-off to landing, with its own timing or that of `route.speed`."""
    if len(fixes) < 2:
        return fixes
    lon, lat, seconds = np.array([(fix.at.lon, fix.at.lat, fix.seconds) for fix in fixes], float).T
    # From here on, these hold one value for each step from a fix to the next.
    seconds = seconds[1:]
    length = np.linalg.norm(np.diff(cartesian(lon, lat), axis=0), axis=1)

    take_off, landing = _take_off_and_landing(fixes, length, seconds, datum)
    seconds_parked = seconds[:take_off].sum() + seconds[landing:].sum()
    if seconds_parked:
        plan.assume(f"{seconds_parked:,.0f} s on the ground before and after the flight are not counted")
    fixes = fixes[take_off : landing + 1]
    length = length[take_off:landing]
    seconds = seconds[take_off:landing]

    if mission.route.speed:
        plan.assume("route.speed replaces the log's timing, but for its hovers")
        has_moved = [True, *(length > _HOVER * seconds)]
        return [replace(fix, seconds=None) if moved else fix for fix, moved in zip(fixes, has_moved, strict=True)]
    _check_speeds(fixes, length, seconds, plan, mission)
    plan.assume("the log keeps its own timing")
    return fixes


def _take_off_and_landing(fixes: list[Fix], length: Floats, seconds: Floats, datum: Datum) -> tuple[int, int]:
    """The indices of those fixes. A log that never leaves the ground is kept whole."""
    is_low = datum.levels([fix.at for fix in fixes]).height <= ON_THE_GROUND_IN_A_LOG
    is_parked = is_low[:-1] & is_low[1:] & (length < _WALKING * seconds + _PARKED_DRIFT)
    flying = np.flatnonzero(~is_parked)
    if not len(flying):
        return 0, len(length)
    return flying[0], flying[-1] + 1


def _check_speeds(fixes: list[Fix], length: Floats, seconds: Floats, plan: Plan, mission: Mission) -> None:
    """Refuses a log that is far faster than the aircraft, and warns of one that is a little faster."""
    fastest = top_speed(mission.aircraft)
    if length.sum() > _IMPOSSIBLE_MEAN * fastest * seconds.sum():
        raise input_error(
            mission.where("route"),
            f"has times that make it {length.sum() / seconds.sum():,.0f} m/s on average, far more than the aircraft "
            "can fly. Check their unit and the positions, or set route.speed to replace them.",
        )
    is_jump = (length > _JUMP) & (length > _IMPOSSIBLE_STEP * fastest * seconds)
    if is_jump.any():
        jump = is_jump.argmax()
        message = f"the position jumps {length[jump]:,.0f} m in {seconds[jump]:.3g} s. Remove the false points."
        raise input_error(fixes[jump + 1].at.where, message)
    if (length > _DOUBTFUL_STEP * fastest * seconds + _JITTER).any():
        plan.warn(log_too_fast(fastest))
