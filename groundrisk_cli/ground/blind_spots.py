"""Ground where `builtin` has a town and the user's data has nobody for kilometres.

Such zeros mean "not surveyed": the European census holds a plain 0 for London.
"""

import numpy as np

from groundrisk_cli.ground.places import Places, place_name, places_within
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.ground.raster_density import nobody_near
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.earth import Disc

NOBODY_WITHIN = 3000.0  # m
SMALLEST_TOWN = 1000  # people; smaller places are too often listed at the wrong spot
# At a border the neighbours' people are within that distance, so a larger town must have some in its centre too.
LARGE_TOWN, EMPTY_CENTRE = 5000, 250.0  # people, m
TERRITORY = 50_000.0  # m: the furthest that a town speaks for the ground that is nearest to it


class BlindSpots:
    def __init__(self, raster: PopulationRaster) -> None:
        self._raster = raster
        self._judged: dict[int, bool] = {}
        self._met: dict[int, float] = {}

    def any_within(self, disc: Disc) -> bool:
        """Whether a town that the data misses could be the nearest one to some ground in the disc."""
        return any(self._missed(self._towns(disc)))

    def near(self, lon: Floats, lat: Floats) -> Flags:
        """Whether the town nearest to each point is one that the data misses."""
        towns = self._towns(Disc.around(lon, lat, 0))
        missed = np.array(self._missed(towns), bool)
        if not missed.any():
            return np.zeros(lon.shape, bool)
        # The missed towns are few, so they rule out most points quickly.
        blind = towns[missed].nearest(lon, lat, TERRITORY) >= 0
        nearest = towns.nearest(lon[blind], lat[blind], TERRITORY)
        blind[blind] = missed[nearest]
        met = towns[np.unique(nearest[missed[nearest]])]
        self._met.update(zip(met.number.tolist(), met.population.tolist(), strict=True))
        return blind

    def _towns(self, disc: Disc) -> Places:
        """Those that could be nearest to some ground in the disc.

        Only a town within the data's bounds can show whether the data misses it.
        """
        towns = places_within(disc, TERRITORY, SMALLEST_TOWN)
        towns = towns[self._raster.holds(*self._raster.index(towns.lon, towns.lat))]
        distance = towns.distances(disc.lon, disc.lat)
        return towns[distance <= distance.min(initial=np.inf) + 2 * disc.radius]

    def _missed(self, towns: Places) -> list[bool]:
        new = towns[np.array([number not in self._judged for number in towns.number.tolist()], bool)]
        if len(new.number):
            deserted = nobody_near(self._raster, new.lon, new.lat, NOBODY_WITHIN)
            large = np.flatnonzero(~deserted & (new.population >= LARGE_TOWN))
            if len(large):
                deserted[large] = nobody_near(self._raster, new.lon[large], new.lat[large], EMPTY_CENTRE)
            self._judged.update(zip(new.number.tolist(), deserted.tolist(), strict=True))
        return [self._judged[number] for number in towns.number.tolist()]

    def largest_met(self, count: int) -> list[str]:
        return [place_name(number) for number in sorted(self._met, key=self._met.__getitem__, reverse=True)[:count]]
