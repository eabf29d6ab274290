"""Maps the cost of each metre of flight over the area of the search, from rough fields of risk."""

import math
from dataclasses import dataclass, replace

import numpy as np

from groundrisk_cli.engine.field.cruise import Cruise, even_headings
from groundrisk_cli.engine.field.field import risk_field
from groundrisk_cli.engine.field.grid import FieldGrid
from groundrisk_cli.engine.parallel.threads import Threads
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.reroute.handling import Handling
from groundrisk_cli.features.reroute.search.costs import BARRED, ELEVATION, GROUND_LAYERS, Costs
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.ground.mapped import MappedPopulation
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.ground.regridding import node_weights
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.physics.arrays import Flags, Floats, Singles
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.spec.units import SECONDS_PER_HOUR

_CELLS = 600_000  # in all
_FINEST_CELL = 2.0  # m
_EXACT_NODES = 33  # along each side, that are placed exactly on the population's grid. The rest are interpolated
_HEADINGS = 16  # on which the risk is mapped
_MOST_PERIODS = 4  # with different people, that are mapped
_OUTSIDE_RISK = 30.0  # times the original's mean risk, for an impact outside the data
_ANY_GRADIENT = 1e9  # m for each metre: an aircraft that can slow down follows any slope


@dataclass(frozen=True)
class SearchArea:
    """The box within which a route is sought."""

    frame: Frame
    low: Floats  # its least x and y, in metres
    high: Floats  # its greatest
    levels: Floats  # the heights of cruise in metres: evenly spaced, from the lowest up


@dataclass(frozen=True)
class _CostNodes:
    """A square grid that covers an area, with half a cell or more to spare on each side."""

    frame: Frame
    corner: Floats  # x and y of the first node, in metres
    cell: float  # m
    rows: int
    cols: int

    @classmethod
    def over(cls, area: SearchArea) -> "_CostNodes":
        size = area.high - area.low
        cell = max(math.sqrt(np.prod(size) / _CELLS), _FINEST_CELL)
        cols, rows = np.ceil(size / cell).astype(int) + 2
        return cls(area.frame, area.low - cell / 2, cell, rows, cols)

    def outline(self) -> tuple[Floats, Floats]:
        """Longitudes and latitudes of a square array of points, from edge to edge."""
        first_x, first_y = self.corner
        x = np.linspace(-0.5, self.cols - 0.5, _EXACT_NODES) * self.cell + first_x
        y = np.linspace(-0.5, self.rows - 0.5, _EXACT_NODES) * self.cell + first_y
        return self.frame.position(*np.meshgrid(x, y))

    def positions(self, wanted: Flags) -> tuple[Floats, Floats]:
        """Longitudes and latitudes of the nodes that are wanted."""
        first_x, first_y = self.corner
        row, col = np.nonzero(wanted)
        return self.frame.position(first_x + col * self.cell, first_y + row * self.cell)

    def from_outline(self, values: Floats) -> Floats:
        """Interpolates values at the outline's points to every node."""
        return np.asarray(node_weights(self.rows, _EXACT_NODES) @ values @ node_weights(self.cols, _EXACT_NODES).T)


