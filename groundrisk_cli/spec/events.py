"""The failures that a mission assesses."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from groundrisk_cli.diagnostics.errors import AlreadyReported, InvalidValue, closest
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.aircraft import Aircraft, Ballistic, Glide, Parachute
from groundrisk_cli.spec.harm import Harm, parse_harm
from groundrisk_cli.spec.schema import (
    Entry,
    check_label,
    choice,
    from_the_caller,
    list_of,
    quantity,
    section,
    setting,
    with_key,
    word_or,
)
from groundrisk_cli.spec.units import AREA, NUMBER, RATE, SHARE

if TYPE_CHECKING:
    from groundrisk_cli.spec.model_rules import ModelRules, Models

SOLVERS = ("ode", "closed_form", "long_drop", "high_speed")
PHASES = ("hover", "climb", "cruise", "descent")
_LETHAL_AREAS = {name: name for name in ("jarus", "avanzini", "lum")}


def _phases(entry: Entry) -> tuple[str, ...]:
    phase = choice(*PHASES)
    named = list_of(phase, 20)(entry) if isinstance(entry.node.value, list) else (phase(entry),)
    if not named:
        raise InvalidValue(f"is empty. Give some of: {', '.join(PHASES)}.")
    return tuple(name for name in PHASES if name in named)


@dataclass(frozen=True, kw_only=True)
class Event:
    name: str = ""
    model: str = setting(from_the_caller)
    rate: float = setting(quantity(RATE, 0, 1000), hint="failures per flight hour, such as 1/1000")
    lethal_area: float | str = setting(word_or(quantity(AREA, 1e-4, 1e6), _LETHAL_AREAS, "m2"), "jarus")
    debris_factor: float | None = setting(quantity(NUMBER, 1, 1000), None)
    exposed: float = setting(quantity(SHARE, 0, 1), 1.0)
    harm: Harm = setting(parse_harm, Harm(model="energy"))
    solver: str = setting(choice(*SOLVERS), "ode")
    phases: tuple[str, ...] = setting(_phases, ())
    known_models: "Models" = field(default_factory=dict, compare=False, repr=False)

    @property
    def rules(self) -> "ModelRules":
        """Those of its model."""
        return self.known_models[self.model]

    @property
    def flies_away(self) -> bool:
        """Whether its impacts are a flyaway's, which are summed. All others are drawn."""
        return self.rules.flies_away

    @property
    def key(self) -> str:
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
        part: Ballistic | Glide | Parachute | None = getattr(aircraft, self.rules.contact_section(aircraft))
        return part.contact_area if part else None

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
            events.append(_event(name, child, models))
    return tuple(events)


def _event(name: str, entry: Entry, models: "Models") -> Event:
    entry.origins[entry.key] = entry.where
    if check_label(name) != name:
        raise InvalidValue("has stray spaces or line breaks in its name. Remove them.")
    parse_model = choice(*models)
    given = entry.children("at least its `rate` per flight hour")
    if "model" not in given and name not in models:
        near = closest(name, models)
        guess = f'Did you mean "{near}"? Otherwise add' if near else "Add"
        entry.problems.add(entry.where, f"is no model's name. {guess} `model:` with one of: {', '.join(models)}.")
        # Read on under any model, to find the event's other mistakes.
        section(Event, model=parse_model)(with_key(entry, "model", next(iter(models))))
        raise AlreadyReported

    entry = with_key(entry, "model", name)
    model = str(entry.children("")["model"].node.value).strip().lower()
    rules = models.get(model)
    event = section(rules.settings if rules else Event, model=parse_model)(entry)
    vars(event).update(name=name, known_models=models)
    event.complete(entry)
    if rules and "harm" not in given:
        vars(event)["harm"] = Harm(model=rules.default_harm if event.has_impact_speed else "certain")
    return event
