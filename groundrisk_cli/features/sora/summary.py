"""Gathers what SORA's steps found into the summary, and holds the SAIL against its limit."""

from dataclasses import dataclass

from groundrisk_cli.diagnostics.diagnostic import Diagnostic, as_entries
from groundrisk_cli.features.sora import tables
from groundrisk_cli.features.sora.classes import SoraOperation
from groundrisk_cli.features.sora.inputs import SoraInputs
from groundrisk_cli.features.sora.people import SoraPeople
from groundrisk_cli.features.sora.result import (
    BufferEscapes,
    Containment,
    CriticalArea,
    NamedDenseStretch,
    SoraChange,
    SoraSummary,
)
from groundrisk_cli.features.sora.rules import OUT_OF_SCOPE, OUT_OF_SCOPE_VERDICT, RULES
from groundrisk_cli.features.sora.volumes import Volumes
from groundrisk_cli.features.sora.widths import Widths
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.ground.places import CREDIT
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.sora import SAILS
from groundrisk_cli.summaries.assumptions import flight_assumptions
from groundrisk_cli.summaries.parts import SailVerdict
from groundrisk_cli.summaries.wind import describe_wind
from groundrisk_cli.version import __version__


@dataclass(frozen=True, kw_only=True)
class SoraFindings:
    """What each of SORA's steps gave."""

    inputs: SoraInputs
    widths: Widths
    volumes: Volumes
    people: SoraPeople
    operation: SoraOperation
    critical_area: CriticalArea
    containment: Containment
    stretches: list[NamedDenseStretch]  # that set the class
    changes: list[SoraChange]
    escapes: dict[str, BufferEscapes]  # by event
    diagnostics: list[Diagnostic]


def sora_summary(findings: SoraFindings, flight: Flight, terrain: Terrain | None) -> SoraSummary:
    """The contents of sora.json."""
    inputs = findings.inputs
    mission = inputs.mission
    operation = findings.operation
    people = findings.people
    is_contained = findings.containment["containment"] != OUT_OF_SCOPE
    critical_area = findings.critical_area["area_m2"]
    geography_file = inputs.given.flight_geography
    return {
        "format": STUDY_FORMAT,
        "name": mission.name,
        "edition": RULES.edition,
        "category": operation.category if is_contained else "outside_sora",
        **operation.classes,
        "arc": operation.arc,
        "sail_by_arc": {arc: tables.sail_numeral(operation.sail_with(arc)) for arc in RULES.sail},
        "contingency_width_m": findings.widths.contingency,
        "contingency_height_m": findings.widths.top,
        "buffer_m": findings.widths.buffer,
        "adjacent_distance_m": findings.widths.adjacent,
        "footprint_area_m2": findings.volumes.footprint.area,
        "window_m": people.window,
        "data_cell_m": people.data_cell,
        "max_density_per_km2": people.peak["density_per_km2"],
        "peak": people.peak,
        "raw_peak": people.densities.peak(people.densities.raw),
        "footprint_density_per_km2": people.mean_density,
        "row": None if operation.row == tables.CONTROLLED else operation.row + 1,
        "column": None if operation.column is None else operation.column + 1,
        "light_rule": operation.by_the_light_rule,
        "stretches": findings.stretches,
        "mitigations": {
            key: {"level": level, "credit": tables.mitigation_credit(key, level)}
            for key, level in operation.mitigations.items()
        },
        **findings.containment,
        "critical_area": findings.critical_area,
        "tolerable_failure_rate": {
            "at_peak": _tolerable_failure_rate(people.peak["density_per_km2"], critical_area),
            "at_mean": _tolerable_failure_rate(people.mean_density, critical_area),
        },
        "failure_rate": sum(event.rate for event in mission.events),
        "events": findings.escapes,
        "changes": findings.changes,
        "limits": _verdicts(mission.limits.sail, operation.sail, is_contained),
        "inputs": {
            "dimension": inputs.dimension,
            "max_speed": inputs.max_speed,
            "mass": mission.aircraft.mass,
            **inputs.used,
        },
        "flight_geography": geography_file.name if geography_file else None,
        "aircraft": mission.aircraft.name,
        "distance_m": flight.distance,
        "duration_s": flight.duration,
        "population": people.ground.description,
        "wind": describe_wind(mission.wind, {}),
        "terrain": terrain.description if terrain else None,
        "warnings": as_entries(findings.diagnostics),
        "assumptions": [
            *(f"{key}: {words}" for key, words in inputs.assumed.items()),
            *flight_assumptions(mission, flight, terrain),
            *people.ground.assumptions,
        ],
        "credits": [f"Place names: {CREDIT}", *people.ground.credits],
        "version": __version__,
    }


def _tolerable_failure_rate(density: float, critical_area: float) -> float | None:
    """Failures per flight hour that just meet the target, over people per km2 with an area in m2."""
    if not density:
        return None
    people_struck = density * PER_KM2 * critical_area
    return RULES.target / people_struck


def _verdicts(limit: int | None, sail: int | None, is_contained: bool) -> list[SailVerdict]:
    """An operation that is beyond the specific category exceeds any limit, whether it has a SAIL or not."""
    if limit is None:
        return []
    is_within = sail is not None and sail <= limit
    verdict: SailVerdict = {
        "name": "sail",
        "limit": SAILS[limit - 1],
        "value": tables.sail_numeral(sail),
        "status": "met" if is_within else "exceeded",
    }
    if is_contained:
        return [verdict]
    return [{**verdict, **OUT_OF_SCOPE_VERDICT}]
