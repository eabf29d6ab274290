"""A mission with its route flown and its population opened: everything that can be checked before the calculation."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import AlreadyReported, Problems
from groundrisk_cli.engine.footprints.builder import FootprintBuilder
from groundrisk_cli.engine.preparation.descent_statistics import DescentStatistics, descent_statistics
from groundrisk_cli.engine.preparation.population_totals import PopulationTotals, totals_near_route
from groundrisk_cli.engine.preparation.reach import LonLat, ground_in_reach
from groundrisk_cli.engine.sampling.stretches import Sampling, plan_sampling
from groundrisk_cli.engine.sampling.tiles import Tiling
from groundrisk_cli.engine.stage_cache import StageCache, ground_key
from groundrisk_cli.flight.flight import Flight, plan_flight, read_route, trace
from groundrisk_cli.ground.sources import FlightExtent, Ground, open_ground
from groundrisk_cli.ground.terrain import Terrain, open_terrain
from groundrisk_cli.physics.descents.table import MODELS
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.loader import read_mission
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.overrides import as_yaml
from groundrisk_cli.spec.resolved import resolved_mission


@dataclass(frozen=True)
class Case:
    """A mission that is ready to be calculated."""

    mission: Mission
    flight: Flight
    ground: Ground  # the people, in each period of the flight
    terrain: Terrain | None  # None where the ground is taken as level
    sampling: Sampling

    @cached_property
    def tiling(self) -> Tiling:
        """Its stretches, on the charts of its population."""
        return Tiling(self.sampling.stretches, self.sampling.counts, self.ground, self.terrain)

    @cached_property
    def builders(self) -> dict[Event, FootprintBuilder]:
        """For each event that comes straight down."""
        return {event: FootprintBuilder(self.mission, event, self.terrain) for event in self.mission.falls}

    @cached_property
    def descents(self) -> dict[str, DescentStatistics]:
        """By name, for each event that comes straight down."""
        return descent_statistics(self.mission, self.flight.segments)

    @cached_property
    def population_totals(self) -> list[PopulationTotals]:
        """The people near the route, by source."""
        return [totals_near_route(source, self.flight.segments) for source in self.ground.sources]

    @property
    def resolved(self) -> dict[str, Any]:
        """The mission with every default filled in."""
        data = resolved_mission(self.mission)
        data["route"]["maintains"] = self.flight.maintains
        return data


class _FlownRoute(NamedTuple):
    flight: Flight | None  # None if it cannot be flown
    terrain: Terrain | None
    points: LonLat  # along the route, even if it was read but cannot be flown


def load_mission(path: str | os.PathLike[str], overrides: Mapping[str, object] | None = None) -> Mission:
    """Reads and checks a mission file, or raises `InputError` with every mistake.

    `overrides` maps dotted keys to values, as `--set` does: `{"wind.speed": "20 kt"}`.
    """
    if not isinstance(overrides, Mapping | None):
        raise TypeError('overrides must map keys to values, such as {"wind.speed": 5}')
    settings = [f"{key}={as_yaml(value)}" for key, value in (overrides or {}).items()]
    return read_case(Path(path), settings).mission


def read_case(path: Path, overrides: Sequence[str]) -> Case:
    """Reads and prepares a mission file, or raises `InputError` with every mistake. Overrides are `key=value`."""
    problems = Problems()
    return prepare(read_mission(path, overrides, problems, MODELS), problems)


def read_flight(path: Path, overrides: Sequence[str], *, events: bool) -> tuple[Mission, Flight, Terrain | None]:
    """As `read_case`, for a study that works out no risk. The population is not opened."""
    problems = Problems()
    mission = read_mission(path, overrides, problems, MODELS if events else None)
    flight, terrain, _ = _fly_route(mission, problems)
    problems.raise_any()
    assert flight
    return mission, flight, terrain


def _no_points() -> LonLat:
    return np.empty(0), np.empty(0)


def prepare(
    mission: Mission,
    problems: Problems,
    cache: StageCache | None = None,
    further_ground: Callable[[], LonLat] = _no_points,
) -> Case:
    """Flies the route, opens the population and plans the sampling, or raises `InputError` with every mistake.

    Each step runs if what it needs was read, so that one run reports the mistakes of all of them.
    `further_ground` gives points all over any further ground whose people a study needs.
    """
    flight, terrain, (lon, lat) = _fly_route(mission, problems)

    def points_in_reach() -> LonLat:
        if problems or not flight:  # nothing is downloaded for a mission that cannot run
            raise AlreadyReported
        flight_lon, flight_lat = ground_in_reach(mission, flight)
        further_lon, further_lat = further_ground()
        return np.append(flight_lon, further_lon), np.append(flight_lat, further_lat)

    ground = None
    with problems.gather(mission.where("population")):
        whereabouts = FlightExtent(lon, lat, points_in_reach)
        if flight is None:
            open_ground(mission, whereabouts)  # only to report its mistakes too
        elif cache is None:
            ground = _scheduled_ground(mission, flight, whereabouts)
        else:
            key = ground_key(mission, flight.duration, lon, lat)
            ground = cache.grounds.recall(key)
            if ground is None:
                ground = _scheduled_ground(mission, flight, whereabouts)
                _keep_ground(ground, cache, key)

    sampling = None
    if flight and ground:
        key_at_fault = "resolution.spacing" if "resolution.spacing" in mission.origins else "route"
        with problems.gather(mission.where(key_at_fault)):
            sampling = plan_sampling(flight, mission, ground, terrain)
    problems.raise_any()
    assert flight and ground and sampling
    return Case(mission, flight, ground, terrain, sampling)


def _fly_route(mission: Mission, problems: Problems) -> _FlownRoute:
    """Opens the terrain and flies the route over it. Mistakes go to `problems`."""
    terrain = None
    terrain_diagnostics: list[Diagnostic] = []
    terrain_has_failed = True
    with problems.gather(mission.where("terrain")):
        if mission.terrain:
            terrain, terrain_diagnostics = open_terrain(mission.terrain, mission)
        terrain_has_failed = False

    flight = None
    points = _no_points()
    with problems.gather(mission.where("route")):
        plan = read_route(mission)
        points = trace(plan.places)
        if not terrain_has_failed:
            plan.diagnostics += terrain_diagnostics
            flight = plan_flight(mission, plan, terrain)
    _check_models(mission, flight, problems)
    return _FlownRoute(flight, terrain, points)


def _check_models(mission: Mission, flight: Flight | None, problems: Problems) -> None:
    """Lets each event's descent model check the flight, of which it is told the lowest height [m]."""
    lowest = math.inf
    if flight:
        segments = flight.segments
        lowest = float(np.minimum(segments.height, segments.height + segments.rise).min())
    with problems.gather(mission.where("events")):
        for event in mission.events:
            with problems.gather(mission.where(event.key)):
                if check := MODELS[event.model].check_flight:
                    check(mission, event, lowest)


def _scheduled_ground(mission: Mission, flight: Flight, whereabouts: FlightExtent) -> Ground:
    ground = open_ground(mission, whereabouts)
    ground.schedule(mission, flight.duration)
    return ground


def _keep_ground(ground: Ground, cache: StageCache, key: str) -> None:
    """The key does not hold the reach of the descents, so a ground that depends on it is not kept."""
    if not ground.depends_on_reach:
        ground.keep_lattices()
        cache.grounds.keep(key, ground)
