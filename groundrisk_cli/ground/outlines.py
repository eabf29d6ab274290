"""The exact share of each cell of a grid that lies within polygons.

Each edge adds, to the cells that it crosses, the change that it makes along their row. Summing a row from the
left then gives every cell. Edges that two polygons share cancel in the cover.
"""

import math
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.ground.runs import Columns, Runs
from groundrisk_cli.physics.arrays import Flags, Floats, Ints, Singles
from groundrisk_cli.physics.kernel import kernel

_LEAST_COVER = 1e-7  # of a cell; less is none
_LEAST_SLANT = 1e-9  # cells across, within one row; an edge with less is upright
_ROUNDING = 1e-13  # the error of a row's sum, as a share of the sizes of its terms
_CLEAR_OF_ROUNDING = 1e3  # a value this many times that error is real, even in a cell with no cover

# The columns of a table of changes.
_VALUE = 0
_COVER = 1
_SIZE = 2  # the sum of the absolute changes in value; only where changes are gathered by cell


@dataclass(frozen=True)
class Rings:
    """The outlines and holes of polygons, as closed rings. Each ring ends on its first vertex."""

    x: Floats  # by vertex
    y: Floats
    ring: Ints  # by vertex: the index of its ring
    is_hole: Flags  # by ring
    owner: Ints  # by ring: the index of its polygon

    @property
    def first_vertices(self) -> Ints:
        """By ring: the index of its first vertex."""
        return np.searchsorted(self.ring, np.arange(len(self.owner)))

    @property
    def area_signs(self) -> Floats:
        """By ring: 1 for an outline, whose area adds to its polygon's, and -1 for a hole."""
        return np.where(self.is_hole, -1.0, 1.0)

    def signed_areas(self, x: Floats, y: Floats) -> Floats:
        """By ring, in the units of these coordinates. Each is taken from its own first vertex, for precision."""
        first = self.first_vertices[self.ring]
        x = x - x[first]
        y = y - y[first]
        triangles = (x[:-1] * y[1:] - x[1:] * y[:-1]) / 2
        return np.bincount(self.ring[1:], triangles, len(self.owner)).astype(float)


def rasterise(rings: Rings, col: Floats, row: Floats, values: Floats, width: int, height: int) -> Runs:
    """A grid in which each cell holds each polygon's value times that polygon's share of the cell.

    `col` and `row` place the vertices on the grid, and `values` are by polygon.
    """
    ring_sign = -np.sign(rings.signed_areas(col, row)) * rings.area_signs
    ring_value = values[rings.owner].astype(float)

    def cross_edges(next_in_row: Ints, cols: Columns, changes: Floats) -> None:
        _cross_edges(col, row, rings.ring, ring_sign, ring_value, width, height, next_in_row, cols, changes)

    # The first pass counts the changes of each row, and the second writes them.
    first_of_row = np.zeros(height + 1, np.int64)
    cross_edges(first_of_row[1:], np.empty(0, np.int32), np.empty((0, 2)))
    np.cumsum(first_of_row, out=first_of_row)
    change_count = first_of_row[-1]
    cols = np.empty(change_count, np.int32)
    changes = np.empty((change_count, 2))
    if change_count:
        cross_edges(first_of_row[:-1].copy(), cols, changes)
    return _as_runs(first_of_row, cols, changes, width)


def _as_runs(first_of_row: Ints, cols: Columns, changes: Floats, width: int) -> Runs:
    """Each change starts one run at the most."""
    start, end = np.empty((2, len(cols)), np.int32)
    value, cover = np.empty((2, len(cols)), np.float32)
    by_cell = np.zeros((width + 2, 3))
    count = _sum_rows(first_of_row, cols, changes, width, by_cell, start, end, value, cover)
    return Runs(first_of_row, start[:count].copy(), end[:count].copy(), value[:count].copy(), cover[:count].copy())


