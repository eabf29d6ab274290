"""Runs a plan's steps in the order that an autopilot would, jumps and all."""

import math
from dataclasses import asdict, replace
from itertools import accumulate

from groundrisk_cli.diagnostics.catalogue.flight import (
    endless,
    plan_has_no_home,
    plan_has_no_landing,
    plan_too_fast,
    waypoints_not_flown,
)
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.flight.heights import Datum
from groundrisk_cli.flight.path import Fix
from groundrisk_cli.flight.pilot import Pilot
from groundrisk_cli.flight.plan import Action, Plan, Step
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.mission import Mission

_MOST_STEPS = 4 * sizes.MAX_WAYPOINTS


def fly(plan: Plan, mission: Mission, datum: Datum) -> list[Fix]:
    return _Autopilot(plan, mission, datum).run()


class _Autopilot:
    def __init__(self, plan: Plan, mission: Mission, datum: Datum) -> None:
        self._plan, self._mission = plan, mission
        self._obeys_speeds = not (mission.route.file and mission.route.speed)
        self._default_speed = mission.route.speed or self._possible(plan.speed) or mission.aircraft.cruise_speed
        self._pilot = Pilot(plan, mission, datum, self._default_speed)
        self._has_home = bool(plan.home and plan.home.is_placed)
        self._home = plan.home if plan.home and self._has_home else plan.waypoints[0]
        self._jumps_made: dict[int, int] = {}
        self._laps_begun: dict[object, int] = {}
        self._endless_laps = 0
        self._has_landed = False
        self._time: float | None = None

    def run(self) -> list[Fix]:
        steps, pilot = self._plan.steps, self._pilot
        numbers = list(accumulate(int(step.is_waypoint) for step in steps))
        if self._plan.is_programme and not self._has_home:
            self._plan.warn(plan_has_no_home())
        index, done = 0, set()
        for _ in range(_MOST_STEPS):
            if index >= len(steps):
                break
            step = steps[index]
            pilot.idle = index in done
            pilot.number = numbers[index] if step.is_waypoint else pilot.number
            done.add(index)
            following = self._jump(step, index) if step.action == Action.JUMP else self._do(step, index)
            if following is None:
                self._warn_of_unflown([later for rank, later in enumerate(steps) if rank > index and rank not in done])
                break
            index = following
        else:
            raise input_error(
                steps[index - 1].at.where, f"takes more than the limit of {_MOST_STEPS:,} steps. Repeat less."
            )
        if self._plan.is_programme and not self._has_landed:
            self._plan.warn(plan_has_no_landing())
        return pilot.fixes

    def _start_at_home(self, first: Step) -> None:
        if self._plan.is_programme:
            self._pilot.stand_at(self._home)
            self._pilot.fixes[0] = replace(self._pilot.fixes[0], number=0)
            if first.action != Action.TAKE_OFF:
                self._plan.assume("the aircraft takes off from home, and flies to the first waypoint")

    def _do(self, step: Step, index: int) -> int | None:
        """Gives the next step, or None where the flight ends."""
        pilot, action = self._pilot, step.action
        if step.moves and not pilot.fixes and (self._has_home or action == Action.TAKE_OFF or not step.at.is_placed):
            self._start_at_home(step)
        self._has_landed = action in (Action.LAND, Action.RETURN) if step.moves else self._has_landed
        if action in (Action.SPEED, Action.CLIMB_RATE, Action.DESCENT_RATE):
            self._change_speed(action, step.amount)
        elif action == Action.SET_HOME:
            self._home = step.at if step.at.is_placed else pilot.at if pilot.fixes else self._home
            self._plan.assume("a new home changes where the aircraft returns to, and not the level of its heights")
        elif action == Action.RETURN:
            pilot.number = 0
            pilot.return_home(self._home, step.amount)
            return None
        else:
            self._move(step)
        return index + 1

    def _move(self, step: Step) -> None:
        pilot, action = self._pilot, step.action
        if not pilot.fixes and step.at.height is None:
            raise input_error(step.at.where, "has no height. Give it one, or set route.height.", "route.height")
        to = pilot.completed(step.at)
        if step.trim:
            pilot.add(to, **asdict(step.trim))
        elif step.at.time is not None:
            pilot.add(to, seconds=None if self._time is None else step.at.time - self._time)
            self._time = step.at.time
        elif action == Action.TAKE_OFF:
            pilot.take_off(step.at)
        elif action == Action.LAND and pilot.fixes:
            pilot.land(step.at)
        elif action == Action.APPROACH:
            pilot.approach(to)
        elif action == Action.LOITER_TO_HEIGHT and pilot.fixes:
            pilot.loiter_to_height(to, step.radius)
        elif action == Action.LOITER_TURNS and step.amount:
            pilot.loiter(to, step.radius, turns=step.amount)
        elif action == Action.LOITER_TIME and pilot.is_grounded and step.at.height is None and not step.at.is_placed:
            pilot.hold(step.amount)
        elif action == Action.LOITER_TIME and step.amount:
            start = pilot.loiter(to, step.radius, seconds=step.amount)
            if math.isinf(step.amount):
                self._never_end(start, step)
        else:
            pilot.go(to)
        if step.at.speed:
            self._change_speed(Action.SPEED, step.at.speed)
        if step.at.wait:
            pilot.hold(step.at.wait)

    def _change_speed(self, action: Action, speed: float) -> None:
        if action == Action.CLIMB_RATE:
            self._pilot.climb_rate = speed or None
        elif action == Action.DESCENT_RATE:
            self._pilot.descent_rate = speed or None
        elif self._obeys_speeds:
            self._pilot.speed = self._possible(speed) or self._default_speed

    def _possible(self, speed: float | None) -> float | None:
        """An autopilot flies as fast as it can. In a table, too high a speed is more likely a wrong unit."""
        most = self._mission.aircraft.max_speed
        if speed and most and speed > most and self._plan.is_programme:
            self._plan.warn(plan_too_fast(most))
            return most
        return speed

    def _jump(self, step: Step, index: int) -> int:
        made, pilot = self._jumps_made.get(index, 0), self._pilot
        if math.isinf(step.amount):
            state = index, tuple(sorted(self._jumps_made.items())), pilot.speed, pilot.is_grounded
            if state in self._laps_begun:
                self._never_end(self._laps_begun.pop(state), step)
                return index + 1
            if step.target <= index:
                self._laps_begun[state] = len(pilot.fixes)
            return step.target
        if made < step.amount:
            self._jumps_made[index] = made + 1
            return step.target
        # Autopilots differ here. This is the longer flight: a loop counts afresh, and a skip does not.
        if step.target <= index:
            self._jumps_made.pop(index, None)
        return index + 1

    def _never_end(self, start: int, step: Step) -> None:
        pilot = self._pilot
        if not pilot.fixes or (pilot.is_grounded and start == len(pilot.fixes)):
            raise input_error(step.at.where, "never ends, and comes before any flying. Remove it.")
        if all(fix.at == pilot.at and not fix.seconds for fix in pilot.fixes[start:]):  # a loop that goes nowhere
            start = pilot.loiter(pilot.at, 0, seconds=math.inf)
        self._endless_laps += 1
        pilot.fixes[start:] = [replace(fix, endless=self._endless_laps, idle=True) for fix in pilot.fixes[start:]]
        if self._mission.aircraft.endurance is None:
            raise input_error(
                step.at.where, "never ends, so it is flown until the endurance does. Add aircraft.endurance."
            )
        self._plan.warn(endless("jump" if step.action == Action.JUMP else "loiter", step.at.where))

    def _warn_of_unflown(self, steps: list[Step]) -> None:
        if places := [step.at.where for step in steps if step.is_waypoint]:
            self._plan.warn(waypoints_not_flown(places))
