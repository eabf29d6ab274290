"""A quick look at each event's descent over flat ground, from moments spread over the flight."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.sampling.states import moments, planned_states
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.descents.table import outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import FailureSampler, FailureState
from groundrisk_cli.physics.impact import impacts
from groundrisk_cli.spec.mission import Mission

SPREAD_SDS = 4  # standard deviations in what is called the spread of a footprint
_MOMENTS = 32  # of the flight
_DRAWS = 1024  # at each moment


@dataclass(frozen=True)
class DescentStatistics:
    """How far one event's impacts drift, spread and reach."""

    drift: complex  # m north + i east: the mean that the wind adds
    mean_drift: float  # m, whichever way
    spread: float  # m: four times the sd of the impacts around their mean
    furthest: float  # m, from the highest moment


def descent_statistics(mission: Mission, segments: Segments, highest: float = 0.0) -> dict[str, DescentStatistics]:
    """By the name of each fall. The furthest impact is from `highest` [m], if the flight itself is never as high."""
    draws = Draws(_DRAWS)
    states = moments(segments, _MOMENTS)
    top = max(float(np.maximum(segments.height, segments.height + segments.rise).max()), highest)
    failures = FailureSampler(mission.wind, mission.aircraft.navigation, draws)
    ahead = np.exp(1j * np.radians(states.azimuth))[:, None]  # north + i east
    statistics = {}
    for event in mission.falls:
        outcomes = outcomes_of(mission, event, draws)
        feels_wind = outcomes[0].feels_wind
        as_flown = failures.at(planned_states(states), feels_wind)
        at_the_top = failures.at(planned_states(states, np.full(_MOMENTS, top)), feels_wind)

        likeliest = max(outcomes, key=lambda outcome: outcome.probability)
        landed, _ = impacts(as_flown, likeliest, None)
        drift = (as_flown.wind_along + 1j * as_flown.wind_right) * ahead * landed.drift_time
        spread = SPREAD_SDS * np.sqrt(landed.along.var(axis=1) + landed.right.var(axis=1)).mean()
        statistics[event.name] = DescentStatistics(
            drift=complex(drift.mean()),
            mean_drift=float(np.abs(drift).mean()),
            spread=float(spread),
            furthest=max(_furthest_impacts(at_the_top, outcomes)),
        )
    return statistics


def _furthest_impacts(state: FailureState, outcomes: Sequence[Outcome]) -> Iterator[float]:
    """In m from the aircraft, for each outcome."""
    for outcome in outcomes:
        landed, _ = impacts(state, outcome, None)
        yield float(np.hypot(landed.along, landed.right).max())
