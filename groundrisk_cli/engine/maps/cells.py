"""Counts impacts into the cells of a map."""

from enum import IntEnum

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.engine.maps.points import ImpactPoints
from groundrisk_cli.engine.maps.sparse_grid import TILE, SparseGrid
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.spec import sizes

_RAREST = 1e-4  # of a plain draw. Rarer impacts would only widen the map, unless they strike a crowd
_NOTABLE_DEATHS = 0.01  # of the mean deaths of a crash, times the rarity, for which a rare impact is drawn after all
# The two steps of the R2 sequence, which spreads points evenly over a square.
_R2_FIRST = 0.7548776662466927
_R2_SECOND = 0.5698402909980532
_LEAST_RADIUS = 0.25  # of a cell: a narrower lethal area counts as a line
_NOWHERE = -1  # in a directory of tiles
_LEFT_OUT = -(2**62)  # in place of a column
# `Channel`, as plain numbers for the kernel.
_IMPACTS = 0
_KILLING_AREA = 1
_DEATHS = 2
_SQUARES = 3


class Channel(IntEnum):
    """What is counted in each cell of a map. Until it is scaled to a flight, that is for one failure a second."""

    IMPACTS = _IMPACTS
    KILLING_AREA = _KILLING_AREA  # m2, for people with no shelter
    DEATHS = _DEATHS
    SQUARES = _SQUARES  # of each impact's part of IMPACTS, which tell how few draws a cell rests on
    SMOOTH_IMPACTS = _SQUARES  # in their place, once the map is smoothed


def count_into(
    grid: SparseGrid, points: ImpactPoints, deaths: Floats, mean_deaths: float, cell: float, first: int
) -> None:
    """Each point is expected to cause `deaths`, and a crash of this event `mean_deaths`. Cells are `cell` metres.

    The points are numbered from `first`, so that each call takes other places within the lethal areas.
    """
    cells = np.empty((2, len(deaths)), np.int64)
    bounds = np.empty((2, 2), np.int64)
    least_deaths = _NOTABLE_DEATHS * mean_deaths
    shape = points.to_end_x, points.to_end_y, points.radius
    if not _choose_cells(points.x, points.y, *shape, points.rarity, deaths, least_deaths, cell, first, cells, bounds):
        return
    first_tile, last_tile = bounds // TILE
    width, height = last_tile - first_tile + 1
    refuse_too_many_cells(float(width) * height)  # which only keeps the directory itself within bounds
    directory = np.full((height, width), _NOWHERE)
    tile_count = _list_tiles(cells, first_tile, TILE, directory)
    refuse_too_many_cells(tile_count * TILE**2)
    tiles = np.zeros((tile_count, TILE, TILE, len(Channel)))
    _add_points(cells[0], points.seconds, points.in_the_open, deaths, tiles.reshape(-1, len(Channel)))
    for row, col in np.argwhere(directory != _NOWHERE).tolist():
        grid.add_tile((int(first_tile[1]) + row, int(first_tile[0]) + col), tiles[directory[row, col]])


def refuse_too_many_cells(cells: float) -> None:
    """Raises `InvalidValue` if the maps would have more than the limit."""
    if cells > sizes.MAX_MAP_CELLS:
        raise InvalidValue(
            f"gives maps of over the limit of {sizes.MAX_MAP_CELLS:,} cells. Raise it, or split the route."
        )


@kernel
def _choose_cells(
    # As in `ImpactPoints`:
    x: Floats,
    y: Floats,
    to_end_x: Floats,
    to_end_y: Floats,
    radius: Floats,
    rarity: Floats,
    deaths: Floats,
    least_deaths: float,
    cell: float,
    first: int,
    # Filled:
    cells: Ints,  # (col or row, point)
    bounds: Ints,  # (least or greatest, col or row)
) -> int:
    """Takes one place within each lethal area, so that the map is a mean of the risk at points. Counts those kept."""
    left = top = -_LEFT_OUT
    right = bottom = _LEFT_OUT
    kept = 0
    for point in range(len(x)):
        if rarity[point] < _RAREST and rarity[point] * deaths[point] <= least_deaths:
            cells[0, point] = _LEFT_OUT
            continue
        # An even place in a disc, moved evenly along the line, is near enough to an even place in the strip.
        number = first + point
        along = 2 * (number * np.sqrt(2.0) % 1) - 1
        place_x = x[point] + along * to_end_x[point]
        place_y = y[point] + along * to_end_y[point]
        if radius[point] > _LEAST_RADIUS * cell:
            distance = radius[point] * np.sqrt(number * _R2_FIRST % 1)
            angle = 2 * np.pi * (number * _R2_SECOND % 1)
            place_x += distance * np.cos(angle)
            place_y += distance * np.sin(angle)
        col = int(np.floor(place_x / cell))
        row = int(np.floor(place_y / cell))
        cells[0, point] = col
        cells[1, point] = row
        left = min(left, col)
        top = min(top, row)
        right = max(right, col)
        bottom = max(bottom, row)
        kept += 1
    bounds[0, 0] = left
    bounds[0, 1] = top
    bounds[1, 0] = right
    bounds[1, 1] = bottom
    return kept


@kernel
def _list_tiles(cells: Ints, first_tile: Ints, side: int, directory: Ints) -> int:
    """Numbers the tiles that hold a point, and counts them. Each point's cell becomes its place among those tiles."""
    count = 0
    for point in range(cells.shape[1]):
        if cells[0, point] == _LEFT_OUT:
            continue
        tile_col, col = divmod(np.uint32(cells[0, point] - first_tile[0] * side), np.uint32(side))
        tile_row, row = divmod(np.uint32(cells[1, point] - first_tile[1] * side), np.uint32(side))
        if directory[tile_row, tile_col] == _NOWHERE:
            directory[tile_row, tile_col] = count
            count += 1
        cells[0, point] = (directory[tile_row, tile_col] * side + row) * side + col
    return count


@kernel
def _add_points(places: Ints, seconds: Floats, killing: Floats, deaths: Floats, cells: Floats) -> None:
    for point, place in enumerate(places):
        if place != _LEFT_OUT:
            cells[place, _IMPACTS] += seconds[point]
            cells[place, _KILLING_AREA] += seconds[point] * killing[point]
            cells[place, _DEATHS] += seconds[point] * deaths[point]
            cells[place, _SQUARES] += seconds[point] ** 2
