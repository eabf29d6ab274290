"""The mission file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from groundrisk_cli.diagnostics.errors import Where
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.aircraft import Aircraft
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.formats import MISSION_FORMAT
from groundrisk_cli.spec.limits import Limits, parse_limits
from groundrisk_cli.spec.population import PopulationSpec, parse_population
from groundrisk_cli.spec.reroute import Reroute
from groundrisk_cli.spec.route import Route
from groundrisk_cli.spec.schema import (
    choice,
    crs_name,
    existing_file,
    from_the_caller,
    label,
    quantity,
    section,
    setting,
    whole_number,
)
from groundrisk_cli.spec.sora import Sora
from groundrisk_cli.spec.units import ACCELERATION, AIR_DENSITY, LENGTH, NUMBER
from groundrisk_cli.spec.when import parse_moment
from groundrisk_cli.spec.wind import CALM, Wind, parse_wind


@dataclass(frozen=True, kw_only=True)
class Atmosphere:
    air_density: float = setting(quantity(AIR_DENSITY, 0.01, 2), 1.225)
    gravity: float = setting(quantity(ACCELERATION, 9, 11), 9.81)


@dataclass(frozen=True, kw_only=True)
class TerrainFile:
    file: Path = setting(existing_file, hint="a raster of elevations above sea level")
    units: str | None = setting(choice("m", "ft"), None)
    field: str | None = setting(label, None)
    crs: str | None = setting(crs_name, None)


@dataclass(frozen=True, kw_only=True)
class Resolution:
    draws: int | None = setting(whole_number(16, sizes.MAX_DRAWS), None)
    cell_size: float | None = setting(quantity(LENGTH, 0.01, 1e5), None)
    spacing: float | None = setting(quantity(LENGTH, 0.01, 1e5), None)
    map_cell_size: float | None = setting(quantity(LENGTH, 1, 1e4), None)


@dataclass(frozen=True, kw_only=True)
class Mission:
    """A mission as `load_mission` read it. Its attributes are internal."""

    format: int = setting(whole_number(MISSION_FORMAT, MISSION_FORMAT), MISSION_FORMAT)
    name: str = setting(label)
    aircraft: Aircraft = setting(section(Aircraft), hint="a preset such as penguin-c, a path, or a mapping")
    route: Route = setting(section(Route), hint="with `file`, `waypoints` or `primitives`")
    terrain: TerrainFile | None = setting(section(TerrainFile), None)
    wind: Wind = setting(parse_wind, CALM)
    atmosphere: Atmosphere = setting(section(Atmosphere), Atmosphere())
    population: PopulationSpec = setting(
        parse_population, hint="`builtin`, `ghs-pop`, {file: census.tif} or {density: 50}"
    )
    takeoff_time: datetime | None = setting(parse_moment, None)
    flights_per_year: float | None = setting(quantity(NUMBER, 1e-6, 1e9), None)
    events: tuple[Event, ...] = setting(from_the_caller, hint="for example {ballistic: {rate: 1/1000}}")
    limits: Limits = setting(parse_limits, Limits())
    sora: Sora | None = setting(section(Sora), None)
    reroute: Reroute | None = setting(section(Reroute), None)
    resolution: Resolution = setting(section(Resolution), Resolution())

    path: Path = Path()
    aircraft_file: Path | None = None
    overrides: tuple[str, ...] = field(default=(), compare=False)
    origins: Mapping[str, Where] = field(default_factory=dict, compare=False, repr=False)

    def where(self, key: str) -> Where:
        """Where `key` was set; for a key left out, where its section was."""
        parent = key
        while parent and parent not in self.origins:
            parent = parent.rpartition(".")[0]
        found = self.origins.get(parent, Where(str(self.path)))
        return Where(found.file, found.line, key)

    @property
    def falls(self) -> list[Event]:
        """The events that come down near the route, whose impacts are drawn."""
        return [event for event in self.events if not event.flies_away]

    @property
    def flyaways(self) -> list[Event]:
        """The events that are no `falls`."""
        return [event for event in self.events if event.flies_away]

    @property
    def map_cell_size(self) -> float:
        return self.resolution.map_cell_size or 100.0

    @property
    def input_files(self) -> list[Path]:
        terrain = self.terrain.file if self.terrain else None
        named = (self.path, self.aircraft_file, self.route.file, *self.population.files, terrain, self.wind.file)
        of_events = (path for event in self.events for path in event.files)
        of_studies = (self.sora and self.sora.flight_geography, self.reroute and self.reroute.no_fly)
        return list(dict.fromkeys(path for path in (*named, *of_events, *of_studies) if path))
