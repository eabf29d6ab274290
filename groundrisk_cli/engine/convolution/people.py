"""Reads the people under some footprints: the cells of the data, and the zones with their exact outlines.

Data that is too fine to hold over all the ground in reach is averaged. The thick of the footprints then gets a finer
patch of its own.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from groundrisk_cli.engine.convolution.zone_table import BandedZone, ZoneTable
from groundrisk_cli.engine.footprints.placement import PlacedImpacts
from groundrisk_cli.engine.sampling.tiles import Tile, Tiling
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.arrays import Floats, Ints

MOST_BINS = 1024  # cells across a patch, if the mission asks for small ones
_MOST_AUTOMATIC_BINS = 600
_FEWEST_BINS = 160
_CELLS_A_FLIGHT = 1 << 22  # of one patch for each tile
_MOST_CLASSES = 5  # of land cover. With more, the bins are fewer, so that a patch stays as small
_STEPS_A_SIDE = 8  # to which a box is rounded outwards, so that the batches of one tile share a patch
_KEPT_PATCHES = 4


@dataclass(frozen=True)
class _Patch:
    """Of a source, without the layers that are empty."""

    layers: dict[int, Floats]  # each flat
    grid: tuple[float, float, float, int, int]  # as in `PeopleBelow.grids`


@dataclass(frozen=True)
class PeopleBelow:
    """A patch of the source or two, and the zones that meet them."""

    layers: Floats  # (layer, cell): `Layer.PEOPLE`, other `Layer`s that are not empty, and last such classes
    kinds: Ints  # the `Layer` of each layer before the classes of land cover
    # For the whole patch and then any finer one, whose cells follow its own: left, top, step, width and height.
    grids: Floats
    cell_size: float  # m, of a cell of the chart
    bin_size: float  # m, up to which finer data is averaged under the thick of the footprints
    zones: ZoneTable
    groups: Ints  # the index among the mission's groups of each class, and then of each crowd

    def in_the_open(self, exposed: float) -> Floats:
        """By cell: people per m2, of the source at that share `exposed` and of its classes."""
        return np.asarray(exposed * self.layers[Layer.PEOPLE] + self.layers[len(self.kinds) :].sum(axis=0))

    def by_patch(self) -> list[tuple[Floats, float]]:
        """For each: everyone in the open per m2, by cell, and the area [m2] of a cell."""
        _, _, steps, widths, heights = self.grids.T
        densities = np.split(self.in_the_open(1), np.cumsum(widths * heights).astype(int)[:-1])
        return list(zip(densities, ((steps * self.cell_size) ** 2).tolist(), strict=True))


class PeopleReader:
    """Reads for the tiles of one tiling, on any thread."""

    def __init__(self, tiling: Tiling, flight_tiles: int, cell_size: float | None) -> None:
        """The whole flight has `flight_tiles`. The mission may set the `cell_size` [m] of the averaging."""
        self._cell_size = cell_size
        self._bins = min(max(math.sqrt(_CELLS_A_FLIGHT / flight_tiles), _FEWEST_BINS), _MOST_AUTOMATIC_BINS)
        self._banded: dict[tuple[int, int], BandedZone] = {}  # by tile, and the zone's index in its period
        self._patch = lru_cache(_KEPT_PATCHES)(partial(_read_patch, tiling.tiles))

    def below(self, tile: Tile, placed: PlacedImpacts) -> PeopleBelow:
        """The people under impacts that are placed on the tile's chart."""
        population = tile.population
        whole = _around(placed.boxes(tile, tile.position))
        thick = _around(placed.core().boxes(tile, tile.position))
        bins = self._bins / math.sqrt(max(len(population.source.groups) / _MOST_CLASSES, 1))
        finest = _side(thick) / bins  # in cells of the chart
        if self._cell_size:
            finest = min(finest, max(self._cell_size / population.cell_size, _side(thick) / MOST_BINS))
        merges = [max(int(_side(whole) / bins), 1), max(int(finest), 1)]
        patches = [self._patch(tile.number, _rounded(whole), merges[0])]
        if merges[1] < merges[0]:
            patches.append(self._patch(tile.number, _rounded(thick), merges[1]))

        kept = np.array(sorted({layer for patch in patches for layer in patch.layers}))
        is_class = kept >= len(Layer)
        zones = ZoneTable.of([self._banded_zone(tile, index) for index in population.zones_near(tile.chart, whole)])
        names = [population.source.groups[index - len(Layer)] for index in kept[is_class]]
        names += [zone.name for zone in zones.crowds]
        return PeopleBelow(
            layers=np.hstack([_stacked(patch, kept) for patch in patches]),
            kinds=kept[~is_class],
            grids=np.array([patch.grid for patch in patches], float),
            cell_size=population.cell_size,
            bin_size=finest * population.cell_size,
            zones=zones,
            groups=np.array([population.groups.index(name) for name in names], np.int64),
        )

    def _banded_zone(self, tile: Tile, index: int) -> BandedZone:
        key = tile.number, index
        if key not in self._banded:
            self._banded[key] = BandedZone.on(tile.chart, tile.population.zones[index])
        return self._banded[key]


def _read_patch(tiles: Sequence[Tile], tile_number: int, box: Box, merge: int) -> _Patch:
    tile = tiles[tile_number]
    patch = tile.population.source.patch(tile.chart, box, merge)
    height, width, layer_count = patch.shape
    layers = patch.values.reshape(-1, layer_count).T.copy()
    kept = {index: layer for index, layer in enumerate(layers) if index == Layer.PEOPLE or layer.any()}
    return _Patch(kept, (patch.attrs["left"], patch.attrs["top"], patch.attrs["step"], width, height))


def _around(boxes: Floats) -> Box:
    return Box(*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())


def _side(box: Box) -> float:
    """Of a square with its area. A very thin box counts as a little wider."""
    return math.sqrt(max((box.right - box.left) * (box.bottom - box.top), box.longest**2 / _STEPS_A_SIDE**2))


def _rounded(box: Box) -> Box:
    if not box.longest:
        return box
    step = 2.0 ** math.floor(math.log2(_side(box) / _STEPS_A_SIDE))
    return box.window(step).box


def _stacked(patch: _Patch, layers: Ints) -> Floats:
    empty = np.zeros_like(patch.layers[Layer.PEOPLE])
    return np.stack([patch.layers.get(layer, empty) for layer in layers.tolist()])
