"""A straight glide, or a helicopter's autorotation. La Cour-Harbo 2019, Section 2.2.2."""

import numpy as np

from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.descents.record import DescentModel
from groundrisk_cli.physics.descents.steady import Steady
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.spec.aircraft import Aircraft
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission


def glide(mission: Mission, event: Event, draws: Draws) -> list[Outcome]:
    """The one way in which a glide ends: at the glide's speed and ratio, from the moment of the failure."""
    wing = mission.aircraft.glide
    assert wing
    ratio = draws.of(wing.ratio, SobolAxis.DRAG_OR_RATIO).astype(np.float32)
    speed = draws.of(wing.speed, SobolAxis.AREA_OR_GLIDE_SPEED).astype(np.float32)
    zero = np.zeros_like(speed)
    descent = Steady(forward=speed, sink=speed / ratio, delay=zero, loss=zero)
    return [Outcome(1.0, descent, wing.contact_area, descent.wind_shares(mission.wind.shear))]


def _contact_section(aircraft: Aircraft) -> str:
    return "glide"


MODEL = DescentModel(
    outcomes=glide,
    description="a straight glide, carried by the wind [1]",
    failure="glide",
    needs="glide",
    reads=("glide",),
    contact_section=_contact_section,
)
