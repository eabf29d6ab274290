"""One span's part of the density, summed over the people of its lattice."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.flyaway import density
from groundrisk_cli.engine.flyaway.anchors import anchor_rows
from groundrisk_cli.engine.flyaway.crowds import Crowd
from groundrisk_cli.engine.flyaway.error_bounds import anchor_error, clearing_error, lattice_error
from groundrisk_cli.engine.flyaway.spans import Span
from groundrisk_cli.engine.parallel.threads import Threads, batches
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import cartesian

_LEAST_ANCHORS_A_TASK = 8
_MOST_TASKS = 8  # of a span; each holds a number for every node
_LEAST_POINTS_A_SPACING = 2  # with fewer, the lattice shows a crowd as well as its points do
_CROWD_ERROR = 2e-4  # of a crowd's mean: the lattice's own integral, which it is divided by, errs by this much


@dataclass(frozen=True)
class SpanMeans:
    """The mean of each layer under one part. Errors are those of the mean over the span's duration, by layer."""

    span: Span
    means: Floats  # by sample and layer
    volume: Floats  # by sample: the part's integral over its scale cubed, which weighs the tip against the cone
    lattice_error: Floats
    anchor_error: Floats
    blurred: Floats  # the largest part of the mean that comes from one crowd which the lattice blurs


class SpanSum:
    """Reads the span's ground, and sets the pool to sum it. This thread can meanwhile read the next."""

    def __init__(self, span: Span, population: ZonedPopulation, crowds: Sequence[Crowd], pool: Threads) -> None:
        anchors = span.anchors
        lattice = Lattice(span.disc(anchors), span.spacing)
        self._span = span
        self._anchors = anchors
        self._rows = anchor_rows(span.lon[anchors], span.lat[anchors], span.scale[anchors])
        spread = population.spread_over(lattice)
        self._layers = spread.values
        self._clearing = spread.attrs["clearing"]
        self._areas = lattice.area.ravel()
        self._nodes = cartesian(lattice.lon, lattice.lat).reshape(-1, 3)
        self._crowds = [crowd for crowd in crowds if crowd.spacing * _LEAST_POINTS_A_SPACING <= span.spacing]
        self._before, self._onwards = span.between(anchors)
        self._weights = self._anchor_weights(span.duration)
        self._sums = np.zeros((len(anchors), self._layers.shape[-1] + 1))
        self._batches = batches(len(anchors), max(_LEAST_ANCHORS_A_TASK, math.ceil(len(anchors) / _MOST_TASKS)))
        self._chances = np.zeros((len(self._batches), len(self._nodes)))
        self._wait = pool.start(self._sum_batch, range(len(self._batches)))

    def result(self) -> SpanMeans:
        """Waits for the sums. Dividing by the lattice's own integral makes the density sum to exactly 1."""
        self._wait()
        span = self._span
        total = self._sums[:, density.TOTAL]
        means = self._sums[:, : density.TOTAL] / total[:, None]
        chances = self._chances.sum(axis=0).reshape(self._layers.shape[:-1])
        error, blurred = lattice_error(chances, self._layers)
        if self._clearing:
            error += clearing_error(chances, self._clearing)
        for crowd in self._crowds:
            error[crowd.layer] *= (crowd.spacing / span.spacing) ** 2
            error[crowd.layer] += _CROWD_ERROR * (self._weights * means[:, crowd.layer]).sum()
            blurred[crowd.layer] = 0
        interpolated_duration = span.duration.copy()
        interpolated_duration[self._anchors] = 0
        return SpanMeans(
            span=span,
            means=self._by_sample(means),
            volume=self._by_sample((total / span.scale[self._anchors] ** 3)[:, None]).ravel(),
            lattice_error=error,
            anchor_error=anchor_error(span.progress[self._anchors], means, self._anchor_weights(interpolated_duration)),
            blurred=blurred,
        )

    def _sum_batch(self, number: int) -> None:
        batch = self._batches[number]
        shape = (self._span.part, *self._span.wind)
        rows = self._rows[batch]
        weights = self._weights[batch]
        layers = self._layers.reshape(len(self._nodes), -1)
        density.sum_part(
            *shape, self._nodes, self._areas, layers, rows, weights, self._sums[batch], self._chances[number]
        )
        for crowd in self._crowds:
            # With people in the place of areas, the part's own sum is that over the crowd.
            sums = np.zeros((len(rows), 1))
            no_layers = np.zeros((len(crowd.people), 0))
            density.sum_part(
                *shape, crowd.points, crowd.people, no_layers, rows, weights, sums, np.zeros(len(no_layers))
            )
            self._sums[batch, crowd.layer] = sums[:, density.TOTAL]

    def _anchor_weights(self, duration: Floats) -> Floats:
        """The share of the span's time that each anchor stands for, from that much [s] of each sample."""
        count = len(self._anchors)
        own = np.bincount(self._before, duration * (1 - self._onwards), count)
        from_before = np.bincount(self._before + 1, duration * self._onwards, count + 1)[:count]
        return np.asarray((own + from_before) / max(self._span.duration.sum(), np.finfo(float).tiny))

    def _by_sample(self, by_anchor: Floats) -> Floats:
        steps = np.diff(by_anchor, axis=0, append=by_anchor[-1:])
        return np.asarray(by_anchor[self._before] + self._onwards[:, None] * steps[self._before])
