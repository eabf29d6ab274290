"""MAVLink mission items as the steps of a plan. The rules are ArduPilot's."""

import math
from collections.abc import Sequence
from dataclasses import replace

from groundrisk_cli.diagnostics.catalogue.route_files import command_not_modelled
from groundrisk_cli.diagnostics.errors import InvalidValue, Where, input_error, located
from groundrisk_cli.flight.plan import LOITERS, Action, Plan, Step, here
from groundrisk_cli.flight.readers import mavlink
from groundrisk_cli.flight.readers.mavlink import Item, ItemParams
from groundrisk_cli.spec.route import ROUTE_SPEED, WAIT, Waypoint
from groundrisk_cli.spec.units import LENGTH, NUMBER, Range

_DESTINATIONS = {
    mavlink.WAYPOINT: Action.GO,
    mavlink.SPLINE_WAYPOINT: Action.GO,
    mavlink.PAYLOAD_PLACE: Action.GO,
    mavlink.TAKE_OFF: Action.TAKE_OFF,
    mavlink.VTOL_TAKE_OFF: Action.TAKE_OFF,
    mavlink.LAND: Action.LAND,
    mavlink.VTOL_LAND: Action.LAND,
    mavlink.LOITER_UNLIMITED: Action.LOITER_TIME,
    mavlink.LOITER_TIME: Action.LOITER_TIME,
    mavlink.LOITER_TURNS: Action.LOITER_TURNS,
    mavlink.LOITER_TO_ALT: Action.LOITER_TO_HEIGHT,
}
_JUMPS = (mavlink.JUMP, mavlink.JUMP_TO_TAG)
_FLOWN_IN_PART = (mavlink.SPLINE_WAYPOINT, mavlink.PAYLOAD_PLACE)  # they give a step, and a warning too
_SPEED_KINDS = {0: Action.SPEED, 1: Action.SPEED, 2: Action.CLIMB_RATE, 3: Action.DESCENT_RATE}
_DEFAULT_SPEED = -2  # in place of a speed
_RETURN_HEIGHT = 15.0  # m, ArduCopter's default RTL_ALT
_MOST_TURNS = 1e6
_MOST_WARNINGS = 20  # of commands that are not modelled
_RADIUS = Range(LENGTH, -1e5, 1e5)
_REPEATS = Range(NUMBER, 0, 1e6)


def add_items(plan: Plan, items: Sequence[Item], *, can_hover: bool, zero_keeps_height: bool = True) -> None:
    """Appends the items' steps to the plan, and warns of the commands that are not modelled.

    Under `zero_keeps_height` an altitude of 0 means the present one, as ArduPilot has it and PX4 does not.
    """
    first_steps = []  # for each item, the index of its step, or of the next step if it has none
    unmodelled: dict[float, list[Where]] = {}  # by command
    for item in items:
        first_steps.append(len(plan.steps))
        with located(item.where):
            if item.command in _DESTINATIONS:
                at = _destination(item, plan, zero_keeps_height)
                step: Step | None = _step_to(at, item, plan, can_hover)
            else:
                step = _other_step(item)
        if step:
            plan.steps.append(step)
        if not _is_modelled(item, step):
            unmodelled.setdefault(item.command, []).append(item.where)
    _aim_jumps(plan, items, first_steps)
    for command, places in list(unmodelled.items())[:_MOST_WARNINGS]:
        name = mavlink.NOT_MODELLED.get(int(command), "which is not known")
        plan.warn(command_not_modelled(f"Command {command:g}, {name}", places))


def _is_modelled(item: Item, step: Step | None) -> bool:
    if step:
        return item.command not in _FLOWN_IN_PART
    return item.command in mavlink.WITHOUT_EFFECT or item.command == mavlink.CHANGE_SPEED


