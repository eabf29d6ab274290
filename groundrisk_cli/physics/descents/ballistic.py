"""A fall with drag and no lift. La Cour-Harbo 2020."""

import numpy as np

from groundrisk_cli.physics.descents.ballistic_closed_form import closed_form
from groundrisk_cli.physics.descents.ballistic_ode import ode
from groundrisk_cli.physics.descents.ballistic_simplified import high_speed, long_drop
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.descents.falling import Falling, Solver
from groundrisk_cli.physics.descents.record import DescentModel
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission

SOLVERS: dict[str, Solver] = {"ode": ode, "closed_form": closed_form, "long_drop": long_drop, "high_speed": high_speed}


def ballistic(mission: Mission, event: Event, draws: Draws) -> list[Outcome]:
    """The one way in which a ballistic event ends, by the event's solver."""
    body = mission.aircraft.ballistic
    assert body
    falling = ballistic_fall(mission, event, draws)
    return [Outcome(1.0, falling, body.contact_area, falling.wind_shares(mission.wind.shear))]


def ballistic_fall(mission: Mission, event: Event, draws: Draws) -> Falling:
    """The fall of the mission's aircraft, by the event's solver."""
    body = mission.aircraft.ballistic
    assert body
    air = mission.atmosphere
    frontal_area = draws.of(body.frontal_area, SobolAxis.AREA_OR_GLIDE_SPEED)
    drag_area = frontal_area * draws.of(body.drag_coefficient, SobolAxis.DRAG_OR_RATIO)
    drag = (air.air_density * drag_area / (2 * mission.aircraft.mass)).astype(np.float32)
    return Falling(SOLVERS[event.solver], drag, air.gravity)


MODEL = DescentModel(
    outcomes=ballistic,
    description="a fall with drag, carried by the wind [2]",
    failure="ballistic",
    needs="ballistic",
    reads=("ballistic",),
    takes_solver=True,
)
