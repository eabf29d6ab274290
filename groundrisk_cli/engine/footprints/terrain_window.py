"""The terrain that a tile's descents can reach, and where the terrain data gave out."""

from dataclasses import dataclass, field, replace

import numpy as np

from groundrisk_cli.engine.sampling.tiles import local_maps
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.charts import Box
from groundrisk_cli.ground.terrain import Relief, Terrain
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import Disc
from groundrisk_cli.physics.terrain import TerrainSurface

_FIRST_REACH, _REACH_PER_HEIGHT, _FURTHEST = 300.0, 4.0, 500_000.0  # m; the reach doubles until it holds the impacts
_MAY_STRAY = 0.003  # of one state's impacts, past what was read: they meet level ground
_NEIGHBOURS = ((0, 1), (1, 0), (0, -1), (-1, 0))
_NOTABLE = 0.01  # of one state's impacts, past the file's edge
_STEPS_A_CELL, _LEAST_STEP = 8, 15.0  # m, on fine terrain; never over half a cell


@dataclass
class TerrainGaps:
    """Where impacts fell without terrain data."""

    past_the_edge: bool = False
    highest_rim: float = 0.0  # m, of the ground beside that nodata
    nodata: list[tuple[Floats, Floats]] = field(default_factory=list)  # longitudes and latitudes

    def take_in(self, other: "TerrainGaps") -> None:
        self.past_the_edge |= other.past_the_edge
        self.highest_rim = max(self.highest_rim, other.highest_rim)
        self.nodata += other.nodata


class TerrainReader:
    """For one event. It learns the reach of that event's descents as it goes."""

    def __init__(self, terrain: Terrain, gaps: TerrainGaps) -> None:
        self._terrain, self._gaps = terrain, gaps
        self.forget()

    def forget(self) -> None:
        self._reach = _FIRST_REACH

    def under(self, states: Segments) -> "TerrainWindow":
        terrain = self._terrain
        self._reach = max(self._reach, _REACH_PER_HEIGHT * float(states.height.max()))
        chart = terrain.chart(Disc.around(states.lon, states.lat, 0))
        col, row = chart.index(states.lon, states.lat)
        to_cells = np.nan_to_num(local_maps(states, chart)[..., :2])
        cells_a_metre = np.linalg.norm(to_cells, axis=2).max(axis=0)
        across, down = self._reach * cells_a_metre
        wanted = Box(col.min() - across, row.min() - down, col.max() + across, row.max() + down)
        relief = terrain.relief(wanted)
        steps = np.array([relief.window.col_step, relief.window.row_step])
        least_step = _LEAST_STEP * float((cells_a_metre / steps).min())
        edges = (-np.inf, np.inf) if terrain.circles_the_earth else (0, terrain.width)
        file = np.array([edges[0], 0, edges[1], terrain.height], float)
        # Where the file ends first, there is no more to read.
        read = np.array([wanted.left, wanted.top, wanted.right, wanted.bottom])
        read = np.where((read - file) * (1, 1, -1, -1) <= 0, np.inf * np.array([-1, -1, 1, 1]), read)
        limits = np.stack([read, file]).reshape(-1, 2)
        elevation = np.pad(relief.elevation, (0, 1), mode="edge")
        surface = TerrainSurface(
            elevation=elevation,
            steepest=np.array([np.abs(np.diff(elevation, axis=axis)).max() for axis in (1, 0)], np.float32),
            shortest_step=np.float32(min(max(1 / _STEPS_A_CELL, least_step), 0.5)),
            origin=np.column_stack([*relief.nodes(col, row), relief.at(col, row)]).astype(np.float32),
            to_nodes=np.ascontiguousarray(to_cells / steps[:, None], np.float32),
            limits=np.column_stack(relief.nodes(*limits.T)).reshape(2, 4).astype(np.float32),
            landed_on=np.zeros(elevation.shape, np.uint8),
            past=np.zeros((len(states), 2)),
        )
        return TerrainWindow(relief, surface, self._reach)

    def sufficed(self, view: "TerrainWindow") -> bool:
        """After the descents: whether they stayed in view. If not, the next view is wider."""
        past = view.surface.past
        if past[:, 0].max() > _MAY_STRAY and view.reach < _FURTHEST:
            self._reach = max(self._reach, 2 * view.reach)
            return False
        self._gaps.past_the_edge |= bool(past[:, 1].max() > _NOTABLE)
        # An impact rests on the four nodes around it.
        marks = np.pad(view.surface.landed_on[:-1, :-1], (1, 0))
        rests_on = marks[1:, 1:] | marks[:-1, 1:] | marks[1:, :-1] | marks[:-1, :-1]
        rows, cols = np.nonzero(view.relief.is_nodata & (rests_on > 0))
        if len(rows):
            window, ground = view.relief.window, np.pad(view.relief.elevation, 1)
            rim = max(ground[rows + 1 + down, cols + 1 + across].max() for down, across in _NEIGHBOURS)
            self._gaps.highest_rim = max(self._gaps.highest_rim, float(rim))
            self._gaps.nodata.append(self._terrain.position(window.cols[cols], window.rows[rows]))
        return True


@dataclass(frozen=True)
class TerrainWindow:
    relief: Relief
    surface: TerrainSurface
    reach: float  # m

    def of(self, knots: slice) -> TerrainSurface:
        surface = self.surface
        return replace(
            surface, origin=surface.origin[knots], to_nodes=surface.to_nodes[knots], past=surface.past[knots]
        )
