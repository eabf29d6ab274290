"""The theoretical individual risk of one flight, or of several, as maps."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from groundrisk_cli.engine.maps.flyaway_density import FarField
from groundrisk_cli.engine.maps.sparse_grid import BLOCK, Block, SparseGrid
from groundrisk_cli.engine.maps.tally import Channel
from groundrisk_cli.ground.charts import Box, Frame, Window
from groundrisk_cli.ground.regridding import between_nodes
from groundrisk_cli.physics.arrays import Floats, Singles
from groundrisk_cli.physics.earth import Disc, travel

_FAR_CELLS = 200  # a side, at most
_WIDEST_STEP = 32  # cells between the nodes at which a flyaway is worked out
_MOST_FILLED = 64  # blocks: in a wider map, those far from the route are left out
_AROUND_A_FLYAWAY = 30  # cells, where there is no other event


@dataclass(frozen=True)
class Part:
    """What one event adds."""

    name: str
    source: SparseGrid | FarField
    flights: float = 1.0


@dataclass(frozen=True)
class FarMap:
    frame: Frame
    window: Window
    impacts: list[Floats]  # per m2 and flight, by flyaway
    individual: Floats  # of them all


@dataclass(frozen=True)
class RiskSurface:
    frame: Frame
    parts: list[Part]
    route: Floats  # (point, col or row)

    def times(self, flights: float) -> "RiskSurface":
        return replace(self, parts=[replace(part, flights=part.flights * flights) for part in self.parts])

    @classmethod
    def joined(cls, surfaces: list["RiskSurface"]) -> "RiskSurface":
        parts = [part for surface in surfaces for part in surface.parts]
        return cls(surfaces[0].frame, parts, np.concatenate([surface.route for surface in surfaces]))

    @property
    def sheets(self) -> list[SparseGrid]:
        return [part.source for part in self.parts if isinstance(part.source, SparseGrid)]

    @property
    def flyaways(self) -> list[tuple[Part, FarField]]:
        return [(part, part.source) for part in self.parts if isinstance(part.source, FarField)]

    @cached_property
    def window(self) -> Window:
        """Around the route, and all that comes straight down from it."""
        margin = 2 if self.sheets else _AROUND_A_FLYAWAY
        corners = [self.route, *(corner for sheet in self.sheets for corner in sheet.corners())]
        (col, row), (right, top) = (
            np.floor(end(np.concatenate(corners), axis=0)).astype(int).tolist() for end in (np.min, np.max)
        )
        return Window(col - margin, row - margin, right - col + 2 * margin + 1, top - row + 2 * margin + 1, 1, 1)

    @cached_property
    def blocks(self) -> list[Block]:
        window = self.window
        rows, cols = (
            range(first // BLOCK, (first + n - 1) // BLOCK + 1)
            for first, n in ((window.row, window.height), (window.col, window.width))
        )
        if len(rows) * len(cols) <= _MOST_FILLED:
            return [(row, col) for row in rows for col in cols]
        under = {(row, col) for col, row in np.unique(self.route // BLOCK, axis=0).astype(int).tolist()}
        return sorted(under.union(*(sheet.blocks for sheet in self.sheets)))

    @property
    def is_filled(self) -> bool:
        rows, cols = np.ptp(self.blocks, axis=0) + 1
        return bool(len(self.blocks) == rows * cols)

    def by_part(self, block: Block) -> Singles:
        """The probability that an unprotected person who stays in each cell is killed: (part, row, col)."""
        return np.stack([self._individual(part.source, block) * np.float32(part.flights) for part in self.parts])

    @cached_property
    def individual(self) -> dict[Block, Singles]:
        return {block: self.by_part(block).sum(axis=0) for block in self.blocks}

    def deaths(self, block: Block) -> Singles:
        """Expected in each cell, from all but flyaways."""
        found = np.zeros((BLOCK, BLOCK), np.float32)
        for part in self.parts:
            found += (
                part.flights * part.source.block(block, Channel.DEATHS) if isinstance(part.source, SparseGrid) else 0
            )
        return found

    def _individual(self, source: SparseGrid | FarField, block: Block) -> Singles:
        cell = self.frame.cell
        if isinstance(source, SparseGrid):
            return np.asarray(source.block(block, Channel.KILLING_AREA) / np.float32(cell**2))
        nodes = BLOCK // 2 ** int(math.log2(min(max(source.finest / 6 / cell, 1), _WIDEST_STEP))) + 1
        rows, cols = (np.linspace(first * BLOCK, (first + 1) * BLOCK, nodes) for first in block)
        weights = between_nodes(BLOCK, nodes)
        impacts = source.at(*self.frame.position(*np.meshgrid(cols, rows)), cell)
        bits = (weights @ (impacts * source.killing) @ weights.T).astype(np.float32).view(np.uint32)
        # To three digits, which it is good for. The rest would make the files ten times as large.
        return np.asarray((bits + np.uint32(1 << 12)) >> 13 << 13).view(np.float32)

    def peak(self) -> tuple[float, float, float]:
        """The highest individual risk, with its longitude and latitude."""
        (row, col), values = max(self.individual.items(), key=lambda item: item[1].max())
        down, across = np.unravel_index(values.argmax(), values.shape)
        place = np.array([col * BLOCK + across + 0.5, row * BLOCK + down + 0.5]) if values.any() else self.route[0]
        lon, lat = self.frame.position(place[:1], place[1:])
        return float(values.max()), float(lon[0]), float(lat[0])

    @cached_property
    def far(self) -> FarMap | None:
        if not self.flyaways:
            return None
        disc = Disc.around(*self.frame.position(*self.route.T), max(field.reach for _, field in self.flyaways))
        # Past a quarter of the way round, the rim no longer encloses the rest on this map.
        radius = np.minimum(np.array([[0.25], [0.5], [0.75], [1]]) * disc.radius, 1.99e7)
        rim = travel(np.array(disc.lon), np.array(disc.lat), np.arange(0.0, 360, 5), radius)[:2]
        x, y = replace(self.frame, cell=1.0).index(*rim)
        least = max(max(np.ptp(x), np.ptp(y)) / _FAR_CELLS, self.frame.cell)
        frame = replace(self.frame, cell=round_up(least))
        window = Box.around(x / frame.cell, y / frame.cell).window(1)
        places = frame.position(*window.centres())
        impacts = [part.flights * field.at(*places, frame.cell) for part, field in self.flyaways]
        individual = np.sum(
            [each * field.killing for each, (_, field) in zip(impacts, self.flyaways, strict=True)], axis=0
        )
        return FarMap(frame, window, impacts, individual)


def round_up(value: float, steps: Iterable[float] = (1, 2, 2.5, 4, 5, 10)) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(power * step for step in steps if power * step >= value * (1 - 1e-9))
