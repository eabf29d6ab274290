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


def screening_share(case: Case, profile: Profile, *, idle: bool = True) -> float:
    """The share of the risk that rests on `builtin`."""
    total, screened = (
        profile.mean(profile.per_hour(c), idle=idle).sum() for c in (Consequence.KILLED, Consequence.KILLED_SCREENED)
    )
    if not total:
        return float(case.ground.is_all_builtin)
    return min(round(float(screened / total), 12), 1.0)


def mapped_sources(case: Case, profile: Profile) -> Iterator[tuple[Source, MappedPopulation, Flags]]:
    """Each source that has an edge and is used, with the samples that use it."""
    used = case.ground.source_at(profile.samples.time)
    for number, source in enumerate(case.ground.sources):
        if isinstance(source.population, MappedPopulation) and (used == number).any():
            yield source, source.population, used == number


def crosses_emptied_ground(case: Case, profile: Profile) -> bool:
    """Whether the route, or a descent from it, is over ground that `outside: zero` empties."""
    falls = [not event.flies_away for event in profile.events]
    return any(
        (profile.consequences[falls, :, Consequence.OUTSIDE][:, during] > _CROSSES).any()
        or population.at(profile.samples.lon[during], profile.samples.lat[during])[..., Layer.OUTSIDE].any()
        for source, population, during in mapped_sources(case, profile)
        if source.outside in ("zero", 0)
    )


_NOTABLE = 1e-3  # of the impacts from any one moment


def refuse_outside(case: Case, profile: Profile) -> None:
    for source, population, during in mapped_sources(case, profile):
        if source.outside == "error" and (shares := notable_shares(profile, Consequence.OUTSIDE, during)):
            raise input_error(
                case.mission.where(f"{source.spec.key}.outside"),
                f"impacts fall on ground that {population.raster.name} does not cover "
                f"({shares_in_words(shares)}). Use wider data, or set it to builtin or to a density.",
            )


def notable_shares(profile: Profile, channel: Consequence, during: Flags | bool = True) -> Shares:
    """Each event's mean share, for the events in which it is ever notable."""
    values = profile.consequences[..., channel] * during
    means = profile.mean(values)
    notable = np.flatnonzero(values.max(axis=1) > _NOTABLE)
    return {profile.events[index].name: float(means[index]) for index in notable}
