"""What the engine's stages keep from one case for the next, and what each of them depends on."""

import hashlib
import json
from collections import OrderedDict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np

from groundrisk_cli.engine.measures.consequence import exposures_to_judge
from groundrisk_cli.spec.aircraft import MODEL_SECTIONS
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.files.digest import sha256, with_companions
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.schema import plain

if TYPE_CHECKING:
    from groundrisk_cli.engine.measures.event_result import EventResult
    from groundrisk_cli.engine.sampling.stretches import Sampling
    from groundrisk_cli.ground.sources import Ground

T = TypeVar("T")

SCALING_KEYS = (
    "rate",
    "exposed",
    "lethal_area",
)  # an event's keys that only scale its result; the last, if it is a number
# A mission's keys that are no part of what all its events depend on.
_NOT_SHARED = ("name", "events", "limits", "flights_per_year", "sora", "reroute")
_MOST_GROUNDS = 2  # opened populations that are kept
_MOST_RESULT_BYTES = 16_000_000


class LruCache(Generic[T]):
    """Drops its least recently used values once their sizes add up to over `capacity`. The newest always stays."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._values: OrderedDict[str, T] = OrderedDict()
        self._sizes: dict[str, int] = {}

    def recall(self, key: str) -> T | None:
        """The value kept under `key`, if it is still there."""
        if key in self._values:
            self._values.move_to_end(key)
        return self._values.get(key)

    def keep(self, key: str, value: T, size: int = 1) -> None:
        """Stores a value. Its `size` is in the unit of the capacity."""
        self._values[key] = value
        self._sizes[key] = size
        while sum(self._sizes.values()) > self._capacity and len(self._values) > 1:
            oldest, _ = self._values.popitem(last=False)
            del self._sizes[oldest]


@dataclass(frozen=True)
class StageCache:
    """What the cases of a sweep can share: opened populations, and the results of single events."""

    grounds: "LruCache[Ground]" = field(default_factory=lambda: LruCache(_MOST_GROUNDS))
    results: "LruCache[EventResult]" = field(default_factory=lambda: LruCache(_MOST_RESULT_BYTES))


class CachedEvents:
    """What a `StageCache` holds for the events of one case. With no cache, it holds nothing and keeps nothing."""

    def __init__(self, cache: StageCache | None, mission: Mission, sampling: "Sampling", *others: object) -> None:
        """`others` are whatever else the results depend on."""
        self._cache = cache
        self._keys: dict[Event, str] = {}
        self.results: dict[Event, EventResult] = {}  # of the events that need not be worked out again
        if cache is None:
            return
        shared = [*vars(sampling.stretches).values(), sampling.counts, sampling.draws, *others]
        self._keys = dict(zip(mission.events, result_keys(mission, shared), strict=True))
        for event, key in self._keys.items():
            if result := cache.results.recall(key):
                self.results[event] = result

    def keep(self, by_event: "Mapping[Event, EventResult]") -> None:
        """Stores results that were just worked out."""
        if self._cache is None:
            return
        for event, result in by_event.items():
            self._cache.results.keep(self._keys[event], result, result.consequences.nbytes + result.deviations.nbytes)


def digest(*parts: object) -> str:
    """A SHA-256 of plain data, arrays, and the contents of the files among them."""
    return hashlib.sha256(json.dumps(parts, default=_as_json).encode()).hexdigest()


def _as_json(value: object) -> str | list[str]:
    if isinstance(value, Path):
        return [sha256(path) for path in with_companions(value)]
    if isinstance(value, np.ndarray):
        return hashlib.sha256(value.tobytes()).hexdigest()
    return str(value)


def ground_key(mission: Mission, duration: float, *places: object) -> str:
    """A digest of all that the opened population depends on, for a flight of `duration` [s] over `places`."""
    aircraft = mission.aircraft
    stated_keys = sorted(key for key in mission.origins if key.startswith("population"))
    clock = (mission.takeoff_time, duration) if mission.takeoff_time else None
    flyaway_range = (aircraft.cruise_speed, aircraft.endurance) if mission.flyaways else False
    return digest(plain(mission.population), mission.population.files, stated_keys, clock, flyaway_range, *places)


def result_keys(mission: Mission, sampling: Iterable[object]) -> list[str]:
    """For each event, a digest of all that its result can depend on.

    Keys are left out by name, never taken in by name. So a key that is new to missions counts by itself.
    """
    shared_data = plain(mission)
    for key in _NOT_SHARED:
        shared_data.pop(key, None)
    model_sections = {name: shared_data["aircraft"].pop(name, None) for name in MODEL_SECTIONS}
    event_files = [file for event in mission.events for file in event.files]
    counted_otherwise = (mission.path, mission.aircraft_file, *event_files)
    shared_files = [path for path in mission.input_files if path not in counted_otherwise]
    shared_key = digest(shared_data, shared_files, *sampling)

    return [digest(shared_key, _event_inputs(event, model_sections)) for event in mission.events]


def _event_inputs(event: Event, model_sections: Mapping[str, object]) -> object:
    """The event's keys and files, and the sections of the aircraft that its model reads."""
    values = plain(event)
    for key in SCALING_KEYS:
        if not isinstance(values.get(key), str):
            values.pop(key, None)
    sections = [section for name, section in model_sections.items() if name in event.rules.reads]
    return values, event.files, sections, exposures_to_judge(event, has_groups=True)
