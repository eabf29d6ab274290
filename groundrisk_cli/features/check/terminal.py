"""How a mission was read, as the terminal shows it."""

import yaml
from rich.console import Console

from groundrisk_cli.features.check.result import MissionAsRead, WaypointAsRead
from groundrisk_cli.output.sentences import flight_line, source_lines
from groundrisk_cli.output.terminal import say, show_assumptions, show_table
from groundrisk_cli.output.text_table import TextTable

_ENDS_SHOWN = 50  # waypoints at each end of a long route; --json has them all


def show_reading(console: Console, reading: MissionAsRead) -> None:
    """Prints all that `check` shows but its warnings."""
    say(console, reading["name"], "bold")
    for line in (flight_line(reading), *source_lines(reading)):
        say(console, line)
    for show_part in (_show_people, _show_values, _show_waypoints):
        say(console)
        show_part(console, reading)
    say(console)
    show_assumptions(console, reading["assumptions"])
    say(console)
    say(console, "The mission is valid.", "bold green")


def _show_people(console: Console, reading: MissionAsRead) -> None:
    say(console, "People", "bold")
    for source in reading["sources"]:
        when = f"{source['when']}: " if source["when"] else ""
        say(console, f"  {when}{source['description']}")
        people = f"About {source['people_near_route']:,.0f} within {source['within_m'] / 1000:,.0f} km of the route"
        if source["people_in_data"] is not None:
            people += f", of whom {source['people_in_data']:,.0f} are in this data"
        say(console, f"    {people}")
    for zone in reading["zones"]:
        who = "controlled" if zone["controlled"] else f"{zone['people']:,.0f} people"
        if not zone["applies"]:
            who += ", but not during this flight"
        say(console, f"  {zone['name']}: {zone['area_m2']:,.0f} m2, {who}")


def _show_values(console: Console, reading: MissionAsRead) -> None:
    say(console, "Values as read, in SI units and degrees", "bold")
    values = {key: reading["resolved"][key] for key in ("aircraft", "wind", "events", "limits")}
    text = yaml.safe_dump(values, sort_keys=False, default_flow_style=None, allow_unicode=True, width=200)
    for line in text.splitlines():
        say(console, f"  {line}")


def _show_waypoints(console: Console, reading: MissionAsRead) -> None:
    waypoints = reading["waypoints"]
    file = reading["resolved"]["route"].get("file", "the mission file")
    say(console, f"{len(waypoints):,} waypoints from {file} ({reading['route_format']})", "bold")
    say(console, f"As a plain line they are {reading['polyline_m']:,.1f} m; as flown, {reading['distance_m']:,.1f} m.")
    is_log = "time" in waypoints[0]
    headings = ["#", "Lat", "Lon", "Height m", "Above", "Speed m/s", "Time s" if is_log else "Wait s"]
    rows = [[str(number), *_cells(point, is_log)] for number, point in enumerate(waypoints, 1)]
    if len(rows) > 2 * _ENDS_SHOWN + 1:
        rows[_ENDS_SHOWN:-_ENDS_SHOWN] = [["..."] + [""] * (len(headings) - 1)]
    show_table(console, TextTable(headings, rows, (headings.index("Above"),)))


def _cells(point: WaypointAsRead, is_log: bool) -> list[str]:
    height = ["", "as before"] if point["height"] is None else [f"{point['height']:g}", point["height_reference"]]
    seconds = point.get("time") if is_log else point.get("wait")
    optional = [f"{value:g}" if value else "" for value in (point.get("speed"), seconds)]
    return [f"{point['lat']:.6f}", f"{point['lon']:.6f}", *height, *optional]
