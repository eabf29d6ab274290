"""Finer samples at narrow peaks, such as where a route clips the corner of a crowded cell."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from groundrisk_cli.engine.convolution.falls import FallConvolution, Order
from groundrisk_cli.engine.measures.consequence import Consequence, people_and_groups
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.engine.sampling.stretches import in_steady_parts
from groundrisk_cli.engine.sampling.tiles import Tiling
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.spec.events import Event

_PARTS = 8  # into which a path sample at a peak is split
_PEAKS_AN_EVENT = 4  # at most
_WORTH_A_LOOK = 0.3  # of the event's highest sample
_NARROW = 1.03  # times the samples two places to either side
_MOST_DRAWS = 1 << 16  # of a footprint: only the shape of a peak comes from these


def sharpen_peaks(case: Case, profile: Profile, convolution: FallConvolution) -> Profile:
    """The profile with its path samples split around each narrow peak of a fall. Each keeps its mean.

    A flyaway varies too slowly to have such peaks.
    """
    is_fall = np.array([not event.flies_away for event in profile.events])
    chosen = _samples_around_peaks(profile.deaths[is_fall].sum(axis=-1))
    if not len(chosen):
        return profile
    counts = np.ones(len(profile.samples), np.int64)
    counts[chosen] = _PARTS
    is_part = np.repeat(counts, counts) > 1
    unscaled = np.repeat(profile.unscaled, counts, axis=1)
    deviations = np.repeat(profile.deviations, counts, axis=1)
    for event, parts in _parts(case, profile, convolution, case.tiling.samples[chosen]).items():
        index = profile.events.index(event)
        factors = _over_their_mean(parts)
        factors[:, Consequence.OUTSIDE : len(Consequence)] = 1  # shares of the impacts stay as they are
        unscaled[index, is_part] *= factors
        deviations[index, is_part] *= _over_their_mean(people_and_groups(parts))[:, None]
    return replace(
        profile,
        samples=_with_parts(case.tiling, chosen, counts),
        unscaled=unscaled,
        deviations=deviations,
        applies=np.repeat(profile.applies, counts, axis=1),
    )


def _parts(case: Case, profile: Profile, convolution: FallConvolution, samples: Segments) -> dict[Event, Floats]:
    """For each fall: the consequences at each part of those path samples."""
    tiling = Tiling(*in_steady_parts(samples, np.full(len(samples), _PARTS)), case.ground, case.terrain)
    finer = FallConvolution(case, tiling, convolution.pool)
    orders = {}
    for event in case.mission.falls:
        plan = profile.plans[event.name].along(tiling.stretches, case.sampling.stretches).at_most(_MOST_DRAWS)
        orders[event] = Order(plan, np.arange(len(tiling.counts)), finer.blank_sums())
    finer.run(orders)
    return {event: order.into.consequences for event, order in orders.items()}


def _with_parts(tiling: Tiling, chosen: Ints, counts: Ints) -> Segments:
    """The middles of the path samples, with the `chosen` ones split."""
    parts = tiling.samples[chosen].split(counts[chosen]).at(0.5)
    is_whole = counts == 1
    places = np.concatenate([np.flatnonzero(is_whole), np.repeat(chosen, _PARTS)])
    return Segments.joined([tiling.middles[is_whole], parts])[np.argsort(places, kind="stable")]


def _over_their_mean(parts: Floats) -> Floats:
    """By part and channel: that of each part of a path sample, over the mean of that sample's parts."""
    by_sample = parts.reshape(-1, _PARTS, parts.shape[-1])
    mean = by_sample.mean(axis=1, keepdims=True)
    factors: Floats = np.divide(by_sample, mean, out=np.ones_like(by_sample), where=mean > 0)
    return factors.reshape(parts.shape)


def _samples_around_peaks(killed: Floats) -> Ints:
    """Each narrow peak and its two neighbours. Judged event by event, so that a change of rate only rescales."""
    _, sample_count = killed.shape
    is_chosen = np.zeros(sample_count, bool)
    for values in killed:
        far_before, before, here, after, far_after = sliding_window_view(np.pad(values, 2), 5).T
        is_peak = here >= np.maximum(before, after)
        is_narrow = here > _NARROW * np.maximum(far_before, far_after)
        is_high = here > _WORTH_A_LOOK * values.max()
        peaks = np.flatnonzero(is_peak & is_narrow & is_high)
        highest_first = peaks[np.argsort(-values[peaks], kind="stable")]
        for peak in highest_first[:_PEAKS_AN_EVENT]:
            is_chosen[max(peak - 1, 0) : peak + 2] = True
    return np.flatnonzero(is_chosen)
