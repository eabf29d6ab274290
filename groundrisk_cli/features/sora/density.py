"""The density of people all over the footprint, smoothed in SORA's moving window. S.4.2.4."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from groundrisk_cli.engine.areas.canvas import Canvas, Shape
from groundrisk_cli.engine.areas.headcount import cell_cover, split_into_pieces
from groundrisk_cli.features.sora.result import DensityPeak
from groundrisk_cli.features.sora.volumes import Volumes
from groundrisk_cli.ground.builtin import nearest_town
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.ground.regridding import box_means, everyone_in
from groundrisk_cli.ground.sources import Ground, Source
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import Disc

_OUTLINE_STEPS = 20  # points along the footprint's outline, for each side of a window
_MOST_CELLS = 64  # along a side of a window: finer data is merged to about this
_CELLS_UNDER_A_ZONE = 8  # at least, along a side of a window where there are zones
_NEGLIGIBLE = 1e-9  # the share of an area that is only a rounding error


def rounded(density: float) -> float:
    """To six digits, so that the rounding of a cell's area cannot put 50 people on a km2 into the band below 50."""
    return float(f"{density:.6g}")


@dataclass(frozen=True)
class Densities:
    """People per km2, at points all over the footprint's uncontrolled ground."""

    lon: Floats  # degrees
    lat: Floats
    smoothed: Floats  # the mean in the window around the point
    raw: Floats  # in the point's own cell

    @classmethod
    def joined(cls, parts: Sequence["Densities"]) -> "Densities":
        """The points of all the parts, of which there may be none."""
        no_points = np.empty(0)
        return cls(
            lon=np.concatenate([no_points, *(part.lon for part in parts)]),
            lat=np.concatenate([no_points, *(part.lat for part in parts)]),
            smoothed=np.concatenate([no_points, *(part.smoothed for part in parts)]),
            raw=np.concatenate([no_points, *(part.raw for part in parts)]),
        )

    @property
    def is_all_controlled(self) -> bool:
        """Whether all of the footprint is controlled ground, all of the time. There are then no points."""
        return not len(self.lon)

    def peak(self, values: Floats) -> DensityPeak:
        """The highest of `smoothed` or of `raw`, with its place."""
        if self.is_all_controlled:
            return {"density_per_km2": 0.0, "lat": None, "lon": None, "near": None}
        highest = values.argmax()
        lon = float(self.lon[highest])
        lat = float(self.lat[highest])
        return {"density_per_km2": rounded(values.max()), "lat": lat, "lon": lon, "near": nearest_town(lon, lat)}


class _ChartWindow(NamedTuple):
    """The smoothing window, in cells of the data's chart."""

    width: float
    height: float

    @property
    def shorter_side(self) -> float:
        return min(self.width, self.height)


def periods_with_sources(ground: Ground) -> list[tuple[ZonedPopulation, Source]]:
    """The people in each period of the flight, with the data that they come from."""
    sources = [ground.sources[index] for index in ground.source_at(ground.starts)]
    return list(zip(ground.periods, sources, strict=True))


def footprint_densities(volumes: Volumes, ground: Ground, window: float) -> Densities:
    """The densities of every period of the flight, for a window whose side is `window` metres."""
    parts = []
    for period, source in periods_with_sources(ground):
        uncontrolled = _uncontrolled_ground(volumes, period)
        if uncontrolled.area <= _NEGLIGIBLE * volumes.footprint.area:
            continue
        cell_size = period.cell_size
        if period.zones:
            cell_size = min(cell_size, window / _CELLS_UNDER_A_ZONE)
        is_coarse = source.detail >= window
        for piece in split_into_pieces(uncontrolled, max(cell_size, window / _MOST_CELLS)):
            parts.append(_piece_densities(piece, volumes.canvas, period.everyone(), window, is_coarse))
    return Densities.joined(parts)


def _uncontrolled_ground(volumes: Volumes, period: ZonedPopulation) -> Shape:
    """The part of the footprint whose people count. A crowd counts even on controlled ground."""
    controlled = [volumes.canvas.shape_from_rings(zone.rings) for zone in period.zones if zone.spec.controlled]
    if not controlled:
        return volumes.footprint
    crowds = [volumes.canvas.shape_from_rings(zone.rings) for zone in period.zones if not zone.spec.controlled]
    return volumes.footprint - (shapely.union_all(controlled) - shapely.union_all(crowds))


