"""Reads a document tree into frozen dataclasses whose fields name their own parsers."""

import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import MISSING, dataclass, field, fields, is_dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from groundrisk_cli.diagnostics.errors import (
    AlreadyReported,
    InvalidValue,
    Problems,
    Where,
    closest,
    quoted,
    suggestion,
)
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.distributions import Normal, Uncertain, Uniform
from groundrisk_cli.spec.document import Node
from groundrisk_cli.spec.units import NUMBER, Dimension, Range

T = TypeVar("T")
_DECIMAL_COMMA = "Between braces a comma ends a value: write numbers with a decimal point."


@dataclass(frozen=True)
class Entry:
    """A node under its dotted key, with the records that the whole reading shares."""

    node: Node
    key: str
    problems: Problems
    origins: dict[str, Where]

    @property
    def where(self) -> Where:
        return self.node.where(self.key)

    def child(self, name: str, node: Node) -> "Entry":
        return Entry(node, f"{self.key}.{name}" if self.key else name, self.problems, self.origins)

    def text(self, wanted: str) -> str:
        if not isinstance(self.node.value, str):
            fault = "has no value" if self.node.value is None else "takes a single value"
            raise InvalidValue(f"{fault}. Give {wanted}.")
        return self.node.value

    def children(self, wanted: str) -> dict[str, "Entry"]:
        if not isinstance(self.node.value, dict):
            fault = "is empty" if self.node.value is None else "must be a mapping of `key: value`"
            raise InvalidValue(f"{fault}. Give {wanted}.")
        return {name: self.child(name, node) for name, node in self.node.value.items()}

    def items(self) -> list["Entry"]:
        if not isinstance(self.node.value, list):
            raise InvalidValue("must be a list. Start each item with `- `.")
        return [self.child(str(number), node) for number, node in enumerate(self.node.value, 1)]

    def parse(self, parser: "Parser[T]") -> T:
        """Records any mistake, and then raises `AlreadyReported`."""
        self.origins[self.key] = self.where
        if not self.node.unread:
            with self.problems.gather(self.where):
                return parser(self)
        raise AlreadyReported


Parser = Callable[[Entry], T]


def setting(parser: Parser[Any], default: Any = MISSING, *, key: str | None = None, hint: str = "") -> Any:
    """A dataclass field that users set. `hint` says what to give when a required one is missing."""
    return field(default=default, metadata={"parser": parser, "key": key, "hint": hint})


def settings(spec: Any) -> Iterator[tuple[str, Any]]:
    """The key and the field of each setting of a dataclass."""
    return ((f.metadata["key"] or f.name, f) for f in fields(spec) if "parser" in f.metadata)


def from_the_caller(entry: Entry) -> NoReturn:
    """Stands for a parser that depends on a higher layer, and is given to `section`."""
    raise TypeError(f"no parser was given for {entry.key}")


def section(cls: type[T], **parsers: Parser[object]) -> Parser[T]:
    """A parser for a dataclass of settings. `parsers` are those of its keys that are `from_the_caller`.

    A section with mistakes is still returned, so that the checks on its good values can run.
    Reading a bad one raises `AlreadyReported`.
    """

    def parse(entry: Entry) -> T:
        known = dict(settings(cls))
        given = entry.children("the keys " + ", ".join(known))
        values: dict[str, Any] = {}
        misspelt = set()
        for key in (key for key in given if key not in known):
            advice = _DECIMAL_COMMA if key[:1].isdigit() and given[key].node.value is None else suggestion(key, known)
            entry.problems.add(given[key].where, f"unknown key. {advice}")
            misspelt.add(closest(key, known))
        for key, spec in known.items():
            with entry.problems.gather(entry.child(key, entry.node).where):
                if key in given:
                    values[spec.name] = given[key].parse(parsers.get(key, spec.metadata["parser"]))
                elif key not in misspelt:
                    if spec.default is MISSING:
                        raise InvalidValue(
                            f"is missing. Add it{': ' if spec.metadata['hint'] else ''}{spec.metadata['hint']}."
                        )
                    values[spec.name] = spec.default
        unread = {spec.name for spec in known.values()} - values.keys()
        return _partly_read(cls, values, unread) if unread else cls(**values)

    return parse


class _Refusal:
    """Stands for a value that was not read, until one is put in its place."""

    def __get__(self, instance: object, owner: type) -> NoReturn:
        raise AlreadyReported


def _partly_read(cls: type[T], values: Mapping[str, Any], unread: set[str]) -> T:
    partial: T = object.__new__(type(cls.__name__, (cls,), dict.fromkeys(unread, _Refusal())))
    vars(partial).update(values)
    return partial


def plain(value: Any) -> Any:
    """A spec as JSON-ready data, in the keys and units of a mission file."""
    if hasattr(value, "plain"):
        return value.plain()
    if is_dataclass(value):
        pairs = [(key, f.name) for key, f in settings(value)] or [(f.name, f.name) for f in fields(value)]
        return {key: plain(getattr(value, name)) for key, name in pairs if getattr(value, name) not in (None, ())}
    if isinstance(value, tuple):
        items = [plain(item) for item in value]
        return items[0] if len(value) == 1 and isinstance(value[0], Path) else items
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, datetime):
        return value.isoformat()
    return str(value.resolve()) if isinstance(value, Path) else value


