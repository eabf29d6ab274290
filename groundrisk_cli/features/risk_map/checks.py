"""What weakens a risk map."""

from collections.abc import Iterator

import numpy as np

from groundrisk_cli.diagnostics.catalogue.coverage import (
    map_has_nodata,
    map_outside_data,
    map_rests_on_builtin,
    nobody_on_the_map,
)
from groundrisk_cli.diagnostics.catalogue.flight import wind_too_strong_for_map
from groundrisk_cli.diagnostics.catalogue.resolution import (
    map_at_takeoff,
    map_ignores_terrain,
    peaks_between_cells,
    people_averaged,
)
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.engine.field.cruise import Cruise
from groundrisk_cli.engine.field.field import RiskField
from groundrisk_cli.engine.field.grid import FieldGrid
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.flight.timing import progress_in_wind
from groundrisk_cli.ground.builtin import Builtin
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.sources import Source
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Flags, Floats, Singles
from groundrisk_cli.spec.population import MappedSource

NOTABLE_SHARE = 1e-3  # of the impacts, that land outside the data
_NOTABLE_STOPPED_SHARE = 0.01  # of the winds, in which the aircraft cannot hold a heading
_NOTABLY_FINER = 0.99  # of a cell's size. A size that is nearer to it than this counts as the same


def has_no_value(field: RiskField) -> Flags:
    """By (row, col): whether the cell is blank. All bands have the same blanks."""
    first_band: Singles = field.bands[0]
    return np.isnan(first_band)


def check_data(case: Case, source: Source, field: RiskField) -> Iterator[Diagnostic]:
    """Warns of a map that is empty, rests on `builtin`, or reaches beyond the population data."""
    people = source.population
    share_of_cells = float((field.outside > NOTABLE_SHARE).mean())  # from which impacts leave the data
    if not np.nanmax(field.bands):
        yield nobody_on_the_map()
    if isinstance(people, Builtin):
        yield map_rests_on_builtin(1)
    elif share_of_cells and source.outside == "builtin":
        yield map_rests_on_builtin(share_of_cells)
    if not isinstance(people, MappedPopulation):
        return
    file = people.raster.name
    flyaway_share = field.flyaway_outside if field.flyaway_outside > NOTABLE_SHARE else 0.0
    if share_of_cells or flyaway_share:
        leaves_gaps = bool(has_no_value(field).any())
        yield map_outside_data(file, share_of_cells, flyaway_share, source.outside, leaves_gaps=leaves_gaps)
    is_unstated = isinstance(source.spec, MappedSource) and f"{source.spec.key}.nodata" not in case.mission.origins
    if field.meets_nodata and is_unstated:
        yield map_has_nodata(file, source.spec.key)


def check_cells(population: ZonedPopulation, grid: FieldGrid, field: RiskField) -> Iterator[Diagnostic]:
    """A value is that of a cell's middle, so what is narrower than two cells can lie unseen between them."""
    step = grid.window.col_step
    region = grid.window.box
    crowds = [zone for zone in population.zones if zone.density and zone.box(grid.chart).meets(region)]
    widths = {zone.name: 2 * zone.width for zone in crowds}
    widths["the data's cells"] = 2 * grid.cell / step
    # No peak of risk is narrower than the footprint that spreads it.
    cells_needed = {name: max(width, field.narrowest) / 2 for name, width in widths.items()}
    missed = {name: cell for name, cell in cells_needed.items() if cell < _NOTABLY_FINER * grid.cell}
    if missed:
        yield peaks_between_cells(grid.cell, missed)
    if field.averaged_over:
        yield people_averaged(field.averaged_over)


def check_cruise(case: Case, cruise: Cruise, headings: Floats) -> Iterator[Diagnostic]:
    """Warns of what level flight at take-off time leaves out, and of headings [degrees] that the wind forbids."""
    if case.terrain:
        yield map_ignores_terrain()
    if len(case.ground.periods) > 1:
        yield map_at_takeoff()
    stopped_share = progress_in_wind(cruise.states(headings), case.mission).stopped.max()
    if stopped_share > _NOTABLE_STOPPED_SHARE:
        yield wind_too_strong_for_map(stopped_share)
