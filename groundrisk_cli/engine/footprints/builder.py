"""Footprints: the weighted impacts of a failure at each node of a tile, with the lethal area of each."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import lru_cache, partial

import numpy as np

from groundrisk_cli.engine.footprints.batches import DrawBatch, DrawRun
from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps, TerrainReader, TerrainWindow
from groundrisk_cli.engine.measures.consequence import at_unit_area
from groundrisk_cli.engine.parallel.threads import batches
from groundrisk_cli.engine.sampling.states import planned_states
from groundrisk_cli.engine.sampling.tiles import Tile
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.descents.table import outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import FailureSampler, PlannedStates
from groundrisk_cli.physics.impact import impacts
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.physics.proposal import Proposal
from groundrisk_cli.physics.weighted_draws import WeightedDraws
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.wind import CALM, Wind

_DESCENTS_A_CALL = 131_072  # long enough that threads seldom wait for the GIL, short enough for the cache
_KEPT_RUNS = 4  # of draws, which the batches of one tile share
_FEWEST_DRAWS = 2  # that show which inputs an event has


@dataclass(frozen=True)
class Footprints:
    """Of one outcome of an event. Arrays are (node, draw), and a fixed lethal area is taken as 1 m2."""

    probability: float  # of the outcome, if the event happens
    draws: WeightedDraws
    moment: Singles  # by draw: when it fails, in path samples from the middle of its own
    along: Singles  # m along the leg, from the middle of the path sample
    right: Singles  # m to the right of the leg
    striking: Singles  # m2
    killing: Singles  # m2: the striking area times the probability of death
    in_the_open: Singles  # m2: the same for people with no shelter
    velocity: Singles  # (along or right, node, draw): m/s over the ground. It has no draws unless they are asked for
    out_of_range: Floats  # by node: the share of the impacts for which the solver does not hold
    gaps: TerrainGaps


@dataclass(frozen=True)
class _Drawn:
    """An event's inputs for one run of draws."""

    draws: WeightedDraws
    failures: FailureSampler
    outcomes: list[Outcome]


class FootprintBuilder:
    """Builds the footprints of one event, on any thread."""

    def __init__(self, mission: Mission, event: Event, terrain: Terrain | None) -> None:
        self._terrain = terrain
        outcomes, wind, proposal = uncertain_inputs(mission, event)
        self._lethalities = [Lethality(mission, at_unit_area(event), outcome.contact_area) for outcome in outcomes]
        self.outcome_count = len(outcomes)
        self._drawn = lru_cache(_KEPT_RUNS)(partial(_draw, mission, event, wind, proposal))

    def build(self, batch: DrawBatch, *, with_velocity: bool = False) -> Iterator[Footprints]:
        """For each outcome of the event."""
        drawn = self._drawn(batch.run)
        for outcome, lethality in zip(drawn.outcomes, self._lethalities, strict=True):
            footprints = _blank(batch.tile, drawn, outcome, with_velocity)
            if self._terrain is None:
                _land(batch.tile, drawn, outcome, lethality, None, footprints)
            else:
                _land_on_terrain(batch.tile, drawn, outcome, lethality, self._terrain, footprints)
            tile = batch.tile
            turn = np.radians(tile.states.turn)
            _move_to_the_middle(footprints.along, footprints.right, footprints.moment, tile.sample_length, turn)
            yield footprints


def uncertain_inputs(mission: Mission, event: Event) -> tuple[list[Outcome], Wind, Proposal]:
    """From a few draws: the event's outcomes, the wind that they feel, and the mixture to draw their inputs from."""
    few_draws = Draws(_FEWEST_DRAWS)
    outcomes = outcomes_of(mission, event, few_draws)
    wind = mission.wind if any(outcome.feels_wind for outcome in outcomes) else CALM
    FailureSampler(wind, mission.aircraft.navigation, few_draws)
    return outcomes, wind, Proposal.over(few_draws.axes)


