"""A flyaway's impacts per m2 and flight, at any place: la Cour-Harbo 2019, Eqs. 3-5, summed over the flight."""

import math

import numpy as np

from groundrisk_cli.engine.flyaway.lattice_sums import BELL_SDS, every_step
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, cartesian, gaussian_radius, local_axes
from groundrisk_cli.physics.flyaway import wind_ratio
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.spec.mission import Mission

# A part narrower than a map's cells is widened to these many, so that the cells still hold all of it.
_LEAST_RANGE, _LEAST_SD = 5.0, 0.6
_KNOTS_A_RANGE, _KNOTS_A_SD = 30, 2


class FarField:
    def __init__(self, mission: Mission, height: float, middles: Segments, failures: Floats, killing: float) -> None:
        aircraft = mission.aircraft
        assert aircraft.flyaway and aircraft.endurance
        self.killing, self._wind = killing, wind_ratio(mission, height)  # m2
        vertical, sd = aircraft.flyaway.vertical_share, aircraft.flyaway.vertical_sd
        left = np.maximum(aircraft.cruise_speed * (aircraft.endurance - middles.time), 1.0)
        moved = np.diff(middles.distance, prepend=0)
        cone_steps = (moved - np.diff(left, prepend=left[0])) / left * _KNOTS_A_RANGE
        self._cone = _knots(middles, cone_steps, left, failures * (1 - vertical))
        self._bell = _knots(middles, moved / sd * _KNOTS_A_SD, np.full(len(left), sd), failures * vertical)
        ranges = left.max() / (1 - math.hypot(*self._wind)) * (vertical < 1), BELL_SDS * sd * (vertical > 0)
        self.reach = min(max(ranges), HALF_WAY_ROUND)  # m
        self.finest = min(left.min() / 8 if vertical < 1 else math.inf, sd if vertical else math.inf)

    def at(self, lon: Floats, lat: Floats, cell: float) -> Floats:
        """0 where the position is no number."""
        known, found = np.isfinite(lon + lat), np.zeros(lon.shape)
        nodes, sums = cartesian(lon[known], lat[known]), np.zeros(int(known.sum()))
        _add(False, _LEAST_RANGE * cell, *self._wind, self._cone, nodes, sums)
        if len(nodes):
            off = np.maximum(nodes.min(axis=0) - self._bell[:, :3], self._bell[:, :3] - nodes.max(axis=0)).max(axis=1)
            near = self._bell[off < BELL_SDS * np.maximum(self._bell[:, -2], _LEAST_SD * cell)]
            _add(True, _LEAST_SD * cell, *self._wind, near, nodes, sums)
        found[known] = sums
        return found


def _knots(middles: Segments, steps: Floats, scale: Floats, failures: Floats) -> Floats:
    """Each stands for the samples around it: its frame, the Earth's radius, its scale and its failures."""
    first = every_step(steps)
    middle = (first + np.append(first[1:], len(steps)) - 1) // 2
    lon, lat, weights = middles.lon[middle], middles.lat[middle], np.add.reduceat(failures, first)
    columns = [cartesian(lon, lat), *local_axes(lon, lat)[:2], gaussian_radius(lat), scale[middle], weights]
    return np.ascontiguousarray(np.column_stack(columns)[weights > 0])


@kernel
def _add(
    is_bell: bool, least: float, wind_east: float, wind_north: float, knots: Floats, nodes: Floats, sums: Floats
) -> None:
    ratio = math.sqrt(wind_east**2 + wind_north**2)
    for knot in range(len(knots)):
        x0, y0, z0, ex, ey, ez, nx, ny, nz, earth, scale, weight = knots[knot]
        scale = max(scale, least)
        furthest = BELL_SDS * scale if is_bell else scale / (1 - ratio)
        volume = 2 * np.pi * scale**2 if is_bell else np.pi * scale**3 / 3 / (1 - ratio**2) ** 1.5
        for node in range(len(nodes)):
            x, y, z = nodes[node, 0] - x0, nodes[node, 1] - y0, nodes[node, 2] - z0
            squared = x * x + y * y + z * z
            if squared > furthest * furthest:
                continue
            sine = min(math.sqrt(squared) / (2 * earth), 0.9999)
            stretch = 1 + sine**2 / 6 if sine < 0.1 else math.asin(sine) / sine
            distance = math.sqrt(squared) * stretch
            if is_bell:
                density = math.exp(-0.5 * (distance / scale) ** 2)
            else:
                east, north = x * ex + y * ey + z * ez, x * nx + y * ny + z * nz
                downwind = (east * wind_east + north * wind_north) / max(math.sqrt(east * east + north * north), 1e-9)
                density = max(scale - distance * (1 - downwind), 0.0)
            # A ring on the globe is shorter than on the plane, so its probability is denser.
            sums[node] += weight * density / volume * stretch / math.sqrt(1 - sine * sine)
