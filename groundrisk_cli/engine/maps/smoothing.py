"""Smooths a map where it rests on few draws, and leaves it sharp where it rests on many. No impact is lost or added.

A cell that has too few draws around it hands its impacts to cells twice as wide, which may hand them on in turn. What
each size keeps is then spread back over the map's own cells.
"""

import math

import numpy as np

from groundrisk_cli.engine.maps.cells import Channel
from groundrisk_cli.engine.maps.sparse_grid import BLOCK, TILE, Block, SparseGrid
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.kernel import helper, kernel

_MOST_LEVELS = 4  # doublings of the cells. What they hand on and spread back goes less than a tile far
_WIDEST = 1 / 6  # of the spread of a footprint: cells any wider would change its shape
_ENOUGH = 2400.0  # draws in a cell and its eight neighbours, with which it keeps all of its impacts
_TOO_FEW = 600.0  # with which it keeps none
_FEWEST_FOR_DEATHS = 3  # draws in a cell, which tell how many people an impact there meets
# `Channel`, as plain numbers for the kernel.
_IMPACTS = int(Channel.IMPACTS)
_KILLING_AREA = int(Channel.KILLING_AREA)
_DEATHS = int(Channel.DEATHS)
_SQUARES = int(Channel.SQUARES)
_SMOOTH_IMPACTS = int(Channel.SMOOTH_IMPACTS)


def smoothed(grid: SparseGrid, spread: float, pool: Threads) -> SparseGrid:
    """Of a grid that was counted. Its footprints are `spread` cells across."""
    levels = min(int(math.log2(max(_WIDEST * spread, 1))), _MOST_LEVELS)

    def smooth(block: Block) -> Singles:
        block_row, block_col = block
        side = BLOCK + 2 * TILE
        cells = grid.window(block_row * BLOCK - TILE, block_col * BLOCK - TILE, side, side)
        _smooth(cells, levels)
        return cells[TILE:-TILE, TILE:-TILE]

    result = SparseGrid(len(Channel))
    for (row, col), cells in pool.map(smooth, sorted(grid.blocks_within_a_tile)):
        result.add(row * BLOCK, col * BLOCK, cells)
    return result


@helper
def _hand_on(amounts: Floats, evidence: Floats, coarse_amounts: Floats, coarse_evidence: Floats) -> None:
    """`amounts` are (row, col, impacts or killing area), and keep what stays. `evidence` is impacts and squares."""
    side = len(amounts)
    for row in range(1, side - 1):
        for col in range(1, side - 1):
            if not evidence[row, col, 0] and not amounts[row, col, 0]:
                continue
            impacts = squares = 0.0
            for near_row in range(row - 1, row + 2):
                for near_col in range(col - 1, col + 2):
                    impacts += evidence[near_row, near_col, 0]
                    squares += evidence[near_row, near_col, 1]
            draws = impacts * impacts / squares if squares else 0.0
            handed = min(max((_ENOUGH - draws) / (_ENOUGH - _TOO_FEW), 0.0), 1.0)
            for channel in range(2):
                coarse_evidence[row // 2, col // 2, channel] += evidence[row, col, channel]
                coarse_amounts[row // 2, col // 2, channel] += handed * amounts[row, col, channel]
                amounts[row, col, channel] *= 1 - handed


@helper
def _spread_back(coarse: Floats, amounts: Floats) -> None:
    """Adds each coarse cell to the sixteen cells around its middle, with weights that fall off linearly."""
    weights = (1 / 8, 3 / 8, 3 / 8, 1 / 8)
    for row in range(1, len(coarse) - 1):
        for col in range(1, len(coarse) - 1):
            if not coarse[row, col, 0]:
                continue
            for down in range(4):
                for across in range(4):
                    weight = weights[down] * weights[across]
                    amounts[2 * row - 1 + down, 2 * col - 1 + across, 0] += weight * coarse[row, col, 0]
                    amounts[2 * row - 1 + down, 2 * col - 1 + across, 1] += weight * coarse[row, col, 1]


@kernel
def _smooth(cells: Singles, levels: int) -> None:
    """In place. The outermost tile's width of `cells` comes out incomplete."""
    side = len(cells)
    amounts = [np.zeros((side >> level, side >> level, 2)) for level in range(levels + 1)]
    evidence = [np.zeros((side >> level, side >> level, 2)) for level in range(levels + 1)]
    finest = amounts[0]
    counted = evidence[0]
    for row in range(side):
        for col in range(side):
            finest[row, col, 0] = counted[row, col, 0] = cells[row, col, _IMPACTS]
            finest[row, col, 1] = cells[row, col, _KILLING_AREA]
            counted[row, col, 1] = cells[row, col, _SQUARES]
    for level in range(levels):
        _hand_on(amounts[level], evidence[level], amounts[level + 1], evidence[level + 1])
    for level in range(levels, 0, -1):
        _spread_back(amounts[level], amounts[level - 1])
    for row in range(side):
        for col in range(side):
            # Deaths stay where the people are, and only lose the noise that they share with the killing area.
            has_evidence = counted[row, col, 0] ** 2 > _FEWEST_FOR_DEATHS * counted[row, col, 1]
            if has_evidence and cells[row, col, _KILLING_AREA] > 0:
                cells[row, col, _DEATHS] *= finest[row, col, 1] / cells[row, col, _KILLING_AREA]
            cells[row, col, _SMOOTH_IMPACTS] = finest[row, col, 0]
            cells[row, col, _KILLING_AREA] = finest[row, col, 1]
