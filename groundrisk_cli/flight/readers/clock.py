"""Time stamps as seconds. Only their differences matter."""

import re
from datetime import UTC, datetime

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.physics.arrays import Floats

_DAY = 86_400.0  # s
_LEAST_MIDNIGHT_STEP = 0.9 * _DAY  # s by which a clock goes back, to count as having passed midnight
_SHORTEST_ISO = len("2025-06-01T1403")
_YEAR_DIGITS = 4
_CLOCK = re.compile(
    r"(?:.{0,30}[ T])?"  # a date, which is not read, so the order of its day and month does not matter
    r"(\d{1,3}):(\d\d)(?::(\d\d))?"  # hours:minutes:seconds, or minutes:seconds
    r"([.,]\d+)?"  # a fraction of a second
    r"\s*([AP]M)?"
    r"\s*(?:Z|UTC|GMT)?",
    re.ASCII,
)


def parse_stamp(text: str) -> float:
    """The seconds of an ISO 8601 date and time, of a time of day after any other date, or of minutes:seconds."""
    if len(text) >= _SHORTEST_ISO and text[_YEAR_DIGITS] == "-":
        try:
            moment = datetime.fromisoformat(text)
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        except (ValueError, OverflowError):
            pass
    match = _CLOCK.fullmatch(text.upper())
    if not match:
        raise _no_time(text)
    first, second, third, fraction, half_of_day = match.groups()
    if third:
        hours = int(first)
        minutes = int(second)
        seconds = int(third)
    elif fraction:  # 12:30.5 is how a spreadsheet shows minutes and seconds
        hours = 0
        minutes = int(first)
        seconds = int(second)
    else:  # 12:30 could be hours and minutes as well
        raise _no_time(text)
    if half_of_day:
        hours %= 12
    if half_of_day == "PM":
        hours += 12
    part_second = float(fraction.replace(",", ".")) if fraction else 0.0
    return 3600.0 * hours + 60 * minutes + seconds + part_second


def _no_time(text: str) -> InvalidValue:
    return InvalidValue(f"{quoted(text)} is no time to the second. Write seconds, 14:03:27 or 2025-06-01T14:03:27Z.")


def past_midnight(stamps: Floats) -> Floats:
    """Times of day [s], made to run on where they start again from 0. NaN stays NaN."""
    known = np.flatnonzero(~np.isnan(stamps))
    steps = np.diff(stamps[known], prepend=0)
    is_new_day = (steps < -_LEAST_MIDNIGHT_STEP) & (steps > -_DAY)
    running = stamps.copy()
    running[known] += _DAY * np.cumsum(is_new_day)
    return running
