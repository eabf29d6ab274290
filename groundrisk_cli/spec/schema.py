"""Reads a document tree into frozen dataclasses whose fields name their own parsers, and writes them back as data.

A parser takes an `Entry` and gives its value, or raises `InvalidValue`. `parsers.py` has those that many keys share.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import MISSING, Field, dataclass, field, fields, is_dataclass, replace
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
from groundrisk_cli.spec.document import Node

T = TypeVar("T")


@dataclass(frozen=True)
class Entry:
    """A node under its dotted key, with the records that the whole reading shares."""

    node: Node
    key: str  # such as events.glide.rate; list items count from 1
    problems: Problems
    origins: dict[str, Where]  # by dotted key: where each value that has been parsed was set

    @property
    def where(self) -> Where:
        return self.node.where(self.key)

    def child(self, name: str, node: Node) -> "Entry":
        """The entry for `node` under the key `name` of this one."""
        key = f"{self.key}.{name}" if self.key else name
        return Entry(node, key, self.problems, self.origins)

    def text(self, wanted: str) -> str:
        """Its single value. If it has none, the error asks for what is `wanted`, such as "a number"."""
        if not isinstance(self.node.value, str):
            fault = "has no value" if self.node.value is None else "takes a single value"
            raise InvalidValue(f"{fault}. Give {wanted}.")
        return self.node.value

    def children(self, wanted: str = "") -> dict[str, "Entry"]:
        """The entries of its mapping, by name. `wanted` may be left out where it is known to be a mapping."""
        if not isinstance(self.node.value, dict):
            fault = "is empty" if self.node.value is None else "must be a mapping of `key: value`"
            raise InvalidValue(f"{fault}. Give {wanted}.")
        return {name: self.child(name, node) for name, node in self.node.value.items()}

    def items(self) -> list["Entry"]:
        """The entries of its list."""
        if not isinstance(self.node.value, list):
            raise InvalidValue("must be a list. Start each item with `- `.")
        return [self.child(str(number), node) for number, node in enumerate(self.node.value, 1)]

    def one_or_more(self) -> list["Entry"]:
        """The entries of its list, or itself alone if it is no list."""
        return self.items() if isinstance(self.node.value, list) else [self]

    def holding(self, mapping: dict[str, Node]) -> "Entry":
        """An entry at the same place, with `mapping` as its value."""
        return replace(self, node=replace(self.node, value=mapping))

    def with_default(self, key: str, word: str) -> "Entry":
        """This entry as a mapping in which `key` is `word`, unless it says otherwise."""
        given = self.node.value if isinstance(self.node.value, dict) else {}
        default = {key: replace(self.node, value=word)}
        return self.holding(default | given)

    def parse(self, parser: "Parser[T]") -> T:
        """Its value, as `parser` reads it. A mistake is recorded, and then raised as `AlreadyReported`."""
        self.origins[self.key] = self.where
        if not self.node.is_skipped:
            with self.problems.gather(self.where):
                return parser(self)
        raise AlreadyReported


Parser = Callable[[Entry], T]


def setting(parser: Parser[object], default: object = MISSING, *, key: str | None = None, hint: str = "") -> Any:
    """A dataclass field that users set, under `key` or its own name. `hint` says what to give if it is missing."""
    return field(default=default, metadata={"parser": parser, "key": key, "hint": hint})


def settings(spec: Any) -> Iterator[tuple[str, Field[object]]]:
    """The key and the field of each setting of a dataclass, or of an instance of one."""
    for spec_field in fields(spec):
        if "parser" in spec_field.metadata:
            yield spec_field.metadata["key"] or spec_field.name, spec_field


def from_the_caller(entry: Entry) -> NoReturn:
    """Stands for a parser that depends on a higher layer, and is given to `section`."""
    raise TypeError(f"no parser was given for {entry.key}")


def choice(*words: str) -> Parser[str]:
    """A parser for one of `words`, in any case."""

    def parse(entry: Entry) -> str:
        text = entry.text("one of: " + ", ".join(words))
        word = text.strip().lower()
        if word not in words:
            raise InvalidValue(f"{quoted(text)} is not known. {suggestion(word, words)}")
        return word

    return parse


def section(cls: type[T], **parsers: Parser[object]) -> Parser[T]:
    """A parser for a dataclass of settings. `parsers` are those of its keys that are `from_the_caller`.

    A section with mistakes is still returned, so that the checks on its good values can run.
    Reading a bad value raises `AlreadyReported`, which ends the check that needed it.
    """

    def parse(entry: Entry) -> T:
        known = dict(settings(cls))
        given = entry.children("the keys " + ", ".join(known))
        misspelt = _report_unknown_keys(given, known)
        values: dict[str, object] = {}
        for key, spec_field in known.items():
            with entry.problems.gather(entry.child(key, entry.node).where):
                if key in given:
                    parser = parsers.get(key, spec_field.metadata["parser"])
                    values[spec_field.name] = given[key].parse(parser)
                elif key not in misspelt:
                    values[spec_field.name] = _default_value(spec_field)
        bad_names = {spec_field.name for spec_field in known.values()} - values.keys()
        return _partly_read(cls, values, bad_names) if bad_names else cls(**values)

    return parse


def fill_in(spec: object, **values: object) -> None:
    """Sets fields of a frozen section while it is being read. `dataclasses.replace` would stop at a bad value."""
    vars(spec).update(values)


def _report_unknown_keys(given: Mapping[str, Entry], known: Collection[str]) -> set[str]:
    """Gives the known keys that were probably meant. Those are not reported as missing too, and take no default."""
    misspelt = set()
    for key, entry in given.items():
        if key in known:
            continue
        if key[:1].isdigit() and entry.node.value is None:  # YAML reads {speed: 3,5} as {speed: 3, 5: null}
            advice = "Between braces a comma ends a value: write numbers with a decimal point."
        else:
            advice = suggestion(key, known)
        entry.problems.add(entry.where, f"unknown key. {advice}")
        if meant := closest(key, known):
            misspelt.add(meant)
    return misspelt


def _default_value(spec_field: Field[object]) -> object:
    if spec_field.default is not MISSING:
        return spec_field.default
    hint = spec_field.metadata["hint"]
    raise InvalidValue(f"is missing. Add it: {hint}." if hint else "is missing. Add it.")


class _BadValue:
    """A class attribute that stands for a value with a mistake, until `fill_in` puts one in its place."""

    def __get__(self, instance: object, owner: type) -> NoReturn:
        raise AlreadyReported


def _partly_read(cls: type[T], values: Mapping[str, object], bad_names: set[str]) -> T:
    """An instance of a subclass of `cls`, whose fields in `bad_names` raise `AlreadyReported` when they are read."""
    subclass = type(cls.__name__, (cls,), dict.fromkeys(bad_names, _BadValue()))
    instance: T = object.__new__(subclass)
    fill_in(instance, **values)
    return instance


def plain(value: Any) -> Any:
    """A spec as JSON-ready data, in the keys and units of a mission file. A class may have a `plain` of its own."""
    if hasattr(value, "plain"):
        return value.plain()
    if is_dataclass(value):
        return _plain_section(value)
    if isinstance(value, tuple):
        items = [plain(item) for item in value]
        is_one_file = len(value) == 1 and isinstance(value[0], Path)
        return items[0] if is_one_file else items
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, Path):
        return str(value.resolve())
    return value


def _plain_section(spec: Any) -> dict[str, object]:
    """The settings that hold a value. Of a dataclass with no settings, such as `Normal`, the fields that do."""
    keyed_fields = dict(settings(spec)) or {spec_field.name: spec_field for spec_field in fields(spec)}
    values = {key: getattr(spec, spec_field.name) for key, spec_field in keyed_fields.items()}
    return {key: plain(value) for key, value in values.items() if value not in (None, ())}
