"""A grid of people, as counts or as densities."""

import numpy as np
from pyproj import CRS

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.ground.grid import BEYOND, Grid, Sum
from groundrisk_cli.ground.raster import Raster
from groundrisk_cli.ground.runs import RunGrid
from groundrisk_cli.physics.arrays import Floats


class PopulationRaster(Raster):
    def __init__(self, grid: Grid, crs: CRS, where: Where, units: str, scale: float = 1.0) -> None:
        super().__init__(grid, crs, where)
        self.units, self._scale = units, scale

    def _interpreted(self, values: Floats, left: int, top: int) -> Floats:
        impossible = ((values < 0) & (values > BEYOND)) | (values > 1e15)
        if impossible.any():
            row, col = np.argwhere(impossible)[0]
            raise input_error(
                self.where,
                f"{self.name} holds {values[row, col]:g} people at column {left + col}, row {top + row}. "
                "If that marks missing data, declare it as the file's nodata value.",
            )
        values *= self._scale
        return values

    def sampled(self, col: Floats, row: Floats) -> Floats:
        """The `Sum`s of the cell at each point; none beyond the data."""
        found = np.zeros((len(col), len(Sum)))
        if isinstance(self.grid, RunGrid):
            inside = self.holds(col, row)
            value, cover = self.grid.at(col[inside].astype(np.int64), row[inside].astype(np.int64))
            found[inside, Sum.VALUE], found[inside, Sum.VALID], found[inside, Sum.NODATA] = (
                value * self._scale,
                cover,
                1 - cover,
            )
            return found
        for members, window in self.groups(col, row, 1, 1, 0):
            found[members] = self.summed(window)[
                row[members].astype(int) - window.row, col[members].astype(int) - window.col
            ]
        return found
