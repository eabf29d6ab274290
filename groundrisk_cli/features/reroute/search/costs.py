"""What a straight leg costs, summed over a map of costs. It guides the search, and is never a result.

Every cost is in metres of flight. A risk counts as the metres of the original route that carry as much, at its mean.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from groundrisk_cli.engine.parallel.threads import Threads, batches
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.kernel import helper, kernel

# The layers of `Costs.ground`.
BARRED = 0  # 1 or more where the way is barred
ELEVATION = 1  # m
GROUND_LAYERS = 2

_BARRED_PENALTY = 1000.0  # m of flight that count for one metre of barred way
_CLIMB_PENALTY = 30.0  # m of flight for each metre that the ground rises past the aircraft's gradient
_DROP_PENALTY = 3.0  # m of flight for each metre that it falls past that
_WORTH_SHARING = 256  # legs, from which the threads share them

# The kernel's axes of a point. It may use no constant of another file.
_COL = 0
_ROW = 1
_LEVEL = 2


class LegCosts(NamedTuple):
    """By leg, in metres of flight."""

    risk: Floats
    length: Floats
    penalty: Floats  # for all that is wrong with it


@dataclass(frozen=True)
class Costs:
    """The cost of each metre of flight, by place, heading and height, at the nodes of a square grid."""

    corner: Floats  # x and y of the first node, in metres
    cell: float  # m between nodes
    levels: Floats  # heights in metres, evenly spaced
    risk: Singles  # (level, row, col, heading): for each metre
    ground: Singles  # (row, col, BARRED or ELEVATION)
    barred_headings: Floats  # by heading: 1 where the wind bars it
    climb: float  # the steepest rise of the ground that the aircraft can follow, in metres for each metre
    descent: float  # the steepest fall
    workers: Threads

    def along(self, starts: Floats, ends: Floats) -> LegCosts:
        """The costs of straight legs. Each end is a row of x, y and height, in metres."""
        height_span = float(self.levels[-1] - self.levels[0])
        levels_per_metre = (len(self.levels) - 1) / height_span if height_span else 0
        origin = np.append(self.corner, self.levels[0])
        nodes_per_metre = np.array([1 / self.cell, 1 / self.cell, levels_per_metre])
        costs = LegCosts(*np.empty((len(LegCosts._fields), len(starts))))
        starts = np.ascontiguousarray(starts, float)
        ends = np.ascontiguousarray(ends, float)
        the_map = self.risk, self.ground, self.barred_headings, self.cell, self.climb, self.descent

        def add_up(legs: slice) -> None:
            _sum_along_legs(
                starts[legs], ends[legs], origin, nodes_per_metre, *the_map, *(column[legs] for column in costs)
            )

        if len(starts) < _WORTH_SHARING:
            add_up(slice(None))
        else:
            self.workers.run(add_up, batches(len(starts), math.ceil(len(starts) / (2 * self.workers.threads))))
        return costs


@helper
def _bilinear(values: Singles, row: int, col: int, down: float, across: float, layer: int) -> float:
    upper = values[row, col, layer] + across * (values[row, col + 1, layer] - values[row, col, layer])
    lower = values[row + 1, col, layer] + across * (values[row + 1, col + 1, layer] - values[row + 1, col, layer])
    return float(upper + down * (lower - upper))


@kernel
def _sum_along_legs(
    starts: Floats,
    ends: Floats,
    origin: Floats,  # m: the first node of the lowest level
    nodes_per_metre: Floats,
    risk: Singles,
    ground: Singles,
    barred_headings: Floats,
    cell: float,
    climb: float,
    descent: float,
    leg_risk: Floats,
    leg_length: Floats,
    leg_penalty: Floats,
) -> None:
    """Fills the last three, from about one sample for each cell of a leg."""
    levels, rows, cols, headings = risk.shape
    for leg in range(len(starts)):
        x0 = (starts[leg, _COL] - origin[_COL]) * nodes_per_metre[_COL]
        y0 = (starts[leg, _ROW] - origin[_ROW]) * nodes_per_metre[_ROW]
        z0 = (starts[leg, _LEVEL] - origin[_LEVEL]) * nodes_per_metre[_LEVEL]
        dx = (ends[leg, _COL] - starts[leg, _COL]) * nodes_per_metre[_COL]
        dy = (ends[leg, _ROW] - starts[leg, _ROW]) * nodes_per_metre[_ROW]
        dz = (ends[leg, _LEVEL] - starts[leg, _LEVEL]) * nodes_per_metre[_LEVEL]
        cells = math.sqrt(dx * dx + dy * dy)
        # The leg's heading lies between two that are mapped. A whole turn is added to keep it positive.
        heading = (math.atan2(dx, dy) / (2 * math.pi) + 1) * headings
        left = int(heading) % headings
        right = (int(heading) + 1) % headings
        to_right = heading - int(heading)
        samples = int(cells) + 1
        step = cells * cell / samples  # m
        risk_sum = 0.0
        penalty = 0.0
        last_elevation = 0.0
        for sample in range(samples):
            share = (sample + 0.5) / samples
            x = x0 + share * dx
            y = y0 + share * dy
            z = min(max(z0 + share * dz, 0.0), levels - 1.0)
            col = min(max(int(x), 0), cols - 2)
            row = min(max(int(y), 0), rows - 2)
            across = min(max(x - col, 0.0), 1.0)
            down = min(max(y - row, 0.0), 1.0)
            for level in range(int(z), min(int(z) + 2, levels)):
                on_left = _bilinear(risk[level], row, col, down, across, left)
                on_right = _bilinear(risk[level], row, col, down, across, right)
                risk_sum += (1 - abs(z - level)) * (on_left + to_right * (on_right - on_left))
            is_off_the_map = x < 0 or y < 0 or x > cols - 1 or y > rows - 1
            penalty += _BARRED_PENALTY * step * (_bilinear(ground, row, col, down, across, BARRED) + is_off_the_map)
            elevation = _bilinear(ground, row, col, down, across, ELEVATION)
            if sample:
                rise = elevation - last_elevation
                for_climb = _CLIMB_PENALTY * max(rise - climb * step, 0.0)
                for_drop = _DROP_PENALTY * max(-rise - descent * step, 0.0)
                # There is one rise fewer than there are samples.
                penalty += (for_climb + for_drop) * samples / (samples - 1)
            last_elevation = elevation
        if_barred = _BARRED_PENALTY * cells * cell
        penalty += if_barred * (barred_headings[left] + to_right * (barred_headings[right] - barred_headings[left]))
        leg_risk[leg] = risk_sum * step
        leg_length[leg] = cells * cell
        leg_penalty[leg] = penalty
