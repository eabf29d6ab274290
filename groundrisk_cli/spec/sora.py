"""The mission's `sora` section. What is left out takes the default of Annex A, or of the route."""

import re
from dataclasses import dataclass
from pathlib import Path

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.spec.schema import Entry, choice, crs_name, existing_file, flag, quantity, section, setting, word_or
from groundrisk_cli.spec.units import ANGLE, LENGTH, NUMBER, SPEED, TIME

SAILS = ("I", "II", "III", "IV", "V", "VI")
_error, _height = quantity(LENGTH, 0, 1000), quantity(LENGTH, 0, 30_000)
_level = choice("none", "low", "medium", "high")


def parse_sail(entry: Entry) -> int:
    text = entry.text("a SAIL from I to VI")
    word = text.upper().removeprefix("SAIL").strip()
    if word not in SAILS and not re.fullmatch("[1-6]", word):
        raise InvalidValue(f"{quoted(text)} is no SAIL. Give one from I to VI, or from 1 to 6.")
    return SAILS.index(word) + 1 if word in SAILS else int(word)


def _arc(entry: Entry) -> str:
    text = entry.text("a, b, c or d")
    if not (match := re.fullmatch(r"(?:arc[- ]?)?([a-d])", text.strip().lower())):
        raise InvalidValue(f"{quoted(text)} is no air risk class. Give a, b, c or d.")
    return match[1]


@dataclass(frozen=True, kw_only=True)
class Mitigations:
    m1a: str | None = setting(_level, None)
    m1b: str | None = setting(_level, None)
    m1c: str | None = setting(_level, None)
    m2: str | None = setting(_level, None)

    @property
    def claimed(self) -> dict[str, str]:
        return {name: level for name, level in vars(self).items() if level not in (None, "none")}


@dataclass(frozen=True, kw_only=True)
class Sora:
    arc: str | None = setting(_arc, None)
    buffer: str | None = setting(choice("one_to_one", "ballistic", "parachute", "glide"), None)
    mitigations: Mitigations | None = setting(section(Mitigations), None)
    sheltered: bool | None = setting(flag, None)
    flight_geography: Path | None = setting(existing_file, None)
    crs: str | None = setting(crs_name, None)
    corridor_width: float | None = setting(quantity(LENGTH, 0.01, 1e5), None)
    speed: float | None = setting(quantity(SPEED, 0.01, 500), None)
    height: float | None = setting(_height, None)
    min_height: float | None = setting(_height, None)
    manoeuvre: str | None = setting(choice("stop", "turn", "parachute"), None)
    gnss_error: float | None = setting(_error, None)
    position_error: float | None = setting(_error, None)
    map_error: float | None = setting(_error, None)
    altimetry_error: float | str | None = setting(word_or(_error, {w: w for w in ("barometric", "gnss")}, "m"), None)
    reaction_time: float | None = setting(quantity(TIME, 0, 120), None)
    pitch_angle: float | None = setting(quantity(ANGLE, 1, 89), None)
    roll_angle: float | None = setting(quantity(ANGLE, 1, 89), None)
    parachute_time: float | None = setting(quantity(TIME, 0, 60), None)
    parachute_sink_rate: float | None = setting(quantity(SPEED, 0.1, 100), None)
    wind_speed: float | None = setting(quantity(SPEED, 0, 150), None)
    glide_ratio: float | None = setting(quantity(NUMBER, 0.01, 100), None)
