"""How a route file was read."""

from collections.abc import Sequence

from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic
from groundrisk_cli.diagnostics.errors import Where, quoted

COLUMNS_IGNORED = Code("columns_ignored", "warning")
POINTS_SKIPPED = Code("points_skipped", "warning")
POINTS_AS_ROUTE = Code("points_as_route", "warning")
COMMAND_NOT_MODELLED = Code("command_not_modelled", "warning")
OTHER_VEHICLE = Code("other_vehicle", "warning")
LOG_GAP = Code("log_gap", "warning")

_MOST_ROUTE_COLUMNS = 8
_MOST_CRASH_COLUMNS = 10


def route_columns_ignored(headings: Sequence[str]) -> Diagnostic:
    """A table of waypoints has columns that were not read."""
    shown = [quoted(heading) for heading in headings[:_MOST_ROUTE_COLUMNS]]
    if len(headings) > _MOST_ROUTE_COLUMNS:
        shown.append("...")
    return COLUMNS_IGNORED.says(
        f"The route's columns {', '.join(shown)} were not read. Only position, one height, speed and wait shape the "
        "flight."
    )


def crash_columns_ignored(file: str, headings: Sequence[str]) -> Diagnostic:
    """A table of crashes has columns that were not read."""
    return COLUMNS_IGNORED.says(
        f"These columns of {file} are not read: {', '.join(headings[:_MOST_CRASH_COLUMNS])}. "
        "Each row is one crash, and its speed is `impact_speed`."
    )


def points_skipped(first: Where) -> Diagnostic:
    """A table has rows with no position. One may be a real waypoint whose position was lost."""
    return POINTS_SKIPPED.says(f"Rows at latitude 0, longitude 0 are no place, and are skipped (first: {first}).")


def points_as_route() -> Diagnostic:
    """A file of features has points alone."""
    return POINTS_AS_ROUTE.says("The route file has no line, so its points are flown in the order of the file.")


def command_not_modelled(what: str, places: Sequence[Where]) -> Diagnostic:
    """A command of a plan, found at `places`, may change the path."""
    more = f" and {len(places) - 1} more" if len(places) > 1 else ""
    return COMMAND_NOT_MODELLED.says(
        f"{what}, is not modelled ({places[0]}{more}). The real path may differ, and its risk may be higher."
    )


def plan_of_other_vehicle(made_for: str, flown_by: str) -> Diagnostic:
    """The plan names another kind of aircraft."""
    return OTHER_VEHICLE.says(f"The plan was made for a {made_for}, but is flown here as a {flown_by} would fly it.")


def flight_model_of_other_vehicle(model: str, model_mass: float, own_mass: float) -> Diagnostic:
    """JSBSim's aircraft is far heavier or lighter [kg] than the mission's."""
    return OTHER_VEHICLE.says(
        f"{model} weighs {model_mass:,.0f} kg and the mission's aircraft {own_mass:g} kg, so these are not its "
        "crashes. Name its own model in aircraft.jsbsim."
    )


def log_gap(seconds: float, ends_at: Where) -> Diagnostic:
    """A log has no point for a long time."""
    return LOG_GAP.says(
        f"The log has a gap of {seconds:,.0f} s before {ends_at}. The aircraft is taken to fly straight across it."
    )
