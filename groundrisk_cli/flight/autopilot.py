"""Runs a plan's steps in the order that an autopilot would, jumps and all."""

import math
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from groundrisk_cli.diagnostics.catalogue.flight import (
    endless,
    plan_has_no_home,
    plan_has_no_landing,
    plan_too_fast,
    waypoints_not_flown,
)
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.circling import loiter, loiter_to_height
from groundrisk_cli.flight.heights import Datum
from groundrisk_cli.flight.landing import land, return_home
from groundrisk_cli.flight.path import Fix
from groundrisk_cli.flight.pilot import Pilot
from groundrisk_cli.flight.plan import Action, Plan, Step
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.route import Waypoint

_MOST_STEPS = 4 * sizes.MAX_WAYPOINTS  # that are run, with their repeats
_HOME_NUMBER = 0  # waypoints are numbered from 1


def fly(plan: Plan, mission: Mission, datum: Datum) -> list[Fix]:
    """The path that the plan stands for. What is assumed or doubtful on the way is recorded in the plan."""
    return _Autopilot(plan, mission, datum).run()


class _LoopState(NamedTuple):
    """The state at an endless jump. When it comes round again, one lap has been flown, and all others are alike."""

    jump: int  # the index of the step
    jumps_made: tuple[tuple[int, int], ...]  # the index of each counted jump, and how often it was made
    speed: float  # m/s
    is_grounded: bool


