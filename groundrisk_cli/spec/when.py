"""Times that recur: `18:00-23:00`, `mon-fri 08:00-17:00`, `jun-aug sat,sun`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from groundrisk_cli.diagnostics.errors import InvalidValue, quoted
from groundrisk_cli.spec.schema import Entry

DAY = 1440  # minutes
MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_GROUPS = {"weekday": "mon-fri", "weekdays": "mon-fri", "weekend": "sat-sun", "weekends": "sat-sun"}
_HOURS = re.compile(r"(\d\d?)(?::(\d\d))?-(\d\d?)(?::(\d\d))?", re.ASCII)
_EXAMPLE = 'hours, weekdays or months, such as "mon-fri 08:00-17:00"'


@dataclass(frozen=True)
class When:
    """Hours that pass midnight belong to the weekday and the month on which they start."""

    text: str
    months: frozenset[int]  # from 0
    weekdays: frozenset[int]
    hours: tuple[tuple[int, int], ...]  # minutes from that day's midnight

    def plain(self) -> str:
        return self.text

    def holds_at(self, moment: datetime) -> bool:
        minute = 60 * moment.hour + moment.minute
        return any(
            day.month - 1 in self.months and day.weekday() in self.weekdays and start <= minute + back * DAY < end
            for back, day in enumerate((moment, moment - timedelta(1)))
            for start, end in self.hours
        )

    def overlaps(self, other: "When") -> bool:
        return any(
            start < other_end and other_start < end and days & other_days
            for days, start, end in self._spans()
            for other_days, other_start, other_end in other._spans()
        )

    def _spans(self) -> Iterator[tuple[set[tuple[int, int]], int, int]]:
        """The months and weekdays of each stretch of a day."""
        days = {(month, day) for month in self.months for day in self.weekdays}
        for start, end in self.hours:
            yield days, start, min(end, DAY)
            if end > DAY:
                yield {((month + step) % 12, (day + 1) % 7) for month, day in days for step in (0, 1)}, 0, end - DAY


def _words(entry: Entry, wanted: str) -> tuple[str, list[str]]:
    items = entry.node.value if isinstance(entry.node.value, list) else [entry.node]
    text = " ".join(entry.child("", item).text(wanted) for item in items)
    tidy = re.sub(r" ?[-\N{EN DASH}] ?| to ", "-", " ".join(text[:500].lower().split()))
    words = [_GROUPS.get(word, word) for word in re.split("[ ,]+", tidy) if word]
    if not words:
        raise InvalidValue(f"is empty. Give {wanted}.")
    return text, words


def _named(word: str, names: "list[str] | tuple[str, ...]") -> set[int]:
    """A name, or a range of names that may wrap round; empty if it is neither."""
    ends = [[n for n, name in enumerate(names) if len(part) > 2 and name.startswith(part)] for part in word.split("-")]
    if len(ends) > 2 or not all(ends):
        return set()
    first, last = ends[0][0], ends[-1][0]
    return {(first + step) % len(names) for step in range((last - first) % len(names) + 1)}


def _span(word: str, wanted: str) -> tuple[int, int]:
    match = _HOURS.fullmatch(word)
    hour, minute, last_hour, last_minute = (int(part or 0) for part in match.groups()) if match else (0, 0, 0, 0)
    start, end = 60 * hour + minute, 60 * last_hour + last_minute
    if start == end or start >= DAY or end > DAY or max(minute, last_minute) > 59:
        raise InvalidValue(f"{quoted(word)} is not understood. Give {wanted}.")
    return start, end if end > start else end + DAY


def parse_when(entry: Entry) -> When:
    text, words = _words(entry, _EXAMPLE)
    months: set[int] = set()
    weekdays: set[int] = set()
    hours = []
    for word in words:
        months |= _named(word, MONTHS)
        weekdays |= _named(word, _WEEKDAYS)
        if not (_named(word, MONTHS) or _named(word, _WEEKDAYS)):
            hours.append(_span(word, _EXAMPLE))
    return When(text, frozenset(months or range(12)), frozenset(weekdays or range(7)), tuple(hours) or ((0, DAY),))


def _only(text: str, months: "set[int] | range", hours: list[tuple[int, int]]) -> When:
    return When(text, frozenset(months), frozenset(range(7)), tuple(hours))


def parse_months(entry: Entry) -> When:
    wanted = "months, such as [6, 7, 8] or jun-aug"
    text, words = _words(entry, wanted)
    months: set[int] = set()
    for word in words:
        spelled = re.sub(r"\b(0?[1-9]|1[0-2])\b", lambda number: MONTHS[int(number[0]) - 1], word)
        if not _named(spelled, MONTHS):
            raise InvalidValue(f"{quoted(word)} is not understood. Give {wanted}.")
        months |= _named(spelled, MONTHS)
    return _only(text, months, [(0, DAY)])


def parse_hours(entry: Entry) -> When:
    wanted = 'hours, such as "08:00-17:00" or [8, 9, 10]'
    text, words = _words(entry, wanted)
    spans = [f"{word}-{int(word) + 1}" if re.fullmatch("[0-9]{1,2}", word) else word for word in words]
    return _only(text, range(12), [_span(span, wanted) for span in spans])


def parse_moment(entry: Entry) -> datetime:
    example = "a date and time with its UTC offset, such as 2026-06-20T18:30+02:00"
    text = entry.text(example)
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        moment = None
    if moment is None or moment.tzinfo is None or not 1900 < moment.year < 3000:
        raise InvalidValue(
            f"{quoted(text)} {'has no offset' if moment and not moment.tzinfo else 'is not understood'}. Give "
            f"{example}."
        )
    return moment
