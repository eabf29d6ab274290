"""Finer samples at narrow peaks, such as where a route clips the corner of a crowded cell."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from groundrisk_cli.engine.convolution.falls import FallConvolution
from groundrisk_cli.engine.measures.consequence import GROUPS_KILLED, Consequence
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Flags, Floats, Ints

_PARTS = 8  # into which a path sample at a peak is split
_PEAKS_AN_EVENT = 4  # at most
_WORTH_A_LOOK = 0.3  # of the event's highest sample
_NARROW = 1.03  # times the samples two places to either side


def sharpen_peaks(
    samples: Segments, consequences: Floats, is_fall: Flags, convolution: FallConvolution
) -> tuple[Segments, Floats]:
    """The path samples and their consequences, split around each narrow peak. Each keeps its mean.

    `is_fall` marks the events of `convolution`. The others vary too slowly to have such peaks.
    """
    killed = consequences[is_fall, :, Consequence.KILLED] + consequences[is_fall, :, GROUPS_KILLED].sum(axis=-1)
    chosen = _samples_around_peaks(killed)
    if not len(chosen):
        return samples, consequences
    counts = np.ones(len(samples), np.int64)
    counts[chosen] = _PARTS
    factors = _parts_over_their_mean(samples[chosen], convolution)
    sharpened = np.repeat(consequences, counts, axis=1)
    is_part = np.repeat(counts, counts) > 1
    sharpened[np.ix_(is_fall, is_part)] *= factors
    return samples.split(counts), sharpened


def _parts_over_their_mean(samples: Segments, convolution: FallConvolution) -> Floats:
    """By event, part and `Consequence`: that of each part of a path sample, over the mean of that sample's parts."""
    by_event = convolution.consequences(samples, np.full(len(samples), _PARTS))
    events, _, channels = by_event.shape
    by_sample = by_event.reshape(events, len(samples), _PARTS, channels)
    mean = by_sample.mean(axis=2, keepdims=True)
    factors = np.divide(by_sample, mean, out=np.ones_like(by_sample), where=mean > 0)
    factors[..., Consequence.OUTSIDE : len(Consequence)] = 1  # shares of the impacts stay as they are
    return np.asarray(factors.reshape(by_event.shape))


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
