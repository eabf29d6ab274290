"""The mission.yaml of a new route, and what the engine reads back from it."""

import os
import tempfile
from pathlib import Path

import yaml

from groundrisk_cli.diagnostics.errors import Problems
from groundrisk_cli.engine.preparation.case import Case, prepare
from groundrisk_cli.features.reroute.new_route import NewRoute
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.spec.loader import read_mission
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.resolved import defaults_taken, resolved_mission

ROUTE_FILE = "route.csv"
MISSION_FILE = "mission.yaml"
_HEADER = "# Written by groundrisk reroute. Airspace and obstacles were not checked.\n"
_ALWAYS_WRITTEN = {"format", "name"}  # even where they are defaults
_KEPT_ROUTE_KEYS = ("maintains", "turn_radius")  # the others describe the old route, or are in the new one's file
_LARGEST_WHOLE = 1e9  # a larger whole number stays a float
_LINE_WIDTH = 120  # characters
_ROOT_AND_TOP_FOLDER = 2  # parts of a path


def mission_text(mission: Mission, flight: Flight, route: NewRoute | None, folder: Path | None) -> str:
    """The mission as it was stated, with the new route if there is one. Paths are relative to `folder`, if given."""
    data = resolved_mission(mission)
    for key in defaults_taken(mission, trivial=True).keys() - _ALWAYS_WRITTEN:
        _remove_key(data, key)
    if route:
        kept = {key: data["route"][key] for key in _KEPT_ROUTE_KEYS if key in data["route"]}
        data["route"] = {"file": ROUTE_FILE, **kept}
        if flight.plan.is_log:
            data["route"]["maintains"] = flight.maintains
        if mission.reroute and mission.reroute.keep:
            data["reroute"]["keep"] = [number for number, point in enumerate(route.points, 1) if point.is_kept]
    stated = {key: value for key, value in data.items() if value != {} or key in mission.origins}
    paths = {str(path.resolve()): _path_from(folder, path.resolve()) for path in mission.input_files}
    return _HEADER + yaml.safe_dump(
        _tidied(stated, paths), sort_keys=False, default_flow_style=None, allow_unicode=True, width=_LINE_WIDTH
    )


def _remove_key(section: object, dotted_key: str) -> None:
    """Lists count from 1."""
    *parents, last = dotted_key.split(".")
    for name in parents:
        assert isinstance(section, list | dict)
        section = section[int(name) - 1] if isinstance(section, list) else section[name]
    assert isinstance(section, dict)
    del section[last]


def _tidied(value: object, paths: dict[str, str]) -> object:
    """With no ".0" after whole numbers, and with each of `paths` replaced."""
    if isinstance(value, dict):
        return {key: _tidied(item, paths) for key, item in value.items()}
    if isinstance(value, list):
        return [_tidied(item, paths) for item in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < _LARGEST_WHOLE:
        return int(value)
    if isinstance(value, str):
        return paths.get(value, value)
    return value


def _path_from(folder: Path | None, path: Path) -> str:
    """It is relative where the two share a folder below the root, and so may be moved together."""
    if folder and path.parts[:_ROOT_AND_TOP_FOLDER] == folder.resolve().parts[:_ROOT_AND_TOP_FOLDER]:
        return Path(os.path.relpath(path, folder.resolve())).as_posix()
    return str(path)


def read_back(mission: Mission, flight: Flight, route: NewRoute, staging: Path) -> Case:
    """The new route's case as `assess` will see it: from real files, written in a new folder within `staging`."""
    folder = Path(tempfile.mkdtemp(dir=staging))
    (folder / ROUTE_FILE).write_text(route.table, encoding="utf-8")
    (folder / MISSION_FILE).write_text(mission_text(mission, flight, route, None), encoding="utf-8")
    problems = Problems()
    return prepare(read_mission(folder / MISSION_FILE, [], problems, MODELS), problems)
