"""`--set key.path=value`: changes to the document before it is read."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

from groundrisk_cli.diagnostics.errors import InvalidValue, Problems, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.document import Node, parse_document

SET_FLAG = "--set"  # stands for the file in the place of a value that was set this way
_MOST_DIGITS = 9  # of an item's number


@dataclass(frozen=True)
class Override:
    """One change to a mission's document."""

    keys: tuple[str, ...]  # the parts of the dotted key; list items count from 1
    value: Node  # holds None to remove the key

    def removes_at(self, depth: int) -> bool:
        """Whether it removes its key at that depth, rather than change what is under it."""
        return depth == len(self.keys) - 1 and self.value.value is None


def as_yaml(value: object) -> str:
    """A Python value as `--set` would take it."""
    if isinstance(value, str):
        return value
    return json.dumps(value, ensure_ascii=False, default=_as_json_value)


def _as_json_value(value: object) -> object:
    """NumPy's arrays and numbers as Python's, and anything else, such as a path, as text."""
    return value.tolist() if hasattr(value, "tolist") else str(value)


def parse_override(text: str, mission_folder: Path, problems: Problems) -> Override:
    """Reads `key.path=value`. A file that it names is looked for in the working folder, then in the mission's."""
    key, equals, value = text.partition("=")
    keys = tuple(key.strip().split("."))
    if not equals or not all(keys) or len(keys) > sizes.MAX_YAML_DEPTH:
        raise InvalidValue(f"{quoted(text)} is not key.path=value. Write, for example, wind.speed=5.")
    if not value.strip():
        # An unset shell variable must not remove an event or a limit unnoticed.
        raise InvalidValue(f"{quoted(text)} has no value. Give one, or `null` to remove the key.")
    origin = Node(value=None, file=SET_FLAG, line=None, folders=(Path(), mission_folder))
    if keys[-1] == "name" and value != "null":  # a name is text, even with brackets or a colon in it
        return Override(keys, replace(origin, value=value))
    return Override(keys, parse_document(value, origin, problems))


def apply_override(node: Node, override: Override, depth: int = 0) -> Node:
    """A copy of `node` with the change made: an alias may share the original. `depth` keys lead to `node`."""
    if depth == len(override.keys):
        return override.value
    if isinstance(node.value, list):
        return replace(node, value=_changed_list(node.value, override, depth))
    return replace(node, value=_changed_mapping(node, override, depth))


def _changed_list(original: list[Node], override: Override, depth: int) -> list[Node]:
    key = override.keys[depth]
    is_number = key.isascii() and key.isdigit() and len(key) <= _MOST_DIGITS
    if not (is_number and 1 <= int(key) <= len(original)):
        raise InvalidValue(f"{quoted(key)} is no item of that list. Count from 1 to {len(original)}.")
    index = int(key) - 1
    items = list(original)
    if override.removes_at(depth):
        del items[index]
    else:
        items[index] = apply_override(items[index], override, depth + 1)
    return items


def _changed_mapping(node: Node, override: Override, depth: int) -> dict[str, Node]:
    key = override.keys[depth]
    entries = _as_mapping(node, override.keys[:depth], key)
    if not override.removes_at(depth):
        child = entries.get(key, replace(override.value, value=None))
        entries[key] = apply_override(child, override, depth + 1)
    elif key in entries:
        del entries[key]
    else:
        raise InvalidValue("is not set, so `null` cannot remove it. Check the spelling.")
    return entries


def _as_mapping(node: Node, path: tuple[str, ...], new_key: str) -> dict[str, Node]:
    """A copy of the entries of the node at `path`. A short form, such as `harm: blunt`, is written out in full."""
    if isinstance(node.value, dict):
        return dict(node.value)
    entries = {}
    if isinstance(node.value, str):
        if path[-1] == "harm":
            entries["model"] = node
        if path == ("population",) and new_key in ("zones", "by_time"):
            entries["source"] = node
        if new_key == "sd":
            entries["mean"] = node
    return entries
