"""The draws that it takes to find a small crowd. An estimate that no impact has struck would show no error.

Hits are counted as if the impacts were even over a footprint's whole extent. Far out in a tail they are fewer, so a
crowd that could matter even there needs more of them.
"""

import math
from enum import IntEnum

import numpy as np

from groundrisk_cli.engine.convolution.people import PeopleBelow
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.proposal import WIDENING

LEAST_MARGIN = 0.25  # with less, a result is not to be trusted
_FEWEST_HITS = 16  # on a crowd that matters only under the thick of a footprint
_TAIL_HITS = 128  # on one that matters out to about three standard deviations
_HITS_A_SHARE = 400  # times the share of the event's risk that the crowd would bear under even impacts
# A crowd with n times that share matters where impacts are n times as thin. Widened draws thin out by n to this power.
_THINNING = 1 / WIDENING**2
_MOST_HITS = 3000  # which that gives at the furthest draws
_LEAST_SHARE = 1e-3  # of the people in reach: a crowd of fewer is not looked for in the cells of the data


class Search(IntEnum):
    """What is known of the smallest crowd under a footprint. Each is the harder to find, the greater it is."""

    DRAWS_A_HIT = 0
    EVEN_DEATHS = 1  # in it, unscaled, of one failure whose impacts were even
    LENGTH = 2  # m, of the footprint along the leg


def search(people: PeopleBelow, extent: Floats, killing: Floats, spacing: Floats, route_length: float) -> Floats:
    """By node and `Search`, for footprints of that `extent` along the leg and across it, and `killing` area [m2].

    Path samples are `spacing` apart, and carry each draw along the route. Lengths are in m.
    """
    side, heads = _smallest_crowd(people)
    if not heads:
        return np.zeros((len(extent), len(Search)))
    length, width = np.maximum(extent, side).T
    in_line = side / width
    in_reach = np.minimum((side + route_length * (spacing > 0)) / length, 1)
    not_stepped_over = side / np.maximum(spacing, side)
    return np.column_stack([1 / (in_line * in_reach * not_stepped_over), heads * killing / (length * width), length])


def margins(searches: Floats, draws: Floats, stretches: Segments, seconds: Floats, deaths: float) -> Floats:
    """By stretch: its draws over those that surely find a crowd. It is infinite where there is none to find.

    `seconds` is each stretch's time in which the event can happen. Over them all, it causes those unscaled `deaths`.
    """
    flown = np.cumsum(stretches.length) - stretches.length / 2
    elapsed = np.append(0, np.cumsum(seconds))
    reach = searches[:, Search.LENGTH] / 2
    in_reach = elapsed[np.searchsorted(flown, flown + reach, "right")] - elapsed[np.searchsorted(flown, flown - reach)]
    share = searches[:, Search.EVEN_DEATHS] * in_reach / deaths if deaths else np.full(len(draws), np.inf)
    needed = searches[:, Search.DRAWS_A_HIT] * _hits(share) * (seconds > 0)
    return np.asarray(np.divide(draws, needed, out=np.full(len(draws), np.inf), where=needed > 0))


def _hits(share: Floats) -> Floats:
    """That a crowd needs, which would bear that `share` of the risk under even impacts."""
    in_the_thick = _HITS_A_SHARE * share
    in_a_tail = _TAIL_HITS * (in_the_thick / _TAIL_HITS) ** _THINNING
    return np.asarray(np.clip(np.minimum(in_the_thick, in_a_tail), _FEWEST_HITS, _MOST_HITS))


def _smallest_crowd(people: PeopleBelow) -> tuple[float, float]:
    """The side [m] of the smallest ground that could hold a crowd, and the most people that any such ground has."""
    crowds = [
        (zone.smallest_part, zone.density_in_the_open) for zone in people.zones.crowds if zone.density_in_the_open
    ]
    for density, cell_area in people.by_patch():
        if density.max() > density.min():
            cells = max(_LEAST_SHARE * density.sum() / density.max(), 1)
            crowds.append((cells * cell_area, float(density.max())))
    if not crowds:
        return math.inf, 0.0
    return math.sqrt(min(area for area, _ in crowds)), max(area * density for area, density in crowds)
