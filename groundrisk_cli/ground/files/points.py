"""People at points: addresses, or the centres of a grid that was laid out in another CRS."""

import numpy as np
from pyproj import CRS

from groundrisk_cli.diagnostics.catalogue.population_files import crowded_points, points_as_cells
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.ground.files.gridding import POINT_CELL, grid_of_points, grid_of_polygons, metres_a_unit
from groundrisk_cli.ground.runs import RunGrid
from groundrisk_cli.physics.arrays import Floats

_FEWEST, _PROBES = 9, 2000
_ALIKE, _MOSTLY = 0.05, 0.6  # this share of the points is within 5% of the usual distance from its neighbour
_CROWDED = 50  # people at the point of the median person


def grid_of_counts(
    name: str, x: Floats, y: Floats, people: Floats, crs: CRS, cell: float | None, diagnostics: list[Diagnostic]
) -> RunGrid:
    """A route that passes between the centres of wide cells would otherwise meet nobody."""
    if cell is None and len(x) >= _FEWEST and (steps := _steps_of_a_grid(x, y, crs)):
        import shapely

        (across, down), (first, second) = metres_a_unit(x, y, crs), steps
        corners = np.array([first + second, first - second, -first - second, second - first, first + second]) / 2
        squares = shapely.polygons(np.stack([x[:, None] + corners.real / across, y[:, None] + corners.imag / down], -1))
        grid = grid_of_polygons(name, squares, people, "count", crs, None)
        grid.description = f"{len(x):,} centres of cells"
        diagnostics.append(points_as_cells(name, grid.detail))
        return grid
    if cell is None and (people[people > _CROWDED].sum() > people.sum() / 2):
        diagnostics.append(crowded_points(name, _CROWDED))
    return grid_of_points(name, x, y, people, crs, cell)


def _steps_of_a_grid(x: Floats, y: Floats, crs: CRS) -> tuple[complex, complex] | None:
    """From a centre to its neighbours along the two axes, in m east + i north."""
    from scipy.spatial import cKDTree

    points = np.column_stack([x, y]) * metres_a_unit(x, y, crs)
    # The neighbourhood of the middle will do, and is quick to search.
    near = np.argpartition(np.abs(points - np.median(points, axis=0)).max(axis=1), min(_PROBES, len(x)) - 1)
    points = np.unique(points[near[:_PROBES]], axis=0)
    if len(points) < _FEWEST:
        return None
    neighbours = cKDTree(points).query(points, _FEWEST)[1][:, 1:]
    offsets = (points[neighbours] - points[:, None]) @ (1, 1j)
    steps: list[complex] = []
    for _ in range(2):
        # The second axis is the nearest neighbour that is not in line with the first.
        is_free = np.abs((offsets / steps[0]).imag) > 0.5 if steps else np.ones(offsets.shape, bool)
        nearest = offsets[np.arange(len(offsets)), is_free.argmax(axis=1)][is_free.any(axis=1)]
        length = float(np.median(np.abs(nearest))) if len(nearest) else 0.0
        alike = nearest[np.abs(np.abs(nearest) - length) < _ALIKE * length]
        if length < 1.5 * POINT_CELL or len(alike) < _MOSTLY * len(points) * (0.5 if steps else 1):
            return None
        along = alike[np.abs((alike / alike[len(alike) // 2]).imag) < 0.2]
        steps.append(complex(np.mean(along * np.sign((along / along[0]).real))))
    return steps[0], steps[1]
