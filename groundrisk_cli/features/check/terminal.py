"""How a mission was read, as the terminal shows it."""

import yaml
from rich.console import Console

from groundrisk_cli.output.sentences import flight_line, source_lines
from groundrisk_cli.output.terminal import say, show_assumptions, show_table
from groundrisk_cli.output.text_table import TextTable
from groundrisk_cli.summaries.parts import Summary

_ENDS_SHOWN = 50  # waypoints at each end of a long route; --json has them all


def _show_people(console: Console, reading: Summary) -> None:
    say(console, "People", "bold")
    for source in reading["sources"]:
        say(console, f"  {source['when'] + ': ' if source['when'] else ''}{source['description']}")
        own = "" if source["people_in_data"] is None else f", of whom {source['people_in_data']:,.0f} are in this data"
        within = f"within {source['within_m'] / 1000:,.0f} km of the route"
        say(console, f"    About {source['people_near_route']:,.0f} {within}{own}")
    for zone in reading["zones"]:
        who = "controlled" if zone["controlled"] else f"{zone['people']:,.0f} people"
        say(
            console,
            f"  {zone['name']}: {zone['area_m2']:,.0f} m2, "
            f"{who}{'' if zone['applies'] else ', but not during this flight'}",
        )
    say(console)


def show_reading(console: Console, reading: Summary) -> None:
    say(console, reading["name"], "bold")
    say(console, flight_line(reading))
    for line in source_lines(reading):
        say(console, line)
    say(console)
    _show_people(console, reading)
    say(console, "Values as read, in SI units and degrees", "bold")
    values = {key: reading["resolved"][key] for key in ("aircraft", "wind", "events", "limits")}
    for line in yaml.safe_dump(
        values, sort_keys=False, default_flow_style=None, allow_unicode=True, width=200
    ).splitlines():
        say(console, f"  {line}")
    say(console)
    waypoints = reading["waypoints"]
    file = reading["resolved"]["route"].get("file", "the mission file")
    say(console, f"{len(waypoints):,} waypoints from {file} ({reading['route_format']})", "bold")
    say(console, f"As a plain line they are {reading['polyline_m']:,.1f} m; as flown, {reading['distance_m']:,.1f} m.")
    timing = "time" if "time" in waypoints[0] else "wait"
    rows = [
        [
            *(str(number), f"{point['lat']:.6f}", f"{point['lon']:.6f}"),
            *(
                (f"{point['height']:g}", point["height_reference"])
                if point["height"] is not None
                else ("", "as before")
            ),
            *(f"{point[key]:g}" if point.get(key) else "" for key in ("speed", timing)),
        ]
        for number, point in enumerate(waypoints, 1)
    ]
    if len(rows) > 2 * _ENDS_SHOWN + 1:
        rows[_ENDS_SHOWN:-_ENDS_SHOWN] = [["..."] + [""] * 6]
    show_table(
        console, TextTable(["#", "Lat", "Lon", "Height m", "Above", "Speed m/s", f"{timing.title()} s"], rows, (4,))
    )
    say(console)
    show_assumptions(console, reading["assumptions"])
    say(console)
    say(console, "The mission is valid.", "bold green")
