"""Picks one of the routes of a file."""

from groundrisk_cli.diagnostics.errors import input_error, quoted
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.spec.mission import Mission

_MOST_LISTED = 20  # routes in an error


def selected_plan(plans: list[Plan], file: str, mission: Mission) -> Plan:
    """The only plan, or the one whose number or name is `route.select`."""
    wanted = mission.route.select
    matches = plans if wanted is None else _matching(plans, wanted)
    if len(matches) != 1:
        fault = f"{quoted(wanted)} is not one route of {file}" if wanted else f"{file} holds {len(plans)} routes"
        message = f"{fault}. Set route.select to a number or a name: {_listed(plans)}."
        raise input_error(mission.where("route.select"), message, "route.select")
    (plan,) = matches
    if len(plans) > 1:
        plan.assume(f"only {quoted(plan.name or str(wanted))} is flown, of the {len(plans)} routes in {file}")
    return plan


def _matching(plans: list[Plan], wanted: str) -> list[Plan]:
    """A number counts first, so that every route can be chosen whatever the names are."""
    by_number = [plan for number, plan in enumerate(plans, 1) if str(number) == wanted]
    if by_number:
        return by_number
    return [plan for plan in plans if plan.name and plan.name.casefold() == wanted.casefold()]


def _listed(plans: list[Plan]) -> str:
    entries = []
    for number, plan in enumerate(plans[:_MOST_LISTED], 1):
        name = quoted(plan.name) if plan.name else "unnamed"
        entries.append(f"{number}: {name}, {len(plan.waypoints):,} points")
    if len(plans) > _MOST_LISTED:
        entries.append("...")
    return "; ".join(entries)
