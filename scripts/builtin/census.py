"""Random straight lines over the European census, split into those that are fitted and those held out."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rasterio
from pyproj import Transformer

from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.earth import cartesian
from scripts.builtin.model import Gazetteer

CENSUS_FILE = "europe_census_1km.tif"
COUNTRIES = tuple("AT BE BG CH CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL NO PL PT RO SE SI SK".split())  # noqa: SIM905
# The two colours of a chequerboard over the census.
FITTED = 0
HELD_OUT = 1
_SQUARE = 200  # km, the side of the chequerboard's squares
_ON_LAND = 15_000  # m from a place, at the most, for a line's ends
_TRIES_PER_LINE = 60


@dataclass(frozen=True)
class Lines:
    """Straight lines, with a point each kilometre."""

    lon: Floats  # degrees, by line and point
    lat: Floats
    census: Floats  # mean people per km2 of each line

    @property
    def points(self) -> Floats:
        """Earth-centred, in m."""
        return cartesian(self.lon, self.lat)


def random_lines(path: Path, world: Gazetteer, colour: int, kilometres: int, count: int, seed: int) -> Lines:
    """Lines that end near places, keep to census countries and to squares of one colour, and pass over people."""
    with rasterio.open(path) as dataset:
        people = dataset.read(1)  # in cells of 1 km
        transform = dataset.transform
        to_degrees = Transformer.from_crs(dataset.crs, "EPSG:4326", always_xy=True)
    row, col = _random_tracks(people.shape, kilometres, _TRIES_PER_LINE * count, seed)
    census = people[row.astype(int), col.astype(int)].mean(axis=1)
    square_colour = (row // _SQUARE + col // _SQUARE) % 2
    is_kept = (census > 0) & (square_colour == colour).all(axis=1)
    x = transform.c + col[is_kept] * transform.a
    y = transform.f + row[is_kept] * transform.e
    lon, lat = to_degrees.transform(x, y)
    chosen = np.flatnonzero(_is_over_census_land(world, lon, lat))[:count]
    return Lines(lon[chosen], lat[chosen], census[is_kept][chosen])


def _random_tracks(shape: tuple[int, int], length: int, count: int, seed: int) -> tuple[Floats, Floats]:
    """The rows and columns, by line and point, of lines of `length` cells that stay within a grid of that shape."""
    random = np.random.default_rng(seed)
    start_row, start_col = random.uniform(length, np.array(shape) - length, (count, 2)).T
    angle = random.uniform(0, 2 * np.pi, (count, 1))
    steps = np.arange(length)
    return start_row[:, None] + steps * np.sin(angle), start_col[:, None] + steps * np.cos(angle)


def _is_over_census_land(world: Gazetteer, lon: Floats, lat: Floats) -> Flags:
    """By line: whether its nearest places all lie in census countries, and both of its ends are near one."""
    distance, nearest = world.tree.query(cartesian(lon, lat))
    is_in_census = np.isin(world.country, COUNTRIES)[nearest].all(axis=1)
    ends_on_land = (distance[:, [0, -1]] < _ON_LAND).all(axis=1)
    return np.asarray(is_in_census & ends_on_land)
