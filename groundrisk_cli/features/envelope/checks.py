"""The diagnostics of an envelope."""

from groundrisk_cli.checks.population import check_source
from groundrisk_cli.diagnostics.catalogue.heights import envelope_beyond_terrain
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.engine.areas.headcount import Headcount
from groundrisk_cli.engine.preparation.population_totals import totals_near_route
from groundrisk_cli.features.envelope.reach import GlideReach
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.ground.terrain import Terrain


def envelope_diagnostics(
    flight: Flight, terrain: Terrain | None, ground: Ground, reach: GlideReach, people: Headcount
) -> list[Diagnostic]:
    """Each once: those of the count of people, the route, the population data and the terrain."""
    diagnostics = [*people.diagnostics, *flight.plan.diagnostics, *ground.diagnostics]
    for source in ground.sources:
        diagnostics += check_source(totals_near_route(source, flight.segments), {})
    if terrain and reach.leaves_terrain:
        diagnostics.append(envelope_beyond_terrain(terrain.name))
    return list(dict.fromkeys(diagnostics))
