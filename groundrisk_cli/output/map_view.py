"""The piece of the earth that a map shows, and the people, zones and outlines in it, in pixels."""

import base64
import zlib
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from groundrisk_cli.engine.areas.canvas import Shape
from groundrisk_cli.ground.charts import Frame
from groundrisk_cli.ground.population import PER_KM2
from groundrisk_cli.ground.regridding import density_on
from groundrisk_cli.ground.sources import Ground
from groundrisk_cli.ground.zoned import ZonedPopulation
from groundrisk_cli.output.map_parts import PackedCells, Ring, StoredView, ZoneOutline
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.earth import Disc

DENSITIES = (1, 10, 100, 1000, 10_000)  # per km2: where each shade of the map starts
WIDTH = 720  # px of a map, and of a plot that fills the page
LEAST_HEIGHT = 440  # px of a map
_MOST_HEIGHT = 720  # px
_CELL = 2  # px along a cell of the picture of people
_HEIGHT_STEP = 2 * _CELL  # px, so that a map's middle lies between two rows of cells
_LEAST_GROUND_WIDTH = 600.0  # m
_ROOM = 1.2  # a map is this much larger than what it must show
_FAR_OFF = 1e6  # px: places further outside the map are drawn here
_MOST_CELLS = 1_000_000  # that are unpacked, so that a damaged file cannot fill the memory
_ROUNDING = 1e-6  # the share by which a density may fall short of a shade's start and still get that shade
_ZONE_TOLERANCE = 0.2  # px by which a zone's outline is simplified
_SHAPE_TOLERANCE = 0.7  # px by which any other outline is simplified
_LEAST_RING = 4  # px across: a smaller ring is left out


@dataclass(frozen=True)
class MapView:
    """A map with north up at its middle."""

    lon: float  # degrees, of its middle
    lat: float
    metres: float  # on the ground, for each px
    height: int  # px

    @property
    def ground_width(self) -> float:
        """The metres from its left edge to its right."""
        return self.metres * WIDTH

    def pixels(self, lon: Floats, lat: Floats) -> Floats:
        """A row of x and y for each place, in px from the top left corner."""
        east, north = Frame(self.lon, self.lat, self.metres).index(lon, lat)
        points = np.stack([WIDTH / 2 + east, self.height / 2 - north], axis=-1)
        return np.nan_to_num(points).clip(-_FAR_OFF, _FAR_OFF)

    def pixel(self, lon: float, lat: float) -> tuple[float, float]:
        """The x and y of one place, in px from the top left corner."""
        x, y = self.pixels(np.array([lon], float), np.array([lat], float)).ravel()
        return x, y

    def overlaps(self, points: Floats, margin: float = 0) -> bool:
        """Whether the box around those pixels reaches the map, or comes within `margin` px of it."""
        passes_top_left = (points.max(axis=0) > -margin).all()
        precedes_bottom_right = (points.min(axis=0) < (WIDTH + margin, self.height + margin)).all()
        return bool(passes_top_left and precedes_bottom_right)

    def stored(self) -> StoredView:
        """As JSON holds it. `MapView(**stored)` reads it back."""
        return {"lon": self.lon, "lat": self.lat, "metres": self.metres, "height": self.height}


def view_around(lon: Floats, lat: Floats, margin: float = 0) -> MapView:
    """A map of those places, with `margin` metres around them."""
    middle = Disc.around(lon, lat, 0)
    frame = Frame(middle.lon, middle.lat)
    east, north = frame.index(lon, lat)
    # The further metre gives a single point a size.
    ground_width = _ROOM * (np.ptp(east) + 2 * margin) + 1
    ground_height = _ROOM * (np.ptp(north) + 2 * margin) + 1
    height = int(np.clip(WIDTH * ground_height / ground_width, LEAST_HEIGHT, _MOST_HEIGHT))
    height -= height % _HEIGHT_STEP
    metres = float(max(max(ground_width, _LEAST_GROUND_WIDTH) / WIDTH, ground_height / height))
    centre_lon, centre_lat = frame.position(_midpoint(east), _midpoint(north))
    return MapView(centre_lon.item(), centre_lat.item(), metres, height)


def close_view(lon: float, lat: float, ground_width: float) -> MapView:
    """A map with that place in its middle, which is `ground_width` metres wide."""
    return MapView(lon, lat, ground_width / WIDTH, LEAST_HEIGHT)


def _midpoint(values: Floats) -> Floats:
    return np.array([(values.min() + values.max()) / 2])


def pack_cells(cells: NDArray[np.integer]) -> PackedCells:
    """A picture of numbers from 0 to 255, in a form that JSON can hold."""
    compressed = zlib.compress(cells.astype(np.uint8).tobytes())
    return {"shape": list(cells.shape), "cells": base64.b64encode(compressed).decode()}


def unpack_cells(packed: PackedCells) -> NDArray[np.uint8]:
    """The picture that `pack_cells` was given."""
    cells = zlib.decompressobj().decompress(base64.b64decode(packed["cells"]), _MOST_CELLS)
    return np.frombuffer(cells, np.uint8).reshape(packed["shape"])


def people_in(view: MapView, population: ZonedPopulation) -> PackedCells:
    """For each cell of the map, how many of `DENSITIES` its density reaches."""
    rows = view.height // _CELL
    cols = WIDTH // _CELL
    frame = Frame(view.lon, view.lat, view.metres * _CELL)
    south_first = density_on(population, frame, -rows // 2, -cols // 2, rows, cols)
    per_km2 = np.flipud(south_first) / PER_KM2
    return pack_cells(np.digitize(per_km2 * (1 + _ROUNDING), DENSITIES))


def zones_in(view: MapView, ground: Ground) -> list[ZoneOutline]:
    """The population zones that show on the map. One that holds in several periods is listed once."""
    zones = {id(zone): zone for period in ground.periods for zone in period.zones}
    outlines: list[ZoneOutline] = []
    for zone in zones.values():
        rings = _visible_rings(view, view.pixels(zone.rings.x, zone.rings.y), zone.rings.ring)
        if rings:
            name = f"{zone.name} (controlled)" if zone.spec.controlled else zone.name
            simplified = [_as_ring(simplify_line(ring, _ZONE_TOLERANCE)) for ring in rings]
            outlines.append({"name": name, "rings": simplified})
    return outlines


def rings_in(view: MapView, shape: Shape, frame: Frame, *, keep_thin: bool = True) -> list[Ring]:
    """The outline of a shape that is given in metres from the frame's origin, less what is too small to see."""
    shape = shapely.simplify(shape, _SHAPE_TOLERANCE * view.metres, preserve_topology=keep_thin)
    corners, ring_numbers = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shape)), return_index=True)
    if not len(ring_numbers):
        return []
    lon, lat = Frame(frame.lon, frame.lat).position(*corners.T)
    return [_as_ring(ring) for ring in _visible_rings(view, view.pixels(lon, lat), ring_numbers)]


def simplify_line(points: Floats, tolerance: float) -> Floats:
    """The line with fewer corners. It strays by at most `tolerance`, in the unit of the points."""
    return np.asarray(shapely.get_coordinates(shapely.simplify(shapely.LineString(points), tolerance)))


def _visible_rings(view: MapView, points: Floats, ring_numbers: Ints) -> list[Floats]:
    rings = np.split(points, np.flatnonzero(np.diff(ring_numbers)) + 1)
    return [ring for ring in rings if view.overlaps(ring) and np.ptp(ring, axis=0).max() > _LEAST_RING]


def _as_ring(points: Floats) -> Ring:
    return points.round(1).ravel().tolist()
