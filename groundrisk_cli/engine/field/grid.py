"""The cells of a field. They divide or merge the population's own, so that no edge of the data falls within one."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.ground.charts import Box, Chart, LocalChart, Window
from groundrisk_cli.ground.regridding import node_weights
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import Disc, cartesian

_OUTLINE_NODES = 17  # along each side of a part, that are placed exactly
_PROBE = 0.01  # of a cell of the chart: the step over which its size is measured
_PROBES_A_CELL = 100
_NEAR_A_POINT = 1.5  # in the distance between points, for the disc on which a chart must be smooth


@dataclass(frozen=True)
class FieldPart:
    """A rectangle of a field's cells that is worked out in one go."""

    rows: slice  # of the field
    cols: slice  # of the field
    window: Window  # the same cells on the chart


@dataclass(frozen=True)
class FieldGrid:
    """The cells over which a field is worked out."""

    chart: Chart
    window: Window  # the cells on that chart
    sides: tuple[float, float]  # m: the width and height of a cell at the middle

    @classmethod
    def over(cls, population: ZonedPopulation, lon: Floats, lat: Floats, cell: float) -> "FieldGrid":
        """A grid that holds that square array of points, in cells as near to `cell` metres as the data allows."""
        disc = Disc.around(lon, lat, 0)
        chart = _smooth_chart(population, disc, lon, lat)
        width, height = _cell_sides(chart, disc)
        ratio = cell / math.sqrt(width * height)
        step = round(ratio) if ratio >= 1 else 1 / round(1 / ratio)
        window = Box.around(*chart.index(lon, lat)).window(step)
        return cls(chart, window, (float(width * step), float(height * step)))

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return self.window.height, self.window.width

    @property
    def cell(self) -> float:
        """The side [m] of a square with the area of a cell."""
        width, height = self.sides
        return math.sqrt(width * height)

    def parts(self, side: int) -> Iterator[FieldPart]:
        """The grid in parts of like size, each at most `side` cells across."""
        window = self.window
        for top, bottom in _even_spans(window.height, side):
            for left, right in _even_spans(window.width, side):
                part_window = Window(
                    window.col + left, window.row + top, right - left, bottom - top, window.col_step, window.row_step
                )
                yield FieldPart(slice(top, bottom), slice(left, right), part_window)

    def outline(self, window: Window) -> tuple[Floats, Floats]:
        """Longitudes and latitudes of even nodes across a part, from edge to edge."""
        cols = np.linspace(window.col, window.col + window.width, _OUTLINE_NODES) * window.col_step
        rows = np.linspace(window.row, window.row + window.height, _OUTLINE_NODES) * window.col_step
        return self.chart.position(*np.meshgrid(cols, rows))

    def fractional(self, lon: Floats, lat: Floats) -> Floats:
        """The row and column of each point, with 0 at the middle of the first cell."""
        window = self.window
        col, row = self.chart.index(lon, lat)
        return np.stack([row / window.row_step - window.row - 0.5, col / window.col_step - window.col - 0.5])


def at_centres(on_outline: Floats, window: Window) -> Floats:
    """Values at the nodes of `FieldGrid.outline`, interpolated to the middles of the window's cells."""
    down = node_weights(window.height, _OUTLINE_NODES)
    across = node_weights(window.width, _OUTLINE_NODES)
    return np.asarray(down @ on_outline @ across.T)


def _even_spans(count: int, longest: int) -> Iterator[tuple[int, int]]:
    """The starts and ends of spans of like length that cover `count` cells."""
    edges = np.linspace(0, count, math.ceil(count / longest) + 1).astype(int).tolist()
    return itertools.pairwise(edges)


def _cell_sides(chart: Chart, disc: Disc) -> Floats:
    """The width and height [m] of the chart's cell at the middle of the disc."""
    col, row = chart.index(np.array([disc.lon]), np.array([disc.lat]))
    probes = cartesian(*chart.position(col + np.array([0, _PROBE, 0]), row + np.array([0, 0, _PROBE])))
    middle, *stepped = probes
    return np.asarray(_PROBES_A_CELL * np.linalg.norm(np.array(stepped) - middle, axis=1))


def _smooth_chart(population: ZonedPopulation, disc: Disc, lon: Floats, lat: Floats) -> Chart:
    """The data's own chart also serves a region too wide for one quadratic, if it is smooth around every point."""
    region_chart = population.chart(disc)
    if not isinstance(region_chart, LocalChart):
        return region_chart
    near = disc.radius / (len(lon) - 1) * _NEAR_A_POINT
    for point_lon, point_lat in zip(lon.ravel().tolist(), lat.ravel().tolist(), strict=True):
        if isinstance(population.chart(Disc(point_lon, point_lat, near)), LocalChart):
            return region_chart
    middle_chart = population.chart(Disc(disc.lon, disc.lat, near))
    return region_chart if isinstance(middle_chart, LocalChart) else middle_chart
