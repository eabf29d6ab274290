"""The worst stretches of a route."""

from typing import Any

import numpy as np

from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.builtin import nearest_town
from groundrisk_cli.physics.arrays import Floats

COUNT = 5
_SEED, _LONGEST = 0.01, 0.1  # of the flight time
_SHOULDER = 0.3  # of the seed's mean rate


def hotspots(samples: Segments, rate: Floats) -> list[dict[str, Any]]:
    """Each starts as the worst 1% of the flight time that is left, and grows while the rate stays high."""
    edges = np.concatenate([[0], np.cumsum(samples.duration)])
    deaths = rate * samples.duration
    free = np.ones(len(rate), bool)
    seed_ends = np.clip(np.searchsorted(edges, edges[:-1] + _SEED * edges[-1]), np.arange(len(rate)) + 1, len(rate))
    found: list[dict[str, Any]] = []
    while len(found) < COUNT and (deaths * free).any():
        # A seed stops at a stretch that is taken already.
        taken = np.append(np.flatnonzero(~free), len(rate))
        ends = np.minimum(seed_ends, taken[np.searchsorted(taken, np.arange(len(rate)))])
        summed = np.concatenate([[0], np.cumsum(deaths * free)])
        first = int((summed[ends] - summed[:-1]).argmax())
        first, end = _grown(first, int(ends[first]), np.where(free, rate, -1), edges)
        free[first:end] = False
        worst = first + int(rate[first:end].argmax())
        found.append(
            {
                "from_m": max(float(samples.distance[first] - samples.travelled[first] / 2), 0.0),
                "to_m": float(samples.distance[end - 1] + samples.travelled[end - 1] / 2),
                "from_s": float(edges[first]),
                "to_s": float(edges[end]),
                "lat": float(samples.lat[worst]),
                "lon": float(samples.lon[worst]),
                "near": nearest_town(float(samples.lon[worst]), float(samples.lat[worst])),
                "share": float(deaths[first:end].sum() / deaths.sum()),
                "peak_fatalities_per_hour": float(rate[worst]),
            }
        )
    return sorted(found, key=lambda spot: -spot["share"])


def _grown(first: int, end: int, rate: Floats, edges: Floats) -> tuple[int, int]:
    shoulder = _SHOULDER * np.average(rate[first:end], weights=np.diff(edges[first : end + 1]))
    while rate[first] <= 0 and end - first > 1:
        first += 1
    while rate[end - 1] <= 0 and end - first > 1:
        end -= 1
    while edges[end] - edges[first] < _LONGEST * edges[-1]:
        before, after = rate[first - 1] if first else -1, rate[end] if end < len(rate) else -1
        if max(before, after) <= shoulder:
            break
        first, end = (first - 1, end) if before > after else (first, end + 1)
    return first, end
