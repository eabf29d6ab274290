"""`--set key.path=value`: changes to the document before it is read."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

from groundrisk_cli.diagnostics.errors import InvalidValue, Problems, quoted
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.document import Node, parse_document

SOURCE = "--set"


@dataclass(frozen=True)
class Override:
    keys: tuple[str, ...]
    value: Node


def as_yaml(value: object) -> str:
    """A Python value as `--set` would take it."""
    if isinstance(value, str):
        return value
    return json.dumps(value, ensure_ascii=False, default=lambda v: v.tolist() if hasattr(v, "tolist") else str(v))


def parse_override(text: str, mission_folder: Path, problems: Problems) -> Override:
    key, equals, value = text.partition("=")
    keys = tuple(key.strip().split("."))
    if not equals or not all(keys) or len(keys) > sizes.MAX_YAML_DEPTH:
        raise InvalidValue(f"{quoted(text)} is not key.path=value. Write, for example, wind.speed=5.")
    if not value.strip():
        # An unset shell variable must not remove an event or a limit unnoticed.
        raise InvalidValue(f"{quoted(text)} has no value. Give one, or `null` to remove the key.")
    origin = Node(None, SOURCE, None, (Path(), mission_folder))
    if keys[-1] == "name" and value != "null":
        return Override(keys, replace(origin, value=value))
    return Override(keys, parse_document(value, origin, problems))


def apply_override(node: Node, override: Override, depth: int = 0) -> Node:
    """A copy of `node` with the change made: an alias may share the original."""
    if depth == len(override.keys):
        return override.value
    key = override.keys[depth]
    removes = depth == len(override.keys) - 1 and override.value.value is None
    if isinstance(node.value, list):
        items = list(node.value)
        if not (key.isascii() and key.isdigit() and len(key) < 10 and 1 <= int(key) <= len(items)):
            raise InvalidValue(f"{quoted(key)} is no item of that list. Count from 1 to {len(items)}.")
        index = int(key) - 1
        items[index : index + 1] = [] if removes else [apply_override(items[index], override, depth + 1)]
        return replace(node, value=items)
    entries = dict(node.value) if isinstance(node.value, dict) else {}
    if isinstance(node.value, str) and override.keys[depth - 1] == "harm":
        entries["model"] = node
    if isinstance(node.value, str) and override.keys[:depth] == ("population",) and key in ("zones", "by_time"):
        entries["source"] = node
    if isinstance(node.value, str) and key == "sd":
        entries["mean"] = node
    if not removes:
        entries[key] = apply_override(entries.get(key, replace(override.value, value=None)), override, depth + 1)
    elif entries.pop(key, None) is None:
        raise InvalidValue("is not set, so `null` cannot remove it. Check the spelling.")
    return replace(node, value=entries)
