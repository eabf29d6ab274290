"""YAML as a tree of located text.

No scalar is given a type here: the key that it stands under decides. So YAML 1.1 never gets to
read `045` as octal, `18:00` as minutes or `NO` as false.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import yaml

from groundrisk_cli.diagnostics.errors import Problems, Where, input_error, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import read_text

_NULLS = {"", "~", "null", "Null", "NULL"}
_TOO_DEEP = f"is nested deeper than the limit of {sizes.MAX_YAML_DEPTH} levels. Flatten it."
_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


@dataclass(frozen=True)
class Node:
    value: "str | list[Node] | dict[str, Node] | None"
    file: str
    line: int | None
    folders: tuple[Path, ...]  # where a relative path is looked for, in order
    unread: bool = False  # names a file that could not be read, which has been reported

    def where(self, key: str = "") -> Where:
        return Where(self.file, self.line, key)


def read_document(path: Path, problems: Problems) -> Node:
    text = read_text(path, sizes.MAX_YAML_BYTES).replace("\N{NO-BREAK SPACE}", " ")
    return parse_document(text, Node(None, str(path), 1, (path.parent,)), problems)


def parse_document(text: str, origin: Node, problems: Problems) -> Node:
    """The tree of `text`. Its nodes take their file from `origin`, and lines if `origin` has one."""
    builder = _Builder(text, origin, problems)
    try:
        return builder.document()
    except yaml.MarkedYAMLError as error:
        mark = error.context_mark if error.context and "flow" in error.context else error.problem_mark
        line = mark.line + 1 if mark else 1
        advice = "Check the indentation, brackets and quotes here, and that the file is complete."
        if "\t" in "".join(text.split("\n")[line - 1 : line]):
            advice = "Indent with spaces, not tabs."
        if "nesting depth" in str(error.problem):  # the parser looks ahead, and met its own limit first
            raise input_error(builder.at(line).where(), _TOO_DEEP) from None
        raise input_error(builder.at(line).where(), f"not valid YAML: {error.problem}. {advice}") from None
    except (yaml.YAMLError, UnicodeError):
        line = next((n for n, row in enumerate(text.split("\n"), 1) if not row.expandtabs().isprintable()), 1)
        raise input_error(builder.at(line).where(), "holds a control character. Remove it.") from None


class _Builder:
    """Builds from parser events, so that each limit stops the work as soon as it is passed."""

    def __init__(self, text: str, origin: Node, problems: Problems) -> None:
        self._events = yaml.parse(text, Loader=_PARSER)
        self._origin = origin
        self._problems = problems
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._aliases = 0
        self._values = 0

    def at(self, line: int, value: str | list[Node] | dict[str, Node] | None = None) -> Node:
        origin = self._origin
        return Node(value, origin.file, origin.line and line, origin.folders)

    def document(self) -> Node:
        found = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                node = self._node(event, ())
                if found and node.value is not None:
                    raise input_error(node.where(), 'a second document starts here. Remove the "---" above it.')
                found = node if node.value is not None else found
        return found or self._origin

    def _node(self, event: yaml.Event, keys: tuple[str, ...]) -> Node:
        assert isinstance(event, yaml.NodeEvent) and event.start_mark
        line = event.start_mark.line + 1
        if len(keys) > sizes.MAX_YAML_DEPTH:
            raise input_error(self.at(line).where(), _TOO_DEEP)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), line)
        before = self._values
        self._count(1, line)
        tag = getattr(event, "tag", None)
        if tag and not tag.removeprefix("tag:yaml.org,2002:").isalpha():
            self._problems.add(self.at(line).where(".".join(keys)), f"the tag {quoted(tag)} is not read. Remove it.")
        if isinstance(event, yaml.ScalarEvent):
            node = self.at(line, None if not event.style and event.value in _NULLS else event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            items: list[Node] = []
            while not isinstance(item := next(self._events), yaml.SequenceEndEvent):
                items.append(self._node(item, (*keys, str(len(items) + 1))))
            node = self.at(line, items)
        else:
            node = self.at(line, self._mapping(keys))
        if event.anchor:
            self._anchors[event.anchor] = (node, self._values - before)
        return node

    def _mapping(self, keys: tuple[str, ...]) -> dict[str, Node]:
        own: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._node(event, (*keys, "?"))
            if not isinstance(key.value, str):
                raise input_error(key.where(".".join(keys)), "a key must be a word. Write `key: value`.")
            path = (*keys, key.value)
            # A block's own mark is on its first child; users look for the line of its key.
            value = replace(self._node(next(self._events), path), line=key.line)
            if key.value == "<<":
                for source in value.value if isinstance(value.value, list) else [value]:
                    if not isinstance(source.value, dict):
                        raise input_error(key.where(".".join(path)), "only a mapping can be merged. Remove it.")
                    merged = source.value | merged
            elif key.value in own:
                first = f" (first on line {own[key.value].line})" if key.line else ""
                self._problems.add(key.where(".".join(path)), f"repeated key{first}. Keep one of them.")
            else:
                own[key.value] = value
        return merged | own

    def _alias(self, anchor: str, line: int) -> Node:
        self._aliases += 1
        where = self.at(line).where()
        if self._aliases > sizes.MAX_YAML_ALIASES:
            raise input_error(where, f"has more than the limit of {sizes.MAX_YAML_ALIASES} aliases. Use fewer.")
        if anchor not in self._anchors:
            raise input_error(where, f"the alias {quoted(anchor)} has no finished anchor above it. Define it first.")
        node, values = self._anchors[anchor]
        self._count(values, line)
        return node

    def _count(self, values: int, line: int) -> None:
        self._values += values
        if self._values > sizes.MAX_YAML_VALUES:
            raise input_error(
                self.at(line).where(),
                f"holds more than the limit of {sizes.MAX_YAML_VALUES:,} values, with aliases written out. "
                "Remove nested aliases, or move the route to a file.",
            )
