"""A descent under a canopy. La Cour-Harbo 2019, Section 2.2.3."""

import numpy as np

from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.descents.ballistic import ballistic
from groundrisk_cli.physics.descents.contract import Fall, Ground, Outcome, WindShares
from groundrisk_cli.physics.descents.steady import MOMENT, Steady
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.opening import height_loss
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Atmosphere, Mission


def parachute_sink_rate(mass: float, drag_area: Floats, air: Atmosphere) -> Floats:
    """Steady sink rate [m/s]. Eq. 2, with the air density that it omits."""
    return np.sqrt(2 * mass * air.gravity / (air.air_density * drag_area))


def parachute(mission: Mission, event: Event, draws: Draws) -> list[Outcome]:
    aircraft = mission.aircraft
    canopy = aircraft.parachute
    assert canopy
    drag_area = draws.of(canopy.area, SobolAxis.AREA_OR_GLIDE_SPEED) * draws.of(
        canopy.drag_coefficient, SobolAxis.DRAG_OR_RATIO
    )
    sink = parachute_sink_rate(aircraft.mass, drag_area, mission.atmosphere).astype(np.float32)
    delays = draws.of(canopy.delay, SobolAxis.DELAY)
    delay, loss = delays.astype(np.float32), height_loss(mission, delays).astype(np.float32)
    unopened = ballistic(mission, event, draws)[0] if aircraft.ballistic else None

    under_canopy, may_be_too_low = Steady(np.zeros_like(sink), sink, delay, loss), bool(loss.any())

    def descent(launch: Launch, ground: Ground | None) -> Fall:
        opened = under_canopy(launch, ground)
        if not unopened or not (ground or may_be_too_low):
            return opened
        too_low = opened.time < np.maximum(delay, np.sign(loss) * MOMENT) if ground else launch.height < loss
        return opened.mixed_with(unopened.descent(launch, ground), too_low) if too_low.any() else opened

    def wind_shares(launch: Launch) -> WindShares:
        assert open_shares
        mean, last = open_shares(launch)
        if unopened and unopened.wind_shares and (too_low := launch.height < loss).any():
            for own, other in zip((mean, last), unopened.wind_shares(launch), strict=True):
                np.copyto(own, other, where=too_low)
        return mean, last

    open_shares = under_canopy.wind_shares(mission.wind.shear)
    shares = wind_shares if open_shares else None
    outcomes = [Outcome(1 - canopy.failure_probability, descent, aircraft.contact_area("parachute"), shares)]
    if unopened:
        contact_area = unopened.contact_area or canopy.contact_area
        outcomes.append(Outcome(canopy.failure_probability, unopened.descent, contact_area, unopened.wind_shares))
    return [outcome for outcome in outcomes if outcome.probability > 0]