def _piece_densities(
    piece: Shape, canvas: Canvas, population: ZonedPopulation, side: float, is_coarse: bool
) -> Densities:
    """Over data that `is_coarse`, whose cells are no smaller than the window's `side` [m], only crowds are smoothed."""
    outline_lon, outline_lat = canvas.position(*shapely.get_coordinates(piece).T)
    chart = population.chart(Disc.around(outline_lon, outline_lat, side))

    def on_chart(points: Floats) -> Floats:
        return np.column_stack(chart.index(*canvas.position(*points.T)))

    shape = shapely.transform(piece, on_chart)
    window = _window_on_chart(piece, side, on_chart)
    left, top, right, bottom = shape.bounds
    box = Box(left - window.width, top - window.height, right + window.width, bottom + window.height)
    merge = max(window.shorter_side // _MOST_CELLS, 1)
    without_zones = population.patch(chart, box, merge, with_zones=False)
    with_zones = without_zones
    if population.zones:
        with_zones = population.patch(chart, box, min(merge, window.shorter_side / _CELLS_UNDER_A_ZONE))

    points = np.concatenate([_possible_peaks(shape, with_zones, window), _point_in_fullest_cell(shape, without_zones)])
    cols, rows = points.T
    smoothed = box_means(with_zones, cols, rows, window.width, window.height)
    raw = _cell_densities(without_zones, points)
    if is_coarse:
        crowds = smoothed - box_means(without_zones, cols, rows, window.width, window.height)
        smoothed = raw + np.maximum(crowds, 0)
    raw = np.maximum(raw, _cell_densities(with_zones, points))
    lon, lat = chart.position(cols, rows)
    return Densities(lon, lat, smoothed / PER_KM2, raw / PER_KM2)


def _window_on_chart(piece: Shape, side: float, on_chart: Callable[[Floats], Floats]) -> _ChartWindow:
    """The window lies along the data's own axes, and has the true area of a square of that `side` [m]."""
    middle = shapely.get_coordinates(piece.centroid)
    half_sides = np.eye(2) * side / 2
    eastward_side, northward_side = on_chart(middle + half_sides) - on_chart(middle - half_sides)
    east_cols, east_rows = eastward_side
    north_cols, north_rows = northward_side
    height = math.hypot(east_rows, north_rows)
    area = abs(east_cols * north_rows - east_rows * north_cols)
    return _ChartWindow(area / height, height)


def _possible_peaks(shape: Shape, patch: xr.DataArray, window: _ChartWindow) -> Floats:
    """The points of a shape at which the window's mean can be highest: (point, col or row).

    The mean is bilinear between the places where the window's edges meet those of cells. So its peak is at one of
    those places, or on the shape's outline.
    """
    row_count, col_count, _ = patch.shape
    cols = _middles_at_cell_edges(patch.attrs["left"], patch.attrs["step"], col_count, window.width)
    rows = _middles_at_cell_edges(patch.attrs["top"], patch.attrs["step"], row_count, window.height)
    crossings = np.stack(np.meshgrid(cols, rows), axis=-1).reshape(-1, 2)
    shapely.prepare(shape)
    on_outline = shapely.get_coordinates(shapely.segmentize(shape, window.shorter_side / _OUTLINE_STEPS))
    return np.concatenate([crossings[shapely.contains_xy(shape, *crossings.T)], on_outline])


def _middles_at_cell_edges(start: float, step: float, cell_count: int, window_size: float) -> Floats:
    """Along one axis: where the window's middle is when either of its edges lies on that of a cell."""
    cell_edges = start + step * np.arange(cell_count + 1)
    return np.ravel(cell_edges[:, None] + (-window_size / 2, window_size / 2))


def _point_in_fullest_cell(shape: Shape, patch: xr.DataArray) -> Floats:
    """A point of the shape in the fullest cell that it touches, however little of that cell it clips."""
    people = np.where(cell_cover(shape, patch) > _NEGLIGIBLE, everyone_in(patch), -1)
    row, col = np.unravel_index(people.argmax(), people.shape)
    step = patch.attrs["step"]
    left = patch.attrs["left"] + col * step
    top = patch.attrs["top"] + row * step
    clipped = shapely.clip_by_rect(shape, left, top, left + step, top + step)
    return np.asarray(shapely.get_coordinates(shapely.point_on_surface(clipped)))


def _cell_densities(patch: xr.DataArray, points: Floats) -> Floats:
    """People per m2 in the cell of each point."""
    from_corner = points - (patch.attrs["left"], patch.attrs["top"])
    col, row = (from_corner // patch.attrs["step"]).astype(int).T
    return np.asarray(everyone_in(patch)[row, col])
