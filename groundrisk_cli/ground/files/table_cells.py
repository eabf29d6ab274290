"""The rows of a table as the cells of a regular grid, if their coordinates lie on one."""

from typing import NamedTuple

import numpy as np
from pyproj import CRS
from rasterio.transform import Affine

from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.ground.files.georeference import unit_length
from groundrisk_cli.ground.files.gridding import POINT_CELL
from groundrisk_cli.ground.runs import RunGrid, Runs
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.table import Table
from groundrisk_cli.spec.population import FileSource

_MOST_OFF_GRID = 0.03  # of a cell, between a coordinate and its line of the grid
_SINGLE_GAP = 1.5  # steps; a shorter gap between coordinates is one step
_MOST_OFF_MULTIPLE = 1e-3  # of a cell, between the step of one axis and a whole multiple of the other's


class CellSteps(NamedTuple):
    """The size of a grid's cells, in the unit of its CRS."""

    x: float
    y: float


def regular_steps(x: Floats, y: Floats, crs: CRS, spec: FileSource) -> CellSteps | None:
    """The cells of the grid that the rows lie on. None if they are scattered, or finer than points are gridded."""
    metres = unit_length(crs)
    given_step = spec.cell_size / metres if spec.cell_size and not crs.is_geographic else None
    x_step = _axis_step(x, given_step)
    if x_step is None:
        return None
    y_step = _axis_step(y, given_step)
    if y_step is None:
        return None
    least_step = min(x_step, y_step)
    if np.isinf(least_step):
        return None
    is_fine = least_step * metres < POINT_CELL / 2
    if is_fine and not spec.cell_size and spec.units != "per_km2":
        return None
    greatest_step = max(x_step, y_step)
    if np.isinf(greatest_step):  # one row or one column of cells
        return CellSteps(least_step, least_step)
    if crs.is_geographic:
        return CellSteps(x_step, y_step)
    # On a projected map the cells are square, so the longer step must be a whole number of cells.
    cells = greatest_step / least_step
    if abs(cells - round(cells)) > _MOST_OFF_MULTIPLE:
        return None
    return CellSteps(least_step, least_step)


def grid_of_rows(
    table: Table, name: str, left: Floats, bottom: Floats, values: Floats, steps: CellSteps, crs: CRS
) -> RunGrid:
    """A cell for each row of the table, at that lower-left corner. A row whose value is NaN is nodata."""
    col = np.round((left - left.min()) / steps.x).astype(np.int64)
    row = np.round((bottom.max() - bottom) / steps.y).astype(np.int64)
    width = int(col.max()) + 1
    height = int(row.max()) + 1
    if max(width, height) > sizes.MAX_FEATURES:
        raise input_error(table.where, "has cells that are spread wider than the Earth. Check the coordinates.")
    _refuse_repeated_cells(table, row * width + col)
    has_value = ~np.isnan(values)
    return RunGrid(
        name=name,
        width=width,
        height=height,
        transform=Affine(steps.x, 0, left.min(), 0, -steps.y, bottom.max() + steps.y),
        crs=crs,
        runs=Runs.from_cells(col[has_value], row[has_value], values[has_value], width, height),
        description=f"{len(values):,} rows of a grid",
        detail=0.0,
    )


def _axis_step(coordinates: Floats, given_step: float | None) -> float | None:
    """The even step that the coordinates lie on, or None. If all are equal, it is `given_step`, or else infinity."""
    distinct = np.unique(coordinates)
    gaps = np.diff(distinct)
    guess = gaps.min(initial=np.inf) if given_step is None else given_step
    if not len(gaps):
        return float(guess)
    # Rounded coordinates give the step only roughly, and a long axis multiplies that.
    single_gaps = gaps[gaps < _SINGLE_GAP * guess]
    rough_step = single_gaps.mean() if len(single_gaps) else guess
    ranks = np.append(0, np.cumsum(np.round(gaps / rough_step)))
    step_count = ranks[-1]
    if not step_count:
        return None
    step = (distinct[-1] - distinct[0]) / step_count
    if np.abs(distinct - distinct[0] - step * ranks).max() > _MOST_OFF_GRID * step:
        return None
    return float(step)


def _refuse_repeated_cells(table: Table, cell_numbers: Ints) -> None:
    order = np.argsort(cell_numbers, kind="stable")
    is_repeated = np.diff(cell_numbers[order]) == 0
    if is_repeated.any():
        rank = is_repeated.argmax()
        first_line = table.lines[order[rank]]
        message = f"is the same cell as line {first_line}. Keep one row for each: a total, of one year."
        raise input_error(table.at(order[rank + 1]), message)
