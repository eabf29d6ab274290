"""From the mission's `population` to the sources that serve it, and who is there when."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from groundrisk_cli.diagnostics.catalogue.population_files import zones_out_of_time
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import AlreadyReported, Problems
from groundrisk_cli.ground.builtin import Builtin
from groundrisk_cli.ground.estimate import Estimate, UniformDensity
from groundrisk_cli.ground.files import ghs_pop
from groundrisk_cli.ground.files.georeference import crs_words
from groundrisk_cli.ground.files.land_cover import Cover, class_name
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.parcels import boxes_in_reach
from groundrisk_cli.ground.periods import flight_periods
from groundrisk_cli.ground.population import PER_KM2, Population
from groundrisk_cli.ground.runs import RunGrid
from groundrisk_cli.ground.source_data import SourceData, cell_under_route, open_source_data
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.ground.zones import OpenZone, open_zone
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.spec import population as spec
from groundrisk_cli.spec.mission import Mission


@dataclass(frozen=True)
class FlightExtent:
    """Where the flight goes. It has no points if the route could not be read."""

    lon: Floats  # degrees, along the route
    lat: Floats
    reach: Callable[[], tuple[Floats, Floats]]  # longitudes and latitudes all over the ground that it can fall on


@dataclass
class Source:
    """One source of people, opened."""

    spec: spec.SourceSpec  # as the mission gives it
    population: Population
    description: str  # for the user
    detail: float = 0.0  # m: the size of the areas that its people were counted in
    outside: str | float = "builtin"  # what stands in beyond its data: a word, or people per km2
    cover: Cover | None = None  # if it is land cover
    files: list[Path] = field(default_factory=list)  # that it reads, but that the mission does not name


@dataclass
class Ground:
    """All of a mission's people. `schedule` divides the flight into periods, within which they stay the same."""

    sources: list[Source]  # the usual one, then those of `by_time`
    zones: list[OpenZone]
    diagnostics: list[Diagnostic]
    assumptions: list[str]  # each default that was taken, as "key: value"
    starts: Floats = field(default_factory=lambda: np.zeros(1))  # s since take-off, of each period
    periods: list[ZonedPopulation] = field(default_factory=list)  # the people of each period

    @property
    def groups(self) -> list[str]:
        """The people who have their own share exposed, and their own results: classes of land cover, then crowds."""
        classes = [name for source in self.sources for name in source.population.groups]
        return list(dict.fromkeys([*classes, *self._crowd_names]))

    @property
    def is_crowd(self) -> Flags:
        """By group: whether it is a zone, and not a class of land cover."""
        return np.array([name in self._crowd_names for name in self.groups], bool)

    @property
    def description(self) -> str:
        """The usual source in words, and the number of other sources and of zones."""
        usual, *timed = self.sources
        parts = [usual.description]
        if timed:
            parts.append(f"{len(timed)} more by time")
        if self.zones:
            noun = "zones" if len(self.zones) > 1 else "zone"
            parts.append(f"{len(self.zones)} {noun}")
        return "; ".join(parts)

    @property
    def credits(self) -> list[str]:
        """The lines that the licence of downloaded data asks for."""
        return [f"Population: {ghs_pop.CREDIT}"] if self._uses_ghs_pop else []

    @property
    def depends_on_reach(self) -> bool:
        """Whether another flight may need other data. Of ghs-pop, only the tiles in reach are opened."""
        return self._uses_ghs_pop

    @property
    def is_all_builtin(self) -> bool:
        """Whether the mission has no people of its own, not even in a zone."""
        return not self.zones and all(isinstance(source.population, Builtin) for source in self.sources)

    @property
    def is_even(self) -> bool:
        """Whether every place has the same density of people."""
        return not self.zones and all(isinstance(source.population, UniformDensity) for source in self.sources)

    @property
    def has_protection(self) -> bool:
        """Whether any class of land cover shelters some of its people."""
        covers = [source.cover for source in self.sources if source.cover]
        return any(cover_class.protection for cover in covers for cover_class in cover.listed.values())

    @property
    def cell_size(self) -> float:
        """The finest cell [m] of any period."""
        return min(period.cell_size for period in self.periods)

    @property
    def _crowd_names(self) -> list[str]:
        return [zone.name for zone in self.zones if not zone.spec.controlled]

    @property
    def _uses_ghs_pop(self) -> bool:
        return any(_is_named(source.spec, spec.GHS_POP) for source in self.sources)

    def keep_lattices(self) -> None:
        """Makes each period keep the lattices that it last read, for the cases of a sweep to share."""
        for period in self.periods:
            period.lattices = {}

    def open_densities(self) -> dict[str, float]:
        """By class of land cover: the most people in the open that it has on a m2."""
        densities = []
        for source in self.sources:
            if source.cover is None:
                continue
            for number, cover_class in source.cover.listed.items():
                in_the_open = cover_class.density * PER_KM2 * (1 - cover_class.protection)
                densities.append((class_name(number, cover_class), in_the_open))
        return {group: max(density for name, density in densities if name == group) for group, _ in densities}

    def source_at(self, time: Floats) -> Ints:
        """The index in `sources` of the source that holds at each time [s since take-off]."""
        index_by_identity = {id(source.population): index for index, source in enumerate(self.sources)}
        by_period = np.array([index_by_identity[id(period.source)] for period in self.periods])
        return by_period[self.period_at(time)]

    def period_at(self, time: Floats) -> Ints:
        """The index in `periods` of the period that holds each time [s since take-off]."""
        periods_begun = np.searchsorted(self.starts, time, side="right")
        return np.asarray(periods_begun.clip(1) - 1)

    def schedule(self, mission: Mission, duration: float) -> None:
        """Sets the periods of a flight of that duration [s], and warns of crowds that are there in none."""
        periods = flight_periods(mission, [zone.spec for zone in self.zones], duration)
        for period in periods:
            zones = [self.zones[index] for index in period.zones]
            self.periods.append(ZonedPopulation(self.sources[period.source].population, zones, self.groups))
        self.starts = np.array([period.start for period in periods])
        present = {zone.name for people in self.periods for zone in people.zones}
        absent_crowds = set(self._crowd_names) - present
        if mission.takeoff_time and absent_crowds:
            self.diagnostics.append(zones_out_of_time(sorted(absent_crowds), mission.takeoff_time))


