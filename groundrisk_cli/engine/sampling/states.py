"""The states of the aircraft from which failures are worked out."""

import numpy as np

from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.failure_state import PlannedStates


def moments(segments: Segments, count: int) -> Segments:
    """`count` states of the flight, spread evenly in time."""
    duration = segments.time[-1] + segments.duration[-1]
    return segments.at_times((np.arange(count) + 0.5) / count * duration)


def planned_states(states: Segments, height: Floats | None = None, *, is_spread: Flags | bool = False) -> PlannedStates:
    """The start of each segment as the physics takes it, at another `height` [m] if one is given.

    A state that `is_spread` is the middle of its segment, and stands for the whole of its turn and its rise.
    """
    return PlannedStates(
        height=np.maximum(states.height, 0) if height is None else height,
        azimuth=states.azimuth,
        speed=states.speed,
        climb=states.climb,
        holds_track=states.holds_track,
        holds_ground_speed=states.holds_ground_speed,
        turn=np.radians(states.turn * is_spread),
        rise=states.rise * is_spread,
    )
