"""Checks of each source of people, before any risk is worked out."""

from collections.abc import Iterator, Mapping

from groundrisk_cli.diagnostics.catalogue.coverage import missed_towns_near_route
from groundrisk_cli.diagnostics.catalogue.population_quality import coarser_than_footprints, total_far_from_builtin
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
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
        yield total_far_from_builtin(
            name, found.within, found.in_the_data, found.expected, found.source.spec.key if is_own else None
        )
    detail = found.source.detail
    if narrow := {
        event: fall.spread
        for event, fall in descents.items()
        if detail > _COARSE * max(fall.spread, _FINEST_THAT_MATTERS / 2)
    }:
        yield coarser_than_footprints(name, detail, narrow)


def check_missed_towns(population_totals: list[PopulationTotals]) -> Iterator[Diagnostic]:
    """For `check`. A result says more: the share of the impacts that fall there."""
    for found in population_totals:
        if found.is_blind and isinstance(population := found.source.population, MappedPopulation):
            yield missed_towns_near_route(population.raster.name, population.blind_spots.largest_met(3))
