"""The field of the events that come straight down: their clouds, correlated with the people by FFT."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft, sparse

from groundrisk_cli.engine.field.clouds import Cloud, bin_impacts
from groundrisk_cli.engine.field.cruise import Cruise
from groundrisk_cli.engine.field.weights import interpolation_weights, overlap_weights
from groundrisk_cli.engine.sampling.local_maps import local_maps
from groundrisk_cli.ground.charts import Box, Chart, Window
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Floats, Singles

_WIDEST = 256  # cells from the aircraft to its furthest impact. A footprint that needs more gets coarser ones
_ROUNDING = 1e-12  # of the greatest value, below which an FFT gives noise
_INSET = 1e-6  # of a cell, so that rounding does not read one more beyond each edge


@dataclass(frozen=True)
class FallRates:
    """What the falls give at the middles of the cells of one part of a field."""

    rates: Singles  # (heading, row, col): fatalities per flight hour
    outside: Floats  # the share of the impacts, over all headings, that land outside the data


@dataclass(frozen=True)
class _NodeAxis:
    """The nodes of a correlation, along the columns or along the rows. Each cell of people has one."""

    count: int  # of nodes that span the part
    halo: int  # cells of people beyond them on each side, which the impacts reach
    edges: Floats  # on the chart, of all those cells
    to_middles: sparse.csr_array  # interpolates from the nodes to the middles of the part's cells

    @classmethod
    def spanning(cls, middles: Floats, size: float, phase: float, halo: int) -> "_NodeAxis":
        """`size` is that of a cell of people, on the chart. Its node lies `phase` of the way through it."""
        places = middles / size - phase
        first = math.floor(places[0])
        count = math.floor(places[-1]) + 2 - first
        edges = (first + np.arange(-halo, count + halo + 1)) * size
        return cls(count, halo, edges, interpolation_weights(places - first, count))


@dataclass(frozen=True)
class _CellLayers:
    """The ground under one part of a field and its halo. Arrays are (row, col)."""

    people: Floats  # per m2, of whom an event's `exposed` share is in the open
    classes: Floats  # people per m2 whom their land cover leaves in the open
    crowds: Floats  # people per m2 of zones, who are in the open and have no shelter
    outside: Floats  # share of the cell that the data does not cover


@dataclass(frozen=True)
class _Correlation:
    """Clouds that share a size of cell, and the ground that they are slid over. It may run on any thread."""

    clouds: list[Cloud]
    layers: _CellLayers
    cols: _NodeAxis
    rows: _NodeAxis
    to_cells: Singles  # the `local_maps` of an aircraft that heads north, in cells of people
    origin: Singles  # the column and row of the aircraft in a footprint

    def add_rates(self, rates: Singles) -> None:
        """Adds fatalities per flight hour to `rates`: (heading, row, col)."""
        shares_exposed = [float(cloud.exposed) for cloud in self.clouds]
        everyone = [1.0] * len(self.clouds)
        killing = [cloud.killing for cloud in self.clouds]
        self._add_deaths(rates, self.layers.people, killing, shares_exposed)
        self._add_deaths(rates, self.layers.classes, killing, everyone)
        self._add_deaths(rates, self.layers.crowds, [cloud.in_the_open for cloud in self.clouds], everyone)

    def add_outside(self, outside: Floats, cloud_count: int) -> None:
        """Adds to `outside` these clouds' part of the share of impacts, of `cloud_count` clouds in all."""
        if not self.layers.outside.any():
            return
        headings = len(self.clouds[0].north)
        weights = [cloud.weights for cloud in self.clouds]
        shares = [1 / (headings * cloud_count)] * len(self.clouds)
        footprint = np.asarray(sum(self._footprint(heading, weights, shares) for heading in range(headings)))
        slide = self._slider(self.layers.outside)
        outside += slide(footprint)

    def _add_deaths(self, rates: Singles, density: Floats, areas: list[Singles], shares_exposed: list[float]) -> None:
        if not density.any():
            return
        slide = self._slider(density)
        for heading, heading_rates in enumerate(rates):
            killing = [cloud_areas[heading] for cloud_areas in areas]
            heading_rates += slide(self._footprint(heading, killing, shares_exposed))

    def _footprint(self, heading: int, weights: list[Singles], scales: list[float]) -> Floats:
        """All the clouds on one heading, binned together. Each has a weight for each draw, and a scale."""
        footprint = np.zeros((2 * self.rows.halo + 1, 2 * self.cols.halo + 1))
        for cloud, weight, scale in zip(self.clouds, weights, scales, strict=True):
            bin_impacts(cloud.north[heading], cloud.east[heading], weight, scale, self.to_cells, self.origin, footprint)
        return footprint

    def _slider(self, layer: Floats) -> Callable[[Floats], Floats]:
        """A function that gives the sum of a footprint times `layer`, from the middle of each cell of the part."""
        height, width = [fft.next_fast_len(length, real=True) for length in layer.shape]
        layer_spectrum = fft.rfft2(layer, (height, width))
        greatest = layer.max()

        def slide(footprint: Floats) -> Floats:
            # Axis by axis, to skip the rows that are empty going in and unwanted coming out.
            spectrum = fft.fft(fft.rfft(footprint, width), height, axis=0)
            wanted_rows = fft.ifft(spectrum.conj() * layer_spectrum, axis=0)[: self.rows.count]
            at_nodes = fft.irfft(wanted_rows, width)[:, : self.cols.count]
            values = (self.cols.to_middles @ (self.rows.to_middles @ at_nodes).T).T
            return np.where(values > _ROUNDING * greatest * footprint.sum(), values, 0)

        return slide


