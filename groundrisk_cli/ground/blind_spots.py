"""Ground where `builtin` has a town and the user's data has nobody for kilometres.

Such zeros mean "not surveyed": the European census holds a plain 0 for London.
"""

import numpy as np

from groundrisk_cli.ground.places import NO_PLACE, Places, place_name, places_within
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.ground.raster_density import nobody_near
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.earth import Disc

NOBODY_WITHIN = 3000.0  # m: the data misses a town if it has nobody this near
SMALLEST_TOWN = 1000  # people; smaller places are too often listed at the wrong spot
# At a border, the neighbouring country's people are within NOBODY_WITHIN. So a large town must have some in its centre.
LARGE_TOWN = 5000  # people
EMPTY_CENTRE = 250.0  # m: the data also misses a large town if it has nobody this near
TERRITORY = 50_000.0  # m: ground further than this from a town is never judged by that town


class BlindSpots:
    """Finds the towns that a raster misses. Ground is blind if its nearest town is one of them."""

    def __init__(self, raster: PopulationRaster) -> None:
        self._raster = raster
        self._is_missed: dict[int, bool] = {}  # by place number, for the towns judged so far
        self._met_populations: dict[int, float] = {}  # by place number, for the missed towns that `near` has met

    def any_within(self, disc: Disc) -> bool:
        """Whether a town that the data misses could be the nearest one to some ground in the disc."""
        return any(self._are_missed(self._candidate_towns(disc)))

    def near(self, lon: Floats, lat: Floats) -> Flags:
        """Whether the town nearest to each point is one that the data misses."""
        towns = self._candidate_towns(Disc.around(lon, lat, 0))
        is_missed = np.array(self._are_missed(towns), bool)
        if not is_missed.any():
            return np.zeros(lon.shape, bool)
        # The missed towns are few, so they rule out most points quickly.
        is_blind: Flags = towns[is_missed].nearest(lon, lat, TERRITORY) != NO_PLACE
        nearest = towns.nearest(lon[is_blind], lat[is_blind], TERRITORY)
        is_nearest_missed = is_missed[nearest]
        is_blind[is_blind] = is_nearest_missed
        met = towns[np.unique(nearest[is_nearest_missed])]
        self._met_populations.update(zip(met.number.tolist(), met.population.tolist(), strict=True))
        return is_blind

    def largest_missed_towns(self, count: int) -> list[str]:
        """The names of the largest missed towns that were nearest to some point given to `near`."""
        populations = self._met_populations.copy()  # another thread may add to them
        largest_first = sorted(populations, key=lambda number: (-populations[number], number))
        return [place_name(number) for number in largest_first[:count]]

    def _candidate_towns(self, disc: Disc) -> Places:
        """The towns that could be nearest to some ground in the disc.

        Only a town within the data's bounds can show whether the data misses it.
        """
        towns = places_within(disc, TERRITORY, SMALLEST_TOWN)
        col, row = self._raster.index(towns.lon, towns.lat)
        towns = towns[self._raster.holds(col, row)]
        distance = towns.distances(disc.lon, disc.lat)
        return towns[distance <= distance.min(initial=np.inf) + 2 * disc.radius]

    def _are_missed(self, towns: Places) -> list[bool]:
        numbers = towns.number.tolist()
        is_new = np.array([number not in self._is_missed for number in numbers], bool)
        if is_new.any():
            self._judge(towns[is_new])
        return [self._is_missed[number] for number in numbers]

    def _judge(self, towns: Places) -> None:
        is_deserted = nobody_near(self._raster, towns.lon, towns.lat, NOBODY_WITHIN)
        large = np.flatnonzero(~is_deserted & (towns.population >= LARGE_TOWN))
        if len(large):
            is_deserted[large] = nobody_near(self._raster, towns.lon[large], towns.lat[large], EMPTY_CENTRE)
        self._is_missed.update(zip(towns.number.tolist(), is_deserted.tolist(), strict=True))
