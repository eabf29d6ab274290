"""The work that draws take, in seconds of one ordinary core. It is counted, not timed, so that results repeat."""

import numpy as np

from groundrisk_cli.engine.sampling.tiles import Tiling
from groundrisk_cli.physics.arrays import Floats, Ints

_A_DRAW = 200e-9  # s to make one, which all the stretches of a tile share
_A_DESCENT = 30e-9  # s, onto flat ground
_A_DESCENT_OVER_TERRAIN = 80e-9  # s
_A_LOOK_UP = 2e-9  # s, for the people under one impact from one path sample


def work(tiling: Tiling, stretches: Ints, draws: Ints) -> Floats:
    """For each of those stretches, with that many draws of one event."""
    a_descent = _A_DESCENT_OVER_TERRAIN if tiling.is_over_terrain else _A_DESCENT
    seconds = a_descent * tiling.node_counts[stretches] + _A_LOOK_UP * tiling.places[stretches]
    _, first_of_tile = np.unique(tiling.tile[stretches], return_index=True)
    seconds[first_of_tile] += _A_DRAW
    return np.asarray(seconds * draws)
