"""What a result rests on, and where the population data gave out."""

from collections.abc import Iterator

import numpy as np

from groundrisk_cli.diagnostics.catalogue.coverage import Shares, shares_in_words
from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.sources import Source
from groundrisk_cli.physics.arrays import Flags

_CROSSES = 0.01  # of a descent's impacts, for the route to count as crossing that ground
_NOTABLE = 1e-3  # of the impacts from any one moment
SHARE_DECIMALS = 12  # past these, a share holds only the noise of rounding
COVERAGE_DECIMALS = 9  # so that rounding errors leave full coverage at exactly 1


def screening_share(case: Case, profile: Profile, *, idle: bool = True) -> float:
    """The share of the risk that rests on `builtin`, with or without the idle time."""
    total = profile.mean(profile.per_hour(Consequence.KILLED), idle=idle).sum()
    screened = profile.mean(profile.per_hour(Consequence.KILLED_SCREENED), idle=idle).sum()
    if not total:
        return float(case.ground.is_all_builtin)
    return min(round(float(screened / total), SHARE_DECIMALS), 1.0)


def mapped_sources(case: Case, profile: Profile) -> Iterator[tuple[Source, MappedPopulation, Flags]]:
    """Each source that has an edge and is used, with its population and the path samples that use it."""
    source_by_sample = case.ground.source_at(profile.samples.time)
    for index, source in enumerate(case.ground.sources):
        during = source_by_sample == index
        if isinstance(source.population, MappedPopulation) and during.any():
            yield source, source.population, during


def crosses_emptied_ground(case: Case, profile: Profile) -> bool:
    """Whether the route, or a descent from it, is over ground that `outside: zero` empties."""
    is_fall = [not event.flies_away for event in profile.events]
    for source, population, during in mapped_sources(case, profile):
        if source.outside not in ("zero", 0):
            continue
        impacts_outside = profile.consequences[is_fall, :, Consequence.OUTSIDE][:, during]
        if (impacts_outside > _CROSSES).any():
            return True
        under_route = population.at(profile.samples.lon[during], profile.samples.lat[during])
        if under_route[..., Layer.OUTSIDE].any():
            return True
    return False


def refuse_outside(case: Case, profile: Profile) -> None:
    """Raises `InputError` if impacts fall outside the data of a source that has `outside: error`."""
    for source, population, during in mapped_sources(case, profile):
        if source.outside != "error":
            continue
        shares = notable_shares(profile, Consequence.OUTSIDE, during)
        if shares:
            raise input_error(
                case.mission.where(f"{source.spec.key}.outside"),
                f"impacts fall on ground that {population.raster.name} does not cover "
                f"({shares_in_words(shares)}). Use wider data, or set it to builtin or to a density.",
            )


def notable_shares(profile: Profile, channel: Consequence, during: Flags | bool = True) -> Shares:
    """Each event's mean share of impacts in that channel, for the events in which it is ever notable."""
    values = profile.consequences[..., channel] * during
    means = profile.mean(values)
    notable = np.flatnonzero(values.max(axis=1) > _NOTABLE)
    return {profile.events[index].name: float(means[index]) for index in notable}
