"""The field of a flyaway, with its reach at take-off: the engine's lattices, summed for every node at once by FFT."""

import math

import numpy as np
from scipy import fft, ndimage

from groundrisk_cli.engine.field.cruise import Cruise
from groundrisk_cli.engine.field.grid import FieldGrid, at_centres
from groundrisk_cli.engine.flyaway.lattice_sums import Piece, density_around, pieces_at_take_off
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.zoned import Zoned
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.physics.flyaway import wind_ratio
from groundrisk_cli.spec.mission import Mission

_STEADY, _MOST_PARTS_ACROSS = 150_000.0, 6  # m across a part, over which the wind turns little on a lattice
_MOST_NODES_ACROSS, _WHEN_ROUGH = 1000, 200
_ROUNDING = 1e-12


def flyaway_means(
    mission: Mission, population: Zoned, grid: FieldGrid, cruise: Cruise, wanted: Floats, is_rough: bool
) -> Singles:
    """By sum, row and col. Each column of `wanted` weighs the population's layers into one sum."""
    wind, means = wind_ratio(mission, cruise.height), np.zeros((wanted.shape[1], *grid.shape), np.float32)
    finest = grid.cell * math.sqrt(math.prod(grid.shape)) / (_WHEN_ROUGH if is_rough else _MOST_NODES_ACROSS)
    for part, window in grid.parts(math.ceil(max(_STEADY / grid.cell, max(grid.shape) / _MOST_PARTS_ACROSS))):
        lon, lat = grid.outline(window)
        places = [at_centres(axis, window) for axis in Disc.around(lon, lat, 0).to_map(lon, lat)]
        for share, pieces in pieces_at_take_off(mission, wind):
            sums, whole = np.zeros(means[:, *part].shape), 0.0
            for piece in pieces:
                spacing = max(piece.spacing, finest)
                lattice = Lattice(Disc.around(lon, lat, piece.radius + 2 * spacing), spacing)
                nodes, own = _summed(population, lattice, piece, wind, wanted)
                at = [axis / spacing + len(lattice.area) // 2 for axis in places[::-1]]
                sums += [ndimage.map_coordinates(each, at, order=1) for each in nodes]
                whole += own
            means[:, *part] += share * sums / whole
    return means


def _summed(
    population: Zoned, lattice: Lattice, piece: Piece, wind: tuple[float, float], wanted: Floats
) -> tuple[Floats, float]:
    """The sums under the piece from each node, and the piece's own sum."""
    layers = np.moveaxis(population.spread_over(lattice).values @ wanted, -1, 0)
    weights, size = density_around(lattice, piece, wind), len(lattice.area)
    shape = [fft.next_fast_len(size, real=True)] * 2
    sums = fft.irfft2(fft.rfft2(layers, shape) * fft.rfft2(weights, shape).conj(), shape)
    sums = np.roll(sums, size // 2, axis=(1, 2))[:, :size, :size]
    noise = _ROUNDING * weights.sum() * layers.max(axis=(1, 2), keepdims=True)
    return np.where(sums > noise, sums, 0), float(weights.sum())
