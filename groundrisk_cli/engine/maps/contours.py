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

_LEVELS = 4


def contours(surface: RiskSurface) -> dict[float, Shape]:
    """Highest first, in metres on the surface's frame. They follow the cells' edges, and so agree with the rasters."""
    most, far, found = surface.peak()[0], surface.far, {}
    for rank in range(_LEVELS if most else 0):
        level = float(f"1e{math.floor(math.log10(most)) - rank}")
        near = [
            part
            for (row, col), values in surface.individual.items()
            for part in _outlined(values >= level, row * BLOCK, col * BLOCK, surface.frame.cell)
        ]
        wide = _outlined(far.individual >= level, far.window.row, far.window.col, far.frame.cell) if far else []
        if near or wide:
            found[level] = _joined(near, wide, surface.frame.cell)
    return found


def _outlined(cells: Flags, row: int, col: int, size: float) -> list[Shape]:
    if not cells.any():
        return []
    if cells.all():
        return [shapely.box(col * size, row * size, (col + cells.shape[1]) * size, (row + len(cells)) * size)]
    rows, cols = (np.flatnonzero(cells.any(axis=axis)) for axis in (1, 0))
    cells = cells[rows[0] : rows[-1] + 1, cols[0] : cols[-1] + 1]
    placed = Affine.translation(col + cols[0], row + rows[0])
    outlines = [outline["coordinates"] for outline, _ in shapes(cells.astype(np.uint8), cells, transform=placed)]
    rings = [ring for outline in outlines for ring in outline]
    offsets = tuple(np.cumsum([0, *map(len, each)]) for each in (rings, outlines))
    points = np.array([point for ring in rings for point in ring]) * size
    return list(shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, offsets))


def _joined(near: list[Shape], wide: list[Shape], size: float) -> Shape:
    """A union is slow, and most parts are specks that meet neither another block nor the far map's parts."""
    parts = np.array(near, object)
    meets = (np.round(shapely.bounds(parts) / size) % BLOCK == 0).any(axis=1)
    meets[shapely.STRtree(parts).query(np.array(wide, object), "intersects")[1]] = True
    merged = shapely.get_parts(shapely.disjoint_subset_union_all([*parts[meets], *wide]))
    whole = [*merged, *parts[~meets]]
    return whole[0] if len(whole) == 1 else shapely.multipolygons(whole)
