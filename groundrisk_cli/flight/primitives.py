"""The plan that a start state and trim primitives stand for. Avanzini and Martinez 2019, Eqs. 1-4."""

import math
from dataclasses import replace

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
_LONGEST = 1_000_000.0  # m between them
_ROUNDING = 0.01  # m under the ground


def plan_of_primitives(mission: Mission) -> Plan:
    route, start, problems = mission.route, mission.route.start, Problems()
    assert start and route.primitives
    # A trim holds its climb rate whatever the ground does, so over terrain heights count from under the start.
    at = Waypoint(mission.where("route.start"), start.lat, start.lon, start.height, reference="agl")
    at = replace(at, reference="takeoff") if mission.terrain else at
    plan, heading = Plan("motion primitives", [Step(Action.GO, at)], home=replace(at, height=None)), start.heading
    for number, primitive in enumerate(route.primitives, 1):
        where = mission.where(f"route.primitives.{number}")
        with problems.gather(where):
            forward, seconds = _motion(primitive, mission)
            steps = _steps(replace(at, where=where), heading, primitive, forward, seconds, len(plan.steps))
            plan.steps += [step for step, _ in steps]
            before, at, heading = at.height or 0.0, steps[-1][0].at, steps[-1][1]
            check_trim(f"primitive {number}", forward, primitive.climb_rate, primitive.turn_rate, mission)
            is_flat = (route.height_reference or at.reference) == "agl" and route.height is None
            if is_flat and before >= -_ROUNDING > (at.height or 0):
                raise InvalidValue(
                    f"primitive {number} enters the ground after {before / -primitive.climb_rate:.3g} s of its "
                    f"{seconds:.3g} s. Shorten it, or start it higher."
                )
    problems.raise_any()
    if any(primitive.speed is None for primitive in route.primitives):
        plan.assume(f"a primitive with no speed is flown at {route.speed or mission.aircraft.cruise_speed:g} m/s")
    return plan


def _motion(primitive: Primitive, mission: Mission) -> tuple[float, float]:
    """The horizontal speed and the time, in still air. Speed 0 with a climb rate is a vertical climb."""
    usual, vertical = mission.route.speed or mission.aircraft.cruise_speed, abs(primitive.climb_rate)
    speed = usual if primitive.speed is None else primitive.speed or vertical
    if speed < vertical:
        raise InvalidValue(
            f"climbs or descends faster than its speed of {speed:g} m/s, which is along the path. Check both."
        )
    if primitive.length and not speed:
        raise InvalidValue("is a hover, which has no length. Give its `duration`.")
    return math.sqrt(speed**2 - vertical**2), primitive.duration or (primitive.length or 0) / speed


def _steps(
    start: Waypoint, heading: float, primitive: Primitive, forward: float, seconds: float, so_far: int
) -> list[tuple[Step, float]]:
    """Each with the heading at its end. Every point is found from the start, so that no error builds up."""
    turn, length, rise = primitive.turn_rate * seconds, forward * seconds, primitive.climb_rate * seconds
    count = max(math.ceil(max(abs(turn) / _WIDEST_ARC, length / _LONGEST) - 1e-9), 1) if length else 1
    if so_far + count > sizes.MAX_WAYPOINTS:
        raise InvalidValue(
            f"takes the route past the limit of {sizes.MAX_WAYPOINTS:,} quarter turns and legs. Shorten it."
        )
    share = np.arange(1, count + 1) / count
    lon, lat, onward = along_arc(
        np.array(start.lon), np.array(start.lat), np.array(heading), length * share, turn * share
    )
    kind = "hovering" if not length else ("helical" if rise else "turning") if turn else "straight"
    kind = "straight" if not length and rise else kind
    kind = ("climbing" if rise > 0 else "descending") if kind == "straight" and rise else kind
    # A stated time is kept in any wind. A length takes the time that the wind gives it.
    each = seconds / count if primitive.duration or not length else None
    steps = []
    for rank in range(count):
        at = replace(start, lon=float(lon[rank]), lat=float(lat[rank]), height=(start.height or 0) + rise * share[rank])
        is_repeat = not rise and abs(turn) * rank / count >= 360 - 1e-6
        trim = Trim(kind, forward, turn / count if length else 0.0, each, rank > 0, is_repeat)
        steps.append((Step(Action.GO if rank == count - 1 else Action.REVISIT, at, trim=trim), float(onward[rank])))
    return steps
