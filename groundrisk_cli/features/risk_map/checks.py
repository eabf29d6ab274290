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
from groundrisk_cli.engine.field.field import Field
from groundrisk_cli.engine.field.grid import FieldGrid
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.flight.timing import progress_in_wind
from groundrisk_cli.ground.builtin import Builtin
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.sources import Source
from groundrisk_cli.ground.zoned import Zoned
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.population import MappedSource

NOTABLE = 1e-3  # of the impacts


def check_data(case: Case, source: Source, field: Field) -> Iterator[Diagnostic]:
    people, share = source.population, float((field.outside > NOTABLE).mean())
    if not np.nanmax(field.bands):
        yield nobody_on_the_map()
    if isinstance(people, Builtin) or (share and source.outside == "builtin"):
        yield map_rests_on_builtin(1 if isinstance(people, Builtin) else share)
    if isinstance(people, MappedPopulation):
        name = people.raster.name
        flyaway_share = field.flyaway_outside if field.flyaway_outside > NOTABLE else 0.0
        if share or flyaway_share:
            yield map_outside_data(
                name, share, flyaway_share, source.outside, leaves_gaps=bool(np.isnan(field.bands[0]).any())
            )
        is_unsaid = isinstance(source.spec, MappedSource) and f"{source.spec.key}.nodata" not in case.mission.origins
        if field.meets_nodata and is_unsaid:
            yield map_has_nodata(name, source.spec.key)


def check_cells(population: Zoned, grid: FieldGrid, field: Field) -> Iterator[Diagnostic]:
    """A value is that of a cell's middle, so what is narrower than two cells can lie unseen between them."""
    window, step = grid.window, grid.window.col_step
    region = Box(
        window.col * step, window.row * step, (window.col + window.width) * step, (window.row + window.height) * step
    )
    crowds = (zone for zone in population.zones if zone.density and zone.box(grid.chart).meets(region))
    widths = {zone.name: 2 * zone.width for zone in crowds} | {"the data's cells": 2 * grid.cell / step}
    missed = {name: max(width, field.narrowest) / 2 for name, width in widths.items()}
    if missed := {name: size for name, size in missed.items() if size < 0.99 * grid.cell}:
        yield peaks_between_cells(grid.cell, missed)
    if field.averaged_over:
        yield people_averaged(field.averaged_over)


def check_cruise(case: Case, cruise: Cruise, headings: Floats) -> Iterator[Diagnostic]:
    if case.terrain:
        yield map_ignores_terrain()
    if len(case.ground.periods) > 1:
        yield map_at_takeoff()
    if (stopped := progress_in_wind(cruise.states(headings), case.mission).stopped.max()) > 0.01:
        yield wind_too_strong_for_map(stopped)
