"""An impact anywhere that a glide can reach, each place as likely as the next. Wu and Clothier 2012."""

import numpy as np

from groundrisk_cli.physics.arrays import empty_singles
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.descents.envelope_aim import aim_inside
from groundrisk_cli.physics.descents.record import DescentModel
from groundrisk_cli.physics.descents.straight import Straight, aimed
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.physics.failure_state import FailureState
from groundrisk_cli.physics.templates import GLIDE_BANK_ANGLE, TURN_SHARE, bank_angle, turn_radius_at
from groundrisk_cli.spec.distributions import Uniform
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.model_rules import gliding_section


def envelope(mission: Mission, event: Event, draws: Draws) -> list[Outcome]:
    """The one way in which the event ends: each draw flies straight to its own place in the template."""
    wing = mission.aircraft.glide
    assert wing
    ratio = draws.of(wing.ratio, SobolAxis.DRAG_OR_RATIO).astype(np.float32)
    speed = draws.of(wing.speed, SobolAxis.AREA_OR_GLIDE_SPEED).astype(np.float32)
    around = draws.of(Uniform(0, 1), SobolAxis.FIRST_FREE).astype(np.float32)
    outwards = draws.of(Uniform(0, 1), SobolAxis.SECOND_FREE).astype(np.float32)
    bank = bank_angle(mission)
    turn_radius = turn_radius_at(speed.astype(float), bank, mission.atmosphere.gravity).astype(np.float32)
    shrink = np.float32(np.cos(np.radians(bank)))

    def aim(state: FailureState) -> FailureState:
        airspeed, sink, along, right = empty_singles(4, like=state.launch.height)
        aim_inside(
            state.launch.height,
            ratio,
            speed,
            turn_radius,
            around,
            outwards,
            shrink,
            np.float32(TURN_SHARE),
            airspeed,
            sink,
            along,
            right,
        )
        return aimed(state, airspeed, sink, along, right)

    # However it got there, it ends in its glide.
    descent = Straight(forward=speed, sink=speed / ratio)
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
