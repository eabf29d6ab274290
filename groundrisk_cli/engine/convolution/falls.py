"""The exposure along a flight to events that come straight down: build footprints, then convolve."""

import math
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from groundrisk_cli.engine.convolution.sliding import convolve
from groundrisk_cli.engine.footprints.tables import FootprintBuilder, Footprints
from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps, TerrainReader
from groundrisk_cli.engine.measures.consequence import at_unit_area, channels
from groundrisk_cli.engine.parallel.threads import Threads, batches
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.sampling.tiles import Tile, lay_tiles
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.descents.table import outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.spec.events import Event

if TYPE_CHECKING:
    from groundrisk_cli.engine.maps.tally import Tally

MOST_BINS = 512  # a side
DRAWS_A_TASK = 98_304  # long enough that threads seldom wait for the GIL, short enough for the cache
_FINEST_TERRAIN = 5.0  # m, for the length of a tile
_BINS_A_TILE = 1 << 20  # 25 MB of tables


@dataclass(frozen=True)
class _Ending:
    event: int
    outcome: Outcome
    lethality: Lethality
    terrain_reader: TerrainReader | None


class FallConvolution:
    def __init__(self, case: Case, events: Sequence[Event], workers: Threads) -> None:
        mission, ground, terrain, draws = case.mission, case.ground, case.terrain, case.sampling.draws
        drawn = Draws(draws)
        self.gaps = TerrainGaps()
        self._finest = min(ground.cell_size, max(terrain.cell_size, _FINEST_TERRAIN) if terrain else math.inf)
        self._events, self._ground, self._workers = events, ground, workers
        self._builder = FootprintBuilder(mission, drawn)
        self._endings = [
            _Ending(
                index,
                outcome,
                Lethality(mission, at_unit_area(event), outcome.contact_area),
                TerrainReader(terrain, self.gaps) if terrain else None,
            )
            for index, event in enumerate(events)
            for outcome in outcomes_of(mission, event, drawn)
        ]
        self._draws, self._knots_a_task = draws, max(DRAWS_A_TASK // draws, 1)
        self._bins = min(max(math.isqrt(draws), 32), MOST_BINS)
        self._stores: list[Footprints] = []
        self.widest_bin = 0.0  # m

    def fit_bins(self, cell_size: float, stretches: Segments) -> None:
        """Uses bins of at most `cell_size` metres, as far as `MOST_BINS` allows. The highest stretch sets the scale."""
        self.consequences(stretches[np.array([stretches.height.argmax()])], np.ones(1, np.int64))
        self._bins = min(max(math.ceil(self._bins * self.widest_bin / cell_size), self._bins), MOST_BINS)
        self._stores, self.widest_bin = [], 0.0

    def consequences(
        self,
        stretches: Segments,
        counts: Ints,
        advance: Callable[[int], None] = lambda samples: None,
        tally: "Tally | None" = None,
        known: Container[int] = (),
    ) -> Floats:
        """By event, path sample and `Consequence`, unscaled. The events that are `known` are left at 0."""
        endings = [ending for ending in self._endings if ending.event not in known]
        for terrain_reader in filter(None, (ending.terrain_reader for ending in endings)):
            terrain_reader.forget()  # so that a result does not depend on what was asked before
        consequences = np.zeros((len(self._events), int(counts.sum()), channels(len(self._ground.groups))))
        most_knots = max(_BINS_A_TILE // self._bins**2, 2)
        if tally or not self._stores:
            self._stores = [Footprints.blank(most_knots, self._bins, self._draws if tally else 0) for _ in range(2)]

        def finish(tile: Tile, ending: _Ending, footprints: Footprints, built: Callable[[], bool]) -> None:
            while not built():
                built = self._start(tile, ending, footprints)
            share = ending.outcome.probability
            watch = partial(tally.add, ending.event, share, tile, footprints, self._workers) if tally else None
            found = convolve(tile, footprints, self._workers, watch)
            consequences[ending.event, tile.samples] += share * found
            metres_a_cell = 1 / np.hypot(tile.to_chart[..., 0], tile.to_chart[..., 1])
            widest = (footprints.extent[: len(metres_a_cell)] * metres_a_cell).max()
            self.widest_bin = max(self.widest_bin, float(widest) / self._bins)

        # The workers build the next footprints while this thread reads the ground for the last ones.
        pending: Callable[[], None] | None = None
        for tile in lay_tiles(stretches, counts, self._ground, most_knots, self._finest) if endings else ():
            for ending in endings:
                self._stores.reverse()
                footprints = self._stores[0]
                built = self._start(tile, ending, footprints)
                if pending:
                    pending()
                pending = partial(finish, tile, ending, footprints, built)
            advance(len(tile.blend))
        if pending:
            pending()
        return consequences

    def _start(self, tile: Tile, ending: _Ending, into: Footprints) -> Callable[[], bool]:
        """Gives a function that waits for the footprints. It is false if they need more terrain than was read."""
        terrain_reader = ending.terrain_reader
        view = terrain_reader.under(tile.states) if terrain_reader else None
        build = partial(self._builder.build, tile, ending.outcome, ending.lethality, view, into)
        wait = self._workers.start(build, batches(len(tile.sample_length), self._knots_a_task))

        def built() -> bool:
            wait()
            return not (terrain_reader and view) or terrain_reader.sufficed(view)

        return built
