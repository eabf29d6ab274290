"""A route as the search sees it: points on the map, with straight legs between them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.earth import WGS84

# The last axis of an array of points, in metres.
X = 0  # east on the map
Y = 1  # north on the map
HEIGHT = 2  # above the ground
XY = slice(X, Y + 1)


@dataclass(frozen=True)
class Chain:
    """The points of a route. The search may move, add and drop all but the stops."""

    points: Floats  # (point, X or Y or the HEIGHT wanted)
    is_stop: Flags

    @classmethod
    def through(cls, ways: list[Floats], height: float) -> "Chain":
        """Joins the ways from each stop to the next, at one height [m]."""
        without_ends = [way[:-1] for way in ways]  # each ends where the next starts
        last_stop = ways[-1][-1]
        points = np.vstack([*without_ends, last_stop])
        stops = np.cumsum([0, *map(len, without_ends)])
        return cls(at_height(points, height), np.isin(np.arange(len(points)), stops))

    def __getitem__(self, chosen: Ints | Flags) -> "Chain":
        return Chain(self.points[chosen], self.is_stop[chosen])

    @property
    def starts(self) -> Floats:
        """Of its legs."""
        return self.points[:-1]

    @property
    def ends(self) -> Floats:
        """Of its legs."""
        return self.points[1:]

    def positions(self, frame: Frame) -> tuple[Floats, Floats]:
        """The longitudes and latitudes of its points."""
        return frame.position(self.points[:, X], self.points[:, Y])

    def halved(self, shortest: float) -> "Chain":
        """With a new point in the middle of each leg whose halves are longer than `shortest` [m]."""
        long_legs = np.flatnonzero(leg_lengths(self.points) > 2 * shortest)
        middles = (self.starts[long_legs] + self.ends[long_legs]) / 2
        points = np.insert(self.points, long_legs + 1, middles, axis=0)
        return Chain(points, np.insert(self.is_stop, long_legs + 1, False))


Fits = Callable[[Chain], bool]  # whether a chain keeps to a limit on its length and its time


def at_height(points: Floats, height: float) -> Floats:
    """Rows of x and y, with that height [m] added to each."""
    return np.column_stack([points, np.full(len(points), height)])


def horizontal_length(offsets: Floats) -> Floats:
    """In metres on the map, of differences between points."""
    return np.hypot(offsets[..., X], offsets[..., Y])


def leg_lengths(points: Floats) -> Floats:
    """In metres on the map, from each point to the next."""
    return horizontal_length(np.diff(points, axis=0))


def geodesic_legs(lon: Floats, lat: Floats) -> tuple[list[float], list[float]]:
    """The azimuth [degrees] and the true length [m] from each point to the next."""
    lons = lon.tolist()
    lats = lat.tolist()
    azimuths, _, lengths = WGS84.inv(lons[:-1], lats[:-1], lons[1:], lats[1:])
    return azimuths, lengths
