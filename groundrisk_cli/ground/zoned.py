"""The people of one period of a flight: a source, with the zones that then apply."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import astuple, replace

import numpy as np
import xarray as xr

from groundrisk_cli.ground.charts import Box, Chart, LocalChart
from groundrisk_cli.ground.clearing import Clearing
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.population import Layer, Population, as_lattice_grid, as_patch, patch_window
from groundrisk_cli.ground.zones import OpenZone
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, Disc

_CELLS_PER_WIDTH = 64  # across a zone, since a thin footprint may only graze it
_COARSEST_CELL = 2.0  # m, at the edge of a large zone
_ROUNDING = 1e-9  # in a ratio of cell sizes that should be whole
_FULL_CELL = 1 - 1e-6  # a cell with a larger share controlled is all controlled
_KEPT_BYTES = 12_000_000  # of lattices, where a sweep keeps them
_PARCELS_ACROSS = 32  # a zone, under a flyaway
_LEAST_PARCELS_PER_SPACING = 4
_LEAST_ZONE_SIZE = 1e-6  # spacings, to divide by
_CORNER_RADII = 1.5  # a lattice is square, so its corners lie up to this many radii from its middle


class ZonedPopulation:
    """A `Population` with zones on top. Its layers end with all of the mission's `groups`, present or not."""

    def __init__(self, source: Population, zones: Sequence[OpenZone], groups: Sequence[str]) -> None:
        self.source = source
        self.zones = zones
        self.groups = tuple(groups)
        self.cell_size = source.cell_size  # m
        # Where a sweep keeps them: the lattices last read, by disc and spacing, with the newest last.
        self.lattices: dict[tuple[Disc, float], xr.DataArray] | None = None
        self._layer_count = len(Layer) + len(self.groups)
        # Where each of the source's layers goes among those.
        self._source_layers = [*range(len(Layer)), *(self._group_layer(name) for name in source.groups)]

    @property
    def is_crowd(self) -> Flags:
        """By group: whether it is one of this period's zones, and not a class of land cover."""
        crowds = {zone.name for zone in self.zones if not zone.spec.controlled}
        return np.array([name in crowds for name in self.groups], bool)

    def everyone(self) -> "ZonedPopulation":
        """The same people, with nobody sheltered."""
        source = self.source.ungrouped() if isinstance(self.source, MappedPopulation) else self.source
        zones = [replace(zone, spec=replace(zone.spec, exposed=1.0)) for zone in self.zones]
        return ZonedPopulation(source, zones, self.groups)

    def density(self, lon: Floats, lat: Floats, spacing: float) -> Floats:
        """People per m2 of the source alone."""
        return self.source.density(lon, lat, spacing)

    def chart(self, disc: Disc) -> Chart:
        return self.source.chart(disc)

    def finest(self, chart: Chart, corners: Floats, extents: Floats) -> Floats:
        """For each box, the size of cell on the chart that its zones need: infinity where it meets none.

        `corners` holds each box's least column and row, and `extents` its width and height.
        """
        finest = np.full(len(corners), np.inf)
        if not self.zones:
            return finest
        far_corners = corners + extents
        around_all = Box(*corners.min(axis=0), *far_corners.max(axis=0))
        for zone, box in self._zones_in(chart, around_all):
            meets = ((corners <= (box.right, box.bottom)) & (far_corners >= (box.left, box.top))).all(axis=1)
            needed = min(zone.width / _CELLS_PER_WIDTH, _COARSEST_CELL) / self.cell_size
            finest[meets] = np.minimum(finest[meets], needed)
        return finest

    def patch(self, chart: Chart, box: Box, merge: float, with_zones: bool = True) -> xr.DataArray:
        """The layers over `box`.

        A `merge` below 1 divides the chart's cells. On whole cells, a crowd would reach further than it does.
        """
        source_patch = self.source.patch(chart, box, max(int(merge), 1))
        zones = [zone for zone, _ in self._zones_in(chart, box)] if with_zones else []
        if not zones and len(self._source_layers) == self._layer_count:
            return source_patch
        layers = self._with_all_groups(source_patch.values)
        window = patch_window(source_patch)
        parts = math.ceil(window.col_step / merge - _ROUNDING) if zones else 1
        if parts > 1:
            coarse_window = window
            window = box.window(window.col_step / parts)
            layers = window.taken_from(coarse_window, layers)
        for zone in _controlled_first(zones):
            cover = zone.cover(chart, window)
            if zone.spec.controlled:
                layers *= np.where(cover > _FULL_CELL, 0, 1 - cover)[..., None]
            else:
                self._add_crowd(layers, zone, cover)
        return as_patch(layers, window)

    def spread_over(self, lattice: Lattice) -> xr.DataArray:
        if self.lattices is None:
            return self._spread(lattice)
        key = (lattice.disc, lattice.spacing)
        spread = self.lattices.pop(key) if key in self.lattices else self._spread(lattice)
        self.lattices[key] = spread
        while sum(kept.nbytes for kept in self.lattices.values()) > _KEPT_BYTES and len(self.lattices) > 1:
            oldest = next(iter(self.lattices))
            del self.lattices[oldest]
        return spread

    def _spread(self, lattice: Lattice) -> xr.DataArray:
        """Its attribute `clearing` is a `Clearing`, or None if the lattice has no controlled ground."""
        layers = self._with_all_groups(self.source.spread_over(lattice).values)
        clearing = None
        for zone in _controlled_first(self.zones):
            lon, lat, area = _zone_parcels(zone, lattice)
            if not len(lon):
                continue
            cover = lattice.deposit(lon, lat, area) / lattice.nonzero_area
            if zone.spec.controlled:
                # An airfield is emptier than the town beside it, so it loses only the people that it has.
                people = area * self.source.density(lon, lat, 0)
                clearing = clearing or Clearing(np.zeros_like(layers), np.zeros_like(cover))
                clearing.clear(layers, cover, lattice, lon, lat, people)
            else:
                self._add_crowd(layers, zone, cover)
        return as_lattice_grid(layers, lattice).assign_attrs(clearing=clearing)

    def _group_layer(self, name: str) -> int:
        return len(Layer) + self.groups.index(name)

    def _add_crowd(self, layers: Floats, zone: OpenZone, cover: Floats) -> None:
        layers[..., self._group_layer(zone.name)] += cover * zone.density_in_the_open

    def _with_all_groups(self, source_layers: Floats) -> Floats:
        """The source's layers, with zeros for the groups that it lacks."""
        layers = np.zeros((*source_layers.shape[:-1], self._layer_count))
        layers[..., self._source_layers] = source_layers
        return layers

    def zones_near(self, chart: Chart, box: Box) -> list[int]:
        """The indices of the zones that may meet the box. A chart holds only nearby, so no others may be put on it."""
        if not self.zones:
            return []
        lon, lat = chart.position(*np.meshgrid([box.left, box.right], [box.top, box.bottom]))
        disc = Disc.around(lon, lat, 0)
        zone_lon, zone_lat, radius = np.array([astuple(zone.disc) for zone in self.zones]).T
        distance = np.hypot(*disc.to_map(zone_lon, zone_lat))
        return np.flatnonzero(distance <= np.minimum(radius + disc.radius, HALF_WAY_ROUND)).tolist()

    def _zones_in(self, chart: Chart, box: Box) -> list[tuple[OpenZone, Box]]:
        """The zones that meet the box, each with its own box on the chart."""
        near = [(self.zones[index], self.zones[index].box(chart)) for index in self.zones_near(chart, box)]
        return [(zone, zone_box) for zone, zone_box in near if zone_box.meets(box)]


