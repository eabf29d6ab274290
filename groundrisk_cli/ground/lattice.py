"""A coarse lattice of nodes over a wide disc, on which a flyaway is summed."""

import math

import numpy as np

from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import MEAN_RADIUS, Disc, gaussian_radius

# The two steps of the R2 sequence, which spreads points evenly over a square.
_R2_FIRST = 0.7548776662466927
_R2_SECOND = 0.5698402909980532
_LEAST_AREA = 1e-6  # of a node's square; nodes past the far side of the Earth have none


class Lattice:
    """Nodes `spacing` metres apart on the disc's map. Arrays are (row, col)."""

    def __init__(self, disc: Disc, spacing: float) -> None:
        self.disc = disc
        self.spacing = spacing
        self._half_side = math.ceil(disc.radius / spacing) + 1  # spacings from the middle node to the edge
        side = np.arange(-self._half_side, self._half_side + 1) * spacing
        self._x, self._y = np.meshgrid(side, side)
        self.lon, self.lat = disc.from_map(self._x, self._y)
        self.area = self.area_at(self._x, self._y, self.lat)  # m2 that each node stands for
        self.nonzero_area = np.maximum(self.area, _LEAST_AREA * spacing**2)  # to divide by

    def area_at(self, x: Floats, y: Floats, lat: Floats) -> Floats:
        """The m2 that a node would stand for, at that place [m] on the disc's map."""
        half_turns = np.hypot(x, y) / (np.pi * MEAN_RADIUS)
        on_sphere = np.where(half_turns < 1, np.sinc(half_turns), 0) * self.spacing**2
        return np.asarray(on_sphere * (gaussian_radius(lat) / MEAN_RADIUS) ** 2)

    def scattered(self) -> tuple[Floats, Floats]:
        """The longitude and latitude of a point in each node's square.

        The nodes themselves would not do: those in line with a straight border would all err the same way.
        """
        rows, cols = np.indices(self._x.shape)
        x_offset = (cols * _R2_FIRST + rows * _R2_SECOND) % 1 - 0.5
        y_offset = (cols * _R2_SECOND + rows * _R2_FIRST) % 1 - 0.5
        return self.disc.from_map(self._x + x_offset * self.spacing, self._y + y_offset * self.spacing)

    def deposit(self, lon: Floats, lat: Floats, people: Floats) -> Floats:
        """People by node. Each point's are shared among the four nodes around it, which keeps their mean position."""
        side = 2 * self._half_side + 1
        x, y = self.disc.to_map(lon, lat)
        x = x / self.spacing + self._half_side
        y = y / self.spacing + self._half_side
        is_inside = (x >= 0) & (y >= 0) & (x < side - 1) & (y < side - 1)
        east, col = np.modf(x[is_inside])
        north, row = np.modf(y[is_inside])
        people = people[is_inside]
        south_west = (row * side + col).astype(int)
        nodes = np.concatenate([south_west, south_west + 1, south_west + side, south_west + side + 1])
        shares = np.concatenate(
            [people * col_share * row_share for row_share in (1 - north, north) for col_share in (1 - east, east)]
        )
        return np.bincount(nodes, shares, side * side).astype(float).reshape(side, side)
