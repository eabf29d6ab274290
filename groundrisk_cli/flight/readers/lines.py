"""A line of points, from any format, as a plan. Logs and dense lines are thinned."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.diagnostics.catalogue.route_files import points_as_route
from groundrisk_cli.diagnostics.errors import InvalidValue, Where, input_error
from groundrisk_cli.flight.plan import Action, Plan, Step
from groundrisk_cli.flight.readers.line_thinning import thin_line
from groundrisk_cli.flight.readers.line_times import rising_times
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.earth import polyline_length
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.route import ANY_HEIGHT, Waypoint

_DENSE = 2000  # points, past which a line with no times is thinned too
_NEAR_NULL_ISLAND = 5  # degrees from latitude 0, longitude 0


@dataclass(frozen=True)
class Line:
    """Points in the order in which they are flown. One value a point; NaN marks a missing height or time."""

    where: Callable[[int], Where]  # gives the place in the file of the point with that index
    lon: Floats  # degrees
    lat: Floats  # degrees
    height: Floats  # m
    reference: str  # what the heights are above: a key of `heights.ABOVE`, such as "agl"; or `plan.UNSTATED`
    time: Floats | None = None  # s, from any start; only in a log


def plan_from_line(line: Line, format: str, name: str = "") -> Plan:
    """The plan that flies along the line. It has no steps if no point is usable."""
    plan = Plan(format, [], " ".join(name.split()))
    _check_positions(line)
    _check_heights(line)
    points = _usable_points(line, plan)
    if not len(points):
        return plan
    plan.polyline = polyline_length(line.lon[points], line.lat[points])
    times = None
    if line.time is not None:
        times = rising_times(line.time[points], lambda point: line.where(int(points[point])), plan)
    if _needs_thinning(line, len(points), is_timed=times is not None):
        kept = thin_line(line.lon, line.lat, line.height, points, times, plan)
        points = points[kept]
        times = None if times is None else times[kept]
    if len(points) > sizes.MAX_WAYPOINTS:
        message = f"keeps more than the limit of {sizes.MAX_WAYPOINTS:,} waypoints after thinning. Split the route."
        raise input_error(Where(line.where(0).file), message)
    plan.steps = _steps(line, points, times)
    return plan


def with_points_warning(plan: Plan) -> Plan:
    """The plan, with the warning that it joins loose points, as its file holds no line."""
    plan.warn(points_as_route())
    return plan


def check_point_count(count: int, where: Where) -> None:
    """Refuses a line with too many points. A reader calls this before it reads them."""
    if count > sizes.MAX_TABLE_ROWS:
        message = f"has more than the limit of {sizes.MAX_TABLE_ROWS:,} points. Thin or split the route."
        raise input_error(where, message)


def check_route_count(routes: Sequence[object], where: Where) -> None:
    """Refuses a file with too many routes. A reader calls this before it reads them."""
    if len(routes) > sizes.MAX_ROUTES:
        message = f"has more than the limit of {sizes.MAX_ROUTES:,} routes. Export the one to fly alone."
        raise input_error(where, message)


def heights_unless_all_zero(height: Floats) -> Floats:
    """The heights, or NaN throughout if none differs from 0: a line that was drawn on a map has no heights."""
    return height if np.nan_to_num(height).any() else np.full(len(height), np.nan)


def is_null_island(lon: Floats, lat: Floats) -> Flags:
    """Flags the points at 0/0 that stand for no position, as opposed to those of a flight that is really there."""
    is_zero: Flags = (lon == 0) & (lat == 0)
    others_are_far = (np.hypot(lon, lat)[~is_zero] > _NEAR_NULL_ISLAND).all()
    if others_are_far and not is_zero.all():
        return is_zero
    return np.zeros(len(lon), bool)


def _check_positions(line: Line) -> None:
    is_place = (np.abs(line.lat) <= 90) & (line.lon >= -180) & (line.lon <= 360)
    if not is_place.all():
        point = int(is_place.argmin())
        raise input_error(
            line.where(point),
            f"latitude {line.lat[point]:g}, longitude {line.lon[point]:g} is no place. "
            "Check their order, and that they are degrees.",
        )


def _check_heights(line: Line) -> None:
    is_out_of_range = (line.height < ANY_HEIGHT.low) | (line.height > ANY_HEIGHT.high)
    if is_out_of_range.any():
        point = int(is_out_of_range.argmax())
        try:
            ANY_HEIGHT.check(line.height[point])
        except InvalidValue as mistake:
            raise input_error(line.where(point), f"the height {mistake}") from None


def _usable_points(line: Line, plan: Plan) -> Ints:
    """The indices of the points that have a position, and in a log with heights, a height."""
    is_usable = ~is_null_island(line.lon, line.lat)
    if not is_usable.all():
        plan.assume("points at latitude 0, longitude 0 are no position, and are skipped")
    has_height = ~np.isnan(line.height)
    if line.time is not None and has_height.any() and not has_height[is_usable].all():
        is_usable &= has_height
        plan.assume("the points of the log that have no height are skipped")
    return np.flatnonzero(is_usable)


def _needs_thinning(line: Line, usable_points: int, *, is_timed: bool) -> bool:
    if is_timed:
        return usable_points > 2
    # Thinning could drop the points that lack a height, which must be reported.
    lacks_some_heights = 0 < np.isnan(line.height).mean() < 1
    return usable_points > _DENSE and not lacks_some_heights


def _steps(line: Line, points: Ints, times: Floats | None) -> list[Step]:
    """A step to each of the points with those indices, whose `times` [s] are given in a log."""
    lons = line.lon[points].tolist()
    lats = line.lat[points].tolist()
    heights = [None if np.isnan(height) else height for height in line.height[points].tolist()]
    seconds = [None] * len(points) if times is None else times.tolist()
    steps = []
    for point, lon, lat, height, time in zip(points.tolist(), lons, lats, heights, seconds, strict=True):
        if lon > 180:
            lon -= 360
        waypoint = Waypoint(line.where(point), lat, lon, height, wait=0, reference=line.reference, time=time)
        steps.append(Step(Action.GO, waypoint))
    return steps
