"""The columns of a wind file, and the words and codes that weather services write in them."""

import math
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.spec.files.headings import Column, joined_names
from groundrisk_cli.spec.files.table import Table
from groundrisk_cli.spec.units import ANGLE, FULL_CIRCLE, NUMBER, SPEED, Range, parse_quantity
from groundrisk_cli.spec.wind import COMPASS

Floats = NDArray[np.float64]

ASOS_SPEED = "sknt"  # the column of speeds in knots, by which an ASOS file is known
VARIABLE = math.inf  # stands for the direction of a variable wind or a calm
_VARIABLE_WORDS = ("VRB", "VAR", "VARIABLE", "CALM")
_VARIABLE_CODE = 990  # as several weather services write it
_MISSING_WORDS = {"m", "na", "n/a", "#n/a", "nan", "null", "none", "missing", "-", "--", "*", "***", "///"}
_MISSING_CODES = (99.9, 999, 999.9, 9999, 9999.9, 99999, -9, -99, -99.9, -999, -999.9, -9999, -99999)
_MISSING_SPEED_CODES = (99, *_MISSING_CODES)
_HIGHEST_BELOW_CODES = 98  # in the file's unit of speed
_NINES = re.compile(r"-?9+(\.[90]*)?")
_COMPASS_STEP = FULL_CIRCLE / len(COMPASS)  # degrees
_SPEED = Range(SPEED, 0, 120)
_DIRECTION = Range(ANGLE, 0, FULL_CIRCLE)


def _wind_names(*words: str) -> tuple[str, ...]:
    return joined_names(("", "wind", "mean", "meanwind"), words, ("", "10m"))


_SPEED_NAMES = (*_wind_names("speed", "spd", "velocity"), "ws", "wspd", "ff", "wind")
_DIRECTION_NAMES = (*_wind_names("direction", "dir", "from", "directionfrom"), "wd", "wdir", "dd", "drct", "sector")
_FREQUENCY_NAMES = ("frequency", "freq", "probability", "share", "percent", "weight", "count", "hours", "%")
COLUMNS = {
    "speed": Column(_SPEED_NAMES, SPEED, reaches_thousands=False),
    ASOS_SPEED: Column((ASOS_SPEED,), SPEED, reaches_thousands=False),
    "direction": Column(_DIRECTION_NAMES, ANGLE),
    "frequency": Column(_FREQUENCY_NAMES, NUMBER),
    "date": Column(("valid", "date", "datetime", "timestamp", "datetimeutc", "validutc"), first_will_do=True),
    "time": Column(("time",), first_will_do=True),
    "month": Column(("month",), NUMBER),
    "hour": Column(("hour",), NUMBER),
}


class WindTable(NamedTuple):
    """The table of a wind file, with what is known of the file."""

    table: Table
    file_name: str  # without its folder
    is_epw: bool


def read_directions(table: Table) -> Floats:
    """By row, the degrees true that the wind blows from: NaN where that is missing, or `VARIABLE`."""
    return table.numbers("direction", _DIRECTION, _parse_direction)


def read_speeds(table: Table, key: str, unit: str) -> Floats:
    """By row, the speed [m/s] from a column whose bare numbers are in `unit`; NaN where it is missing."""
    # This range ends below every code for a missing speed, so that a column with one is read cell by cell.
    ordinary = Range(SPEED, 0, _HIGHEST_BELOW_CODES * (SPEED.factor(unit) or 1))
    return table.numbers(key, ordinary, _parse_speed, unit)


def _parse_direction(text: str) -> float:
    word = text.split()[0].upper()
    if word.lower() in _MISSING_WORDS:
        return math.nan
    if word in COMPASS:
        return _COMPASS_STEP * COMPASS.index(word)
    if word in _VARIABLE_WORDS:
        return VARIABLE
    if word.isalpha():
        raise InvalidValue(f"{quoted(text)} is no direction. Write degrees, or English compass points such as NE.")
    degrees = parse_quantity(text, ANGLE)
    if degrees == _VARIABLE_CODE:
        return VARIABLE
    if degrees in _MISSING_CODES and not 0 <= degrees <= FULL_CIRCLE:
        return math.nan
    return _DIRECTION.check(degrees)


def _parse_speed(text: str) -> float:
    word = text.split()[0].lower()
    if word in _MISSING_WORDS or (_NINES.fullmatch(word) and float(word) in _MISSING_SPEED_CODES):
        return math.nan
    return 0.0 if word == "calm" else _SPEED.parse(text)
