"""The steps of SORA's ground side, in their order."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np
import shapely

from groundrisk_cli.checks.population import check_source
from groundrisk_cli.diagnostics.catalogue.population_quality import coarser_than_sora_window
from groundrisk_cli.diagnostics.catalogue.sora import (
    assemblies_in_footprint,
    buffer_without_parachute,
    containment_out_of_scope,
    no_air_risk_class,
    shelter_needs_evidence,
)
from groundrisk_cli.diagnostics.diagnostic import Diagnostic, as_entries
from groundrisk_cli.diagnostics.errors import Problems, input_error
from groundrisk_cli.engine.preparation.population_totals import totals_near_route
from groundrisk_cli.features.sora import density
from groundrisk_cli.features.sora import rules as tables
from groundrisk_cli.features.sora.classes import SoraOperation, single_changes
from groundrisk_cli.features.sora.critical_area import critical_area
from groundrisk_cli.features.sora.escapes import escapes
from groundrisk_cli.features.sora.result import SoraResult
from groundrisk_cli.features.sora.rules import RULES
from groundrisk_cli.features.sora.volumes import Volumes, volumes
from groundrisk_cli.features.sora.widths import ROTORCRAFT, Inputs, Widths, dimension_of, widths
from groundrisk_cli.flight.flight import Flight, trace
from groundrisk_cli.ground.builtin import nearest_town
from groundrisk_cli.ground.places import CREDIT
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.ground.sources import Ground, Whereabouts, open_ground
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.sora import SAILS
from groundrisk_cli.summaries.assumptions import flight_assumptions
from groundrisk_cli.summaries.parts import Summary
from groundrisk_cli.summaries.wind import describe_wind
from groundrisk_cli.version import __version__

__all__ = ["SoraResult", "assess_sora"]

_MOST_STRETCHES = 20
Stretches = Callable[[float], list[dict[str, Any]]]  # of the route, with at least that density


def assess_sora(mission: Mission, flight: Flight, terrain: Terrain | None) -> SoraResult:
    aircraft, segments, inputs = mission.aircraft, flight.segments, Inputs(mission)
    fastest, dimension = _fastest(mission), dimension_of(mission)
    sizes, reach = widths(inputs, segments), tables.adjacent_distance(fastest)
    shapes = volumes(inputs, segments, sizes, reach)
    needs_adjacent = aircraft.mass >= RULES["intrinsic"]["light"]["mass"] and not shapes.adjacent.is_empty
    ground = _open(mission, flight, shapes, needs_adjacent)
    means: dict[str, float] = {}
    for name, shape in (("footprint", shapes.footprint), ("adjacent area", shapes.adjacent))[: 1 + needs_adjacent]:
        means[name], diagnostics = density.mean_density(shape, name, shapes.canvas, ground, mission)
        inputs.diagnostics += diagnostics
    window = tables.window_for(sizes.top)
    found = density.footprint_densities(shapes, ground, window)
    peak, crowds = found.peak(found.smoothed), density.assemblies_near(shapes.footprint, 0, shapes.canvas, ground)
    row = tables.row_of(peak["density_per_km2"]) if len(found.smoothed) else tables.CONTROLLED
    claimed = inputs.given.mitigations.claimed if inputs.given.mitigations else {}
    is_light = tables.is_light(aircraft.mass, fastest)
    operation = SoraOperation(
        row, tables.column_of(dimension, fastest), is_light, bool(crowds), claimed, inputs.given.arc
    )
    problems = Problems()
    for key, rule in operation.forbidden():
        problems.add(mission.where(f"sora.mitigations.{key}"), rule)
    problems.raise_any()

    @cache
    def stretches(least: float) -> list[dict[str, Any]]:
        return density.stretches_over(least, found, shapes, segments, shapes.margin + sizes.buffer)

    area = critical_area(dimension, aircraft.mass, fastest, _lowest(inputs, flight))
    containment = _containment(inputs, operation, shapes, sizes, ground, means.get("adjacent area"))
    is_contained = containment["containment"] != tables.OUT_OF_SCOPE

    def containment_after(changed: SoraOperation) -> str | None:
        found = _containment(Inputs(mission), changed, shapes, sizes, ground, means.get("adjacent area"))
        level: str | None = found["containment"]
        return level

    doubts = _check(mission, operation, ground, window, crowds, containment["containment"])
    of_sources = (
        diagnostic for each in ground.sources for diagnostic in check_source(totals_near_route(each, segments), {})
    )
    diagnostics = [*doubts, *inputs.diagnostics, *flight.plan.diagnostics, *ground.diagnostics, *of_sources]
    summary: Summary = {
        "format": STUDY_FORMAT,
        "name": mission.name,
        "edition": RULES["edition"],
        "category": operation.category if is_contained else "outside_sora",
        **operation.classes,
        "arc": operation.arc,
        "sail_by_arc": {arc: _roman(operation.final and tables.sail_of(operation.final, arc)) for arc in RULES["sail"]},
        "contingency_width_m": sizes.contingency,
        "contingency_height_m": sizes.top,
        "buffer_m": sizes.buffer,
        "adjacent_distance_m": reach,
        "footprint_area_m2": shapes.footprint.area,
        "window_m": window,
        "data_cell_m": max(source.detail for source in ground.sources),
        "max_density_per_km2": peak["density_per_km2"],
        "peak": peak,
        "raw_peak": found.peak(found.raw),
        "footprint_density_per_km2": means["footprint"],
        "row": None if row == tables.CONTROLLED else row + 1,
        "column": None if operation.column is None else operation.column + 1,
        "light_rule": operation.by_the_light_rule,
        "stretches": _named(stretches(tables.BANDS[row - 1])) if row > 0 and not operation.by_the_light_rule else [],
        "mitigations": {key: {"level": level, "credit": tables.credit({key: level})} for key, level in claimed.items()},
        **containment,
        "critical_area": area,
        "tolerable_failure_rate": {
            name: RULES["target"] / (value * PER_KM2 * area["area_m2"]) if value else None
            for name, value in (("at_peak", peak["density_per_km2"]), ("at_mean", means["footprint"]))
        },
        "failure_rate": sum(event.rate for event in mission.events),
        "events": escapes(mission, flight, terrain, shapes, sizes.buffer),
        "changes": list(_changes(operation, area["column"], stretches, flight.distance, containment_after)),
        "limits": _verdicts(mission, operation, is_contained),
        "inputs": {"dimension": dimension, "max_speed": fastest, "mass": aircraft.mass, **inputs.used},
        "flight_geography": inputs.given.flight_geography and inputs.given.flight_geography.name,
        "aircraft": aircraft.name,
        "distance_m": flight.distance,
        "duration_s": flight.duration,
        "population": ground.description,
        "wind": describe_wind(mission.wind, {}),
        "terrain": terrain.description if terrain else None,
        "warnings": as_entries(dict.fromkeys(diagnostics)),
        "assumptions": [
            *(f"{key}: {words}" for key, words in inputs.assumed.items()),
            *flight_assumptions(mission, flight, terrain),
            *ground.assumptions,
        ],
        "credits": [f"Place names: {CREDIT}", *ground.credits],
        "version": __version__,
    }
    return SoraResult(summary, shapes, ground)


def _roman(sail: int | None) -> str | None:
    return SAILS[sail - 1] if sail else None


def _fastest(mission: Mission) -> float:
    if mission.aircraft.max_speed is None:
        message = "is missing. SORA's class depends on the highest speed that can be commanded (S.4.2.4). Add it."
        raise input_error(mission.where("aircraft.max_speed"), message)
    return mission.aircraft.max_speed


def _lowest(inputs: Inputs, flight: Flight) -> float | None:
    if inputs.mission.aircraft.kind not in ROTORCRAFT:
        return None
    moving = flight.segments[flight.segments.length > 0] if flight.segments.length.any() else flight.segments
    lowest = max(float(np.minimum(moving.height, moving.height + moving.rise).min()), 0.0)
    return float(inputs.take("min_height", lowest, "the route's lowest, but for vertical legs"))


def _open(mission: Mission, flight: Flight, shapes: Volumes, with_adjacent: bool) -> Ground:
    outlines = shapely.segmentize([shapes.footprint, *[shapes.adjacent] * with_adjacent], 5000)
    edge = shapes.canvas.position(*shapely.get_coordinates(outlines).T)
    ground = open_ground(mission, Whereabouts(*trace(flight.plan.places), lambda: edge))
    density.refuse_builtin(mission, ground)
    ground.schedule(mission, flight.duration)
    return ground


def _named(stretches: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The fullest, in the order flown."""
    fullest = sorted(stretches, key=lambda each: -each["density_per_km2"])[:_MOST_STRETCHES]
    return [each | {"near": nearest_town(each["lon"], each["lat"])} for each in stretches if each in fullest]