def _aim_jumps(plan: Plan, items: Sequence[Item], first_steps: list[int]) -> None:
    """Sets the target of each jump. Where a number or a tag is used twice, the first counts."""
    step_by_number: dict[float, int] = {}
    step_by_tag: dict[float, int] = {}
    for item, index in zip(items, first_steps, strict=True):
        step_by_number.setdefault(item.number, index)
        if item.command == mavlink.TAG:
            step_by_tag.setdefault(item.params.first, index)
    for item, index in zip(items, first_steps, strict=True):
        if item.command not in _JUMPS:
            continue
        is_to_tag = item.command == mavlink.JUMP_TO_TAG
        targets = step_by_tag if is_to_tag else step_by_number
        wanted = item.params.first
        if wanted not in targets:
            kind = "tag" if is_to_tag else "item"
            raise input_error(item.where, f"jumps to {kind} {wanted:g}, which is not there. Mend the jump.")
        plan.steps[index] = replace(plan.steps[index], target=targets[wanted])


def _destination(item: Item, plan: Plan, zero_keeps_height: bool) -> Waypoint:
    """The position and height that the item flies to."""
    at = item.params.waypoint(item.where)
    if item.frame not in mavlink.HEIGHT_REFERENCES and (at.is_placed or at.height):
        raise InvalidValue(f"frame {item.frame:g} gives no place on Earth. Use frame 0, 3 or 10.")
    at = replace(at, reference=mavlink.HEIGHT_REFERENCES.get(int(item.frame), "agl"))
    lands = item.command in (mavlink.LAND, mavlink.VTOL_LAND)
    if at.height == 0 and not lands and (zero_keeps_height or not at.is_placed):
        plan.assume("an altitude of 0 keeps the present height, as ArduPilot does")
        return replace(at, height=None)
    return at


def _step_to(at: Waypoint, item: Item, plan: Plan, can_hover: bool) -> Step:
    """The step of an item that has a destination."""
    params = item.params
    action = _DESTINATIONS[int(item.command)]
    if action in LOITERS:
        radius = params.second if item.command == mavlink.LOITER_TO_ALT else params.third
        return Step(action, at, _loiter_amount(item), _RADIUS.check(radius))
    if item.command in (mavlink.WAYPOINT, mavlink.SPLINE_WAYPOINT) and params.first > 0:
        if can_hover:
            return Step(action, replace(at, wait=WAIT.check(params.first)))
        plan.assume("a fixed wing does not hold at a waypoint")
    return Step(action, at)


def _loiter_amount(item: Item) -> float:
    """Its seconds or its turns."""
    if item.command == mavlink.LOITER_UNLIMITED:
        return math.inf
    if item.command == mavlink.LOITER_TIME:
        return min(abs(item.params.first), WAIT.high)
    if item.command == mavlink.LOITER_TURNS:
        return min(abs(item.params.first), _MOST_TURNS)
    return 0.0


def _other_step(item: Item) -> Step | None:
    """The step of an item that has no destination, if it has one."""
    params = item.params
    at = here(item.where)
    if item.command == mavlink.RETURN_TO_LAUNCH:
        return Step(Action.RETURN, at, _RETURN_HEIGHT)
    if item.command == mavlink.DELAY and params.first >= 0:
        return Step(Action.LOITER_TIME, at, WAIT.check(params.first))
    if item.command in _JUMPS:
        repeats = math.inf if params.second < 0 else int(_REPEATS.check(params.second))
        return Step(Action.JUMP, at, repeats)
    if item.command == mavlink.SET_HOME:
        return Step(Action.SET_HOME, at if params.first else params.waypoint(item.where))
    if item.command == mavlink.CHANGE_SPEED:
        return _speed_step(params, at)
    return None


def _speed_step(params: ItemParams, at: Waypoint) -> Step | None:
    """None if the speed stays as it is."""
    kind = params.first
    speed = params.second
    if not (speed > 0 or speed == _DEFAULT_SPEED):
        return None
    if kind not in _SPEED_KINDS:
        raise InvalidValue(f"{kind:g} is no kind of speed. Use 0 (air), 1 (ground), 2 (climb) or 3 (descent).")
    amount = ROUTE_SPEED.check(speed) if speed > 0 else 0.0
    return Step(_SPEED_KINDS[int(kind)], at, amount)
