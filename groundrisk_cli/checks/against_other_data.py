"""Checks that hold one source of data against another: the population, `builtin` and the terrain."""

from collections.abc import Iterator

import numpy as np

from groundrisk_cli.diagnostics.catalogue.heights import descents_beyond_terrain, terrain_nodata, terrain_void, thin_air
from groundrisk_cli.diagnostics.catalogue.population_quality import data_below_builtin
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.engine.measures.coverage import mapped_sources
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.ground.builtin import Builtin, nearest_town
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.population import PER_KM2, Layer
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Floats

_POINTS = 500  # along the route, evenly in time
_TOWN = 200 * PER_KM2
_FAR_BELOW = 10  # times
_SETTLED = 5 * PER_KM2  # above the floor of `builtin`
_INLAND = 100.0  # m: nodata beside ground this high is unlikely to be the sea
_MOST_NODATA_POINTS = 20_000
_THIN_AIR = 1000.0  # m, where the air is 9% thinner


def check_against_other_data(case: Case, profile: Profile) -> Iterator[Diagnostic]:
    """Where the sources disagree, one of them is likely to be wrong."""
    samples = profile.samples
    for _, population, during in mapped_sources(case, profile):
        elapsed = np.cumsum(samples.duration * during)
        chosen = np.searchsorted(elapsed, (np.arange(_POINTS) + 0.5) / _POINTS * elapsed[-1])
        yield from _check_against_builtin(population, samples.lon[chosen], samples.lat[chosen])
    if case.terrain:
        yield from _check_terrain_gaps(case, case.terrain, profile)
        yield from _check_air_density(case, case.terrain, profile)


def _check_against_builtin(population: MappedPopulation, lon: Floats, lat: Floats) -> Iterator[Diagnostic]:
    """Wrong units, the wrong file and a border that the census stops at all look like this."""
    density = population.density(lon, lat, 0)
    expected = Builtin().density(lon, lat, 0)
    suspect = (expected > _TOWN) & (density * _FAR_BELOW < expected)
    if expected[suspect].sum() <= density.sum():
        return
    suspect &= population.at(lon, lat)[..., Layer.OUTSIDE] == 0
    if expected[suspect].sum() > density.sum():
        worst = int((expected * suspect).argmax())
        yield data_below_builtin(
            population.raster.name,
            nearest_town(lon[worst], lat[worst]),
            density[suspect].mean() / PER_KM2,
            expected[suspect].mean() / PER_KM2,
        )


def _check_terrain_gaps(case: Case, terrain: Terrain, profile: Profile) -> Iterator[Diagnostic]:
    samples = profile.samples
    gaps = profile.gaps
    if gaps.past_the_edge:
        yield descents_beyond_terrain(terrain.name)

    over_nodata = terrain.is_nodata(samples.lon, samples.lat)
    if over_nodata.any() and gaps.highest_rim > _INLAND:
        first = over_nodata.argmax()
        yield terrain_void(terrain.name, samples.lat[first], samples.lon[first])

    under_route = samples.lon[over_nodata], samples.lat[over_nodata]
    places = np.concatenate([under_route, *gaps.nodata], axis=1)
    if places.size:
        lon, lat = places[:, :: 1 + places.shape[1] // _MOST_NODATA_POINTS]
        density = np.max([source.population.density(lon, lat, 0) for source in case.ground.sources], axis=0)
        worst = density.argmax()
        if density[worst] > _SETTLED:
            yield terrain_nodata(terrain.name, lat[worst], lon[worst])


def _check_air_density(case: Case, terrain: Terrain, profile: Profile) -> Iterator[Diagnostic]:
    if "atmosphere.air_density" in case.mission.origins:
        return
    samples = profile.samples
    elevation = np.average(terrain.elevation(samples.lon, samples.lat), weights=samples.duration)
    if elevation > _THIN_AIR:
        air_density = 1.225 * (1 - 2.2558e-5 * elevation) ** 4.2559  # kg/m3: the ICAO standard atmosphere
        yield thin_air(elevation, air_density)
