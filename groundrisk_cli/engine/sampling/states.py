"""The states of the aircraft from which failures are worked out."""

import numpy as np

from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.failure_state import Planned


def moments(segments: Segments, count: int) -> Segments:
    """Evenly in time."""
    return segments.at_times((np.arange(count) + 0.5) / count * (segments.time[-1] + segments.duration[-1]))


def planned_states(states: Segments, height: Floats | None = None, *, is_spread: bool = False) -> Planned:
    """A state that `is_spread` stands for the whole of its turn."""
    height = np.maximum(states.height, 0) if height is None else height
    holds = states.holds_track, states.holds_ground_speed
    return Planned(height, states.azimuth, states.speed, states.climb, *holds, np.radians(states.turn * is_spread))
