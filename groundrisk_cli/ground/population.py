"""The one interface through which the engine sees people."""

from enum import IntEnum
from typing import Protocol

import numpy as np
import xarray as xr

from groundrisk_cli.ground.charts import Box, Chart, Window
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import Disc

PER_KM2 = 1e-6  # in people per m2


class Layer(IntEnum):
    """What a population grid says of each cell. The engine averages every layer over the impacts.

    After these comes a layer for each of the population's `groups`: its people in the open, per m2.
    """

    PEOPLE = 0  # per m2, of whom the event's `exposed` share is in the open
    SCREENED = 1  # the part of PEOPLE that comes from `builtin`
    OUTSIDE = 2  # share of the cell that the user's data does not cover
    BLIND = 3  # the part of OUTSIDE where the data has nobody near a town
    NODATA = 4  # share of the cell that is nodata, and read as nobody


class Population(Protocol):
    """What the engine may ask of any source of people."""

    @property
    def cell_size(self) -> float:
        """The finest detail, in m."""

    @property
    def groups(self) -> tuple[str, ...]:
        """The names of people who have their own share exposed, such as a class of land cover."""

    def density(self, lon: Floats, lat: Floats, spacing: float) -> Floats:
        """People per m2 at points about `spacing` metres apart."""

    def chart(self, disc: Disc) -> Chart:
        """A chart that is smooth across the disc: the data's own, if possible."""

    def patch(self, chart: Chart, box: Box, merge: int) -> xr.DataArray:
        """The layers over `box`. Up to `merge` by `merge` cells of the chart may be averaged into one."""

    def spread_over(self, lattice: Lattice) -> xr.DataArray:
        """The layers at the lattice's nodes, with people conserved."""


def empty_layers(shape: tuple[int, ...]) -> Floats:
    """Zeros for cells of that shape, with a last axis that follows `Layer`."""
    return np.zeros((*shape, len(Layer)))


def as_patch(layers: Floats, window: Window) -> xr.DataArray:
    """The layers of a window of square cells, labelled with their place on the chart.

    The attributes `left` and `top` are the first cell's corner, and `step` is a cell's size.
    """
    step = window.col_step
    placement = {"left": window.col * step, "top": window.row * step, "step": step}
    return xr.DataArray(np.ascontiguousarray(layers), dims=("row", "col", "layer"), attrs=placement, name="population")


def patch_window(patch: xr.DataArray) -> Window:
    """The cells that a patch holds."""
    step = patch.attrs["step"]
    col = round(patch.attrs["left"] / step)
    row = round(patch.attrs["top"] / step)
    height, width, _ = patch.shape
    return Window(col, row, width, height, step, step)


def as_lattice_grid(layers: Floats, lattice: Lattice) -> xr.DataArray:
    """The layers at a lattice's nodes, labelled with each node's place and area [m2]."""
    by_node = ("row", "col")
    coords = {"lon": (by_node, lattice.lon), "lat": (by_node, lattice.lat), "area": (by_node, lattice.area)}
    return xr.DataArray(layers, dims=("row", "col", "layer"), coords=coords, name="population")
