"""How far a result can be trusted: what it rests on, and where the data gave out."""

from collections.abc import Iterator

import numpy as np

from groundrisk_cli.diagnostics.errors import Diagnostic, input_error
from groundrisk_cli.engine.convolution.falls import MOST_BINS
from groundrisk_cli.engine.measures.consequence import GROUPS_STRUCK, Consequence
from groundrisk_cli.engine.measures.coverage import mapped_sources, screening_share
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.sources import Source
from groundrisk_cli.physics.arrays import Flags
from groundrisk_cli.spec.population import MappedSource

_NOTABLE = 1e-3  # of the impacts from any one moment
_HARMLESS = 1e-3


def refuse_outside(case: Case, profile: Profile) -> None:
    for source, population, during in mapped_sources(case, profile):
        if source.outside == "error" and (shares := _shares(profile, Consequence.OUTSIDE, during)):
            raise input_error(
                case.mission.where(f"{source.spec.key}.outside"),
                f"impacts fall on ground that {population.raster.name} does not cover ({shares}). "
                "Use wider data, or set it to builtin or to a density.",
            )


def check_profile(case: Case, profile: Profile) -> Iterator[Diagnostic]:
    if share := screening_share(case, profile):
        yield Diagnostic(
            "screening_only",
            f"{_percent(share)} of the risk rests on the builtin population, which is for screening only: "
            "it can be several times too low. For an application, give population data that covers the flight.",
        )
    for source, population, during in mapped_sources(case, profile):
        yield from _check_coverage(case, profile, source, population, during)
    yield from _check_zones(case, profile)
    if shares := _shares(profile, Consequence.OUT_OF_RANGE):
        yield Diagnostic(
            "solver_out_of_range",
            f"A simplified solver is used outside its range ({shares}): long_drop needs a level start far above the "
            "ground, and high_speed a path within 20 degrees of level. Use `solver: ode`.",
        )
    asked = case.mission.resolution.cell_size
    if asked and profile.widest_bin > 1.1 * asked:
        yield Diagnostic(
            "cell_size_not_reached",
            f"The widest footprint has cells of {profile.widest_bin:.3g} m, not {asked:g} m: "
            f"a footprint has at most {MOST_BINS} a side.",
        )
    struck, killed = (profile.mean(profile.consequences[..., c]) for c in (Consequence.STRUCK, Consequence.KILLED))
    if harmless := [profile.events[index].name for index in np.flatnonzero(killed < _HARMLESS * struck)]:
        yield Diagnostic(
            "harmless_event",
            f"Under {_HARMLESS:.1%} of the people struck are killed by: {', '.join(harmless)}. Unless the aircraft "
            "lands that gently, check its mass and speeds, and the event's `harm`.",
        )
    if not struck.any() and any(event.exposed for event in profile.events):
        yield Diagnostic(
            "nobody_in_reach",
            "The risk is zero because the population data has nobody in reach. Check that this is so.",
        )


def check_map_cells(case: Case) -> Iterator[Diagnostic]:
    cell = case.mission.map_cell_size
    if narrow := {event: fall.spread for event, fall in case.descents.items() if fall.spread < 2 * cell}:
        yield Diagnostic(
            "coarse_map_cells",
            f"Individual risk is a mean over cells of {cell:g} m, too wide for the footprint of "
            f"{', '.join(f'{event} ({spread:,.0f} m)' for event, spread in narrow.items())}. Under the route it can be "
            "many times higher: a smaller resolution.map_cell_size shows that.",
        )


def _check_zones(case: Case, profile: Profile) -> Iterator[Diagnostic]:
    reached = profile.consequences[..., GROUPS_STRUCK].sum(axis=(0, 1))
    present = {zone.name for period in case.ground.periods for zone in period.zones if zone.density * zone.spec.exposed}
    if missed := [name for name, hit in zip(case.ground.groups, reached, strict=True) if name in present and not hit]:
        yield Diagnostic(
            "zone_out_of_reach", f"No impact reaches: {', '.join(missed)}. Check that each is where it should be."
        )


def _check_coverage(
    case: Case, profile: Profile, source: Source, population: MappedPopulation, during: Flags
) -> Iterator[Diagnostic]:
    name, key = population.raster.name, source.spec.key
    taken = "to hold nobody" if source.outside == "zero" else "from builtin"
    taken = f"as {source.outside:g} people per km2" if isinstance(source.outside, float) else taken
    if shares := _shares(profile, Consequence.OUTSIDE, during):
        yield Diagnostic(
            "outside_data", f"Impacts fall on ground that {name} does not cover ({shares}). It is taken {taken}."
        )
    if shares := _shares(profile, Consequence.BLIND, during):
        towns = ", ".join(population.blind_spots.largest_met(3))
        yield Diagnostic(
            "data_misses_towns",
            f"{name} has nobody in or around known towns ({towns}). That ground counts as outside the data ({shares}).",
        )
    is_unsaid = isinstance(source.spec, MappedSource) and f"{key}.nodata" not in case.mission.origins
    if is_unsaid and (shares := _shares(profile, Consequence.NODATA, during)):
        yield Diagnostic(
            "nodata_as_zero",
            f"Impacts fall on nodata cells of {name} ({shares}), which are taken to hold nobody. Set {key}.nodata "
            "to zero if they are sea or unsettled land, or to outside if they were not surveyed.",
        )


def _shares(profile: Profile, channel: Consequence, during: Flags | bool = True) -> str:
    """Each event's mean share, for the events in which it is ever notable."""
    values = profile.consequences[..., channel] * during
    means = profile.mean(values)
    notable = np.flatnonzero(values.max(axis=1) > _NOTABLE)
    return ", ".join(f"{profile.events[index].name} {_percent(means[index])}" for index in notable)


def _percent(share: float) -> str:
    return "under 0.1%" if share < 0.001 else f"{100 * share:.3g}%" if share >= 0.1 else f"{100 * share:.2g}%"
