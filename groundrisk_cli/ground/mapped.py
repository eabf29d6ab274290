"""The user's raster, with an estimate on the ground that it leaves out."""

import math
from collections.abc import Mapping
from copy import copy

import numpy as np
import xarray as xr

from groundrisk_cli.ground import raster_density as raster_people
from groundrisk_cli.ground.blind_spots import BlindSpots
from groundrisk_cli.ground.charts import Box, Chart, LocalChart, is_smooth
from groundrisk_cli.ground.estimate import Estimate
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.population import Layer, as_lattice_grid, as_patch, empty_layers
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.ground.raster import RasterChart
from groundrisk_cli.ground.raster_density import Reading
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.earth import Disc

_MOST_ACROSS = 512  # cells of a patch that is finer than the data
_PARCEL_SPACINGS = 1.6  # a parcel's greatest size, in lattice spacings


class MappedPopulation:
    def __init__(
        self,
        raster: PopulationRaster,
        outside: Estimate,
        nodata_is_outside: bool,
        cell_size: float,
        classes: Mapping[str, PopulationRaster],
    ) -> None:
        """Where there are `classes`, they hold the raster's people, by group and as far as they are in the open."""
        self.raster, self._classes, self.groups = raster, list(classes.values()), tuple(classes)
        self.blind_spots = BlindSpots(raster)
        self.cell_size = cell_size
        self._outside = outside
        self._nodata_is_outside = nodata_is_outside

    def as_one(self) -> "MappedPopulation":
        """Everyone, sheltered or not, in no groups."""
        whole = copy(self)
        whole._classes, whole.groups = [], ()
        return whole

    def chart(self, disc: Disc) -> Chart:
        own = self.raster.chart(disc)
        return own if is_smooth(own, disc) and self._inverts(own, disc) else LocalChart(disc, self.cell_size)

    def _inverts(self, chart: Chart, disc: Disc) -> bool:
        """Far outside its zone a projection can give numbers that lead nowhere."""
        x, y = disc.to_map(*chart.position(*chart.index(np.array([disc.lon]), np.array([disc.lat]))))
        return bool(np.hypot(x, y)[0] < 1)

    def patch(self, chart: Chart, box: Box, merge: int) -> xr.DataArray:
        finest = box.longest / _MOST_ACROSS
        if not isinstance(chart, RasterChart):
            # At a pole or the edge of a world map the cells form no grid: look them up on a much finer one.
            window = box.window(max(finest, 1e-6))
            points = chart.position(*window.centres())
            reading, *classes = (raster_people.at_points(raster, *points) for raster in (self.raster, *self._classes))
        else:
            window = box.window(merge)
            reading, *classes = (raster_people.on_window(raster, window) for raster in (self.raster, *self._classes))
        layers = self._layers(reading)
        if classes:
            layers = np.dstack([layers, *(each.density for each in classes)])
        may_be_blind = bool((reading.density == 0).any()) and self.blind_spots.any_within(_disc_of(chart, box))
        if not may_be_blind and not layers[..., Layer.OUTSIDE].any():
            layers[..., Layer.PEOPLE] *= not classes
            return as_patch(layers, window)
        step = window.col_step
        parts = min(math.ceil(step * self.cell_size / self._outside.cell_size), int(step / max(finest, 1e-6)))
        if parts > 1 and merge == 1:
            window, coarse = box.window(step / parts), window
            layers = window.taken_from(coarse, layers)
        lon, lat = chart.position(*window.centres())
        if may_be_blind:
            self._mark_blind(layers, lon, lat)
        layers[..., Layer.PEOPLE] *= not classes
        outside = layers[..., Layer.OUTSIDE] > 0
        if outside.any():
            density = np.zeros(outside.shape)
            density[outside] = self._outside.density(lon[outside], lat[outside], window.col_step * self.cell_size)
            self._fill(layers, density * layers[..., Layer.OUTSIDE])
        return as_patch(layers, window)

    def spread_over(self, lattice: Lattice) -> xr.DataArray:
        layers = empty_layers(lattice.area.shape) if self._covers(lattice.disc) else self.at(*lattice.scattered())
        people = np.zeros((*lattice.area.shape, len(self._classes) or 1))
        for index, raster in enumerate(self._classes or [self.raster]):
            for parcels in raster_people.parcels(raster, lattice.disc, _PARCEL_SPACINGS * lattice.spacing):
                people[..., index] += lattice.deposit(*parcels) / lattice.safe_area
        layers[..., Layer.PEOPLE] = 0 if self._classes else people[..., 0]
        layers = np.dstack([layers, people]) if self._classes else layers
        outside = layers[..., Layer.OUTSIDE] > 0
        if outside.any():
            self._fill(layers, self._outside.node_density(lattice, outside, self._is_outside))
        return as_lattice_grid(layers, lattice)

    def density(self, lon: Floats, lat: Floats, spacing: float) -> Floats:
        layers = self._layers(raster_people.at_points(self.raster, lon, lat))
        self._mark_blind(layers, lon, lat)
        density, outside = layers[..., Layer.PEOPLE], layers[..., Layer.OUTSIDE] > 0
        if outside.any():
            share = layers[outside, Layer.OUTSIDE]
            density[outside] += share * self._outside.density(lon[outside], lat[outside], spacing)
        return density

    def at(self, lon: Floats, lat: Floats) -> Floats:
        """The layers at points. PEOPLE only tells somebody from nobody."""
        layers = self._layers(raster_people.at_points(self.raster, lon, lat, exact=False))
        self._mark_blind(layers, lon, lat)
        return layers

    def _covers(self, disc: Disc) -> bool:
        """A quick proof that a disc holds nothing but data. False means only that its nodes must be looked up."""
        lon, lat = disc.probes(17)
        return (
            self.raster.grid.is_all_valid
            and bool(self.raster.holds(*self.raster.index(lon, lat)).all())
            and not self.blind_spots.any_within(disc)
        )

    def _is_outside(self, lon: Floats, lat: Floats) -> Flags:
        return self.at(lon, lat)[..., Layer.OUTSIDE] > 0

    def _layers(self, reading: Reading) -> Floats:
        layers = empty_layers(reading.density.shape)
        layers[..., Layer.PEOPLE] = reading.density
        if not self._nodata_is_outside:
            layers[..., Layer.NODATA] = reading.nodata
        outside = 1 - reading.valid - layers[..., Layer.NODATA]
        layers[..., Layer.OUTSIDE] = np.where(outside > 1e-12, outside, 0)
        return layers

    def _mark_blind(self, layers: Floats, lon: Floats, lat: Floats) -> None:
        blind = (layers[..., Layer.PEOPLE] == 0) & (layers[..., Layer.OUTSIDE] < 1)
        if blind.any():
            blind[blind] = self.blind_spots.near(lon[blind], lat[blind])
            layers[blind, Layer.BLIND] = 1 - layers[blind, Layer.OUTSIDE]
            layers[blind, Layer.OUTSIDE] = 1
            layers[blind, Layer.NODATA] = 0

    def _fill(self, layers: Floats, density: Floats) -> None:
        layers[..., Layer.PEOPLE] += density
        if self._outside.is_screening:
            layers[..., Layer.SCREENED] = density


def _disc_of(chart: Chart, box: Box) -> Disc:
    corners = np.meshgrid(np.linspace(box.left, box.right, 3), np.linspace(box.top, box.bottom, 3))
    return Disc.around(*chart.position(*corners), 0)
