"""The range of true values that each rounded value of a wind record stands for.

Most records keep to a step that `rounding` knows. Others repeat a few values that are offset or unevenly spaced, such
as compass points that were rounded again to tens. Each of those reaches half way to its neighbours.
"""

from typing import NamedTuple

import numpy as np

from groundrisk_cli.spec.units import FULL_CIRCLE
from groundrisk_cli.spec.wind_files.columns import Floats
from groundrisk_cli.spec.wind_files.rounding import direction_step, speed_step

_COMMON_ROWS = 0.8  # the share of the rows that the common values hold
_FEWEST_ROWS = 20
_FEWEST_REPEATS = 4  # rows of a common value, on average
_WIDEST_DIRECTIONS = 50  # degrees. Values that are further apart were chosen, not rounded
_WIDEST_SPEEDS = 3  # m/s, likewise
_COARSER = 1.5  # times a known step, for the gaps to count in its place
_WIDEST_GAP = 1.6  # times the usual one. In a wider gap, a value is missing


class Bins(NamedTuple):
    """In the unit of the values."""

    step: float  # the usual width; 0 if the values show none
    edges: Floats  # (lower or upper, row)


def direction_bins(directions: Floats, evidence: Floats) -> Bins:
    """For those rows, judged from all the directions of the file. All are in degrees."""
    common = _common_values(evidence % FULL_CIRCLE)
    around = np.concatenate([common - FULL_CIRCLE, common, common + FULL_CIRCLE])
    return _bins(directions % FULL_CIRCLE, around, direction_step(evidence), _WIDEST_DIRECTIONS)


def speed_bins(speeds: Floats, evidence: Floats) -> Bins:
    """The same for speeds, in m/s."""
    step, edges = _bins(speeds, _common_values(evidence), speed_step(evidence), _WIDEST_SPEEDS)
    return Bins(step, np.maximum(edges, 0))


def _common_values(values: Floats) -> Floats:
    """Ascending. There are none if the values hardly repeat."""
    distinct, counts = np.unique(values, return_counts=True)
    order = np.argsort(-counts, kind="stable")
    common = order[: max(np.searchsorted(np.cumsum(counts[order]), _COMMON_ROWS * len(values)) + 1, 2)]
    if len(values) < _FEWEST_ROWS or counts[common].mean() < _FEWEST_REPEATS:
        return distinct[:0]
    # A rarer value that stands well apart from those is one of the same kind.
    gap = np.median(np.diff(np.sort(distinct[common]))) if len(common) > 1 else np.inf
    kept = distinct[common].tolist()
    for value in distinct[order[len(common) :]].tolist():
        if np.abs(np.subtract(kept, value)).min() > gap / _WIDEST_GAP:
            kept.append(value)
    return np.sort(kept)


def _bins(values: Floats, common: Floats, known_step: float, widest: float) -> Bins:
    gaps = np.diff(common)
    gaps = gaps[gaps <= widest]
    usual = float(np.median(gaps)) if len(gaps) else 0.0
    if usual <= _COARSER * known_step:
        return Bins(known_step, np.stack([values - known_step / 2, values + known_step / 2]))
    bounded = np.concatenate([[-np.inf], common, [np.inf]])
    below = values - bounded[np.searchsorted(common, values - usual / 2)]
    above = bounded[np.searchsorted(common, values + usual / 2) + 1] - values
    below = np.where(below <= _WIDEST_GAP * usual, below, usual)
    above = np.where(above <= _WIDEST_GAP * usual, above, usual)
    return Bins(usual, np.stack([values - below / 2, values + above / 2]))
