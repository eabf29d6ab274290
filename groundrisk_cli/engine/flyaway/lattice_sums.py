"""The ground under a flyaway from each path sample: its density summed over lattices of people."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from groundrisk_cli.engine.flyaway import density
from groundrisk_cli.engine.flyaway.crowds import crowds_of
from groundrisk_cli.engine.flyaway.refinement import MOST_WORK, Refinement
from groundrisk_cli.engine.flyaway.span_sums import SpanMeans, SpanSum
from groundrisk_cli.engine.flyaway.spans import Span, spans_along
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.flyaway import wind_ratio
from groundrisk_cli.spec.mission import Mission

_LEAST_EXPOSED = 0.1  # the means are right for any larger share in the open, so that a sweep of it can keep them
_LEAST_DURATION = 1e-300  # s, to divide by


class FlyawayMeans(NamedTuple):
    """The mean of each layer over the impacts of a flyaway."""

    means: Floats  # by path sample and layer
    error: Floats  # by layer, in its unit: a bound of roughly 95% on the error of its mean over the time flown


def means_along_flight(case: Case, middles: Segments, pool: Threads) -> FlyawayMeans:
    """`FlyawayGround.means` from the middles of path samples, each with the people of its moment of failure."""
    period_by_sample = case.ground.period_at(middles.time)
    periods = np.unique(period_by_sample)
    height = case.flight.mean_height
    means = []
    errors = []
    for period in periods:
        ground = FlyawayGround(case.mission, case.ground.periods[period], height, pool)
        in_period = middles[period_by_sample == period]
        period_means, error = ground.means(in_period, MOST_WORK / len(periods))
        means.append(period_means)
        errors.append(error * in_period.duration.sum() / max(middles.duration.sum(), _LEAST_DURATION))
    return FlyawayMeans(np.concatenate(means), np.sum(errors, axis=0))


class FlyawayGround:
    """One population under the flyaways of a mission, which meet the wind at `height` [m]."""

    def __init__(self, mission: Mission, population: ZonedPopulation, height: float, pool: Threads) -> None:
        self._aircraft = mission.aircraft
        self._least_exposed = min([_LEAST_EXPOSED, *(event.exposed for event in mission.flyaways)])
        self._population = population
        self._crowds = crowds_of(population)
        self._pool = pool
        self._wind = wind_ratio(mission, height)
        self._layer_count = len(Layer) + len(population.groups)

    def means(self, middles: Segments, work: float = MOST_WORK) -> FlyawayMeans:
        """From each path sample. Up to about `work` seconds are spent on refinement, if the error calls for it."""
        time_shares = middles.duration / max(middles.duration.sum(), _LEAST_DURATION)
        refinement = Refinement(self._population, self._least_exposed, work)
        results = self._summed(self._spans(middles))
        while True:
            means, shares = self._joined(results, time_shares)
            finer = refinement.finer_spans(results, shares, np.einsum("s,sl->l", time_shares, means))
            if not finer:
                break
            for index, result in zip(finer, self._summed(finer.values()), strict=True):
                results[index] = result
        errors = [result.lattice_error + result.anchor_error for result in results]
        return FlyawayMeans(means, np.einsum("s,sl->l", shares, errors))

    def _spans(self, middles: Segments) -> list[Span]:
        aircraft = self._aircraft
        assert aircraft.flyaway and aircraft.endurance
        spans: list[Span] = []
        if aircraft.flyaway.vertical_share < 1:
            range_left = np.maximum(aircraft.cruise_speed * (aircraft.endurance - middles.time), density.SHORTEST_RANGE)
            spans += spans_along(density.CONE, self._wind, middles, range_left)
            spans += spans_along(density.TIP, self._wind, middles, range_left)
        if aircraft.flyaway.vertical_share > 0:
            sd = np.full(len(middles), aircraft.flyaway.vertical_sd, float)
            spans += spans_along(density.BELL, self._wind, middles, sd)
        return spans

    def _summed(self, spans: Iterable[Span]) -> list[SpanMeans]:
        """The pool sums each span while this thread reads the ground for the next."""
        results = []
        previous = None
        for span in spans:
            current = SpanSum(span, self._population, self._crowds, self._pool)
            if previous:
                results.append(previous.result())
            previous = current
        return [*results, previous.result()] if previous else results

    def _joined(self, results: Sequence[SpanMeans], time_shares: Floats) -> tuple[Floats, Floats]:
        """The means by path sample and layer (Eq. 5), and each span's share of all impacts."""
        assert self._aircraft.flyaway
        vertical_share = self._aircraft.flyaway.vertical_share
        level_volume = np.zeros(len(time_shares))
        for result in results:
            if result.span.part != density.BELL:
                level_volume[result.span.samples] += result.volume
        means = np.zeros((len(time_shares), self._layer_count))
        shares = []
        for result in results:
            samples = result.span.samples
            if result.span.part == density.BELL:
                chance = np.full(len(result.volume), vertical_share)
            else:
                chance = (1 - vertical_share) * result.volume / level_volume[samples]
            means[samples] += chance[:, None] * result.means
            shares.append((chance * time_shares[samples]).sum())
        return means, np.array(shares)
