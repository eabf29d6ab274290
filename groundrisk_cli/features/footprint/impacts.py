"""Draws the impacts of one event from one state of the flight."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from groundrisk_cli.engine.footprints.landings import land
from groundrisk_cli.engine.footprints.terrain_window import TerrainGaps
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Complexes, Floats, Singles
from groundrisk_cli.physics.descents.table import outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import FailureSampler
from groundrisk_cli.physics.flyaway import flyaway_impact, flyaway_offsets
from groundrisk_cli.physics.impact import Impacts
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission


@dataclass(frozen=True)
class DrawnImpacts:
    """One value an impact: all the draws of each way in which the event can end."""

    offsets: Complexes  # m north + i m east of the failure
    weights: Floats  # probabilities, which sum to 1
    distance: Floats  # m from the failure, over the ground
    speed: Floats  # m/s; NaN if the event's model gives none
    angle: Floats  # degrees below the horizontal
    energy: Floats  # J; NaN where the speed is
    lethal_area: Floats  # m2
    fatality_probability: Floats  # of a person who is struck

    @property
    def mean_distance(self) -> float:
        """In m."""
        return float(self.distance @ self.weights)

    @property
    def extent(self) -> float:
        """The longer side [m] of the box around all impacts."""
        return float(max(np.ptp(self.offsets.real), np.ptp(self.offsets.imag)))


class _DrawnOutcome(NamedTuple):
    """One way in which the event can end."""

    probability: float
    offsets: Complexes  # by draw: m north + i m east of the failure
    impacts: Impacts  # with one for each draw, or one for all
    contact_area: float | None  # m2


def draw_impacts(
    mission: Mission,
    flight: Flight,
    terrain: Terrain | None,
    event: Event,
    state: Segments,
    draws: Draws,
    gaps: TerrainGaps,
) -> DrawnImpacts:
    """The impacts after a failure at the start of the one segment in `state`. `gaps` notes missing terrain."""
    if event.flies_away:
        outcomes = list(_flyaway_outcomes(mission, event, state, flight.mean_height, draws))
    else:
        outcomes = list(_fall_outcomes(mission, event, state, terrain, draws, gaps))

    def joined(by_outcome: list[Singles]) -> Floats:
        return np.concatenate([np.broadcast_to(values.ravel(), draws.count) for values in by_outcome], dtype=float)

    speeds = []
    angles = []
    lethal_areas = []
    fatality_probabilities = []
    for outcome in outcomes:
        impacts = outcome.impacts
        if event.has_impact_speed:
            speeds.append(np.hypot(impacts.ground_speed, impacts.sink))
        else:
            speeds.append(np.full(1, np.nan))
        angles.append(np.degrees(np.arctan2(impacts.sink, impacts.ground_speed)))
        striking_area, killing_area = Lethality(mission, event, outcome.contact_area).areas(impacts)
        lethal_areas.append(striking_area)
        fatality_probabilities.append(killing_area / striking_area)
    offsets = np.concatenate([outcome.offsets for outcome in outcomes])
    return DrawnImpacts(
        offsets=offsets,
        weights=np.repeat([outcome.probability for outcome in outcomes], draws.count) / draws.count,
        distance=np.abs(offsets),
        speed=joined(speeds),
        angle=joined(angles),
        energy=joined([mission.aircraft.mass / 2 * speed**2 for speed in speeds]),
        lethal_area=joined(lethal_areas),
        fatality_probability=joined(fatality_probabilities),
    )


def _flyaway_outcomes(
    mission: Mission, event: Event, state: Segments, height: float, draws: Draws
) -> Iterator[_DrawnOutcome]:
    for probability, offsets in flyaway_offsets(mission, state.time.item(), height, draws):
        yield _DrawnOutcome(probability, offsets, flyaway_impact(mission), event.contact_area(mission.aircraft))


def _fall_outcomes(
    mission: Mission, event: Event, state: Segments, terrain: Terrain | None, draws: Draws, gaps: TerrainGaps
) -> Iterator[_DrawnOutcome]:
    failures = FailureSampler(mission.wind, mission.aircraft.navigation, draws)
    heading = np.exp(1j * np.radians(state.azimuth.item()))
    for outcome in outcomes_of(mission, event, draws):
        impacts = land(state, failures, outcome, terrain, gaps)
        offsets = (impacts.along.ravel() + 1j * impacts.right.ravel().astype(float)) * heading
        yield _DrawnOutcome(outcome.probability, offsets, impacts, outcome.contact_area)
