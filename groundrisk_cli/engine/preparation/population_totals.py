"""A look at each source of people near the route, before any risk is worked out."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.sampling.states import moments
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.builtin import Builtin
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.sources import Source
from groundrisk_cli.physics.arrays import Flags
from groundrisk_cli.physics.earth import Disc

_NEAR = 5000.0  # m from the route
_FEWEST_CELLS = 2  # of the data and of the lattice, in the distance that counts as near
_NODES = 40  # of the lattice, in the radius of the disc around the route
_ROUTE_POINTS = 4 * _NODES  # from which the distance to the route is measured


@dataclass(frozen=True)
class PopulationTotals:
    """The people that one source has near the route."""

    source: Source
    within: float  # m of the route
    people: float  # on that ground
    in_the_data: float  # of them, those who are not filled in from elsewhere
    expected: float  # people by `builtin`, on the ground that the data covers
    is_blind: bool  # whether the data misses a town there


def totals_near_route(source: Source, segments: Segments) -> PopulationTotals:
    """Counts the people within 5 km of the route, or further out if the data is coarse or the route long."""
    population = source.population
    route = moments(segments, _ROUTE_POINTS)
    within = _NEAR
    if isinstance(population, MappedPopulation):
        within = max(within, _FEWEST_CELLS * population.cell_size)
        population = population.ungrouped()  # with its classes, a source gives only the people in the open
    disc = Disc.around(route.lon, route.lat, within)
    lattice = Lattice(disc, disc.radius / _NODES)
    within = max(within, _FEWEST_CELLS * lattice.spacing)

    area = lattice.area * _is_near(lattice, route, within)
    layers = population.spread_over(lattice).values
    covered_area = area * (1 - layers[..., Layer.OUTSIDE])
    expected = 0.0
    if isinstance(source.population, MappedPopulation):
        builtin_density = Builtin().spread_over(lattice).values[..., Layer.PEOPLE]
        expected = float((builtin_density * covered_area).sum())
    density_in_data = layers[..., Layer.PEOPLE] - layers[..., Layer.SCREENED]
    return PopulationTotals(
        source=source,
        within=within,
        people=float((layers[..., Layer.PEOPLE] * area).sum()),
        in_the_data=float((density_in_data * area * (covered_area > 0)).sum()),
        expected=expected,
        is_blind=bool((layers[..., Layer.BLIND] * area).any()),
    )


def _is_near(lattice: Lattice, route: Segments, within: float) -> Flags:
    """Which nodes lie `within` metres of a point of the route."""
    x, y = lattice.disc.to_map(lattice.lon, lattice.lat)
    route_x, route_y = lattice.disc.to_map(route.lon, route.lat)
    is_near = np.zeros(x.shape, bool)
    for point_x, point_y in zip(route_x, route_y, strict=True):  # all at once would not fit the processor's cache
        is_near |= (x - point_x) ** 2 + (y - point_y) ** 2 <= within**2
    return is_near
