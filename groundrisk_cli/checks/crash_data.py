"""Checks of a table of crashes, and of whether it fits the heights of the flight."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from groundrisk_cli.diagnostics.catalogue.crashes import (
    crashes_do_not_scale,
    crashes_from_other_height,
    few_crashes,
    rows_not_trimmed,
    rows_unfinished,
)
from groundrisk_cli.diagnostics.catalogue.route_files import crash_columns_ignored
from groundrisk_cli.diagnostics.diagnostic import Diagnostic
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.spec.radial_event import Radial

if TYPE_CHECKING:
    from groundrisk_cli.spec.crashes import CrashTable

_FEW_CRASHES = 100
_OTHER_HEIGHT = 3.0  # times
_ALIKE = 1.4  # times: of heights, and of distances
_FEWEST_NEAR = 5  # crashes from about one height, for their mean to say anything
_STANDARD_ERRORS = 3
_PARTS_OF_A_SEGMENT = 10


def check_crash_data(event: Radial, segments: Segments) -> Iterator[Diagnostic]:
    """`segments` are those to which the event applies."""
    crashes = event.crashes
    if crashes is None or event.file is None:
        return
    file = event.file.name
    if len(crashes.height) < _FEW_CRASHES:
        yield few_crashes(file, len(crashes.height))
    if crashes.unfinished:
        yield rows_unfinished(file, crashes.unfinished)
    if crashes.untrimmed:
        yield rows_not_trimmed(file, crashes.untrimmed)
    if crashes.unread:
        yield crash_columns_ignored(file, crashes.unread)
    yield from _check_heights(file, crashes, segments)


def _check_heights(file: str, crashes: "CrashTable", segments: Segments) -> Iterator[Diagnostic]:
    states = segments.split(np.full(len(segments), _PARTS_OF_A_SEGMENT)).at(0.5)
    low, usual, high = np.quantile(states.height, [0.1, 0.5, 0.9], weights=states.duration, method="inverted_cdf")
    crash_height = float(np.median(crashes.height))
    if not crash_height / _OTHER_HEIGHT < usual < crash_height * _OTHER_HEIGHT:
        yield crashes_from_other_height(file, crash_height, usual)

    ratios = crashes.distance / crashes.height
    for height in (low, usual, high):
        near = ratios[(crashes.height > height / _ALIKE) & (crashes.height < height * _ALIKE)]
        if len(near) < _FEWEST_NEAR:
            continue
        at_least = near.mean() - _STANDARD_ERRORS * near.std() / len(near) ** 0.5
        if at_least > _ALIKE * ratios.mean():
            yield crashes_do_not_scale(file, height, near.mean() * height, ratios.mean() * height)
            return
