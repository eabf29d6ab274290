"""Finer samples at narrow peaks, such as where a route clips the corner of a crowded cell."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from groundrisk_cli.engine.convolution.falls import FallConvolution
from groundrisk_cli.engine.measures.consequence import GROUPS_KILLED, Consequence
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Flags, Floats, Ints

_PARTS = 8
_PEAKS_AN_EVENT = 4
_WORTH_A_LOOK = 0.3  # of the event's highest sample
_NARROW = 1.03  # above the samples two places to either side


def sharpen_peaks(
    samples: Segments, consequences: Floats, falls: Flags, descents: FallConvolution
) -> tuple[Segments, Floats]:
    """Splits the samples around each narrow peak. Each keeps its mean, so only peaks change.

    `falls` marks the events of `descents`. The others vary too slowly to have such peaks.
    """
    chosen = _around_peaks(
        consequences[falls, :, Consequence.KILLED] + consequences[falls, :, GROUPS_KILLED].sum(axis=-1)
    )
    if not len(chosen):
        return samples, consequences
    fine = descents.consequences(samples[chosen], np.full(len(chosen), _PARTS)).reshape(
        -1, len(chosen), _PARTS, consequences.shape[-1]
    )
    mean = fine.mean(axis=2, keepdims=True)
    shape = np.divide(fine, mean, out=np.ones_like(fine), where=mean > 0)
    shape[..., Consequence.OUTSIDE : len(Consequence)] = 1
    counts = np.ones(len(samples), np.int64)
    counts[chosen] = _PARTS
    sharpened = np.repeat(consequences, counts, axis=1)
    sharpened[np.ix_(falls, np.repeat(counts, counts) > 1)] *= shape.reshape(len(fine), -1, consequences.shape[-1])
    return samples.split(counts), sharpened


def _around_peaks(killed: Floats) -> Ints:
    """Judged event by event, so that a change of rate only rescales the result."""
    chosen = np.zeros(killed.shape[1] + 2, bool)
    for values in killed:
        far_before, before, here, after, far_after = sliding_window_view(np.pad(values, 2), 5).T
        narrow = (here >= np.maximum(before, after)) & (here > _NARROW * np.maximum(far_before, far_after))
        peaks = np.flatnonzero(narrow & (here > _WORTH_A_LOOK * values.max()))
        for peak in peaks[np.argsort(-values[peaks], kind="stable")[:_PEAKS_AN_EVENT]]:
            chosen[peak : peak + 3] = True
    return np.flatnonzero(chosen[1:-1])
