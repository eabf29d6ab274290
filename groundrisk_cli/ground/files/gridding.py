"""Puts points and polygons on a fine grid in their own CRS, with every person kept."""

import math
from typing import Any

import numpy as np
from pyproj import CRS
from rasterio.transform import Affine

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.ground.files.vectors import rings_of
from groundrisk_cli.ground.outlines import Rings, fill
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.ground.raster import Placement
from groundrisk_cli.ground.runs import RunGrid, Runs
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import WGS84

POINT_CELL = 25.0  # m, as for the ballistic descent of la Cour-Harbo 2019, Table 4
# Round sizes, so that the squares of a census fall on whole cells.
_CELLS = (2, 5, 10, 20, 25, 50, 100, 125, 250, 500, 1000, 2500, 5000)
_MOST_EDGE_CELLS = 6_000_000
_CELLS_ACROSS, _FINE_ENOUGH = 20_000, 10  # wider data starts from coarser cells, up to that many metres
_SMALL = 20_000.0  # m: across a smaller polygon, a map's scale is steady
_MOST_ACROSS = 20_000_000  # cells


def _unwrapped(x: Floats, crs: CRS) -> Floats:
    """Data on both sides of the antimeridian is joined there."""
    return x % 360 if crs.is_geographic and np.ptp(x) > 180 and np.ptp(x % 360) < 180 else x


