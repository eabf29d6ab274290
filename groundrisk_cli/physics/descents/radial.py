"""Crashes around the failure, as data or a fit to data gives them. Lum et al. 2011, Section III-C."""

import numpy as np

from groundrisk_cli.diagnostics.errors import located
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.crash_distances import crash_draws
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.descents.record import DescentModel
from groundrisk_cli.physics.descents.straight import Straight, fixed_aim
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.spec.distributions import Uniform
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.radial_event import Radial


def radial(mission: Mission, event: Event, draws: Draws) -> list[Outcome]:
    """The one way in which a radial event ends: each draw flies straight to the place of a crash."""
    assert isinstance(event, Radial)
    cruise_speed = mission.aircraft.cruise_speed
    ratio, nearest = crash_draws(event, draws.levels(SobolAxis.FIRST_FREE, has_tails=True))
    # These three hold where the data is silent.
    bearing = draws.of(Uniform(0, 2 * np.pi), SobolAxis.SECOND_FREE)  # radians to the right of the track
    impact_angle = np.arctan2(1, ratio)  # radians below the horizontal
    impact_speed = np.full(draws.count, cruise_speed)  # m/s
    crashes = event.crashes
    if crashes:
        # A fit is of the distance alone. Each draw takes its angle and speed from the crash with the nearest glide
        # angle, and without a fit its bearing too.
        if event.fit == "none":
            bearing = _where_known(crashes.bearing[nearest], otherwise=bearing)
        impact_angle = _where_known(np.radians(crashes.angle[nearest]), otherwise=impact_angle)
        if crashes.has_speeds:
            impact_speed = np.nan_to_num(crashes.speed[nearest], nan=np.nanmax(crashes.speed))

    aim = fixed_aim(bearing, ratio, cruise_speed)
    descent = Straight(
        forward=(impact_speed * np.cos(impact_angle)).astype(np.float32),
        sink=(impact_speed * np.sin(impact_angle)).astype(np.float32),
    )
    # The data holds the wind that it was made in.
    return [Outcome(1.0, descent, event.contact_area(mission.aircraft), feels_wind=False, aim=aim)]


def _where_known(values: Floats, otherwise: Floats) -> Floats:
    return np.where(np.isnan(values), otherwise, values)


def _check_fit(mission: Mission, event: Event, lowest: float) -> None:
    """Makes one draw, so that a fit that fails is reported at its key before the calculation starts."""
    assert isinstance(event, Radial)
    with located(mission.where(f"{event.key}.fit")):
        crash_draws(event, np.zeros(1))


def _assumptions(mission: Mission, event: Event) -> dict[str, object]:
    if event.lethal_area == "jarus" and not event.has_impact_speed:
        return {f"{event.key}.impact_speed": "the cruise speed"}
    return {}


MODEL = DescentModel(
    outcomes=radial,
    description="crash distances from data, scaled with height [5]",
    failure=None,
    reads=("ballistic",),
    settings=Radial,
    no_drift_because="crash data holds the wind that it was made in",
    check_flight=_check_fit,
    assumptions=_assumptions,
)
