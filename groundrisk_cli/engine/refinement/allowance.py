"""The error that more draws would not lower, and that no replicate shows. The evidence is in validation.md."""

import numpy as np

from groundrisk_cli.engine.sampling.tiles import Tiling

# Each is a share of an event's risk.
FLYAWAY_ALLOWANCE = 0.0005  # beside the measured error of its lattices: the mean wind, and the path samples
_SOLVERS = 0.0003  # the steps of the descents, the table of harm, and the charts
_SLOPES = 0.001  # more, for impacts that are interpolated between the ends of a climb or a descent
_TERRAIN = 0.003  # in place of both, where a footprint stands for a length of uneven ground


def allowance(tiling: Tiling) -> float:
    """For any fall along those stretches."""
    if tiling.is_over_terrain:
        return _TERRAIN
    return _SOLVERS + _SLOPES * float(np.average(tiling.node_counts > 1, weights=tiling.stretches.duration))
