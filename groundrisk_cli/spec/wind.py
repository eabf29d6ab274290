"""The wind: a distribution, a rose, or a record of observations."""

from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from groundrisk_cli.diagnostics.errors import InvalidValue, Where, quoted
from groundrisk_cli.spec.distributions import ANY_DIRECTION, Uncertain
from groundrisk_cli.spec.file_parsers import existing_file
from groundrisk_cli.spec.parsers import quantity, uncertain, word_or
from groundrisk_cli.spec.schema import Entry, fill_in, section, setting
from groundrisk_cli.spec.units import ANGLE, LENGTH, NUMBER, SPEED
from groundrisk_cli.spec.when import When, parse_hours, parse_months

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]

# The points of the compass, clockwise from north.
COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905


@dataclass(frozen=True, eq=False)
class Observations:
    """The rows of a wind record that count for the mission, with one value a row."""

    speed: "Floats"  # m/s
    source: "Floats"  # degrees true that it blows from; NaN where it was variable or calm
    description: str  # how many rows were used, and of which kinds
    too_windy_share: float  # the share that `max_speed` leaves out
    speed_step: float  # m/s to which the file rounds its speeds; 0 if none shows
    direction_step: float  # degrees, likewise
    speed_edges: "Floats"  # (lower or upper, row): the speeds that each row stands for
    source_edges: "Floats"  # the same for its directions


@dataclass(frozen=True)
class Rose:
    """Equal sectors, in each of which every direction is as likely."""

    centre: "Floats"  # degrees true that it blows from, by sector; infinite for a variable wind or a calm
    share: "Floats"  # of the time, by sector; they sum to 1
    width: float  # degrees, of each sector
    description: str  # names the file


def _speed_unit(entry: Entry) -> str:
    text = entry.text("a unit of speed").strip()
    if not text or SPEED.factor(text) is None:
        raise InvalidValue(f"{quoted(text)} is not a unit of speed. Use one of: m/s, kt, km/h, mph.")
    return text


@dataclass(frozen=True, kw_only=True)
class Shear:
    """How the wind grows with the height z: speed(z) = speed x (z / height)^exponent."""

    exponent: float = setting(quantity(NUMBER, 0, 1), hint="about 0.14 over open land")
    height: float = setting(quantity(LENGTH, 1, 5000), 10.0)  # m, at which the wind has its stated speed


_direction = word_or(uncertain(ANGLE, -360, 360, wraps=True), {"uniform": ANY_DIRECTION}, "degrees")


@dataclass(frozen=True, kw_only=True)
class Wind:
    """The mission's `wind` section: a speed and a direction, or a `file` that gives one or both."""

    speed: Uncertain | None = setting(uncertain(SPEED, 0, 150), None)  # m/s
    direction: Uncertain | None = setting(_direction, None, key="from")  # degrees true that it blows from
    file: Path | None = setting(existing_file, None)  # of observations, or a wind rose
    units: str | None = setting(_speed_unit, None)  # of the file's speeds
    months: When | None = setting(parse_months, None)  # whose observations count
    hours: When | None = setting(parse_hours, None)  # whose observations count
    max_speed: float | None = setting(quantity(SPEED, 0.01, 150), None)  # m/s, above which nobody flies
    shear: Shear | None = setting(section(Shear), None)

    record: Observations | Rose | None = field(default=None, compare=False, repr=False)  # what `file` holds


CALM = Wind(speed=0.0, direction=ANY_DIRECTION)


def parse_wind(entry: Entry) -> Wind:
    """The `wind` section, with its file read if it names one."""
    wind = section(Wind)(entry)
    if "file" in entry.children():
        return _with_record(wind, entry)
    return _with_distribution(wind, entry)


def _with_distribution(wind: Wind, entry: Entry) -> Wind:
    given = entry.children()
    for key in ("units", "months", "hours"):
        if key in given:
            entry.problems.add(given[key].where, "applies to `wind.file` only. Remove it, or add a file.")
    if wind.speed is None:
        message = "is missing. Add it: in m/s, or {mean, sd}. Or give a `file` of observations."
        entry.problems.add(_key_place(entry, "speed"), message)
        return CALM
    if "from" not in given:
        fill_in(wind, direction=ANY_DIRECTION)
    return wind


def _with_record(wind: Wind, entry: Entry) -> Wind:
    from groundrisk_cli.spec.wind_files.reader import read_wind_file  # loads NumPy

    given = entry.children()
    if "from" in given:
        entry.problems.add(given["from"].where, "is given by `wind.file`. Remove it.")
    fill_in(wind, record=read_wind_file(wind, partial(_key_place, entry)))
    return wind


def _key_place(entry: Entry, key: str) -> Where:
    """Where a key of the section was set; for one that is left out, where the section was."""
    nearest = entry.children().get(key, entry)
    return entry.child(key, nearest.node).where
