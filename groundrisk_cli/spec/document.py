"""YAML as a tree of located text.

No scalar is given a type here: the key that it stands under decides. So YAML 1.1 never gets to
read `045` as octal, `18:00` as minutes or `NO` as false.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import yaml

from groundrisk_cli.diagnostics.errors import Problems, Where, input_error, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import read_text

_NULLS = {"", "~", "null", "Null", "NULL"}
_MERGE_KEY = "<<"
_STANDARD_TAG_PREFIX = "tag:yaml.org,2002:"
_TOO_DEEP = f"is nested deeper than the limit of {sizes.MAX_YAML_DEPTH} levels. Flatten it."
_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)  # the fast one needs libyaml


@dataclass(frozen=True)
class Node:
    """A value of a YAML document, with the place where it was written."""

    value: "str | list[Node] | dict[str, Node] | None"
    file: str  # or a flag, such as --set
    line: int | None  # from 1; None for a flag
    folders: tuple[Path, ...]  # where a relative path is looked for, in order
    is_skipped: bool = False  # not to be parsed, as when it names a file that has been reported as unreadable

    def where(self, key: str = "") -> Where:
        """Its place, under the dotted `key`. A node does not know its key, since an alias may give it several."""
        return Where(self.file, self.line, key)


def read_document(path: Path, problems: Problems) -> Node:
    """The tree of a YAML file. Mistakes that can be read past go to `problems`, and others are raised."""
    text = read_text(path, sizes.MAX_YAML_BYTES).replace("\N{NO-BREAK SPACE}", " ")
    origin = Node(value=None, file=str(path), line=1, folders=(path.parent,))
    return parse_document(text, origin, problems)


def parse_document(text: str, origin: Node, problems: Problems) -> Node:
    """The tree of `text`. Its nodes take their file from `origin`, and have lines if `origin` has one."""
    builder = _TreeBuilder(text, origin, problems)
    try:
        return builder.document()
    except yaml.MarkedYAMLError as error:
        line = _error_line(error)
        raise input_error(builder.where(line), _syntax_message(error, text, line)) from None
    except (yaml.YAMLError, UnicodeError):
        line = _first_unprintable_line(text)
        raise input_error(builder.where(line), "holds a control character. Remove it.") from None


def _error_line(error: yaml.MarkedYAMLError) -> int:
    """Within brackets or braces, the line on which they open."""
    is_in_brackets = "flow" in (error.context or "")
    mark = error.context_mark if is_in_brackets else error.problem_mark
    return mark.line + 1 if mark else 1


def _syntax_message(error: yaml.MarkedYAMLError, text: str, line: int) -> str:
    if "nesting depth" in str(error.problem):  # the parser looks ahead, and met its own limit first
        return _TOO_DEEP
    rows = text.split("\n")
    if line <= len(rows) and "\t" in rows[line - 1]:
        advice = "Indent with spaces, not tabs."
    else:
        advice = "Check the indentation, brackets and quotes here, and that the file is complete."
    return f"not valid YAML: {error.problem}. {advice}"


def _first_unprintable_line(text: str) -> int:
    for line, row in enumerate(text.split("\n"), 1):
        if not row.expandtabs().isprintable():
            return line
    return 1


class _Anchor(NamedTuple):
    node: Node
    value_count: int  # that an alias of it adds to the document


class _TreeBuilder:
    """Builds from parser events, so that each limit stops the work as soon as it is passed."""

    def __init__(self, text: str, origin: Node, problems: Problems) -> None:
        self._events = yaml.parse(text, Loader=_PARSER)
        self._origin = origin
        self._problems = problems
        self._anchors: dict[str, _Anchor] = {}
        self._alias_count = 0
        self._value_count = 0

    def where(self, line: int, key: str = "") -> Where:
        return self._node_at(line, None).where(key)

    def document(self) -> Node:
        """The one document that is not empty, or else the origin."""
        root = None
        for event in self._events:
            if not isinstance(event, yaml.NodeEvent):
                continue
            node = self._node(event, ())
            if node.value is None:
                continue
            if root:
                raise input_error(node.where(), 'a second document starts here. Remove the "---" above it.')
            root = node
        return root or self._origin

    def _node_at(self, line: int, value: str | list[Node] | dict[str, Node] | None) -> Node:
        origin = self._origin
        return Node(value, origin.file, line if origin.line else None, origin.folders)

    def _events_until(self, end: type[yaml.Event]) -> Iterator[yaml.Event]:
        for event in self._events:
            if isinstance(event, end):
                return
            yield event

    def _node(self, event: yaml.Event, keys: tuple[str, ...]) -> Node:
        """The node that starts with `event`, with all that it holds. `keys` lead to it from the root."""
        assert isinstance(event, yaml.NodeEvent) and event.start_mark
        line = event.start_mark.line + 1
        if len(keys) > sizes.MAX_YAML_DEPTH:
            raise input_error(self.where(line), _TOO_DEEP)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), line)
        values_before = self._value_count
        self._count_values(1, line)
        tag = getattr(event, "tag", None)
        if tag and not tag.removeprefix(_STANDARD_TAG_PREFIX).isalpha():
            self._problems.add(self.where(line, ".".join(keys)), f"the tag {quoted(tag)} is not read. Remove it.")
        if isinstance(event, yaml.ScalarEvent):
            is_null = not event.style and event.value in _NULLS  # a style is quotes, or a block
            node = self._node_at(line, None if is_null else event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = self._node_at(line, self._sequence(keys))
        else:
            node = self._node_at(line, self._mapping(keys))
        if event.anchor:
            self._anchors[event.anchor] = _Anchor(node, self._value_count - values_before)
        return node

    def _sequence(self, keys: tuple[str, ...]) -> list[Node]:
        events = self._events_until(yaml.SequenceEndEvent)
        return [self._node(event, (*keys, str(number))) for number, event in enumerate(events, 1)]

    def _mapping(self, keys: tuple[str, ...]) -> dict[str, Node]:
        stated: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        for event in self._events_until(yaml.MappingEndEvent):
            key = self._node(event, (*keys, "?"))
            if not isinstance(key.value, str):
                raise input_error(key.where(".".join(keys)), "a key must be a word. Write `key: value`.")
            path = (*keys, key.value)
            value = self._node(next(self._events), path)
            # The parser places a block at its first child, but users look for the line of its key.
            value = replace(value, line=key.line)
            if key.value == _MERGE_KEY:
                merged = _merged_entries(value, key.where(".".join(path))) | merged
            elif key.value in stated:
                first = f" (first on line {stated[key.value].line})" if key.line else ""
                self._problems.add(key.where(".".join(path)), f"repeated key{first}. Keep one of them.")
            else:
                stated[key.value] = value
        return merged | stated

    def _alias(self, name: str, line: int) -> Node:
        self._alias_count += 1
        where = self.where(line)
        if self._alias_count > sizes.MAX_YAML_ALIASES:
            raise input_error(where, f"has more than the limit of {sizes.MAX_YAML_ALIASES} aliases. Use fewer.")
        if name not in self._anchors:
            raise input_error(where, f"the alias {quoted(name)} has no finished anchor above it. Define it first.")
        anchor = self._anchors[name]
        self._count_values(anchor.value_count, line)
        return anchor.node

    def _count_values(self, count: int, line: int) -> None:
        self._value_count += count
        if self._value_count > sizes.MAX_YAML_VALUES:
            raise input_error(
                self.where(line),
                f"holds more than the limit of {sizes.MAX_YAML_VALUES:,} values, with aliases written out. "
                "Remove nested aliases, or move the route to a file.",
            )


def _merged_entries(node: Node, where: Where) -> dict[str, Node]:
    """What `<<` brings in from a mapping, or from a list of them. The first that has a key gives its value."""
    sources = node.value if isinstance(node.value, list) else [node]
    merged: dict[str, Node] = {}
    for source in sources:
        if not isinstance(source.value, dict):
            raise input_error(where, "only a mapping can be merged. Remove it.")
        merged = source.value | merged
    return merged
