"""The `builtin` population, for screening only: listed places spread by their size, on a rural floor.

Each place is three round clusters: its core, its outskirts, and its share of the countryside.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from groundrisk_cli.ground.estimate import Estimate, Selector
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.places import Places, fitted_constants, place_name, places_within
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.earth import Disc, cartesian
from groundrisk_cli.physics.kernel import kernel

FLOOR_PER_KM2 = 1.0  # everywhere: the table cannot tell sea from land that it has no places for
WIDEST_CLUSTER = 200_000.0  # m of radius
_CLUSTERS_PER_PLACE = 3
_REFERENCE_POPULATION = 1000  # people, in the town whose core has the radius `TownShape.core_radius`
_SPACINGS_PER_RADIUS = 2.0  # the least, for a sum over points to keep a cluster's people
_NAMED_WITHIN = 100_000.0  # m: a point further than this from every place has no nearest town

# The columns of Earth-centred points.
_X = 0
_Y = 1
_Z = 2


@dataclass(frozen=True)
class TownShape:
    """How a town's people are spread around its centre. Fitted to the European census."""

    core_radius: float  # m, for 1,000 people
    growth: float  # the radius rises with this power of the population
    core_share: float  # of the town's people; the rest are in its outskirts
    outskirts_ratio: float  # the radius of the outskirts over that of the core

    def radius(self, population: Floats) -> Floats:
        """The radius [m] of the core of a town with that many people."""
        radius: Floats = self.core_radius * (population / _REFERENCE_POPULATION) ** self.growth
        return radius

    def clusters(self, places: Places) -> tuple[Ints, Floats, Floats]:
        """For each cluster: the index of its place, its people, and its radius [m]."""
        core_radius = self.radius(places.population)
        core_people = places.town_people * self.core_share
        outskirts_people = places.town_people * (1 - self.core_share)
        place_index = np.tile(np.arange(len(core_radius)), _CLUSTERS_PER_PLACE)
        people = np.concatenate([core_people, outskirts_people, places.rural_people])
        radius = np.concatenate([core_radius, core_radius * self.outskirts_ratio, places.rural_radius])
        return place_index, people, np.minimum(radius, WIDEST_CLUSTER)


class Builtin(Estimate):
    """People anywhere on Earth, from the table of places that ships in the package."""

    cell_size = 200.0
    is_screening = True

    def density(self, lon: Floats, lat: Floats, spacing: float) -> Floats:
        least_radius = _SPACINGS_PER_RADIUS * spacing
        places, people, radius = _clusters_over(Disc.around(lon, lat, least_radius))
        return cluster_density(cartesian(lon, lat), places.point, people, np.maximum(radius, least_radius))

    def node_density(self, lattice: Lattice, wanted: Flags, selects: Selector | None) -> Floats:
        places, people, radius = _clusters_over(lattice.disc)
        is_wide = radius >= _SPACINGS_PER_RADIUS * lattice.spacing
        density = np.zeros(wanted.shape)
        nodes = cartesian(lattice.lon[wanted], lattice.lat[wanted])
        density[wanted] = cluster_density(nodes, places.point[is_wide], people[is_wide], radius[is_wide])
        # A narrow cluster could fall between the nodes, so all of its people count at its centre.
        narrow_lon = places.lon[~is_wide]
        narrow_lat = places.lat[~is_wide]
        narrow_people = people[~is_wide]
        if selects and len(narrow_people):
            narrow_people = narrow_people * selects(narrow_lon, narrow_lat)
        return density + lattice.deposit(narrow_lon, narrow_lat, narrow_people) / lattice.nonzero_area


def nearest_town(lon: float, lat: float) -> str | None:
    """The name of the place whose edge is nearest, so that a city's name reaches further than a hamlet's."""
    places = places_within(Disc(lon, lat, _NAMED_WITHIN))
    if not len(places.number):
        return None
    to_edge = places.distances(lon, lat) - _fitted_shape().radius(places.population)
    return place_name(places.number[to_edge.argmin()])


def cluster_density(points: Floats, centres: Floats, people: Floats, radius: Floats) -> Floats:
    """People per m2 at Earth-centred `points`, the floor included."""
    flat_points = points.reshape(-1, 3)
    # With the points sorted by z, each cluster can only reach one range of them.
    order = np.argsort(flat_points[:, _Z])
    x, y, z = np.ascontiguousarray(flat_points[order].T)
    first = np.searchsorted(z, centres[:, _Z] - radius)
    last = np.searchsorted(z, centres[:, _Z] + radius)
    sorted_density = np.full(len(flat_points), FLOOR_PER_KM2 * PER_KM2)
    _add_clusters(x, y, z, centres, people, radius, first, last, sorted_density)
    density = np.empty(len(flat_points))
    density[order] = sorted_density
    return density.reshape(points.shape[:-1])


@cache
def _fitted_shape() -> TownShape:
    return TownShape(*fitted_constants())


def _clusters_over(disc: Disc) -> tuple[Places, Floats, Floats]:
    """For each cluster that reaches the disc: its place, its people, and its radius [m]."""
    places = places_within(disc, WIDEST_CLUSTER)
    place_index, people, radius = _fitted_shape().clusters(places)
    distance = places.distances(disc.lon, disc.lat)[place_index]
    reaching = np.flatnonzero(distance < disc.radius + radius)
    return places[place_index[reaching]], people[reaching], radius[reaching]


@kernel
def _add_clusters(
    x: Floats,
    y: Floats,
    z: Floats,
    centres: Floats,
    people: Floats,
    radius: Floats,
    first: Ints,
    last: Ints,
    density: Floats,
) -> None:
    """Each cluster's density falls as (1 - r2 / radius2)^3, which needs no exp and ends at the radius."""
    for cluster in range(len(people)):
        scale = 1 / radius[cluster] ** 2
        peak = 4 / np.pi * people[cluster] * scale
        x0 = centres[cluster, _X]
        y0 = centres[cluster, _Y]
        z0 = centres[cluster, _Z]
        for i in range(np.uint64(first[cluster]), np.uint64(last[cluster])):
            squared_distance = (x[i] - x0) ** 2 + (y[i] - y0) ** 2 + (z[i] - z0) ** 2
            falloff = max(1 - squared_distance * scale, 0.0)
            density[i] += peak * falloff * falloff * falloff
