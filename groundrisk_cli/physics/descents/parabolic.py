"""A fall with no drag, which no wind affects. Avanzini and Martinez 2019."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.physics.arrays import Floats, Singles, empty_singles
from groundrisk_cli.physics.descents.contract import Fall, Outcome, Scatter
from groundrisk_cli.physics.descents.falling import Falling
from groundrisk_cli.physics.descents.record import DescentModel
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.spec.distributions import Uniform
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.schema import choice, setting

# The probability within the 1-sigma ellipse, and in the rings out to 2 and 3. The other 1.1% is shared among them.
RING_SHARES = np.array([0.394, 0.471, 0.124]) / 0.989
_RING_AREAS = [0, 1, 4, 9]  # within 0, 1, 2 and 3 sigma, in areas of the 1-sigma ellipse


@dataclass(frozen=True, kw_only=True)
class Parabolic(Event):
    """The keys of a parabolic event."""

    sif: str = setting(choice("sampled", "ellipses"), "sampled")  # the form of the paper's statistical impact footprint


def parabolic(mission: Mission, event: Event, draws: Draws) -> list[Outcome]:
    """The one way in which a parabolic event ends."""
    descent = Falling(_parabola, np.zeros(draws.count, np.float32), mission.atmosphere.gravity)
    scatter = _three_ellipses(draws) if isinstance(event, Parabolic) and event.sif == "ellipses" else None
    return [Outcome(1.0, descent, event.contact_area(mission.aircraft), feels_wind=False, scatter=scatter)]


def _parabola(launch: Launch, drag: Singles, gravity: float) -> Fall:
    distance, time, forward, sink = empty_singles(4, like=launch.height)
    _fall_freely(launch.height, launch.airspeed, launch.sink, np.float32(gravity), distance, time, forward, sink)
    return Fall(distance, time, forward, sink)


@kernel
def _fall_freely(
    height: Singles,  # m
    airspeed: Singles,  # m/s
    start_sink: Singles,  # m/s
    gravity: np.float32,  # m/s2
    # Filled, as in `Fall`:
    distance: Singles,  # m
    time: Singles,  # s
    forward: Singles,  # m/s
    sink: Singles,  # m/s
) -> None:
    states, draws = height.shape
    for s in range(states):
        for d in range(draws):
            sink[s, d] = np.sqrt(start_sink[s, d] * start_sink[s, d] + (gravity + gravity) * height[s, d])
        for d in range(draws):
            time[s, d] = (sink[s, d] - start_sink[s, d]) / gravity
        for d in range(draws):
            forward[s, d] = airspeed[s, d]
            distance[s, d] = airspeed[s, d] * time[s, d]


def _three_ellipses(draws: Draws) -> Scatter:
    """Each ring's probability is spread evenly over that ring, and not over its whole ellipse as printed."""
    level = draws.of(Uniform(0, 1), SobolAxis.FIRST_FREE)
    ring_levels = np.append(0, np.cumsum(RING_SHARES))
    sigmas = np.sqrt(np.interp(level, ring_levels, _RING_AREAS))
    angle = draws.of(Uniform(0, 2 * np.pi), SobolAxis.SECOND_FREE)
    sigmas_along = (sigmas * np.cos(angle)).astype(np.float32)
    sigmas_right = (sigmas * np.sin(angle)).astype(np.float32)

    def scatter(along: Singles, right: Singles) -> tuple[Singles, Singles]:
        return _offsets_at(sigmas_along, along, draws.weights), _offsets_at(sigmas_right, right, draws.weights)

    return scatter


def _offsets_at(sigmas: Singles, offsets: Singles, weights: Floats) -> Singles:
    """The offsets [m] that lie so many standard deviations from the mean of each state's `offsets` [m]."""
    scattered = np.empty_like(offsets)
    _scatter(sigmas, offsets, weights, scattered)
    return scattered


@kernel
def _scatter(sigmas: Singles, offsets: Singles, weights: Floats, scattered: Singles) -> None:
    states, draws = offsets.shape
    for s in range(states):
        mean = 0.0
        for d in range(draws):
            mean += weights[d] * offsets[s, d]
        variance = 0.0
        for d in range(draws):
            variance += weights[d] * (offsets[s, d] - mean) ** 2
        for d in range(draws):
            scattered[s, d] = mean + np.sqrt(variance) * sigmas[d]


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
