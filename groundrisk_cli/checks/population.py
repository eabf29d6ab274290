"""Checks of each source of people, before any risk is worked out."""

from collections.abc import Iterator, Mapping

from groundrisk_cli.diagnostics.errors import Diagnostic
from groundrisk_cli.engine.preparation.descent_statistics import DescentStatistics
from groundrisk_cli.engine.preparation.population_totals import PopulationTotals
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.spec.population import MappedSource

_FAR_FROM, _ENOUGH_PEOPLE, _FEW_PEOPLE = 4.0, 2000, 200
_COARSE = 4.0  # cells against a footprint
_FINEST_THAT_MATTERS = 100.0  # m: people do not keep to smaller cells


def check_source(found: PopulationTotals, descents: Mapping[str, DescentStatistics]) -> Iterator[Diagnostic]:
    population = found.source.population
    if not isinstance(population, MappedPopulation):
        return
    name, ratio = population.raster.name, found.in_the_data / max(found.expected, 1)
    # Among few people `builtin` is rougher, so only a far larger gap counts there.
    factor = _FAR_FROM * max(_ENOUGH_PEOPLE / max(found.expected, 1), 1)
    if found.expected > _FEW_PEOPLE and not 1 / factor < ratio < factor:
        is_own = isinstance(found.source.spec, MappedSource)
        advice = f"Check {found.source.spec.key}.units, and any field and scale." if is_own else "Check it on a map."
        yield Diagnostic(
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
        yield Diagnostic(
            "coarse_population",
            f"{name} spreads its people over areas of {detail:,.0f} m, much wider than the footprint of "
            f"{', '.join(f'{event} ({spread:,.0f} m)' for event, spread in narrow.items())}. Peaks over villages and "
            "streets are understated: finer data shows them.",
        )


def check_missed_towns(population_totals: list[PopulationTotals]) -> Iterator[Diagnostic]:
    """For `check`. A result says more: the share of the impacts that fall there."""
    for found in population_totals:
        if found.is_blind and isinstance(population := found.source.population, MappedPopulation):
            towns = ", ".join(population.blind_spots.largest_met(3))
            message = f"{population.raster.name} has nobody in or around known towns near the route ({towns})."
            yield Diagnostic("data_misses_towns", f"{message} That ground counts as outside the data.")
