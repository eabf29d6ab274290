"""Puts points and polygons on a fine grid in their own CRS, with every person kept."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pyproj import CRS
from rasterio.transform import Affine

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.ground.files.vectors import Geometries, polygon_rings
from groundrisk_cli.ground.outlines import Rings, rasterise
from groundrisk_cli.ground.placement import Placement, unit_factor
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.ground.runs import RunGrid, Runs
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import WGS84

POINT_CELL = 25.0  # m, as for the ballistic descent of la Cour-Harbo 2019, Table 4
# Round sizes [m], so that the squares of a census fall on whole cells.
_ROUND_CELLS = (2, 5, 10, 20, 25, 50, 100, 125, 250, 500, 1000, 2500, 5000)
_MOST_EDGE_CELLS = 6_000_000  # cells along the edges of all polygons, where the size of cell is chosen here
_MOST_EDGE_CELLS_ASKED = 5 * _MOST_EDGE_CELLS  # the same, where the mission sets it
_USUAL_CELLS_ACROSS = 20_000  # wider data starts from coarser cells, up to _FINE_ENOUGH
_FINE_ENOUGH = 10  # m
_MOST_CELLS_ACROSS = 20_000_000  # of any grid
_SMALL_RING = 20_000.0  # m: across a smaller ring, a map's scale is steady
_LONGEST_GEODESIC = _SMALL_RING / 4  # m, along the edge of a larger ring
_CELL_ROUNDING = 1e-6  # of a cell: a point this near to a line of the grid is on it
_ANGLE_ROUNDING = 1e-9  # radians
_LATITUDE_SAMPLES = 10_000  # points whose median latitude stands for all
_LEAST_COSINE = 0.05  # of that latitude, so that cells near a pole keep a width


class UnitLengths(NamedTuple):
    """The length [m] of one unit of a CRS, along each axis."""

    x: float
    y: float


@dataclass(frozen=True)
class _GridLayout:
    """Where the cells of a new grid lie. Its rows run south."""

    width: int  # cells
    height: int
    transform: Affine  # from column and row to the CRS

    def index(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The column and row of points in the CRS."""
        transform = self.transform
        return (x - transform.c) / transform.a, (y - transform.f) / transform.e


def unit_lengths(x: Floats, y: Floats, crs: CRS) -> UnitLengths:
    """A unit's lengths near these points. A projection's own scale is left out: it only makes cells a little finer."""
    factor = unit_factor(crs)
    if not crs.is_geographic:
        return UnitLengths(factor, factor)
    are_latitudes = np.abs(y).max() * factor <= math.pi / 2 + _ANGLE_ROUNDING
    are_longitudes = np.abs(x).max() * factor <= 2 * math.pi + _ANGLE_ROUNDING
    if not (are_latitudes and are_longitudes):
        raise InvalidValue(f"the coordinates are no degrees of {crs.name}. Set the file's true CRS.")
    stride = 1 + len(y) // _LATITUDE_SAMPLES
    latitude = float(np.median(y[::stride])) * factor
    on_equator = WGS84.a * factor
    return UnitLengths(on_equator * max(math.cos(latitude), _LEAST_COSINE), on_equator)


def grid_of_points(name: str, x: Floats, y: Floats, people: Floats, crs: CRS, cell_size: float | None) -> RunGrid:
    """Each point's people, in the cell of `cell_size` [m] that it lies in. The grid holds people per cell."""
    x = _unwrapped(x, crs)
    cell_size = cell_size or POINT_CELL
    layout = _layout_around(x, y, cell_size, unit_lengths(x, y, crs), margin=1)
    col, row = layout.index(x, y)
    whole_col = col.astype(np.int64)
    whole_row = row.astype(np.int64)
    del col, row  # there may be millions of points
    return RunGrid(
        name=name,
        width=layout.width,
        height=layout.height,
        transform=layout.transform,
        crs=crs,
        units=("count",),
        is_all_valid=True,
        runs=Runs.from_cells(whole_col, whole_row, people, layout.width, layout.height),
        description=f"{len(x):,} points",
        detail=cell_size,
    )


def grid_of_polygons(
    name: str, shapes: Geometries, values: Floats, units: str, crs: CRS, cell_size: float | None
) -> RunGrid:
    """Each polygon's people, shared out by true area over cells of `cell_size` [m]. The grid holds people per km2."""
    rings = _mended_rings(shapes)
    x = _unwrapped(rings.x, crs)
    y = rings.y
    unit = unit_lengths(x, y, crs)
    area = _true_areas(rings, x, y, crs, unit, len(shapes))
    is_lost = ~(area > 0) & (values > 0)
    if is_lost.any():
        number = is_lost.argmax() + 1
        raise InvalidValue(
            f"feature {number} has people but no area on Earth. Mend its outline, or set the file's true CRS."
        )
    area = np.where(area > 0, area, 1)
    density = values if units == "per_km2" else values / area / PER_KM2
    cell_size = _polygon_cell_size(rings, x, y, unit, cell_size)
    layout = _layout_around(x, y, cell_size, unit, margin=0)
    return RunGrid(
        name=name,
        width=layout.width,
        height=layout.height,
        transform=layout.transform,
        crs=crs,
        units=("people per km2",),
        runs=rasterise(rings, *layout.index(x, y), density, layout.width, layout.height),
        description=f"{len(shapes):,} polygons",
        detail=max(_median_polygon_size(area, density), cell_size),
    )


