"""The field of a flyaway, with its reach at take-off: the engine's lattices, summed for every node at once by FFT."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import fft, ndimage

from groundrisk_cli.engine.field.cruise import Cruise
from groundrisk_cli.engine.field.grid import FieldGrid, at_centres
from groundrisk_cli.engine.flyaway.consequences import flyaway_consequences
from groundrisk_cli.engine.flyaway.density import WindRatio
from groundrisk_cli.engine.flyaway.pieces import DensityPiece, density_around, pieces_at_take_off
from groundrisk_cli.engine.measures.consequence import Consequence, scaled
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.physics.flyaway import wind_ratio
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission

_STEADY = 150_000.0  # m across a part, over which the wind turns little on a lattice
_MOST_PARTS_ACROSS = 6  # of the field
_MOST_NODES_ACROSS = 1000  # of the field
_ROUGH_NODES_ACROSS = 200  # of a rough field, at most
_SPARE_NODES = 2  # of a lattice, beyond the reach of its piece
_ROUNDING = 1e-12  # of the greatest value, below which an FFT gives noise


def flyaway_field(
    mission: Mission,
    events: Sequence[Event],
    population: ZonedPopulation,
    grid: FieldGrid,
    cruise: Cruise,
    is_rough: bool,
) -> tuple[Singles, Singles]:
    """By row and column: the fatalities per flight hour of `events`, and the share that lands outside the data."""
    if not events:
        nothing = np.zeros((1, 1), np.float32)
        return nothing, nothing
    # Deaths are linear in the layers. So they are worked out for one unit of each, which gives that layer's weight.
    unit_layers = np.eye(len(Layer) + len(population.groups))
    death_weights = np.zeros(len(unit_layers))
    for event in events:
        consequences = flyaway_consequences(mission, event, unit_layers, population.is_crowd)
        death_weights += event.rate * scaled(consequences, event)[:, Consequence.KILLED]
    layer_weights = np.column_stack([death_weights, unit_layers[Layer.OUTSIDE]])
    rates, outside = _weighted_means(mission, population, grid, cruise, layer_weights, is_rough)
    return rates, outside


def _weighted_means(
    mission: Mission,
    population: ZonedPopulation,
    grid: FieldGrid,
    cruise: Cruise,
    layer_weights: Floats,
    is_rough: bool,
) -> Singles:
    """By sum, row and col. Each column of `layer_weights` weighs the population's layers into one sum."""
    wind = wind_ratio(mission, cruise.height)
    _, sum_count = layer_weights.shape
    means = np.zeros((sum_count, *grid.shape), np.float32)
    most_nodes_across = _ROUGH_NODES_ACROSS if is_rough else _MOST_NODES_ACROSS
    finest = grid.cell * math.sqrt(math.prod(grid.shape)) / most_nodes_across  # m
    side = math.ceil(max(_STEADY / grid.cell, max(grid.shape) / _MOST_PARTS_ACROSS))
    for part in grid.parts(side):
        lon, lat = grid.outline(part.window)
        outline_x, outline_y = Disc.around(lon, lat, 0).to_map(lon, lat)
        x = at_centres(outline_x, part.window)
        y = at_centres(outline_y, part.window)
        for share, pieces in pieces_at_take_off(mission, wind):
            sums = np.zeros((sum_count, part.window.height, part.window.width))
            integral = 0.0
            for piece in pieces:
                spacing = max(piece.spacing, finest)
                lattice = Lattice(Disc.around(lon, lat, piece.radius + _SPARE_NODES * spacing), spacing)
                node_sums, piece_integral = _sums_at_nodes(population, lattice, piece, wind, layer_weights)
                middle = len(lattice.area) // 2
                on_lattice = [y / spacing + middle, x / spacing + middle]
                sums += [ndimage.map_coordinates(one_sum, on_lattice, order=1) for one_sum in node_sums]
                integral += piece_integral
            means[:, part.rows, part.cols] += share * sums / integral
    return means


def _sums_at_nodes(
    population: ZonedPopulation, lattice: Lattice, piece: DensityPiece, wind: WindRatio, layer_weights: Floats
) -> tuple[Floats, float]:
    """The sums under the piece from each node, and the piece's own integral."""
    layers = np.moveaxis(population.spread_over(lattice).values @ layer_weights, -1, 0)
    density = density_around(lattice, piece, wind)
    size = len(lattice.area)
    padded_size = fft.next_fast_len(size, real=True)
    shape = (padded_size, padded_size)
    sums = fft.irfft2(fft.rfft2(layers, shape) * fft.rfft2(density, shape).conj(), shape)
    sums = np.roll(sums, size // 2, axis=(1, 2))[:, :size, :size]
    noise = _ROUNDING * density.sum() * layers.max(axis=(1, 2), keepdims=True)
    return np.where(sums > noise, sums, 0), float(density.sum())
