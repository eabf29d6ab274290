"""Spans: path samples that are alike in place and in size, so that one lattice holds a part for them all."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.flyaway import density
from groundrisk_cli.engine.flyaway.anchors import choose_anchors
from groundrisk_cli.engine.flyaway.density import WindRatio
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, Disc, travel

_ANCHORS_A_RANGE = 60  # while the distance flown and the range lost add up to the range that is left
_ANCHORS_A_SD = 8  # while the aircraft flies one sd of the bell
_LEAST_STEPS = 4  # between the anchors of a span, so that their error can be measured
_LEAST_PROGRESS = 1e-6  # steps: with less, nothing changes along a span
_RANGE_A_LATTICE = 1.6  # the greatest over the least, within a span


@dataclass(frozen=True, eq=False)
class Span:
    """One part of the density, from some path samples in a row. Its arrays are by those samples."""

    part: int  # `CONE`, `TIP` or `BELL`
    wind: WindRatio
    samples: slice  # of the path
    lon: Floats  # degrees
    lat: Floats
    scale: Floats  # m: the range that is left, or the sd
    duration: Floats  # s
    progress: Floats  # in steps from one anchor to the next, before any refinement
    lattice_fineness: int = 1  # the usual spacing over this one's
    anchor_fineness: int = 1  # anchors a step

    @property
    def anchors(self) -> Ints:
        """The indices of its anchors among its samples."""
        whole_progress = max(self.progress[-1] - self.progress[0], _LEAST_PROGRESS)
        anchors_a_step = self.anchor_fineness * max(_LEAST_STEPS / whole_progress, 1)
        return choose_anchors(np.diff(self.progress, prepend=self.progress[0]) * anchors_a_step)

    @property
    def spacing(self) -> float:
        """In m, of its lattice."""
        least_size = float(_size(self.part, self.scale[-1:]).item())
        return least_size / density.SPACINGS_A_SIZE[self.part] / self.lattice_fineness

    def disc(self, anchors: Ints) -> Disc:
        """The ground that the part reaches from those anchors."""
        ratio = math.hypot(*self.wind)
        radius = _radius(self.part, self.scale[0], ratio)
        lon = self.lon[anchors]
        lat = self.lat[anchors]
        if self.part == density.CONE:  # its base is an ellipse with a focus at the aircraft, and its middle downwind
            downwind_bearing = np.array(math.degrees(math.atan2(*self.wind)))
            lon, lat, _ = travel(lon, lat, downwind_bearing, np.array(ratio * radius))
        return Disc.around(lon, lat, radius)

    def between(self, anchors: Ints) -> tuple[Ints, Floats]:
        """For each sample: the place in `anchors` of the one before it, and its share of the way to the next."""
        before = np.searchsorted(anchors, np.arange(len(self.progress)), side="right") - 1
        at_anchors = self.progress[anchors]
        step = np.diff(at_anchors, append=np.inf)
        return before, (self.progress - at_anchors[before]) / np.maximum(step[before], _LEAST_PROGRESS)


def spans_along(part: int, wind: WindRatio, middles: Segments, scale: Floats) -> Iterator[Span]:
    """The spans of a part whose `scale` [m] never grows from one path sample to the next."""
    if part == density.BELL:
        progress = middles.distance / scale * _ANCHORS_A_SD
    else:
        change = np.diff(middles.distance - scale, prepend=middles.distance[0] - scale[0])
        progress = np.cumsum(change / np.minimum(scale, HALF_WAY_ROUND)) * _ANCHORS_A_RANGE
    shrinking = -_size(part, scale)
    first = 0
    while first < len(middles):
        radius = _radius(part, scale[first], math.hypot(*wind))
        near = np.searchsorted(middles.distance, middles.distance[first] + 2 * radius, side="right")
        as_large = np.searchsorted(shrinking, shrinking[first] / _RANGE_A_LATTICE, side="right")
        samples = slice(first, max(int(min(near, as_large)), first + 1))
        own = middles[samples]
        yield Span(part, wind, samples, own.lon, own.lat, scale[samples], own.duration, progress[samples])
        first = samples.stop


def _size(part: int, scale: Floats) -> Floats:
    """In m: the range, the radius of the tip, or the sd."""
    size = scale * density.TIP_SHARE if part == density.TIP else scale
    return np.minimum(size, HALF_WAY_ROUND / 2)


def _radius(part: int, scale: float, wind_over_speed: float) -> float:
    """In m, from the middle of the part to its furthest point."""
    if part == density.CONE:
        return scale / (1 - wind_over_speed**2)
    if part == density.TIP:
        return scale * density.TIP_SHARE
    return density.BELL_SDS * scale
