"""The failures that a mission assesses."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from groundrisk_cli.diagnostics.errors import AlreadyReported, InvalidValue, closest
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.distributions import Uncertain
from groundrisk_cli.spec.harm import Harm, parse_harm
from groundrisk_cli.spec.schema import (
    Entry,
    check_label,
    choice,
    existing_file,
    list_of,
    quantity,
    section,
    setting,
    uncertain,
    whole_number,
    with_key,
    word_or,
)
from groundrisk_cli.spec.units import AREA, LENGTH, NUMBER, RATE, SHARE

if TYPE_CHECKING:
    from groundrisk_cli.spec.crashes import CrashTable

# Each model, with the kind of failure that it stands for. Crash data may hold any.
MODELS = {
    "ballistic": "ballistic",
    "glide": "glide",
    "parachute": "parachute",
    "flyaway": "flyaway",
    "parabolic": "ballistic",
    "radial": None,
    "envelope": "glide",
}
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
    model: str = setting(choice(*MODELS))
    rate: float = setting(quantity(RATE, 0, 1000), hint="failures per flight hour, such as 1/1000")
    lethal_area: float | str = setting(word_or(quantity(AREA, 1e-4, 1e6), _LETHAL_AREAS, "m2"), "jarus")
    debris_factor: float | None = setting(quantity(NUMBER, 1, 1000), None)
    exposed: float = setting(quantity(SHARE, 0, 1), 1.0)
    harm: Harm = setting(parse_harm, Harm(model="energy"))
    solver: str = setting(choice(*SOLVERS), "ode")
    phases: tuple[str, ...] = setting(_phases, ())

    @property
    def key(self) -> str:
        return f"events.{self.name}"

    @property
    def has_impact_speed(self) -> bool:
        return self.model != "envelope"

    @property
    def files(self) -> list[Path]:
        return []


@dataclass(frozen=True, kw_only=True)
class Parabolic(Event):
    sif: str = setting(choice("sampled", "ellipses"), "sampled")


@dataclass(frozen=True, kw_only=True)
class Radial(Event):
    distance: Uncertain | None = setting(uncertain(LENGTH, 0, 1e6), None)
    reference_height: float | None = setting(quantity(LENGTH, 1, 30_000), None)
    file: Path | None = setting(existing_file, None)
    fit: str | None = setting(choice("none", "gaussian", "polynomial"), None)
    degree: int | None = setting(whole_number(0, 12), None)
    rotation: str = setting(choice("keep", "paper"), "keep")

    crashes: "CrashTable | None" = field(default=None, compare=False, repr=False)  # what `file` holds

    @property
    def has_impact_speed(self) -> bool:
        return self.crashes is not None and self.crashes.has_speeds

    @property
    def files(self) -> list[Path]:
        return [self.file] if self.file else []


def _complete_radial(event: Radial, entry: Entry) -> None:
    given = entry.children("")
    if ("file" in given) == ("distance" in given):
        raise InvalidValue(
            "needs either a `file` of crashes, or a `distance` with its `reference_height`. Give one of them."
        )
    if "distance" in given and "reference_height" not in given:
        raise InvalidValue("needs the `reference_height` from which that distance holds. Lum et al. 2011 use 500 m.")
    stray = ["reference_height"] if "file" in given else ["fit"]
    for key in given.keys() & {*stray, *["degree"] * (event.fit != "polynomial")}:
        owner = {"reference_height": "distance", "fit": "file", "degree": "fit: polynomial"}[key]
        entry.problems.add(given[key].where, f"applies with `{owner}` only. Remove it.")
    if event.file:
        from groundrisk_cli.spec.crashes import read_crashes

        vars(event).update(crashes=read_crashes(event.file), fit=event.fit or "none")
    if event.fit == "polynomial" and event.degree is None:
        vars(event)["degree"] = 6  # Eq. 3


def parse_events(entry: Entry) -> tuple[Event, ...]:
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
            events.append(_event(name, child))
    return tuple(events)


def _event(name: str, entry: Entry) -> Event:
    entry.origins[entry.key] = entry.where
    if check_label(name) != name:
        raise InvalidValue("has stray spaces or line breaks in its name. Remove them.")
    if "model" not in entry.children("at least its `rate` per flight hour") and name not in MODELS:
        near = closest(name, MODELS)
        guess = f'Did you mean "{near}"? Otherwise add' if near else "Add"
        entry.problems.add(entry.where, f"is no model's name. {guess} `model:` with one of: {', '.join(MODELS)}.")
        # Read on under any model, to find the event's other mistakes.
        section(Event)(with_key(entry, "model", "ballistic"))
        raise AlreadyReported
    entry = with_key(entry, "model", name)
    model = str(entry.children("")["model"].node.value).strip().lower()
    kinds: dict[str, type[Event]] = {"parabolic": Parabolic, "radial": Radial}
    event = section(kinds.get(model, Event))(entry)
    vars(event)["name"] = name
    if isinstance(event, Radial):
        _complete_radial(event, entry)
    if "harm" not in entry.children("") and model in MODELS and not event.has_impact_speed:
        vars(event)["harm"] = Harm(model="certain")
    return event
