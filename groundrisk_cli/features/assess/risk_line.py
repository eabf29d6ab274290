"""The route in runs of like risk, with one colour for each, on every map."""

from dataclasses import dataclass
from typing import TypedDict

import numpy as np
import xarray as xr

from groundrisk_cli.output.numbers import colour_steps
from groundrisk_cli.physics.arrays import Floats, Ints

# Light to dark, so that the order shows in grey and to any eye. The first is for all that is lower.
COLOURS = ("#f3ef6b", "#fdc328", "#f68f44", "#dd5e66", "#b12a90", "#6a00a8", "#240046")
_MOST_RUNS = 2000  # keeps the files small
_ROUNDING = 1e-6  # a rate that is this share under a colour's floor still gets that colour


class RiskRunFigures(TypedDict):
    """The properties of a run in risk_route.geojson."""

    from_m: float  # over the ground since take-off
    to_m: float
    fatalities_per_hour: float  # as a mean over the run's time
    peak_fatalities_per_hour: float


@dataclass(frozen=True)
class RiskRun:
    """Path samples in a row that have one colour. It ends on the first of the next run, so that the line has no gap."""

    rank: int  # of its colour in COLOURS
    lon: Floats  # degrees
    lat: Floats
    height: Floats  # m above the ground
    figures: RiskRunFigures


def total_rate(series: xr.Dataset) -> Floats:
    """The fatalities per flight hour from all events, at each path sample."""
    rate: Floats = series["fatality_rate"].values.sum(axis=1)
    return rate


def colour_floors(series: xr.Dataset) -> Floats:
    """The fatalities per hour at which each colour after the first starts: 1, 3, 10, 30 and so on."""
    return np.array(colour_steps(float(total_rate(series).max()), len(COLOURS)))


def risk_runs(series: xr.Dataset) -> list[RiskRun]:
    """The whole route, in the order flown."""
    rate = total_rate(series)
    duration = series["duration"].values
    distance = series["distance"].values
    lon = series["lon"].values
    lat = series["lat"].values
    height = series["height"].values
    ranks = _colour_ranks(rate, colour_floors(series))
    starts = _run_starts(ranks).tolist()
    ends = [*starts[1:], len(rate)]
    runs = []
    for first, end in zip(starts, ends, strict=True):
        figures: RiskRunFigures = {
            "from_m": float(distance[first]),
            "to_m": float(distance[min(end, len(rate) - 1)]),
            "fatalities_per_hour": float(np.average(rate[first:end], weights=duration[first:end])),
            "peak_fatalities_per_hour": float(rate[first:end].max()),
        }
        drawn = slice(first, end + 1)
        runs.append(RiskRun(int(ranks[first]), lon[drawn], lat[drawn], height[drawn], figures))
    return runs


def _colour_ranks(rate: Floats, colour_floors: Floats) -> Ints:
    """By path sample. While they make too many runs, ever more neighbours take the worst of their colours."""
    ranks = np.digitize(rate * (1 + _ROUNDING), colour_floors)
    count = len(ranks)
    neighbours = 1
    while len(_run_starts(ranks)) > _MOST_RUNS:
        neighbours *= 2
        worst = np.maximum.reduceat(ranks, np.arange(0, count, neighbours))
        ranks = worst.repeat(neighbours)[:count]
    return ranks


def _run_starts(ranks: Ints) -> Ints:
    return np.flatnonzero(np.diff(ranks, prepend=-1))
