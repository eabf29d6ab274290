"""From the mission's `population` to the sources that serve it, and who is there when."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from groundrisk_cli.diagnostics.catalogue.population_files import zones_out_of_time
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import AlreadyReported, Problems, input_error
from groundrisk_cli.ground.builtin import Builtin
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.ground.estimate import Estimate, UniformDensity
from groundrisk_cli.ground.files import ghs_pop
from groundrisk_cli.ground.files.georeference import crs_words
from groundrisk_cli.ground.files.land_cover import Cover, class_name, open_land_cover
from groundrisk_cli.ground.files.people import open_people
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.population import PER_KM2, Population
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.ground.raster_density import boxes_in_reach
from groundrisk_cli.ground.runs import RunGrid
from groundrisk_cli.ground.zoned import Zoned
from groundrisk_cli.ground.zones import Outline, open_zone
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.spec import population as spec
from groundrisk_cli.spec.mission import Mission

BY_COLOUR = ", told by colour"


@dataclass(frozen=True)
class Whereabouts:
    """Where the flight goes. It has no points if the route could not be read."""

    lon: Floats
    lat: Floats
    reach: Callable[[], tuple[Floats, Floats]]  # points all over the ground that it can fall on


@dataclass
class Source:
    spec: spec.SourceSpec
    population: Population
    description: str
    detail: float = 0.0  # m: the size of the areas that its people were counted in
    outside: str | float = "builtin"
    cover: Cover | None = None
    files: list[Path] = field(default_factory=list)  # that the mission does not name


@dataclass
class Ground:
    sources: list[Source]  # the usual one, then those of `by_time`
    zones: list[Outline]
    diagnostics: list[Diagnostic]
    assumptions: list[str]
    starts: Floats = field(default_factory=lambda: np.zeros(1))  # s since take-off, of each period
    periods: list[Zoned] = field(default_factory=list)

    @property
    def groups(self) -> list[str]:
        """The people who have their own share exposed, and their own results: classes of land cover, then crowds."""
        crowds = (zone.name for zone in self.zones if not zone.spec.controlled)
        return list(dict.fromkeys([*(name for source in self.sources for name in source.population.groups), *crowds]))

    @property
    def description(self) -> str:
        timed, zones = len(self.sources) - 1, len(self.zones)
        more = [f"{timed} more by time"] * bool(timed) + [f"{zones} zone{'s' * (zones > 1)}"] * bool(zones)
        return "; ".join([self.sources[0].description, *more])

    @property
    def credits(self) -> list[str]:
        return [f"Population: {ghs_pop.CREDIT}"] * self.depends_on_reach

    @property
    def depends_on_reach(self) -> bool:
        """Of ghs-pop, only the tiles that the flight can reach are opened."""
        return any(isinstance(s.spec, spec.NamedSource) and s.spec.source == spec.GHS_POP for s in self.sources)

    @property
    def is_all_builtin(self) -> bool:
        return not self.zones and all(isinstance(source.population, Builtin) for source in self.sources)

    def keep_lattices(self) -> None:
        for period in self.periods:
            period.lattices = {}

    @property
    def cell_size(self) -> float:
        return min(period.cell_size for period in self.periods)

    def open_densities(self) -> dict[str, float]:
        """By group: the most people in the open that it has on a m2."""
        listed = [(zone.name, zone.density * zone.spec.exposed) for zone in self.zones]
        for cover in (source.cover for source in self.sources if source.cover):
            listed += [
                (class_name(n, each), each.density * PER_KM2 * (1 - each.protection))
                for n, each in cover.listed.items()
            ]
        return {group: max(density for name, density in listed if name == group) for group in self.groups}

    def source_at(self, time: Floats) -> Ints:
        populations = [source.population for source in self.sources]
        by_period = [next(n for n, each in enumerate(populations) if each is period.source) for period in self.periods]
        return np.array(by_period)[self.period_at(time)]

    def period_at(self, time: Floats) -> Ints:
        return np.asarray(np.searchsorted(self.starts, time, side="right").clip(1) - 1)

    def schedule(self, mission: Mission, duration: float) -> None:
        """Finds the periods of the flight. Whatever changes does so on the minute."""
        start, timed = mission.takeoff_time, mission.population.by_time
        is_timed = start and (timed or any(zone.spec.when for zone in self.zones))
        times = (
            [0.0, *np.arange(60 - start.second - start.microsecond / 1e6, duration, 60).tolist()]
            if start and is_timed
            else [0.0]
        )
        starts, last = [], None
        for time in times:
            now = start and start + timedelta(seconds=time + 1e-3)
            source = next((n for n, entry in enumerate(timed, 1) if now and entry.when.holds_at(now)), 0)
            zones = [n for n, zone in enumerate(self.zones) if _applies(zone.spec, now)]
            if (source, zones) != last:
                starts.append(time)
                self.periods.append(Zoned(self.sources[source].population, [self.zones[n] for n in zones], self.groups))
            last = source, zones
        self.starts = np.array(starts)
        crowds = {zone.name for zone in self.zones if not zone.spec.controlled}
        if start and (absent := crowds - {zone.name for period in self.periods for zone in period.zones}):
            self.diagnostics.append(zones_out_of_time(sorted(absent), start))


def _applies(zone: spec.Zone, now: datetime | None) -> bool:
    """With no clock, the worse is taken: a timed crowd is there, and timed control is not."""
    return zone.when is None or (zone.when.holds_at(now) if now else not zone.controlled)


def open_ground(mission: Mission, whereabouts: Whereabouts) -> Ground:
    ground, problems = Ground([], [], [], []), Problems()
    for source in mission.population.sources:
        with problems.gather(mission.where(source.key)):
            ground.sources.append(_open(source, mission, whereabouts, ground))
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


def _open(given: spec.SourceSpec, mission: Mission, whereabouts: Whereabouts, ground: Ground) -> Source:
    if isinstance(given, spec.UniformSource):
        return Source(given, UniformDensity(given.density), f"a uniform {given.density:g} people per km2")
    if isinstance(given, spec.NamedSource) and given.source == spec.BUILTIN:
        return Source(given, Builtin(), "builtin, an estimate from a list of places: screening only")
    cover, files = None, []
    if isinstance(given, spec.FileSource):
        raster = open_people(given, mission, ground.diagnostics, ground.assumptions)
        kind = (
            raster.grid.description
            if isinstance(raster.grid, RunGrid)
            else "people per cell"
            if raster.units == "count"
            else "people per km2"
        )
        kind += f", times {given.scale:g}" * (given.scale != 1)
    elif isinstance(given, spec.LandCoverSource):
        cover = open_land_cover(given, mission, ground.diagnostics)
        raster, kind = cover.raster, f"land cover in {len(cover.classes)} classes{BY_COLOUR * cover.is_picture}"
    else:
        tiles = ghs_pop.tiles_under(*whereabouts.reach())
        raster = ghs_pop.open_ghs_pop(tiles, mission.where(given.key))
        kind = f"people per cell in 2025, tiles {' '.join(f'R{row}_C{col}' for row, col in tiles)}"
        files = [file for file in map(ghs_pop.tile_file, tiles) if file.exists()]
    edge = given if isinstance(given, spec.MappedSource) else spec.MappedSource()
    lon, lat = whereabouts.lon, whereabouts.lat
    width, height = _cell_under_route(raster, lon, lat, mission) if len(lon) else raster.largest_cell
    cell = (width * height) ** 0.5
    population = MappedPopulation(
        raster, _beyond_the_data(edge.outside), edge.nodata == "outside", cell, cover.classes if cover else {}
    )
    if len(lon):
        boxes_in_reach(raster, Disc.around(lon, lat, _flyaway_range(mission)))  # refuses too many cells
    description = f"{raster.name}, {kind}, in {crs_words(raster.crs)}, cells of {width:,.0f} x {height:,.0f} m"
    detail = max(cell, raster.grid.detail if isinstance(raster.grid, RunGrid) else 0)
    return Source(given, population, description, detail, edge.outside, cover, files)


def _flyaway_range(mission: Mission) -> float:
    if not mission.flyaways:
        return 0.0
    return mission.aircraft.cruise_speed * (mission.aircraft.endurance or 0)


def _beyond_the_data(outside: str | float) -> Estimate:
    if isinstance(outside, float):
        return UniformDensity(outside)
    return UniformDensity(0.0) if outside == "zero" else Builtin()


def _cell_under_route(raster: PopulationRaster, lon: Floats, lat: Floats, mission: Mission) -> tuple[float, float]:
    col, row = raster.index(lon, lat)
    over = raster.holds(col, row)
    if over.any():
        return raster.cell_sides(Box(col[over].min(), row[over].min(), col[over].max(), row[over].max()))
    advice = "Use data that covers the route, or `population: builtin`."
    if np.abs(lon).max() <= 90 and raster.holds(*raster.index(lat, lon)).any():
        advice = "Latitude and longitude seem to be swapped: give latitude first."
    middle_lon, middle_lat = raster.position(np.array([raster.width / 2]), np.array([raster.height / 2]))
    raise input_error(
        mission.where("route"),
        f"misses {raster.name} entirely. It starts at lat {lat[0]:.3f}, lon {lon[0]:.3f}, and the data's middle is "
        f"at lat {middle_lat[0]:.3f}, lon {middle_lon[0]:.3f}. {advice}",
    )
