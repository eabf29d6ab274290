"""Times that recur, such as `18:00-23:00`, `mon-fri 08:00-17:00` or `jun-aug sat,sun`, and single moments."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.spec.schema import Entry

MINUTES_PER_HOUR = 60
MINUTES_PER_DAY = 1440
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_WEEKDAY_GROUPS = {"weekday": "mon-fri", "weekdays": "mon-fri", "weekend": "sat-sun", "weekends": "sat-sun"}
_SHORTEST_NAME = 3  # letters of a month or a weekday
_LONGEST_TEXT = 500  # characters that are looked at
_YEARS = range(1901, 3000)  # in which a moment may lie
_RANGE_MARK = re.compile(r" ?[-\N{EN DASH}] ?| to ")
_HOURS = re.compile(r"(\d\d?)(?::(\d\d))?-(\d\d?)(?::(\d\d))?", re.ASCII)  # 8-17, or 08:30-17:00
_MONTH_NUMBER = re.compile(r"\b(0?[1-9]|1[0-2])\b")


class TimeSpan(NamedTuple):
    """A part of a day, up to but without its end."""

    start: int  # minutes from midnight
    end: int  # minutes from the same midnight, so more than a day if it passes the next


_ALL_MONTHS = frozenset(range(len(_MONTHS)))
_ALL_WEEKDAYS = frozenset(range(len(_WEEKDAYS)))
_ALL_DAY = (TimeSpan(0, MINUTES_PER_DAY),)


@dataclass(frozen=True)
class When:
    """A time that recurs. Hours that pass midnight belong to the weekday and the month on which they start."""

    text: str  # as the user wrote it
    months: frozenset[int]  # 0 is January
    weekdays: frozenset[int]  # 0 is Monday
    hours: tuple[TimeSpan, ...]

    def plain(self) -> str:
        """The time as a mission gives it."""
        return self.text

    def holds_at(self, moment: datetime) -> bool:
        """Whether `moment`, on its own clock, is within these times."""
        minute = MINUTES_PER_HOUR * moment.hour + moment.minute
        day_before = moment - timedelta(days=1)
        return self._holds_on(moment, minute) or self._holds_on(day_before, minute + MINUTES_PER_DAY)

    def overlaps(self, other: "When") -> bool:
        """Whether some moment could be within both."""
        return any(
            span.start < other_span.end and other_span.start < span.end and not days.isdisjoint(other_days)
            for days, span in self._cut_at_midnight()
            for other_days, other_span in other._cut_at_midnight()
        )

    def _holds_on(self, day: datetime, minute: int) -> bool:
        """Whether hours that start on `day` hold at `minute` from its midnight."""
        is_its_day = day.month - 1 in self.months and day.weekday() in self.weekdays
        return is_its_day and any(span.start <= minute < span.end for span in self.hours)

    def _cut_at_midnight(self) -> Iterator[tuple[set[tuple[int, int]], TimeSpan]]:
        """Each span within one day, with the (month, weekday) of the days on which it may hold."""
        days = {(month, weekday) for month in self.months for weekday in self.weekdays}
        for span in self.hours:
            yield days, TimeSpan(span.start, min(span.end, MINUTES_PER_DAY))
            if span.end > MINUTES_PER_DAY:
                yield _days_after(days), TimeSpan(0, span.end - MINUTES_PER_DAY)


def _days_after(days: set[tuple[int, int]]) -> set[tuple[int, int]]:
    """The (month, weekday) of the next days, each of which may be in the same month or in the next."""
    next_days = set()
    for month, weekday in days:
        next_weekday = (weekday + 1) % len(_WEEKDAYS)
        next_month = (month + 1) % len(_MONTHS)
        next_days |= {(month, next_weekday), (next_month, next_weekday)}
    return next_days


def parse_when(entry: Entry) -> When:
    """Months, weekdays and hours in any order. Any of the three that is not named is not limited."""
    wanted = 'hours, weekdays or months, such as "mon-fri 08:00-17:00"'
    text, words = _text_and_words(entry, wanted)
    months: set[int] = set()
    weekdays: set[int] = set()
    hours = []
    for word in words:
        if named_months := _named_range(word, _MONTHS):
            months |= named_months
        elif named_weekdays := _named_range(word, _WEEKDAYS):
            weekdays |= named_weekdays
        else:
            hours.append(_time_span(word, wanted))
    return When(text, frozenset(months or _ALL_MONTHS), frozenset(weekdays or _ALL_WEEKDAYS), tuple(hours or _ALL_DAY))


def parse_months(entry: Entry) -> When:
    """Months alone, by name or by number from 1."""
    wanted = "months, such as [6, 7, 8] or jun-aug"
    text, words = _text_and_words(entry, wanted)
    months: set[int] = set()
    for word in words:
        spelled_out = _MONTH_NUMBER.sub(lambda number: _MONTHS[int(number.group()) - 1], word)
        named_months = _named_range(spelled_out, _MONTHS)
        if not named_months:
            raise InvalidValue(f"{quoted(word)} is not understood. Give {wanted}.")
        months |= named_months
    return When(text, frozenset(months), _ALL_WEEKDAYS, _ALL_DAY)


def parse_hours(entry: Entry) -> When:
    """Hours alone. A single number is the hour that starts then."""
    wanted = 'hours, such as "08:00-17:00" or [8, 9, 10]'
    text, words = _text_and_words(entry, wanted)
    hours = []
    for word in words:
        is_one_hour = re.fullmatch("[0-9]{1,2}", word)
        hour_range = f"{word}-{int(word) + 1}" if is_one_hour else word
        hours.append(_time_span(hour_range, wanted))
    return When(text, _ALL_MONTHS, _ALL_WEEKDAYS, tuple(hours))


def parse_moment(entry: Entry) -> datetime:
    """A date and time in ISO 8601, which must state its UTC offset."""
    example = "a date and time with its UTC offset, such as 2026-06-20T18:30+02:00"
    text = entry.text(example)
    not_understood = f"{quoted(text)} is not understood. Give {example}."
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise InvalidValue(not_understood) from None
    if moment.tzinfo is None:
        raise InvalidValue(f"{quoted(text)} has no offset. Give {example}.")
    if moment.year not in _YEARS:
        raise InvalidValue(not_understood)
    return moment


def _text_and_words(entry: Entry, wanted: str) -> tuple[str, list[str]]:
    """The text of a value or a list, and its words in lower case. A range is one word, such as mon-fri."""
    text = " ".join(item.text(wanted) for item in entry.one_or_more())
    single_spaced = " ".join(text[:_LONGEST_TEXT].lower().split())
    with_hyphens = _RANGE_MARK.sub("-", single_spaced)
    words = [_WEEKDAY_GROUPS.get(word, word) for word in re.split("[ ,]+", with_hyphens) if word]
    if not words:
        raise InvalidValue(f"is empty. Give {wanted}.")
    return text, words


def _named_range(word: str, names: Sequence[str]) -> set[int]:
    """The places in `names` of one name, or of a range that may wrap round, such as nov-feb. Empty if it is neither."""
    first_name, hyphen, last_name = word.partition("-")
    first = _place_by_name(first_name, names)
    last = _place_by_name(last_name, names) if hyphen else first
    if first is None or last is None:
        return set()
    count = (last - first) % len(names) + 1
    return {(first + step) % len(names) for step in range(count)}


def _place_by_name(abbreviation: str, names: Sequence[str]) -> int | None:
    if len(abbreviation) < _SHORTEST_NAME:
        return None
    return next((place for place, name in enumerate(names) if name.startswith(abbreviation)), None)


def _time_span(word: str, wanted: str) -> TimeSpan:
    not_understood = f"{quoted(word)} is not understood. Give {wanted}."
    match = _HOURS.fullmatch(word)
    if not match:
        raise InvalidValue(not_understood)
    start_hour, start_minute, end_hour, end_minute = map(int, match.groups("0"))
    start = MINUTES_PER_HOUR * start_hour + start_minute
    end = MINUTES_PER_HOUR * end_hour + end_minute
    is_on_the_clock = start < MINUTES_PER_DAY and end <= MINUTES_PER_DAY
    if start == end or not is_on_the_clock or max(start_minute, end_minute) >= MINUTES_PER_HOUR:
        raise InvalidValue(not_understood)
    if end < start:
        end += MINUTES_PER_DAY
    return TimeSpan(start, end)
