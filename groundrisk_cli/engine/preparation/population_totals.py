"""A look at each source of people near the route, before any risk is worked out."""

from dataclasses import dataclass

from groundrisk_cli.engine.sampling.states import moments
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.builtin import Builtin
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.sources import Source
from groundrisk_cli.physics.earth import Disc

_NEAR = 5000.0  # m
_NODES = 40  # in the radius of the disc around the route


@dataclass(frozen=True)
class PopulationTotals:
    source: Source
    within: float  # m of the route
    people: float
    in_the_data: float  # of them
    expected: float  # by `builtin`, on the ground that the data covers
    is_blind: bool  # whether the data misses a town there


def totals_near_route(source: Source, segments: Segments) -> PopulationTotals:
    population, along = source.population, moments(segments, 4 * _NODES)
    is_mapped = isinstance(population, MappedPopulation)
    within = max(_NEAR, 2 * population.cell_size * is_mapped)
    disc = Disc.around(along.lon, along.lat, within)
    lattice = Lattice(disc, disc.radius / _NODES)
    within = max(within, 2 * lattice.spacing)
    (x, y), (route_x, route_y) = disc.to_map(lattice.lon, lattice.lat), disc.to_map(along.lon, along.lat)
    area = lattice.area * (((x[..., None] - route_x) ** 2 + (y[..., None] - route_y) ** 2).min(axis=-1) <= within**2)
    # With its classes a source gives only those in the open.
    whole = population.as_one() if isinstance(population, MappedPopulation) else population
    layers = whole.spread_over(lattice).values
    people, covered = float((layers[..., Layer.PEOPLE] * area).sum()), area * (1 - layers[..., Layer.OUTSIDE])
    expected = float((Builtin().spread_over(lattice).values[..., Layer.PEOPLE] * covered).sum()) if is_mapped else 0.0
    own = float(((layers[..., Layer.PEOPLE] - layers[..., Layer.SCREENED]) * area * (covered > 0)).sum())
    return PopulationTotals(source, within, people, own, expected, bool((layers[..., Layer.BLIND] * area).any()))
