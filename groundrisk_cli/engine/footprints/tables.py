"""Footprints: wind-smeared impact distributions, weighted by lethal area and harm.

Each is binned along the population grid's own axes and summed into a table, from which the weight
that lands in any cell of that grid is four look-ups.
"""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.engine.footprints.terrain_window import TerrainWindow
from groundrisk_cli.engine.sampling.tiles import Tile
from groundrisk_cli.physics.arrays import Floats, Singles, singles
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import FailureStates, Planned
from groundrisk_cli.physics.impact import impacts
from groundrisk_cli.physics.kernel import helper, kernel
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.spec.mission import Mission

_NARROWEST = 1e-5  # cells: a footprint with no spread still needs a width


@dataclass(frozen=True)
class Footprints:
    """One a knot. Positions are (col, row) offsets on the chart from the aircraft."""

    table: Floats  # (knot, row edge, col edge, weight): sums of probability, striking area and killing area
    corner: Floats
    extent: Floats
    mean: Floats
    out_of_range: Floats  # share of the draws
    impacts: Singles  # (knot, col or row or killing area, draw). It has no draws unless they are to be kept

    @classmethod
    def blank(cls, knots: int, bins: int, kept: int = 0) -> "Footprints":
        corner, extent, mean = np.zeros((3, knots, 2))
        return cls(
            np.empty((knots, bins + 1, bins + 1, 3)),
            corner,
            extent,
            mean,
            np.zeros(knots),
            np.empty((knots, 3, kept), np.float32),
        )


class FootprintBuilder:
    def __init__(self, mission: Mission, draws: Draws) -> None:
        self._states = FailureStates(mission.wind, mission.aircraft.navigation, draws)
        self._moment = self._states.moment

    def build(
        self,
        tile: Tile,
        outcome: Outcome,
        lethality: Lethality,
        view: TerrainWindow | None,
        into: Footprints,
        knots: slice,
    ) -> None:
        planned = Planned(*(getattr(tile.knots, field.name)[knots] for field in fields(Planned)))
        state = self._states.at(planned, outcome.feels_wind)
        landed, fall = impacts(state, outcome, view.of(knots) if view else None)
        striking, killing = lethality.areas(landed)
        into.out_of_range[knots] = 0 if fall.out_of_range is None else fall.out_of_range.mean(axis=1)
        col, row = singles(2, self._moment)
        if planned.turn.any():
            _follow_turns(landed.along, landed.right, self._moment, tile.sample_length[knots], planned.turn)
        _accumulate(
            landed.along,
            landed.right,
            striking,
            killing,
            self._moment,
            tile.sample_length[knots],
            tile.to_chart[knots].astype(np.float32),
            col,
            row,
            np.empty(len(row), np.int32),
            into.table[knots],
            into.corner[knots],
            into.extent[knots],
            into.mean[knots],
            into.impacts[knots],
        )


@kernel
def _follow_turns(along: Singles, right: Singles, moment: Singles, sample_length: Floats, turn: Floats) -> None:
    """From the frame of each draw's own moment on an arc to that of the arc's middle."""
    one, half, sixth = np.float32(1), np.float32(1 / 2), np.float32(1 / 6)
    for k in range(along.shape[0]):
        whole, length = np.float32(turn[k]), np.float32(sample_length[k])
        for d in range(along.shape[1]):
            by, a, r = whole * moment[d], along[k, d], right[k, d]
            cos, sin = one - half * by * by, by - sixth * by * by * by
            along[k, d], right[k, d] = a * cos - r * sin, a * sin + r * cos + half * moment[d] * length * by


@helper
def _place(
    along: Singles, right: Singles, moment: Singles, length: np.float32, terms: Singles, placed: Singles
) -> tuple[float, float, float]:
    """Offsets along one axis of the chart, with their least, greatest and mean."""
    t0, t1, t2, t3, t4 = terms[0], terms[1], terms[2], terms[3], terms[4]
    for d in range(len(placed)):
        a, r = along[d] + moment[d] * length, right[d]
        placed[d] = a * (t0 + a * t2 + r * t3) + r * (t1 + r * t4)
    total = 0.0
    for d in range(len(placed)):
        total += placed[d]
    # Floats order as their bits do once negative ones are flipped, and integer extremes vectorise.
    bits = placed.view(np.int32)
    least, most = np.int32(0x7FFFFFFF), np.int32(-0x7FFFFFFF)
    for d in range(len(bits)):
        ordered = np.int32(bits[d] ^ ((bits[d] >> 31) & 0x7FFFFFFF))
        least, most = min(least, ordered), max(most, ordered)
    low = np.int32(least ^ ((least >> 31) & 0x7FFFFFFF)).view(np.float32)
    high = np.int32(most ^ ((most >> 31) & 0x7FFFFFFF)).view(np.float32)
    return np.float64(low), np.float64(high), total / len(placed)


@kernel
def _accumulate(
    along: Singles,
    right: Singles,
    striking: Singles,
    killing: Singles,
    moment: Singles,
    sample_length: Floats,
    to_chart: Singles,
    col: Singles,
    row: Singles,
    slots: NDArray[np.int32],
    table: Floats,
    corner: Floats,
    extent: Floats,
    mean: Floats,
    kept: Singles,
) -> None:
    draws, bins = along.shape[1], table.shape[1] - 1
    for k in range(along.shape[0]):
        for axis in range(2):
            placed = row if axis else col
            low, high, mean[k, axis] = _place(
                along[k], right[k], moment, np.float32(sample_length[k]), to_chart[k, axis], placed
            )
            corner[k, axis], extent[k, axis] = low, max(high - low, _NARROWEST)
        for d in range(kept.shape[2]):
            kept[k, 0, d], kept[k, 1, d], kept[k, 2, d] = col[d], row[d], killing[k, d]
        sums = table[k].reshape(-1)
        for n in range(len(sums)):
            sums[n] = 0.0
        left, top = np.float32(corner[k, 0]), np.float32(corner[k, 1])
        across, down = np.float32(bins / extent[k, 0]), np.float32(bins / extent[k, 1])
        stride, last = 3 * (bins + 1), np.int32(bins - 1)
        for d in range(draws):
            i = max(min(np.int32((col[d] - left) * across), last), np.int32(0))
            j = max(min(np.int32((row[d] - top) * down), last), np.int32(0))
            slots[d] = (j + 1) * stride + 3 * (i + 1)
        one, two = np.uint64(1), np.uint64(2)
        for d in range(draws):
            slot = np.uint64(slots[d])
            sums[slot] += 1.0
            sums[slot + one] += striking[k, d]
            sums[slot + two] += killing[k, d]
        share = 1 / draws
        for edge in range(1, bins + 1):
            above, here = table[k, edge - 1], table[k, edge]
            probability = struck = killed = 0.0
            for c in range(bins + 1):
                probability += here[c, 0]
                struck += here[c, 1]
                killed += here[c, 2]
                here[c, 0] = above[c, 0] + share * probability
                here[c, 1] = above[c, 1] + share * struck
                here[c, 2] = above[c, 2] + share * killed
