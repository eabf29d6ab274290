"""The plan that a start state and trim primitives stand for. Avanzini and Martinez 2019, Eqs. 1-4."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue, Problems
from groundrisk_cli.flight.path import Trim
from groundrisk_cli.flight.performance import check_trim
from groundrisk_cli.flight.plan import Action, Plan, Step
from groundrisk_cli.physics.earth import along_arc
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.primitives import Primitive
from groundrisk_cli.spec.route import Waypoint

_WIDEST_ARC = 90.0  # degrees between two points of the path
_LONGEST_STEP = 1_000_000.0  # m between two points of the path
_ROUNDING_DEPTH = 0.01  # m under the ground that are let pass
_ROUNDING_STEPS = 1e-9  # of a step, which does not begin another
_FULL_CIRCLE = 360 - 1e-6  # degrees, less rounding


class _Motion(NamedTuple):
    """What one primitive does, in still air."""

    forward: float  # m/s, horizontal
    seconds: float
    length: float  # m, horizontal
    rise: float  # m
    turn: float  # degrees to the right
    is_timed: bool  # it keeps its time in any wind. Otherwise it keeps its length, and the wind sets the time


def plan_from_primitives(mission: Mission) -> Plan:
    """The plan of `route.start` and `route.primitives`. Reports every primitive that cannot be flown."""
    route = mission.route
    assert route.start and route.primitives
    # A trim holds its climb rate whatever the ground does, so over terrain heights count from under the start.
    reference = "takeoff" if mission.terrain else "agl"
    at = Waypoint(
        mission.where("route.start"), route.start.lat, route.start.lon, route.start.height, reference=reference
    )
    heading = route.start.heading
    plan = Plan("motion primitives", [Step(Action.GO, at)], home=replace(at, height=None))
    heights_are_agl = (route.height_reference or reference) == "agl" and route.height is None
    default_speed = route.speed or mission.aircraft.cruise_speed

    problems = Problems()
    for number, primitive in enumerate(route.primitives, 1):
        where = mission.where(f"route.primitives.{number}")
        name = f"primitive {number}"
        with problems.gather(where):
            start = replace(at, where=where)
            motion = _motion(primitive, default_speed)
            steps, heading = _steps(start, heading, motion, steps_so_far=len(plan.steps))
            plan.steps += steps
            at = steps[-1].at
            check_trim(name, motion.forward, primitive.climb_rate, primitive.turn_rate, mission)
            if heights_are_agl:
                _check_above_ground(name, start, at, primitive.climb_rate, motion.seconds)
    problems.raise_any()
    if any(primitive.speed is None for primitive in route.primitives):
        plan.assume(f"a primitive with no speed is flown at {default_speed:g} m/s")
    return plan


def _motion(primitive: Primitive, default_speed: float) -> _Motion:
    vertical = abs(primitive.climb_rate)
    speed = default_speed if primitive.speed is None else primitive.speed
    if primitive.speed == 0:
        speed = vertical  # a hover, or with a climb rate a vertical climb
    if speed < vertical:
        raise InvalidValue(
            f"climbs or descends faster than its speed of {speed:g} m/s, which is along the path. Check both."
        )
    if primitive.length and not speed:
        raise InvalidValue("is a hover, which has no length. Give its `duration`.")
    forward = math.sqrt(speed**2 - vertical**2)
    seconds = primitive.duration or (primitive.length or 0) / speed
    length = forward * seconds
    return _Motion(
        forward,
        seconds,
        length,
        rise=primitive.climb_rate * seconds,
        turn=primitive.turn_rate * seconds,
        is_timed=bool(primitive.duration) or not length,
    )


def _kind(motion: _Motion) -> str:
    """One of `PRIMITIVES`."""
    if motion.length and motion.turn:
        return "helical" if motion.rise else "turning"
    if motion.rise:
        return "climbing" if motion.rise > 0 else "descending"
    return "straight" if motion.length else "hovering"


def _step_count(motion: _Motion) -> int:
    if not motion.length:
        return 1
    steps_needed = max(abs(motion.turn) / _WIDEST_ARC, motion.length / _LONGEST_STEP)
    return max(math.ceil(steps_needed - _ROUNDING_STEPS), 1)


def _steps(start: Waypoint, heading: float, motion: _Motion, steps_so_far: int) -> tuple[list[Step], float]:
    """The steps of one primitive, and the heading at its end."""
    count = _step_count(motion)
    if steps_so_far + count > sizes.MAX_WAYPOINTS:
        raise InvalidValue(
            f"takes the route past the limit of {sizes.MAX_WAYPOINTS:,} quarter turns and legs. Shorten it."
        )
    # Every point is found from the start, so that no error builds up.
    share = np.arange(1, count + 1) / count
    lon, lat, headings = along_arc(
        np.array(start.lon), np.array(start.lat), np.array(heading), motion.length * share, motion.turn * share
    )
    kind = _kind(motion)
    step_turn = motion.turn / count if motion.length else 0.0
    step_seconds = motion.seconds / count if motion.is_timed else None
    steps = []
    for index in range(count):
        height = (start.height or 0) + motion.rise * share[index]
        at = replace(start, lon=float(lon[index]), lat=float(lat[index]), height=height)
        repeats_circle = not motion.rise and abs(motion.turn) * index / count >= _FULL_CIRCLE
        trim = Trim(kind, motion.forward, step_turn, step_seconds, continues=index > 0, idle=repeats_circle)
        # Only the primitive's end counts as a waypoint.
        action = Action.GO if index == count - 1 else Action.REVISIT
        steps.append(Step(action, at, trim=trim))
    return steps, float(headings[-1])


def _check_above_ground(name: str, start: Waypoint, end: Waypoint, climb_rate: float, seconds: float) -> None:
    """Blames only the primitive that enters the ground, and not those that go on under it."""
    start_height = start.height or 0.0
    end_height = end.height or 0.0
    if start_height >= -_ROUNDING_DEPTH > end_height:
        raise InvalidValue(
            f"{name} enters the ground after {start_height / -climb_rate:.3g} s of its {seconds:.3g} s. "
            "Shorten it, or start it higher."
        )
