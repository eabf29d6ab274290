"""When an event's result is exact enough.

No rate enters, and no fixed lethal area. So a change of either only scales the result, to the digit.
"""

from collections.abc import Iterator

import numpy as np

from groundrisk_cli.engine.convolution.sums import FallSums, Watched
from groundrisk_cli.engine.refinement.allocation import Target
from groundrisk_cli.engine.refinement.error import CROWD_TOLERANCE, half_width
from groundrisk_cli.physics.arrays import Flags, Floats, Ints

_NOTABLE_CROWD = 0.005  # of the event's risk. A smaller one may have the error that is allowed at this size
_PEAK_TOLERANCE = 0.03  # of the highest path sample


def targets(
    sums: FallSums, counts: Ints, weightings: list[Floats], exposed: list[float], tolerance: float
) -> Iterator[Target]:
    """For the risk with each share `exposed`, for the densest ground that is struck, and for each group of people.

    Each of `weightings` gives the seconds that each path sample counts for. The first is for the whole flight.
    `tolerance` is the share of the risk by which its draws may err.
    """
    starts = np.cumsum(counts) - counts
    by_weighting = [np.add.reduceat(sums.replicates * seconds[:, None, None], starts) for seconds in weightings]
    for by_stretch in by_weighting:
        for share in exposed:
            risk = _risk(by_stretch, share)
            yield Target(risk, tolerance * _value(risk))

    whole_flight = by_weighting[0]
    notable = _NOTABLE_CROWD * _value(_risk(whole_flight, min(exposed)))
    for group in np.flatnonzero(sums.by_group.any(axis=(0, 1))):
        risk = sums.by_group[..., group]
        yield Target(risk, CROWD_TOLERANCE * max(_value(risk), notable))

    # A crowd in the cells of the data has no name. It shows as the impacts that kill most, whose squares stand out.
    squares = whole_flight[..., Watched.SQUARES]
    if cubes := _value(whole_flight[..., Watched.CUBES]):
        deaths_a_crash = cubes / _value(squares)
        yield Target(squares, CROWD_TOLERANCE * max(_value(squares), notable * deaths_a_crash))


def blurs_the_peak(sums: FallSums, counts: Ints, applies: Flags, exposed: list[float]) -> Flags:
    """The stretches with a path sample that could lie notably above the highest, or is the highest and is not exact."""
    is_unsure = np.zeros(len(applies), bool)
    for share in exposed:
        risk = _risk(sums.replicates, share) * applies[:, None]
        value = risk.mean(axis=1)
        is_unsure |= value + half_width(risk) > (1 + _PEAK_TOLERANCE) * value.max()
    return np.logical_or.reduceat(is_unsure, np.cumsum(counts) - counts)


def _risk(watched: Floats, exposed: float) -> Floats:
    return exposed * watched[..., Watched.PEOPLE] + watched[..., Watched.GROUPS]


def _value(by_stretch: Floats) -> float:
    return float(by_stretch.sum(axis=0).mean())
