"""A fall with no drag, which no wind affects. Avanzini and Martinez 2019."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from groundrisk_cli.physics.arrays import Singles
from groundrisk_cli.physics.descents.ballistic import to_the_ground
from groundrisk_cli.physics.descents.contract import Fall, Ground, Outcome, Scatter
from groundrisk_cli.physics.descents.record import DescentModel
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.spec.distributions import Uniform
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.schema import choice, setting

# The probability within the 1-sigma ellipse, and in the rings out to 2 and 3. The other 1.1% is shared among them.
RING_SHARES = np.array([0.394, 0.471, 0.124]) / 0.989


@dataclass(frozen=True, kw_only=True)
class Parabolic(Event):
    """`sif` is the form of the paper's statistical impact footprint."""

    sif: str = setting(choice("sampled", "ellipses"), "sampled")


def parabolic(mission: Mission, event: Event, draws: Draws) -> list[Outcome]:
    gravity = np.float32(mission.atmosphere.gravity)

    def solve(launch: Launch) -> Fall:
        sink = np.sqrt(launch.sink**2 + 2 * gravity * launch.height)
        time = (sink - launch.sink) / gravity
        return Fall(launch.airspeed * time, time, launch.airspeed.copy(), sink)

    def descent(launch: Launch, ground: Ground | None) -> Fall:
        return to_the_ground(solve, launch, ground) if ground else solve(launch)

    scatter = _in_three_ellipses(draws) if isinstance(event, Parabolic) and event.sif == "ellipses" else None
    return [Outcome(1.0, descent, event.contact_area(mission.aircraft), feels_wind=False, scatter=scatter)]


def _in_three_ellipses(draws: Draws) -> Scatter:
    """Each ring's probability is spread evenly over that ring, and not over its whole ellipse as printed."""
    level = draws.of(Uniform(0, 1), SobolAxis.FIRST_FREE)
    sigmas = np.sqrt(np.interp(level, np.append(0, np.cumsum(RING_SHARES)), [0, 1, 4, 9]))
    angle = draws.of(Uniform(0, 2 * np.pi), SobolAxis.SECOND_FREE)
    ahead, aside = ((sigmas * part(angle)).astype(np.float32) for part in (np.cos, np.sin))

    def spread(values: Singles, units: Singles) -> Singles:
        mean, sd = (each(axis=1, keepdims=True, dtype=float).astype(np.float32) for each in (values.mean, values.std))
        return np.asarray(mean + sd * units)

    return lambda along, right: (spread(along, ahead), spread(right, aside))


if TYPE_CHECKING:
    pass


MODEL = DescentModel(
    outcomes=parabolic,
    description="a fall with no drag and no wind [4]",
    failure="ballistic",
    reads=("ballistic",),
    settings=Parabolic,
    no_drift_because="no wind affects this model",
    ignores_wind=True,
    has_corridors=True,
)
