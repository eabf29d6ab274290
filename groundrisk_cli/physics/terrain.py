"""Where a descent first meets uneven ground. `terrain_march` does the search."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.descents.contract import Fall, Landing, Trajectory
from groundrisk_cli.physics.failure_state import FailureState
from groundrisk_cli.physics.terrain_march import LANES, RESULT_COUNT, WORK_SIZE, march


@dataclass(frozen=True)
class TerrainSurface:
    """The ground around some states of the flight. Positions count nodes, and arrays start with the state."""

    elevation: Singles  # m; (row, col), with a spare row and column
    steepest: Singles  # m from a node to the next, along a row and down a column
    shortest_step: np.float32  # in nodes
    origin: Singles  # (state, 3): the aircraft's column and row, and the ground's elevation [m] there
    to_nodes: Singles  # (state, col or row, along or right), per metre
    limits: Singles  # (2, 4): left, top, right and bottom of what was read, and of the whole file
    # A landing writes these two.
    landed_on: NDArray[np.uint8]  # as `elevation`: set to 1 at the corner of each square with an impact
    past: Floats  # (state, 2): the share of impacts past each of the limits. Only the second is by weight
    # By draw, with a sum of 1. Empty for equal weights. A draw of very little weight leaves `landed_on` as it is.
    weights: Singles = field(default_factory=lambda: np.empty(0, np.float32))


def land_on_terrain(surface: TerrainSurface, state: FailureState, wind_share: Singles, path: Trajectory) -> Landing:
    """Where each draw first meets the surface, as it flies `path` along its nose and drifts with a share of its wind."""
    # In the order of the first rows of the march's working memory.
    inputs = (
        path.forward,
        path.sink,
        path.time,
        path.distance,
        path.drop,
        path.last_forward,
        path.last_sink,
        path.then_forward,
        path.then_sink,
        state.launch.height,
        state.nose_along,
        state.nose_right,
        state.wind_along,
        state.wind_right,
        wind_share,
        state.off_track,
    )
    states, draws = state.launch.height.shape
    results = np.empty((RESULT_COUNT, states, draws), np.float32)
    march(
        tuple(np.atleast_2d(array) for array in inputs),  # an array that all states share has one row
        np.zeros(WORK_SIZE, np.float32),
        np.zeros(LANES, np.uint32),
        results,
        surface.elevation,
        surface.steepest,
        surface.shortest_step,
        surface.origin,
        surface.to_nodes,
        surface.limits,
        surface.landed_on,
        surface.past,
        surface.weights if len(surface.weights) else np.full(draws, 1 / draws, np.float32),
    )
    distance, time, forward, sink, drop = results
    return Landing(Fall(distance, time, forward, sink), drop)
