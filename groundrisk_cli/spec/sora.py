"""The mission's `sora` section. What is left out takes the default of Annex A, or of the route."""

import re
from dataclasses import dataclass
from pathlib import Path

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.spec.file_parsers import existing_file
from groundrisk_cli.spec.parsers import as_written, crs_name, flag, quantity, word_or
from groundrisk_cli.spec.schema import Entry, choice, section, setting
from groundrisk_cli.spec.units import ANGLE, LENGTH, NUMBER, SPEED, TIME

SAILS = ("I", "II", "III", "IV", "V", "VI")  # the specific assurance and integrity levels, from the lowest

_error = quantity(LENGTH, 0, 1000)
_altimetry_error = word_or(_error, as_written("barometric", "gnss"), "m")
_height = quantity(LENGTH, 0, 30_000)
_robustness = choice("none", "low", "medium", "high")


def parse_sail(entry: Entry) -> int:
    """A SAIL as a number from 1 to 6. It may be written as `III`, `3` or `SAIL III`."""
    text = entry.text("a SAIL from I to VI")
    numeral = text.upper().removeprefix("SAIL").strip()
    if numeral in SAILS:
        return SAILS.index(numeral) + 1
    if re.fullmatch("[1-6]", numeral):
        return int(numeral)
    raise InvalidValue(f"{quoted(text)} is no SAIL. Give one from I to VI, or from 1 to 6.")


def _air_risk_class(entry: Entry) -> str:
    text = entry.text("a, b, c or d")
    match = re.fullmatch(r"(?:arc[- ]?)?(?P<letter>[a-d])", text.strip().lower())
    if not match:
        raise InvalidValue(f"{quoted(text)} is no air risk class. Give a, b, c or d.")
    return match["letter"]


@dataclass(frozen=True, kw_only=True)
class Mitigations:
    """The robustness that the operator claims for each mitigation of ground risk."""

    m1a: str | None = setting(_robustness, None)  # sheltering
    m1b: str | None = setting(_robustness, None)  # operational restrictions
    m1c: str | None = setting(_robustness, None)  # ground observation
    m2: str | None = setting(_robustness, None)  # reduced effects of the impact

    @property
    def claimed(self) -> dict[str, str]:
        """The robustness of each mitigation that has one, by its key."""
        return {name: level for name, level in vars(self).items() if level not in (None, "none")}


@dataclass(frozen=True, kw_only=True)
class Sora:
    """The operation, as the Specific Operations Risk Assessment (SORA) needs to know it."""

    arc: str | None = setting(_air_risk_class, None)  # the air risk class, from a to d
    buffer: str | None = setting(choice("one_to_one", "ballistic", "parachute", "glide"), None)  # of ground risk
    mitigations: Mitigations | None = setting(section(Mitigations), None)
    sheltered: bool | None = setting(flag, None)  # whether the people in the adjacent area are
    flight_geography: Path | None = setting(existing_file, None)  # polygons, in place of the corridor
    crs: str | None = setting(crs_name, None)  # of that file
    corridor_width: float | None = setting(quantity(LENGTH, 0.01, 1e5), None)  # m, from edge to edge
    speed: float | None = setting(quantity(SPEED, 0.01, 500), None)  # m/s, the highest
    height: float | None = setting(_height, None)  # m, the highest
    min_height: float | None = setting(_height, None)  # m, for the high-impact-angle model
    manoeuvre: str | None = setting(choice("stop", "turn", "parachute"), None)  # in a contingency
    gnss_error: float | None = setting(_error, None)  # m
    position_error: float | None = setting(_error, None)  # m
    map_error: float | None = setting(_error, None)  # m
    altimetry_error: float | str | None = setting(_altimetry_error, None)  # m, or the kind of altimeter
    reaction_time: float | None = setting(quantity(TIME, 0, 120), None)  # s
    pitch_angle: float | None = setting(quantity(ANGLE, 1, 89), None)  # degrees, in a stop
    roll_angle: float | None = setting(quantity(ANGLE, 1, 89), None)  # degrees, in a turn
    parachute_time: float | None = setting(quantity(TIME, 0, 60), None)  # s that it takes to open
    parachute_sink_rate: float | None = setting(quantity(SPEED, 0.1, 100), None)  # m/s
    wind_speed: float | None = setting(quantity(SPEED, 0, 150), None)  # m/s, for the parachute's buffer
    glide_ratio: float | None = setting(quantity(NUMBER, 0.01, 100), None)  # metres flown for each metre lost