def list_of(parser: Parser[T], most: int) -> Parser[tuple[T, ...]]:
    def parse(entry: Entry) -> tuple[T, ...]:
        items, read = entry.items(), []
        if len(items) > most:
            raise InvalidValue(f"has {len(items):,} items, over the limit of {most}. Merge some.")
        for item in items:
            with entry.problems.gather(item.where):
                read.append(item.parse(parser))
        if len(read) < len(items):
            raise AlreadyReported
        return tuple(read)

    return parse


def quantity(dimension: Dimension, low: float, high: float) -> Parser[float]:
    allowed = Range(dimension, low, high)
    wanted = f"a number ({dimension.unit})" if dimension.unit else "a number"
    return lambda entry: allowed.parse(entry.text(wanted))


def whole_number(low: int, high: int) -> Parser[int]:
    def parse(entry: Entry) -> int:
        value = quantity(NUMBER, 0, float("inf"))(entry)
        if value != int(value) or not low <= value <= high:
            raise InvalidValue(f"{value:g} is out of range. Give a whole number from {low:,} to the limit of {high:,}.")
        return int(value)

    return parse


def uncertain(dimension: Dimension, low: float, high: float, *, wraps: bool = False) -> Parser[Uncertain]:
    """A number, `{mean, sd}` or `{min, max}`. A range that `wraps` may run through north."""
    value, spread = quantity(dimension, low, high), quantity(dimension, 0, high)

    def parse(entry: Entry) -> Uncertain:
        if not isinstance(entry.node.value, dict):
            return value(entry)
        parts = entry.children("")
        if parts.keys() not in ({"mean", "sd"}, {"min", "max"}):
            raise InvalidValue(f"has the keys {quoted(', '.join(parts))}. Give a number, {{mean, sd}} or {{min, max}}.")
        read = {}
        for name, part in parts.items():
            with entry.problems.gather(part.where):
                read[name] = part.parse(spread if name == "sd" else value)
        if len(read) < len(parts):
            raise AlreadyReported
        if "mean" in read:
            return Normal(**read) if read["sd"] else read["mean"]
        if read["min"] > read["max"] and not wraps:
            raise InvalidValue("min is above max. Swap them.")
        if read["min"] > read["max"]:
            return Uniform(read["min"] % 360 - 360, read["min"] % 360 - 360 + (read["max"] - read["min"]) % 360)
        return Uniform(**read)

    return parse


def choice(*words: str) -> Parser[str]:
    def parse(entry: Entry) -> str:
        text = entry.text("one of: " + ", ".join(words))
        word = text.strip().lower()
        if word not in words:
            raise InvalidValue(f"{quoted(text)} is not known. {suggestion(word, words)}")
        return word

    return parse


def word_or(parser: Parser[T], words: Mapping[str, Any], unit: str) -> Parser[Any]:
    """One of `words`, or else what `parser` reads."""

    def parse(entry: Entry) -> Any:
        text = entry.node.value
        if isinstance(text, str) and text.strip()[:1].isalpha():
            if text.strip().lower() not in words:
                raise InvalidValue(
                    f"{quoted(text)} is not known. Give a number ({unit}), or one of: {', '.join(words)}."
                )
            return words[text.strip().lower()]
        return parser(entry)

    return parse


def with_key(entry: Entry, key: str, word: str) -> Entry:
    """`entry` as a mapping in which `key` is `word` unless it says otherwise."""
    given = entry.node.value if isinstance(entry.node.value, dict) else {}
    return replace(entry, node=replace(entry.node, value={key: replace(entry.node, value=word)} | given))


def flag(entry: Entry) -> bool:
    return choice("true", "false", "yes", "no")(entry) in ("true", "yes")


def check_label(text: str) -> str:
    """A name: one line, with nothing in it that a terminal would act on."""
    text = " ".join(text.split())
    if not 0 < len(text) <= sizes.MAX_NAME_LENGTH:
        raise InvalidValue(f"has {len(text)} characters. Give a name of 1 to {sizes.MAX_NAME_LENGTH}.")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise InvalidValue("holds a control character. Remove it.")
    return text


def label(entry: Entry) -> str:
    return check_label(entry.text("a name"))


def crs_name(entry: Entry) -> str:
    return entry.text("a CRS such as EPSG:25832")


def existing_file(entry: Entry) -> Path:
    text = entry.text("the path of a file").strip()
    spellings = dict.fromkeys([text, text.replace("\\", "/")])
    try:
        tried = [folder / Path(name).expanduser() for folder in entry.node.folders for name in spellings]
        for path in tried:
            if path.is_file():
                return path
    except (OSError, RuntimeError, ValueError) as error:
        raise InvalidValue(f"{quoted(text)} cannot be opened: {error}. Check the path.") from None
    raise InvalidValue(f"there is no file {tried[0]}. Check the path: it is relative to the file that names it.")
