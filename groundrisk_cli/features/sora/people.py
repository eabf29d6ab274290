"""The people of the footprint and the adjacent area, and the data that SORA may rest on. S.4.2.4 and S.4.8."""

from dataclasses import dataclass

import shapely

from groundrisk_cli.diagnostics.catalogue.coverage import sora_area_has_nodata
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.engine.areas.canvas import Canvas, Shape
from groundrisk_cli.engine.areas.headcount import layers_within
from groundrisk_cli.features.sora import tables
from groundrisk_cli.features.sora.density import Densities, footprint_densities, periods_with_sources, rounded
from groundrisk_cli.features.sora.result import Assembly, DensityPeak
from groundrisk_cli.features.sora.rules import RULES
from groundrisk_cli.features.sora.volumes import Volumes
from groundrisk_cli.features.sora.widths import Widths
from groundrisk_cli.flight.flight import Flight, trace
from groundrisk_cli.ground.builtin import Builtin
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.population import PER_KM2, Layer
from groundrisk_cli.ground.sources import FlightExtent, Ground, Source, open_ground
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.mission import Mission

_USE_BETTER_DATA = "Use `population: ghs-pop`, or a census that covers the footprint and the adjacent area."
_OUTLINE_STEP = 5000  # m between the points of an outline that say which data is needed
_SLIVER = 1.0  # m2 without data that are let pass
_NOTABLE_NODATA = 1e-3  # of an area
_TOWNS_NAMED = 3  # in an error


@dataclass(frozen=True)
class AdjacentPeople:
    """What the containment depends on."""

    mean_density: float  # people per km2
    assemblies: list[Assembly]  # near the operational volume, the largest first


@dataclass(frozen=True)
class SoraPeople:
    """The people in and around the footprint."""

    ground: Ground
    data_cell: float  # m: the side of a cell of the coarsest data
    window: float  # m: the side of the square over which densities are smoothed
    densities: Densities  # all over the footprint
    peak: DensityPeak  # of the smoothed densities
    mean_density: float  # people per km2 in the footprint
    assemblies: list[Assembly]  # that the footprint reaches, the largest first
    adjacent: AdjacentPeople | None  # None if the aircraft is under 250 g, or the buffer is the wider
    diagnostics: list[Diagnostic]


def count_people(mission: Mission, flight: Flight, volumes: Volumes, widths: Widths) -> SoraPeople:
    """Reads the population under the volumes. Data that SORA cannot rest on raises an input error."""
    canvas = volumes.canvas
    needs_adjacent = mission.aircraft.mass >= RULES.light.mass and not volumes.adjacent.is_empty
    areas = [volumes.footprint, volumes.adjacent] if needs_adjacent else [volumes.footprint]
    ground = _open_population(mission, flight, areas, canvas)
    mean_density, diagnostics = _mean_density(volumes.footprint, "footprint", canvas, ground, mission)
    adjacent = None
    if needs_adjacent:
        adjacent_density, about_adjacent = _mean_density(volumes.adjacent, "adjacent area", canvas, ground, mission)
        diagnostics += about_adjacent
        adjacent = AdjacentPeople(adjacent_density, _adjacent_assemblies(volumes, widths, ground))
    window = tables.window_side(widths.top)
    densities = footprint_densities(volumes, ground, window)
    return SoraPeople(
        ground=ground,
        data_cell=max(source.detail for source in ground.sources),
        window=window,
        densities=densities,
        peak=densities.peak(densities.smoothed),
        mean_density=mean_density,
        assemblies=_assemblies_near(volumes.footprint, 0, canvas, ground),
        adjacent=adjacent,
        diagnostics=diagnostics,
    )


def _open_population(mission: Mission, flight: Flight, areas: list[Shape], canvas: Canvas) -> Ground:
    outlines = shapely.segmentize(areas, _OUTLINE_STEP)
    edge = canvas.position(*shapely.get_coordinates(outlines).T)
    lon, lat = trace(flight.plan.places)
    ground = open_ground(mission, FlightExtent(lon, lat, lambda: edge))
    for source in ground.sources:
        if isinstance(source.population, Builtin):
            message = f"builtin is for screening only, and SORA cannot rest on it. {_USE_BETTER_DATA}"
            raise input_error(mission.where(source.spec.key), message)
    ground.schedule(mission, flight.duration)
    return ground


def _mean_density(
    area: Shape, area_name: str, canvas: Canvas, ground: Ground, mission: Mission
) -> tuple[float, list[Diagnostic]]:
    """People per km2, in the period that has the most."""
    highest = 0.0
    diagnostics = []
    for period, source in periods_with_sources(ground):
        layers = layers_within(area, canvas, period)
        in_crowds = layers[len(Layer) :].sum()
        highest = max(highest, float(layers[Layer.PEOPLE] + in_crowds) / area.area / PER_KM2)
        diagnostics += _check_coverage(layers, area, area_name, source, mission)
    return rounded(highest), diagnostics


def _check_coverage(layers: Floats, area: Shape, area_name: str, source: Source, mission: Mission) -> list[Diagnostic]:
    """Ground that the data does not cover is refused, whatever the mission's `outside` says."""
    population = source.population
    if not isinstance(population, MappedPopulation):
        return []
    file = population.raster.name
    where = mission.where(source.spec.key)
    if layers[Layer.BLIND] > _SLIVER:
        towns = ", ".join(population.blind_spots.largest_missed_towns(_TOWNS_NAMED))
        fact = f"{file} has nobody in or around known towns ({towns}) of the {area_name}"
        raise input_error(where, f"{fact}. {_USE_BETTER_DATA}")
    uncovered = layers[Layer.OUTSIDE]  # m2
    if uncovered > _SLIVER:
        fact = f"{file} does not cover {uncovered / 1e6:,.3g} km2 ({uncovered / area.area:.1%}) of the {area_name}"
        advice = 'If that is open sea, pad the file: `rio clip IN OUT --bounds "W S E N" --with-complement`.'
        raise input_error(where, f"{fact}. {_USE_BETTER_DATA} {advice}")
    nodata_share = layers[Layer.NODATA] / area.area
    if nodata_share > _NOTABLE_NODATA and f"{source.spec.key}.nodata" not in mission.origins:
        return [sora_area_has_nodata(file, area_name, nodata_share)]
    return []


def _adjacent_assemblies(volumes: Volumes, widths: Widths, ground: Ground) -> list[Assembly]:
    """They are not assessed where the buffer reaches further than they count."""
    within = RULES.adjacent.assemblies_within
    if widths.buffer > within:
        return []
    return _assemblies_near(volumes.operational, within, volumes.canvas, ground)


def _assemblies_near(shape: Shape, distance: float, canvas: Canvas, ground: Ground) -> list[Assembly]:
    """Those within `distance` metres, the largest first. Crowds that touch, at the same time, count as one."""
    assemblies: dict[tuple[str, float], Assembly] = {}  # so that one which lasts for several periods is listed once
    for period in ground.periods:
        crowds = [zone for zone in period.zones if zone.density and zone.spec.assembly is not False]
        outlines = [canvas.shape_from_rings(zone.rings) for zone in crowds]
        for joined in shapely.get_parts(shapely.union_all(outlines)):
            if not shapely.dwithin(joined, shape, distance):
                continue
            members = [zone for zone, outline in zip(crowds, outlines, strict=True) if outline.intersects(joined)]
            name = ", ".join(zone.name for zone in members)
            people = sum(zone.density * zone.area for zone in members)
            assemblies[name, people] = {"name": name, "people": rounded(people)}
    return sorted(assemblies.values(), key=lambda assembly: -assembly["people"])
