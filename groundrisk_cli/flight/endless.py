"""Repeats the endless parts of a flight for as long as the endurance allows."""

import math

import numpy as np

from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Flags, Ints

# Only a few laps are laid out, each for a share of them all. The range left for a flyaway changes little within one.
_MOST_LAPS = 32  # of one endless leg
_MOST_SEGMENTS = 2000  # in the laps of all endless legs, unless one lap of each has more
_LEAST_LAPS = 1e-3  # where no time is left, and the flight will be refused
_NOT_ENDLESS = -1  # in place of a leg's index


def repeat_endless_legs(segments: Segments, is_endless: Flags, endurance: float) -> Segments:
    """Each endless leg comes as one lap. They share the part of `endurance` [s] that the rest of the flight leaves."""
    pieces = _cut_at_endless_legs(segments, is_endless)
    endless_legs = sum(bool(is_endless[piece].all()) for piece in pieces)
    seconds_a_leg = (endurance - segments.duration[~is_endless].sum()) / endless_legs
    most_laps = min(max(_MOST_SEGMENTS // int(is_endless.sum()), 1), _MOST_LAPS)
    flown = []
    for piece in pieces:
        if is_endless[piece].all():
            flown += _laps(segments[piece], seconds_a_leg, most_laps)
        else:
            flown.append(segments[piece])
    return Segments.joined(flown)


def _cut_at_endless_legs(segments: Segments, is_endless: Flags) -> list[Ints]:
    """The indices of the segments of each endless leg, and of each part of the flight between them."""
    endless_leg = np.where(is_endless, segments.leg, _NOT_ENDLESS)
    cuts = np.flatnonzero(np.diff(endless_leg)) + 1
    return np.split(np.arange(len(segments)), cuts)


def _laps(lap: Segments, seconds: float, most_laps: int) -> list[Segments]:
    """Up to `most_laps` copies of the lap, which together last `seconds`."""
    laps_flown = seconds / lap.duration.sum() if seconds > 0 else _LEAST_LAPS
    copies = min(math.ceil(laps_flown), most_laps)
    return [lap.flown_for(lap.duration * laps_flown / copies)] * copies
