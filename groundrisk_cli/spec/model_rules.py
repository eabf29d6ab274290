"""What the reader of missions must know of a descent model. `physics/descents/record.py` adds the rest."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from groundrisk_cli.spec.aircraft import MODEL_SECTIONS, Aircraft
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission


def ballistic_section(aircraft: Aircraft) -> str:
    """The contact section of an aircraft that tumbles."""
    return "ballistic"


def gliding_section(aircraft: Aircraft) -> str:
    """The contact section of an aircraft that ends in a glide, if it can glide."""
    return "glide" if aircraft.glide else "ballistic"


@dataclass(frozen=True, kw_only=True)
class ModelRules:
    """What a descent model asks of a mission. Each default is the safe one.

    Give it named functions, and no lambdas, so that a mission can be pickled.
    """

    # The failure that it assesses: ballistic, glide, parachute or flyaway. None if it may stand for any.
    failure: str | None
    # The section of the aircraft without which it cannot run.
    needs: str | None = None
    # Those of `MODEL_SECTIONS` that it reads. A sweep reuses its result while only the others change.
    reads: tuple[str, ...] = MODEL_SECTIONS
    # Names the section of the aircraft whose `contact_area` strikes a person.
    contact_section: Callable[[Aircraft], str] = ballistic_section
    # The keys of its events. A subclass of `Event` adds keys of its own.
    settings: type[Event] = Event
    # Whether the key `solver` applies.
    takes_solver: bool = False
    # The harm of an event that states none.
    default_harm: str = "energy"
    # Whether the aircraft flies on under power. Such impacts are summed by `engine/flyaway`, and are not drawn.
    flies_away: bool = False
    # Each raises `InvalidValue` for a mission that it cannot assess.
    checks: tuple[Callable[[Mission, Event], None], ...] = ()


Models = Mapping[str, ModelRules]  # by the name that a mission gives as `model`