@kernel
def _cross_edges(
    col: Floats,
    row: Floats,
    ring: Ints,
    ring_sign: Floats,
    ring_value: Floats,
    width: int,
    height: int,
    next_in_row: Ints,
    cols: Columns,
    changes: Floats,
) -> None:
    """Writes each change in its row's next place. With no room given, it only counts them."""
    for vertex in range(len(col) - 1):
        this_ring = ring[vertex]
        y0 = row[vertex]
        y1 = row[vertex + 1]
        if this_ring != ring[vertex + 1] or y0 == y1:
            continue
        slope = (col[vertex + 1] - col[vertex]) / (y1 - y0)
        direction = ring_sign[this_ring] * (1.0 if y1 > y0 else -1.0)
        low = max(min(y0, y1), 0.0)
        high = min(max(y0, y1), height)
        for j in range(int(min(low, height)), math.ceil(max(high, 0.0))):
            # The part of the edge that lies in row j.
            top = max(low, j)
            bottom = min(high, j + 1)
            col_at_top = col[vertex] + (top - y0) * slope
            col_at_bottom = col[vertex] + (bottom - y0) * slope
            left = min(col_at_top, col_at_bottom)
            right = max(col_at_top, col_at_bottom)
            if left >= width:
                continue
            first = int(max(left, 0.0))
            last = int(min(max(right, -1.0) + 1, width - 1))
            share_before = 0.0
            for i in range(first, last + 1):
                # The cover of cell i is the mean, along the edge, of the part of the cell that lies right of it.
                near = i + 1 - right
                far = i + 1 - left
                share = min(max((near + far) / 2, 0.0), 1.0)
                if far - near > _LEAST_SLANT:
                    inner = min(max(near, 0.0), 1.0)
                    outer = min(max(far, 0.0), 1.0)
                    partly_right = (outer * outer - inner * inner) / 2
                    wholly_right = max(far - max(near, 1.0), 0.0)
                    share = (partly_right + wholly_right) / (far - near)
                if share != share_before:
                    if len(cols):
                        change = direction * (bottom - top) * (share - share_before)
                        value_change = change * ring_value[this_ring]
                        place = next_in_row[j]
                        cols[place] = i
                        changes[place, _VALUE] = value_change
                        changes[place, _COVER] = change
                    next_in_row[j] += 1
                share_before = share


@kernel
def _sum_rows(
    first_of_row: Ints,
    cols: Columns,
    changes: Floats,
    width: int,
    by_cell: Floats,
    start: Columns,
    end: Columns,
    value: Singles,
    cover: Singles,
) -> int:
    """Gives the number of runs. `first_of_row` counts changes before the call, and runs after it.

    `by_cell` is zeroed room in which the changes of one row are gathered.
    """
    count = 0
    first = 0
    for j in range(len(first_of_row) - 1):
        last = first_of_row[j + 1]
        changed_cols: Columns = np.sort(cols[first:last])
        for k in range(first, last):
            by_cell[cols[k], _VALUE] += changes[k, _VALUE]
            by_cell[cols[k], _COVER] += changes[k, _COVER]
            by_cell[cols[k], _SIZE] += abs(changes[k, _VALUE])
        total = 0.0
        covered = 0.0
        noise = 0.0
        for k in range(len(changed_cols)):
            i = changed_cols[k]
            following = changed_cols[k + 1] if k + 1 < len(changed_cols) else width
            if following == i:
                continue
            total += by_cell[i, _VALUE]
            covered += by_cell[i, _COVER]
            noise += _ROUNDING * by_cell[i, _SIZE]
            by_cell[i, _VALUE] = 0.0
            by_cell[i, _COVER] = 0.0
            by_cell[i, _SIZE] = 0.0
            if covered > _LEAST_COVER or total > _CLEAR_OF_ROUNDING * noise:
                start[count] = i
                end[count] = following
                value[count] = total if total > noise else 0.0
                cover[count] = min(max(covered, 0.0), 1.0)
                count += 1
        first = last
        first_of_row[j + 1] = count
    return count
