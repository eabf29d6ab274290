"""A mission with its route flown and its population opened: everything that can be checked before the calculation."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import AlreadyReported, Problems
from groundrisk_cli.engine.preparation.descent_statistics import DescentStatistics, descent_statistics
from groundrisk_cli.engine.preparation.population_totals import PopulationTotals, totals_near_route
from groundrisk_cli.engine.preparation.reach import ground_in_reach
from groundrisk_cli.engine.sampling.stretches import Sampling, plan_sampling
from groundrisk_cli.engine.stage_cache import StageCache, ground_key
from groundrisk_cli.flight.flight import Flight, plan_flight, read_route, trace
from groundrisk_cli.ground.sources import Ground, Whereabouts, open_ground
from groundrisk_cli.ground.terrain import Terrain, open_terrain
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.spec.loader import read_mission
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.overrides import as_yaml
from groundrisk_cli.spec.resolved import resolved_mission


@dataclass(frozen=True)
class Case:
    mission: Mission
    flight: Flight
    ground: Ground
    terrain: Terrain | None
    sampling: Sampling

    @cached_property
    def descents(self) -> dict[str, DescentStatistics]:
        return descent_statistics(self.mission, self.flight.segments)

    @cached_property
    def population_totals(self) -> list[PopulationTotals]:
        return [totals_near_route(source, self.flight.segments) for source in self.ground.sources]

    @property
    def resolved(self) -> dict[str, Any]:
        """The mission with every default filled in."""
        data = resolved_mission(self.mission)
        data["route"]["maintains"] = self.flight.maintains
        return data


def load_mission(path: str | os.PathLike[str], overrides: Mapping[str, object] | None = None) -> Mission:
    """Reads and checks a mission file, or raises `InputError` with every mistake.

    `overrides` maps dotted keys to values, as `--set` does: `{"wind.speed": "20 kt"}`.
    """
    if not isinstance(overrides, Mapping | None):
        raise TypeError('overrides must map keys to values, such as {"wind.speed": 5}')
    return read_case(Path(path), [f"{key}={as_yaml(value)}" for key, value in (overrides or {}).items()]).mission


def read_case(path: Path, overrides: Sequence[str]) -> Case:
    problems = Problems()
    return prepare(read_mission(path, overrides, problems, MODELS), problems)


def fly_route(mission: Mission, problems: Problems) -> tuple[Flight | None, Terrain | None, tuple[Floats, Floats]]:
    """Also gives longitudes and latitudes along the route, even if it was read but cannot be flown."""
    flight = terrain = None
    lon = lat = np.empty(0)
    diagnostics: list[Diagnostic] | None = None
    with problems.gather(mission.where("terrain")):
        terrain, diagnostics = open_terrain(mission.terrain, mission) if mission.terrain else (None, [])
    with problems.gather(mission.where("route")):
        plan = read_route(mission)
        lon, lat = trace(plan.places)
        if diagnostics is not None:
            plan.diagnostics += diagnostics
            flight = plan_flight(mission, plan, terrain)
    _check_models(mission, flight, problems)
    return flight, terrain, (lon, lat)


def read_flight(path: Path, overrides: Sequence[str], *, events: bool) -> tuple[Mission, Flight, Terrain | None]:
    """For a study that works out no risk. The population is not opened."""
    problems = Problems()
    mission = read_mission(path, overrides, problems, MODELS if events else None)
    flight, terrain, _ = fly_route(mission, problems)
    problems.raise_any()
    assert flight
    return mission, flight, terrain


def prepare(
    mission: Mission,
    problems: Problems,
    memory: StageCache | None = None,
    also: Callable[[], tuple[Floats, Floats]] = lambda: (np.empty(0), np.empty(0)),
) -> Case:
    """Each step runs if what it needs was read, so that one run reports the mistakes of all of them.

    `also` gives points all over any further ground whose people a study needs.
    """
    ground = sampling = None
    flight, terrain, (lon, lat) = fly_route(mission, problems)

    def reach() -> tuple[Floats, Floats]:
        if problems or not flight:  # nothing is downloaded for a mission that cannot run
            raise AlreadyReported
        own, more = ground_in_reach(mission, flight), also()
        return np.append(own[0], more[0]), np.append(own[1], more[1])

    with problems.gather(mission.where("population")):
        key = ground_key(mission, flight.duration, lon, lat) if memory and flight else ""
        ground = memory.grounds.recall(key) if memory else None
        if ground is None:
            opened = open_ground(mission, Whereabouts(lon, lat, reach))
            if flight:
                opened.schedule(mission, flight.duration)
                ground = opened
            if memory and ground and not ground.depends_on_reach:
                ground.keep_lattices()
                memory.grounds.keep(key, ground)
    if flight and ground:
        with problems.gather(
            mission.where("resolution.spacing" if "resolution.spacing" in mission.origins else "route")
        ):
            sampling = plan_sampling(flight, mission, ground, terrain)
    problems.raise_any()
    assert flight and ground and sampling
    return Case(mission, flight, ground, terrain, sampling)


def _check_models(mission: Mission, flight: Flight | None, problems: Problems) -> None:
    lowest = math.inf
    if flight:
        segments = flight.segments
        lowest = float(np.minimum(segments.height, segments.height + segments.rise).min())
    with problems.gather(mission.where("events")):
        for event in mission.events:
            with problems.gather(mission.where(event.key)):
                if check := MODELS[event.model].check_flight:
                    check(mission, event, lowest)
