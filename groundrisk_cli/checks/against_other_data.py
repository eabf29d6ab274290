"""Warnings from holding one source of data against another: the population, `builtin` and the terrain."""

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
from groundrisk_cli.physics.arrays import Floats

_POINTS = 500  # along the route, evenly in time
_TOWN, _FAR_BELOW = 200 * PER_KM2, 10
_SETTLED = 5 * PER_KM2  # above the floor of `builtin`
_INLAND = 100.0  # m
_MOST_VOIDS = 20_000
_THIN_AIR = 1000.0  # m, where the air is 9% thinner


def check_against_other_data(case: Case, profile: Profile) -> Iterator[Diagnostic]:
    for _, population, during in mapped_sources(case, profile):
        ends = np.cumsum(profile.samples.duration * during)
        chosen = np.searchsorted(ends, (np.arange(_POINTS) + 0.5) / _POINTS * ends[-1])
        yield from _against_builtin(population, profile.samples.lon[chosen], profile.samples.lat[chosen])
    if case.terrain:
        yield from _of_the_terrain(case, profile)


def _against_builtin(population: MappedPopulation, lon: Floats, lat: Floats) -> Iterator[Diagnostic]:
    """Wrong units, the wrong file and a border that the census stops at all look like this."""
    found, expected = population.density(lon, lat, 0), Builtin().density(lon, lat, 0)
    suspect = (expected > _TOWN) & (found * _FAR_BELOW < expected)
    if expected[suspect].sum() > found.sum():
        suspect &= population.at(lon, lat)[..., Layer.OUTSIDE] == 0
    if expected[suspect].sum() > found.sum():
        worst = int((expected * suspect).argmax())
        yield data_below_builtin(
            population.raster.name,
            nearest_town(lon[worst], lat[worst]),
            found[suspect].mean() / PER_KM2,
            expected[suspect].mean() / PER_KM2,
        )


def _of_the_terrain(case: Case, profile: Profile) -> Iterator[Diagnostic]:
    terrain, samples = case.terrain, profile.samples
    assert terrain
    if profile.gaps.past_the_edge:
        yield descents_beyond_terrain(terrain.name)
    elevation, over_nodata = terrain.elevation(samples.lon, samples.lat), terrain.is_nodata(samples.lon, samples.lat)
    for over in np.flatnonzero(over_nodata & (profile.gaps.highest_rim > _INLAND))[:1]:
        yield terrain_void(terrain.name, samples.lat[over], samples.lon[over])
    lon, lat = np.concatenate([(samples.lon[over_nodata], samples.lat[over_nodata]), *profile.gaps.nodata], axis=1)
    if len(lon):
        lon, lat = (axis[:: 1 + len(axis) // _MOST_VOIDS] for axis in (lon, lat))
        density = np.max([source.population.density(lon, lat, 0) for source in case.ground.sources], axis=0)
        if density[worst := density.argmax()] > _SETTLED:
            yield terrain_nodata(terrain.name, lat[worst], lon[worst])
    if "atmosphere.air_density" not in case.mission.origins:
        ground = np.average(elevation, weights=samples.duration)
        if ground > _THIN_AIR:
            standard = 1.225 * (1 - 2.2558e-5 * ground) ** 4.2559  # ICAO standard atmosphere
            yield thin_air(ground, standard)