def map_costs(
    case: Case, area: SearchArea, cruise: Cruise, handling: Handling, risk_per_metre: float, workers: Threads
) -> Costs:
    """`risk_per_metre` is the original's mean. Where the people change during the flight, the worst counts."""
    mission = case.mission
    nodes = _CostNodes.over(area)
    lon, lat = nodes.outline()
    headings = even_headings(_HEADINGS)
    risk = np.zeros((len(area.levels), nodes.rows, nodes.cols, _HEADINGS), np.float32)
    ground = np.zeros((nodes.rows, nodes.cols, GROUND_LAYERS), np.float32)
    cost_per_rate = (handling.pace(headings) / SECONDS_PER_HOUR / risk_per_metre).astype(np.float32)  # by heading
    for population in _periods_to_map(case):
        source = population.source
        grid = FieldGrid.over(population, lon, lat, nodes.cell)
        nodes_on_grid = nodes.from_outline(grid.fractional(lon, lat))
        for risk_at_level, height in zip(risk, area.levels.tolist(), strict=True):
            level_flight = replace(cruise, height=height)
            field = risk_field(mission, population, grid, level_flight, headings, workers, is_rough=True)
            at_nodes = _interpolate_bands(np.concatenate([field.bands, field.outside[None]]), nodes_on_grid)
            cost = at_nodes[..., :_HEADINGS] * cost_per_rate
            share_outside = at_nodes[..., _HEADINGS]
            if isinstance(source, MappedPopulation):
                cost += _OUTSIDE_RISK * share_outside[..., None]
            np.maximum(risk_at_level, cost, out=risk_at_level)
            del cost  # it is large, and the next field needs the room
        if isinstance(source, MappedPopulation):
            # The share outside is that of the falls, so it tells nothing where there are only flyaways.
            has_no_falls = all(event.flies_away for event in cruise.events(mission))
            _bar_ground_outside(source, nodes, (share_outside > 0) | has_no_falls, ground)
    if case.terrain:
        every_node = np.ones((nodes.rows, nodes.cols), bool)
        elevation = case.terrain.elevation_or_nan(*nodes.positions(every_node)).reshape(every_node.shape)
        ground[..., BARRED] += np.isnan(elevation)
        ground[..., ELEVATION] = np.nan_to_num(elevation)
    can_slow_down = mission.aircraft.kind != "fixed_wing"
    return Costs(
        corner=nodes.corner,
        cell=nodes.cell,
        levels=area.levels,
        risk=risk,
        ground=ground,
        barred_headings=handling.cannot_hold(headings),
        climb=_ANY_GRADIENT if can_slow_down else handling.climb,
        descent=_ANY_GRADIENT if can_slow_down else handling.descent,
        workers=workers,
    )


def _periods_to_map(case: Case) -> list[ZonedPopulation]:
    """The different populations during the flight. Of too many, those with the most zones."""
    different = {(id(period.source), *map(id, period.zones)): period for period in case.ground.periods}
    return sorted(different.values(), key=lambda period: -len(period.zones))[:_MOST_PERIODS]


def _bar_ground_outside(source: MappedPopulation, nodes: _CostNodes, may_be_outside: Flags, ground: Singles) -> None:
    if may_be_outside.any():
        layers = source.at(*nodes.positions(may_be_outside))
        ground[may_be_outside, BARRED] += layers[:, Layer.OUTSIDE] > 0


def _interpolate_bands(bands: Singles, places: Floats) -> Singles:
    """From (band, row, col) to (*place, band), bilinearly. `places` are a fractional row and a fractional column."""
    exact_row, exact_col = places
    interpolated = np.empty((*exact_row.shape, len(bands)), np.float32)
    # One more row and column, so that the last cell has neighbours.
    values = np.ascontiguousarray(np.pad(np.moveaxis(bands, 0, -1), ((0, 1), (0, 1), (0, 0)), mode="edge"))
    _interpolate(values, exact_row.ravel(), exact_col.ravel(), interpolated.reshape(-1, len(bands)))
    return interpolated


@kernel
def _interpolate(values: Singles, exact_rows: Floats, exact_cols: Floats, interpolated: Singles) -> None:
    rows, cols, bands = values.shape
    for place in range(len(interpolated)):
        exact_row = min(max(exact_rows[place], 0.0), rows - 2.0)
        exact_col = min(max(exact_cols[place], 0.0), cols - 2.0)
        row = min(max(int(exact_row), 0), rows - 2)  # also for a place that is no number
        col = min(max(int(exact_col), 0), cols - 2)
        down = np.float32(exact_row - row)
        across = np.float32(exact_col - col)
        for band in range(bands):
            upper = values[row, col, band] + across * (values[row, col + 1, band] - values[row, col, band])
            lower = values[row + 1, col, band] + across * (values[row + 1, col + 1, band] - values[row + 1, col, band])
            interpolated[place, band] = upper + down * (lower - upper)
