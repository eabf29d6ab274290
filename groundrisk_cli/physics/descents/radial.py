"""Crashes around the failure, as data or a fit to data gives them. Lum et al. 2011, Section III-C."""

import numpy as np

from groundrisk_cli.diagnostics.errors import located
from groundrisk_cli.physics.crash_distances import crash_draws
from groundrisk_cli.physics.descents.contract import Fall, Ground, Outcome
from groundrisk_cli.physics.descents.record import DescentModel
from groundrisk_cli.physics.descents.straight import aimed, straight
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.spec.distributions import Uniform
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.radial_event import Radial


def radial(mission: Mission, event: Event, draws: Draws) -> list[Outcome]:
    assert isinstance(event, Radial)
    ratio, nearest = crash_draws(event, draws.of(Uniform(0, 1), SobolAxis.FIRST_FREE))
    bearing, angle = draws.of(Uniform(0, 2 * np.pi), SobolAxis.SECOND_FREE), np.arctan2(1, ratio)
    speed = np.full(draws.count, mission.aircraft.cruise_speed)
    if crashes := event.crashes:
        # A fit is of the distance alone. Each draw takes the rest from the crash with the nearest glide angle.
        known = crashes.bearing[nearest] + (0 if event.fit == "none" else np.nan)
        bearing = np.where(np.isnan(known), bearing, known)
        angle = np.where(np.isnan(crashes.angle[nearest]), angle, np.radians(crashes.angle[nearest]))
        if crashes.has_speeds:
            speed = np.nan_to_num(crashes.speed[nearest], nan=np.nanmax(crashes.speed))

    def descent(launch: Launch, ground: Ground | None) -> Fall:
        fall = straight(launch, ground)
        fall.forward[:], fall.sink[:] = speed * np.cos(angle), speed * np.sin(angle)
        return fall

    return [
        Outcome(
            1.0,
            descent,
            event.contact_area(mission.aircraft),
            feels_wind=False,  # the data holds the wind that it was made in
            aim=lambda state: aimed(state, bearing, ratio, mission.aircraft.cruise_speed),
        )
    ]


def _fit_succeeds(mission: Mission, event: Event, lowest: float) -> None:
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
    check_flight=_fit_succeeds,
    assumptions=_assumptions,
)
