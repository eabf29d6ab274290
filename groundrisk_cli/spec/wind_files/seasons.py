"""Which observations lie within the mission's `wind.months` and `wind.hours`, on the file's own clock."""

import math
import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.diagnostics.errors import InputError, Where, input_error, quoted
from groundrisk_cli.spec.files.table import Table
from groundrisk_cli.spec.units import NUMBER, Range
from groundrisk_cli.spec.when import MINUTES_PER_DAY, MINUTES_PER_HOUR
from groundrisk_cli.spec.wind import Wind
from groundrisk_cli.spec.wind_files.columns import Floats, WindTable

_LAST_MONTH = 12
_NOON = 12  # o'clock
_YEAR_DIGITS = 4
_NO_DATE = "0-0-0"  # put before a time that stands alone
# Three numbers with one separator, in an order that varies. Then perhaps an hour, a minute, and AM or PM.
_DATE_AND_TIME = re.compile(
    r"(\d{1,4})([-./])(\d\d?)\2\d{1,4}(?:[ T]+(\d\d?):(\d\d)(?::\d\d\S*)? ?([AP]M)?)?.*", re.IGNORECASE | re.ASCII
)


def rows_in_season(record: WindTable, wind: Wind, where: Callable[[str], Where]) -> NDArray[np.bool_]:
    """By row, whether it is within the mission's months and hours. `where` places a key of `wind`."""
    table = record.table
    is_in_season = np.ones(len(table), bool)
    if not (wind.months or wind.hours):
        return is_in_season
    month, minute = _months_and_minutes(record)
    if wind.months:
        if np.isnan(month).all():
            raise _missing_column_error(table, where("months"), "month")
        is_in_season &= np.isin(month - 1, list(wind.months.months))
    if wind.hours:
        if np.isnan(minute).all():
            raise _missing_column_error(table, where("hours"), "hour")
        within_spans = [(minute - span.start) % MINUTES_PER_DAY < span.end - span.start for span in wind.hours.hours]
        is_in_season &= np.any(within_spans, axis=0)
    return is_in_season


def _missing_column_error(table: Table, where: Where, heading: str) -> InputError:
    message = f"cannot be told from {table.where.file}. Add a column of ISO dates and times, or `{heading}`."
    return input_error(where, message)


def _months_and_minutes(record: WindTable) -> tuple[Floats, Floats]:
    """By row, the month from 1 and the minute of the day. Each is NaN where the file does not say."""
    table = record.table
    if "date" in table or "time" in table:
        month, minute = _read_dates(table)
    else:
        month = np.full(len(table), np.nan)
        minute = np.full(len(table), np.nan)
    if "month" in table:
        month = table.numbers("month", Range(NUMBER, 1, _LAST_MONTH))
    if "hour" in table:
        hour = table.numbers("hour", Range(NUMBER, 0, 24))
        midnight_hour = 1 if record.is_epw else 0  # EPW's hour 1 runs from midnight
        minute = MINUTES_PER_HOUR * (hour - midnight_hour) % MINUTES_PER_DAY
    table.raise_problems()
    return month, minute


def _read_dates(table: Table) -> tuple[Floats, Floats]:
    """The months and the minutes of the day from the columns `date` and `time`, of which one may be missing."""
    has_dates = "date" in table
    columns = (table.texts(key) for key in ("date", "time") if key in table)
    texts = [" ".join(cells) for cells in zip(*columns, strict=True)]
    first_numbers = np.full(len(texts), np.nan)
    second_numbers = np.full(len(texts), np.nan)
    minutes = np.full(len(texts), np.nan)
    for row, text in enumerate(texts):
        dated_text = text if has_dates or _DATE_AND_TIME.match(text) else f"{_NO_DATE} {text}"
        match = _DATE_AND_TIME.fullmatch(dated_text)
        if not match:
            if text.strip():
                table.refuse(row, "", f"{quoted(text)} is no date and time. Write it as 2025-06-01 14:00.")
            continue
        first, separator, second, hour, minute, half_of_day = match.groups()
        # A year, or the day of 3.4.2025, is never the month. Infinity says so.
        is_no_month = len(first) == _YEAR_DIGITS or separator == "."
        first_numbers[row] = math.inf if is_no_month else int(first)
        second_numbers[row] = int(second) or math.nan
        if hour is not None:
            minutes[row] = _minute_of_day(int(hour), int(minute), half_of_day)
    return _months(first_numbers, second_numbers), minutes


def _minute_of_day(hour: int, minute: int, half_of_day: str | None) -> int:
    if half_of_day:
        hour %= _NOON
        if half_of_day.upper() == "PM":
            hour += _NOON
    return MINUTES_PER_HOUR * hour + minute


def _months(first_numbers: Floats, second_numbers: Floats) -> Floats:
    """Whichever numbers of the dates are the months. 03/04/2025 is settled only by a row with a day past the 12th."""
    if (first_numbers > _LAST_MONTH).any():
        return second_numbers
    if (second_numbers > _LAST_MONTH).any():
        return first_numbers
    return np.full(len(first_numbers), np.nan)
