"""The risk along the route, as a few rows of block characters."""

import math

import numpy as np
import xarray as xr

from groundrisk_cli.output.numbers import duration_in_words, kilometres, scientific

_BLOCKS, _ASCII = " ▁▂▃▄▅▆▇█", " ...::::#"
_ROWS = 4
_LABEL = 7  # characters


def risk_profile(dataset: xr.Dataset, length: float, width: int, *, ascii_only: bool) -> list[str]:
    """Each column is the peak of its part of the route, on a log scale. Empty where there is no risk."""
    rate = dataset["fatality_rate"].values.sum(axis=1)
    if not rate.any():
        return []
    seconds = float(dataset["duration"].values.sum())
    position = dataset["distance"].values / length if length else dataset["time"].values / seconds
    columns = max(width - _LABEL - 2, 10)
    peaks = np.interp((np.arange(columns) + 0.5) / columns, position, rate)
    np.maximum.at(peaks, np.minimum((position * columns).astype(int), columns - 1), rate)
    top = math.ceil(math.log10(peaks.max()))
    decades = min(_ROWS, 2 ** math.ceil(math.log2(max(top - math.log10(peaks[peaks > 0].min()), 1))))
    heights = (np.log10(np.maximum(peaks, 1e-300)) - top + decades) / decades * _ROWS * 8
    eighths = np.where(peaks > 0, np.maximum(np.round(heights), 1), 0).astype(int)
    blocks, axis = (_ASCII, "|") if ascii_only else (_BLOCKS, "│")
    lines = []
    for row in range(_ROWS):
        label = scientific(10 ** (top - (row + 1) * decades / _ROWS), 1 if decades == _ROWS else 2)  # the row's floor
        bars = "".join(blocks[level] for level in np.clip(eighths - 8 * (_ROWS - 1 - row), 0, 8))
        lines.append(f"{label:>{_LABEL}} {axis}{bars}")
    middle, end = (
        f"{kilometres(length * share, length)} km" if length else duration_in_words(seconds * share)
        for share in (0.5, 1)
    )
    scale = f"{middle:^{columns}}"[1 : -len(end)]
    return [*lines, f"{'':{_LABEL + 2}}0{scale}{end}"]
