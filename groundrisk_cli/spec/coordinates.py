"""Latitudes and longitudes as people write them: `55.5`, `9.4 W`, `N55°33'16.4"`."""

import re

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.spec.units import ANGLE, FULL_CIRCLE, parse_quantity

_POLE = 90  # degrees
_HALF_CIRCLE = 180  # degrees
_LONGEST_COORDINATE = 99  # characters
_PROJECTED = "For projected coordinates in a file, set route.crs."
_PART = r"([0-9]+(?:\.[0-9]*)?)"
_MINUTE_MARKS = "'\N{PRIME}\N{RIGHT SINGLE QUOTATION MARK}"
_SECOND_MARKS = '"\N{DOUBLE PRIME}\N{RIGHT DOUBLE QUOTATION MARK}' + _MINUTE_MARKS
# A hemisphere, a sign, degrees, minutes, seconds and a hemisphere again. Only the degrees are required.
_SEXAGESIMAL = re.compile(
    rf"([NSEW]?)\s*([-+]?){_PART}(?:[°º:\s]+{_PART}(?:[{_MINUTE_MARKS}:\s]+{_PART})?)?"
    rf"[°º{_SECOND_MARKS}\s]*([NSEW]?)"
)


def parse_latitude(text: str) -> float:
    """Degrees north, from -90 to 90."""
    value = _degrees(text, positive="N", negative="S")
    if abs(value) > _POLE:
        advice = _PROJECTED if abs(value) > FULL_CIRCLE else "Check that latitude and longitude are not swapped."
        raise InvalidValue(f"{value:g} is no latitude. Give degrees from -90 to 90. {advice}")
    return value


def parse_longitude(text: str) -> float:
    """Degrees east, from -180 to 180. The text may count up to 360 either way."""
    value = _degrees(text, positive="E", negative="W")
    if abs(value) > FULL_CIRCLE:
        raise InvalidValue(f"{value:g} is no longitude. Give degrees from -180 to 180. {_PROJECTED}")
    if abs(value) > _HALF_CIRCLE:
        return (value + _HALF_CIRCLE) % FULL_CIRCLE - _HALF_CIRCLE
    return value


def _degrees(text: str, positive: str, negative: str) -> float:
    """Signed degrees. `positive` and `negative` are the letters of the two hemispheres."""
    match = _SEXAGESIMAL.fullmatch(text.strip().upper()) if len(text) <= _LONGEST_COORDINATE else None
    if not match:
        return parse_quantity(text, ANGLE)
    letter_before, sign, degrees, minutes, seconds, letter_after = match.groups()
    hemisphere = letter_before + letter_after
    if hemisphere and (hemisphere not in (positive, negative) or sign):
        raise InvalidValue(f"{quoted(text)} is unclear. Use a sign, or one of {positive} and {negative}.")
    if (minutes and not _can_follow(minutes, degrees)) or (seconds and not _can_follow(seconds, minutes)):
        raise InvalidValue(f"{quoted(text)} is not degrees, minutes and seconds. Write decimal degrees.")
    value = float(degrees) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    return -value if sign == "-" or hemisphere == negative else value


def _can_follow(sixtieths: str, larger_part: str) -> bool:
    """Minutes and seconds are below 60, and follow a whole number only."""
    return "." not in larger_part and float(sixtieths) < 60
