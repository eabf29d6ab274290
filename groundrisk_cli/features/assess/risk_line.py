"""The route in runs of like risk, with one colour for each, on every map."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr

from groundrisk_cli.physics.arrays import Floats

# Light to dark, so that the order shows in grey and to any eye. The first is for all that is lower.
COLOURS = ("#f3ef6b", "#fdc328", "#f68f44", "#dd5e66", "#b12a90", "#6a00a8", "#240046")
_MOST_RUNS = 2000


@dataclass(frozen=True)
class Run:
    rank: int  # of its colour
    lon: Floats
    lat: Floats
    height: Floats
    figures: dict[str, float]


def floors(series: xr.Dataset) -> Floats:
    """The fatalities per hour at which each colour after the first starts: 1, 3, 10, 30 and so on."""
    top = math.floor(2 * math.log10(float(series["fatality_rate"].values.sum(axis=1).max()) or 1e-9))
    return np.array([float(f"{1 + 2 * (half % 2)}e{half // 2}") for half in range(top - len(COLOURS) + 2, top + 1)])


def risk_runs(series: xr.Dataset) -> list[Run]:
    rate, duration, distance = (
        series["fatality_rate"].values.sum(axis=1),
        series["duration"].values,
        series["distance"].values,
    )
    ranks, group = np.digitize(rate * (1 + 1e-6), floors(series)), 1
    while len(starts := np.flatnonzero(np.diff(ranks, prepend=-1))) > _MOST_RUNS:
        group *= 2  # neighbours take the worst of their colours
        ranks = np.maximum.reduceat(ranks, np.arange(0, len(ranks), group)).repeat(group)[: len(ranks)]
    path, runs = [series[name].values for name in ("lon", "lat", "height")], []
    for first, end in zip(starts.tolist(), [*starts[1:].tolist(), len(rate)], strict=True):
        figures = {
            "from_m": float(distance[first]),
            "to_m": float(distance[min(end, len(rate) - 1)]),
            "fatalities_per_hour": float(np.average(rate[first:end], weights=duration[first:end])),
            "peak_fatalities_per_hour": float(rate[first:end].max()),
        }
        lon, lat, height = (values[first : end + 1] for values in path)
        runs.append(Run(int(ranks[first]), lon, lat, height, figures))
    return runs
