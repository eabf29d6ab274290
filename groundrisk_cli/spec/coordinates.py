"""Latitudes and longitudes as people write them: `55.5`, `9.4 W`, `N55°33'16.4"`."""

import re

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.spec.units import ANGLE, parse_quantity

_PROJECTED = "For projected coordinates in a file, set route.crs."
_PART = r"([0-9]+(?:\.[0-9]*)?)"
_MINUTE_MARKS = "'\N{PRIME}\N{RIGHT SINGLE QUOTATION MARK}"
_SECOND_MARKS = '"\N{DOUBLE PRIME}\N{RIGHT DOUBLE QUOTATION MARK}' + _MINUTE_MARKS
_SEXAGESIMAL = re.compile(
    rf"([NSEW]?)\s*([-+]?){_PART}(?:[°º:\s]+{_PART}(?:[{_MINUTE_MARKS}:\s]+{_PART})?)?"
    rf"[°º{_SECOND_MARKS}\s]*([NSEW]?)"
)


def parse_latitude(text: str) -> float:
    value = _degrees(text, "NS")
    if abs(value) > 90:
        advice = _PROJECTED if abs(value) > 360 else "Check that latitude and longitude are not swapped."
        raise InvalidValue(f"{value:g} is no latitude. Give degrees from -90 to 90. {advice}")
    return value


def parse_longitude(text: str) -> float:
    value = _degrees(text, "EW")
    if not -360 <= value <= 360:
        raise InvalidValue(f"{value:g} is no longitude. Give degrees from -180 to 180. {_PROJECTED}")
    return value if abs(value) <= 180 else (value + 180) % 360 - 180


def _degrees(text: str, hemispheres: str) -> float:
    match = _SEXAGESIMAL.fullmatch(text.strip().upper()) if len(text) < 100 else None
    if not match:
        return parse_quantity(text, ANGLE)
    before, sign, degrees, minutes, seconds, after = match.groups()
    letter = before + after
    if letter and (letter not in tuple(hemispheres) or sign):
        raise InvalidValue(f"{quoted(text)} is unclear. Use a sign, or one of {' and '.join(hemispheres)}.")
    if (minutes and ("." in degrees or float(minutes) >= 60)) or (seconds and ("." in minutes or float(seconds) >= 60)):
        raise InvalidValue(f"{quoted(text)} is not degrees, minutes and seconds. Write decimal degrees.")
    value = float(degrees) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    return -value if sign == "-" or letter == hemispheres[1] else value
