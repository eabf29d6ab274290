"""Footprints: wind-smeared impact distributions, weighted by lethal area and harm.

Each is binned along the population grid's own axes and summed into a table, from which the weight
that lands in any cell of that grid is four look-ups.
"""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from groundrisk_cli.engine.footprints.terrain_window import TerrainWindow
from groundrisk_cli.engine.sampling.tiles import Tile
from groundrisk_cli.physics.arrays import Floats, Singles, empty_singles
from groundrisk_cli.physics.descents.contract import Outcome
from groundrisk_cli.physics.draws import Draws
from groundrisk_cli.physics.failure_state import FailureSampler, PlannedStates
from groundrisk_cli.physics.impact import impacts
from groundrisk_cli.physics.kernel import helper, kernel
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.spec.mission import Mission

_NARROWEST = 1e-5  # cells: a footprint with no spread still needs a width
_MAGNITUDE_BITS = 0x7FFFFFFF  # of a float32: all but its sign
_SIGN_BIT = 31  # of a float32

# The axes of a chart.
_COL = 0
_ROW = 1
_AXES = 2
# What is kept of an impact: its column, its row, and then its killing area.
_KILLING_AREA = 2
_IMPACT_VALUES = 3
# The weights of a table.
_PROBABILITY = 0
_STRIKING = 1
_KILLING = 2
_WEIGHTS = 3
# The terms of `local_maps`.
_ALONG = 0
_RIGHT = 1
_ALONG_SQUARED = 2
_MIXED = 3
_RIGHT_SQUARED = 4


@dataclass(frozen=True)
class Footprints:
    """One footprint for each node of a tile. Positions are (col, row) offsets on the chart from the aircraft."""

    table: Floats  # (node, row edge, col edge, weight): sums of probability, striking area and killing area [m2]
    corner: Floats  # the least column and row of any impact
    extent: Floats  # cells from there to the greatest
    mean: Floats  # of the impacts
    out_of_range: Floats  # share of the draws for which the solver does not hold
    impacts: Singles  # (node, col or row or killing area, draw). It has no draws unless they are to be kept

    @classmethod
    def blank(cls, nodes: int, bins: int, kept_draws: int = 0) -> "Footprints":
        """Room for that many footprints of `bins` by `bins`, for a `FootprintBuilder` to fill."""
        return cls(
            table=np.empty((nodes, bins + 1, bins + 1, _WEIGHTS)),
            corner=np.zeros((nodes, _AXES)),
            extent=np.zeros((nodes, _AXES)),
            mean=np.zeros((nodes, _AXES)),
            out_of_range=np.zeros(nodes),
            impacts=np.empty((nodes, _IMPACT_VALUES, kept_draws), np.float32),
        )

    @property
    def bins(self) -> int:
        """Along each side of a footprint."""
        return int(self.table.shape[1]) - 1


class FootprintBuilder:
    """Builds the footprints of one mission, all from the same draws."""

    def __init__(self, mission: Mission, draws: Draws) -> None:
        self._failures = FailureSampler(mission.wind, mission.aircraft.navigation, draws)
        self._moment = self._failures.moment  # by draw: when it fails, in path samples from the middle of its own

    def build(
        self,
        tile: Tile,
        outcome: Outcome,
        lethality: Lethality,
        terrain: TerrainWindow | None,
        into: Footprints,
        nodes: slice,
    ) -> None:
        """Writes the footprints of some of the tile's `nodes`. Other threads may write other nodes meanwhile."""
        planned = PlannedStates(*(getattr(tile.nodes, field.name)[nodes] for field in fields(PlannedStates)))
        state = self._failures.at(planned, outcome.feels_wind)
        landed, fall = impacts(state, outcome, terrain.surface_for(nodes) if terrain else None)
        striking, killing = lethality.areas(landed)
        into.out_of_range[nodes] = 0 if fall.out_of_range is None else fall.out_of_range.mean(axis=1)
        col, row = empty_singles(_AXES, self._moment)
        if planned.turn.any():
            _follow_turns(landed.along, landed.right, self._moment, tile.sample_length[nodes], planned.turn)
        _accumulate(
            landed.along,
            landed.right,
            striking,
            killing,
            self._moment,
            tile.sample_length[nodes],
            tile.to_chart[nodes].astype(np.float32),
            col,
            row,
            np.empty(len(row), np.int32),
            into.table[nodes],
            into.corner[nodes],
            into.extent[nodes],
            into.mean[nodes],
            into.impacts[nodes],
        )


