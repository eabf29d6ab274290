"""The ground under a flyaway from each path sample: its density summed over lattices of people."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from groundrisk_cli.engine.flyaway import density
from groundrisk_cli.engine.flyaway.anchors import anchor_rows, choose_anchors
from groundrisk_cli.engine.parallel.threads import Threads, Wait, batches
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.population import Layer, Population
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, Disc, cartesian, travel
from groundrisk_cli.physics.flyaway import wind_ratio
from groundrisk_cli.spec.mission import Mission

_ANCHORS_A_RANGE = 60  # while the distance flown and the range lost add up to the range that is left
_ANCHORS_A_SD = 8  # while the aircraft flies one sd of the bell
_RANGE_A_LATTICE = 1.6  # the greatest over the least, of the anchors that share a lattice
_ANCHORS_A_TASK = 8


def means_along_flight(case: Case, middles: Segments, pool: Threads) -> Floats:
    """`FlyawayGround.means` from the middles of path samples, each with the people of its moment of failure."""
    period_by_sample = case.ground.period_at(middles.time)
    height = case.flight.mean_height
    means = []
    for period in np.unique(period_by_sample):
        ground = FlyawayGround(case.mission, case.ground.periods[period], height, pool)
        means.append(ground.means(middles[period_by_sample == period]))
    return np.concatenate(means)


class FlyawayGround:
    """One population under the flyaways of a mission, which meet the wind at `height` [m]."""

    def __init__(self, mission: Mission, population: Population, height: float, pool: Threads) -> None:
        self._aircraft = mission.aircraft
        self._population = population
        self._pool = pool
        self._wind = wind_ratio(mission, height)
        self._layer_count = len(Layer) + len(population.groups)

    def means(self, middles: Segments) -> Floats:
        """The mean of each `Layer` over the impacts of a flyaway from each path sample: (sample, layer)."""
        aircraft = self._aircraft
        assert aircraft.flyaway and aircraft.endurance
        vertical_share = aircraft.flyaway.vertical_share
        means = np.zeros((len(middles), self._layer_count))
        if vertical_share < 1:
            range_left = aircraft.cruise_speed * (aircraft.endurance - middles.time)
            means += (1 - vertical_share) * self._level_means(middles, np.maximum(range_left, density.SHORTEST_RANGE))
        if vertical_share > 0:
            means += vertical_share * self._vertical_means(middles, aircraft.flyaway.vertical_sd)
        return means

    def _level_means(self, middles: Segments, range_left: Floats) -> Floats:
        change = np.diff(middles.distance - range_left, prepend=0)
        chosen = choose_anchors(change / np.minimum(range_left, HALF_WAY_ROUND) * _ANCHORS_A_RANGE)
        cone = self._sums(density.CONE, middles[chosen], range_left[chosen])
        tip = self._sums(density.TIP, middles[chosen], range_left[chosen])
        return _interpolated_means(middles.time, chosen, cone + tip)

    def _vertical_means(self, middles: Segments, sd: float) -> Floats:
        chosen = choose_anchors(np.diff(middles.distance, prepend=0) / sd * _ANCHORS_A_SD)
        bell = self._sums(density.BELL, middles[chosen], np.full(len(chosen), sd))
        return _interpolated_means(middles.time, chosen, bell)

    def _sums(self, part: int, anchors: Segments, scale: Floats) -> Floats:
        """By anchor: the part times area times each layer, and last the part times area alone."""
        sums = np.zeros((len(anchors), self._layer_count + 1))
        rows = anchor_rows(anchors.lon, anchors.lat, scale)
        wait_for_previous: Wait | None = None
        for run, lattice in self._lattices(part, anchors, scale):
            people = self._population.spread_over(lattice)
            areas = people["area"].values.ravel()
            layers = people.values.reshape(-1, self._layer_count)
            nodes = cartesian(people["lon"].values, people["lat"].values).reshape(-1, 3)
            sum_anchors = partial(density.sum_part, part, *self._wind, nodes, areas, layers, rows, sums)
            indices = np.arange(run.start, run.stop)
            # The pool sums this lattice while this thread reads the ground for the next.
            wait = self._pool.start(sum_anchors, [indices[batch] for batch in batches(len(indices), _ANCHORS_A_TASK)])
            if wait_for_previous:
                wait_for_previous()
            wait_for_previous = wait
        if wait_for_previous:
            wait_for_previous()
        return sums

    def _lattices(self, part: int, anchors: Segments, scale: Floats) -> Iterator[tuple[slice, Lattice]]:
        """Runs of anchors that are alike in place and in size, each with a lattice that holds the part for them all."""
        ratio = math.hypot(*self._wind)
        downwind_bearing = np.array(math.degrees(math.atan2(*self._wind)))
        size = scale * density.TIP_SHARE if part == density.TIP else scale
        size = np.minimum(size, HALF_WAY_ROUND / 2)
        first = 0
        while first < len(anchors):
            radius = _radius(part, scale[first], ratio)
            is_near = anchors.distance <= anchors.distance[first] + 2 * radius
            is_as_large = size * _RANGE_A_LATTICE >= size[first]
            end = first + int((is_near & is_as_large)[first:].sum())
            lon = anchors.lon[first:end]
            lat = anchors.lat[first:end]
            if part == density.CONE:  # its base is an ellipse with a focus at the aircraft, and its middle downwind
                lon, lat, _ = travel(lon, lat, downwind_bearing, np.array(ratio * radius))
            spacing = float(size[end - 1]) / density.SPACINGS_A_SIZE[part]
            yield slice(first, end), Lattice(Disc.around(lon, lat, radius), spacing)
            first = end


def _radius(part: int, scale: float, wind_over_speed: float) -> float:
    """In m, from the middle of the part to its furthest point."""
    if part == density.CONE:
        return scale / (1 - wind_over_speed**2)
    if part == density.TIP:
        return scale * density.TIP_SHARE
    return density.BELL_SDS * scale


def _interpolated_means(time: Floats, anchors: Ints, sums: Floats) -> Floats:
    """By path sample and layer. Dividing by the lattice's own integral makes the density sum to exactly 1."""
    total = sums[:, density.TOTAL]
    by_layer = sums[:, : density.TOTAL].T
    return np.stack([np.interp(time, time[anchors], layer / total) for layer in by_layer], axis=1)
