"""What one failure at a path sample is expected to do, before its rate scales it."""

from dataclasses import replace
from enum import IntEnum

import numpy as np

from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.events import Event


class Consequence(IntEnum):
    """The last axis of the engine's results. The convolution kernel writes the first six in this order.

    After these come STRUCK and KILLED again, for each group of people.
    """

    STRUCK = 0  # people
    KILLED = 1  # people
    KILLED_SCREENED = 2  # the part of KILLED that rests on `builtin`
    OUTSIDE = 3  # probabilities of landing on the layers of the same names
    BLIND = 4
    NODATA = 5
    OUT_OF_RANGE = 6  # share of the draws for which the solver does not hold


_LOW_EXPOSURE = 0.1
_CHANNELS_A_GROUP = 2
GROUPS_STRUCK = slice(len(Consequence) + Consequence.STRUCK, None, _CHANNELS_A_GROUP)  # of every group
GROUPS_KILLED = slice(len(Consequence) + Consequence.KILLED, None, _CHANNELS_A_GROUP)  # of every group


def channel_count(groups: int) -> int:
    """The length of the last axis of the engine's results, with that many groups of people."""
    return len(Consequence) + _CHANNELS_A_GROUP * groups


def people_and_groups(consequences: Floats) -> Floats:
    """Along the last axis: the unscaled deaths among the source's people, and those among all the groups."""
    return np.stack([consequences[..., Consequence.KILLED], consequences[..., GROUPS_KILLED].sum(axis=-1)], axis=-1)


def exposures_to_judge(event: Event, has_groups: bool) -> list[float]:
    """The shares exposed at which an event must be exact. Its own counts only if low, so that others only scale."""
    if not has_groups:
        return [1.0]
    return [1.0, _LOW_EXPOSURE, event.exposed] if event.exposed < _LOW_EXPOSURE else [1.0, _LOW_EXPOSURE]


def fixed_area(event: Event) -> float:
    """The lethal area [m2] by which the event's result is scaled last. It is 1 if each impact has its own area."""
    return 1.0 if isinstance(event.lethal_area, str) else event.lethal_area


def at_unit_area(event: Event) -> Event:
    """The event as the engine works it out: with a fixed lethal area taken as 1 m2."""
    return event if isinstance(event.lethal_area, str) else replace(event, lethal_area=1.0)


def scaled(unscaled: Floats, event: Event) -> Floats:
    """Consequences at the event's area and share exposed. The groups, which have their own share, are added in."""
    consequences = unscaled.copy()
    consequences[..., : Consequence.OUTSIDE] *= event.exposed * fixed_area(event)
    consequences[..., len(Consequence) :] *= fixed_area(event)
    consequences[..., Consequence.STRUCK] += consequences[..., GROUPS_STRUCK].sum(axis=-1)
    consequences[..., Consequence.KILLED] += consequences[..., GROUPS_KILLED].sum(axis=-1)
    return consequences