@kernel
def _follow_turns(along: Singles, right: Singles, moment: Singles, sample_length: Floats, turn: Floats) -> None:
    """Moves impacts from the frame of each draw's own moment on an arc to that of the arc's middle."""
    one = np.float32(1)
    half = np.float32(1 / 2)
    sixth = np.float32(1 / 6)
    for node in range(along.shape[0]):
        sample_turn = np.float32(turn[node])
        length = np.float32(sample_length[node])
        for draw in range(along.shape[1]):
            angle = sample_turn * moment[draw]
            ahead = along[node, draw]
            aside = right[node, draw]
            # The angle is small, so the first terms of the series serve.
            cos = one - half * angle * angle
            sin = angle - sixth * angle * angle * angle
            turned_along = ahead * cos - aside * sin
            turned_right = ahead * sin + aside * cos + half * moment[draw] * length * angle
            along[node, draw] = turned_along
            right[node, draw] = turned_right


@helper
def _place(
    along: Singles, right: Singles, moment: Singles, length: np.float32, terms: Singles, placed: Singles
) -> tuple[float, float, float]:
    """Writes the offsets along one axis of the chart to `placed`. Gives their least, greatest and mean."""
    per_along = terms[_ALONG]
    per_right = terms[_RIGHT]
    per_along_squared = terms[_ALONG_SQUARED]
    per_mixed = terms[_MIXED]
    per_right_squared = terms[_RIGHT_SQUARED]
    for draw in range(len(placed)):
        a = along[draw] + moment[draw] * length
        r = right[draw]
        placed[draw] = a * (per_along + a * per_along_squared + r * per_mixed) + r * (per_right + r * per_right_squared)
    total = 0.0
    for draw in range(len(placed)):
        total += placed[draw]
    # Floats order as their bits do once negative ones are flipped, and integer extremes vectorise.
    bits = placed.view(np.int32)
    least = np.int32(_MAGNITUDE_BITS)
    most = np.int32(-_MAGNITUDE_BITS)
    for draw in range(len(bits)):
        ordered = np.int32(bits[draw] ^ ((bits[draw] >> _SIGN_BIT) & _MAGNITUDE_BITS))
        least = min(least, ordered)
        most = max(most, ordered)
    low = np.int32(least ^ ((least >> _SIGN_BIT) & _MAGNITUDE_BITS)).view(np.float32)
    high = np.int32(most ^ ((most >> _SIGN_BIT) & _MAGNITUDE_BITS)).view(np.float32)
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
    """Fills the last five arguments, as `Footprints` describes them. `col`, `row` and `slots` are working space."""
    draws = along.shape[1]
    bins = table.shape[1] - 1
    for node in range(along.shape[0]):
        # Place the impacts on the chart.
        for axis in range(_AXES):
            placed = row if axis == _ROW else col
            low, high, mean[node, axis] = _place(
                along[node], right[node], moment, np.float32(sample_length[node]), to_chart[node, axis], placed
            )
            corner[node, axis] = low
            extent[node, axis] = max(high - low, _NARROWEST)
        for draw in range(kept.shape[2]):
            kept[node, _COL, draw] = col[draw]
            kept[node, _ROW, draw] = row[draw]
            kept[node, _KILLING_AREA, draw] = killing[node, draw]

        # Add each to its bin. The table's first row and column stay 0.
        sums = table[node].reshape(-1)
        for index in range(len(sums)):
            sums[index] = 0.0
        left = np.float32(corner[node, _COL])
        top = np.float32(corner[node, _ROW])
        bins_a_col = np.float32(bins / extent[node, _COL])
        bins_a_row = np.float32(bins / extent[node, _ROW])
        stride = _WEIGHTS * (bins + 1)
        last_bin = np.int32(bins - 1)
        for draw in range(draws):
            bin_col = max(min(np.int32((col[draw] - left) * bins_a_col), last_bin), np.int32(0))
            bin_row = max(min(np.int32((row[draw] - top) * bins_a_row), last_bin), np.int32(0))
            slots[draw] = (bin_row + 1) * stride + _WEIGHTS * (bin_col + 1)
        to_striking = np.uint64(_STRIKING)
        to_killing = np.uint64(_KILLING)
        for draw in range(draws):
            slot = np.uint64(slots[draw])
            sums[slot] += 1.0
            sums[slot + to_striking] += striking[node, draw]
            sums[slot + to_killing] += killing[node, draw]

        # Sum the bins along the rows and down the columns, into a summed-area table.
        share = 1 / draws
        for row_edge in range(1, bins + 1):
            above = table[node, row_edge - 1]
            here = table[node, row_edge]
            probability = struck = killed = 0.0
            for col_edge in range(bins + 1):
                probability += here[col_edge, _PROBABILITY]
                struck += here[col_edge, _STRIKING]
                killed += here[col_edge, _KILLING]
                here[col_edge, _PROBABILITY] = above[col_edge, _PROBABILITY] + share * probability
                here[col_edge, _STRIKING] = above[col_edge, _STRIKING] + share * struck
                here[col_edge, _KILLING] = above[col_edge, _KILLING] + share * killed
