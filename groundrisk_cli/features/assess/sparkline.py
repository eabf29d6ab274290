"""The risk along the route, as a few rows of block characters."""

import math

import numpy as np
import xarray as xr

from groundrisk_cli.features.assess.risk_line import total_rate
from groundrisk_cli.output.numbers import duration_in_words, kilometres, scientific
from groundrisk_cli.physics.arrays import Floats, Ints

_BLOCKS = " ▁▂▃▄▅▆▇█"  # by the eighths of a row that they fill
_ASCII_BLOCKS = " ...::::#"  # likewise
_EIGHTHS = 8  # in one row
_ROWS = 4
_LABEL_WIDTH = 7  # characters
_MARGIN = _LABEL_WIDTH + 2  # characters before the bars: the label, a space and the axis
_FEWEST_COLUMNS = 10
_TINY = 1e-300  # takes the place of 0 in a logarithm


def sparkline(series: xr.Dataset, length: float, width: int, *, ascii_only: bool) -> list[str]:
    """The lines of a chart `width` characters wide, for a route of `length` [m]. There are none if it has no risk.

    Each column is the peak of its part of the route, on a log scale.
    """
    rate = total_rate(series)
    if not rate.any():
        return []
    duration = float(series["duration"].values.sum())
    # A flight that only hovers is drawn by time.
    position = series["distance"].values / length if length else series["time"].values / duration
    columns = max(width - _MARGIN, _FEWEST_COLUMNS)
    peaks = _column_peaks(rate, position, columns)
    return [*_bar_rows(peaks, ascii_only=ascii_only), _scale_row(length, duration, columns)]


def _column_peaks(rate: Floats, position: Floats, columns: int) -> Floats:
    """`position` is each path sample's share of the way. A column with no sample of its own is interpolated."""
    middles = (np.arange(columns) + 0.5) / columns
    peaks: Floats = np.interp(middles, position, rate)
    sample_columns = np.minimum((position * columns).astype(int), columns - 1)
    np.maximum.at(peaks, sample_columns, rate)
    return peaks


def _bar_rows(peaks: Floats, *, ascii_only: bool) -> list[str]:
    """From the top down. Each row's label is the rate at its floor."""
    top_exponent = math.ceil(math.log10(peaks.max()))
    decades = _decades_shown(peaks, top_exponent)
    bar_eighths = _bar_eighths(peaks, top_exponent, decades)
    blocks = _ASCII_BLOCKS if ascii_only else _BLOCKS
    axis = "|" if ascii_only else "│"
    label_digits = 1 if decades == _ROWS else 2  # a whole power of ten needs only one
    lines = []
    for row in range(_ROWS):
        floor = 10 ** (top_exponent - (row + 1) * decades / _ROWS)
        rows_below = _ROWS - 1 - row
        filled = np.clip(bar_eighths - _EIGHTHS * rows_below, 0, _EIGHTHS)
        bars = "".join(blocks[eighths] for eighths in filled)
        lines.append(f"{scientific(floor, label_digits):>{_LABEL_WIDTH}} {axis}{bars}")
    return lines


def _decades_shown(peaks: Floats, top_exponent: int) -> int:
    """1, 2 or 4, so that the rows divide them evenly."""
    needed = max(top_exponent - math.log10(peaks[peaks > 0].min()), 1)
    power_of_two: int = 2 ** math.ceil(math.log2(needed))
    return min(_ROWS, power_of_two)


def _bar_eighths(peaks: Floats, top_exponent: int, decades: int) -> Ints:
    """The height of each bar, in eighths of a row. Any risk at all gets one."""
    decades_above_floor = np.log10(np.maximum(peaks, _TINY)) - top_exponent + decades
    heights = decades_above_floor / decades * _ROWS * _EIGHTHS
    return np.where(peaks > 0, np.maximum(np.round(heights), 1), 0).astype(int)


def _scale_row(length: float, duration: float, columns: int) -> str:
    """The start, the middle and the end, as distances or, with no distance, as times."""
    if length:
        middle = f"{kilometres(length / 2, length)} km"
        end = f"{kilometres(length, length)} km"
    else:
        middle = duration_in_words(duration / 2)
        end = duration_in_words(duration)
    centred = f"{middle:^{columns}}"
    between_the_ends = centred[len("0") : -len(end)]
    return f"{'':{_MARGIN}}0{between_the_ends}{end}"
