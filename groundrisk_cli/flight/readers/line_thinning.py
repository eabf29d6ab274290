"""Thins a log to within its noise, and a dense drawn line to within a tenth of a metre."""

import numpy as np

from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.flight.thinning import points_to_keep
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.earth import cartesian

_DRAWN_TOLERANCE = 0.1  # m, across and in height
_LEAST_LOG_TOLERANCE = 1.0  # m across
_MOST_LOG_TOLERANCE = 10.0  # m across
_HEIGHT_SHARE = 0.5  # of those two, in height
_NOISE_SDS = 6  # a log's tolerance, in standard deviations of its noise

_LEAST_NOISE_POINTS = 200  # from which the noise is estimated
_MOST_NOISE_POINTS = 20_000
_DIFFERENCE_ORDER = 4  # fourth differences hide manoeuvres, and keep the noise
_DIFFERENCE_VARIANCE = 70  # theirs, over that of the noise
_MEDIAN_DEVIATION = 0.6745  # of a normal distribution, in standard deviations


def thin_line(lon: Floats, lat: Floats, height: Floats, points: Ints, times: Floats | None, plan: Plan) -> Ints:
    """Which of a line's `points` to keep, as indices into them. `times` [s] are those of the points of a log."""
    position = cartesian(lon[points], lat[points])
    height = np.nan_to_num(height[points])
    if times is None:
        along = _distance_along(position, height)
        across = _DRAWN_TOLERANCE
        up = _DRAWN_TOLERANCE
    else:
        along = times
        across = _log_tolerance(position, share=1.0)
        up = _log_tolerance(height[:, np.newaxis], share=_HEIGHT_SHARE)
    # Heights are stretched, so that one tolerance serves every axis.
    kept = points_to_keep(along, np.column_stack([position, height * across / up]), np.full(len(along), across))
    if len(kept) < len(points):
        plan.assume(
            f"{len(points):,} points are thinned to {len(kept):,}, within {across:.2g} m, and {up:.2g} m in height"
        )
    return kept


def _distance_along(position: Floats, height: Floats) -> Floats:
    """Metres from the first point, climbs included."""
    horizontal = np.linalg.norm(np.diff(position, axis=0), axis=1)
    return np.append(0, np.cumsum(np.hypot(horizontal, np.diff(height))))


def _log_tolerance(values: Floats, share: float) -> float:
    """Metres, for `values` (point, axis). It lies between that `share` of the least and of the most tolerance."""
    return float(np.clip(_NOISE_SDS * _noise(values), share * _LEAST_LOG_TOLERANCE, share * _MOST_LOG_TOLERANCE))


def _noise(values: Floats) -> float:
    """The standard deviation [m] of the jitter, on the axis where it is worst."""
    if len(values) < _LEAST_NOISE_POINTS:
        return 0.0
    differences = np.diff(values[:_MOST_NOISE_POINTS], _DIFFERENCE_ORDER, axis=0)
    worst_median = np.median(np.abs(differences), axis=0).max()
    return float(worst_median / _MEDIAN_DEVIATION / _DIFFERENCE_VARIANCE**0.5)
