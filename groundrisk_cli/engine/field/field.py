"""Fatalities per flight hour over the middle of every cell, by heading."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.field import resolution
from groundrisk_cli.engine.field.clouds import draw_clouds
from groundrisk_cli.engine.field.cruise import Cruise
from groundrisk_cli.engine.field.falls import FallField, FallRates
from groundrisk_cli.engine.field.flyaway import flyaway_field
from groundrisk_cli.engine.field.grid import FieldGrid, FieldPart
from groundrisk_cli.engine.parallel.progress import Progress, ignore_progress
from groundrisk_cli.engine.parallel.threads import Threads, Wait
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.spec.mission import Mission


@dataclass(frozen=True)
class RiskField:
    """The risk of level flight over each cell of a grid."""

    bands: Singles  # (band, row, col): fatalities per flight hour
    outside: Singles  # the share of the falls that land outside the data, over all events and headings
    flyaway_outside: float  # the same of a flyaway, over the whole grid
    meets_nodata: bool  # whether the ground in reach of a fall has nodata
    averaged_over: float  # m, where finer data had to be averaged; or 0
    draws: int  # of each footprint
    narrowest: float  # m: the least spread of a footprint


def risk_field(
    mission: Mission,
    population: ZonedPopulation,
    grid: FieldGrid,
    cruise: Cruise,
    headings: Floats,
    pool: Threads,
    *,
    bands: Callable[[Singles], Singles] = lambda by_heading: by_heading,
    is_rough: bool = False,
    progress: Progress = ignore_progress,
) -> RiskField:
    """The field of all events that can happen in `cruise`.

    `bands` turns (heading, row, col) into the (band, row, col) that are kept, one part at a time.
    A field that `is_rough` has few draws, none of them for the tails, and people averaged over its own cells.
    """
    events = cruise.events(mission)
    falls = [event for event in events if not event.flies_away]
    flyaways = [event for event in events if event.flies_away]
    side = resolution.part_side(grid, is_rough)
    if is_rough:
        draws = resolution.FEWEST_DRAWS
    else:
        draws = resolution.affordable_draws(mission, len(falls) * len(headings), math.prod(grid.shape) / side**2)
    states = cruise.states(headings)
    clouds = [
        cloud for event in falls for cloud in draw_clouds(mission, event, states, draws, pool, with_tails=not is_rough)
    ]
    division = resolution.divide_field(grid, population, clouds, side, is_rough)

    band_count = len(bands(np.zeros((len(headings), 1, 1), np.float32)))
    values = np.zeros((band_count, *grid.shape), np.float32)
    outside = np.zeros(grid.shape, np.float32)

    def store(task: tuple[FieldPart, Callable[[], FallRates]]) -> None:
        part, work_out = task
        result = work_out()
        values[:, part.rows, part.cols] = bands(result.rates)
        outside[part.rows, part.cols] = result.outside

    # The pool works out the parts while this thread reads the ground for the next, and last the flyaways.
    fall_field = FallField(clouds, cruise, population, grid.chart)
    waits: list[Wait] = []
    for done, (part, divisions) in enumerate(division.parts):
        waits.append(pool.start(store, [(part, fall_field.read_part(part.window, divisions, len(headings)))]))
        if len(waits) > pool.threads:
            wait_for_oldest = waits.pop(0)
            wait_for_oldest()
        progress(done / len(division.parts))
    flyaway_rates, flyaway_outside = flyaway_field(mission, flyaways, population, grid, cruise, is_rough)
    for wait in waits:
        wait()

    values += flyaway_rates
    if not np.isfinite(values).all():
        raise ArithmeticError("the field is not finite")
    return RiskField(
        bands=values,
        outside=outside,
        flyaway_outside=float(flyaway_outside.mean()),
        meets_nodata=fall_field.meets_nodata,
        averaged_over=division.averaged_over,
        draws=draws,
        narrowest=min((cloud.spread for cloud in clouds), default=math.inf),
    )
