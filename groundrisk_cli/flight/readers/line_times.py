"""Makes the time stamps of a log's points into times that always rise."""

from collections.abc import Callable

import numpy as np

from groundrisk_cli.diagnostics.catalogue.route_files import log_gap
from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.flight.plan import Plan
from groundrisk_cli.physics.arrays import Floats

# A gap is warned of if it passes all three.
_LONG_GAP = 10.0  # s
_LONG_GAP_INTERVALS = 20  # times the usual interval between points
_FEW_INTERVALS = 100  # in the whole log


def rising_times(stamps: Floats, where_is: Callable[[int], Where], plan: Plan) -> Floats | None:
    """Seconds from the first point, or None if the stamps [s] do not advance. `where_is` takes a point's index.

    Points that share a stamp, or have NaN, are spread between the stamps around them.
    """
    stamped = np.flatnonzero(~np.isnan(stamps))
    steps = np.diff(stamps[stamped])
    goes_back = steps < 0
    if goes_back.any():
        step = goes_back.argmax()
        message = f"the time goes back by {-steps[step]:g} s. Sort the points by time, or keep one flight in a file."
        raise input_error(where_is(stamped[step + 1]), message)
    if not steps.any():
        plan.assume("the file's times do not advance, so they are not used")
        return None

    ticks = stamped[np.append(True, steps > 0)]  # the first point with each stamp
    usual_interval = np.median(steps[steps > 0] / np.diff(ticks))
    points = np.arange(len(stamps))
    times = np.interp(points, ticks, stamps[ticks] - stamps[ticks[0]])
    # Before the first tick and after the last, the usual interval goes on.
    times += usual_interval * (points - points.clip(ticks[0], ticks[-1]))
    if len(ticks) < len(stamps):
        plan.assume("points with a repeated or missing time are spread evenly between the times around them")

    intervals = np.diff(times)
    if intervals.max() > max(_LONG_GAP, _LONG_GAP_INTERVALS * usual_interval) and len(intervals) > _FEW_INTERVALS:
        plan.warn(log_gap(intervals.max(), where_is(int(intervals.argmax()) + 1)))
    return np.asarray(times - times[0])
