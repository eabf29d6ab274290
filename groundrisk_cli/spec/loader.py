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
    at_assignment,
    input_error,
    quoted,
    suggestion,
)
from groundrisk_cli.spec.consistency import check_consistency
from groundrisk_cli.spec.document import Node, read_document
from groundrisk_cli.spec.events import parse_events
from groundrisk_cli.spec.file_parsers import existing_file
from groundrisk_cli.spec.formats import MISSION_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.model_rules import Models
from groundrisk_cli.spec.overrides import SET_FLAG, apply_override, parse_override
from groundrisk_cli.spec.schema import Entry, fill_in, section
from groundrisk_cli.spec.shipped import presets

_LONGEST_DEFAULT_NAME = 100  # characters
_PATH_CHARACTERS = "./\\"  # a name with one of these is meant as a path, and not as a preset


def read_mission(path: Path, overrides: Sequence[str], problems: Problems, models: Models | None) -> Mission:
    """The mission, as far as it could be read: the caller adds its own checks, then raises `problems`.

    With no `models` its events are not read. They may name a table that the caller is yet to write.
    """
    root = _read_root(path, problems)
    root, aircraft_file = _with_overrides_and_aircraft(root, overrides, path.parent, problems)
    if models is None:
        root = _with_value(root, "events", replace(root, value=None, is_skipped=True))
    origins: dict[str, Where] = {}
    entry = Entry(root, "", problems, origins).with_default("name", _default_name(path))
    mission = entry.parse(section(Mission, events=partial(parse_events, models=models or {})))
    fill_in(mission, path=path, aircraft_file=aircraft_file, origins=origins, overrides=tuple(overrides))
    if models is None:
        fill_in(mission, events=())
    check_consistency(mission, problems)
    return mission


def named_files(path: Path, overrides: Sequence[str], models: Models | None) -> list[Path]:
    """The files that a mission names, as far as it can be read."""
    files = [path]
    with suppress(InputError, AlreadyReported):
        files = read_mission(path, overrides, Problems(), models).input_files
    return files


def _read_root(path: Path, problems: Problems) -> Node:
    """The file's mapping. A file of another format is refused at once, since its keys may mean something else."""
    root = read_document(path, problems)
    if not isinstance(root.value, dict):
        raise input_error(root.where(), "holds no mission. Run `groundrisk init` for one to start from.")
    stated_format = root.value.get("format")
    if stated_format and stated_format.value != str(MISSION_FORMAT):
        raise input_error(
            stated_format.where("format"),
            f"this version reads format {MISSION_FORMAT} only. Correct it, or upgrade groundrisk for a newer file.",
        )
    return root


def _default_name(path: Path) -> str:
    printable_stem = "".join(filter(str.isprintable, path.stem))
    return printable_stem[:_LONGEST_DEFAULT_NAME].strip() or "mission"


def _with_value(root: Node, key: str, value: Node) -> Node:
    assert isinstance(root.value, dict)
    return replace(root, value=root.value | {key: value})


def _with_overrides_and_aircraft(
    root: Node, overrides: Sequence[str], mission_folder: Path, problems: Problems
) -> tuple[Node, Path | None]:
    """The document with each override applied and its aircraft written out, and the file of that aircraft."""
    aircraft = _AircraftFile(problems)
    for text in overrides:
        with problems.gather(at_assignment(SET_FLAG, text)):
            override = parse_override(text, mission_folder, problems)
            top_key, *inner_keys = override.keys
            if top_key == "aircraft" and inner_keys:  # it changes a value in the aircraft's file
                root = aircraft.written_into(root)
            elif top_key == "aircraft":  # it replaces the aircraft, so the earlier one's file is no input
                aircraft = _AircraftFile(problems)
            root = apply_override(root, override)
    root = aircraft.written_into(root)
    return root, aircraft.path


class _AircraftFile:
    """Puts the contents of a preset or an aircraft file in the place of its name."""

    def __init__(self, problems: Problems) -> None:
        self._problems = problems
        self.path: Path | None = None  # None until a name has led to a file

    def written_into(self, root: Node) -> Node:
        assert isinstance(root.value, dict)
        name_node = root.value.get("aircraft")
        if name_node is None or name_node.is_skipped or not isinstance(name_node.value, str):
            return root
        with self._problems.gather(name_node.where("aircraft")):
            self.path = self._find(name_node.value.strip(), name_node)
            contents = read_document(self.path, self._problems)
            if not isinstance(contents.value, dict):
                raise input_error(contents.where(), "holds no aircraft. Give its kind, mass, span and cruise_speed.")
            return _with_value(root, "aircraft", contents)
        # Only a mistake leads here, and it has been recorded.
        return _with_value(root, "aircraft", replace(name_node, is_skipped=True))

    def _find(self, name: str, node: Node) -> Path:
        preset_files = presets()
        if name.lower() in preset_files:
            return preset_files[name.lower()]
        try:
            return existing_file(Entry(node, "aircraft", self._problems, {}))
        except InvalidValue:
            if any(character in name for character in _PATH_CHARACTERS):
                raise
            raise InvalidValue(f"{quoted(name)} is no preset and no file. {suggestion(name, preset_files)}") from None