def open_ground(mission: Mission, whereabouts: FlightExtent) -> Ground:
    """Opens every source and zone of the mission, and reports all of their mistakes at once."""
    ground = Ground(sources=[], zones=[], diagnostics=[], assumptions=[])
    problems = Problems()
    for source in mission.population.sources:
        with problems.gather(mission.where(source.key)):
            ground.sources.append(_open_source(source, mission, whereabouts, ground))
    for number, zone in enumerate(mission.population.zones, 1):
        with problems.gather(mission.where(f"population.zones.{number}")):
            ground.zones.append(open_zone(zone, number, mission, ground.diagnostics))
    problems.raise_any()
    if len(ground.sources) < len(mission.population.sources):
        raise AlreadyReported
    if mission.takeoff_time is None and any(zone.when for zone in mission.population.zones):
        ground.assumptions.append(
            "takeoff_time: none, so timed crowds always count and timed controlled ground never does"
        )
    return ground


def _is_named(given: spec.SourceSpec, name: str) -> bool:
    return isinstance(given, spec.NamedSource) and given.source == name


def _open_source(given: spec.SourceSpec, mission: Mission, whereabouts: FlightExtent, ground: Ground) -> Source:
    """Adds to the diagnostics and assumptions of `ground`."""
    if isinstance(given, spec.UniformSource):
        return Source(given, UniformDensity(given.density), f"a uniform {given.density:g} people per km2")
    if _is_named(given, spec.BUILTIN):
        return Source(given, Builtin(), "builtin, an estimate from a list of places: screening only")
    data = open_source_data(given, mission, whereabouts.reach, ground.diagnostics, ground.assumptions)
    return _mapped_source(given, data, mission, whereabouts)


def _mapped_source(given: spec.SourceSpec, data: SourceData, mission: Mission, whereabouts: FlightExtent) -> Source:
    raster = data.raster
    has_route = len(whereabouts.lon) > 0
    if has_route:
        width, height = cell_under_route(raster, whereabouts.lon, whereabouts.lat, mission)
    else:
        width, height = raster.largest_cell
    cell_size = (width * height) ** 0.5
    edge_rules = given if isinstance(given, spec.MappedSource) else spec.MappedSource()  # ghs-pop has the defaults
    population = MappedPopulation(
        raster,
        outside=_estimate_beyond_the_data(edge_rules.outside),
        nodata_is_outside=edge_rules.nodata == "outside",
        cell_size=cell_size,
        classes=data.cover.classes if data.cover else {},
    )
    if has_route:
        reach = Disc.around(whereabouts.lon, whereabouts.lat, _flyaway_range(mission))
        boxes_in_reach(raster, reach)  # refuses too many cells
    description = f"{raster.name}, {data.kind}, in {crs_words(raster.crs)}, cells of {width:,.0f} x {height:,.0f} m"
    detail = max(cell_size, raster.grid.detail) if isinstance(raster.grid, RunGrid) else cell_size
    return Source(given, population, description, detail, edge_rules.outside, data.cover, data.downloads)


def _flyaway_range(mission: Mission) -> float:
    """In m, in still air; 0 for a mission with no flyaway."""
    if not mission.flyaways:
        return 0.0
    return mission.aircraft.cruise_speed * (mission.aircraft.endurance or 0)


def _estimate_beyond_the_data(outside: str | float) -> Estimate:
    if isinstance(outside, float):
        return UniformDensity(outside)
    return UniformDensity(0.0) if outside == "zero" else Builtin()
