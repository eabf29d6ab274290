"""The draws that it takes to find a small crowd. An estimate that no impact has struck would show no error."""

import math

import numpy as np

from groundrisk_cli.engine.convolution.people import PeopleBelow
from groundrisk_cli.physics.arrays import Floats

HITS = 16  # that the smallest crowd would get, if the impacts were even over a footprint's whole extent
FEWEST_HITS = 4  # with fewer, a result is not to be trusted
_LEAST_SHARE = 1e-3  # of the people in reach: a crowd of fewer is not looked for in the cells of the data


def smallest_crowd(people: PeopleBelow) -> float:
    """The side [m] of the smallest ground that could hold a crowd: a zone, or some of the data's cells."""
    density = people.in_the_open(1)
    cells = max(_LEAST_SHARE * density.sum() / density.max(), 1) if density.max() > density.min() else math.inf
    return min(people.cell_size * math.sqrt(cells), math.sqrt(people.zones.smallest_crowd))


def hits_a_draw(side: float, length: Floats, width: Floats, spacing: Floats, route_length: float) -> Floats:
    """By node, on a crowd of that `side`, under footprints of that `length` and `width` along the leg and across it.

    Path samples are `spacing` apart, and carry each draw along the route. All are in m.
    """
    if math.isinf(side):
        return np.ones(len(length))
    is_moving = spacing > 0
    swept = side + route_length * is_moving
    in_line = side / np.maximum(width, side)
    in_reach = np.minimum(swept / np.maximum(length, 1), 1)
    not_stepped_over = side / np.maximum(spacing, side)
    return np.asarray(in_line * in_reach * not_stepped_over)