def _controlled_first(zones: Iterable[OpenZone]) -> list[OpenZone]:
    """In this order, controlled ground takes away the source's people, but never a crowd."""
    return sorted(zones, key=lambda zone: not zone.spec.controlled)


def _centre_distance(first: Disc, second: Disc) -> float:
    """In m."""
    x, y = first.to_map(np.array(second.lon), np.array(second.lat))
    return float(np.hypot(x, y))


def _zone_parcels(zone: OpenZone, lattice: Lattice) -> tuple[Floats, Floats, Floats]:
    """Pieces of the zone within the lattice: longitude, latitude and m2."""
    reach = _CORNER_RADII * lattice.disc.radius + zone.disc.radius + 2 * lattice.spacing
    if _centre_distance(lattice.disc, zone.disc) > reach:
        return np.empty(0), np.empty(0), np.empty(0)
    chart = LocalChart(lattice.disc, lattice.spacing)
    zone_box = zone.box(chart)
    edge = len(lattice.area) / 2 + 1  # spacings from the middle, to just past the lattice
    box = Box(*np.clip([zone_box.left, zone_box.top, zone_box.right, zone_box.bottom], -edge, edge))
    # Whole parts of the spacing, so that even ground stays even on the nodes.
    parcels_per_spacing = math.ceil(_PARCELS_ACROSS / max(box.longest, _LEAST_ZONE_SIZE))
    window = box.window(1 / max(parcels_per_spacing, _LEAST_PARCELS_PER_SPACING))
    cover = zone.cover(chart, window)
    is_covered = cover > 0
    col, row = window.centres()
    col = col[is_covered]
    row = row[is_covered]
    lon, lat = chart.position(col, row)
    node_area = lattice.area_at(col * lattice.spacing, row * lattice.spacing, lat)
    return lon, lat, cover[is_covered] * window.col_step**2 * node_area
