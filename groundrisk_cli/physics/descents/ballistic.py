"""A fall with drag and no lift. La Cour-Harbo 2020."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from groundrisk_cli.physics.descents.ballistic_closed_form import closed_form
from groundrisk_cli.physics.descents.ballistic_ode import ode
from groundrisk_cli.physics.descents.ballistic_simplified import high_speed, long_drop
from groundrisk_cli.physics.descents.contract import Fall, Ground, Outcome, Trajectory, WindShares
from groundrisk_cli.physics.descents.record import DescentModel
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.shear import ballistic_shares
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission

_MOST_ROUNDS = 6
_SETTLED = 0.1  # of the fall time: that near its end, the curve errs by under 1% of the height
_LEAST_DROP = np.float32(0.5)  # m

SOLVERS: dict[str, Callable[..., Fall]] = {
    "ode": ode,
    "closed_form": closed_form,
    "long_drop": long_drop,
    "high_speed": high_speed,
}


def ballistic(mission: Mission, event: Event, draws: Draws) -> list[Outcome]:
    body, air = mission.aircraft.ballistic, mission.atmosphere
    assert body
    drag_area = draws.of(body.frontal_area, SobolAxis.AREA_OR_GLIDE_SPEED) * draws.of(
        body.drag_coefficient, SobolAxis.DRAG_OR_RATIO
    )
    drag = (air.air_density * drag_area / (2 * mission.aircraft.mass)).astype(np.float32)
    solve = partial(SOLVERS[event.solver], drag=drag, gravity=air.gravity)

    def descent(launch: Launch, ground: Ground | None) -> Fall:
        return to_the_ground(solve, launch, ground) if ground else solve(launch)

    def wind_shares(launch: Launch) -> WindShares:
        return ballistic_shares(launch, solve(launch), shear.exponent if shear else 0, drag, air.gravity)

    shear = mission.wind.shear
    return [Outcome(1.0, descent, body.contact_area, wind_shares if shear else None)]


def to_the_ground(solve: Callable[[Launch], Fall], launch: Launch, ground: Ground) -> Fall:
    """A solver gives the end of a fall of any height. The curve to that end shows the height that meets the ground."""
    drop, fall = launch.height, solve(launch)
    for _ in range(_MOST_ROUNDS):
        end = (fall.forward, fall.sink)
        met = ground(Trajectory(launch.airspeed, launch.sink, fall.time, fall.distance, drop, *end, *end))
        # No solver ends above its start. Such a short flight is as good as a parabola, which the curve follows.
        below = met.drop > _LEAST_DROP
        settled = not (below & (np.abs(met.fall.time - fall.time) > _SETTLED * fall.time)).any()
        drop = np.where(below, met.drop, np.minimum(drop, _LEAST_DROP))
        fall = solve(replace(launch, height=drop))
        if settled:
            break
    return met.fall.mixed_with(fall, below)


MODEL = DescentModel(
    outcomes=ballistic,
    description="a fall with drag, carried by the wind [2]",
    failure="ballistic",
    needs="ballistic",
    reads=("ballistic",),
    takes_solver=True,
)
