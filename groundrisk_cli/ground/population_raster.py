"""A grid of people, as counts or as densities."""

import numpy as np
from pyproj import CRS

from groundrisk_cli.diagnostics.errors import InputError, Where, input_error
from groundrisk_cli.ground.grid import BEYOND, MOST_PEOPLE, Grid, Sum
from groundrisk_cli.ground.raster import Raster
from groundrisk_cli.ground.runs import RunGrid
from groundrisk_cli.physics.arrays import Floats, Ints


class PopulationRaster(Raster):
    """A raster whose values, times `scale`, are people per cell or per km2."""

    def __init__(self, grid: Grid, crs: CRS, where: Where, units: str, scale: float = 1.0) -> None:
        super().__init__(grid, crs, where)
        self.units = units  # "count" or "per_km2"
        self.scale = scale

    @property
    def holds_counts(self) -> bool:
        """Whether its values are people per cell, and not per km2."""
        return self.units == "count"

    def sums_at(self, col: Floats, row: Floats) -> Floats:
        """The `Sum`s of the cell at each point, without the moments; zeros beyond the data."""
        sums = np.zeros((len(col), len(Sum)))
        is_inside = self.holds(col, row)
        cell_col = col[is_inside].astype(np.int64)
        cell_row = row[is_inside].astype(np.int64)
        if isinstance(self.grid, RunGrid):
            value, cover = self.grid.at(cell_col, cell_row)
            value *= self.scale
        else:
            value = self._people_at(cell_col, cell_row)
            cover = 1.0 - np.isnan(value)
        sums[is_inside, Sum.VALUE] = np.fmax(value, 0)
        sums[is_inside, Sum.VALID] = cover
        sums[is_inside, Sum.NODATA] = 1 - cover
        return sums

    def _people_at(self, col: Ints, row: Ints) -> Floats:
        """The interpreted values of single cells."""
        values = self.grid.values_at(col, row)
        try:
            return self._interpreted(values[None].copy(), 0, 0).ravel()
        except InputError:
            # Each value is tried alone, for an error that names the right cell.
            _, firsts = np.unique(values, return_index=True)
            for point in firsts:
                self._interpreted(np.full((1, 1), values[point]), col[point], row[point])
            raise

    def _interpreted(self, values: Floats, left: int, top: int) -> Floats:
        is_impossible = ((values < 0) & (values > BEYOND)) | (values > MOST_PEOPLE)
        if is_impossible.any():
            row, col = np.argwhere(is_impossible)[0]
            raise input_error(
                self.where,
                f"{self.name} holds {values[row, col]:g} people at column {left + col}, row {top + row}. "
                "If that marks missing data, declare it as the file's nodata value.",
            )
        values *= self.scale
        return values
