"""A flyaway's impacts per m2 and flight, at any place: la Cour-Harbo 2019, Eqs. 3-5, summed over the flight."""

import math

import numpy as np

from groundrisk_cli.engine.flyaway.anchors import POSITION, SCALE, anchor_rows, choose_anchors
from groundrisk_cli.engine.flyaway.density import TIP_SHARE
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, cartesian
from groundrisk_cli.physics.flyaway import wind_ratio
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.spec.mission import Mission

# A part narrower than a map's cells is widened to these many, so that the cells still hold all of it.
_LEAST_RANGE = 5.0  # cells
_LEAST_SD = 0.6  # cells
_SHORTEST_RANGE = 1.0  # m
_ANCHORS_A_RANGE = 30  # while the distance flown and the range lost add up to the range that is left
_ANCHORS_A_SD = 2  # while the aircraft flies one sd of the bell

# A kernel may use only the constants of its own file, so these repeat those of `flyaway/density.py`.
_BELL_SDS = 6.0  # standard deviations at which the bell is cut off
_GREATEST_SINE = 0.9999  # of half the angle at the Earth's centre
_SMALL_SINE = 0.1  # below which a series serves for the arcsine
_LEAST_DISTANCE = 1e-9  # m, to divide by
# The axes of an Earth-centred position.
_X = 0
_Y = 1
_Z = 2


class FlyawayDensity:
    """Where one event's flyaways from a whole flight come down."""

    def __init__(self, mission: Mission, height: float, middles: Segments, failures: Floats, killing: float) -> None:
        """`failures` are those expected in a flight at each path sample. They meet the wind at `height` [m]."""
        aircraft = mission.aircraft
        assert aircraft.flyaway and aircraft.endurance
        vertical_share = aircraft.flyaway.vertical_share
        sd = aircraft.flyaway.vertical_sd
        self.killing = killing  # m2: the lethal area times the probability of death
        self._wind = wind_ratio(mission, height)

        range_left = np.maximum(aircraft.cruise_speed * (aircraft.endurance - middles.time), _SHORTEST_RANGE)
        moved = np.diff(middles.distance, prepend=0)
        cone_steps = (moved - np.diff(range_left, prepend=range_left[0])) / range_left * _ANCHORS_A_RANGE
        bell_steps = moved / sd * _ANCHORS_A_SD
        self._cone = _weighted_anchors(middles, cone_steps, range_left, failures * (1 - vertical_share))
        self._bell = _weighted_anchors(middles, bell_steps, np.full(len(middles), sd), failures * vertical_share)

        reach = 0.0
        self.finest = math.inf  # m: the size of its smallest feature
        if vertical_share < 1:
            reach = range_left.max() / (1 - math.hypot(*self._wind))
            self.finest = range_left.min() * TIP_SHARE
        if vertical_share > 0:
            reach = max(reach, _BELL_SDS * sd)
            self.finest = min(self.finest, sd)
        self.reach = min(reach, HALF_WAY_ROUND)  # m from the route

    def at(self, lon: Floats, lat: Floats, cell: float) -> Floats:
        """Impacts per m2 and flight, for a map with cells of `cell` metres. It is 0 where a position is no number."""
        is_known = np.isfinite(lon + lat)
        nodes = cartesian(lon[is_known], lat[is_known])
        sums = np.zeros(len(nodes))
        _add_density(False, _LEAST_RANGE * cell, *self._wind, self._cone, nodes, sums)
        if len(nodes):
            least_sd = _LEAST_SD * cell
            _add_density(True, least_sd, *self._wind, self._bells_near(nodes, least_sd), nodes, sums)
        density = np.zeros(lon.shape)
        density[is_known] = sums
        return density

    def _bells_near(self, nodes: Floats, least_sd: float) -> Floats:
        """The anchors whose bell can reach the box around the nodes."""
        positions = self._bell[:, POSITION]
        from_the_box = np.maximum(nodes.min(axis=0) - positions, positions - nodes.max(axis=0)).max(axis=1)
        return np.asarray(self._bell[from_the_box < _BELL_SDS * np.maximum(self._bell[:, SCALE], least_sd)])


def _weighted_anchors(middles: Segments, steps: Floats, scale: Floats, failures: Floats) -> Floats:
    """`anchor_rows`, with a last column of the failures of the path samples around each, for which it stands."""
    first = choose_anchors(steps)
    last = np.append(first[1:], len(steps)) - 1
    middle = (first + last) // 2
    weights = np.add.reduceat(failures, first)
    rows = anchor_rows(middles.lon[middle], middles.lat[middle], scale[middle])
    return np.ascontiguousarray(np.column_stack([rows, weights])[weights > 0])


@kernel
def _add_density(
    is_bell: bool, least_scale: float, wind_east: float, wind_north: float, anchors: Floats, nodes: Floats, sums: Floats
) -> None:
    """Adds to `sums` the density of the bell or the cone of every anchor, at Earth-centred `nodes`."""
    ratio = math.sqrt(wind_east**2 + wind_north**2)
    for anchor in range(len(anchors)):
        x0, y0, z0, east_x, east_y, east_z, north_x, north_y, north_z, earth_radius, scale, weight = anchors[anchor]
        scale = max(scale, least_scale)
        furthest = _BELL_SDS * scale if is_bell else scale / (1 - ratio)
        volume = 2 * np.pi * scale**2 if is_bell else np.pi * scale**3 / 3 / (1 - ratio**2) ** 1.5
        for node in range(len(nodes)):
            x = nodes[node, _X] - x0
            y = nodes[node, _Y] - y0
            z = nodes[node, _Z] - z0
            chord_squared = x * x + y * y + z * z
            if chord_squared > furthest * furthest:
                continue
            sine = min(math.sqrt(chord_squared) / (2 * earth_radius), _GREATEST_SINE)
            arc_over_chord = 1 + sine**2 / 6 if sine < _SMALL_SINE else math.asin(sine) / sine
            distance = math.sqrt(chord_squared) * arc_over_chord
            if is_bell:
                density = math.exp(-0.5 * (distance / scale) ** 2)
            else:
                east = x * east_x + y * east_y + z * east_z
                north = x * north_x + y * north_y + z * north_z
                along_wind = east * wind_east + north * wind_north
                downwind = along_wind / max(math.sqrt(east * east + north * north), _LEAST_DISTANCE)
                density = max(scale - distance * (1 - downwind), 0.0)
            # A ring on the globe is shorter than on the plane, so its probability is denser.
            sums[node] += weight * density / volume * arc_over_chord / math.sqrt(1 - sine * sine)
