"""How finely a field can afford to be worked out: its parts, its draws, and the cells of people within its own."""

import math
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.field.clouds import Cloud
from groundrisk_cli.engine.field.grid import FieldGrid, FieldPart
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Flags
from groundrisk_cli.spec.mission import Mission

_STEADY = 13_000.0  # m across a part, over which north turns so little on the chart that one footprint serves
_ROUGH_STEADY = 4 * _STEADY  # m: the same for a rough field
_LEAST_SIDE = 32  # cells across a part
_MOST_SIDE = 512  # cells across a part, unless that gives too many parts
_MOST_PARTS_ACROSS = 24  # of the field
_MOST_WORKED_SIDE = 1200  # cells of people across a part
_MOST_WORKED = 8_000_000  # cells of people in all
_CELLS_A_SPREAD = 24  # across the spread of a footprint, which show all that it can
_FINEST = 1.0  # m, of a cell of people

FEWEST_DRAWS = 4096  # of a cloud on one heading
_MOST_DRAWS = 2**17  # of a cloud on one heading, unless the mission states more
_MOST_KEPT = 12_000_000  # impacts of all clouds, in memory
_MOST_BINNED = 600_000_000  # impacts of all clouds, times the parts in which they are binned


@dataclass(frozen=True)
class FieldDivision:
    """The parts of a field, and how finely the people under each are read."""

    parts: list[tuple[FieldPart, int]]  # each with the divisions along a side of its cells
    averaged_over: float  # m, where finer data has to be averaged; or 0


def part_side(grid: FieldGrid, is_rough: bool) -> int:
    """The most cells across a part."""
    steady = _ROUGH_STEADY if is_rough else _STEADY
    side = np.clip(steady / grid.cell, _LEAST_SIDE, _MOST_SIDE)
    return int(max(side, max(grid.shape) / _MOST_PARTS_ACROSS))


def affordable_draws(mission: Mission, footprints: int, parts: float) -> int:
    """The draws for each of that many `footprints` (events times headings), each binned once for each of `parts`."""
    most_binned = min(_MOST_BINNED / max(footprints * parts, 1), _MOST_DRAWS)
    wanted = mission.resolution.draws or most_binned // 2 + 1
    rounded_up = 1 << (int(wanted) - 1).bit_length()  # to a power of 2
    most_kept = 1 << int(math.log2(_MOST_KEPT / max(footprints, 1)))
    return max(min(rounded_up, most_kept), FEWEST_DRAWS)


def divide_field(
    grid: FieldGrid, population: ZonedPopulation, clouds: list[Cloud], side: int, is_rough: bool
) -> FieldDivision:
    """Parts of at most `side` cells. Their cells are divided where the data is finer, and near zones."""
    if is_rough or not clouds:
        return FieldDivision([(part, 1) for part in grid.parts(side)], averaged_over=0.0)
    finest_useful = max(min(cloud.spread for cloud in clouds) / _CELLS_A_SPREAD, _FINEST)  # m
    useful = math.ceil(grid.cell / finest_useful)
    wanted = min(math.ceil(grid.window.col_step), useful)
    affordable = math.isqrt(_MOST_WORKED // math.prod(grid.shape))
    divisions = max(min(wanted, affordable), 1)
    parts = list(grid.parts(max(min(side, _MOST_WORKED_SIDE // 2 // divisions), 1)))

    near_zone = _near_a_zone(grid, population, parts, max(cloud.reach for cloud in clouds))
    longest = max(max(part.window.width, part.window.height) for part in parts)
    affordable_near_zones = min(_MOST_WORKED_SIDE, math.sqrt(_MOST_WORKED / max(near_zone.sum(), 1))) / longest
    zone_divisions = divisions * max(int(min(useful, affordable_near_zones) / divisions), 1)
    return FieldDivision(
        [(part, zone_divisions if is_near else divisions) for part, is_near in zip(parts, near_zone, strict=True)],
        averaged_over=grid.cell / divisions if divisions < wanted else 0.0,
    )


def _near_a_zone(grid: FieldGrid, population: ZonedPopulation, parts: list[FieldPart], reach: float) -> Flags:
    """Which parts have a zone within `reach` [m]."""
    halo = reach / min(grid.sides) + 1  # cells
    step = grid.window.col_step
    corners = step * np.array([(part.window.col - halo, part.window.row - halo) for part in parts])
    extents = step * np.array([(part.window.width + 2 * halo, part.window.height + 2 * halo) for part in parts])
    return population.finest(grid.chart, corners, extents) < np.inf
