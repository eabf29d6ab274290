"""Cuts a flight into stretches that share footprints, and those into path samples."""

import math
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.flight.flight import Flight
from groundrisk_cli.flight.segments import Segments, fractions, parts_within
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.earth import MEAN_RADIUS, Disc
from groundrisk_cli.physics.opening import opening_height
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.mission import Mission

FEWEST_DRAWS, _MOST_AUTOMATIC_DRAWS = 4096, 2**17
_HEIGHT_STEP = math.log(1.15)  # across a stretch; harm and drift are near linear over it
_LEVEL = math.log(1.005)
_HEIGHT_OFFSET = 0.5  # m, so that the steps do not shrink without end near the ground
_LONGEST_STRETCH = 5000.0  # m
_STRETCH_CELLS = 128
_WIDEST_SPACING, _NARROWEST_SPACING = 25.0, 0.25  # m
_FEWEST_SAMPLES, _MOST_AUTOMATIC_SAMPLES = 500, 200_000
# Fine data gets no more samples than this: the mean does not need them, and peaks are sampled again.
_AMPLE_SAMPLES, _AMPLE_SPACING = 7000, 5.0  # m
_WIDEST_TURN, _TURN_OVER_TERRAIN = 15.0, 4.0  # degrees in a sample. Terrain is looked at along its middle heading
_FOR_ZONES = 4  # times the draws: a crowd may be hit by few of them
_SHORT_ROUTE = 50_000.0  # m
_SHORTEST_OVER_TERRAIN = 50.0  # m of a stretch, on a long route
_FEWEST_OVER_TERRAIN, _MOST_OVER_TERRAIN = 500, 20_000  # stretches
# A generous reach for any descent over level ground, in m.
REACH_PER_HEIGHT, LEAST_REACH = 50.0, 2000.0
_GLIDE_RATIO = 12  # a metre of height moves a footprint about this far


@dataclass(frozen=True)
class Sampling:
    stretches: Segments
    counts: Ints  # path samples in each stretch
    spacing: float
    automatic_spacing: float
    draws: int

    def samples(self) -> Segments:
        return self.stretches.split(self.counts)


def is_sloped(stretches: Segments) -> Flags:
    """A level stretch has one footprint. A sloped one has one at each end, and blends them. A turn has many."""
    return np.where(stretches.turn == 0, np.abs(_log_rise(stretches)) > _LEVEL, False)


def plan_sampling(flight: Flight, mission: Mission, ground: Ground, terrain: Terrain | None) -> Sampling:
    cell_size = ground.cell_size
    length = float(flight.segments.length.sum())  # laps are laid out once
    automatic = min(
        _WIDEST_SPACING, max(cell_size / 10, _AMPLE_SPACING, length / _AMPLE_SAMPLES), length / _FEWEST_SAMPLES
    )
    automatic = max(automatic, _NARROWEST_SPACING, length / _MOST_AUTOMATIC_SAMPLES)
    spacing = mission.resolution.spacing or automatic
    _refuse_too_many(length / spacing)
    stretches = in_height_steps(
        _cut_at_height(_cut_at_times(flight.segments, ground.starts[1:]), opening_height(mission))
    )
    # Near a pole the wind's direction turns within kilometres.
    to_pole = np.radians(90 - np.abs(stretches.lat)) * MEAN_RADIUS - stretches.length
    longest = np.clip(np.minimum(to_pole / 50, _STRETCH_CELLS * cell_size), 100, _LONGEST_STRETCH)
    stretches = stretches.split(parts_within(stretches.length, longest))
    if terrain:
        stretches = _over_uneven_ground(stretches, terrain, spacing)
    counts = np.maximum.reduce(
        [
            parts_within(stretches.length, spacing),
            parts_within(stretches.turn, _TURN_OVER_TERRAIN if terrain else _WIDEST_TURN),
            parts_within(stretches.rise, max(spacing / _GLIDE_RATIO, _NARROWEST_SPACING)),
            parts_within(stretches.duration * (stretches.length == 0), flight.duration / _FEWEST_SAMPLES),
        ]
    )
    _refuse_too_many(float(counts.sum()))
    footprints = int(np.where(stretches.turn != 0, counts, 1 + is_sloped(stretches)).sum())
    asked = mission.resolution.draws
    draws = 1 << (asked - 1).bit_length() if asked else _automatic_draws(footprints, length)
    if ground.zones and not asked:
        draws = min(_FOR_ZONES * draws, _MOST_AUTOMATIC_DRAWS)
    return Sampling(stretches, counts, spacing, automatic, draws)


