"""Charts: the column and row at which a place lies on a regular grid."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np
from pyproj import Proj

from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import Disc, for_pyproj

_KEPT_PROJECTIONS = 16
_PROBES_ACROSS = 5  # points a side, at which a chart's smoothness is tested
_LEAST_DETERMINANT = 1e-300  # below this, a chart squeezes the disc into a line
_MOST_MISFIT = 1e-3  # radii of the disc, between a smooth chart and its quadratic

_projection = lru_cache(_KEPT_PROJECTIONS)(Proj)


class Chart(Protocol):
    """A map of the ground in cells. Cell (0, 0) spans 0 to 1 on both axes."""

    def index(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """The column and row, with their fractions, of each longitude and latitude [degrees]."""

    def position(self, col: Floats, row: Floats) -> tuple[Floats, Floats]:
        """The longitude and latitude [degrees] of each column and row."""


@dataclass(frozen=True)
class LocalChart:
    """Square cells around the centre of a disc, with rows that run north."""

    disc: Disc
    cell_size: float  # m

    def index(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        x, y = self.disc.to_map(lon, lat)
        return x / self.cell_size, y / self.cell_size

    def position(self, col: Floats, row: Floats) -> tuple[Floats, Floats]:
        return self.disc.from_map(col * self.cell_size, row * self.cell_size)


@dataclass(frozen=True)
class Frame:
    """An equal-area map of the ellipsoid around a point, in square cells. Rows run north."""

    lon: float  # degrees
    lat: float
    cell: float = 1.0  # m

    @property
    def crs(self) -> str:
        """The map's projection, as a PROJ string."""
        return f"+proj=laea +lat_0={self.lat} +lon_0={self.lon} +datum=WGS84 +units=m"

    def index(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        project = _projection(self.crs)
        x, y = project(for_pyproj(lon), for_pyproj(lat))
        return np.reshape(x, lon.shape) / self.cell, np.reshape(y, lon.shape) / self.cell

    def position(self, col: Floats, row: Floats) -> tuple[Floats, Floats]:
        project = _projection(self.crs)
        lon, lat = project(for_pyproj(col * self.cell), for_pyproj(row * self.cell), inverse=True)
        return np.reshape(lon, col.shape), np.reshape(lat, col.shape)


@dataclass(frozen=True)
class Box:
    """A range of columns and rows on a chart."""

    left: float  # the least column
    top: float  # the least row, whichever way the chart's rows run
    right: float
    bottom: float

    @classmethod
    def around(cls, col: Floats, row: Floats) -> "Box":
        """The least box that holds the points."""
        return cls(float(col.min()), float(row.min()), float(col.max()), float(row.max()))

    @property
    def longest(self) -> float:
        """Its longer side, in cells."""
        return max(self.right - self.left, self.bottom - self.top)

    def meets(self, other: "Box") -> bool:
        """Whether the two overlap or touch."""
        share_cols = self.left <= other.right and other.left <= self.right
        return share_cols and self.top <= other.bottom and other.top <= self.bottom

    def window(self, col_step: float, row_step: float | None = None) -> "Window":
        """The cells of that size, counted from the chart's origin, that cover the box."""
        row_step = row_step or col_step
        col = math.floor(self.left / col_step)
        row = math.floor(self.top / row_step)
        width = math.floor(self.right / col_step) + 1 - col
        height = math.floor(self.bottom / row_step) + 1 - row
        return Window(col, row, width, height, col_step, row_step)


@dataclass(frozen=True)
class Window:
    """A rectangle of cells on a chart. Its cells may be larger or smaller than those of the chart."""

    col: int  # of its first cell, counted in its own cells from the chart's origin
    row: int
    width: int  # in its own cells
    height: int
    col_step: float  # the size of its cells, in cells of the chart
    row_step: float

    @property
    def cols(self) -> Floats:
        """The middle of each of its columns, on the chart."""
        return (self.col + 0.5 + np.arange(self.width)) * self.col_step

    @property
    def rows(self) -> Floats:
        """The middle of each of its rows, on the chart."""
        return (self.row + 0.5 + np.arange(self.height)) * self.row_step

    @property
    def box(self) -> Box:
        """What it covers of the chart."""
        right = (self.col + self.width) * self.col_step
        bottom = (self.row + self.height) * self.row_step
        return Box(self.col * self.col_step, self.row * self.row_step, right, bottom)

    def centres(self) -> tuple[Floats, Floats]:
        """The column and row, on the chart, of the centre of each cell."""
        cols, rows = np.meshgrid(self.cols, self.rows)
        return cols, rows

    def taken_from(self, coarser: "Window", values: Floats) -> Floats:
        """`values` on the `coarser` window's cells, repeated on this window's."""
        cols = np.floor(self.cols / coarser.col_step).astype(int) - coarser.col
        rows = np.floor(self.rows / coarser.row_step).astype(int) - coarser.row
        return np.asarray(values.take(rows, axis=0, mode="clip").take(cols, axis=1, mode="clip"))


def is_smooth(chart: Chart, disc: Disc) -> bool:
    """Whether a quadratic follows the chart across the disc. It does not at a pole, or at a map's edge."""
    lon, lat = disc.probes(_PROBES_ACROSS)
    index = np.stack(chart.index(lon, lat), axis=-1).reshape(-1, 2)
    if not np.isfinite(index).all():
        return False
    side = np.linspace(-1, 1, _PROBES_ACROSS)
    x = np.tile(side, _PROBES_ACROSS)
    y = np.repeat(side, _PROBES_ACROSS)
    linear_terms = [x, y]
    terms = np.stack([*linear_terms, x * x, x * y, y * y, np.ones_like(x)], axis=1)
    fit = np.linalg.solve(terms.T @ terms, terms.T @ index)
    cells_per_radius = fit[: len(linear_terms)]
    if abs(np.linalg.det(cells_per_radius)) < _LEAST_DETERMINANT:
        return False
    misfit_in_radii = (index - terms @ fit) @ np.linalg.inv(cells_per_radius)
    return bool(np.abs(misfit_in_radii).max() < _MOST_MISFIT)
