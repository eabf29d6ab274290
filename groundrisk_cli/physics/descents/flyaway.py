"""Flight under power, with no control. La Cour-Harbo 2019, Section 2.2.4; `physics/flyaway.py` has its equations."""

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.physics.descents.record import DescentModel
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.model_rules import gliding_section


def _require_glide_or_fall(mission: Mission, event: Event) -> None:
    aircraft = mission.aircraft
    if aircraft.flyaway and not (aircraft.glide or aircraft.ballistic):
        raise InvalidValue("a flyaway ends in a glide or a fall. Add aircraft.glide or aircraft.ballistic.")


def _require_endurance(mission: Mission, event: Event) -> None:
    if mission.aircraft.endurance is None:
        raise InvalidValue("a flyaway's range follows from the endurance. Add aircraft.endurance.")


MODEL = DescentModel(
    outcomes=None,
    flies_away=True,
    description="flight in any direction, for up to the endurance that is left [1]",
    failure="flyaway",
    needs="flyaway",
    reads=("ballistic", "glide", "flyaway"),
    contact_section=gliding_section,
    checks=(_require_glide_or_fall, _require_endurance),
)