class _Autopilot:
    """Decides which step comes next, and has the `Pilot` fly it."""

    def __init__(self, plan: Plan, mission: Mission, datum: Datum) -> None:
        self._plan = plan
        self._mission = mission
        route = mission.route
        self._obeys_speeds = not (route.file and route.speed)  # `route.speed` replaces those of a file
        self._default_speed = route.speed or self._possible_speed(plan.speed) or mission.aircraft.cruise_speed
        self._pilot = Pilot(plan, mission, datum, self._default_speed)
        self._has_home = plan.placed_home is not None
        self._home = plan.placed_home or plan.waypoints[0]
        self._jumps_made: dict[int, int] = {}  # by the index of the step
        self._lap_starts: dict[_LoopState, int] = {}  # the index of the lap's first fix
        self._endless_laps = 0
        self._has_landed = False
        self._logged_time: float | None = None  # s, of the last point of a log

    def run(self) -> list[Fix]:
        if self._plan.is_programme and not self._has_home:
            self._plan.warn(plan_has_no_home())
        self._run_steps()
        if self._plan.is_programme and not self._has_landed:
            self._plan.warn(plan_has_no_landing())
        return self._pilot.fixes

    def _run_steps(self) -> None:
        steps = self._plan.steps
        waypoint_numbers = list(accumulate(int(step.is_waypoint) for step in steps))
        visited: set[int] = set()
        index = 0
        for _ in range(_MOST_STEPS):
            if index >= len(steps):
                return
            step = steps[index]
            self._pilot.idle = index in visited
            visited.add(index)
            if step.is_waypoint:
                self._pilot.number = waypoint_numbers[index]
            if step.action == Action.JUMP:
                index = self._jump(step, index)
                continue
            self._obey(step)
            if step.action == Action.RETURN:
                self._warn_of_unflown(index, visited)
                return
            index += 1
        message = f"takes more than the limit of {_MOST_STEPS:,} steps. Repeat less."
        raise input_error(steps[index - 1].at.where, message)

    def _obey(self, step: Step) -> None:
        """Carries out any step but a jump."""
        pilot = self._pilot
        action = step.action
        if step.moves:
            if not pilot.fixes:
                self._start(step)
            self._has_landed = action in (Action.LAND, Action.RETURN)

        if action == Action.SPEED:
            self._change_speed(step.amount)
        elif action == Action.CLIMB_RATE:
            pilot.climb_rate = step.amount or None
        elif action == Action.DESCENT_RATE:
            pilot.descent_rate = step.amount or None
        elif action == Action.SET_HOME:
            self._set_home(step.at)
        elif action == Action.RETURN:
            pilot.number = _HOME_NUMBER
            return_home(pilot, self._home, step.amount)
        else:
            self._move(step)

    def _start(self, first_move: Step) -> None:
        """Puts the aircraft on the ground at home, unless the flight starts in the air at its first waypoint."""
        takes_off = first_move.action == Action.TAKE_OFF
        starts_at_home = self._has_home or takes_off or not first_move.at.is_placed
        if not (self._plan.is_programme and starts_at_home):
            return
        self._pilot.stand_at(self._home)
        self._pilot.fixes[0] = replace(self._pilot.fixes[0], number=_HOME_NUMBER)
        if not takes_off:
            self._plan.assume("the aircraft takes off from home, and flies to the first waypoint")

    def _set_home(self, place: Waypoint) -> None:
        if place.is_placed:
            self._home = place
        elif self._pilot.fixes:
            self._home = self._pilot.at
        self._plan.assume("a new home changes where the aircraft returns to, and not the level of its heights")

    def _move(self, step: Step) -> None:
        """Flies to a destination, and then takes up its speed and its wait."""
        pilot = self._pilot
        if not pilot.fixes and step.at.height is None:
            raise input_error(step.at.where, "has no height. Give it one, or set route.height.", "route.height")
        to = pilot.completed(step.at)
        if step.trim:
            pilot.add_trim(to, step.trim)
        elif step.at.time is not None:
            seconds = None if self._logged_time is None else step.at.time - self._logged_time
            pilot.add(to, seconds=seconds)
            self._logged_time = step.at.time
        else:
            self._manoeuvre(step, to)
        if step.at.speed:
            self._change_speed(step.at.speed)
        if step.at.wait:
            pilot.hold(step.at.wait)

    def _manoeuvre(self, step: Step, to: Waypoint) -> None:
        """`to` is the step's destination, completed with the present position or height."""
        pilot = self._pilot
        action = step.action
        if action == Action.TAKE_OFF:
            pilot.take_off(step.at)
        elif action == Action.LAND and pilot.fixes:
            land(pilot, step.at)
        elif action == Action.APPROACH:
            pilot.approach(to)
        elif action == Action.LOITER_TO_HEIGHT and pilot.fixes:
            loiter_to_height(pilot, to, step.radius)
        elif action == Action.LOITER_TURNS and step.amount:
            loiter(pilot, to, step.radius, turns=step.amount)
        elif action == Action.LOITER_TIME and pilot.is_grounded and step.at.height is None and not step.at.is_placed:
            pilot.hold(step.amount)  # a delay before the take-off
        elif action == Action.LOITER_TIME and step.amount:
            first_fix = loiter(pilot, to, step.radius, seconds=step.amount)
            if math.isinf(step.amount):
                self._mark_endless(first_fix, step)
        else:
            pilot.go(to)

    def _change_speed(self, speed: float) -> None:
        if self._obeys_speeds:
            self._pilot.speed = self._possible_speed(speed) or self._default_speed

    def _possible_speed(self, speed: float | None) -> float | None:
        """An autopilot flies as fast as it can. In a table, too high a speed is more likely a wrong unit."""
        max_speed = self._mission.aircraft.max_speed
        if speed and max_speed and speed > max_speed and self._plan.is_programme:
            self._plan.warn(plan_too_fast(max_speed))
            return max_speed
        return speed

    def _jump(self, step: Step, index: int) -> int:
        """Gives the index of the next step."""
        if math.isinf(step.amount):
            return self._jump_endlessly(step, index)
        made = self._jumps_made.get(index, 0)
        if made < step.amount:
            self._jumps_made[index] = made + 1
            return step.target
        # Autopilots differ here. This is the longer flight: a loop counts afresh, and a skip does not.
        if step.target <= index:
            self._jumps_made.pop(index, None)
        return index + 1

    def _jump_endlessly(self, step: Step, index: int) -> int:
        """Flies one lap of an endless loop, and then goes on after it. Gives the index of the next step."""
        pilot = self._pilot
        state = _LoopState(index, tuple(sorted(self._jumps_made.items())), pilot.speed, pilot.is_grounded)
        if state in self._lap_starts:
            self._mark_endless(self._lap_starts.pop(state), step)
            return index + 1
        if step.target <= index:
            self._lap_starts[state] = len(pilot.fixes)
        return step.target

    def _mark_endless(self, first_fix: int, step: Step) -> None:
        """Marks the fixes from that index on as one lap, which is repeated until the endurance ends."""
        pilot = self._pilot
        lap = pilot.fixes[first_fix:]
        if not pilot.fixes or (pilot.is_grounded and first_fix == len(pilot.fixes)):
            raise input_error(step.at.where, "never ends, and comes before any flying. Remove it.")
        goes_nowhere = all(fix.at == pilot.at and not fix.seconds for fix in lap)
        if goes_nowhere:
            first_fix = loiter(pilot, pilot.at, radius=0, seconds=math.inf)
            lap = pilot.fixes[first_fix:]
        self._endless_laps += 1
        pilot.fixes[first_fix:] = [replace(fix, endless=self._endless_laps, idle=True) for fix in lap]
        if self._mission.aircraft.endurance is None:
            message = "never ends, so it is flown until the endurance does. Add aircraft.endurance."
            raise input_error(step.at.where, message)
        self._plan.warn(endless("jump" if step.action == Action.JUMP else "loiter", step.at.where))

    def _warn_of_unflown(self, last_step: int, visited: set[int]) -> None:
        unflown = [
            step.at.where
            for index, step in enumerate(self._plan.steps)
            if index > last_step and index not in visited and step.is_waypoint
        ]
        if unflown:
            self._plan.warn(waypoints_not_flown(unflown))
