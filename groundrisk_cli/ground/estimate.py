"""Populations that hold everywhere on Earth. They stand alone, or fill the ground that a file leaves out."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from groundrisk_cli.ground.charts import Box, Chart, LocalChart
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.population import PER_KM2, Layer, as_lattice_grid, as_patch, empty_layers
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.earth import Disc

Selector = Callable[[Floats, Floats], Flags]  # whether each longitude and latitude is wanted


class Estimate(ABC):
    """A `Population` that has no edge and no cells of its own."""

    cell_size: float  # m: its finest detail
    is_screening: bool  # whether a result that rests on it is for screening only

    @property
    def groups(self) -> tuple[str, ...]:
        """None: all of its people have the event's share exposed."""
        return ()

    @abstractmethod
    def density(self, lon: Floats, lat: Floats, spacing: float) -> Floats:
        """People per m2 at points about `spacing` metres apart."""

    @abstractmethod
    def node_density(self, lattice: Lattice, wanted: Flags, selects: Selector | None) -> Floats:
        """People per m2 at the nodes, of the `wanted` nodes' ground only. `selects` tests points between nodes."""

    def chart(self, disc: Disc) -> Chart:
        return LocalChart(disc, self.cell_size)

    def patch(self, chart: Chart, box: Box, merge: int) -> xr.DataArray:
        window = box.window(merge)
        lon, lat = chart.position(*window.centres())
        density = self.density(lon, lat, merge * self.cell_size)
        return as_patch(self._layers(density), window)

    def spread_over(self, lattice: Lattice) -> xr.DataArray:
        every_node = np.ones(lattice.area.shape, bool)
        density = self.node_density(lattice, every_node, None)
        return as_lattice_grid(self._layers(density), lattice)

    def _layers(self, density: Floats) -> Floats:
        layers = empty_layers(density.shape)
        layers[..., Layer.PEOPLE] = density
        if self.is_screening:
            layers[..., Layer.SCREENED] = density
            layers[..., Layer.OUTSIDE] = 1
        return layers


@dataclass
class UniformDensity(Estimate):
    """The same density everywhere."""

    per_km2: float  # people
    cell_size: float = 10_000.0  # m
    is_screening: bool = False

    def density(self, lon: Floats, lat: Floats, spacing: float) -> Floats:
        return np.full(lon.shape, self.per_km2 * PER_KM2)

    def node_density(self, lattice: Lattice, wanted: Flags, selects: Selector | None) -> Floats:
        return np.where(wanted, self.per_km2 * PER_KM2, 0.0)
