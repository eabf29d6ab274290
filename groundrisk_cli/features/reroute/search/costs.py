"""What each metre of flight costs, by place, heading and height. It guides the search, and is never a result."""

import math
from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.engine.field.cruise import Cruise, all_round
from groundrisk_cli.engine.field.field import risk_field
from groundrisk_cli.engine.field.grid import FieldGrid
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.reroute.handling import HEADINGS, Handling
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.regridding import between_nodes
from groundrisk_cli.physics.arrays import Flags, Floats, Singles
from groundrisk_cli.physics.kernel import inlined, kernel

_CELLS, _FINEST, _NODES = 600_000, 2.0, 33  # in all; m; a side, that are placed exactly
_MOST_PERIODS = 4
_UNKNOWN = 30.0  # times the original's mean risk, for an impact outside the data
# The metres of flight that count for one of barred way, and for one of rise or of fall past the aircraft's gradient.
_BARRED, _TOO_STEEP, _DROPS = 1000.0, 30.0, 3.0


@dataclass(frozen=True)
class Costs:
    """Risk is in metres of the original route, at its mean risk."""

    corner: Floats  # x and y of the first node
    cell: float
    levels: Floats  # heights, evenly spaced
    risk: Singles  # (level, row, col, heading): per metre
    ground: Singles  # (row, col, 1 where the way is barred or its elevation)
    by_heading: Floats  # 1 where the wind bars it
    gradients: tuple[float, float]  # of the ground, up and down, that the aircraft can follow

    def of_legs(self, starts: Floats, ends: Floats) -> Floats:
        """Rows of risk, length, and further metres for all that is wrong with each. Points are x, y and height."""
        found, span = np.empty((3, len(starts))), float(self.levels[-1] - self.levels[0])
        origin = np.append(self.corner, self.levels[0])
        scale = np.array([1 / self.cell, 1 / self.cell, (len(self.levels) - 1) / span if span else 0])
        first, last = ((points - origin) * scale for points in (starts, ends))
        _along(first, last, self.risk, self.ground, self.by_heading, self.cell, *self.gradients, found)
        return found


def lay_costs(
    case: Case,
    frame: Frame,
    bounds: Floats,
    cruise: Cruise,
    levels: Floats,
    handling: Handling,
    per_metre: float,
    workers: Threads,
) -> Costs:
    """`per_metre` is the original's mean risk. Where the people change during the flight, the worst counts."""
    cell = max(math.sqrt(np.prod(bounds[2:] - bounds[:2]) / _CELLS), _FINEST)
    cols, rows = np.ceil((bounds[2:] - bounds[:2]) / cell).astype(int) + 2
    corner, headings = bounds[:2] - cell / 2, all_round(HEADINGS)
    axes = (np.linspace(-0.5, n - 0.5, _NODES) * cell + start for n, start in zip((cols, rows), corner, strict=True))
    lon, lat = frame.position(*np.meshgrid(*axes))

    def places(wanted: Flags) -> tuple[Floats, Floats]:
        row, col = np.nonzero(wanted)
        return frame.position(corner[0] + col * cell, corner[1] + row * cell)

    risk, ground = np.zeros((len(levels), rows, cols, HEADINGS), np.float32), np.zeros((rows, cols, 2), np.float32)
    per_rate = (handling.pace(headings) / 3600 / per_metre).astype(np.float32)
    periods = {(id(each.source), *map(id, each.zones)): each for each in case.ground.periods}.values()
    for population in sorted(periods, key=lambda each: -len(each.zones))[:_MOST_PERIODS]:
        grid = FieldGrid.over(population, lon, lat, cell)
        at = between_nodes(rows, _NODES) @ grid.fractional(lon, lat) @ between_nodes(cols, _NODES).T
        source = population.source
        for level, height in zip(risk, levels.tolist(), strict=True):
            field = risk_field(
                case.mission, population, grid, replace(cruise, height=height), headings, workers, is_rough=True
            )
            found = _taken(np.concatenate([field.bands, field.outside[None]]), at)
            outside = found[..., -1:] * isinstance(source, MappedPopulation)
            np.maximum(level, found[..., :-1] * per_rate + _UNKNOWN * outside, out=level)
        if isinstance(source, MappedPopulation):
            doubted = (outside[..., 0] > 0) | all(event.flies_away for event in cruise.events(case.mission))
            if doubted.any():
                ground[doubted, 0] += source.at(*places(doubted))[:, Layer.OUTSIDE] > 0
    if case.terrain:
        elevation = case.terrain.elevation_or_nan(*places(np.ones((rows, cols), bool))).reshape(rows, cols)
        ground[..., 0] += np.isnan(elevation)
        ground[..., 1] = np.nan_to_num(elevation)
    slows_down = case.mission.aircraft.kind != "fixed_wing"
    gradients = (1e9, 1e9) if slows_down else (handling.climb, handling.descent)
    return Costs(corner, cell, levels, risk, ground, handling.cannot_hold(headings), gradients)


