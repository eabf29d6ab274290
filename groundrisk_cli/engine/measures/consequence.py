"""What one failure at a path sample is expected to do, before its rate scales it."""

from dataclasses import replace
from enum import IntEnum

from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.events import Event


class Consequence(IntEnum):
    """The last axis of the engine's results. The convolution kernel writes the first six in this order.

    After these come STRUCK and KILLED again, for each group of people.
    """

    STRUCK = 0  # people
    KILLED = 1
    KILLED_SCREENED = 2  # the part of KILLED that rests on `builtin`
    OUTSIDE = 3  # probabilities of landing on the layers of the same names
    BLIND = 4
    NODATA = 5
    OUT_OF_RANGE = 6  # share of the draws for which the solver does not hold


GROUPS_STRUCK, GROUPS_KILLED = (
    slice(len(Consequence) + part, None, 2) for part in (Consequence.STRUCK, Consequence.KILLED)
)


def channels(groups: int) -> int:
    return len(Consequence) + 2 * groups


def fixed_area(event: Event) -> float:
    """The engine takes such an area as 1 m2, and scales by it last. One that it computes counts as 1."""
    return 1.0 if isinstance(event.lethal_area, str) else event.lethal_area


def at_unit_area(event: Event) -> Event:
    return event if isinstance(event.lethal_area, str) else replace(event, lethal_area=1.0)


def scaled(unscaled: Floats, event: Event) -> Floats:
    """With the event's area and share exposed. The groups, which have their own share, are added in."""
    consequences = unscaled.copy()
    consequences[..., : Consequence.OUTSIDE] *= event.exposed * fixed_area(event)
    consequences[..., len(Consequence) :] *= fixed_area(event)
    consequences[..., Consequence.STRUCK] += consequences[..., GROUPS_STRUCK].sum(axis=-1)
    consequences[..., Consequence.KILLED] += consequences[..., GROUPS_KILLED].sum(axis=-1)
    return consequences
