"""The errors and the diagnostics of an operation as a whole."""

from collections.abc import Iterator

from groundrisk_cli.checks.population import check_source
from groundrisk_cli.diagnostics.catalogue.population_quality import coarser_than_sora_window
from groundrisk_cli.diagnostics.catalogue.sora import (
    assemblies_in_footprint,
    buffer_without_parachute,
    containment_out_of_scope,
    no_air_risk_class,
    shelter_needs_evidence,
)
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import Problems
from groundrisk_cli.engine.preparation.population_totals import totals_near_route
from groundrisk_cli.features.sora.classes import SoraOperation
from groundrisk_cli.features.sora.inputs import SoraInputs
from groundrisk_cli.features.sora.people import SoraPeople
from groundrisk_cli.features.sora.result import Containment
from groundrisk_cli.features.sora.rules import OUT_OF_SCOPE, RULES
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.spec.mission import Mission

_COARSE_FROM = 1.05  # times the window's side: a larger cell of the data gets a warning


def refuse_forbidden_claims(mission: Mission, operation: SoraOperation) -> None:
    """Raises one input error that lists each mitigation that may not be claimed, if there is any."""
    problems = Problems()
    for claim in operation.forbidden_claims():
        problems.add(mission.where(f"sora.mitigations.{claim.key}"), claim.message)
    problems.raise_any()


def sora_diagnostics(
    inputs: SoraInputs, flight: Flight, people: SoraPeople, operation: SoraOperation, containment: Containment
) -> list[Diagnostic]:
    """Each once: first those of SORA's steps, then those of the route and the population data."""
    diagnostics = [
        *_check_operation(inputs, people, operation, containment),
        *inputs.diagnostics,
        *people.diagnostics,
        *flight.plan.diagnostics,
        *people.ground.diagnostics,
    ]
    for source in people.ground.sources:
        diagnostics += check_source(totals_near_route(source, flight.segments), {})
    return list(dict.fromkeys(diagnostics))


def _check_operation(
    inputs: SoraInputs, people: SoraPeople, operation: SoraOperation, containment: Containment
) -> Iterator[Diagnostic]:
    aircraft = inputs.mission.aircraft
    if operation.arc is None:
        yield no_air_risk_class()
    if people.data_cell > _COARSE_FROM * people.window:
        yield coarser_than_sora_window(people.data_cell, people.window)
    if people.assemblies:
        yield assemblies_in_footprint(assembly["name"] for assembly in people.assemblies)
    if containment["containment"] == OUT_OF_SCOPE:
        yield containment_out_of_scope()
    if "m1a" in operation.mitigations and aircraft.mass >= RULES.shelter_declared_below:
        yield shelter_needs_evidence()
    if "m2" in operation.mitigations and aircraft.parachute and inputs.given.buffer != "parachute":
        yield buffer_without_parachute()
