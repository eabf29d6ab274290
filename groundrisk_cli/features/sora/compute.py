"""The steps of SORA's ground side, in their order."""

from functools import cache

from groundrisk_cli.features.sora import tables
from groundrisk_cli.features.sora.changes import ChangeSearch
from groundrisk_cli.features.sora.checks import refuse_forbidden_claims, sora_diagnostics
from groundrisk_cli.features.sora.classes import SoraOperation
from groundrisk_cli.features.sora.containment import required_containment
from groundrisk_cli.features.sora.critical_area import critical_area, least_operating_height
from groundrisk_cli.features.sora.escapes import buffer_escapes
from groundrisk_cli.features.sora.inputs import SoraInputs
from groundrisk_cli.features.sora.people import SoraPeople, count_people
from groundrisk_cli.features.sora.result import DenseStretch, SoraResult
from groundrisk_cli.features.sora.stretches import stretches_over, stretches_that_set_the_class
from groundrisk_cli.features.sora.summary import SoraFindings, sora_summary
from groundrisk_cli.features.sora.volumes import outline_volumes
from groundrisk_cli.features.sora.widths import volume_widths
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.spec.mission import Mission


def assess_sora(mission: Mission, flight: Flight, terrain: Terrain | None) -> SoraResult:
    """The ground risk class, the SAIL and the containment of a flight, with the volumes that they rest on."""
    segments = flight.segments
    inputs = SoraInputs(mission)

    # The volumes. Annex A.5.2.
    widths = volume_widths(inputs, segments)
    volumes = outline_volumes(inputs, segments, widths)

    # The people in and around them. S.4.2.4.
    people = count_people(mission, flight, volumes, widths)

    # The intrinsic class, the final class and the SAIL. S.4.2.3, S.4.3 and S.4.7.
    operation = _operation(inputs, people)
    refuse_forbidden_claims(mission, operation)

    # The critical area, which may allow a lower column. Annex F.
    least_height = least_operating_height(inputs, segments)
    area = critical_area(inputs.dimension, mission.aircraft.mass, inputs.max_speed, least_height)

    # The containment. S.4.8.
    containment = required_containment(inputs, operation, people.adjacent)

    # Beyond SORA's own steps: where the class is set, what would lower it, and whether the buffer holds the impacts.
    @cache
    def find_stretches(least_density: float) -> list[DenseStretch]:
        return stretches_over(least_density, people.densities, volumes.canvas, segments, volumes.margin + widths.buffer)

    search = ChangeSearch(mission, operation, people.adjacent, area["column"], find_stretches, flight.distance)
    findings = SoraFindings(
        inputs=inputs,
        widths=widths,
        volumes=volumes,
        people=people,
        operation=operation,
        critical_area=area,
        containment=containment,
        diagnostics=sora_diagnostics(inputs, flight, people, operation, containment),
        stretches=stretches_that_set_the_class(operation, find_stretches),
        changes=search.changes(),
        escapes=buffer_escapes(mission, flight, terrain, volumes, widths.buffer),
    )
    return SoraResult(sora_summary(findings, flight, terrain), volumes, people.ground)


def _operation(inputs: SoraInputs, people: SoraPeople) -> SoraOperation:
    is_controlled = people.densities.is_all_controlled
    mitigations = inputs.given.mitigations
    return SoraOperation(
        row=tables.CONTROLLED if is_controlled else tables.density_row(people.peak["density_per_km2"]),
        column=tables.aircraft_column(inputs.dimension, inputs.max_speed),
        is_light=tables.is_light(inputs.mission.aircraft.mass, inputs.max_speed),
        over_assembly=bool(people.assemblies),
        mitigations=mitigations.claimed if mitigations else {},
        arc=inputs.given.arc,
    )