class FallField:
    """Works out the falls' field, one part at a time."""

    def __init__(self, clouds: Sequence[Cloud], cruise: Cruise, population: ZonedPopulation, chart: Chart) -> None:
        self._clouds = clouds
        self._cruise = cruise
        self._population = population
        self._chart = chart
        self.meets_nodata = False  # whether any ground that was read has nodata

    def read_part(self, window: Window, divisions: int, headings: int) -> Callable[[], FallRates]:
        """Reads the ground under a part, with each of its cells cut into `divisions` by `divisions`.

        The function that it gives works out the part, and may run on any thread.
        """
        to_chart = self._local_map(window)
        step = window.col_step / divisions
        clouds_by_size: dict[float, list[Cloud]] = {}
        for cloud in self._clouds:
            steps_to_furthest = max(cloud.reach_on_chart(to_chart).max() / step, 1)
            size = step * math.ceil(steps_to_furthest / _WIDEST)
            clouds_by_size.setdefault(size, []).append(cloud)
        correlations = [
            self._correlation(clouds, to_chart, window, size, divisions) for size, clouds in clouds_by_size.items()
        ]

        def work_out() -> FallRates:
            rates = np.zeros((headings, window.height, window.width), np.float32)
            outside = np.zeros((window.height, window.width))
            for correlation in correlations:
                correlation.add_rates(rates)
                correlation.add_outside(outside, len(self._clouds))
            return FallRates(rates, outside)

        return work_out

    def _local_map(self, window: Window) -> Floats:
        """From metres north and east to the chart, at the middle of the window: (col or row, term)."""
        lon, lat = self._chart.position(np.array([window.cols.mean()]), np.array([window.rows.mean()]))
        heading_north = self._cruise.states(np.zeros(1), lon.item(), lat.item())
        return local_maps(heading_north, self._chart).squeeze(axis=0)

    def _correlation(
        self, clouds: list[Cloud], to_chart: Floats, window: Window, size: float, divisions: int
    ) -> _Correlation:
        # A node lies within its cell of people as the middles of the window's cells do.
        phase = divisions / 2 % 1
        reach = np.max([cloud.reach_on_chart(to_chart) for cloud in clouds], axis=0)
        halo = np.ceil(reach / size).astype(int) + 1
        col_halo, row_halo = halo
        cols = _NodeAxis.spanning(window.cols, size, phase, col_halo)
        rows = _NodeAxis.spanning(window.rows, size, phase, row_halo)
        return _Correlation(
            clouds=clouds,
            layers=self._read_layers(cols.edges, rows.edges, size),
            cols=cols,
            rows=rows,
            to_cells=(to_chart / size).astype(np.float32),
            origin=(halo + phase).astype(np.float32),
        )

    def _read_layers(self, col_edges: Floats, row_edges: Floats, size: float) -> _CellLayers:
        """The population, averaged over the cells between those edges."""
        inset = _INSET * size
        box = Box(col_edges[0] + inset, row_edges[0] + inset, col_edges[-1] - inset, row_edges[-1] - inset)
        patch = self._population.patch(self._chart, box, size)
        layers = patch.values
        height, width, _ = layers.shape
        self.meets_nodata |= bool(layers[..., Layer.NODATA].any())
        across = overlap_weights(col_edges, patch.attrs["left"] + patch.attrs["step"] * np.arange(width + 1))
        down = overlap_weights(row_edges, patch.attrs["top"] + patch.attrs["step"] * np.arange(height + 1))

        def averaged(layer: Floats) -> Floats:
            return np.asarray(down @ (across @ layer.T).T)

        groups = layers[..., len(Layer) :]
        is_crowd = self._population.is_crowd
        return _CellLayers(
            people=averaged(layers[..., Layer.PEOPLE]),
            classes=averaged(groups[..., ~is_crowd].sum(axis=-1)),
            crowds=averaged(groups[..., is_crowd].sum(axis=-1)),
            outside=averaged(layers[..., Layer.OUTSIDE]),
        )
