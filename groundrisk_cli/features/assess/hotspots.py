"""The worst stretches of a route."""

import numpy as np

from groundrisk_cli.features.assess.result import Hotspot
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.builtin import nearest_town
from groundrisk_cli.physics.arrays import Flags, Floats, Ints

_MOST_HOTSPOTS = 5
_SEED_SHARE = 0.01  # of the flight time: what a hotspot starts as
_LONGEST_SHARE = 0.1  # of the flight time: where it stops growing
_SHOULDER = 0.3  # of the seed's mean rate: a path sample must have more to be taken in
_UNAVAILABLE = -1  # stands for the rate of a path sample that is taken, or is beyond an end of the route


def hotspots(samples: Segments, rate: Floats) -> list[Hotspot]:
    """The worst stretches, worst first. `rate` is the fatalities per flight hour at each path sample.

    Each starts from a seed, which is the worst 1% of the flight time that is left. It grows while the rate stays high.
    """
    edges = np.concatenate([[0], np.cumsum(samples.duration)])  # s: when each path sample starts, and the last ends
    risk = rate * samples.duration  # in proportion to each path sample's deaths
    seed_ends = _seed_ends(edges)
    is_free = np.ones(len(rate), bool)
    spots: list[Hotspot] = []
    while len(spots) < _MOST_HOTSPOTS and (risk * is_free).any():
        seed = _worst_seed(risk, is_free, seed_ends)
        stretch = _grown(seed, np.where(is_free, rate, _UNAVAILABLE), edges)
        is_free[stretch] = False
        spots.append(_described(stretch, samples, rate, risk, edges))
    return sorted(spots, key=lambda spot: -spot["share"])


def _seed_ends(edges: Floats) -> Ints:
    """For a seed that starts at each path sample, the index at which it ends. It has at least that one sample."""
    start_times = edges[:-1]
    flight_time = edges[-1]
    count = len(start_times)
    ends: Ints = np.searchsorted(edges, start_times + _SEED_SHARE * flight_time)
    return np.clip(ends, np.arange(count) + 1, count)


def _worst_seed(risk: Floats, is_free: Flags, seed_ends: Ints) -> slice:
    """The path samples of the seed with the most risk. A seed stops at a stretch that is taken already."""
    count = len(risk)
    barriers = np.append(np.flatnonzero(~is_free), count)
    next_barrier = barriers[np.searchsorted(barriers, np.arange(count))]
    ends = np.minimum(seed_ends, next_barrier)
    risk_before = np.concatenate([[0], np.cumsum(risk * is_free)])
    first = int((risk_before[ends] - risk_before[:-1]).argmax())
    return slice(first, int(ends[first]))


def _grown(seed: slice, rate: Floats, edges: Floats) -> slice:
    """The seed without any ends that have no risk, and with its worse neighbour added for as long as that is high."""
    first = seed.start
    end = seed.stop
    shoulder = _SHOULDER * np.average(rate[seed], weights=np.diff(edges[first : end + 1]))
    while rate[first] <= 0 and end - first > 1:
        first += 1
    while rate[end - 1] <= 0 and end - first > 1:
        end -= 1
    longest_time = _LONGEST_SHARE * edges[-1]
    while edges[end] - edges[first] < longest_time:
        rate_before = rate[first - 1] if first else _UNAVAILABLE
        rate_after = rate[end] if end < len(rate) else _UNAVAILABLE
        if max(rate_before, rate_after) <= shoulder:
            break
        if rate_before > rate_after:
            first -= 1
        else:
            end += 1
    return slice(first, end)


def _described(stretch: slice, samples: Segments, rate: Floats, risk: Floats, edges: Floats) -> Hotspot:
    first = stretch.start
    last = stretch.stop - 1
    worst = first + int(rate[stretch].argmax())
    lat = float(samples.lat[worst])
    lon = float(samples.lon[worst])
    return {
        # A path sample's distance is that of its middle.
        "from_m": max(float(samples.distance[first] - samples.travelled[first] / 2), 0.0),
        "to_m": float(samples.distance[last] + samples.travelled[last] / 2),
        "from_s": float(edges[first]),
        "to_s": float(edges[last + 1]),
        "lat": lat,
        "lon": lon,
        "near": nearest_town(lon, lat),
        "share": float(risk[stretch].sum() / risk.sum()),
        "peak_fatalities_per_hour": float(rate[worst]),
    }
