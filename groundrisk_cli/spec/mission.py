"""The mission file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from groundrisk_cli.diagnostics.errors import Where
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.aircraft import Aircraft
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.file_parsers import existing_file
from groundrisk_cli.spec.formats import MISSION_FORMAT
from groundrisk_cli.spec.limits import Limits, parse_limits
from groundrisk_cli.spec.parsers import crs_name, label, quantity, whole_number
from groundrisk_cli.spec.population import PopulationSpec
from groundrisk_cli.spec.population_parsers import parse_population
from groundrisk_cli.spec.reroute import Reroute
from groundrisk_cli.spec.route import Route
from groundrisk_cli.spec.schema import choice, from_the_caller, section, setting
from groundrisk_cli.spec.sora import Sora
from groundrisk_cli.spec.units import ACCELERATION, AIR_DENSITY, LENGTH, NUMBER
from groundrisk_cli.spec.when import parse_moment
from groundrisk_cli.spec.wind import CALM, Wind, parse_wind


@dataclass(frozen=True, kw_only=True)
class Atmosphere:
    """The air through which the aircraft falls, which is the same at every height."""

    air_density: float = setting(quantity(AIR_DENSITY, 0.01, 2), 1.225)  # kg/m3
    gravity: float = setting(quantity(ACCELERATION, 9, 11), 9.81)  # m/s2


@dataclass(frozen=True, kw_only=True)
class TerrainFile:
    """The mission's `terrain` section. What is left out is taken from the file."""

    file: Path = setting(existing_file, hint="a raster of elevations above sea level")
    units: str | None = setting(choice("m", "ft"), None)  # of the elevations
    field: str | None = setting(label, None)  # the band that holds them
    crs: str | None = setting(crs_name, None)  # for a file with none, or a wrong one


@dataclass(frozen=True, kw_only=True)
class Resolution:
    """How finely the risk is worked out. What is left out is chosen automatically."""

    draws: int | None = setting(whole_number(16, sizes.MAX_DRAWS), None)  # for each footprint
    cell_size: float | None = setting(quantity(LENGTH, 0.01, 1e5), None)  # m, up to which finer data is averaged
    spacing: float | None = setting(quantity(LENGTH, 0.01, 1e5), None)  # m between path samples
    map_cell_size: float | None = setting(quantity(LENGTH, 0.1, 1e4), None)  # m


@dataclass(frozen=True, kw_only=True)
class Mission:
    """A mission as `load_mission` read it. Its attributes are internal."""

    format: int = setting(whole_number(MISSION_FORMAT, MISSION_FORMAT), MISSION_FORMAT)
    name: str = setting(label)
    aircraft: Aircraft = setting(section(Aircraft), hint="a preset such as penguin-c, a path, or a mapping")
    route: Route = setting(section(Route), hint="with `file`, `waypoints` or `primitives`")
    terrain: TerrainFile | None = setting(section(TerrainFile), None)  # None for flat ground
    wind: Wind = setting(parse_wind, CALM)
    atmosphere: Atmosphere = setting(section(Atmosphere), Atmosphere())
    population: PopulationSpec = setting(
        parse_population, hint="`builtin`, `ghs-pop`, {file: census.tif} or {density: 50}"
    )
    takeoff_time: datetime | None = setting(parse_moment, None)  # with its UTC offset
    flights_per_year: float | None = setting(quantity(NUMBER, 1e-6, 1e9), None)
    events: tuple[Event, ...] = setting(from_the_caller, hint="for example {ballistic: {rate: 1/1000}}")
    limits: Limits = setting(parse_limits, Limits())
    sora: Sora | None = setting(section(Sora), None)
    reroute: Reroute | None = setting(section(Reroute), None)
    resolution: Resolution = setting(section(Resolution), Resolution())

    # How it was read.
    path: Path = Path()  # of the mission file
    aircraft_file: Path | None = None  # None for an aircraft that the mission writes out
    overrides: tuple[str, ...] = field(default=(), compare=False)  # each as key.path=value
    origins: Mapping[str, Where] = field(default_factory=dict, compare=False, repr=False)  # of each key that was set

    def where(self, key: str) -> Where:
        """Where `key` was set; for a key left out, where its section was."""
        stated_key = key
        while stated_key and stated_key not in self.origins:
            stated_key, _, _ = stated_key.rpartition(".")
        origin = self.origins.get(stated_key, Where(str(self.path)))
        return Where(origin.file, origin.line, key)

    @property
    def falls(self) -> list[Event]:
        """The events that come down near the route, whose impacts are drawn."""
        return [event for event in self.events if not event.flies_away]

    @property
    def flyaways(self) -> list[Event]:
        """The events in which the aircraft flies on under power: all that are not `falls`."""
        return [event for event in self.events if event.flies_away]

    @property
    def input_files(self) -> list[Path]:
        """The mission file, and then each file that it names, once."""
        paths = [self.path, self.aircraft_file, self.route.file, *self.population.files]
        if self.terrain:
            paths.append(self.terrain.file)
        paths.append(self.wind.file)
        for event in self.events:
            paths += event.files
        if self.sora:
            paths.append(self.sora.flight_geography)
        if self.reroute:
            paths.append(self.reroute.no_fly)
        return list(dict.fromkeys(path for path in paths if path))