def _containment(
    inputs: Inputs, operation: SoraOperation, shapes: Volumes, sizes: Widths, ground: Ground, mean: float | None
) -> dict[str, Any]:
    """S.4.8. With no `mean` there is nothing to assess: the aircraft is under 250 g, or the buffer is the wider."""
    if mean is None:
        level = "low" if operation.category == "specific" else None
        return {"containment": level, "containment_table": None, "adjacent_density_per_km2": None, "assemblies": []}
    mission, within = inputs.mission, RULES["adjacent"]["assemblies_within"]
    aircraft = dimension_of(mission), _fastest(mission)
    crowds = [] if sizes.buffer > within else density.assemblies_near(shapes.operational, within, shapes.canvas, ground)
    table = tables.containment_table(*aircraft, sheltered=True)
    if table and table["sheltered"]:
        is_first = table is RULES["containment"][0]
        why = "as Table 8 assumes" if is_first else "true only if M1(A) is claimed"
        sheltered = inputs.take("sheltered", is_first or "m1a" in operation.mitigations, why)
        table = tables.containment_table(*aircraft, sheltered=sheltered)
    largest = crowds[0]["people"] if crowds else 0
    return {
        "containment": operation.sail and tables.containment_level(table, mean, largest, operation.sail),
        "containment_table": table and table["table"],
        "adjacent_density_per_km2": mean,
        "assemblies": crowds,
    }


