"""The height that a parachute needs to open."""

import numpy as np

from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.draws import mean_of
from groundrisk_cli.spec.mission import Mission


def height_loss(mission: Mission, delay: Floats) -> Floats:
    """The height [m] lost during `delay` [s]. Unless stated, a wing loses none and any other kind falls freely."""
    canopy = mission.aircraft.parachute
    assert canopy
    if canopy.height_loss is not None:
        return np.full_like(delay, canopy.height_loss)
    if mission.aircraft.kind == "fixed_wing":
        return np.zeros_like(delay)
    return mission.atmosphere.gravity * delay**2 / 2


def opening_height(mission: Mission) -> float:
    """The height [m] lost during the mean delay; 0 with no parachute."""
    canopy = mission.aircraft.parachute
    if not canopy:
        return 0.0
    return float(height_loss(mission, np.array(mean_of(canopy.delay))))