def metres_a_unit(x: Floats, y: Floats, crs: CRS) -> tuple[float, float]:
    """Along each axis. A projection's own scale is left out: it only makes the cells a little finer."""
    factor = crs.axis_info[0].unit_conversion_factor
    if not crs.is_geographic:
        return factor, factor
    if not (np.abs(y).max() * factor <= math.pi / 2 + 1e-9 and np.abs(x).max() * factor <= 2 * math.pi + 1e-9):
        raise InvalidValue(f"the coordinates are no degrees of {crs.name}. Set the file's true CRS.")
    return WGS84.a * factor * max(
        math.cos(float(np.median(y[:: 1 + len(y) // 10_000])) * factor), 0.05
    ), WGS84.a * factor


def _frame(x: Floats, y: Floats, steps: tuple[float, float], margin: int) -> dict[str, Any]:
    left, top = (
        (math.floor(x.min() / steps[0] + 1e-6) - margin) * steps[0],
        (math.ceil(y.max() / steps[1] - 1e-6) + margin) * steps[1],
    )
    width, height = (
        math.ceil(extent / step - 1e-6) + margin
        for extent, step in zip((x.max() - left, top - y.min()), steps, strict=True)
    )
    if max(width, height) > _MOST_ACROSS:
        raise InvalidValue("the coordinates are spread wider than the Earth. Check them, and set the file's true CRS.")
    return {"width": max(width, 1), "height": max(height, 1), "transform": Affine(steps[0], 0, left, 0, -steps[1], top)}


def _on_frame(x: Floats, y: Floats, frame: dict[str, Any]) -> tuple[Floats, Floats]:
    across, _, left, _, down, top = frame["transform"][:6]
    return (x - left) / across, (y - top) / down


def grid_of_points(name: str, x: Floats, y: Floats, people: Floats, crs: CRS, cell: float | None) -> RunGrid:
    x, cell = _unwrapped(x, crs), cell or POINT_CELL
    across, down = metres_a_unit(x, y, crs)
    frame = _frame(x, y, (cell / across, cell / down), 1)
    col, row = (axis.astype(np.int64) for axis in _on_frame(x, y, frame))
    runs = Runs.of_cells(col, row, people, frame["width"], frame["height"])
    words: dict[str, Any] = {"description": f"{len(x):,} points", "units": ("count",), "detail": cell}
    return RunGrid(name=name, crs=crs, runs=runs, is_all_valid=True, **frame, **words)


def grid_of_polygons(name: str, shapes: Any, values: Floats, units: str, crs: CRS, cell: float | None) -> RunGrid:
    """Each polygon's people are shared out by true area. The grid holds people per km2."""
    import shapely

    if (broken := ~shapely.is_valid(shapes)).any():
        shapes[broken] = shapely.make_valid(shapes[broken], method="structure", keep_collapsed=False)
    rings = rings_of(shapes)
    if not len(rings.x) or not np.isfinite(rings.x + rings.y).all():
        raise InvalidValue("the polygons have no area, or coordinates that are no numbers. Export the file again.")
    x, y = _unwrapped(rings.x, crs), rings.y
    across, down = metres_a_unit(x, y, crs)
    area = _true_areas(rings, x, y, crs, (across, down), len(shapes))
    for lost in np.flatnonzero(~(area > 0) & (values > 0))[:1]:
        raise InvalidValue(
            f"feature {lost + 1} has people but no area on Earth. Mend its outline, or set the file's true CRS."
        )
    area = np.where(area > 0, area, 1)
    density = values if units == "per_km2" else values / area / PER_KM2
    if cell is None:
        edges = (np.abs(np.diff(x)) * across + np.abs(np.diff(y)) * down)[np.diff(rings.ring) == 0].sum()
        least = max(
            edges / _MOST_EDGE_CELLS, min(max(np.ptp(x) * across, np.ptp(y) * down) / _CELLS_ACROSS, _FINE_ENOUGH)
        )
        cell = float(next((size for size in _CELLS if size >= least), least))
    elif (np.abs(np.diff(x)) * across + np.abs(np.diff(y)) * down)[
        np.diff(rings.ring) == 0
    ].sum() > 5 * _MOST_EDGE_CELLS * cell:
        raise InvalidValue(f"cells of {cell:g} m are too many for these polygons. Raise cell_size, or remove it.")
    frame = _frame(x, y, (cell / across, cell / down), 0)
    runs = fill(rings, *_on_frame(x, y, frame), density, frame["width"], frame["height"])
    # The size of polygon that the median person lives in.
    order = np.argsort(area)
    people = np.cumsum((density * area)[order])
    detail = max(math.sqrt(area[order[np.searchsorted(people, people[-1] / 2)]]), cell)
    words: dict[str, Any] = {"description": f"{len(shapes):,} polygons", "units": ("people per km2",), "detail": detail}
    return RunGrid(name=name, crs=crs, runs=runs, **frame, **words)


def _true_areas(rings: Rings, x: Floats, y: Floats, crs: CRS, metres: tuple[float, float], count: int) -> Floats:
    """By polygon, in m2 on the ellipsoid."""
    first = np.searchsorted(rings.ring, np.arange(len(rings.owner)))
    (left, right), (bottom, top) = ((np.minimum.reduceat(a, first), np.maximum.reduceat(a, first)) for a in (x, y))
    # One unit here is about a metre.
    place = Placement(Affine(1 / metres[0], 0, 0, 0, 1 / metres[1], 0), crs, 1)
    x, y = x * metres[0], y * metres[1]
    area = np.abs(rings.signed_areas(x, y)) * place.area_scale(
        (left + right) / 2 * metres[0], (bottom + top) / 2 * metres[1]
    )
    ends = np.append(first[1:], len(x))
    for ring in np.flatnonzero(np.maximum((right - left) * metres[0], (top - bottom) * metres[1]) > _SMALL):
        # Its edges are straight in the file's CRS, so they are cut short before they are taken as geodesics.
        own_x, own_y = x[first[ring] : ends[ring]], y[first[ring] : ends[ring]]
        along = np.append(0, np.cumsum(np.hypot(np.diff(own_x), np.diff(own_y))))
        steps = np.union1d(along, np.arange(0, along[-1], _SMALL / 4))
        outline = place.position(np.interp(steps, along, own_x), np.interp(steps, along, own_y))
        area[ring] = abs(WGS84.polygon_area_perimeter(*outline)[0])
    return np.bincount(rings.owner, area * (1 - 2 * rings.is_hole), count).astype(float)
