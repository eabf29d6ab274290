"""How far a result can be trusted: what it rests on, and where the data gave out."""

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
from groundrisk_cli.diagnostics.catalogue.resolution import cell_size_not_reached, individual_risk_averaged
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.engine.convolution.falls import MOST_BINS
from groundrisk_cli.engine.measures.consequence import GROUPS_STRUCK, Consequence
from groundrisk_cli.engine.measures.coverage import mapped_sources, notable_shares, screening_share
from groundrisk_cli.engine.measures.idle_time import could_be_diluted
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.sources import Source
from groundrisk_cli.physics.arrays import Flags
from groundrisk_cli.spec.population import MappedSource

_HARMLESS = 1e-3


def check_profile(case: Case, profile: Profile, rescaled_share: float) -> Iterator[Diagnostic]:
    """`rescaled_share` is the most that rests on `builtin` in other cases that share this profile."""
    share = screening_share(case, profile)
    without_idle = screening_share(case, profile, idle=not could_be_diluted(case))
    if highest_share := max(share, without_idle, rescaled_share):
        yield risk_rests_on_builtin(share, highest_share)
    for source, population, during in mapped_sources(case, profile):
        yield from _check_coverage(case, profile, source, population, during)
    yield from _check_zones(case, profile)
    if shares := notable_shares(profile, Consequence.OUT_OF_RANGE):
        yield solver_out_of_range(shares)
    asked = case.mission.resolution.cell_size
    if asked and profile.widest_bin > 1.1 * asked:
        yield cell_size_not_reached(profile.widest_bin, asked, MOST_BINS)
    struck, killed = (profile.mean(profile.consequences[..., c]) for c in (Consequence.STRUCK, Consequence.KILLED))
    if harmless := [profile.events[index].name for index in np.flatnonzero(killed < _HARMLESS * struck)]:
        yield harmless_events(harmless, _HARMLESS)
    if not struck.any() and any(event.exposed for event in profile.events):
        yield nobody_in_reach()


def check_map_cells(case: Case) -> Iterator[Diagnostic]:
    cell = case.mission.map_cell_size
    if narrow := {event: fall.spread for event, fall in case.descents.items() if fall.spread < 2 * cell}:
        yield individual_risk_averaged(cell, narrow)


def _check_zones(case: Case, profile: Profile) -> Iterator[Diagnostic]:
    reached = profile.consequences[..., GROUPS_STRUCK].sum(axis=(0, 1))
    present = {zone.name for period in case.ground.periods for zone in period.zones if zone.density * zone.spec.exposed}
    if missed := [name for name, hit in zip(case.ground.groups, reached, strict=True) if name in present and not hit]:
        yield zones_out_of_reach(missed)


def _check_coverage(
    case: Case, profile: Profile, source: Source, population: MappedPopulation, during: Flags
) -> Iterator[Diagnostic]:
    name, key = population.raster.name, source.spec.key
    if shares := notable_shares(profile, Consequence.OUTSIDE, during):
        yield impacts_outside_data(name, shares, source.outside)
    if shares := notable_shares(profile, Consequence.BLIND, during):
        yield impacts_on_missed_towns(name, population.blind_spots.largest_met(3), shares)
    is_unsaid = isinstance(source.spec, MappedSource) and f"{key}.nodata" not in case.mission.origins
    if is_unsaid and (shares := notable_shares(profile, Consequence.NODATA, during)):
        yield impacts_on_nodata(name, key, shares)
