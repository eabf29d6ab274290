"""The user's raster, with an estimate on the ground that it leaves out."""

import math
from collections.abc import Mapping
from copy import copy

import numpy as np
import xarray as xr

from groundrisk_cli.ground.blind_spots import BlindSpots
from groundrisk_cli.ground.charts import Box, Chart, LocalChart, Window, is_smooth
from groundrisk_cli.ground.estimate import Estimate
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.parcels import parcels_in_reach
from groundrisk_cli.ground.population import Layer, as_lattice_grid, as_patch, empty_layers
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.ground.raster import RasterChart
from groundrisk_cli.ground.raster_density import RasterReading, read_points, read_window
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.earth import Disc

_MOST_CELLS_ACROSS = 512  # of a patch that is finer than the data
_LEAST_STEP = 1e-6  # cells of the chart, for a box that has no size
_PARCEL_SPACINGS = 1.6  # a parcel's greatest size, in lattice spacings
_MOST_ROUND_TRIP_ERROR = 1  # m, from a place to the chart and back
_PROBES_ACROSS = 17  # points a side, which show whether the data covers a disc
_DISTRICT = 25_000.0  # m a side
_ROUNDING = 1e-12  # of a cell: a smaller share outside the data is none


class MappedPopulation:
    """A `Population` from a file. Beyond the file's edge, and where it misses a town, an estimate stands in."""

    def __init__(
        self,
        raster: PopulationRaster,
        outside: Estimate,
        nodata_is_outside: bool,
        cell_size: float,
        classes: Mapping[str, PopulationRaster],
    ) -> None:
        """`classes` are those of land cover, if any. Each holds its part of the raster's people who are in the open."""
        self.raster = raster
        self.groups = tuple(classes)
        self.blind_spots = BlindSpots(raster)
        self.cell_size = cell_size  # m
        self._classes = list(classes.values())
        self._outside = outside
        self._nodata_is_outside = nodata_is_outside
        self._is_clear: dict[Window, bool] = {}  # by districts of the raster: whether none of their ground is blind

    def ungrouped(self) -> "MappedPopulation":
        """Everyone, sheltered or not, in no groups."""
        ungrouped = copy(self)
        ungrouped._classes = []
        ungrouped.groups = ()
        return ungrouped

    def chart(self, disc: Disc) -> Chart:
        raster_chart = self.raster.chart(disc)
        if is_smooth(raster_chart, disc) and _is_invertible(raster_chart, disc):
            return raster_chart
        return LocalChart(disc, self.cell_size)

    def patch(self, chart: Chart, box: Box, merge: int) -> xr.DataArray:
        finest_step = max(box.longest / _MOST_CELLS_ACROSS, _LEAST_STEP)
        # At a pole or the edge of a world map the cells form no grid: they are looked up on a much finer one.
        window = box.window(merge if isinstance(chart, RasterChart) else finest_step)
        layers = self._read_layers(chart, window)
        has_empty_cells = bool((layers[..., Layer.PEOPLE] == 0).any())
        may_be_blind = has_empty_cells and self._may_be_blind(chart, box)
        if not may_be_blind and not layers[..., Layer.OUTSIDE].any():
            self._leave_people_to_classes(layers)
            return as_patch(layers, window)

        # The estimate may have finer detail than the data.
        step = window.col_step
        parts = min(math.ceil(step * self.cell_size / self._outside.cell_size), int(step / finest_step))
        if parts > 1 and merge == 1:
            coarse_window = window
            window = box.window(step / parts)
            layers = window.taken_from(coarse_window, layers)
        lon, lat = chart.position(*window.centres())
        if may_be_blind:
            self._mark_blind(layers, lon, lat)
        self._leave_people_to_classes(layers)
        is_outside = layers[..., Layer.OUTSIDE] > 0
        if is_outside.any():
            spacing = window.col_step * self.cell_size
            estimate = np.zeros(is_outside.shape)
            estimate[is_outside] = self._outside.density(lon[is_outside], lat[is_outside], spacing)
            self._add_estimate(layers, estimate * layers[..., Layer.OUTSIDE])
        return as_patch(layers, window)

    def spread_over(self, lattice: Lattice) -> xr.DataArray:
        if self._surely_covers(lattice.disc):
            layers = empty_layers(lattice.area.shape)
        else:
            layers = self.at(*lattice.scattered())
        if self._classes:
            layers = np.dstack([layers, *(_node_density(raster, lattice) for raster in self._classes)])
            self._leave_people_to_classes(layers)
        else:
            layers[..., Layer.PEOPLE] = _node_density(self.raster, lattice)
        is_outside = layers[..., Layer.OUTSIDE] > 0
        if is_outside.any():
            self._add_estimate(layers, self._outside.node_density(lattice, is_outside, self._is_outside))
        return as_lattice_grid(layers, lattice)

    def density(self, lon: Floats, lat: Floats, spacing: float) -> Floats:
        layers = self._as_layers(read_points(self.raster, lon, lat))
        self._mark_blind(layers, lon, lat)
        density = layers[..., Layer.PEOPLE]
        is_outside = layers[..., Layer.OUTSIDE] > 0
        if is_outside.any():
            share_outside = layers[is_outside, Layer.OUTSIDE]
            density[is_outside] += share_outside * self._outside.density(lon[is_outside], lat[is_outside], spacing)
        return density

    def at(self, lon: Floats, lat: Floats) -> Floats:
        """The layers at points. PEOPLE only tells somebody from nobody."""
        layers = self._as_layers(read_points(self.raster, lon, lat, exact=False))
        self._mark_blind(layers, lon, lat)
        return layers

    def _read_layers(self, chart: Chart, window: Window) -> Floats:
        """What the file alone says of a window: the layers of `Layer`, and then one for each class."""
        rasters = [self.raster, *self._classes]
        if isinstance(chart, RasterChart):
            readings = [read_window(raster, window) for raster in rasters]
        else:
            lon, lat = chart.position(*window.centres())
            readings = [read_points(raster, lon, lat) for raster in rasters]
        everyone, *classes = readings
        layers = self._as_layers(everyone)
        if not classes:
            return layers
        return np.dstack([layers, *(reading.density for reading in classes)])

    def _as_layers(self, reading: RasterReading) -> Floats:
        layers = empty_layers(reading.density.shape)
        layers[..., Layer.PEOPLE] = reading.density
        if not self._nodata_is_outside:
            layers[..., Layer.NODATA] = reading.nodata
        share_outside = 1 - reading.valid - layers[..., Layer.NODATA]
        layers[..., Layer.OUTSIDE] = np.where(share_outside > _ROUNDING, share_outside, 0)
        return layers

    def _may_be_blind(self, chart: Chart, box: Box) -> bool:
        """Most boxes lie in districts with no blind ground. Those are searched once, for all their boxes."""
        if isinstance(chart, RasterChart):
            districts = box.window(_DISTRICT / self.cell_size)
            if districts not in self._is_clear:
                disc = _disc_around(chart, districts.box)
                self._is_clear[districts] = math.isfinite(disc.radius) and not self.blind_spots.any_within(disc)
            if self._is_clear[districts]:
                return False
        return self.blind_spots.any_within(_disc_around(chart, box))

    def _surely_covers(self, disc: Disc) -> bool:
        """A quick proof that a disc holds nothing but data. False means only that its nodes must be looked up."""
        if not self.raster.grid.is_all_valid:
            return False
        col, row = self.raster.index(*disc.probes(_PROBES_ACROSS))
        return bool(self.raster.holds(col, row).all()) and not self.blind_spots.any_within(disc)

    def _is_outside(self, lon: Floats, lat: Floats) -> Flags:
        return self.at(lon, lat)[..., Layer.OUTSIDE] > 0

    def _mark_blind(self, layers: Floats, lon: Floats, lat: Floats) -> None:
        """Counts empty cells as outside the data, if the data misses their nearest town."""
        is_blind = (layers[..., Layer.PEOPLE] == 0) & (layers[..., Layer.OUTSIDE] < 1)
        if is_blind.any():
            is_blind[is_blind] = self.blind_spots.near(lon[is_blind], lat[is_blind])
            layers[is_blind, Layer.BLIND] = 1 - layers[is_blind, Layer.OUTSIDE]
            layers[is_blind, Layer.OUTSIDE] = 1
            layers[is_blind, Layer.NODATA] = 0

    def _leave_people_to_classes(self, layers: Floats) -> None:
        """With land cover, the layers of the classes hold the file's people. PEOPLE must not count them again."""
        if self._classes:
            layers[..., Layer.PEOPLE] = 0

    def _add_estimate(self, layers: Floats, density: Floats) -> None:
        layers[..., Layer.PEOPLE] += density
        if self._outside.is_screening:
            layers[..., Layer.SCREENED] = density


def _node_density(raster: PopulationRaster, lattice: Lattice) -> Floats:
    """The raster's people per m2 at the lattice's nodes."""
    density = np.zeros(lattice.area.shape)
    for lon, lat, people in parcels_in_reach(raster, lattice.disc, _PARCEL_SPACINGS * lattice.spacing):
        density += lattice.deposit(lon, lat, people) / lattice.nonzero_area
    return density


def _is_invertible(chart: Chart, disc: Disc) -> bool:
    """Whether the disc's centre comes back from the chart. Far outside its zone, a projection can lose it."""
    col, row = chart.index(np.array([disc.lon]), np.array([disc.lat]))
    x, y = disc.to_map(*chart.position(col, row))
    return bool(np.hypot(x, y).item() < _MOST_ROUND_TRIP_ERROR)


def _disc_around(chart: Chart, box: Box) -> Disc:
    cols, rows = np.meshgrid(np.linspace(box.left, box.right, 3), np.linspace(box.top, box.bottom, 3))
    lon, lat = chart.position(cols, rows)
    return Disc.around(lon, lat, 0)
