"""A route as route.csv and mission.yaml, and what the engine reads back from those."""

import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from groundrisk_cli.diagnostics.errors import Problems
from groundrisk_cli.engine.preparation.case import Case, prepare
from groundrisk_cli.features.reroute.launches import WingLaunch
from groundrisk_cli.features.reroute.stops import Point
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.spec.loader import read_mission
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.resolved import defaults_taken, resolved_mission

ROUTE_FILE, MISSION_FILE = "route.csv", "mission.yaml"
_HEADER = "# Written by groundrisk reroute. Airspace and obstacles were not checked.\n"


@dataclass(frozen=True)
class NewRoute:
    points: list[Point]
    speed: float
    too_tight: Sequence[str] = ()  # the stops at which the turn does not fit
    launches: Sequence[WingLaunch] = ()  # of a fixed wing

    @property
    def table(self) -> str:
        rows = (f"{p.lat:.7f},{p.lon:.7f},{p.height:.1f},{self.speed:g},{p.wait:.1f}" for p in self.points)
        return "\n".join(["lat,lon,height_agl_m,speed,wait", *rows]) + "\n"


def mission_text(mission: Mission, flight: Flight, route: NewRoute | None, folder: Path | None) -> str:
    """The mission as it was stated, with the new route if there is one. Paths are relative to `folder`, if given."""
    data = resolved_mission(mission)
    for key in defaults_taken(mission, trivial=True).keys() - {"format", "name"}:
        *parents, last = key.split(".")
        section = data
        for name in parents:
            section = section[int(name) - 1] if isinstance(section, list) else section[name]
        del section[last]
    if route:
        kept = {key: data["route"][key] for key in ("maintains", "turn_radius") if key in data["route"]}
        data["route"] = {"file": ROUTE_FILE, **kept, **({"maintains": flight.maintains} if flight.plan.is_log else {})}
        if mission.reroute and mission.reroute.keep:
            data["reroute"]["keep"] = [number for number, point in enumerate(route.points, 1) if point.is_kept]
    paths = {str(path.resolve()): _relative(path.resolve(), folder) for path in mission.input_files}

    def tidied(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: tidied(item) for key, item in value.items()}
        if isinstance(value, list):
            return [tidied(item) for item in value]
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e9:
            return int(value)
        return paths.get(value, value) if isinstance(value, str) else value

    stated = {key: value for key, value in data.items() if value != {} or key in mission.origins}
    return _HEADER + yaml.safe_dump(
        tidied(stated), sort_keys=False, default_flow_style=None, allow_unicode=True, width=120
    )


def _relative(path: Path, folder: Path | None) -> str:
    """Where the two share a folder below the root, and so may be moved together."""
    is_near = folder and path.parts[:2] == folder.resolve().parts[:2]
    return Path(os.path.relpath(path, folder.resolve())).as_posix() if folder and is_near else str(path)


def read_back(mission: Mission, flight: Flight, route: NewRoute, staging: Path) -> Case:
    """From real files, which are written in a new folder within `staging`."""
    folder, problems = Path(tempfile.mkdtemp(dir=staging)), Problems()
    (folder / ROUTE_FILE).write_text(route.table, encoding="utf-8")
    (folder / MISSION_FILE).write_text(mission_text(mission, flight, route, None), encoding="utf-8")
    return prepare(read_mission(folder / MISSION_FILE, [], problems, MODELS), problems)
