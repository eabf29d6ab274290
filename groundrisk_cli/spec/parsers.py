"""The parsers that many settings share: numbers, words, lists, names and positions."""

import math
import unicodedata
from collections.abc import Mapping
from typing import TypeVar

from groundrisk_cli.diagnostics.errors import AlreadyReported, InvalidValue, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.coordinates import parse_latitude, parse_longitude
from groundrisk_cli.spec.distributions import Normal, Uncertain, Uniform
from groundrisk_cli.spec.schema import Entry, Parser, choice
from groundrisk_cli.spec.units import FULL_CIRCLE, NUMBER, Dimension, Range

T = TypeVar("T")
Meaning = TypeVar("Meaning")
_CONTROL_CATEGORIES = ("Cc", "Cs")  # Unicode's control characters and surrogates


def list_of(parser: Parser[T], most: int) -> Parser[tuple[T, ...]]:
    """A parser for a list of up to `most` items. It reports the mistakes of every item."""

    def parse(entry: Entry) -> tuple[T, ...]:
        items = entry.items()
        if len(items) > most:
            raise InvalidValue(f"has {len(items):,} items, over the limit of {most}. Merge some.")
        values = []
        for item in items:
            with entry.problems.gather(item.where):
                values.append(item.parse(parser))
        if len(values) < len(items):
            raise AlreadyReported
        return tuple(values)

    return parse


def quantity(dimension: Dimension, low: float, high: float) -> Parser[float]:
    """A parser for a number from `low` to `high`. The bounds and the result are in the dimension's own unit."""
    allowed = Range(dimension, low, high)
    wanted = f"a number ({dimension.unit})" if dimension.unit else "a number"
    return lambda entry: allowed.parse(entry.text(wanted))


def whole_number(low: int, high: int) -> Parser[int]:
    """A parser for a whole number from `low` to `high`, which may be written as 1e3."""
    parse_number = quantity(NUMBER, 0, math.inf)

    def parse(entry: Entry) -> int:
        value = parse_number(entry)
        if value != int(value) or not low <= value <= high:
            raise InvalidValue(f"{value:g} is out of range. Give a whole number from {low:,} to the limit of {high:,}.")
        return int(value)

    return parse


def uncertain(dimension: Dimension, low: float, high: float, *, wraps: bool = False) -> Parser[Uncertain]:
    """A parser for a number, `{mean, sd}` or `{min, max}`. A range that `wraps` may run through north."""
    parse_value = quantity(dimension, low, high)
    parse_spread = quantity(dimension, 0, high)

    def parse(entry: Entry) -> Uncertain:
        if not isinstance(entry.node.value, dict):
            return parse_value(entry)
        parts = entry.children()
        if parts.keys() not in ({"mean", "sd"}, {"min", "max"}):
            raise InvalidValue(f"has the keys {quoted(', '.join(parts))}. Give a number, {{mean, sd}} or {{min, max}}.")
        numbers = {}
        for name, part in parts.items():
            with entry.problems.gather(part.where):
                numbers[name] = part.parse(parse_spread if name == "sd" else parse_value)
        if len(numbers) < len(parts):
            raise AlreadyReported
        if "mean" in numbers:
            return Normal(**numbers) if numbers["sd"] else numbers["mean"]
        return _uniform(numbers["min"], numbers["max"], wraps=wraps)

    return parse


def _uniform(low: float, high: float, *, wraps: bool) -> Uniform:
    """A range through north starts below 0: from 350 to 20 degrees becomes from -10 to 20."""
    if low <= high:
        return Uniform(low, high)
    if not wraps:
        raise InvalidValue("min is above max. Swap them.")
    start = low % FULL_CIRCLE - FULL_CIRCLE
    width = (high - low) % FULL_CIRCLE
    return Uniform(start, start + width)


def word_or(parser: Parser[T], words: Mapping[str, Meaning], unit: str) -> Parser[T | Meaning]:
    """A parser that gives the meaning of one of `words`, or else the number in `unit` that `parser` reads."""

    def parse(entry: Entry) -> T | Meaning:
        text = entry.node.value
        if not isinstance(text, str) or not text.strip()[:1].isalpha():
            return parser(entry)
        word = text.strip().lower()
        if word not in words:
            raise InvalidValue(f"{quoted(text)} is not known. Give a number ({unit}), or one of: {', '.join(words)}.")
        return words[word]

    return parse


def as_written(*words: str) -> dict[str, str]:
    """For `word_or`: words that stand for themselves."""
    return {word: word for word in words}


def flag(entry: Entry) -> bool:
    """True for `true` or `yes`, and false for `false` or `no`."""
    word = choice("true", "false", "yes", "no")(entry)
    return word in ("true", "yes")


def check_label(text: str) -> str:
    """A name: one line, with nothing in it that a terminal would act on."""
    text = " ".join(text.split())
    if not 0 < len(text) <= sizes.MAX_NAME_LENGTH:
        raise InvalidValue(f"has {len(text)} characters. Give a name of 1 to {sizes.MAX_NAME_LENGTH}.")
    if any(unicodedata.category(character) in _CONTROL_CATEGORIES for character in text):
        raise InvalidValue("holds a control character. Remove it.")
    return text


def label(entry: Entry) -> str:
    """A name that is safe to print."""
    return check_label(entry.text("a name"))


def crs_name(entry: Entry) -> str:
    """A coordinate reference system, as it was written. The code that opens the file checks it."""
    return entry.text("a CRS such as EPSG:25832")


def latitude(entry: Entry) -> float:
    """Degrees north, from decimal degrees or from degrees, minutes and seconds."""
    return parse_latitude(entry.text("degrees"))


def longitude(entry: Entry) -> float:
    """Degrees east, from decimal degrees or from degrees, minutes and seconds."""
    return parse_longitude(entry.text("degrees"))
