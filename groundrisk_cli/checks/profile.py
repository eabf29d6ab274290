"""Checks of a result: what it rests on, and where the data gave out."""

from collections.abc import Iterator

import numpy as np

from groundrisk_cli.diagnostics.catalogue.coverage import (
    impacts_on_missed_towns,
    impacts_on_nodata,
    impacts_outside_data,
    nobody_in_reach,
    risk_rests_on_builtin,
)
from groundrisk_cli.diagnostics.catalogue.events import harmless_events, solver_out_of_range
from groundrisk_cli.diagnostics.catalogue.population_files import zones_out_of_reach
from groundrisk_cli.diagnostics.catalogue.resolution import cell_size_not_reached
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.engine.convolution.people import MOST_BINS
from groundrisk_cli.engine.measures.consequence import GROUPS_STRUCK, Consequence
from groundrisk_cli.engine.measures.coverage import mapped_sources, notable_shares, screening_share
from groundrisk_cli.engine.measures.idle_time import could_be_diluted
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.sources import Source
from groundrisk_cli.physics.arrays import Flags
from groundrisk_cli.spec.population import MappedSource

_HARMLESS = 1e-3  # of the people struck
_NEAR_ENOUGH = 1.1  # times the cell size that was asked for


def check_profile(case: Case, profile: Profile, limit_use: float, rescaled_share: float) -> Iterator[Diagnostic]:
    """`check_assessment` explains the last two arguments."""
    share = screening_share(case, profile)
    without_idle = screening_share(case, profile, idle=not could_be_diluted(case))
    highest_share = max(share, without_idle, rescaled_share)
    if highest_share:
        yield risk_rests_on_builtin(share, highest_share, limit_use)
    for source, population, during in mapped_sources(case, profile):
        yield from _check_coverage(case, profile, source, population, during)
    yield from _check_zones(case, profile)
    if shares := notable_shares(profile, Consequence.OUT_OF_RANGE):
        yield solver_out_of_range(shares)
    asked = case.mission.resolution.cell_size
    if asked and profile.widest_bin > _NEAR_ENOUGH * asked:
        yield cell_size_not_reached(profile.widest_bin, asked, MOST_BINS)
    yield from _check_harm(profile)


def _check_coverage(
    case: Case, profile: Profile, source: Source, population: MappedPopulation, during: Flags
) -> Iterator[Diagnostic]:
    file = population.raster.name
    key = source.spec.key
    if shares := notable_shares(profile, Consequence.OUTSIDE, during):
        yield impacts_outside_data(file, shares, source.outside)
    if shares := notable_shares(profile, Consequence.BLIND, during):
        yield impacts_on_missed_towns(file, population.blind_spots.largest_missed_towns(3), shares)
    if not isinstance(source.spec, MappedSource) or f"{key}.nodata" in case.mission.origins:
        return
    if shares := notable_shares(profile, Consequence.NODATA, during):
        yield impacts_on_nodata(file, key, shares)


def _check_zones(case: Case, profile: Profile) -> Iterator[Diagnostic]:
    struck = profile.consequences[..., GROUPS_STRUCK].sum(axis=(0, 1))
    zones = [zone for period in case.ground.periods for zone in period.zones]
    crowds = {zone.name for zone in zones if zone.density and zone.spec.exposed}
    missed = [name for name, people in zip(case.ground.groups, struck, strict=True) if name in crowds and not people]
    if missed:
        yield zones_out_of_reach(missed)


def _check_harm(profile: Profile) -> Iterator[Diagnostic]:
    struck = profile.mean(profile.consequences[..., Consequence.STRUCK])
    killed = profile.mean(profile.consequences[..., Consequence.KILLED])
    harmless = [profile.events[index].name for index in np.flatnonzero(killed < _HARMLESS * struck)]
    if harmless:
        yield harmless_events(harmless, _HARMLESS)
    if not struck.any() and any(event.exposed for event in profile.events):
        yield nobody_in_reach()
