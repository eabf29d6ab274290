"""Single impacts, laid along the route. The maps, the F-N curve and the search for individual risk count these."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.engine.footprints.batches import DrawBatch
from groundrisk_cli.engine.footprints.builder import Footprints
from groundrisk_cli.engine.footprints.placement import PlacedImpacts, place
from groundrisk_cli.engine.measures.consequence import fixed_area
from groundrisk_cli.engine.sampling.local_maps import SQUARE_TERMS, local_maps
from groundrisk_cli.ground.charts import Box, Frame
from groundrisk_cli.physics.arrays import Flags, Floats, Ints, Singles
from groundrisk_cli.physics.kernel import helper, kernel
from groundrisk_cli.physics.lethal_area import lethal_width
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission

EVERYWHERE = Box(-np.inf, -np.inf, np.inf, np.inf)
_POINTS_AT_ONCE = 1 << 16
_SHORTEST_RUN = 16  # draws of one replicate at one path sample
_MOST_TURNS = 4  # path samples that share out the replicates
_LEAST_SPEED = 1e-9  # m/s, to divide by
_LEAST_RADIUS = 1e-9  # m, to divide by

# The rows of the kernel's values, in the order of `ImpactPoints`. The first four are offsets until it places them.
_X = 0
_Y = 1
_POSITIONS = 4
_STRIKING = 4
_KILLING = 5
_IN_THE_OPEN = 6
_TO_END_X = 7  # it comes in as the velocity
_TO_END_Y = 8
_RADIUS = 9
_SECONDS = 10
_RARITY = 11
_ROWS = 12


@dataclass(frozen=True)
class ImpactPoints:
    """Arrays are by impact.

    A lethal area is the ground within `radius` of a line through the impact. For a formula, that line runs the way that
    the aircraft moves. An area that is only a number is a disc.
    """

    x: Floats  # m on the frame
    y: Floats
    col: Floats  # on the population's chart
    row: Floats
    striking: Floats  # m2
    killing: Floats  # m2
    in_the_open: Floats  # m2: the killing area for people with no shelter
    to_end_x: Floats  # m from the impact to either end of that line
    to_end_y: Floats
    radius: Floats  # m
    seconds: Floats  # the time of flight whose failures it stands for
    rarity: Floats  # its weight over that of a plain draw: small in the tails
    replicate: Ints
    sample: Ints  # its path sample, as the batch's tile counts them


class PointLayer:
    """Lays the footprints of one outcome and batch along the route, on a `frame` in metres."""

    def __init__(self, mission: Mission, event: Event, batch: DrawBatch, footprints: Footprints, frame: Frame) -> None:
        tile = batch.tile
        self._batch = batch
        self._footprints = footprints
        self._area = fixed_area(event)
        self._width = lethal_width(mission, event) or np.inf
        to_frame = local_maps(tile.states, frame)
        on_frame = place(footprints, to_frame)
        to_frame[..., SQUARE_TERMS] = 0
        along, right = footprints.velocity
        velocity = place(replace(footprints, along=along, right=right), to_frame)
        self.on_chart: PlacedImpacts = place(footprints, tile.to_chart)
        position = np.stack(frame.index(tile.lon, tile.lat), axis=1)
        self.boxes = on_frame.boxes(tile, position)  # by path sample, on the frame
        self._origins = np.hstack([position, tile.position])
        areas = footprints.striking, footprints.killing, footprints.in_the_open
        self._values = (*on_frame.offsets, *self.on_chart.offsets, *areas, *velocity.offsets)

    def points(self, seconds: Floats, shares: Floats, within: Box = EVERYWHERE) -> Iterator[ImpactPoints]:
        """Those that lie `within` a box of the frame, some at a time.

        By path sample, `seconds` is the time in which the event can happen, and `shares` is about the share of the
        draws to lay there. Each sample takes the next run of every replicate. Where even the shortest runs are too
        many, neighbouring samples take turns with the replicates.
        """
        tile = self._batch.tile
        run = self._batch.run
        footprints = self._footprints
        is_distinct, stands_for = tile.distinct_samples()
        seconds = np.bincount(stands_for, seconds).astype(float)
        shares = np.minimum(np.bincount(stands_for, shares), 1)
        left, top, right, bottom = self.boxes[is_distinct].T
        is_near = (left <= within.right) & (within.left <= right) & (top <= within.bottom) & (within.top <= bottom)
        is_wanted = is_near & (seconds > 0)
        samples = np.flatnonzero(is_distinct)[is_wanted]
        size = run.count // run.replicate_count
        wanted = 2 ** np.ceil(np.log2(shares[is_wanted] * size))
        lengths = np.clip(wanted, min(_SHORTEST_RUN, size), size).astype(np.int64)
        turns = np.clip(lengths / wanted, 1, min(_MOST_TURNS, run.replicate_count)).astype(np.int64)
        seconds = seconds[is_wanted] * (footprints.probability * run.share)
        first_node = tile.first_node
        blend = tile.blend

        counts = lengths * run.replicate_count // turns
        starts = np.flatnonzero(np.diff((np.cumsum(counts) - counts) // _POINTS_AT_ONCE, prepend=-1))
        for part in np.split(np.arange(len(samples)), starts[1:]):
            values = np.empty((_ROWS, counts[part].sum()))
            labels = np.empty((2, values.shape[1]), np.int64)
            count = _lay(
                self._values,
                footprints.draws.weights,
                footprints.moment,
                samples[part],
                lengths[part],
                turns[part],
                seconds[part],
                first_node,
                blend,
                self._origins,
                run.replicates.start,
                run.replicate_count,
                self._area,
                self._width,
                np.array([within.left, within.top, within.right, within.bottom], float),
                values,
                labels,
            )
            if count:
                yield ImpactPoints(*values[:, :count], *labels[:, :count])


@helper
def _mark_within(
    ends: tuple[Singles, Singles, Singles, Singles],  # x at a stretch's first node and at its last, and then y
    moment: Singles,
    middle: float,
    span: float,
    box: tuple[float, float, float, float],
    is_within: Flags,  # filled
) -> bool:
    """Whether any impact lies in the box. Most runs miss a small box, so this loop stands apart to be vectorised."""
    first_x, last_x, first_y, last_y = ends
    left, top, right, bottom = box
    is_any = False
    for d in range(len(moment)):
        share = middle + span * moment[d]
        x = first_x[d] + share * (last_x[d] - first_x[d])
        y = first_y[d] + share * (last_y[d] - first_y[d])
        is_within[d] = (left <= x) & (x <= right) & (top <= y) & (y <= bottom)
        is_any |= is_within[d]
    return is_any


@helper
def _sum(values: Floats) -> float:
    total = 0.0
    for index in range(len(values)):
        total += values[index]
    return total


@kernel
def _lay(
    by_node: tuple[Singles, ...],  # each (node, draw), for the first rows of `values`
    weights: Floats,
    moment: Singles,
    samples: Ints,
    lengths: Ints,  # by entry of `samples`: its draws from each replicate
    turns: Ints,  # likewise: it takes one replicate in so many
    seconds: Floats,  # likewise
    first_node: Ints,
    blend: Floats,
    origins: Floats,  # by path sample: the aircraft, on the frame and on the chart
    first_replicate: int,
    replicates: int,
    area: float,  # m2, which scales the areas
    width: float,  # m of the strip that is swept
    within: Floats,
    values: Floats,  # filled
    labels: NDArray[np.int64],  # filled with the replicate and the path sample
) -> int:
    """Gives the number of points."""
    size = len(weights) // replicates
    left, top, right, bottom = within
    kept = np.empty(size, np.uint32)
    is_within = np.empty(size, np.bool_)
    count = 0
    for entry, s in enumerate(samples):
        first = first_node[s]
        last = first + (blend[s, 1] > 0)
        middle = blend[s, 0]
        span = blend[s, 1]
        seconds_each = seconds[entry] * turns[entry] / replicates
        xs = by_node[_X]
        ys = by_node[_Y]
        x = origins[s, _X]
        y = origins[s, _Y]
        box = left - x, top - y, right - x, bottom - y  # of the offsets
        for replicate in range(s % turns[entry], replicates, turns[entry]):
            start = replicate * size + s // turns[entry] * lengths[entry] % size
            run = slice(start, start + lengths[entry])
            ends = xs[first, run], xs[last, run], ys[first, run], ys[last, run]
            if not _mark_within(ends, moment[run], middle, span, box, is_within):
                continue
            total = _sum(weights[run])
            added = 0
            for d in range(np.uint64(start), np.uint64(start + lengths[entry])):
                kept[added] = d
                added += is_within[d - np.uint64(start)] & (weights[d] > 0)
            for row in range(len(by_node)):
                source = by_node[row]
                origin = origins[s, row] if row < _POSITIONS else 0.0
                for point in range(added):
                    d = kept[point]
                    share = middle + span * moment[d]
                    values[row, count + point] = (
                        origin + source[first, d] + share * (source[last, d] - source[first, d])
                    )
            for point in range(added):
                values[_SECONDS, count + point] = weights[kept[point]] * seconds_each / total
                values[_RARITY, count + point] = weights[kept[point]] * len(weights)
                labels[0, count + point] = first_replicate + replicate
                labels[1, count + point] = s
            count += added

    for point in range(count):
        striking = area * values[_STRIKING, point]
        radius = max(min(width / 2, np.sqrt(striking / np.pi)), _LEAST_RADIUS)
        half_length = max(striking - np.pi * radius * radius, 0.0) / (4 * radius)
        speed = max(np.sqrt(values[_TO_END_X, point] ** 2 + values[_TO_END_Y, point] ** 2), _LEAST_SPEED)
        values[_STRIKING, point] = striking
        values[_KILLING, point] *= area
        values[_IN_THE_OPEN, point] *= area
        values[_TO_END_X, point] *= half_length / speed
        values[_TO_END_Y, point] *= half_length / speed
        values[_RADIUS, point] = radius
    return count