def _changes(
    operation: SoraOperation,
    column: int | None,
    stretches: Stretches,
    distance: float,
    containment_after: Callable[[SoraOperation], str | None],
) -> Iterator[dict[str, Any]]:
    for kind, value, changed in single_changes(operation, column):
        # A lower SAIL asks more of the containment, and can put it out of scope.
        change = {"kind": kind, "value": value, **changed.classes, "containment": containment_after(changed)}
        if kind == "detour":
            moved = stretches(value)
            change["length_m"] = sum(each["to_m"] - each["from_m"] for each in moved)
            change["stretches"] = len(moved)
            change["at_an_end"] = any(each["from_m"] < 1 or each["to_m"] > distance - 1 for each in moved)
        yield change


def _verdicts(mission: Mission, operation: SoraOperation, is_contained: bool) -> list[dict[str, Any]]:
    """An operation that is beyond the specific category exceeds any limit, whether it has a SAIL or not."""
    if (limit := mission.limits.sail) is None:
        return []
    status = "met" if operation.sail and operation.sail <= limit else "exceeded"
    verdict = {"name": "sail", "limit": _roman(limit), "value": _roman(operation.sail), "status": status}
    return [verdict if is_contained else verdict | tables.OUT_OF_SCOPE_VERDICT]


def _check(
    mission: Mission,
    operation: SoraOperation,
    ground: Ground,
    window: float,
    crowds: list[dict[str, Any]],
    level: str | None,
) -> Iterator[Diagnostic]:
    aircraft, claimed = mission.aircraft, operation.mitigations
    if operation.arc is None:
        yield no_air_risk_class()
    if (detail := max(source.detail for source in ground.sources)) > 1.05 * window:
        yield coarser_than_sora_window(detail, window)
    if crowds:
        yield assemblies_in_footprint(crowd["name"] for crowd in crowds)
    if level == tables.OUT_OF_SCOPE:
        yield containment_out_of_scope()
    if "m1a" in claimed and aircraft.mass >= RULES["shelter"]["declared_below"]:
        yield shelter_needs_evidence()
    if "m2" in claimed and aircraft.parachute and (not mission.sora or mission.sora.buffer != "parachute"):
        yield buffer_without_parachute()
