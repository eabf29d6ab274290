"""Anchors: the few path samples from which a flyaway is worked out. It changes slowly along a flight."""

import numpy as np

from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.earth import cartesian, gaussian_radius, local_axes

# The columns of `anchor_rows` that are read outside kernels.
POSITION = slice(0, 3)
SCALE = 10


def choose_anchors(steps: Floats) -> Ints:
    """The first and last path samples, and one each time that their `steps` have added up to 1."""
    whole_steps = np.floor(np.cumsum(steps) - steps[0])
    is_anchor = np.diff(whole_steps, prepend=-1) > 0
    is_anchor[-1] = True
    return np.flatnonzero(is_anchor)


def anchor_rows(lon: Floats, lat: Floats, scale: Floats) -> Floats:
    """A row for each anchor, as the kernels unpack it.

    It holds x, y and z of its Earth-centred position [m] and of the unit vectors east and north, then the Earth's
    radius there [m], and last its `scale` [m]: the range that is left, or the sd of the bell.
    """
    east, north, _ = local_axes(lon, lat)
    return np.column_stack([cartesian(lon, lat), east, north, gaussian_radius(lat), scale])
