"""MAVLink mission items as steps. The numbers are those of MAVLink's common.xml; the rules are ArduPilot's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from groundrisk_cli.diagnostics.catalogue.route_files import command_not_modelled
from groundrisk_cli.diagnostics.errors import InvalidValue, Where, located
from groundrisk_cli.flight.plan import Action, Plan, Step, here
from groundrisk_cli.spec.route import ANY_HEIGHT, ROUTE_SPEED, WAIT, Waypoint
from groundrisk_cli.spec.units import LENGTH, NUMBER, Range

WAYPOINT, LOITER_TIME, LAND, TAKE_OFF, LOITER_TO_ALT, VTOL_TAKE_OFF, VTOL_LAND = 16, 19, 21, 22, 31, 84, 85
CHANGE_SPEED = 178
_LOITER_UNLIM, _LOITER_TURNS, _RETURN, _SPLINE, _DELAY = 17, 18, 20, 82, 93
_JUMP, _SET_HOME, _TAG, _JUMP_TO_TAG = 177, 179, 600, 601
_DESTINATIONS = {
    WAYPOINT: Action.GO,
    _SPLINE: Action.GO,
    94: Action.GO,
    TAKE_OFF: Action.TAKE_OFF,
    VTOL_TAKE_OFF: Action.TAKE_OFF,
    LAND: Action.LAND,
    VTOL_LAND: Action.LAND,
    _LOITER_UNLIM: Action.LOITER_TIME,
    LOITER_TIME: Action.LOITER_TIME,
    _LOITER_TURNS: Action.LOITER_TURNS,
    LOITER_TO_ALT: Action.LOITER_TO_HEIGHT,
}
_FRAMES = {0: "amsl", 5: "amsl", 3: "takeoff", 6: "takeoff", 10: "agl", 11: "agl"}
_SPEEDS = {0: Action.SPEED, 1: Action.SPEED, 2: Action.CLIMB_RATE, 3: Action.DESCENT_RATE}
# Cameras, gimbals, servos, regions of interest, fences, rally points and markers. Any other command is warned of.
_LEAVE_THE_PATH = {
    *(80, 112, 114, 115, 181, 182, 183, 184, 187, 188, 189, 193, 195, 196, 197, 198),
    *(*range(200, 208), 211, 212, 214, 215, 216, 220, 223, *range(525, 535), _TAG, 1000, 1001),
    *(*range(2000, 2004), *range(2500, 2504), 3000, *range(5000, 5005), 5100),
}
_NOT_MODELLED = {
    25: "NAV_FOLLOW",
    30: "NAV_CONTINUE_AND_CHANGE_ALT",
    34: "DO_ORBIT",
    35: "DO_FIGURE_EIGHT",
    _SPLINE: "NAV_SPLINE_WAYPOINT, whose curves are flown as straight legs",
    92: "NAV_GUIDED_ENABLE",
    _DELAY: "NAV_DELAY until a time of day",
    94: "NAV_PAYLOAD_PLACE, whose descent is left out",
    113: "CONDITION_CHANGE_ALT",
    176: "DO_SET_MODE",
    186: "DO_CHANGE_ALTITUDE",
    192: "DO_REPOSITION",
    208: "DO_PARACHUTE",
    42600: "DO_WINCH",
    42702: "NAV_SCRIPT_TIME",
}
_RETURN_HEIGHT = 15.0  # m, ArduCopter's default RTL_ALT
_RADIUS, _COUNT = Range(LENGTH, -1e5, 1e5), Range(NUMBER, 0, 1e6)


@dataclass(frozen=True)
class Item:
    where: Where
    number: float  # by which a jump names it
    command: float
    frame: float
    params: Sequence[float]  # seven; an unset one is 0

    @property
    def is_placed(self) -> bool:
        return bool(self.params[4] or self.params[5])

    def position(self) -> Waypoint:
        lat, lon, height = self.params[4:]
        if abs(lat) > 90 or abs(lon) > 180:
            raise InvalidValue(
                f"latitude {lat:g}, longitude {lon:g} is no place. Check their order, and that they are degrees."
            )
        height = ANY_HEIGHT.check(height)
        return Waypoint(self.where, lat, lon, height) if self.is_placed else here(self.where, height)


def add_items(plan: Plan, items: Sequence[Item], *, can_hover: bool, zero_keeps_height: bool = True) -> None:
    # The first step at or after each item, by the item's number and by its tag.
    starts: dict[tuple[bool, float], int] = {}
    jumps: list[tuple[int, Item]] = []
    unmodelled: dict[float, list[Where]] = {}
    for item in items:
        starts.setdefault((False, item.number), len(plan.steps))
        if item.command == _TAG:
            starts.setdefault((True, item.params[0]), len(plan.steps))
        if item.command in (_JUMP, _JUMP_TO_TAG):
            jumps.append((len(plan.steps), item))
        with located(item.where):
            step = _step(item, plan, can_hover, zero_keeps_height)
        if step:
            plan.steps.append(step)
        if item.command in (_SPLINE, 94) or not (
            step or item.command in _LEAVE_THE_PATH or item.command == CHANGE_SPEED
        ):
            unmodelled.setdefault(item.command, []).append(item.where)
    for index, item in jumps:
        key = item.command == _JUMP_TO_TAG, item.params[0]
        with located(item.where):
            if key not in starts:
                raise InvalidValue(
                    f"jumps to {'tag' if key[0] else 'item'} {key[1]:g}, which is not there. Mend the jump."
                )
        plan.steps[index] = replace(plan.steps[index], target=starts[key])
    for command, places in list(unmodelled.items())[:20]:
        name = _NOT_MODELLED.get(int(command), "which is not known")
        warn_unmodelled(plan, f"Command {command:g}, {name}", places)


def warn_unmodelled(plan: Plan, what: str, places: Sequence[Where]) -> None:
    plan.warn(command_not_modelled(what, places))


def _step(item: Item, plan: Plan, can_hover: bool, zero_keeps_height: bool) -> Step | None:
    command, (first, second, *_), at = item.command, item.params, here(item.where)
    if command in _DESTINATIONS:
        return _destination(item, plan, can_hover, zero_keeps_height)
    if command == _RETURN:
        return Step(Action.RETURN, at, _RETURN_HEIGHT)
    if command == _DELAY and first >= 0:
        return Step(Action.LOITER_TIME, at, WAIT.check(first))
    if command in (_JUMP, _JUMP_TO_TAG):
        return Step(Action.JUMP, at, math.inf if second < 0 else int(_COUNT.check(second)))
    if command == _SET_HOME:
        return Step(Action.SET_HOME, at if first else item.position())
    if command == CHANGE_SPEED and (second > 0 or second == -2):  # -1 changes nothing, and -2 is the default
        if first not in _SPEEDS:
            raise InvalidValue(f"{first:g} is no kind of speed. Use 0 (air), 1 (ground), 2 (climb) or 3 (descent).")
        return Step(_SPEEDS[int(first)], at, ROUTE_SPEED.check(second) if second > 0 else 0.0)
    return None


def _destination(item: Item, plan: Plan, can_hover: bool, zero_keeps_height: bool) -> Step:
    command, (first, second, third, *_), at = int(item.command), item.params, item.position()
    action = _DESTINATIONS[command]
    if item.frame not in _FRAMES and (item.is_placed or at.height):
        raise InvalidValue(f"frame {item.frame:g} gives no place on Earth. Use frame 0, 3 or 10.")
    at = replace(at, reference=_FRAMES.get(int(item.frame), "agl"))
    if at.height == 0 and action != Action.LAND and (zero_keeps_height or not item.is_placed):
        at = replace(at, height=None)
        plan.assume("an altitude of 0 keeps the present height, as ArduPilot does")
    if command in (WAYPOINT, _SPLINE) and first > 0:
        if can_hover:
            return Step(action, replace(at, wait=WAIT.check(first)))
        plan.assume("a fixed wing does not hold at a waypoint")
    amounts = {_LOITER_UNLIM: math.inf, LOITER_TIME: min(abs(first), WAIT.high), _LOITER_TURNS: min(abs(first), 1e6)}
    if action in (Action.LOITER_TIME, Action.LOITER_TURNS, Action.LOITER_TO_HEIGHT):
        return Step(action, at, amounts.get(command, 0.0), _RADIUS.check(second if command == LOITER_TO_ALT else third))
    return Step(action, at)
