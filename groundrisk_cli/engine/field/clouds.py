"""Clouds: the impacts of level flight on each heading, which are the same wherever the aircraft is."""

import math
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.footprints.builder import uncertain_inputs
from groundrisk_cli.engine.parallel.threads import Threads, batches
from groundrisk_cli.engine.preparation.descent_statistics import SPREAD_SDS
from groundrisk_cli.engine.sampling.local_maps import LINEAR_TERMS, SQUARE_TERMS
from groundrisk_cli.engine.sampling.states import planned_states
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.descents.table import outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import FailureSampler
from groundrisk_cli.physics.impact import impacts
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.physics.weighted_draws import WeightedDraws
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission

# The axes of a chart.
_COL = 0
_ROW = 1


@dataclass(frozen=True)
class Cloud:
    """The impacts of one outcome of an event. Arrays are (heading, draw)."""

    north: Singles  # m from the aircraft
    east: Singles  # m from the aircraft
    weights: Singles  # by draw, with a sum of 1
    killing: Singles  # m2 per flight hour, summing over the draws
    in_the_open: Singles  # the same for people with no shelter
    exposed: float  # the event's share of people in the open
    reach: float  # m to the furthest impact
    spread: float  # m: four times the sd, on the first heading

    def reach_on_chart(self, to_chart: Floats) -> Floats:
        """At most, in columns and in rows. `to_chart` is the `local_maps` of an aircraft that heads north."""
        linear = np.hypot(*to_chart[:, LINEAR_TERMS].T) * self.reach
        curved = np.abs(to_chart[:, SQUARE_TERMS]).sum(axis=1) * self.reach**2
        return np.asarray(linear + curved)


def draw_clouds(
    mission: Mission, event: Event, states: Segments, draw_count: int, pool: Threads, *, with_tails: bool
) -> list[Cloud]:
    """A cloud for each outcome of the event, from a state on each heading over level ground.

    Draws `with_tails` have rare values more often, so that a crowd which few impacts reach is not lost.
    """
    _, wind, proposal = uncertain_inputs(mission, event)
    draws = Draws(draw_count)
    weights = np.full(draw_count, 1 / draw_count)
    if with_tails:
        draws = weighted = WeightedDraws(proposal, seed=0, first=0, count=draw_count, block=draw_count)
        weights = weighted.weights
    failures = FailureSampler(wind, mission.aircraft.navigation, draws)

    def draw_cloud(outcome: Outcome) -> Cloud:
        north, east, killing, in_the_open = np.empty((4, len(states), draw_count), np.float32)
        lethality = Lethality(mission, event, outcome.contact_area)
        rates = (event.rate * outcome.probability * weights).astype(np.float32)

        def land(heading: slice) -> None:
            state = failures.at(planned_states(states[heading]), outcome.feels_wind)
            landed, _ = impacts(state, outcome, None)
            angle = math.radians(states.azimuth[heading.start])
            north[heading] = landed.along * math.cos(angle) - landed.right * math.sin(angle)
            east[heading] = landed.along * math.sin(angle) + landed.right * math.cos(angle)
            striking_area, killing_area = lethality.areas(landed)
            killing[heading] = rates * killing_area
            in_the_open[heading] = rates * lethality.in_the_open(landed, striking_area, killing_area)

        pool.run(land, batches(len(states), 1))
        spread = SPREAD_SDS * math.sqrt(np.cov(north[0], east[0], aweights=weights, ddof=0).trace())
        reach = math.sqrt((north**2 + east**2).max())
        return Cloud(north, east, weights.astype(np.float32), killing, in_the_open, event.exposed, reach, spread)

    return [draw_cloud(outcome) for outcome in outcomes_of(mission, event, draws)]


@kernel
def bin_impacts(
    north: Singles, east: Singles, weights: Singles, scale: float, to_cells: Singles, origin: Singles, into: Floats
) -> None:
    """Adds each impact's weight, times `scale`, to its cell. The aircraft is at `origin`: a column and a row."""
    col_n, col_e, col_nn, col_ne, col_ee = to_cells[_COL]  # the terms of `local_maps`
    row_n, row_e, row_nn, row_ne, row_ee = to_cells[_ROW]
    left = origin[_COL]
    top = origin[_ROW]
    width = np.int32(into.shape[1])
    slots = np.empty(len(north), np.int32)
    cells = into.reshape(-1)
    for draw in range(len(north)):
        n = north[draw]
        e = east[draw]
        col = np.int32(left + n * (col_n + n * col_nn + e * col_ne) + e * (col_e + e * col_ee))
        row = np.int32(top + n * (row_n + n * row_nn + e * row_ne) + e * (row_e + e * row_ee))
        slots[draw] = row * width + col
    last = np.uint32(len(cells) - 1)
    for draw in range(len(north)):
        cells[min(np.uint32(slots[draw]), last)] += scale * weights[draw]
