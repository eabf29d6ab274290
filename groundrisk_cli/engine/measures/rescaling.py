"""A profile's figures at other rates, shares exposed and lethal areas, for many cases at once."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.measures.consequence import Consequence, fixed_area
from groundrisk_cli.engine.measures.numerical_error import NumericalErrors, numerical_errors
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.parallel.threads import batches
from groundrisk_cli.physics.arrays import Floats, Ints

_NUMBERS_AT_ONCE = 1 << 19  # cases times path samples, in the search for peaks


@dataclass(frozen=True)
class Rescaled:
    """By case, in fatalities per flight hour."""

    by_event: Floats  # (case, event): the mean over the flight
    peak: Floats  # at the worst path sample
    screened: Floats  # the part of the mean that rests on `builtin`
    without_idle: Floats  # the mean with the idle time left out
    screened_without_idle: Floats  # the part of that which rests on `builtin`
    errors: NumericalErrors


def rescaled(profile: Profile, rate: Floats, exposed: Floats, area: Floats) -> Rescaled:
    """The figures at each `rate` [per flight hour], share `exposed` and lethal `area` [m2], given by case and event.

    An area that is computed for each impact counts as 1.
    """
    people, groups = np.moveaxis(profile.deaths, -1, 0)
    screened = profile.unscaled[..., Consequence.KILLED_SCREENED]
    group_factor = rate * area  # groups have their own share exposed
    people_factor = group_factor * exposed

    def mean_by_event(idle: bool) -> Floats:
        return people_factor * profile.mean(people, idle=idle) + group_factor * profile.mean(groups, idle=idle)

    def mean_screened(idle: bool) -> Floats:
        return people_factor @ profile.mean(screened, idle=idle)

    series = np.concatenate([people, groups]) if groups.any() else people
    factors = np.concatenate([people_factor, group_factor], axis=1)[:, : len(series)]
    worst_samples = _worst_samples(factors, series)
    is_all_idle = bool(profile.samples.idle.all())  # then no time can be left out
    return Rescaled(
        by_event=mean_by_event(idle=True),
        peak=(factors * series.T[worst_samples]).sum(axis=1),
        screened=mean_screened(idle=True),
        without_idle=mean_by_event(idle=is_all_idle).sum(axis=1),
        screened_without_idle=mean_screened(idle=is_all_idle),
        errors=numerical_errors(profile, np.stack([people_factor, group_factor], axis=-1), worst_samples),
    )


def errors_as_stated(profile: Profile) -> NumericalErrors:
    """For the one case that has the mission's own rates, shares exposed and lethal areas."""
    stated = np.array([(event.rate, event.exposed, fixed_area(event)) for event in profile.events])
    return rescaled(profile, *stated.T[:, None]).errors


def _worst_samples(factors: Floats, series: Floats) -> Ints:
    """By case, the path sample with the highest sum of `series` (term, sample) times `factors` (case, term)."""
    cases_at_once = max(_NUMBERS_AT_ONCE // series.shape[1], 1)
    return np.concatenate([(factors[cases] @ series).argmax(axis=1) for cases in batches(len(factors), cases_at_once)])
