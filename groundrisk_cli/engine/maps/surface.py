"""The theoretical individual risk of one flight, or of several, as maps."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from groundrisk_cli.engine.maps.cells import Channel
from groundrisk_cli.engine.maps.flyaway_density import FlyawayDensity
from groundrisk_cli.engine.maps.sparse_grid import BLOCK, Block, SparseGrid
from groundrisk_cli.ground.charts import Box, Frame, Window
from groundrisk_cli.ground.regridding import node_weights
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.earth import Disc, travel

_MOST_FILLED = 64  # blocks: in a wider map, those far from the route are left out
_MARGIN = 2  # cells around the route and the falls
_FLYAWAY_MARGIN = 30  # cells around the route, where there is no other event
_NODES_A_FEATURE = 6  # at which a flyaway is worked out, across its smallest feature
_WIDEST_STEP = 32  # cells between those nodes
_DROPPED_BITS = 13  # of a float32, which leaves three digits

_FAR_CELLS = 200  # along a side of the far map, at most
_FAR_CELL_STEPS = (1, 2, 2.5, 4, 5, 10)  # times a power of ten: the sizes that its cells may have
_RING_SHARES = (0.25, 0.5, 0.75, 1)  # of the reach, at which rings of points are laid to find its extent
_RING_STEP = 5  # degrees between the points of a ring
_WIDEST_RING = 1.99e7  # m: just short of the antipode
_ROUNDING = 1e-9  # by which a value may be over a step, and still count as that step


@dataclass(frozen=True)
class EventMap:
    """What one event adds to a surface."""

    name: str
    source: SparseGrid | FlyawayDensity  # for one flight
    flights: float = 1.0


@dataclass(frozen=True)
class FarMap:
    """A coarse map of all the ground that the flyaways reach."""

    frame: Frame
    window: Window
    impacts: list[Floats]  # per m2 and flight, by flyaway
    individual: Floats  # the individual risk of them all


@dataclass(frozen=True)
class RiskSurface:
    """The probability that an unprotected person who stays in one place is killed, all around a route."""

    frame: Frame
    event_maps: list[EventMap]
    route: Floats  # (point, col or row)

    def times(self, flights: float) -> "RiskSurface":
        """The surface of that many flights."""
        return replace(self, event_maps=[replace(event, flights=event.flights * flights) for event in self.event_maps])

    @classmethod
    def joined(cls, surfaces: list["RiskSurface"]) -> "RiskSurface":
        """The sum of surfaces that share a frame."""
        event_maps = [event for surface in surfaces for event in surface.event_maps]
        return cls(surfaces[0].frame, event_maps, np.concatenate([surface.route for surface in surfaces]))

    @property
    def falls(self) -> list[tuple[EventMap, SparseGrid]]:
        """The events that come straight down, each with its source."""
        return [(event, event.source) for event in self.event_maps if isinstance(event.source, SparseGrid)]

    @property
    def flyaways(self) -> list[tuple[EventMap, FlyawayDensity]]:
        """The events that fly away, each with its source."""
        return [(event, event.source) for event in self.event_maps if isinstance(event.source, FlyawayDensity)]

    @cached_property
    def window(self) -> Window:
        """The cells around the route, and all that comes straight down from it."""
        margin = _MARGIN if self.falls else _FLYAWAY_MARGIN
        corners = [corner for _, grid in self.falls for corner in grid.corners(Channel.SMOOTH_IMPACTS)]
        points = np.concatenate([self.route, *corners])
        first_col, first_row = np.floor(points.min(axis=0)).astype(int).tolist()
        last_col, last_row = np.floor(points.max(axis=0)).astype(int).tolist()
        width = last_col - first_col + 2 * margin + 1
        height = last_row - first_row + 2 * margin + 1
        return Window(first_col - margin, first_row - margin, width, height, 1, 1)

    @cached_property
    def blocks(self) -> list[Block]:
        """All those of the window if they are few. Else those under the route or a fall."""
        rows = _blocks_along(self.window.row, self.window.height)
        cols = _blocks_along(self.window.col, self.window.width)
        if len(rows) * len(cols) <= _MOST_FILLED:
            return [(row, col) for row in rows for col in cols]
        under_route = {(row, col) for col, row in np.unique(self.route // BLOCK, axis=0).astype(int).tolist()}
        return sorted(under_route.union(*(grid.blocks for _, grid in self.falls)))

    @property
    def is_filled(self) -> bool:
        """Whether the blocks fill a rectangle."""
        rows, cols = np.ptp(self.blocks, axis=0) + 1
        return bool(len(self.blocks) == rows * cols)

    def by_event(self, block: Block) -> Singles:
        """The individual risk in each cell of a block, from each event: (event, row, col)."""
        return np.stack(
            [self._one_flight(event.source, block) * np.float32(event.flights) for event in self.event_maps]
        )

    @cached_property
    def individual(self) -> dict[Block, Singles]:
        """The individual risk from all events."""
        return {block: self.by_event(block).sum(axis=0) for block in self.blocks}

    def deaths(self, block: Block) -> Singles:
        """Expected in each cell of a block, from all but flyaways."""
        deaths = np.zeros((BLOCK, BLOCK), np.float32)
        for event, grid in self.falls:
            deaths += event.flights * grid.block(block, Channel.DEATHS)
        return deaths

    @property
    def highest(self) -> float:
        """The individual risk in the highest cell."""
        return float(max(values.max() for values in self.individual.values()))

    @cached_property
    def far(self) -> FarMap | None:
        """The far map, if there is a flyaway."""
        if not self.flyaways:
            return None
        frame, window = self._far_cells()
        lon, lat = frame.position(*window.centres())
        impacts = []
        risks = []
        for event, density in self.flyaways:
            event_impacts = event.flights * density.at(lon, lat, frame.cell)
            impacts.append(event_impacts)
            risks.append(event_impacts * density.killing)
        return FarMap(frame, window, impacts, np.sum(risks, axis=0))

    def _far_cells(self) -> tuple[Frame, Window]:
        route_lon, route_lat = self.frame.position(*self.route.T)
        disc = Disc.around(route_lon, route_lat, max(density.reach for _, density in self.flyaways))
        # Past a quarter of the way round, the rim no longer encloses the rest on this map. So there are inner rings.
        radii = np.minimum(np.array(_RING_SHARES)[:, None] * disc.radius, _WIDEST_RING)
        lon, lat, _ = travel(np.array(disc.lon), np.array(disc.lat), np.arange(0.0, 360, _RING_STEP), radii)
        x, y = replace(self.frame, cell=1.0).index(lon, lat)
        least_cell = max(max(np.ptp(x), np.ptp(y)) / _FAR_CELLS, self.frame.cell)
        frame = replace(self.frame, cell=_round_cell_size(least_cell))
        return frame, Box.around(x / frame.cell, y / frame.cell).window(1)

    def _one_flight(self, source: SparseGrid | FlyawayDensity, block: Block) -> Singles:
        """The individual risk in each cell of a block, from one event in one flight."""
        if isinstance(source, SparseGrid):
            return np.asarray(source.block(block, Channel.KILLING_AREA) / np.float32(self.frame.cell**2))
        if (key := (source, block)) not in self._flyaway_blocks:
            self._flyaway_blocks[key] = self._flyaway_block(source, block)
        return self._flyaway_blocks[key]

    @cached_property
    def _flyaway_blocks(self) -> dict[tuple[FlyawayDensity, Block], Singles]:
        """Those that have been worked out. Both the sum and the map by event need each."""
        return {}

    def _flyaway_block(self, source: FlyawayDensity, block: Block) -> Singles:
        cell = self.frame.cell
        step = min(max(source.finest / _NODES_A_FEATURE / cell, 1), _WIDEST_STEP)  # cells
        nodes = BLOCK // 2 ** int(math.log2(step)) + 1
        block_row, block_col = block
        rows = np.linspace(block_row * BLOCK, (block_row + 1) * BLOCK, nodes)
        cols = np.linspace(block_col * BLOCK, (block_col + 1) * BLOCK, nodes)
        impacts = source.at(*self.frame.position(*np.meshgrid(cols, rows)), cell)
        weights = node_weights(BLOCK, nodes)
        # Three digits are what it is good for. The rest would make the files ten times as large.
        return _to_three_digits(weights @ (impacts * source.killing) @ weights.T)


def _blocks_along(first: int, count: int) -> range:
    """The blocks that hold `count` cells from the `first`, along one axis."""
    return range(first // BLOCK, (first + count - 1) // BLOCK + 1)


def _to_three_digits(values: Floats) -> Singles:
    bits = values.astype(np.float32).view(np.uint32)
    half = np.uint32(1 << (_DROPPED_BITS - 1))
    return np.asarray((bits + half) >> _DROPPED_BITS << _DROPPED_BITS).view(np.float32)


def _round_cell_size(least: float) -> float:
    """The first round size [m] that is not under `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * step for step in _FAR_CELL_STEPS if power * step >= least * (1 - _ROUNDING))
