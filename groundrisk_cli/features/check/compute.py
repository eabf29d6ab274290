"""How a mission was read, for `check`."""

from typing import Any

import numpy as np

from groundrisk_cli.checks.assessment import check_case
from groundrisk_cli.checks.population import check_missed_towns
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.preparation.population_totals import PopulationTotals
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.zones import Outline
from groundrisk_cli.physics.earth import polyline_length
from groundrisk_cli.spec.formats import SUMMARY_FORMAT
from groundrisk_cli.spec.population import TimedSource
from groundrisk_cli.spec.route import Waypoint
from groundrisk_cli.summaries.assumptions import case_assumptions
from groundrisk_cli.summaries.wind import describe_wind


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
        "warnings": as_entries([*check_case(case), *check_missed_towns(case.population_totals)]),
        "assumptions": case_assumptions(case),
        "aircraft": case.mission.aircraft.name,
        "population": case.ground.description,
        "sources": [
            _of_source(found, timed)
            for found, timed in zip(case.population_totals, (None, *case.mission.population.by_time), strict=True)
        ],
        "zones": [_of_zone(zone, case) for zone in case.ground.zones],
        "wind": describe_wind(case.mission.wind, case.descents),
        "terrain": case.terrain.description if case.terrain else None,
        "resolved": case.resolved,
    }


def _of_source(found: PopulationTotals, timed: TimedSource | None) -> dict[str, Any]:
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


def _as_read(point: Waypoint) -> dict[str, Any]:
    return (
        point.plain()
        | {"height": point.height, "height_reference": point.reference}
        | ({} if point.time is None else {"time": point.time})
    )
