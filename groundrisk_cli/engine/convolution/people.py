"""Reads the people under some footprints: the cells of the data, and the zones with their exact outlines."""

import math
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.convolution.zone_table import BandedZone, ZoneTable
from groundrisk_cli.engine.sampling.tiles import Tile
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.arrays import Floats, Ints

MOST_BINS = 512  # cells across a footprint. Finer data is averaged
_USUAL_BINS = 256
_MOST_CLASSES = 8  # of land cover. With more, the bins are fewer, so that a patch stays as small


@dataclass(frozen=True)
class PeopleBelow:
    """A patch of the source without the layers that are empty, and the zones that meet it."""

    layers: Floats  # (layer, row, col): `Layer.PEOPLE`, some other `Layer`s, and last some classes of land cover
    kinds: Ints  # the `Layer` of each layer before the classes
    corner: Floats  # (col, row) of the first cell, on the chart
    step: float  # the size of a cell, in cells of the chart
    cell_size: float  # m
    zones: ZoneTable
    groups: Ints  # the index among the mission's groups of each class, and then of each crowd

    def in_the_open(self, exposed: float) -> Floats:
        """By cell: people per m2, of the source at that share `exposed` and of its classes."""
        return np.asarray(exposed * self.layers[Layer.PEOPLE] + self.layers[len(self.kinds) :].sum(axis=0))


def bins_for(extent: float, cell_size: float | None, classes: int) -> float:
    """The cells across a footprint of that `extent` [m], if the mission asks for that `cell_size` [m]."""
    usual = _USUAL_BINS / math.sqrt(max(classes / _MOST_CLASSES, 1))
    return min(max(extent / cell_size, usual), MOST_BINS) if cell_size else usual


class PeopleReader:
    """Reads for the tiles of one tiling, on any thread."""

    def __init__(self) -> None:
        self._banded: dict[tuple[int, int], BandedZone] = {}  # by tile, and the zone's index in its period

    def below(self, tile: Tile, boxes: Floats, bin_size: float) -> PeopleBelow:
        """The people in the `boxes` of `PlacedImpacts`. Data finer than `bin_size` [m] is averaged."""
        population = tile.population
        box = Box(*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0))
        merge = 2 ** int(math.log2(max(bin_size / population.cell_size, 1)))
        patch = population.source.patch(tile.chart, box, merge)
        layers = np.moveaxis(patch.values, -1, 0)
        kept = np.array([index for index, layer in enumerate(layers) if index == Layer.PEOPLE or layer.any()])
        is_class = kept >= len(Layer)
        zones = ZoneTable.of([self._banded_zone(tile, index) for index in population.zones_near(tile.chart, box)])
        names = [population.source.groups[index - len(Layer)] for index in kept[is_class]]
        names += [zone.name for zone in zones.crowds]
        return PeopleBelow(
            layers=np.ascontiguousarray(layers[kept]),
            kinds=kept[~is_class],
            corner=np.array([patch.attrs["left"], patch.attrs["top"]], float),
            step=float(patch.attrs["step"]),
            cell_size=merge * population.cell_size,
            zones=zones,
            groups=np.array([population.groups.index(name) for name in names], np.int64),
        )

    def _banded_zone(self, tile: Tile, index: int) -> BandedZone:
        key = tile.number, index
        if key not in self._banded:
            self._banded[key] = BandedZone.on(tile.chart, tile.population.zones[index])
        return self._banded[key]
