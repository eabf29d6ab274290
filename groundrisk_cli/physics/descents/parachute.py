"""A descent under a canopy. La Cour-Harbo 2019, Section 2.2.3."""

import math

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue, input_error
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.descents.ballistic import ballistic
from groundrisk_cli.physics.descents.contract import Fall, Ground, Outcome, WindShares
from groundrisk_cli.physics.descents.record import DescentModel
from groundrisk_cli.physics.descents.steady import MOMENT, Steady
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.opening import height_loss, opening_height
from groundrisk_cli.spec.aircraft import Aircraft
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
    outcomes = [Outcome(1 - canopy.failure_probability, descent, event.contact_area(aircraft), shares)]
    if unopened:
        contact_area = unopened.contact_area or canopy.contact_area
        outcomes.append(Outcome(canopy.failure_probability, unopened.descent, contact_area, unopened.wind_shares))
    return [outcome for outcome in outcomes if outcome.probability > 0]


def _contact_section(aircraft: Aircraft) -> str:
    is_unstated = aircraft.parachute and not aircraft.parachute.contact_area
    return "ballistic" if is_unstated and aircraft.ballistic else "parachute"


def _failed_canopy_can_fall(mission: Mission, event: Event) -> None:
    canopy = mission.aircraft.parachute
    if canopy and canopy.failure_probability and not mission.aircraft.ballistic:
        raise InvalidValue("a failed parachute falls ballistically. Add aircraft.ballistic.")


def _low_failure_can_fall(mission: Mission, event: Event, lowest: float) -> None:
    aircraft = mission.aircraft
    if aircraft.ballistic or not aircraft.parachute or math.isinf(lowest):
        return
    is_uncertain = aircraft.navigation.height_sd or not isinstance(aircraft.parachute.delay, float)
    sure_height = 0 if is_uncertain else lowest
    if opening_height(mission) > sure_height:
        raise input_error(
            mission.where("aircraft.ballistic"),
            f"is missing. The parachute needs {opening_height(mission):.0f} m to open, and from lower the aircraft "
            "falls ballistically. Add the section.",
        )


def _assumptions(mission: Mission, event: Event) -> dict[str, object]:
    canopy = mission.aircraft.parachute
    assert canopy
    assumed: dict[str, object] = {"aircraft.parachute.failure_probability": canopy.failure_probability}
    if canopy.height_loss is None:
        assumed["aircraft.parachute.height_loss"] = f"{opening_height(mission):.3g} m"
    if event.harm.model == "blunt" and _contact_section(mission.aircraft) == "ballistic":
        assumed["aircraft.parachute.contact_area"] = "that of the ballistic section"
    return assumed


MODEL = DescentModel(
    outcomes=parachute,
    description="a delay, then a drift under the canopy [1]",
    failure="parachute",
    needs="parachute",
    reads=("ballistic", "parachute"),
    contact_section=_contact_section,
    takes_solver=True,
    checks=(_failed_canopy_can_fall,),
    check_flight=_low_failure_can_fall,
    assumptions=_assumptions,
)
