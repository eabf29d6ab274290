"""Which column a heading names, and in what unit: `Alt (ft)`, `height_agl_m`, `speed [km/h]`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from groundrisk_cli.spec.units import Dimension

_WORD = re.compile(r"(?:[^\W_]|[/°])+")
_OPENING_BRACKET = re.compile(r"[(\[]")
_FILLERS = ("in", "wgs84", "dd", "dms", "ddm", "decimal")  # words that do not change what a column holds
_LONGEST_HEADING = 100  # characters that are looked at
_UNIT_WORD_COUNTS = (1, 2)  # ft, or the m and s of speed_m_s


@dataclass(frozen=True)
class Column:
    """A column that the caller wants."""

    names: tuple[str, ...]  # lower case, letters and digits only
    dimension: Dimension | None = None  # None for text
    reaches_thousands: bool = True  # so that 1,200 could be meant as 1200
    first_will_do: bool = False  # where several headings name it


class HeadingMeaning(NamedTuple):
    """What a heading says."""

    key: str  # of the wanted column
    unit: str  # empty if it states none


def joined_names(*parts: tuple[str, ...]) -> tuple[str, ...]:
    """Names for a `Column`: every way to take one word from each part. An empty word makes its part optional."""
    return tuple("".join(words) for words in product(*parts))


def name_of(heading: str) -> str:
    """The name under which a column with this heading is found."""
    return _as_name(_words(heading.lower()[:_LONGEST_HEADING]))


class Headings:
    """Recognises the headings of the wanted columns."""

    def __init__(self, wanted: Mapping[str, Column]) -> None:
        self._wanted = wanted
        self._keys_by_name = {name: key for key, column in wanted.items() for name in column.names}

    def identify(self, heading: str) -> HeadingMeaning | None:
        """The wanted key that `heading` names, and the unit that it states. None if it names no wanted column."""
        before_brackets, *bracketed = _OPENING_BRACKET.split(heading.lower()[:_LONGEST_HEADING])
        leading_words = _words(before_brackets)
        bracketed_words = [word for part in bracketed for word in _words(part)]
        bare_heading = heading.strip().lower()
        if not leading_words and not bracketed and bare_heading in self._keys_by_name:  # a filler, or a sign alone
            return HeadingMeaning(self._keys_by_name[bare_heading], "")
        for name, unit in _names_and_units(leading_words + bracketed_words):
            key = self._keys_by_name.get(name)
            if key and self._takes_unit(key, unit):
                return HeadingMeaning(key, unit)
        # An unknown unit in brackets is an error; any other extra word makes it another column.
        key = self._keys_by_name.get("".join(leading_words))
        return HeadingMeaning(key, "/".join(bracketed_words)) if key else None

    def _takes_unit(self, key: str, unit: str) -> bool:
        dimension = self._wanted[key].dimension
        if dimension is None:
            return not unit
        return dimension.factor(unit) is not None


def _words(text: str) -> list[str]:
    return [word for word in _WORD.findall(text) if word not in _FILLERS]


def _as_name(words: list[str]) -> str:
    return "".join(words).replace("/", "")


def _names_and_units(words: list[str]) -> Iterator[tuple[str, str]]:
    """Each way to read the words: as a name alone, and then with a unit anywhere after the first word."""
    yield _as_name(words), ""
    for count in _UNIT_WORD_COUNTS:
        for start in range(1, len(words) - count + 1):
            end = start + count
            yield _as_name(words[:start] + words[end:]), "/".join(words[start:end])