def _taken(bands: Singles, at: Floats) -> Singles:
    """Between their cells: (row, col, band)."""
    _, rows, cols = bands.shape
    values = np.pad(np.moveaxis(bands, 0, -1), ((0, 1), (0, 1), (0, 0)), mode="edge")
    (down, row), (across, col) = (np.modf(axis.clip(0, n - 1)) for axis, n in zip(at, (rows, cols), strict=True))
    found, row, col = np.zeros((*row.shape, len(bands)), np.float32), row.astype(int), col.astype(int)
    for j, i in np.ndindex(2, 2):
        share = (down if j else 1 - down) * (across if i else 1 - across)
        found += share.astype(np.float32)[..., None] * values[row + j, col + i]
    return found


@inlined
def _between(values: Singles, row: int, col: int, down: float, across: float, last: int) -> float:
    upper = values[row, col, last] + across * (values[row, col + 1, last] - values[row, col, last])
    lower = values[row + 1, col, last] + across * (values[row + 1, col + 1, last] - values[row + 1, col, last])
    return float(upper + down * (lower - upper))


@kernel
def _along(
    starts: Floats,
    ends: Floats,
    risk: Singles,
    ground: Singles,
    by_heading: Floats,
    cell: float,
    climb: float,
    descent: float,
    found: Floats,
) -> None:
    levels, rows, cols, headings = risk.shape
    for leg in range(len(starts)):
        x0, y0, z0 = starts[leg, 0], starts[leg, 1], starts[leg, 2]
        dx, dy, dz = ends[leg, 0] - x0, ends[leg, 1] - y0, ends[leg, 2] - z0
        cells, way = math.sqrt(dx * dx + dy * dy), (math.atan2(dx, dy) / (2 * math.pi) + 1) * headings
        first, second, turn = int(way) % headings, (int(way) + 1) % headings, way - int(way)
        count = int(cells) + 1
        step, total, wrong, before = cells * cell / count, 0.0, 0.0, 0.0
        for sample in range(count):
            share = (sample + 0.5) / count
            x, y, z = x0 + share * dx, y0 + share * dy, min(max(z0 + share * dz, 0.0), levels - 1.0)
            col, row = min(max(int(x), 0), cols - 2), min(max(int(y), 0), rows - 2)
            across, down = min(max(x - col, 0.0), 1.0), min(max(y - row, 0.0), 1.0)
            for level in range(int(z), min(int(z) + 2, levels)):
                one = _between(risk[level], row, col, down, across, first)
                other = _between(risk[level], row, col, down, across, second)
                total += (1 - abs(z - level)) * (one + turn * (other - one))
            is_off = x < 0 or y < 0 or x > cols - 1 or y > rows - 1
            wrong += _BARRED * step * (_between(ground, row, col, down, across, 0) + is_off)
            elevation = _between(ground, row, col, down, across, 1)
            if sample:
                rise = elevation - before
                past = _TOO_STEEP * max(rise - climb * step, 0.0) + _DROPS * max(-rise - descent * step, 0.0)
                wrong += past * count / (count - 1)
            before = elevation
        wrong += _BARRED * cells * cell * (by_heading[first] + turn * (by_heading[second] - by_heading[first]))
        found[0, leg], found[1, leg], found[2, leg] = total * step, cells * cell, wrong
