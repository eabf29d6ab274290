"""Checks of each source of people, before any risk is worked out."""

from collections.abc import Iterator, Mapping

from groundrisk_cli.diagnostics.catalogue.coverage import missed_towns_near_route
from groundrisk_cli.diagnostics.catalogue.population_quality import coarser_than_footprints, total_far_from_builtin
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.engine.preparation.descent_statistics import DescentStatistics
from groundrisk_cli.engine.preparation.population_totals import PopulationTotals
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.spec.population import MappedSource

_FAR_FROM = 4.0  # times the total of `builtin`
_ENOUGH_PEOPLE = 2000  # among fewer, `builtin` is rougher, so only a larger gap counts
_FEW_PEOPLE = 200  # among fewer, no gap counts
_COARSE = 4.0  # times the width of a footprint
_FINEST_THAT_MATTERS = 100.0  # m: people do not keep to smaller cells


def check_source(totals: PopulationTotals, descents: Mapping[str, DescentStatistics]) -> Iterator[Diagnostic]:
    """Holds a file's people against `builtin`, and its cells against the footprints of `descents`."""
    source = totals.source
    if not isinstance(source.population, MappedPopulation):
        return
    file = source.population.raster.name
    if _is_far_from_builtin(totals):
        key = source.spec.key if isinstance(source.spec, MappedSource) else None
        yield total_far_from_builtin(file, totals.within, totals.in_the_data, totals.expected, key)
    narrow = {
        event: descent.spread
        for event, descent in descents.items()
        if source.detail > _COARSE * max(descent.spread, _FINEST_THAT_MATTERS / 2)
    }
    if narrow:
        yield coarser_than_footprints(file, source.detail, narrow)


def _is_far_from_builtin(totals: PopulationTotals) -> bool:
    if totals.expected <= _FEW_PEOPLE:
        return False
    factor = _FAR_FROM * max(_ENOUGH_PEOPLE / totals.expected, 1)
    return not 1 / factor < totals.in_the_data / totals.expected < factor


def check_missed_towns(population_totals: list[PopulationTotals]) -> Iterator[Diagnostic]:
    """For `check`. An assessment says more: the share of the impacts that fall there."""
    for totals in population_totals:
        population = totals.source.population
        if totals.is_blind and isinstance(population, MappedPopulation):
            yield missed_towns_near_route(population.raster.name, population.blind_spots.largest_missed_towns(3))