def _draw(mission: Mission, event: Event, wind: Wind, proposal: Proposal, run: DrawRun) -> _Drawn:
    draws = WeightedDraws(replace(proposal, focus=run.focus), run.seed, run.first, run.count, run.block)
    failures = FailureSampler(wind, mission.aircraft.navigation, draws)
    return _Drawn(draws, failures, outcomes_of(mission, event, draws))


def _blank(tile: Tile, drawn: _Drawn, outcome: Outcome, with_velocity: bool) -> Footprints:
    nodes = len(tile.states)
    along, right, striking, killing, in_the_open = np.empty((5, nodes, drawn.draws.count), np.float32)
    return Footprints(
        probability=outcome.probability,
        draws=drawn.draws,
        moment=drawn.failures.moment,
        along=along,
        right=right,
        striking=striking,
        killing=killing,
        in_the_open=in_the_open,
        velocity=np.empty((2, nodes, drawn.draws.count if with_velocity else 0), np.float32),
        out_of_range=np.zeros(nodes),
        gaps=TerrainGaps(),
    )


def _land_on_terrain(
    tile: Tile, drawn: _Drawn, outcome: Outcome, lethality: Lethality, terrain: Terrain, into: Footprints
) -> None:
    """Lands the descents again for as long as they need more terrain than was read."""
    highest = tile.states[np.array([tile.states.height.argmax()])]
    on_flat_ground, _ = impacts(drawn.failures.at(planned_states(highest), outcome.feels_wind), outcome, None)
    reader = TerrainReader(terrain, into.gaps, drawn.draws.weights)
    reader.expect(np.hypot(on_flat_ground.along, on_flat_ground.right))
    while True:
        window = reader.window_under(tile.states, tile.is_spread)
        _land(tile, drawn, outcome, lethality, window, into)
        if reader.accepts(window):
            return


def _land(
    tile: Tile, drawn: _Drawn, outcome: Outcome, lethality: Lethality, terrain: TerrainWindow | None, into: Footprints
) -> None:
    every_node = planned_states(tile.states, is_spread=tile.is_spread)
    for nodes in batches(len(tile.states), max(_DESCENTS_A_CALL // drawn.draws.count, 1)):
        planned = PlannedStates(*(getattr(every_node, field.name)[nodes] for field in fields(PlannedStates)))
        state = drawn.failures.at(planned, outcome.feels_wind)
        landed, fall = impacts(state, outcome, terrain.surface_for(nodes) if terrain else None)
        striking, killing = lethality.areas(landed)
        into.along[nodes] = landed.along
        into.right[nodes] = landed.right
        into.striking[nodes] = striking
        into.killing[nodes] = killing
        into.in_the_open[nodes] = lethality.in_the_open(landed, striking, killing)
        if into.velocity.size:
            into.velocity[:, nodes] = landed.velocity_along, landed.velocity_right
        if fall.out_of_range is not None:
            into.out_of_range[nodes] = np.einsum("nd,d->n", fall.out_of_range, drawn.draws.weights)


@kernel
def _move_to_the_middle(along: Singles, right: Singles, moment: Singles, sample_length: Floats, turn: Floats) -> None:
    """Moves impacts from the frame of each draw's own moment, on a line or an arc, to that of its path sample."""
    one = np.float32(1)
    half = np.float32(1 / 2)
    sixth = np.float32(1 / 6)
    for node in range(along.shape[0]):
        sample_turn = np.float32(turn[node])
        length = np.float32(sample_length[node])
        for draw in range(along.shape[1]):
            angle = sample_turn * moment[draw]
            flown = moment[draw] * length
            ahead = along[node, draw]
            aside = right[node, draw]
            # The angle is small, so the first terms of the series serve.
            cos = one - half * angle * angle
            sin = angle - sixth * angle * angle * angle
            along[node, draw] = ahead * cos - aside * sin + flown
            right[node, draw] = ahead * sin + aside * cos + half * flown * angle
