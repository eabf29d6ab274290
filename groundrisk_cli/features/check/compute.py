"""How a mission was read, for `check`."""

from typing import cast

import numpy as np

from groundrisk_cli.checks.assessment import check_case
from groundrisk_cli.checks.population import check_missed_towns
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.preparation.population_totals import PopulationTotals
from groundrisk_cli.features.check.result import MissionAsRead, SourceAsRead, WaypointAsRead, ZoneAsRead
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.zones import OpenZone
from groundrisk_cli.physics.earth import polyline_length
from groundrisk_cli.spec.formats import SUMMARY_FORMAT
from groundrisk_cli.spec.route import Waypoint
from groundrisk_cli.summaries.assumptions import case_assumptions
from groundrisk_cli.summaries.wind import describe_wind


def describe_reading(case: Case) -> MissionAsRead:
    """All that is known of a mission before any risk is worked out."""
    plan = case.flight.plan
    waypoints = plan.waypoints
    lon, lat = np.array([(point.lon, point.lat) for point in waypoints]).T
    hours = [None, *(source.when.text for source in case.mission.population.by_time)]
    return {
        "format": SUMMARY_FORMAT,
        "name": case.mission.name,
        "distance_m": case.flight.distance,
        "duration_s": case.flight.duration,
        "route_format": plan.format,
        "waypoints": [_waypoint(point) for point in waypoints],
        "polyline_m": polyline_length(lon, lat) if plan.polyline is None else plan.polyline,
        "warnings": as_entries([*check_case(case), *check_missed_towns(case.population_totals)]),
        "assumptions": case_assumptions(case),
        "aircraft": case.mission.aircraft.name,
        "population": case.ground.description,
        "sources": [_source(totals, when) for totals, when in zip(case.population_totals, hours, strict=True)],
        "zones": [_zone(zone, case) for zone in case.ground.zones],
        "wind": describe_wind(case.mission.wind, case.descents),
        "terrain": case.terrain.description if case.terrain else None,
        "resolved": case.resolved,
    }


def _source(totals: PopulationTotals, when: str | None) -> SourceAsRead:
    population = totals.source.population
    raster = population.raster if isinstance(population, MappedPopulation) else None
    return {
        "when": when,
        "description": totals.source.description,
        "crs": raster.crs.name if raster else None,
        "cell_size_m": population.cell_size if raster else None,
        "units": raster.units if raster else None,
        "people_near_route": totals.people,
        "people_in_data": totals.in_the_data if raster else None,
        "within_m": totals.within,
    }


def _zone(zone: OpenZone, case: Case) -> ZoneAsRead:
    return {
        "name": zone.name,
        "area_m2": zone.area,
        "people": zone.density * zone.area,
        "controlled": bool(zone.spec.controlled),
        "applies": any(zone is other for period in case.ground.periods for other in period.zones),
    }


def _waypoint(point: Waypoint) -> WaypointAsRead:
    stated = {**point.plain(), "height": point.height, "height_reference": point.reference}
    if point.time is not None:
        stated["time"] = point.time
    return cast(WaypointAsRead, stated)  # `plain` gives the keys of a mission file, in their order
