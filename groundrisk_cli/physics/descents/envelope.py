"""An impact anywhere that a glide can reach, each place as likely as the next. Wu and Clothier 2012."""

import numpy as np

from groundrisk_cli.physics.descents.contract import Fall, Ground, Outcome
from groundrisk_cli.physics.descents.record import DescentModel
from groundrisk_cli.physics.descents.straight import aimed, straight
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.physics.failure_state import FailureState, Launch
from groundrisk_cli.physics.templates import GLIDE_BANK_ANGLE, aircraft_template
from groundrisk_cli.spec.distributions import Uniform
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.model_rules import gliding_section

_LEAST_HEIGHT = 1e-3  # m, so that a failure on the ground has a glide angle


def envelope(mission: Mission, event: Event, draws: Draws) -> list[Outcome]:
    """The one way in which the event ends: each draw flies straight to its own place in the template."""
    wing = mission.aircraft.glide
    assert wing
    ratio = draws.of(wing.ratio, SobolAxis.DRAG_OR_RATIO)
    speed = draws.of(wing.speed, SobolAxis.AREA_OR_GLIDE_SPEED)
    around = draws.of(Uniform(0, 1), SobolAxis.FIRST_FREE)
    outwards = draws.of(Uniform(0, 1), SobolAxis.SECOND_FREE)

    def aim(state: FailureState) -> FailureState:
        height = np.maximum(state.launch.height.astype(float), _LEAST_HEIGHT)
        place = aircraft_template(mission, height, ratio, speed).inside(around, outwards)
        return aimed(state, bearing=np.angle(place), ratio=np.abs(place) / height, speed=speed)

    def descent(launch: Launch, ground: Ground | None) -> Fall:
        fall = straight(launch, ground)
        # However it got there, it ends in its glide.
        fall.forward[:] = speed
        fall.sink[:] = speed / ratio
        return fall

    return [Outcome(1.0, descent, wing.contact_area, feels_wind=False, aim=aim)]


def _assumptions(mission: Mission, event: Event) -> dict[str, object]:
    wing = mission.aircraft.glide
    if wing and not wing.bank_angle:
        return {"aircraft.glide.bank_angle": f"{GLIDE_BANK_ANGLE:g}"}
    return {}


MODEL = DescentModel(
    outcomes=envelope,
    description="an impact anywhere that a turn and a glide can reach in still air [3]",
    failure="glide",
    needs="glide",
    reads=("glide",),
    contact_section=gliding_section,
    default_harm="certain",
    no_drift_because="the template is that of still air",
    ignores_wind=True,
    assumptions=_assumptions,
)
