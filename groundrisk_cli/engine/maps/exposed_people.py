"""The people on the ground that the impacts of a flight reach."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from groundrisk_cli.engine.maps.cells import Channel
from groundrisk_cli.engine.maps.sparse_grid import BLOCK, Block
from groundrisk_cli.engine.maps.surface import RiskSurface
from groundrisk_cli.ground.regridding import density_on
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Flags, Floats, Singles

_EXPOSED_GROUND = 0.99  # of an event's impacts


@dataclass(frozen=True)
class ExposedPeople:
    """Those of one population, under one surface."""

    surface: RiskSurface
    population: ZonedPopulation

    @cached_property
    def far_density(self) -> Floats:
        """People per m2 in each cell of the far map."""
        far = self.surface.far
        assert far
        window = far.window
        return density_on(self.population, far.frame, window.row, window.col, window.height, window.width)

    @cached_property
    def by_event(self) -> dict[str, float]:
        """Everyone on the least ground that holds 99% of its impacts."""
        names = [event.name for event in self.surface.event_maps]
        return dict.fromkeys(names, 0.0) | self._exposed_to_falls() | self._exposed_to_flyaways()

    def _exposed_to_falls(self) -> dict[str, float]:
        grids = {event.name: grid for event, grid in self.surface.falls}
        least = {}
        for name, grid in grids.items():
            # Smoothing ranks the cells well, but moves impacts outwards. So those are summed as they were counted.
            counts = grid.where_positive(Channel.SMOOTH_IMPACTS)
            least[name] = _least_exposed(counts[:, Channel.SMOOTH_IMPACTS], counts[:, Channel.IMPACTS])
        exposed = dict.fromkeys(grids, 0.0)
        for block in self.surface.blocks:
            cells_by_event = {
                name: grid.block(block, Channel.SMOOTH_IMPACTS) >= least[name] for name, grid in grids.items()
            }
            if any(cells.any() for cells in cells_by_event.values()):
                people = self._people(block, np.any(list(cells_by_event.values()), axis=0))
                for name, cells in cells_by_event.items():
                    exposed[name] += float(people[cells].sum())
        return exposed

    def _exposed_to_flyaways(self) -> dict[str, float]:
        far = self.surface.far
        if not far:
            return {}
        return {
            event.name: float(self.far_density[impacts >= _least_exposed(impacts, impacts)].sum() * far.frame.cell**2)
            for (event, _), impacts in zip(self.surface.flyaways, far.impacts, strict=True)
        }

    def _people(self, block: Block, wanted: Flags) -> Floats:
        """In each cell of a block. Only the `wanted` cells need be right."""
        frame = self.surface.frame
        block_row, block_col = block
        wanted_rows, wanted_cols = np.nonzero(wanted)
        rows = slice(int(wanted_rows.min()), int(wanted_rows.max()) + 1)
        cols = slice(int(wanted_cols.min()), int(wanted_cols.max()) + 1)
        first_row = block_row * BLOCK + rows.start
        first_col = block_col * BLOCK + cols.start
        density = np.zeros(wanted.shape)
        height, width = density[rows, cols].shape
        density[rows, cols] = density_on(
            self.population, frame, first_row, first_col, height, width, wanted[rows, cols]
        )
        return density * frame.cell**2


def _least_exposed(ranks: Floats | Singles, impacts: Floats | Singles) -> float:
    """The lowest of the cells' `ranks` on the least ground that holds 99% of their `impacts`."""
    if not impacts.any():
        return np.inf
    order = np.argsort(-ranks, axis=None)
    held = np.cumsum(impacts.ravel()[order], dtype=float)
    return float(ranks.ravel()[order[np.searchsorted(held, _EXPOSED_GROUND * held[-1])]])
