"""The path samples that may hide a peak. Each event is judged by itself, so that a change of rate only rescales."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from groundrisk_cli.engine.convolution.narrow_ground import NeededSpacings
from groundrisk_cli.engine.measures.consequence import GROUPS_KILLED, Consequence, exposures_to_judge
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.physics.arrays import Flags, Floats

_PEAKS_AN_EVENT = 4  # at most
_WORTH_A_LOOK = 0.3  # of the event's highest sample
_NARROW = 1.03  # times the samples two places to either side

_CROWDS_AN_EVENT = 48  # path samples at one time, at most
_COULD_BE_HIGHEST = 0.5  # of the event's highest sample, since other events add to it
_NOTABLE_GAIN = 0.02  # of the event's highest sample


def around_narrow_peaks(profile: Profile) -> Flags:
    """The highest narrow peaks with their two neighbours, such as where a route clips the corner of a crowded cell."""
    is_fall = np.array([not event.flies_away for event in profile.events])
    is_chosen = np.zeros(len(profile.samples), bool)
    for values in profile.deaths[is_fall].sum(axis=-1):
        far_before, before, here, after, far_after = sliding_window_view(np.pad(values, 2), 5).T
        is_peak = here >= np.maximum(before, after)
        is_narrow = here > _NARROW * np.maximum(far_before, far_after)
        is_high = here > _WORTH_A_LOOK * values.max()
        peaks = np.flatnonzero(is_peak & is_narrow & is_high)
        highest_first = peaks[np.argsort(-values[peaks], kind="stable")]
        for peak in highest_first[:_PEAKS_AN_EVENT]:
            is_chosen[max(peak - 1, 0) : peak + 2] = True
    return is_chosen


def past_small_crowds(case: Case, profile: Profile, needed: NeededSpacings) -> Flags:
    """Those that are so much longer than a crowd under them that their mean could hide the highest risk."""
    samples = profile.samples
    is_chosen = np.zeros(len(samples), bool)
    for event, unscaled in zip(profile.events, profile.unscaled, strict=True):
        if event.flies_away:
            continue
        reach = case.descents[event.name].furthest
        # How far the footprint moves, which a turn swings round.
        swept = samples.length + np.abs(samples.rise) + reach * np.radians(np.abs(samples.turn))
        people = unscaled[:, Consequence.KILLED]
        people_gain = _most_gain(people, swept / needed.for_the_source(samples, reach))
        by_group = unscaled[:, GROUPS_KILLED].T
        groups = sum(by_group)
        groups_gain = sum(
            _most_gain(deaths, swept / spacing) for deaths, spacing in zip(by_group, needed.by_group, strict=True)
        )
        for exposed in exposures_to_judge(event, bool(case.ground.groups)):
            risk = exposed * people + groups
            gain = exposed * people_gain + groups_gain
            most = risk + gain
            suspects = np.flatnonzero((most > _COULD_BE_HIGHEST * risk.max()) & (gain > _NOTABLE_GAIN * risk.max()))
            is_chosen[suspects[np.argsort(-most[suspects], kind="stable")[:_CROWDS_AN_EVENT]]] = True
    return is_chosen


def _most_gain(values: Floats, coarseness: Floats) -> Floats:
    """How far each could rise, if all that it has over its surroundings came from a part `coarseness` times shorter."""
    far_before, _, here, _, far_after = sliding_window_view(np.pad(values, 2, "edge"), 5).T
    return np.asarray(np.maximum(here - np.minimum(far_before, far_after), 0) * np.maximum(coarseness - 1, 0))
