"""A fall with drag and no lift. La Cour-Harbo 2020."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from groundrisk_cli.physics.arrays import Singles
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

_MAX_ROUNDS = 6  # of solving a fall, and finding where its curve meets the terrain
_SETTLED = 0.1  # of the fall time: that near its end, the curve errs by under 1% of the height
_LEAST_DROP = np.float32(0.5)  # m: a shorter fall is not given to a solver

# Each takes the launch, `drag` (the paper's c / m [1/m], one value a draw) and `gravity` [m/s2].
SOLVERS: dict[str, Callable[..., Fall]] = {
    "ode": ode,
    "closed_form": closed_form,
    "long_drop": long_drop,
    "high_speed": high_speed,
}


def ballistic(mission: Mission, event: Event, draws: Draws) -> list[Outcome]:
    """The one way in which a ballistic event ends, by the event's solver."""
    body = mission.aircraft.ballistic
    assert body
    air = mission.atmosphere
    shear = mission.wind.shear
    frontal_area = draws.of(body.frontal_area, SobolAxis.AREA_OR_GLIDE_SPEED)
    drag_area = frontal_area * draws.of(body.drag_coefficient, SobolAxis.DRAG_OR_RATIO)
    drag = (air.air_density * drag_area / (2 * mission.aircraft.mass)).astype(np.float32)
    solve = partial(SOLVERS[event.solver], drag=drag, gravity=air.gravity)

    def wind_shares(launch: Launch) -> WindShares:
        assert shear
        return ballistic_shares(launch, solve(launch), shear.exponent, drag, air.gravity)

    return [Outcome(1.0, partial(fall_to_ground, solve), body.contact_area, wind_shares if shear else None)]


def fall_to_ground(solve: Callable[[Launch], Fall], launch: Launch, ground: Ground | None) -> Fall:
    """The fall onto flat or uneven ground, where `solve` gives the end of a fall of any height.

    The curve to that end shows the height that meets uneven ground, and the fall is solved again for that height.
    """
    fall = solve(launch)
    if not ground:
        return fall
    drop = launch.height
    for _ in range(_MAX_ROUNDS):
        landing = ground(_curve_to(fall, drop, launch))
        # No solver ends above its start. Such a short flight is as good as a parabola, which the curve follows.
        is_solvable = landing.drop > _LEAST_DROP
        is_unsettled = is_solvable & (np.abs(landing.fall.time - fall.time) > _SETTLED * fall.time)
        drop = np.where(is_solvable, landing.drop, np.minimum(drop, _LEAST_DROP))
        fall = solve(replace(launch, height=drop))
        if not is_unsettled.any():
            break
    return landing.fall.mixed_with(fall, is_solvable)


def _curve_to(fall: Fall, drop: Singles, launch: Launch) -> Trajectory:
    """The curve from the launch to the end of a fall of `drop` [m], which goes straight on from there."""
    return Trajectory(
        forward=launch.airspeed,
        sink=launch.sink,
        time=fall.time,
        distance=fall.distance,
        drop=drop,
        last_forward=fall.forward,
        last_sink=fall.sink,
        then_forward=fall.forward,
        then_sink=fall.sink,
    )


MODEL = DescentModel(
    outcomes=ballistic,
    description="a fall with drag, carried by the wind [2]",
    failure="ballistic",
    needs="ballistic",
    reads=("ballistic",),
    takes_solver=True,
)
