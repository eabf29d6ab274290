"""From a mission file and its overrides to a `Mission`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from groundrisk_cli.diagnostics.errors import (
    AlreadyReported,
    InputError,
    InvalidValue,
    Problems,
    Where,
    input_error,
    quoted,
    suggestion,
)
from groundrisk_cli.spec.consistency import check_consistency
from groundrisk_cli.spec.document import Node, read_document
from groundrisk_cli.spec.events import parse_events
from groundrisk_cli.spec.formats import MISSION_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.model_rules import Models
from groundrisk_cli.spec.overrides import SOURCE, apply_override, parse_override
from groundrisk_cli.spec.schema import Entry, existing_file, section, with_key
from groundrisk_cli.spec.shipped import presets


def read_mission(path: Path, overrides: Sequence[str], problems: Problems, models: Models | None) -> Mission:
    """The mission, as far as it could be read: the caller adds its own checks, then raises `problems`.

    With no `models` its events are not read. They may name a table that the caller is yet to write.
    """
    root = read_document(path, problems)
    if not isinstance(root.value, dict):
        raise input_error(root.where(), "holds no mission. Run `groundrisk init` for one to start from.")
    _refuse_other_formats(root)
    aircraft = _AircraftFile(problems)
    for text in overrides:
        with problems.gather(Where(SOURCE, key=text.partition("=")[0][:80])):
            override = parse_override(text, path.parent, problems)
            if override.keys == ("aircraft",):
                aircraft = _AircraftFile(problems)
            elif override.keys[0] == "aircraft":
                root = aircraft.written_into(root)
            root = apply_override(root, override)
    root = aircraft.written_into(root)
    if models is None and isinstance(root.value, dict):
        root = replace(root, value=root.value | {"events": replace(root, value=None, unread=True)})
    origins: dict[str, Where] = {}
    stem = "".join(filter(str.isprintable, path.stem))[:100].strip()
    entry = with_key(Entry(root, "", problems, origins), "name", stem or "mission")
    mission = entry.parse(section(Mission, events=partial(parse_events, models=models or {})))
    vars(mission).update(path=path, aircraft_file=aircraft.path, origins=origins, overrides=tuple(overrides))
    if models is None:
        vars(mission)["events"] = ()
    check_consistency(mission, problems)
    return mission


def named_files(path: Path, overrides: Sequence[str], models: Models | None) -> list[Path]:
    """The files that a mission names, as far as it can be read."""
    files = [path]
    with suppress(InputError, AlreadyReported):
        files = read_mission(path, overrides, Problems(), models).input_files
    return files


def _refuse_other_formats(root: Node) -> None:
    stated = root.value.get("format") if isinstance(root.value, dict) else None
    if stated and stated.value != str(MISSION_FORMAT):
        raise input_error(
            stated.where("format"),
            f"this version reads format {MISSION_FORMAT} only. Correct it, or upgrade groundrisk for a newer file.",
        )


class _AircraftFile:
    """Puts the contents of a preset or an aircraft file in the place of its name."""

    def __init__(self, problems: Problems) -> None:
        self._problems = problems
        self.path: Path | None = None

    def written_into(self, root: Node) -> Node:
        assert isinstance(root.value, dict)
        named = root.value.get("aircraft")
        if named is None or named.unread or not isinstance(named.value, str):
            return root
        with self._problems.gather(named.where("aircraft")):
            self.path = self._find(named.value.strip(), named)
            contents = read_document(self.path, self._problems)
            if not isinstance(contents.value, dict):
                raise input_error(contents.where(), "holds no aircraft. Give its kind, mass, span and cruise_speed.")
            return replace(root, value=root.value | {"aircraft": contents})
        return replace(root, value=root.value | {"aircraft": replace(named, unread=True)})

    def _find(self, name: str, node: Node) -> Path:
        known = presets()
        if name.lower() in known:
            return known[name.lower()]
        try:
            return existing_file(Entry(node, "aircraft", self._problems, {}))
        except InvalidValue:
            if set(name) & set("./\\"):
                raise
            raise InvalidValue(f"{quoted(name)} is no preset and no file. {suggestion(name, known)}") from None
