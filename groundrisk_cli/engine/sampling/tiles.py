"""Runs of neighbouring stretches, each placed on a chart of the population."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from groundrisk_cli.engine.sampling.states import planned_states
from groundrisk_cli.engine.sampling.stretches import LEAST_REACH, REACH_PER_HEIGHT, is_sloped
from groundrisk_cli.flight.segments import Segments, fractions
from groundrisk_cli.ground.charts import Chart
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.ground.zoned import Zoned
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.earth import Disc, travel
from groundrisk_cli.physics.failure_state import Planned

_LONGEST = 40_000.0  # m of path
_LONGEST_CELLS = 256
_END_INSET = 1e-4  # of a stretch: its ends may lie on the height where a descent changes
_STENCIL_STEP = 500.0  # m
_STENCIL = np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1)], dtype=float)


@dataclass(frozen=True)
class Tile:
    """A knot is a state at which a footprint is built."""

    population: Zoned  # of its period
    chart: Chart
    states: Segments  # by knot
    knots: Planned
    sample_length: Floats  # by knot: m of path that one of its samples stands for
    to_chart: Floats  # by knot: (col, row) by (a, r, a2, ar, r2), for offsets a along the leg and r to its right
    samples: slice  # of the flight's
    position: Floats  # by sample: (col, row)
    first_knot: Ints  # by sample
    blend: Floats  # by sample: the weight of the knot after the first


def lay_tiles(stretches: Segments, counts: Ints, ground: Ground, most_knots: int, finest: float) -> Iterator[Tile]:
    """`finest` is the cell size [m] of the finest data that is read."""
    # In a turn every sample has its own heading, and so its own footprint.
    parts = np.where(stretches.turn != 0, counts, 1)
    if parts.max() > 1:
        stretches, counts = stretches.split(parts), np.repeat(counts // parts, parts)
    knots = 1 + is_sloped(stretches).astype(np.int64)
    longest = min(_LONGEST, _LONGEST_CELLS * finest)
    knot_ends, sample_ends, ends = np.cumsum(knots), np.cumsum(counts), stretches.distance + stretches.travelled
    period = ground.period_at(stretches.time + stretches.duration / 2)
    first = 0
    while first < len(stretches):
        by_knots = np.searchsorted(knot_ends, knot_ends[first] - knots[first] + most_knots, side="right")
        by_length = np.searchsorted(ends, stretches.distance[first] + longest, side="right")
        part = slice(
            first, max(int(min(by_knots, by_length, np.searchsorted(period, period[first], side="right"))), first + 1)
        )
        samples = slice(int(sample_ends[first] - counts[first]), int(sample_ends[part.stop - 1]))
        yield _tile(stretches[part], counts[part], knots[part], samples, ground.periods[period[first]])
        first = part.stop


def _tile(stretches: Segments, counts: Ints, knots: Ints, samples: slice, population: Zoned) -> Tile:
    owner, start, end = fractions(knots)
    states = stretches[owner].at(np.where(knots[owner] == 1, 0.5, np.where(start == 0, _END_INSET, 1 - _END_INSET)))
    # This only picks the chart: ground past it is read all the same.
    reach = LEAST_REACH + REACH_PER_HEIGHT * states.height.max() + stretches.length.max() / 2
    chart = population.chart(Disc.around(states.lon, states.lat, float(reach)))
    parent, start, end = fractions(counts)
    middle = (start + end) / 2
    lon, lat, _ = stretches.place(middle, parent)
    return Tile(
        population=population,
        chart=chart,
        states=states,
        knots=planned_states(states, is_spread=True),
        sample_length=(stretches.length / counts)[owner],
        to_chart=local_maps(states, chart),
        samples=samples,
        position=np.stack(chart.index(lon, lat), axis=1),
        first_knot=(np.cumsum(knots) - knots)[parent],
        blend=middle * (knots[parent] - 1),
    )


def local_maps(states: Segments, chart: Chart) -> Floats:
    """Second-order maps from metres to the chart. They carry its rotation, scale, shear and curvature."""
    along, right = _STENCIL.T
    bearing, distance = np.degrees(np.arctan2(right, along)), np.hypot(along, right) * _STENCIL_STEP
    lon, lat, _ = travel(states.lon[:, None], states.lat[:, None], states.azimuth[:, None] + bearing, distance)
    index = np.stack(chart.index(lon, lat), axis=1)
    ahead, behind, starboard, port, far, near = np.moveaxis(index[..., 1:] - index[..., :1], -1, 0)
    square_a, square_r = (ahead + behind) / 2, (starboard + port) / 2
    terms = [(ahead - behind) / 2, (starboard - port) / 2, square_a, (far + near) / 2 - square_a - square_r, square_r]
    return np.asarray(np.stack(terms, axis=-1) / _STENCIL_STEP ** np.array([1, 1, 2, 2, 2]))
