"""The kernel that slides footprints over the population grid, to every path sample (la Cour-Harbo 2019, Eq. 7).

Density is constant within a cell and weight is constant within a bin, so their overlap is exact at
any offset. The population is never resampled.
"""

import math

import numpy as np

from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.kernel import inlined, kernel

_ROUNDING = 1e-13  # probability that is only the noise of subtracting sums
_NODES_A_SAMPLE = 2  # whose footprints are blended

# A kernel may use only the constants of its own file, so these indices repeat those of other files.
# The axes of a chart.
_COL = 0
_ROW = 1
# The weights of a footprint's table.
_PROBABILITY = 0
_STRIKING = 1
_KILLING = 2
_WEIGHTS = 3
# `Layer`, after which come the groups.
_PEOPLE = 0
_SCREENED = 1
_OUTSIDE = 2
_BLIND = 3
_NODATA = 4
_FIRST_GROUP = 5
# The channels of the groups, which come after `Consequence`.
_FIRST_GROUP_STRUCK = 7
_FIRST_GROUP_KILLED = 8
_CHANNELS_A_GROUP = 2


@inlined
def _bin_and_part(position: float, bins: int) -> tuple[np.uint64, float]:
    """The bin that holds a position, which is counted in bins, and how far through that bin it lies."""
    clamped = min(max(position, 0.0), bins)
    index = min(int(clamped), bins - 1)
    return np.uint64(index), clamped - index


@inlined
def _sum_up_to(table: Floats, row: np.uint64, col: np.uint64, down: float, across: float, weight: int) -> float:
    """One weight of all impacts above and to the left of a point, which is `down` and `across` its bin."""
    one = np.uint64(1)
    upper = table[row, col, weight] + across * (table[row, col + one, weight] - table[row, col, weight])
    lower = table[row + one, col, weight] + across * (
        table[row + one, col + one, weight] - table[row + one, col, weight]
    )
    return float(upper + down * (lower - upper))


@kernel
def slide(
    tables: Floats,
    layers: Floats,
    nodes: Ints,
    weights: Floats,
    corners: Floats,
    extents: Floats,
    consequences: Floats,
    chosen: Ints,
) -> None:
    """Adds to the `consequences` of the `chosen` path samples. The last axis of `layers` follows `Layer`.

    `nodes`, `weights`, `corners` and `extents` are by path sample and by its two footprints, in cells of `layers`.
    """
    bins = tables.shape[1] - 1
    above = np.empty((layers.shape[1] + 1, _WEIGHTS))  # by column: the weights in the rows that are done
    bin_by_col = np.empty(layers.shape[1] + 1, np.uint64)
    part_by_col = np.empty(layers.shape[1] + 1)
    groups = layers.shape[2] - _FIRST_GROUP
    for sample in chosen:
        for side in range(_NODES_A_SAMPLE):
            weight = weights[sample, side]
            if weight == 0:
                continue
            table = tables[nodes[sample, side]]
            left = corners[sample, side, _COL]
            top = corners[sample, side, _ROW]
            width = extents[sample, side, _COL]
            height = extents[sample, side, _ROW]
            first_col = max(math.floor(left), 0)
            end_col = min(math.floor(left + width) + 1, layers.shape[1])
            first_row = max(math.floor(top), 0)
            end_row = min(math.floor(top + height) + 1, layers.shape[0])
            struck = killed = screened = outside = blind = nodata = 0.0
            # Unsigned indices spare the test for negative ones.
            cols = range(np.uint64(first_col), np.uint64(max(end_col, 0)))
            for col in cols:
                above[col, _PROBABILITY] = above[col, _STRIKING] = above[col, _KILLING] = 0.0
                bin_by_col[col], part_by_col[col] = _bin_and_part((col + 1.0 - left) * (bins / width), bins)
            for row in range(np.uint64(first_row), np.uint64(max(end_row, 0))):
                bin_row, down = _bin_and_part((row + 1.0 - top) * (bins / height), bins)
                probability_before = striking_before = killing_before = 0.0
                for col in cols:
                    bin_col = bin_by_col[col]
                    across = part_by_col[col]
                    # Weight up to this cell's far corner, less the columns before it and the rows above it.
                    probability_sum = _sum_up_to(table, bin_row, bin_col, down, across, _PROBABILITY)
                    striking_sum = _sum_up_to(table, bin_row, bin_col, down, across, _STRIKING)
                    killing_sum = _sum_up_to(table, bin_row, bin_col, down, across, _KILLING)
                    probability = probability_sum - probability_before - above[col, _PROBABILITY]
                    striking = striking_sum - striking_before - above[col, _STRIKING]
                    killing = killing_sum - killing_before - above[col, _KILLING]
                    above[col, _PROBABILITY] = probability_sum - probability_before
                    above[col, _STRIKING] = striking_sum - striking_before
                    above[col, _KILLING] = killing_sum - killing_before
                    probability_before = probability_sum
                    striking_before = striking_sum
                    killing_before = killing_sum
                    if probability > _ROUNDING:
                        struck += striking * layers[row, col, _PEOPLE]
                        killed += killing * layers[row, col, _PEOPLE]
                        screened += killing * layers[row, col, _SCREENED]
                        outside += probability * layers[row, col, _OUTSIDE]
                        blind += probability * layers[row, col, _BLIND]
                        nodata += probability * layers[row, col, _NODATA]
                        for group in range(groups):
                            consequences[sample, _FIRST_GROUP_STRUCK + _CHANNELS_A_GROUP * group] += (
                                weight * striking * layers[row, col, _FIRST_GROUP + group]
                            )
                            consequences[sample, _FIRST_GROUP_KILLED + _CHANNELS_A_GROUP * group] += (
                                weight * killing * layers[row, col, _FIRST_GROUP + group]
                            )
            for channel, value in enumerate((struck, killed, screened, outside, blind, nodata)):  # as in `Consequence`
                consequences[sample, channel] += weight * value
