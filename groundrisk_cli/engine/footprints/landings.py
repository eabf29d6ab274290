"""The impacts themselves, for studies that look at a footprint and not at the people under it."""

from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps, TerrainReader
from groundrisk_cli.engine.sampling.states import planned_states
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.failure_state import FailureStates
from groundrisk_cli.physics.impact import Impacts, impacts


def land(
    states: Segments, failures: FailureStates, outcome: Outcome, terrain: Terrain | None, gaps: TerrainGaps
) -> Impacts:
    """From the start of each of `states`, which should lie close together."""
    state = failures.at(planned_states(states), outcome.feels_wind)
    if terrain is None:
        return impacts(state, outcome, None)[0]
    terrain_reader = TerrainReader(terrain, gaps)
    while True:
        view = terrain_reader.under(states)
        landed, _ = impacts(state, outcome, view.surface)
        if terrain_reader.sufficed(view):
            return landed
