"""How a mission was read, for `check`."""

from dataclasses import asdict
from typing import Any

import numpy as np
import yaml
from rich.console import Console

from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.preparation.population_totals import Survey, blind_spots
from groundrisk_cli.features.assess.text import Grid, flight_line, sources
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.zones import Outline
from groundrisk_cli.output.terminal import say, show_assumptions, show_grid
from groundrisk_cli.physics.earth import polyline_length
from groundrisk_cli.spec.formats import SUMMARY_FORMAT
from groundrisk_cli.spec.population import TimedSource
from groundrisk_cli.spec.route import Waypoint
from groundrisk_cli.summaries.assumptions import assumptions
from groundrisk_cli.summaries.wind import describe_wind

_ENDS_SHOWN = 50  # waypoints at each end of a long route; --json has them all


def describe_reading(case: Case) -> dict[str, Any]:
    plan = case.flight.plan
    waypoints = plan.waypoints
    lon, lat = np.array([(point.lon, point.lat) for point in waypoints]).T
    return {
        "format": SUMMARY_FORMAT,
        "name": case.mission.name,
        "distance_m": case.flight.distance,
        "duration_s": case.flight.duration,
        "route_format": plan.format,
        "waypoints": [_as_read(point) for point in waypoints],
        "polyline_m": polyline_length(lon, lat) if plan.polyline is None else plan.polyline,
        "warnings": [asdict(caution) for caution in (*case.cautions, *blind_spots(case.surveys))],
        "assumptions": assumptions(case),
        "aircraft": case.mission.aircraft.name,
        "population": case.ground.description,
        "sources": [
            _of_source(found, timed)
            for found, timed in zip(case.surveys, (None, *case.mission.population.by_time), strict=True)
        ],
        "zones": [_of_zone(zone, case) for zone in case.ground.zones],
        "wind": describe_wind(case.mission.wind, case.descents),
        "terrain": case.terrain.description if case.terrain else None,
        "resolved": case.resolved,
    }


def _of_source(found: Survey, timed: TimedSource | None) -> dict[str, Any]:
    population = found.source.population
    raster = population.raster if isinstance(population, MappedPopulation) else None
    return {
        "when": timed and timed.when.text,
        "description": found.source.description,
        "crs": raster and raster.crs.name,
        "cell_size_m": raster and population.cell_size,
        "units": raster and raster.units,
        "people_near_route": found.people,
        "people_in_data": raster and found.in_the_data,
        "within_m": found.within,
    }


def _of_zone(zone: Outline, case: Case) -> dict[str, Any]:
    return {
        "name": zone.name,
        "area_m2": zone.area,
        "people": zone.density * zone.area,
        "controlled": bool(zone.spec.controlled),
        "applies": any(zone is other for period in case.ground.periods for other in period.zones),
    }


def _show_people(console: Console, reading: dict[str, Any]) -> None:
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


def _as_read(point: Waypoint) -> dict[str, Any]:
    return (
        point.plain()
        | {"height": point.height, "height_reference": point.reference}
        | ({} if point.time is None else {"time": point.time})
    )


def show_reading(console: Console, reading: dict[str, Any]) -> None:
    say(console, reading["name"], "bold")
    say(console, flight_line(reading))
    for line in sources(reading):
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
    show_grid(console, Grid(["#", "Lat", "Lon", "Height m", "Above", "Speed m/s", f"{timing.title()} s"], rows, (4,)))
    say(console)
    show_assumptions(console, reading["assumptions"])
    say(console)
    say(console, "The mission is valid.", "bold green")
