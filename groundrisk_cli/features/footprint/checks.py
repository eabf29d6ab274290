"""The diagnostics of a footprint."""

from groundrisk_cli.checks.events import check_events
from groundrisk_cli.diagnostics.catalogue.events import event_does_not_apply_now
from groundrisk_cli.diagnostics.catalogue.heights import footprint_beyond_terrain
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.phases import event_applies
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission


def footprint_diagnostics(
    mission: Mission, flight: Flight, terrain: Terrain | None, event: Event, state: Segments, gaps: TerrainGaps
) -> list[Diagnostic]:
    """Those of the route and the event, then those of this one failure. `gaps` is what its impacts met."""
    diagnostics = [*flight.plan.diagnostics, *check_events(mission, flight, only=event)]
    if not event_applies(event, state, mission.aircraft).item():
        diagnostics.append(event_does_not_apply_now(event.name))
    if terrain and gaps.past_the_edge:
        diagnostics.append(footprint_beyond_terrain(terrain.name))
    return diagnostics