def _unwrapped(x: Floats, crs: CRS) -> Floats:
    """Data on both sides of the antimeridian is joined there."""
    if crs.is_geographic and np.ptp(x) > 180 and np.ptp(x % 360) < 180:
        return x % 360
    return x


def _layout_around(x: Floats, y: Floats, cell_size: float, unit: UnitLengths, margin: int) -> _GridLayout:
    """Cells of that size [m], counted from the CRS's origin, that hold the points and `margin` more cells all round."""
    x_step = cell_size / unit.x
    y_step = cell_size / unit.y
    left = (math.floor(x.min() / x_step + _CELL_ROUNDING) - margin) * x_step
    top = (math.ceil(y.max() / y_step - _CELL_ROUNDING) + margin) * y_step
    width = math.ceil((x.max() - left) / x_step - _CELL_ROUNDING) + margin
    height = math.ceil((top - y.min()) / y_step - _CELL_ROUNDING) + margin
    if max(width, height) > _MOST_CELLS_ACROSS:
        raise InvalidValue("the coordinates are spread wider than the Earth. Check them, and set the file's true CRS.")
    return _GridLayout(max(width, 1), max(height, 1), Affine(x_step, 0, left, 0, -y_step, top))


def _mended_rings(shapes: Geometries) -> Rings:
    """The rings of the polygons. Those that are not valid are mended in place first."""
    import shapely

    is_broken = ~shapely.is_valid(shapes)
    if is_broken.any():
        shapes[is_broken] = shapely.make_valid(shapes[is_broken], method="structure", keep_collapsed=False)
    rings = polygon_rings(shapes)
    if not len(rings.x) or not np.isfinite(rings.x + rings.y).all():
        raise InvalidValue("the polygons have no area, or coordinates that are no numbers. Export the file again.")
    return rings


def _polygon_cell_size(rings: Rings, x: Floats, y: Floats, unit: UnitLengths, asked: float | None) -> float:
    """The size [m] that was asked for, if it is not too fine; or the finest round one that is quick to fill."""
    step_lengths = np.abs(np.diff(x)) * unit.x + np.abs(np.diff(y)) * unit.y
    is_edge = np.diff(rings.ring) == 0  # the other steps lead from one ring to the next
    edge_length = step_lengths[is_edge].sum()
    if asked is not None:
        if edge_length > _MOST_EDGE_CELLS_ASKED * asked:
            raise InvalidValue(f"cells of {asked:g} m are too many for these polygons. Raise cell_size, or remove it.")
        return asked
    extent = max(np.ptp(x) * unit.x, np.ptp(y) * unit.y)
    least = max(edge_length / _MOST_EDGE_CELLS, min(extent / _USUAL_CELLS_ACROSS, _FINE_ENOUGH))
    return float(next((size for size in _ROUND_CELLS if size >= least), least))


def _median_polygon_size(area: Floats, density: Floats) -> float:
    """The side [m] of a square as large as the polygon that the median person lives in."""
    order = np.argsort(area)
    people_so_far = np.cumsum((density * area)[order])
    median_polygon = order[np.searchsorted(people_so_far, people_so_far[-1] / 2)]
    return math.sqrt(area[median_polygon])


def _true_areas(rings: Rings, x: Floats, y: Floats, crs: CRS, unit: UnitLengths, polygon_count: int) -> Floats:
    """By polygon, in m2 on the ellipsoid."""
    starts = rings.first_vertices
    left = np.minimum.reduceat(x, starts)
    right = np.maximum.reduceat(x, starts)
    bottom = np.minimum.reduceat(y, starts)
    top = np.maximum.reduceat(y, starts)
    # One unit of this placement is about a metre.
    placement = Placement(Affine(1 / unit.x, 0, 0, 0, 1 / unit.y, 0), crs, 1)
    x = x * unit.x
    y = y * unit.y
    area = np.abs(rings.signed_areas(x, y))
    area *= placement.area_scale((left + right) / 2 * unit.x, (bottom + top) / 2 * unit.y)
    ends = np.append(starts[1:], len(x))
    extent = np.maximum((right - left) * unit.x, (top - bottom) * unit.y)
    for ring in np.flatnonzero(extent > _SMALL_RING):
        vertices = slice(starts[ring], ends[ring])
        area[ring] = _large_ring_area(placement, x[vertices], y[vertices])
    return np.bincount(rings.owner, area * rings.area_signs, polygon_count).astype(float)


def _large_ring_area(placement: Placement, x: Floats, y: Floats) -> float:
    """In m2. Its edges are straight in the file's CRS, so they are cut short before they are taken as geodesics."""
    to_vertex = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(y))))
    to_point = np.union1d(to_vertex, np.arange(0, to_vertex[-1], _LONGEST_GEODESIC))
    lon, lat = placement.position(np.interp(to_point, to_vertex, x), np.interp(to_point, to_vertex, y))
    signed_area, _ = WGS84.polygon_area_perimeter(lon, lat)
    return abs(signed_area)
