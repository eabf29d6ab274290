"""Drops the points of a line that a straight, steady piece between their neighbours stands for."""

import numpy as np

from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.kernel import kernel

_FREE_SPLITS = 24  # deeper than this, a piece is split near its middle: a zigzag would take n^2 steps
_LEAST_EXTENT = 1e-12  # of a piece in `along`, to divide by


def points_to_keep(along: Floats, values: Floats, tolerance: Floats, keep: Flags | None = None) -> Ints:
    """The indices of enough points that `values` (point, axis), interpolated in `along`, miss none by its tolerance.

    The first, the last and those flagged in `keep` are always among them.
    """
    kept = np.zeros(len(along), bool) if keep is None else keep.copy()
    kept[0] = True
    kept[-1] = True
    along = np.ascontiguousarray(along, float)
    values = np.ascontiguousarray(values, float)
    tolerance = np.ascontiguousarray(tolerance, float)
    depth = np.empty(len(along), np.int64)
    _douglas_peucker(along, values, tolerance, depth, kept)
    return np.flatnonzero(kept)


@kernel
def _douglas_peucker(along: Floats, values: Floats, tolerance: Floats, depth: Ints, kept: Flags) -> None:
    """Flags more points in `kept`. Works from the left, on the piece up to the next kept point.

    `depth` is room to work in: at each kept point, how often the piece that ends there has been split.
    """
    for point in range(len(depth)):
        depth[point] = 0
    first = 0
    while first < len(along) - 1:
        last = first + 1
        while not kept[last]:
            last += 1
        worst_miss = 1.0  # squared, in units of the point's tolerance
        split = 0  # the point that is missed worst; 0 while all are within their tolerance
        scale = 1 / max(along[last] - along[first], _LEAST_EXTENT)
        for point in range(first + 1, last):
            share = (along[point] - along[first]) * scale
            squared_miss = 0.0
            for axis in range(values.shape[1]):
                start = values[first, axis]
                squared_miss += (start + share * (values[last, axis] - start) - values[point, axis]) ** 2
            if squared_miss > worst_miss * tolerance[point] ** 2:
                worst_miss = squared_miss / tolerance[point] ** 2
                split = point
        if not split:
            first = last
            continue
        if depth[last] > _FREE_SPLITS:
            quarter = (last - first) // 4
            split = min(max(split, first + quarter), last - quarter)
        depth[last] += 1
        depth[split] = depth[last]
        kept[split] = True
