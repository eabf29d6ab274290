"""Time stamps as seconds. Only their differences matter."""

import re
from datetime import UTC, datetime

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.physics.arrays import Floats

_DAY = 86_400.0
# The order of day and month does not matter, because the date is not read.
_CLOCK = re.compile(r"(?:.{0,30}[ T])?(\d{1,3}):(\d\d)(?::(\d\d))?([.,]\d+)?\s*([AP]M)?\s*(?:Z|UTC|GMT)?", re.ASCII)


def parse_stamp(text: str) -> float:
    """Of an ISO 8601 date and time, a time of day after any other date, or minutes:seconds."""
    if len(text) > 14 and text[4] == "-":
        try:
            moment = datetime.fromisoformat(text)
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        except (ValueError, OverflowError):
            pass
    match = _CLOCK.fullmatch(text.upper())
    # With no seconds, 12:30 could be either; 12:30.5 is how a spreadsheet shows minutes and seconds.
    if not match or not (match[3] or match[4]):
        raise InvalidValue(f"{quoted(text)} is no time to the second. Write seconds, 14:03:27 or 2025-06-01T14:03:27Z.")
    hours, minutes, seconds = map(int, match.group(1, 2, 3) if match[3] else ("0", *match.group(1, 2)))
    if match[5]:
        hours = hours % 12 + 12 * (match[5] == "PM")
    return 3600.0 * hours + 60 * minutes + seconds + float((match[4] or "0").replace(",", "."))


def past_midnight(stamps: Floats) -> Floats:
    """Times of day, made to run on where they start again from 0."""
    known = np.flatnonzero(~np.isnan(stamps))
    steps, running = np.diff(stamps[known], prepend=0), stamps.copy()
    running[known] += _DAY * np.cumsum((steps < -0.9 * _DAY) & (steps > -_DAY))
    return running
