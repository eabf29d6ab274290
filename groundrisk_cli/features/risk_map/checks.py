"""What weakens a risk map."""

from collections.abc import Iterator

import numpy as np

from groundrisk_cli.diagnostics.errors import Diagnostic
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
        yield Diagnostic("nobody_in_reach", "The risk is zero everywhere. Check that the data has nobody in reach.")
    if isinstance(people, Builtin) or (share and source.outside == "builtin"):
        yield Diagnostic(
            "screening_only",
            f"{1 if isinstance(people, Builtin) else max(share, 0.001):.1%} of the map rests on the builtin "
            "population, which is for screening only: it can be several times too low.",
        )
    if isinstance(people, MappedPopulation):
        name = people.raster.name
        taken = {"zero": "nobody", "error": "nobody", "builtin": "the people of builtin"}.get(str(source.outside))
        parts = [f"from {max(share, 0.001):.1%} of the cells"] * bool(share)
        parts += [f"{field.flyaway_outside:.1%} of flyaways"] * (field.flyaway_outside > NOTABLE)
        if parts:
            yield Diagnostic(
                "outside_data",
                f"Impacts fall on ground that {name} does not cover ({', '.join(parts)}). "
                f"It is taken to hold {taken or f'{source.outside} people per km2'}."
                + " Those cells have no value."
                * bool(np.isnan(field.bands[0]).any()),
            )
        is_unsaid = isinstance(source.spec, MappedSource) and f"{source.spec.key}.nodata" not in case.mission.origins
        if field.meets_nodata and is_unsaid:
            yield Diagnostic(
                "nodata_as_zero",
                f"The nodata cells of {name} are taken to hold nobody. Set {source.spec.key}.nodata to zero if they "
                "are sea or unsettled land, or to outside if they were not surveyed.",
            )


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
        yield Diagnostic(
            "peaks_between_cells",
            f"Cells of {grid.cell:,.0f} m can step over {', '.join(list(missed)[:10])}. The risk between their middles "
            f"can be far above the map's peak: --cell-size {max(min(missed.values()), 1):.0f} with smaller "
            "--bounds shows it.",
        )
    if field.averaged_over:
        yield Diagnostic(
            "coarse_map_cells",
            f"The people are averaged over {field.averaged_over:,.0f} m, so narrow peaks are understated. Smaller "
            "--bounds show them.",
        )


def check_cruise(case: Case, cruise: Cruise, headings: Floats) -> Iterator[Diagnostic]:
    if case.terrain:
        yield Diagnostic(
            "map_ignores_terrain", "The map takes the ground as flat. Over a valley a descent goes further."
        )
    if len(case.ground.periods) > 1:
        yield Diagnostic("map_at_takeoff", "The people change during the flight. The map has those of takeoff_time.")
    if (stopped := progress_in_wind(cruise.states(headings), case.mission).stopped.max()) > 0.01:
        yield Diagnostic(
            "wind_too_strong", f"In up to {stopped:.0%} of wind draws a heading of the map cannot be held."
        )
