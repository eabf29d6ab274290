"""The kernel that notes where on the terrain the impacts lie."""

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.kernel import inlined, kernel

_RUN = 256  # draws
_MARKING = 64  # at the start of each run mark their squares: a run of Sobol points is as even as the whole
_LEAST_MARKING = np.float32(0.05)  # of the mean weight: a lighter draw marks no square
_ZERO = np.float32(0)


@kernel
def note(
    # As in `Impacts`:
    along: Singles,  # m
    right: Singles,  # m
    # As in `TerrainSurface`:
    weights: Singles,
    origin: Singles,
    to_nodes: Singles,
    limits: Singles,
    landed_on: NDArray[np.uint8],
    past: Floats,
) -> None:
    """Fills `past`, and adds to the marks in `landed_on`."""
    states, draws = along.shape
    rows, cols = landed_on.shape
    # The last of each is spare.
    last_col = np.float32(cols - 2)
    last_row = np.float32(rows - 2)
    for s in range(states):
        past_window = np.int32(0)
        past_file = _ZERO
        for d in range(draws):
            col, row = _node_at(along[s, d], right[s, d], origin, to_nodes, s)
            past_window = np.int32(past_window + _is_outside(col, row, limits, 0))
            past_file += weights[d] * np.float32(_is_outside(col, row, limits, 1))
        past[s, 0] = past_window / draws
        past[s, 1] = past_file
        for first in range(0, draws, _RUN):
            for d in range(first, min(first + _MARKING, draws)):
                col, row = _node_at(along[s, d], right[s, d], origin, to_nodes, s)
                corner_col = np.uint32(min(max(_ZERO, col), last_col))
                corner_row = np.uint32(min(max(_ZERO, row), last_row))
                # A needless write would make the threads share the cache line.
                if not landed_on[corner_row, corner_col] and weights[d] * draws > _LEAST_MARKING:
                    landed_on[corner_row, corner_col] = 1


@inlined
def _node_at(
    along: np.float32, right: np.float32, origin: Singles, to_nodes: Singles, s: int
) -> tuple[np.float32, np.float32]:
    """The column and the row of an impact from state `s`."""
    col = origin[s, 0] + to_nodes[s, 0, 0] * along + to_nodes[s, 0, 1] * right
    row = origin[s, 1] + to_nodes[s, 1, 0] * along + to_nodes[s, 1, 1] * right
    return col, row


@inlined
def _is_outside(col: np.float32, row: np.float32, limits: Singles, box: int) -> np.bool_:
    is_beside = (col < limits[box, 0]) | (col > limits[box, 2])
    return np.bool_(is_beside | (row < limits[box, 1]) | (row > limits[box, 3]))
