"""The consequences along a flight of the events that come straight down: build footprints, then convolve."""

import math
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from groundrisk_cli.engine.convolution.placement import convolve
from groundrisk_cli.engine.footprints.tables import FootprintBuilder, Footprints
from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps, TerrainReader, TerrainWindow
from groundrisk_cli.engine.measures.consequence import at_unit_area, channel_count
from groundrisk_cli.engine.parallel.threads import Threads, Wait, batches
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.sampling.local_maps import LINEAR_TERMS
from groundrisk_cli.engine.sampling.tiles import Tile, lay_tiles
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.descents.table import outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.spec.events import Event

if TYPE_CHECKING:  # a run with no maps does not import it
    from groundrisk_cli.engine.maps.tally import Tally

MOST_BINS = 512  # along each side of a footprint
_FEWEST_BINS = 32  # along each side of a footprint
DRAWS_A_TASK = 98_304  # long enough that threads seldom wait for the GIL, short enough for the cache
_FINEST_TERRAIN = 5.0  # m: finer cells of terrain make a tile no shorter
_BINS_A_TILE = 1 << 20  # 25 MB of tables
_FEWEST_NODES = 2  # that a tile has room for: those of one sloped stretch
_BUFFERS = 2  # of footprints: one is built while the other is convolved


@dataclass(frozen=True)
class _EventOutcome:
    """One way in which an event can end, such as with its parachute open."""

    event_index: int
    outcome: Outcome
    lethality: Lethality
    terrain_reader: TerrainReader | None


@dataclass(frozen=True)
class _Build:
    """The footprints of one outcome on one tile, which the threads may still be working on."""

    tile: Tile
    source: _EventOutcome
    footprints: Footprints
    terrain: TerrainWindow | None
    wait: Wait


class FallConvolution:
    """Works out the consequences of `events`, which all come straight down, along any stretches of one case."""

    def __init__(self, case: Case, events: Sequence[Event], pool: Threads) -> None:
        mission = case.mission
        terrain = case.terrain
        draws = Draws(case.sampling.draws)
        self.gaps = TerrainGaps()  # met so far
        self.widest_bin = 0.0  # m, of any footprint so far
        self._event_count = len(events)
        self._ground = case.ground
        self._pool = pool
        self._builder = FootprintBuilder(mission, draws)
        self._outcomes = [
            _EventOutcome(
                index,
                outcome,
                Lethality(mission, at_unit_area(event), outcome.contact_area),
                TerrainReader(terrain, self.gaps) if terrain else None,
            )
            for index, event in enumerate(events)
            for outcome in outcomes_of(mission, event, draws)
        ]
        terrain_cell = max(terrain.cell_size, _FINEST_TERRAIN) if terrain else math.inf
        self._finest_cell = min(case.ground.cell_size, terrain_cell)  # m
        self._draw_count = case.sampling.draws
        self._bins = min(max(math.isqrt(self._draw_count), _FEWEST_BINS), MOST_BINS)
        self._buffers: list[Footprints] = []

    def fit_bins(self, cell_size: float, stretches: Segments) -> None:
        """Uses bins of at most `cell_size` metres, as far as `MOST_BINS` allows. The highest stretch sets the scale."""
        highest = stretches[np.array([stretches.height.argmax()])]
        self.consequences(highest, np.ones(1, np.int64))  # which measures `widest_bin`
        wanted = math.ceil(self._bins * self.widest_bin / cell_size)
        self._bins = min(max(wanted, self._bins), MOST_BINS)
        self._buffers = []
        self.widest_bin = 0.0

    def consequences(
        self,
        stretches: Segments,
        counts: Ints,
        advance: Callable[[int], None] = lambda samples: None,
        tally: "Tally | None" = None,
        skipped: Container[int] = (),
    ) -> Floats:
        """By event, path sample and `Consequence`, unscaled, for stretches with `counts` path samples each.

        `advance` is told the path samples of each tile as it is begun. Events whose index is `skipped` are left at 0.
        """
        outcomes = [outcome for outcome in self._outcomes if outcome.event_index not in skipped]
        for outcome in outcomes:
            if outcome.terrain_reader:
                outcome.terrain_reader.forget_reach()  # so that a result does not depend on what was asked before
        consequences = np.zeros((self._event_count, int(counts.sum()), channel_count(len(self._ground.groups))))
        if not outcomes:
            return consequences
        most_nodes = max(_BINS_A_TILE // self._bins**2, _FEWEST_NODES)
        if tally or not self._buffers:
            kept_draws = self._draw_count if tally else 0
            self._buffers = [Footprints.blank(most_nodes, self._bins, kept_draws) for _ in range(_BUFFERS)]

        # The pool builds the next footprints while this thread reads the ground for the last ones.
        previous = None
        for tile in lay_tiles(stretches, counts, self._ground, most_nodes, self._finest_cell):
            for outcome in outcomes:
                self._buffers.reverse()
                build = self._start_build(tile, outcome, self._buffers[0])
                if previous:
                    self._add_consequences(previous, consequences, tally)
                previous = build
            advance(tile.sample_count)
        if previous:
            self._add_consequences(previous, consequences, tally)
        return consequences

    def _start_build(self, tile: Tile, source: _EventOutcome, into: Footprints) -> _Build:
        terrain = source.terrain_reader.window_under(tile.states) if source.terrain_reader else None
        build_nodes = partial(self._builder.build, tile, source.outcome, source.lethality, terrain, into)
        nodes_a_task = max(DRAWS_A_TASK // self._draw_count, 1)
        wait = self._pool.start(build_nodes, batches(tile.node_count, nodes_a_task))
        return _Build(tile, source, into, terrain, wait)

    def _finish_build(self, build: _Build) -> None:
        """Waits for the footprints, and builds them again for as long as they need more terrain than was read."""
        build.wait()
        reader = build.source.terrain_reader
        while reader and build.terrain and not reader.accepts(build.terrain):
            build = self._start_build(build.tile, build.source, build.footprints)
            build.wait()

    def _add_consequences(self, build: _Build, consequences: Floats, tally: "Tally | None") -> None:
        self._finish_build(build)
        tile = build.tile
        event_index = build.source.event_index
        probability = build.source.outcome.probability
        count_impacts = None
        if tally:
            count_impacts = partial(tally.add, event_index, probability, tile, build.footprints, self._pool)
        tile_consequences = convolve(tile, build.footprints, self._pool, count_impacts)
        consequences[event_index, tile.samples] += probability * tile_consequences
        self.widest_bin = max(self.widest_bin, _widest_footprint(tile, build.footprints) / self._bins)


def _widest_footprint(tile: Tile, footprints: Footprints) -> float:
    """In m, along either axis of the chart."""
    per_along, per_right = np.moveaxis(tile.to_chart[..., LINEAR_TERMS], -1, 0)
    metres_a_cell = 1 / np.hypot(per_along, per_right)
    return float((footprints.extent[: tile.node_count] * metres_a_cell).max())
