"""The ground on which the individual risk reaches each power of ten."""

import math

import numpy as np
import shapely
from rasterio.features import shapes
from rasterio.transform import Affine

from groundrisk_cli.engine.areas.canvas import Shape
from groundrisk_cli.engine.maps.sparse_grid import BLOCK
from groundrisk_cli.engine.maps.surface import RiskSurface
from groundrisk_cli.physics.arrays import Flags

_LEVELS = 4  # powers of ten, from the highest that is reached


def contours(surface: RiskSurface) -> dict[float, Shape]:
    """By risk, highest first, in metres on the surface's frame.

    They follow the cells' edges, and so agree with the rasters.
    """
    highest = surface.highest
    if not highest:
        return {}
    far = surface.far
    by_level = {}
    for rank in range(_LEVELS):
        level = float(f"1e{math.floor(math.log10(highest)) - rank}")
        near_parts = [
            part
            for (row, col), values in surface.individual.items()
            for part in _outlines(values >= level, row * BLOCK, col * BLOCK, surface.frame.cell)
        ]
        far_parts = _outlines(far.individual >= level, far.window.row, far.window.col, far.frame.cell) if far else []
        if near_parts or far_parts:
            by_level[level] = _joined(near_parts, far_parts, surface.frame.cell)
    return by_level


def _outlines(cells: Flags, row: int, col: int, cell_size: float) -> list[Shape]:
    """Polygons around the marked cells of an array, whose first cell is at `row` and `col` of its frame."""
    if not cells.any():
        return []
    if cells.all():
        height, width = cells.shape
        return [shapely.box(col * cell_size, row * cell_size, (col + width) * cell_size, (row + height) * cell_size)]
    rows = np.flatnonzero(cells.any(axis=1))
    cols = np.flatnonzero(cells.any(axis=0))
    cropped = cells[rows[0] : rows[-1] + 1, cols[0] : cols[-1] + 1]
    to_frame = Affine.translation(col + cols[0], row + rows[0])
    polygons = [polygon["coordinates"] for polygon, _ in shapes(cropped.astype(np.uint8), cropped, transform=to_frame)]
    rings = [ring for polygon in polygons for ring in polygon]
    points = np.array([point for ring in rings for point in ring]) * cell_size
    # Not by `from_ragged_array`, which writes past the end of its memory in Shapely 2.1.0.
    ring_of_point = np.repeat(np.arange(len(rings)), [len(ring) for ring in rings])
    polygon_of_ring = np.repeat(np.arange(len(polygons)), [len(polygon) for polygon in polygons])
    closed = shapely.linearrings(points, indices=ring_of_point)
    return list(shapely.polygons(closed, indices=polygon_of_ring))


def _joined(near_parts: list[Shape], far_parts: list[Shape], cell_size: float) -> Shape:
    """Their union. That is slow, so it skips the many specks that meet neither another block nor a far part."""
    near = np.array(near_parts, object)
    may_touch = (np.round(shapely.bounds(near) / cell_size) % BLOCK == 0).any(axis=1)  # on the edge of a block
    _, meeting_a_far_part = shapely.STRtree(near).query(np.array(far_parts, object), "intersects")
    may_touch[meeting_a_far_part] = True
    merged = shapely.get_parts(shapely.disjoint_subset_union_all([*near[may_touch], *far_parts]))
    polygons = [*merged, *near[~may_touch]]
    return polygons[0] if len(polygons) == 1 else shapely.multipolygons(polygons)
