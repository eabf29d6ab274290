"""The failures that a mission assesses."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from groundrisk_cli.diagnostics.errors import AlreadyReported, InvalidValue, closest
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.aircraft import Aircraft, Ballistic, Glide, Parachute
from groundrisk_cli.spec.harm import Harm, parse_harm
from groundrisk_cli.spec.parsers import as_written, check_label, list_of, quantity, word_or
from groundrisk_cli.spec.schema import Entry, choice, fill_in, from_the_caller, section, setting
from groundrisk_cli.spec.units import AREA, NUMBER, RATE, SHARE

if TYPE_CHECKING:
    from groundrisk_cli.spec.model_rules import ModelRules, Models

SOLVERS = ("ode", "closed_form", "long_drop", "high_speed")  # of a ballistic fall
PHASES = ("hover", "climb", "cruise", "descent")  # of a flight
_MOST_LISTED_PHASES = 20  # repeats included

_lethal_area = word_or(quantity(AREA, 1e-4, 1e6), as_written("jarus", "avanzini", "lum"), "m2")


def _phases(entry: Entry) -> tuple[str, ...]:
    """One phase or a list of them, in the order of `PHASES`."""
    parse_phase = choice(*PHASES)
    if not isinstance(entry.node.value, list):
        return (parse_phase(entry),)
    listed = list_of(parse_phase, _MOST_LISTED_PHASES)(entry)
    if not listed:
        raise InvalidValue(f"is empty. Give some of: {', '.join(PHASES)}.")
    return tuple(phase for phase in PHASES if phase in listed)


@dataclass(frozen=True, kw_only=True)
class Event:
    """One way in which the flight can fail. A descent model with keys of its own has a subclass."""

    name: str = ""  # its key under `events`
    model: str = setting(from_the_caller)  # the name of its descent model
    rate: float = setting(quantity(RATE, 0, 1000), hint="failures per flight hour, such as 1/1000")
    lethal_area: float | str = setting(_lethal_area, "jarus")  # m2, or the model that gives it for each impact
    debris_factor: float | None = setting(quantity(NUMBER, 1, 1000), None)  # multiplies the `avanzini` area
    exposed: float = setting(quantity(SHARE, 0, 1), 1.0)  # the share of people in the open
    harm: Harm = setting(parse_harm, Harm(model="energy"))
    solver: str = setting(choice(*SOLVERS), "ode")
    phases: tuple[str, ...] = setting(_phases, ())  # in which it can happen; empty for all
    known_models: "Models" = field(default_factory=dict, compare=False, repr=False)

    @property
    def rules(self) -> "ModelRules":
        """The rules of its descent model."""
        return self.known_models[self.model]

    @property
    def flies_away(self) -> bool:
        """Whether its impacts are a flyaway's, which are summed. All others are drawn."""
        return self.rules.flies_away

    @property
    def key(self) -> str:
        """Its dotted key in the mission."""
        return f"events.{self.name}"

    @property
    def has_impact_speed(self) -> bool:
        """False where the speed of its impacts is not known."""
        return True

    @property
    def files(self) -> list[Path]:
        """The input files that its keys name."""
        return []

    def contact_area(self, aircraft: Aircraft) -> float | None:
        """The area [m2] with which the aircraft strikes a person in this event, if the mission gives it."""
        section_name = self.rules.contact_section(aircraft)
        contact_section: Ballistic | Glide | Parachute | None = getattr(aircraft, section_name)
        return contact_section.contact_area if contact_section else None

    def complete(self, entry: Entry) -> None:
        """Called once its keys are read. A subclass checks its own keys against each other here."""


def parse_events(entry: Entry, models: "Models") -> tuple[Event, ...]:
    """The `events` of a mission, each of which uses one of `models`."""
    example = "at least one event, such as `ballistic: {rate: 1/1000}`"
    given = entry.children(example)
    if not given:
        raise InvalidValue(f"is empty. Give {example}.")
    if len(given) > sizes.MAX_EVENTS:
        raise InvalidValue(
            f"has {len(given)} events, over the limit of {sizes.MAX_EVENTS}. Merge those that are alike."
        )
    events = []
    for name, child in given.items():
        with entry.problems.gather(child.where):
            events.append(_parse_event(name, child, models))
    return tuple(events)


def _parse_event(name: str, entry: Entry, models: "Models") -> Event:
    entry.origins[entry.key] = entry.where
    if check_label(name) != name:
        raise InvalidValue("has stray spaces or line breaks in its name. Remove them.")
    given = entry.children("at least its `rate` per flight hour")
    if "model" not in given and name not in models:
        _report_missing_model(name, entry, models)

    # The model decides which keys the event has, so it is looked up before they are read.
    entry = entry.with_default("model", name)
    stated_model = entry.children()["model"].node.value
    rules = models.get(str(stated_model).strip().lower())
    event_class = rules.settings if rules else Event
    event = section(event_class, model=choice(*models))(entry)
    fill_in(event, name=name, known_models=models)
    event.complete(entry)
    if rules and "harm" not in given:
        harm_model = rules.default_harm if event.has_impact_speed else "certain"
        fill_in(event, harm=Harm(model=harm_model))
    return event


def _report_missing_model(name: str, entry: Entry, models: "Models") -> NoReturn:
    meant = closest(name, models)
    advice = f'Did you mean "{meant}"? Otherwise add' if meant else "Add"
    entry.problems.add(entry.where, f"is no model's name. {advice} `model:` with one of: {', '.join(models)}.")
    # Read on under any model, to find the event's other mistakes.
    any_model = next(iter(models))
    section(Event, model=choice(*models))(entry.with_default("model", any_model))
    raise AlreadyReported