def _over_uneven_ground(stretches: Segments, terrain: Terrain, spacing: float) -> Segments:
    """A footprint holds for a short way only, unless all the ground in reach is level."""
    length = stretches.length.sum()
    longest = min(max(terrain.cell_size / 3, _SHORTEST_OVER_TERRAIN), length / _FEWEST_OVER_TERRAIN)
    parts = parts_within(stretches.length, max(longest, spacing, length / _MOST_OVER_TERRAIN))
    level = np.flatnonzero((parts > 1) & (np.abs(stretches.rise - stretches.altitude_rise) < 1e-6))
    middles = stretches[level].at(0.5)
    reach = middles.length / 2 + LEAST_REACH + REACH_PER_HEIGHT * (middles.height + np.abs(middles.rise))
    for index, lon, lat, radius in zip(level, middles.lon, middles.lat, reach, strict=True):
        if terrain.is_level(Disc(lon, lat, radius)):
            parts[index] = 1
    return stretches.split(parts)


def _refuse_too_many(samples: float) -> None:
    if samples > sizes.MAX_SAMPLES:
        raise InvalidValue(
            f"needs {samples:,.0f} path samples, over the limit of {sizes.MAX_SAMPLES:,}. "
            "Raise resolution.spacing, or split the route."
        )


def _automatic_draws(footprints: int, distance: float) -> int:
    """A short route gets more, because a rare impact point can decide its result."""
    budget = 2**22 if distance < _SHORT_ROUTE else 2**21
    affordable = max(budget // footprints, min(2**23 // footprints, 2 * FEWEST_DRAWS), FEWEST_DRAWS)
    return min(1 << (affordable.bit_length() - 1), _MOST_AUTOMATIC_DRAWS)


def _log_rise(segments: Segments) -> Floats:
    return np.log1p(segments.rise / (np.maximum(segments.height, 0) + _HEIGHT_OFFSET))


def _cut_at_times(segments: Segments, times: Floats) -> Segments:
    """Where other people are below."""
    if not len(times):
        return segments
    edges = np.union1d(segments.time, times)
    parent = np.searchsorted(segments.time, edges, side="right") - 1
    start = np.minimum((edges - segments.time[parent]) / segments.duration[parent], 1)
    end = np.where(np.diff(parent, append=-1) == 0, np.append(start[1:], 1), 1)
    lasts = (end - start) > 1e-9
    return segments[parent[lasts]].portion(start[lasts], end[lasts])


def _cut_at_height(segments: Segments, height: float) -> Segments:
    """Below a parachute's opening height the descent is another one, so nothing may blend across it."""
    below = height - segments.height
    crosses = below * (below - segments.rise) < 0
    cut = np.divide(below, segments.rise, out=np.zeros(len(segments)), where=crosses)
    parent, start, end = fractions(1 + crosses.astype(np.int64))
    return segments[parent].portion(np.where(start == 0.5, cut[parent], start), np.where(end == 0.5, cut[parent], end))


def in_height_steps(segments: Segments) -> Segments:
    log_rise = _log_rise(segments)
    counts = parts_within(log_rise, _HEIGHT_STEP)
    _refuse_too_many(float(counts.sum()))
    parent, *ends = fractions(counts)
    growth = np.where(counts > 1, log_rise, 1)[parent]
    start, end = (np.expm1(growth * fraction) / np.expm1(growth) for fraction in ends)
    return segments[parent].portion(start, end)
