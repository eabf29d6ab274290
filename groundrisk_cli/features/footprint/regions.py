"""The impacts on a grid, and the least ground that holds 50, 95 and 99% of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.features.footprint.impacts import DrawnImpacts
from groundrisk_cli.features.footprint.result import REGIONS
from groundrisk_cli.physics.arrays import Floats, Ints


@dataclass(frozen=True)
class ImpactGrid:
    """Square cells that hold every impact, with a border of empty ones. Arrays are (row, col) from the south-west."""

    cell_size: float  # m
    north_edges: Floats  # of the rows, in m north of the failure
    east_edges: Floats  # of the columns, in m east of the failure
    shares: Floats  # of the impacts
    regions: NDArray[np.int8]  # the least of `REGIONS` that holds the cell, or 0

    def region_area(self, percentage: int) -> float:
        """The area [m2] of one of `REGIONS`, with the smaller ones in it."""
        is_inside = (self.regions > 0) & (self.regions <= percentage)
        return float(is_inside.sum() * self.cell_size**2)


def impact_grid(impacts: DrawnImpacts, cell_size: float) -> ImpactGrid:
    """On cells of that side [m], placed so that the failure is at the middle of one."""
    rows, north_edges = _cells_along_axis(impacts.offsets.real, cell_size)
    cols, east_edges = _cells_along_axis(impacts.offsets.imag, cell_size)
    shares = np.zeros((len(north_edges) - 1, len(east_edges) - 1))
    np.add.at(shares, (rows, cols), impacts.weights)
    return ImpactGrid(cell_size, north_edges, east_edges, shares, _regions(shares))


def _cells_along_axis(offsets: Floats, cell_size: float) -> tuple[Ints, Floats]:
    """The index of each offset's cell, and the edges of the cells, with an empty one at each end."""
    from_failure = np.floor(offsets / cell_size + 0.5).astype(np.int64)
    first = from_failure.min() - 1
    last = from_failure.max() + 1
    edge_count = last - first + 2
    return from_failure - first, (first + np.arange(edge_count) - 0.5) * cell_size


def _regions(shares: Floats) -> NDArray[np.int8]:
    """A region is the fewest cells that hold its share."""
    fullest_first = np.argsort(-shares, axis=None, kind="stable")
    sorted_shares = shares.ravel()[fullest_first]
    in_fuller_cells = np.empty(shares.size)
    in_fuller_cells[fullest_first] = np.cumsum(sorted_shares) - sorted_shares
    is_needed = [in_fuller_cells.reshape(shares.shape) < percentage / 100 for percentage in REGIONS]
    return np.select(is_needed, REGIONS, 0).astype(np.int8)
