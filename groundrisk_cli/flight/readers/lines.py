"""A line of points, from any format, as a plan. Logs and dense lines are thinned."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.diagnostics.catalogue.route_files import log_gap, points_as_route
from groundrisk_cli.diagnostics.errors import InvalidValue, Where, input_error
from groundrisk_cli.flight.plan import Action, Plan, Step
from groundrisk_cli.flight.thinning import thinned
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.earth import cartesian, polyline_length
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.route import ANY_HEIGHT, Waypoint

_DENSE = 2000  # points, past which a line with no times is thinned too
_DRAWN_TOLERANCE = 0.1  # m
_LOG_TOLERANCE, _HEIGHT_SHARE = (1.0, 10.0), 0.5  # m, least and most; half of it vertically
_NOISE_SDS = 6
_LONG_GAP = 10.0  # s


@dataclass(frozen=True)
class Line:
    """One value a point. NaN marks a missing height or time."""

    where: Callable[[int], Where]
    lon: Floats
    lat: Floats
    height: Floats
    reference: str
    time: Floats | None = None  # s


def check_point_count(count: int, where: Where) -> None:
    if count > sizes.MAX_TABLE_ROWS:
        raise input_error(
            where, f"has more than the limit of {sizes.MAX_TABLE_ROWS:,} points. Thin or split the route."
        )


def check_route_count(routes: Sequence[object], where: Where) -> None:
    if len(routes) > sizes.MAX_ROUTES:
        raise input_error(
            where, f"has more than the limit of {sizes.MAX_ROUTES:,} routes. Export the one to fly alone."
        )


def null_island(lon: Floats, lat: Floats) -> Flags:
    """Points at 0/0 that stand for no fix, as opposed to those of a flight that is really there."""
    zero = (lon == 0) & (lat == 0)
    return zero if (np.hypot(lon, lat)[~zero] > 5).all() and not zero.all() else np.zeros(len(lon), bool)


def plan_of_line(line: Line, format: str, name: str = "") -> Plan:
    plan = Plan(format, [], " ".join(name.split()))
    _check_positions(line)
    usable = ~null_island(line.lon, line.lat)
    if not usable.all():
        plan.assume("points at latitude 0, longitude 0 are no position, and are skipped")
    has_height = ~np.isnan(line.height)
    if line.time is not None and has_height.any() and not has_height[usable].all():
        usable &= has_height
        plan.assume("the points of the log that have no height are skipped")
    points = np.flatnonzero(usable)
    if not len(points):
        return plan
    plan.polyline = polyline_length(line.lon[points], line.lat[points])
    times = None if line.time is None else _rising_times(line, line.time[points], points, plan)
    kept = _kept(line, points, times, plan)
    points = points[kept]
    if len(points) > sizes.MAX_WAYPOINTS:
        message = f"keeps more than the limit of {sizes.MAX_WAYPOINTS:,} waypoints after thinning. Split the route."
        raise input_error(Where(line.where(0).file), message)
    heights = [None if np.isnan(height) else height for height in line.height[points].tolist()]
    seconds = [None] * len(points) if times is None else times[kept].tolist()
    rows = zip(points.tolist(), line.lat[points].tolist(), line.lon[points].tolist(), heights, seconds, strict=True)
    plan.steps = [
        Step(
            Action.GO,
            Waypoint(line.where(point), lat, (lon - 360 * (lon > 180)), height, None, 0, line.reference, time),
        )
        for point, lat, lon, height, time in rows
    ]
    return plan


def warn_of_points(plan: Plan) -> Plan:
    plan.warn(points_as_route())
    return plan


def _check_positions(line: Line) -> None:
    for point in np.flatnonzero(~((np.abs(line.lat) <= 90) & (line.lon >= -180) & (line.lon <= 360)))[:1]:
        raise input_error(
            line.where(int(point)),
            f"latitude {line.lat[point]:g}, longitude {line.lon[point]:g} is no place. "
            "Check their order, and that they are degrees.",
        )
    for point in np.flatnonzero((line.height < ANY_HEIGHT.low) | (line.height > ANY_HEIGHT.high))[:1]:
        try:
            ANY_HEIGHT.check(line.height[point])
        except InvalidValue as mistake:
            raise input_error(line.where(int(point)), f"the height {mistake}") from None


def _rising_times(line: Line, times: Floats, points: Ints, plan: Plan) -> Floats | None:
    """Seconds from the start. Points that share a stamp, or have none, are spread between the stamps around them."""
    stamped = np.flatnonzero(~np.isnan(times))
    steps = np.diff(times[stamped])
    for step in np.flatnonzero(steps < 0)[:1]:
        message = f"the time goes back by {-steps[step]:g} s. Sort the points by time, or keep one flight in a file."
        raise input_error(line.where(int(points[stamped[step + 1]])), message)
    if not steps.any():
        plan.assume("the file's times do not advance, so they are not used")
        return None
    first = stamped[np.append(True, steps > 0)]
    pace = np.median(steps[steps > 0] / np.diff(first))
    # Before the first stamp and after the last, the usual pace goes on.
    ranks = np.arange(len(times))
    spread = np.interp(ranks, first, times[first] - times[first[0]]) + pace * (ranks - ranks.clip(first[0], first[-1]))
    if len(first) < len(times):
        plan.assume("points with a repeated or missing time are spread evenly between the times around them")
    gaps = np.diff(spread)
    if gaps.max() > max(_LONG_GAP, 20 * pace) and len(gaps) > 100:
        plan.warn(log_gap(gaps.max(), line.where(int(points[gaps.argmax() + 1]))))
    return np.asarray(spread - spread[0])


def _kept(line: Line, points: Ints, times: Floats | None, plan: Plan) -> Ints:
    if len(points) < 3 or (times is None and (len(points) <= _DENSE or 0 < np.isnan(line.height).mean() < 1)):
        return np.arange(len(points))
    position, height = cartesian(line.lon[points], line.lat[points]), np.nan_to_num(line.height[points])
    if times is None:
        along = np.cumsum(np.hypot(np.linalg.norm(np.diff(position, axis=0), axis=1), np.diff(height)))
        along, across, up = np.append(0, along), _DRAWN_TOLERANCE, _DRAWN_TOLERANCE
    else:
        along, least, most = times, *_LOG_TOLERANCE
        across = float(np.clip(_NOISE_SDS * _noise(position), least, most))
        up = float(np.clip(_NOISE_SDS * _noise(height[:, None]), _HEIGHT_SHARE * least, _HEIGHT_SHARE * most))
    kept = thinned(along, np.column_stack([position, height * across / up]), np.full(len(along), across))
    if len(kept) < len(points):
        plan.assume(
            f"{len(points):,} points are thinned to {len(kept):,}, within {across:.2g} m, and {up:.2g} m in height"
        )
    return kept


def _noise(values: Floats) -> float:
    """The jitter's sd on the worst axis. Fourth differences hide manoeuvres, and have 70 times its variance."""
    if len(values) < 200:
        return 0.0
    return float(np.median(np.abs(np.diff(values[:20_000], 4, axis=0)), axis=0).max() / 0.6745 / 70**0.5)
