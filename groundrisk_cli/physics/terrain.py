"""Where a descent first meets uneven ground. `terrain_march` does the search."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.physics.arrays import Floats, Ints, Singles
from groundrisk_cli.physics.descents.contract import Fall, Landing, Trajectory, UnevenGround
from groundrisk_cli.physics.failure_state import FailureState
from groundrisk_cli.physics.picked import Picked
from groundrisk_cli.physics.terrain_march import CORNERS_SIZE, INDEX_SIZE, RESULT_COUNT, WORK_SIZE, march
from groundrisk_cli.physics.terrain_notes import note
from groundrisk_cli.physics.working_memory import working_memory

_NOT_GIVEN = np.empty(0, np.float32)


@dataclass(frozen=True)
class TerrainSurface:
    """The ground around some states of the flight. Positions count nodes, and arrays start with the state."""

    elevation: Singles  # m; (row, col), with a spare row and column
    steepest: Singles  # m from a node to the next, along a row and down a column
    shortest_step: np.float32  # in nodes
    origin: Singles  # (state, 3): the aircraft's column and row, and the ground's elevation [m] there
    # (state, 3): over the piece of path that the state stands for, the m flown, the m that the ground rises, and the
    # radians turned. Each draw fails at its own moment of that piece.
    piece: Singles
    to_nodes: Singles  # (state, col or row, along or right), per metre
    limits: Singles  # (2, 4): left, top, right and bottom of what was read, and of the whole file
    # `note_impacts` writes these two.
    landed_on: NDArray[np.uint8]  # as `elevation`: set to 1 at the corner of each square with an impact
    past: Floats  # (state, 2): the share of impacts past each of the limits. Only the second is by weight
    # By draw, with a sum of 1. Empty for equal weights. A draw of very little weight leaves `landed_on` as it is.
    weights: Singles = field(default_factory=lambda: np.empty(0, np.float32))


def ground_under(state: FailureState, wind_share: Singles, surface: TerrainSurface) -> UnevenGround:
    """The surface for draws that fly along their nose, and drift with a share of their wind."""
    states, draws = state.launch.height.shape
    by_draw = (
        state.launch.height,
        state.nose_along,
        state.nose_right,
        state.wind_along,
        state.wind_right,
        wind_share,
        state.off_track,
        state.moment,
    )
    return _Terrain(surface, by_draw, ends=draws * np.arange(1, states + 1))


def note_impacts(surface: TerrainSurface, along: Singles, right: Singles) -> None:
    """Records on the surface where the impacts lie. They are in m along the leg and to its right, by state and draw."""
    draws = along.shape[1]
    weights = surface.weights if len(surface.weights) else np.full(draws, 1 / draws, np.float32)
    note(along, right, weights, surface.origin, surface.to_nodes, surface.limits, surface.landed_on, surface.past)


@dataclass(frozen=True)
class _Terrain:
    surface: TerrainSurface
    by_draw: tuple[Singles, ...]  # the march's inputs after those of the path, starting with the height
    ends: Ints  # where each state's draws end, in a flattened array

    def __call__(self, path: Trajectory) -> Landing:
        # In the order of the first rows of the march's working memory.
        inputs = (
            path.forward,
            path.sink,
            path.time,
            _NOT_GIVEN if path.distance is None else path.distance,
            path.drop,
            path.last_forward,
            path.last_sink,
            path.then_forward,
            path.then_sink,
            *self.by_draw,
        )
        surface = self.surface
        results = np.empty((RESULT_COUNT, *self.by_draw[0].shape), np.float32)
        march(
            tuple(array.ravel() for array in inputs),
            self.ends,
            working_memory(WORK_SIZE),
            np.zeros(INDEX_SIZE, np.uint32),
            working_memory(CORNERS_SIZE),
            results.reshape(RESULT_COUNT, -1),
            surface.elevation,
            surface.steepest,
            surface.shortest_step,
            surface.origin,
            surface.piece,
            surface.to_nodes,
        )
        distance, time, forward, sink, drop = results
        return Landing(Fall(distance, time, forward, sink), drop)

    def among(self, picked: Picked) -> UnevenGround:
        return _Terrain(self.surface, tuple(map(picked.of, self.by_draw)), np.searchsorted(picked.places, self.ends))
