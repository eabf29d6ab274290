"""A profile's figures at other rates, shares exposed and lethal areas, for many cases at once."""

from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.measures.consequence import GROUPS_KILLED, Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.parallel.threads import batches
from groundrisk_cli.physics.arrays import Floats

_NUMBERS_AT_ONCE = 1 << 19


@dataclass(frozen=True)
class Rescaled:
    """By case, in fatalities per flight hour."""

    by_event: Floats  # (case, event)
    peak: Floats
    screened: Floats
    without_idle: Floats
    screened_without_idle: Floats


def rescaled(profile: Profile, rate: Floats, exposed: Floats, area: Floats) -> Rescaled:
    """The arguments are (case, event). An area that is computed for each impact counts as 1."""
    unit = profile.unscaled
    people, groups, screened = (
        unit[..., Consequence.KILLED],
        unit[..., GROUPS_KILLED].sum(axis=-1),
        unit[..., Consequence.KILLED_SCREENED],
    )
    of_groups = rate * area
    of_people = of_groups * exposed

    def means(idle: bool) -> tuple[Floats, Floats]:
        by_event = of_people * profile.mean(people, idle=idle) + of_groups * profile.mean(groups, idle=idle)
        return by_event, of_people @ profile.mean(screened, idle=idle)

    series = np.concatenate([people, groups]) if groups.any() else people
    factors = np.concatenate([of_people, of_groups], axis=1)[:, : len(series)]
    parts = batches(len(rate), max(_NUMBERS_AT_ONCE // series.shape[1], 1))
    peak = np.concatenate([(factors[part] @ series).max(axis=1) for part in parts])
    (by_event, of_builtin), (busy, busy_of_builtin) = means(True), means(bool(profile.samples.idle.all()))
    return Rescaled(by_event, peak, of_builtin, busy.sum(axis=1), busy_of_builtin)
