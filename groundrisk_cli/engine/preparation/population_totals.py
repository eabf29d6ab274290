"""A look at each source of people near the route, before any risk is worked out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from groundrisk_cli.diagnostics.errors import Caution
from groundrisk_cli.engine.preparation.descent_statistics import Typical, moments
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.builtin import Builtin
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.sources import Source
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.spec.population import MappedSource

_NEAR = 5000.0  # m
_NODES = 40  # in the radius of the disc around the route
_FAR_FROM, _ENOUGH_PEOPLE, _FEW_PEOPLE = 4.0, 2000, 200
_COARSE = 4.0  # cells against a footprint
_FINEST_THAT_MATTERS = 100.0  # m: people do not keep to smaller cells


@dataclass(frozen=True)
class Survey:
    source: Source
    within: float  # m of the route
    people: float
    in_the_data: float  # of them
    expected: float  # by `builtin`, on the ground that the data covers
    is_blind: bool  # whether the data misses a town there


def survey(source: Source, segments: Segments) -> Survey:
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
    return Survey(source, within, people, own, expected, bool((layers[..., Layer.BLIND] * area).any()))


def source_cautions(found: Survey, descents: Mapping[str, Typical]) -> Iterator[Caution]:
    population = found.source.population
    if not isinstance(population, MappedPopulation):
        return
    name, ratio = population.raster.name, found.in_the_data / max(found.expected, 1)
    # Among few people `builtin` is rougher, so only a far larger gap counts there.
    factor = _FAR_FROM * max(_ENOUGH_PEOPLE / max(found.expected, 1), 1)
    if found.expected > _FEW_PEOPLE and not 1 / factor < ratio < factor:
        is_own = isinstance(found.source.spec, MappedSource)
        advice = f"Check {found.source.spec.key}.units, and any field and scale." if is_own else "Check it on a map."
        yield Caution(
            "total_far_from_builtin",
            f"Within {found.within / 1000:,.0f} km of the route, {name} has {found.in_the_data:,.0f} people where "
            f"builtin expects about {found.expected:,.0f}. {advice}",
        )
    detail = found.source.detail
    if narrow := {
        event: fall.spread
        for event, fall in descents.items()
        if detail > _COARSE * max(fall.spread, _FINEST_THAT_MATTERS / 2)
    }:
        yield Caution(
            "coarse_population",
            f"{name} spreads its people over areas of {detail:,.0f} m, much wider than the footprint of "
            f"{', '.join(f'{event} ({spread:,.0f} m)' for event, spread in narrow.items())}. Peaks over villages and "
            "streets are understated: finer data shows them.",
        )


def blind_spots(surveys: list[Survey]) -> Iterator[Caution]:
    """For `check`. A result says more: the share of the impacts that fall there."""
    for found in surveys:
        if found.is_blind and isinstance(population := found.source.population, MappedPopulation):
            towns = ", ".join(population.blind_spots.largest_met(3))
            message = f"{population.raster.name} has nobody in or around known towns near the route ({towns})."
            yield Caution("data_misses_towns", f"{message} That ground counts as outside the data.")
