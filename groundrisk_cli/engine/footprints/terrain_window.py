"""The terrain that a tile's descents can reach, and where the terrain data gave out."""

from dataclasses import dataclass, field, replace

import numpy as np

from groundrisk_cli.engine.sampling.local_maps import LINEAR_TERMS, local_maps
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.ground.terrain import Relief, Terrain
from groundrisk_cli.physics.arrays import Flags, Floats, Singles
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.physics.terrain import TerrainSurface

_FIRST_REACH = 300.0  # m around the aircraft. The reach doubles until it holds the impacts
_REACH_PER_HEIGHT = 4.0  # m for each m of height, at least
_OVER_FLAT_REACH = 1.25  # for lower ground and other headings
_FURTHEST = 500_000.0  # m, from which the reach doubles no more
_MAY_STRAY = 0.003  # of one state's impacts, past what was read: they meet level ground
_NOTABLE = 0.01  # of one state's impacts, past the file's edge
_NEIGHBOURS = ((0, 1), (1, 0), (0, -1), (-1, 0))  # rows down and columns across
_STEPS_A_CELL = 8  # of a descent near the ground
_LEAST_STEP = 15.0  # m, on fine terrain
_LONGEST_STEP = 0.5  # cells, however fine the terrain
_OUTWARDS = np.array([-1, -1, 1, 1])  # the way out of a box at its left, top, right and bottom


@dataclass
class TerrainGaps:
    """Where impacts fell without terrain data."""

    past_the_edge: bool = False  # whether a notable share fell past the file's edge
    highest_rim: float = 0.0  # m, of the ground beside the nodata
    nodata: list[tuple[Floats, Floats]] = field(default_factory=list)  # longitudes and latitudes

    def take_in(self, other: "TerrainGaps") -> None:
        """Adds the other's gaps to these."""
        self.past_the_edge |= other.past_the_edge
        self.highest_rim = max(self.highest_rim, other.highest_rim)
        self.nodata += other.nodata


@dataclass(frozen=True)
class TerrainWindow:
    """The terrain that was read around some states of the flight."""

    relief: Relief
    surface: TerrainSurface  # the same ground, as the physics takes it
    reach: float  # m around each state

    def surface_for(self, states: slice) -> TerrainSurface:
        """The surface for some of the states. What their descents record on it shows in this window."""
        surface = self.surface
        return replace(
            surface,
            origin=surface.origin[states],
            piece=surface.piece[states],
            to_nodes=surface.to_nodes[states],
            past=surface.past[states],
        )


class TerrainReader:
    """Reads terrain for some descents, as far as they reach."""

    def __init__(self, terrain: Terrain, gaps: TerrainGaps, weights: Floats | None = None) -> None:
        """`weights` are those of the draws, unless they are all alike."""
        self._weights = np.empty(0, np.float32) if weights is None else weights.astype(np.float32)
        self._terrain = terrain
        self._gaps = gaps
        self._reach = _FIRST_REACH

    def expect(self, distances: Singles) -> None:
        """Starts with the reach that suits descents which go that far [m] over flat ground."""
        rank = int((1 - _MAY_STRAY) * distances.size)
        self._reach = max(self._reach, _OVER_FLAT_REACH * float(np.partition(distances, rank, axis=None)[rank]))

    def window_under(self, states: Segments, is_spread: Flags | bool = False) -> TerrainWindow:
        """The terrain around `states`, as far out as the descents have reached so far. See `planned_states`."""
        self._reach = max(self._reach, _REACH_PER_HEIGHT * float(states.height.max()))
        middle = len(states) // 2
        chart = self._terrain.chart(Disc(states.lon[middle], states.lat[middle], 0))
        col, row = chart.index(states.lon, states.lat)
        to_cells = np.nan_to_num(local_maps(states, chart)[..., LINEAR_TERMS])
        cells_a_metre = np.linalg.norm(to_cells, axis=2).max(axis=0)
        across, down = self._reach * cells_a_metre
        wanted = Box(col.min() - across, row.min() - down, col.max() + across, row.max() + down)
        relief = self._terrain.relief(wanted)

        cells_a_node = np.array([relief.window.col_step, relief.window.row_step])
        least_step = _LEAST_STEP * float((cells_a_metre / cells_a_node).min())
        elevation = np.pad(relief.elevation, (0, 1), mode="edge")
        limits = self._limits(wanted, relief)
        piece = np.stack([states.length, states.altitude_rise - states.rise, np.radians(states.turn)]) * is_spread
        surface = TerrainSurface(
            elevation=elevation,
            steepest=np.array([np.abs(np.diff(elevation, axis=axis)).max() for axis in (1, 0)], np.float32),
            shortest_step=np.float32(min(max(1 / _STEPS_A_CELL, least_step), _LONGEST_STEP)),
            origin=np.column_stack([*relief.nodes(col, row), relief.at(col, row)]).astype(np.float32),
            piece=np.ascontiguousarray(piece.T, np.float32),
            to_nodes=np.ascontiguousarray(to_cells / cells_a_node[:, None], np.float32),
            limits=limits,
            landed_on=np.zeros(elevation.shape, np.uint8),
            past=np.zeros((len(states), len(limits))),
            weights=self._weights,
        )
        return TerrainWindow(relief, surface, self._reach)

    def accepts(self, window: TerrainWindow) -> bool:
        """After the descents: whether they stayed in the window.

        If so, the gaps that they met are recorded. If not, the next window is wider.
        """
        past_window, past_file = window.surface.past.T
        if past_window.max() > _MAY_STRAY and window.reach < _FURTHEST:
            self._reach = max(self._reach, 2 * window.reach)
            return False
        self._gaps.past_the_edge |= bool(past_file.max() > _NOTABLE)
        self._record_nodata(window)
        return True

    def _limits(self, wanted: Box, relief: Relief) -> Singles:
        """The left, top, right and bottom of what was read, and of the whole file, in the relief's nodes."""
        terrain = self._terrain
        if terrain.circles_the_earth:
            file = np.array([-np.inf, 0, np.inf, terrain.height], float)
        else:
            file = np.array([0, 0, terrain.width, terrain.height], float)
        read = np.array([wanted.left, wanted.top, wanted.right, wanted.bottom])
        # Where the file ends first, there is no more to read.
        read = np.where((read - file) * _OUTWARDS >= 0, np.inf * _OUTWARDS, read)
        boxes = np.stack([read, file])
        cols, rows = boxes.reshape(-1, 2).T
        return np.column_stack(relief.nodes(cols, rows)).reshape(boxes.shape).astype(np.float32)

    def _record_nodata(self, window: TerrainWindow) -> None:
        relief = window.relief
        if not relief.is_nodata.any():
            return
        # An impact rests on the four nodes around it.
        marks = np.pad(window.surface.landed_on[:-1, :-1], (1, 0))
        rests_on = marks[1:, 1:] | marks[:-1, 1:] | marks[1:, :-1] | marks[:-1, :-1]
        rows, cols = np.nonzero(relief.is_nodata & (rests_on > 0))
        if not len(rows):
            return
        padded = np.pad(relief.elevation, 1)
        rim = max(padded[rows + 1 + down, cols + 1 + across].max() for down, across in _NEIGHBOURS)
        self._gaps.highest_rim = max(self._gaps.highest_rim, float(rim))
        self._gaps.nodata.append(self._terrain.position(relief.window.cols[cols], relief.window.rows[rows]))
