"""The wind: a distribution, a rose, or a record of observations."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.spec.distributions import ANY_DIRECTION, Uncertain
from groundrisk_cli.spec.schema import Entry, existing_file, quantity, section, setting, uncertain, word_or
from groundrisk_cli.spec.units import ANGLE, LENGTH, NUMBER, SPEED
from groundrisk_cli.spec.when import When, parse_hours, parse_months

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]

COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905


@dataclass(frozen=True)
class Observations:
    speed: "Floats"  # m/s
    source: "Floats"  # degrees true that it blows from; NaN where it was variable or calm
    description: str
    too_windy: float  # the share that `max_speed` leaves out


@dataclass(frozen=True)
class Rose:
    """Equal sectors, in each of which every direction is as likely."""

    centre: "Floats"
    share: "Floats"
    width: float
    description: str


def _speed_unit(entry: Entry) -> str:
    text = entry.text("a unit of speed").strip()
    if not text or SPEED.factor(text) is None:
        raise InvalidValue(f"{quoted(text)} is not a unit of speed. Use one of: m/s, kt, km/h, mph.")
    return text


@dataclass(frozen=True, kw_only=True)
class Shear:
    """speed(z) = speed x (z / height)^exponent"""

    exponent: float = setting(quantity(NUMBER, 0, 1), hint="about 0.14 over open land")
    height: float = setting(quantity(LENGTH, 1, 5000), 10.0)


@dataclass(frozen=True, kw_only=True)
class Wind:
    speed: Uncertain | None = setting(uncertain(SPEED, 0, 150), None)
    direction: Uncertain | None = setting(
        word_or(uncertain(ANGLE, -360, 360, wraps=True), {"uniform": ANY_DIRECTION}, "degrees"), None, key="from"
    )
    file: Path | None = setting(existing_file, None)
    units: str | None = setting(_speed_unit, None)
    months: When | None = setting(parse_months, None)
    hours: When | None = setting(parse_hours, None)
    max_speed: float | None = setting(quantity(SPEED, 0.01, 150), None)
    shear: Shear | None = setting(section(Shear), None)

    record: Observations | Rose | None = field(default=None, compare=False, repr=False)  # what `file` holds


CALM = Wind(speed=0.0, direction=ANY_DIRECTION)


def parse_wind(entry: Entry) -> Wind:
    wind = section(Wind)(entry)
    given = entry.children("")

    def refuse(key: str, message: str) -> None:
        entry.problems.add(entry.child(key, given.get(key, entry).node).where, message)

    if "file" not in given:
        for key in given.keys() & {"units", "months", "hours"}:
            refuse(key, "applies to `wind.file` only. Remove it, or add a file.")
        if wind.speed is None:
            refuse("speed", "is missing. Add it: in m/s, or {mean, sd}. Or give a `file` of observations.")
            return CALM
        vars(wind).update({} if "from" in given else {"direction": ANY_DIRECTION})
        return wind
    from groundrisk_cli.spec.wind_files import read_wind_file

    if "from" in given:
        refuse("from", "is given by `wind.file`. Remove it.")
    vars(wind)["record"] = read_wind_file(wind, lambda key: entry.child(key, given.get(key, entry).node).where)
    return wind
