"""A quick look at each event's descent over flat ground, from moments spread over the flight."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.sampling.states import moments, planned_states
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.descents.table import outcomes_of
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import FailureStates
from groundrisk_cli.physics.impact import impacts
from groundrisk_cli.spec.mission import Mission

_MOMENTS, _DRAWS = 32, 1024


@dataclass(frozen=True)
class DescentStatistics:
    drift: complex  # m north + i east: the mean that the wind adds
    mean_drift: float  # m, whichever way
    spread: float  # m: four times the sd of the impacts around their mean
    furthest: float  # m, from the highest moment


def descent_statistics(mission: Mission, segments: Segments, highest: float = 0.0) -> dict[str, DescentStatistics]:
    """By event. `highest` is a further height to take the furthest impact from."""
    draws, states = Draws(_DRAWS), moments(segments, _MOMENTS)
    top = max(float(np.maximum(segments.height, segments.height + segments.rise).max()), highest)
    failures = FailureStates(mission.wind, mission.aircraft.navigation, draws)
    ahead = np.exp(1j * np.radians(states.azimuth))[:, None]
    found = {}
    for event in mission.falls:
        outcomes = outcomes_of(mission, event, draws)
        usual, high = (
            failures.at(planned_states(states, height), outcomes[0].feels_wind)
            for height in (None, np.full(_MOMENTS, top))
        )
        landed, _ = impacts(usual, max(outcomes, key=lambda outcome: outcome.probability), None)
        drift = (usual.wind_along + 1j * usual.wind_right) * ahead * landed.drift_time
        spread = 4 * np.sqrt(landed.along.var(axis=1) + landed.right.var(axis=1)).mean()
        far = (impacts(high, outcome, None)[0] for outcome in outcomes)
        furthest = max(float(np.hypot(each.along, each.right).max()) for each in far)
        found[event.name] = DescentStatistics(
            complex(drift.mean()), float(np.abs(drift).mean()), float(spread), furthest
        )
    return found
