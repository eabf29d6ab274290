"""What the engine's stages keep from one case for the next, and what each of them depends on."""

import hashlib
import json
from collections import OrderedDict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from groundrisk_cli.spec.aircraft import MODEL_SECTIONS
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.files.digest import sha256, with_companions
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.schema import plain

SCALING = ("rate", "exposed", "lethal_area")  # an event's keys that only scale its result; the last, if it is a number


class Recent(OrderedDict[str, Any]):
    """Drops the longest unused of its values once their sizes pass `most`."""

    def __init__(self, most: int) -> None:
        super().__init__()
        self._most, self._sizes = most, dict[str, int]()

    def recall(self, key: str) -> Any:
        if key in self:
            self.move_to_end(key)
        return self.get(key)

    def keep(self, key: str, value: Any, size: int = 1) -> None:
        self[key], self._sizes[key] = value, size
        while sum(self._sizes.values()) > self._most and len(self) > 1:
            del self._sizes[self.popitem(last=False)[0]]


@dataclass(frozen=True)
class StageCache:
    grounds: Recent = field(default_factory=lambda: Recent(2))
    consequences: Recent = field(default_factory=lambda: Recent(16_000_000))  # bytes


def digest(*parts: object) -> str:
    """Of plain data, arrays, and the contents of the files among them."""

    def content(value: Any) -> Any:
        if isinstance(value, Path):
            return [sha256(each) for each in with_companions(value)]
        return hashlib.sha256(value.tobytes()).hexdigest() if isinstance(value, np.ndarray) else str(value)

    return hashlib.sha256(json.dumps(parts, default=content).encode()).hexdigest()


def ground_key(mission: Mission, duration: float, *places: object) -> str:
    stated = sorted(key for key in mission.origins if key.startswith("population"))
    aircraft, flies_away = mission.aircraft, bool(mission.flyaways)
    clock, reach = (
        mission.takeoff_time and (mission.takeoff_time, duration),
        flies_away and (aircraft.cruise_speed, aircraft.endurance),
    )
    return digest(plain(mission.population), mission.population.files, stated, clock, reach, *places)


def consequence_keys(mission: Mission, sampling: Iterable[object]) -> list[str]:
    """By event. Each is of all that its exposure can depend on: a key that is new to missions counts by itself."""
    data = plain(mission)
    for key in ("name", "events", "limits", "flights_per_year", "sora", "reroute"):
        data.pop(key, None)
    sections = {name: data["aircraft"].pop(name, None) for name in MODEL_SECTIONS}
    own = (mission.path, mission.aircraft_file, *(file for event in mission.events for file in event.files))
    shared = digest(data, [path for path in mission.input_files if path not in own], *sampling)

    def of(event: Event) -> object:
        values = plain(event)
        for key in (*SCALING, "phases"):
            if not isinstance(values.get(key), str):
                values.pop(key, None)
        return values, event.files, [part for name, part in sections.items() if name in event.rules.reads]

    # A stated cell size is met by the widest footprint of them all.
    others = [of(event) for event in mission.events] if mission.resolution.cell_size else None
    return [digest(shared, of(event), others) for event in mission.events]
