"""The draws that one event gets on each stretch of a flight."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats, Ints


@dataclass(frozen=True)
class DrawPlan:
    """Arrays are by stretch."""

    starts: Floats  # as shares of the flight's duration
    draws: Ints  # of each footprint; powers of 2
    focus: NDArray[np.object_]  # the `Focus` of its draws, or None

    @classmethod
    def even(cls, stretches: Segments, draws: int) -> "DrawPlan":
        """The same draws for all the stretches of a flight."""
        count = len(stretches)
        return cls(stretches.time / _duration(stretches), np.full(count, draws), np.full(count, None))

    def along(self, stretches: Segments, flight: Segments) -> "DrawPlan":
        """This plan for other `stretches`, which are parts of `flight`. That may be a slightly different flight."""
        duration = _duration(flight)
        middles = (stretches.time + stretches.duration / 2) / duration
        own = np.searchsorted(self.starts[1:], middles)
        return DrawPlan(stretches.time / duration, self.draws[own], self.focus[own])

    def at_most(self, draws: int) -> "DrawPlan":
        """With no more than that many draws anywhere."""
        return replace(self, draws=np.minimum(self.draws, draws))

    def thinned(self, factor: int, least: int) -> "DrawPlan":
        """With so many times fewer draws, where that leaves at `least` so many."""
        return replace(self, draws=np.maximum(self.draws // factor, np.minimum(self.draws, least)))


@dataclass(frozen=True)
class PinnedDraws:
    """The draws of one mission, for others that differ from it a little. Their differences then hold no noise."""

    key: str  # tells that mission from any other
    plans: Mapping[str, DrawPlan]  # by the name of each event


def _duration(flight: Segments) -> float:
    return float(flight.time[-1] + flight.duration[-1])
