"""How far a profile's figures may be from those of the model itself: half the width of a 95% interval, as a share."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.parallel.threads import batches
from groundrisk_cli.engine.refinement.error import as_share, half_width
from groundrisk_cli.physics.arrays import Floats, Ints

_CASES_AT_ONCE = 4096  # which bounds the memory of a large sweep


@dataclass(frozen=True)
class NumericalErrors:
    """By case."""

    by_event: Floats  # (case, event)
    total: Floats  # of the mean over the flight
    without_idle: Floats  # of the mean with the idle time left out
    peak: Floats  # of the worst path sample


def numerical_errors(profile: Profile, factors: Floats, worst_samples: Ints) -> NumericalErrors:
    """`factors` are (case, event, people or groups), and scale `Profile.deaths`. `worst_samples` are by case."""
    parts = [_of_some(profile, factors[cases], worst_samples[cases]) for cases in batches(len(factors), _CASES_AT_ONCE)]
    return NumericalErrors(*(np.concatenate(figure) for figure in zip(*parts, strict=True)))


def _of_some(profile: Profile, factors: Floats, worst_samples: Ints) -> tuple[Floats, Floats, Floats, Floats]:
    allowance = np.array([result.allowance for result in profile.results])

    def over_the_flight(idle: bool) -> tuple[Floats, Floats]:
        weights = profile.samples.duration * (idle | ~profile.samples.idle)
        weights = weights / weights.sum()
        deaths = np.einsum("s,esk->ek", weights, profile.deaths)
        deviations = np.einsum("s,esrk->erk", weights, profile.deviations)
        return _errors(factors * deaths, np.einsum("cek,erk->cer", factors, deviations), allowance)

    by_event, total = over_the_flight(idle=True)
    _, without_idle = over_the_flight(idle=bool(profile.samples.idle.all()))
    deaths_at_peak = factors * profile.deaths[:, worst_samples].swapaxes(0, 1)
    deviations_at_peak = np.einsum("cek,ecrk->cer", factors, profile.deviations[:, worst_samples])
    _, peak = _errors(deaths_at_peak, deviations_at_peak, allowance)
    return by_event, total, without_idle, peak


def _errors(deaths: Floats, deviations: Floats, allowance: Floats) -> tuple[Floats, Floats]:
    """Of each event, and of their sum. `deaths` are (case, event, people or groups), and `deviations` by replicate."""
    unseen = (deaths * allowance).sum(axis=-1)
    by_event = np.hypot(half_width(deviations), unseen)
    total = np.hypot(half_width(deviations.sum(axis=1)), unseen.sum(axis=1))
    return as_share(by_event, deaths.sum(axis=-1)), as_share(total, deaths.sum(axis=(1, 2)))
