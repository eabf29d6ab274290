"""The table of the world's places, derived from GeoNames by scripts/builtin.

It is a zip of NumPy arrays, two for each 10 degree tile, so that a mission unpacks only what it can reach.
A tile's `names` are lines of text. Its `places` have a column for each place, and rows of bytes: the high and the low
byte of the steps east of the tile's corner, the same for north, and then each of `SIZES`.
"""

import io
import math
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path

import numpy as np
from numpy.lib.npyio import NpzFile

from groundrisk_cli.ground.chunk_cache import file_lock
from groundrisk_cli.physics.arrays import Flags, Floats, Ints
from groundrisk_cli.physics.earth import MEAN_RADIUS, Disc, cartesian
from groundrisk_cli.physics.kernel import kernel

TABLE = Path(__file__).with_name("places.npz")
CREDIT = "GeoNames (geonames.org), CC BY 4.0"
TILE_DEGREES = 10
TILES_ACROSS = 360 // TILE_DEGREES
STEPS_PER_DEGREE = 500  # in which a position is stored
STEPS_PER_OCTAVE = 10  # of the sizes below, which take one byte each
SIZES = ("population", "town_people", "rural_people", "rural_radius")
BYTE_VALUES = 256
NO_PLACE = -1  # in place of an index
_POSITION_BYTES = 4
_NUMBERS_PER_TILE = 1 << 20  # a place's number is its tile's times this, plus its rank in the tile
_REACH_MARGIN = 1.01  # allows for the Earth not being a sphere
_BELOW_NORTH_POLE = 179.9  # degrees from the south pole: within the last row of tiles

# The columns of Earth-centred points.
_X = 0
_Y = 1
_Z = 2


@dataclass(frozen=True)
class Places:
    """Cities, towns and villages. Each field is by place."""

    number: Ints  # identifies it, for `place_name`
    lon: Floats  # degrees
    lat: Floats
    point: Floats  # m: Earth-centred x, y, z
    population: Floats  # as GeoNames lists it
    town_people: Floats  # the same, less its districts that are listed too
    rural_people: Floats  # its share of the country's people who live in no listed place
    rural_radius: Floats  # m, over which those are spread

    def __getitem__(self, index: Ints | Flags) -> "Places":
        return Places(*(getattr(self, field.name)[index] for field in fields(self)))

    def distances(self, lon: float, lat: float) -> Floats:
        """Straight-line metres to a point."""
        return np.sqrt(_squared_distances(self.point, lon, lat))

    def nearest(self, lon: Floats, lat: Floats, within: float) -> Ints:
        """The index of the place nearest to each point, or NO_PLACE if none is `within` that many metres."""
        order = np.argsort(self.point[:, _Z])
        sorted_places = self.point[order]
        points = cartesian(lon, lat).reshape(-1, 3)
        starts = np.searchsorted(sorted_places[:, _Z], points[:, _Z])
        rank = np.empty(len(points), np.int64)
        _find_nearest(sorted_places, points, starts, float(within), rank)
        index_by_rank = np.append(order, NO_PLACE)  # as a rank, NO_PLACE picks this last entry
        return index_by_rank[rank].reshape(np.shape(lon))


def fitted_constants() -> Floats:
    """The fields of the `TownShape` that the table was fitted with."""
    return _unpacked("constants")


def places_within(disc: Disc, margin: float = 0.0, smallest: float = 0.0) -> Places:
    """The places of at least `smallest` people that lie in the disc, or within `margin` [m] of it."""
    radius = disc.radius + margin
    parts = []
    for tile in _tiles_in_reach(disc.lon, disc.lat, radius):
        places = _places_in_tile(tile)
        is_near = _squared_distances(places.point, disc.lon, disc.lat) <= radius**2
        parts.append(places[np.flatnonzero(is_near & (places.population >= smallest))])
    columns = [np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Places)]
    return Places(*columns)


def place_name(number: int) -> str:
    """The name that GeoNames gives to the place with that `Places.number`."""
    tile, rank = divmod(int(number), _NUMBERS_PER_TILE)
    return _names_in_tile(tile)[rank].decode()


def _tiles_in_reach(lon: float, lat: float, radius: float) -> list[int]:
    lat_reach = math.degrees(_REACH_MARGIN * radius / MEAN_RADIUS)
    first_row = int(max(lat - lat_reach + 90, 0) // TILE_DEGREES)
    last_row = int(min(lat + lat_reach + 90, _BELOW_NORTH_POLE) // TILE_DEGREES)
    if abs(lat) + lat_reach < 90:
        lon_reach = math.degrees(math.asin(math.sin(math.radians(lat_reach)) / math.cos(math.radians(lat))))
        first_col = int((lon - lon_reach + 180) // TILE_DEGREES)
        last_col = int((lon + lon_reach + 180) // TILE_DEGREES)
        cols = sorted({col % TILES_ACROSS for col in range(first_col, last_col + 1)})
    else:  # a pole is in reach
        cols = list(range(TILES_ACROSS))
    return [row * TILES_ACROSS + col for row in range(first_row, last_row + 1) for col in cols]


@cache
def _archive() -> NpzFile:
    # From memory: an open file's position would be shared with forked processes.
    archive: NpzFile = np.load(io.BytesIO(TABLE.read_bytes()))
    return archive


def _unpacked(name: str) -> Floats:
    with file_lock(TABLE):
        return np.asarray(_archive()[name])


@cache
def _places_in_tile(tile: int) -> Places:
    name = f"places{tile}"
    stored = _unpacked(name).astype(float) if name in _archive() else np.zeros((_POSITION_BYTES + len(SIZES), 0))
    east_high, east_low, north_high, north_low = stored[:_POSITION_BYTES]
    row, col = divmod(tile, TILES_ACROSS)
    lon = col * TILE_DEGREES - 180 + (east_high * BYTE_VALUES + east_low) / STEPS_PER_DEGREE
    lat = row * TILE_DEGREES - 90 + (north_high * BYTE_VALUES + north_low) / STEPS_PER_DEGREE
    sizes = np.exp2(stored[_POSITION_BYTES:] / STEPS_PER_OCTAVE)
    numbers = tile * _NUMBERS_PER_TILE + np.arange(len(lon))
    return Places(numbers, lon, lat, cartesian(lon, lat), *sizes)


@cache
def _names_in_tile(tile: int) -> list[bytes]:
    return bytes(_unpacked(f"names{tile}")).split(b"\n")


def _squared_distances(points: Floats, lon: float, lat: float) -> Floats:
    x, y, z = cartesian(np.array(lon), np.array(lat))
    return np.asarray((points[:, _X] - x) ** 2 + (points[:, _Y] - y) ** 2 + (points[:, _Z] - z) ** 2)


@kernel
def _find_nearest(places: Floats, points: Floats, starts: Ints, within: float, nearest: Ints) -> None:
    """`places` are sorted by z: the search walks out from each point's z until nothing can be nearer."""
    for point in range(len(points)):
        least_squared = within * within
        nearest[point] = NO_PLACE
        for step in (-1, 1):
            place = starts[point] + min(step, 0)
            while 0 <= place < len(places):
                squared = (places[place, _Z] - points[point, _Z]) ** 2
                if not squared < least_squared:
                    break
                squared += (places[place, _X] - points[point, _X]) ** 2 + (places[place, _Y] - points[point, _Y]) ** 2
                if squared < least_squared:
                    least_squared = squared
                    nearest[point] = place
                place += step
