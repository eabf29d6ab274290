"""The impacts themselves, for studies that look at a footprint and not at the people under it."""

from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps, TerrainReader
from groundrisk_cli.engine.sampling.states import planned_states
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.failure_state import FailureSampler
from groundrisk_cli.physics.impact import Impacts, impacts


def land(
    states: Segments, failures: FailureSampler, outcome: Outcome, terrain: Terrain | None, gaps: TerrainGaps
) -> Impacts:
    """The impacts from the start of each of `states`, which should lie close together.

    Where they meet no terrain data, that is added to `gaps`.
    """
    state = failures.at(planned_states(states), outcome.feels_wind)
    if terrain is None:
        landed, _ = impacts(state, outcome, None)
        return landed
    terrain_reader = TerrainReader(terrain, gaps)
    while True:
        window = terrain_reader.window_under(states)
        landed, _ = impacts(state, outcome, window.surface)
        if terrain_reader.accepts(window):
            return landed
