"""Cuts a flight into stretches: pieces along which a footprint changes so little that one or two serve."""

import math

import numpy as np

from groundrisk_cli.diagnostics.errors import InvalidValue
from groundrisk_cli.flight.segments import Segments, equal_parts, parts_within
from groundrisk_cli.ground.terrain import Terrain
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.earth import MEAN_RADIUS, Disc
from groundrisk_cli.spec import sizes

# Together these give a generous reach for any descent over level ground.
LEAST_REACH = 2000.0  # m
REACH_PER_HEIGHT = 50.0  # m for each m of height

_HEIGHT_STEP = math.log(1.15)  # log of the ratio of heights across a stretch; harm and drift are near linear over it
_LEVEL = math.log(1.005)  # the same, up to which a stretch counts as level
_HEIGHT_OFFSET = 0.5  # m, so that the steps do not shrink without end near the ground
_LONGEST_STRETCH = 5000.0  # m
_NEVER_CUT_BELOW = 100  # m of a stretch, however fine the data or near the pole
_STRETCH_CELLS = 128  # cells of population along a stretch, at most
_STRETCHES_TO_POLE = 50  # at least, in the distance to the nearer pole
_SAME_ELEVATION = 1e-6  # m between the ground at the two ends of a stretch
_NO_PORTION = 1e-9  # of a segment: what rounding leaves where a cut falls on its end


def is_sloped(stretches: Segments) -> Flags:
    """Which stretches change their height so much that one footprint cannot be slid along them."""
    return np.abs(_log_rise(stretches)) > _LEVEL


def refuse_too_many_samples(samples: float) -> None:
    """Raises `InvalidValue` if a flight needs more path samples than the limit."""
    if samples > sizes.MAX_PATH_SAMPLES:
        raise InvalidValue(
            f"needs {samples:,.0f} path samples, over the limit of {sizes.MAX_PATH_SAMPLES:,}. "
            "Raise resolution.spacing, or split the route."
        )


def cut_at_times(segments: Segments, times: Floats) -> Segments:
    """Cut at those seconds since take-off, from which other people are below."""
    if not len(times):
        return segments
    edges = np.union1d(segments.time, times)
    parent = np.searchsorted(segments.time, edges, side="right") - 1
    start = np.minimum((edges - segments.time[parent]) / segments.duration[parent], 1)
    has_next_part = np.diff(parent, append=-1) == 0
    end = np.where(has_next_part, np.append(start[1:], 1), 1)
    kept = (end - start) > _NO_PORTION
    return segments[parent[kept]].portion(start[kept], end[kept])


def cut_at_height(segments: Segments, height: float) -> Segments:
    """Cut at a parachute's opening `height` [m]. Below it the descent is another, so nothing may blend across it."""
    below = height - segments.height
    crosses = below * (below - segments.rise) < 0
    cut = np.divide(below, segments.rise, out=np.zeros(len(segments)), where=crosses)
    # Each segment that crosses is halved, and the border of its halves is then moved to the cut.
    parent, start, end = equal_parts(1 + crosses.astype(np.int64))
    start = np.where(start == 0.5, cut[parent], start)
    end = np.where(end == 0.5, cut[parent], end)
    return segments[parent].portion(start, end)


def in_height_steps(segments: Segments) -> Segments:
    """Climbs and descents cut into parts, across each of which the height changes by one small ratio."""
    log_rise = _log_rise(segments)
    counts = parts_within(log_rise, _HEIGHT_STEP)
    refuse_too_many_samples(float(counts.sum()))
    parent, even_start, even_end = equal_parts(counts)
    growth = np.where(counts > 1, log_rise, 1)[parent]
    start = np.expm1(growth * even_start) / np.expm1(growth)
    end = np.expm1(growth * even_end) / np.expm1(growth)
    return segments[parent].portion(start, end)


def cut_to_length(stretches: Segments, cell_size: float) -> Segments:
    """Long stretches cut shorter: the more so over fine cells [m] of population, and near a pole."""
    # Near a pole the wind's direction turns within kilometres.
    to_pole = np.radians(90 - np.abs(stretches.lat)) * MEAN_RADIUS - stretches.length
    longest = np.minimum(to_pole / _STRETCHES_TO_POLE, _STRETCH_CELLS * cell_size)
    longest = np.clip(longest, _NEVER_CUT_BELOW, _LONGEST_STRETCH)
    return stretches.split(parts_within(stretches.length, longest))


def are_over_uneven_ground(stretches: Segments, terrain: Terrain | None, spacing: float) -> Flags:
    """Whether the ground in reach of each may not be level. One no longer than `spacing` [m] is not looked at."""
    is_uneven = np.full(len(stretches), terrain is not None)
    if terrain is None:
        return is_uneven
    ends_are_level = np.abs(stretches.rise - stretches.altitude_rise) < _SAME_ELEVATION
    candidates = np.flatnonzero((stretches.length > spacing) & ends_are_level)
    middles = stretches[candidates].at(0.5)
    reach = middles.length / 2 + LEAST_REACH + REACH_PER_HEIGHT * (middles.height + np.abs(middles.rise))
    for index, lon, lat, radius in zip(candidates, middles.lon, middles.lat, reach, strict=True):
        is_uneven[index] = not terrain.is_level(Disc(lon, lat, radius))
    return is_uneven


def _log_rise(segments: Segments) -> Floats:
    """The log of the height at the end of each over that at its start."""
    return np.log1p(segments.rise / (np.maximum(segments.height, 0) + _HEIGHT_OFFSET))
