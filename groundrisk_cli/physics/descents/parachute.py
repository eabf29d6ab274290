"""A descent under a canopy. La Cour-Harbo 2019, Section 2.2.3."""

import math
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue, input_error
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.descents.ballistic import ballistic_fall
from groundrisk_cli.physics.descents.contract import Fall, Outcome, UnevenGround, WindShares
from groundrisk_cli.physics.descents.falling import Falling
from groundrisk_cli.physics.descents.record import DescentModel
from groundrisk_cli.physics.descents.steady import Steady
from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.physics.failure_state import Launch
from groundrisk_cli.physics.opening import height_loss, opening_height
from groundrisk_cli.physics.picked import Picked
from groundrisk_cli.spec.aircraft import Aircraft
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Atmosphere, Mission
from groundrisk_cli.spec.wind import Shear


def parachute_sink_rate(mass: float, drag_area: Floats, air: Atmosphere) -> Floats:
    """Steady sink rate [m/s] of `mass` [kg] under a canopy of `drag_area` [m2]: its area times its drag coefficient.

    Eq. 2, with the air density that it omits.
    """
    return np.sqrt(2 * mass * air.gravity / (air.air_density * drag_area))


def parachute(mission: Mission, event: Event, draws: Draws) -> list[Outcome]:
    """The ways in which a parachute event ends: the canopy works, or it fails and the aircraft falls."""
    aircraft = mission.aircraft
    canopy = aircraft.parachute
    assert canopy
    under_canopy = _descent_under_canopy(mission, draws)
    unopened = ballistic_fall(mission, event, draws) if aircraft.ballistic else None

    shear = mission.wind.shear
    deployment = _Deployment(under_canopy, unopened, shear, may_be_too_low=bool(under_canopy.loss.any()))
    wind_shares = deployment.wind_shares if shear else None
    outcomes = [Outcome(1 - canopy.failure_probability, deployment.descent, event.contact_area(aircraft), wind_shares)]
    if unopened and aircraft.ballistic:
        contact_area = aircraft.ballistic.contact_area or canopy.contact_area
        outcomes.append(Outcome(canopy.failure_probability, unopened, contact_area, unopened.wind_shares(shear)))
    return [outcome for outcome in outcomes if outcome.probability > 0]


def _descent_under_canopy(mission: Mission, draws: Draws) -> Steady:
    canopy = mission.aircraft.parachute
    assert canopy
    area = draws.of(canopy.area, SobolAxis.AREA_OR_GLIDE_SPEED)
    drag_area = area * draws.of(canopy.drag_coefficient, SobolAxis.DRAG_OR_RATIO)
    sink = parachute_sink_rate(mission.aircraft.mass, drag_area, mission.atmosphere).astype(np.float32)
    delay = draws.of(canopy.delay, SobolAxis.DELAY)
    loss = height_loss(mission, delay)
    return Steady(forward=np.zeros_like(sink), sink=sink, delay=delay.astype(np.float32), loss=loss.astype(np.float32))


@dataclass(frozen=True)
class _Deployment:
    """A canopy that works. A draw that meets the ground before the canopy is open falls ballistically all the same."""

    under_canopy: Steady
    unopened: Falling | None  # that fall, if the aircraft has a ballistic section
    shear: Shear | None
    may_be_too_low: bool  # over flat ground: whether any draw loses height while the canopy opens

    def descent(self, launch: Launch, ground: UnevenGround | None) -> Fall:
        fall = self.under_canopy(launch, ground)
        if not self.unopened:
            return fall
        if ground:
            too_low = Picked(fall.time < self.under_canopy.bend_time)
        elif self.may_be_too_low:
            too_low = Picked(launch.height < self.under_canopy.loss)
        else:
            return fall
        if not too_low:
            return fall
        unopened = self.unopened.among(too_low)
        return fall.mixed_with(unopened(too_low.of_launch(launch), ground.among(too_low) if ground else None), too_low)

    def wind_shares(self, launch: Launch) -> WindShares:
        shares_under_canopy = self.under_canopy.wind_shares(self.shear)
        assert shares_under_canopy
        shares = shares_under_canopy(launch)
        if not (self.unopened and self.shear and self.may_be_too_low):
            return shares
        too_low = Picked(launch.height < self.under_canopy.loss)
        if too_low:
            falling = self.unopened.among(too_low).shares(too_low.of_launch(launch), self.shear.exponent)
            too_low.put(falling.mean, shares.mean)
            too_low.put(falling.at_impact, shares.at_impact)
        return shares


def _contact_section(aircraft: Aircraft) -> str:
    if aircraft.parachute and not aircraft.parachute.contact_area and aircraft.ballistic:
        return "ballistic"
    return "parachute"


def _require_fall_for_failed_canopy(mission: Mission, event: Event) -> None:
    canopy = mission.aircraft.parachute
    if canopy and canopy.failure_probability and not mission.aircraft.ballistic:
        raise InvalidValue("a failed parachute falls ballistically. Add aircraft.ballistic.")


def _require_fall_for_low_failure(mission: Mission, event: Event, lowest: float) -> None:
    """`lowest` is the route's least height [m]."""
    aircraft = mission.aircraft
    if aircraft.ballistic or not aircraft.parachute or math.isinf(lowest):
        return
    is_uncertain = bool(aircraft.navigation.height_sd) or not isinstance(aircraft.parachute.delay, float)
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
    checks=(_require_fall_for_failed_canopy,),
    check_flight=_require_fall_for_low_failure,
    assumptions=_assumptions,
)
