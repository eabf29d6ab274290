"""Fatalities per flight hour over the middle of every cell, by heading."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.field.cruise import Cruise
from groundrisk_cli.engine.field.falls import Cloud, Falls, Found, clouds_of
from groundrisk_cli.engine.field.flyaway import flyaway_means
from groundrisk_cli.engine.field.grid import FieldGrid, Part
from groundrisk_cli.engine.flyaway.lattice_sums import flyaway_consequences
from groundrisk_cli.engine.measures.consequence import Consequence, scaled
from groundrisk_cli.engine.parallel.progress import Progress
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.ground.charts import Window
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.zoned import Zoned
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.spec.mission import Mission

_STEADY = 13_000.0  # m across a part, over which north turns so little on the chart that one footprint serves
_LEAST_SIDE, _MOST_SIDE, _MOST_PARTS_ACROSS = 32, 512, 24  # cells; parts
_MOST_WORKED_SIDE, _MOST_WORKED = 1200, 8_000_000  # cells of people: across a part, and in all
_CELLS_A_SPREAD, _FINEST = 24, 1.0  # that show all that a footprint can; m
_FEWEST_DRAWS, _MOST_DRAWS, _MOST_KEPT, _MOST_BINNED = 4096, 2**17, 12_000_000, 600_000_000


@dataclass(frozen=True)
class Field:
    bands: Singles  # (band, row, col)
    outside: Singles  # the share of the falls that land outside the data, over all events and headings
    flyaway_outside: float  # the same of a flyaway, over the whole grid
    meets_nodata: bool
    averaged_over: float  # m, where finer data had to be averaged; or 0
    draws: int
    narrowest: float  # m: the least spread of a footprint


def risk_field(
    mission: Mission,
    population: Zoned,
    grid: FieldGrid,
    cruise: Cruise,
    headings: Floats,
    workers: Threads,
    *,
    bands: Callable[[Singles], Singles] = lambda by_heading: by_heading,
    is_rough: bool = False,
    progress: Progress = lambda share: None,
) -> Field:
    """A field that `is_rough` has few draws, and people averaged over its own cells."""
    events = cruise.events(mission)
    falling = [event for event in events if not event.flies_away]
    side = int(
        max(
            np.clip(_STEADY * (4 if is_rough else 1) / grid.cell, _LEAST_SIDE, _MOST_SIDE),
            max(grid.shape) / _MOST_PARTS_ACROSS,
        )
    )
    draws = (
        _FEWEST_DRAWS if is_rough else _draws(mission, len(falling) * len(headings), math.prod(grid.shape) / side**2)
    )
    clouds = clouds_of(mission, falling, cruise, headings, draws, workers)
    parts, averaged_over = _divided(grid, population, clouds, side, is_rough)
    values = np.zeros((len(bands(np.zeros((len(headings), 1, 1), np.float32))), *grid.shape), np.float32)
    outside = np.zeros(grid.shape, np.float32)

    def store(task: tuple[Part, Callable[[], Found]]) -> None:
        part, found = task[0], task[1]()
        values[:, *part], outside[part] = bands(found.rates), found.outside

    falls, waits = Falls(clouds, cruise, population, grid.chart), []
    for done, (part, window, pieces) in enumerate(parts):
        waits.append(workers.start(store, [(part, falls.read(window, pieces, len(headings)))]))
        if len(waits) > workers.threads:
            waits.pop(0)()
        progress(done / len(parts))
    layers = np.eye(len(Layer) + len(population.groups))
    away = [event for event in events if event.flies_away]
    killed = sum(e.rate * scaled(flyaway_consequences(mission, e, layers), e)[:, Consequence.KILLED] for e in away)
    wanted = np.column_stack([killed, layers[Layer.OUTSIDE]]) if away else None
    far = np.zeros((2, 1, 1)) if wanted is None else flyaway_means(mission, population, grid, cruise, wanted, is_rough)
    for wait in waits:
        wait()
    values += far[0]
    if not np.isfinite(values).all():
        raise ArithmeticError("the field is not finite")
    narrowest = min((cloud.spread for cloud in clouds), default=math.inf)
    return Field(values, outside, float(far[1].mean()), falls.meets_nodata, averaged_over, draws, narrowest)


def _draws(mission: Mission, clouds: int, parts: float) -> int:
    kept = _MOST_KEPT / max(clouds, 1)
    wanted = mission.resolution.draws or min(_MOST_BINNED / max(clouds * parts, 1), _MOST_DRAWS) // 2 + 1
    return max(min(1 << (int(wanted) - 1).bit_length(), 1 << int(math.log2(kept))), _FEWEST_DRAWS)


def _divided(
    grid: FieldGrid, population: Zoned, clouds: list[Cloud], side: int, is_rough: bool
) -> tuple[list[tuple[Part, Window, int]], float]:
    """The parts, each with the pieces a side into which its cells are cut: for finer data, and near zones."""
    if is_rough or not clouds:
        return [(part, window, 1) for part, window in grid.parts(side)], 0.0
    step = grid.window.col_step
    useful = math.ceil(grid.cell / max(min(cloud.spread for cloud in clouds) / _CELLS_A_SPREAD, _FINEST))
    wanted = min(math.ceil(step), useful)
    pieces = max(min(wanted, math.isqrt(_MOST_WORKED // math.prod(grid.shape))), 1)
    parts = list(grid.parts(max(min(side, _MOST_WORKED_SIDE // 2 // pieces), 1)))
    halo = max(cloud.reach for cloud in clouds) / min(grid.sides) + 1
    boxes = step * np.array([(w.col - halo, w.row - halo, w.width + 2 * halo, w.height + 2 * halo) for _, w in parts])
    near_zone = population.finest(grid.chart, boxes[:, :2], boxes[:, 2:]) < np.inf
    longest = max(max(window.width, window.height) for _, window in parts)
    most = min(_MOST_WORKED_SIDE, math.sqrt(_MOST_WORKED / max(near_zone.sum(), 1))) / longest
    for_zones = pieces * max(int(min(useful, most) / pieces), 1)
    divided = [(*part, for_zones if near else pieces) for part, near in zip(parts, near_zone, strict=True)]
    return divided, grid.cell / pieces * (pieces < wanted)
