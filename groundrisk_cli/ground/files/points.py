"""People at points: addresses, or the centres of a grid that was laid out in another CRS."""

import numpy as np
from pyproj import CRS

from groundrisk_cli.diagnostics.catalogue.population_files import crowded_points, points_as_cells
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.ground.files.gridding import POINT_CELL, grid_of_points, grid_of_polygons, unit_lengths
from groundrisk_cli.ground.files.vectors import Geometries
from groundrisk_cli.ground.runs import RunGrid
from groundrisk_cli.physics.arrays import Complexes, Floats

_NEIGHBOURHOOD = 9  # points: a cell of a grid, and the eight around it
_MOST_PROBES = 2000  # points that are searched for the steps of a grid
_LEAST_STEP = 1.5 * POINT_CELL  # m; the centres of a finer grid do well enough as points
_ALIKE_LENGTH = 0.05  # a step within this share of the usual length is alike
_LEAST_ALIKE = 0.6  # the share of the points whose step must be alike; along the second axis, half of it
_MOST_ASIDE = 0.2  # of a step: a neighbour this near to the line of that step is in line with it
_LEAST_ASIDE = 0.5  # of a step: a neighbour further than this from its line lies along the other axis
_CROWDED = 50  # people at the point of the median person


def grid_of_counts(
    name: str, x: Floats, y: Floats, people: Floats, crs: CRS, cell_size: float | None, diagnostics: list[Diagnostic]
) -> RunGrid:
    """Points that each have a number of people. With no `cell_size`, points that form a grid become its cells.

    A route that passes between the centres of wide cells would otherwise meet nobody.
    """
    if cell_size is not None:
        return grid_of_points(name, x, y, people, crs, cell_size)
    steps = _grid_steps(x, y, crs)
    if steps is None:
        if people[people > _CROWDED].sum() > people.sum() / 2:
            diagnostics.append(crowded_points(name, _CROWDED))
        return grid_of_points(name, x, y, people, crs, None)
    grid = grid_of_polygons(name, _cells_around(x, y, crs, *steps), people, "count", crs, None)
    grid.description = f"{len(x):,} centres of cells"
    diagnostics.append(points_as_cells(name, grid.detail))
    return grid


def _cells_around(x: Floats, y: Floats, crs: CRS, first: complex, second: complex) -> Geometries:
    """A polygon around each point, whose sides are the grid's two steps."""
    import shapely

    unit = unit_lengths(x, y, crs)
    corners = np.array([first + second, first - second, -first - second, second - first, first + second]) / 2
    outlines = np.stack([x[:, None] + corners.real / unit.x, y[:, None] + corners.imag / unit.y], axis=-1)
    cells: Geometries = shapely.polygons(outlines)
    return cells


def _grid_steps(x: Floats, y: Floats, crs: CRS) -> tuple[complex, complex] | None:
    """From a centre to its neighbours along the two axes, in m east + i north; None if the points form no grid."""
    if len(x) < _NEIGHBOURHOOD:
        return None
    points = _middle_points(x, y, crs)
    if len(points) < _NEIGHBOURHOOD:
        return None
    offsets = _offsets_to_neighbours(points)
    first = _usual_step(offsets[:, 0], _LEAST_ALIKE * len(points))
    if first is None:
        return None
    # The second axis leads to the nearest neighbour that is not in line with the first.
    is_aside = np.abs((offsets / first).imag) > _LEAST_ASIDE
    nearest_aside = offsets[np.arange(len(offsets)), is_aside.argmax(axis=1)]
    second = _usual_step(nearest_aside[is_aside.any(axis=1)], _LEAST_ALIKE * len(points) / 2)
    if second is None:
        return None
    return first, second


def _middle_points(x: Floats, y: Floats, crs: CRS) -> Floats:
    """The distinct points nearest to the middle, in m. They will do to show a grid, and are quick to search."""
    points = np.column_stack([x, y]) * unit_lengths(x, y, crs)
    from_middle = np.abs(points - np.median(points, axis=0)).max(axis=1)
    count = min(_MOST_PROBES, len(x))
    nearest = np.argpartition(from_middle, count - 1)[:count]
    return np.unique(points[nearest], axis=0)


def _offsets_to_neighbours(points: Floats) -> Complexes:
    """By point and neighbour, the nearest first: m east + i north."""
    from scipy.spatial import cKDTree

    _, neighbourhoods = cKDTree(points).query(points, _NEIGHBOURHOOD)
    neighbours = neighbourhoods[:, 1:]  # the nearest point is the point itself
    offsets: Complexes = (points[neighbours] - points[:, None]) @ (1, 1j)
    return offsets


def _usual_step(offsets: Complexes, least_alike: float) -> complex | None:
    """The mean of the offsets that have the usual length, along one line; None if too few have that length."""
    length = float(np.median(np.abs(offsets))) if len(offsets) else 0.0
    alike = offsets[np.abs(np.abs(offsets) - length) < _ALIKE_LENGTH * length]
    if length < _LEAST_STEP or len(alike) < least_alike:
        return None
    example = alike[len(alike) // 2]
    in_line = alike[np.abs((alike / example).imag) < _MOST_ASIDE]
    direction = np.sign((in_line / in_line[0]).real)  # -1 for those that point the opposite way to the first
    return complex(np.mean(in_line * direction))
