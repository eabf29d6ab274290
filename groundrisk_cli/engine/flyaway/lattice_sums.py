"""The exposure to a flyaway: its density (la Cour-Harbo 2019, Eqs. 3-5) summed over lattices of people.

The density has three parts, each summed on a lattice that suits its size: the cone of Eq. 3 with its
tip rounded off, that tip, and the bell of Eq. 4. The tip matters where all the people live close by,
as on an island.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from groundrisk_cli.engine.measures.consequence import GROUPS_KILLED, GROUPS_STRUCK, Consequence, at_unit_area, channels
from groundrisk_cli.engine.parallel.threads import Threads, batches
from groundrisk_cli.flight.segments import Segments
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.population import Layer, Population
from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.earth import HALF_WAY_ROUND, Disc, cartesian, gaussian_radius, local_axes, travel
from groundrisk_cli.physics.flyaway import flyaway_impact, wind_ratio
from groundrisk_cli.physics.kernel import kernel
from groundrisk_cli.physics.lethality import Lethality
from groundrisk_cli.spec.events import Event
from groundrisk_cli.spec.mission import Mission

_CONE, _TIP, _BELL = range(3)
_TIP_SHARE = 1 / 8  # of the range
BELL_SDS = 5.0
# Lattice spacings in each part's size (range, tip radius, sd). Each errs by under 0.5% on a single town.
_NODES = {_CONE: 30, _TIP: 24, _BELL: 6}
_SHORTEST_RANGE = 5.0  # m
_RANGE_A_LATTICE = 1.6  # greatest over least
_KNOTS_A_TASK = 8


class FlyawayGround:
    """The mean of each population layer under a flyaway from each path sample."""

    def __init__(self, mission: Mission, population: Population, height: float, workers: Threads) -> None:
        self._mission, self._population, self._workers = mission, population, workers
        self._wind = wind_ratio(mission, height)
        self._layers = len(Layer) + len(population.groups)

    def means(self, middles: Segments) -> Floats:
        """By sample and `Layer`."""
        aircraft = self._mission.aircraft
        assert aircraft.flyaway and aircraft.endurance
        vertical = aircraft.flyaway.vertical_share
        means = np.zeros((len(middles), self._layers))
        if vertical < 1:
            reach = np.maximum(aircraft.cruise_speed * (aircraft.endurance - middles.time), _SHORTEST_RANGE)
            steps = np.diff(middles.distance - reach, prepend=0) / np.minimum(reach, HALF_WAY_ROUND) * 60
            knots = every_step(steps)
            sums = self._sum(_CONE, middles[knots], reach[knots]) + self._sum(_TIP, middles[knots], reach[knots])
            means += (1 - vertical) * _interpolated(middles.time, knots, sums)
        if vertical > 0:
            sd = aircraft.flyaway.vertical_sd
            knots = every_step(np.diff(middles.distance, prepend=0) / sd * 8)
            means += vertical * _interpolated(
                middles.time, knots, self._sum(_BELL, middles[knots], np.full(len(knots), sd))
            )
        return means

    def _sum(self, part: int, knots: Segments, scale: Floats) -> Floats:
        """By knot: the part times area times each layer, and last the part times area alone."""
        sums = np.zeros((len(knots), self._layers + 1))
        origin, (east, north, _) = cartesian(knots.lon, knots.lat), local_axes(knots.lon, knots.lat)
        frames = np.column_stack([origin, east, north, gaussian_radius(knots.lat), scale])
        waits = []
        for group, lattice in self._lattices(part, knots, scale):
            grid = self._population.spread_over(lattice)
            areas, layers = grid["area"].values.ravel(), grid.values.reshape(-1, self._layers)
            nodes = cartesian(grid["lon"].values, grid["lat"].values).reshape(-1, 3)
            add = partial(_add_part, part, *self._wind, nodes, areas, layers, frames, sums)
            numbers = np.arange(group.start, group.stop)
            # The workers sum this lattice while this thread reads the ground for the next.
            waits.append(self._workers.start(add, [numbers[some] for some in batches(len(numbers), _KNOTS_A_TASK)]))
            if len(waits) > 1:
                waits.pop(0)()
        waits.pop()()
        return sums

    def _lattices(self, part: int, knots: Segments, scale: Floats) -> Iterator[tuple[slice, Lattice]]:
        ratio = math.hypot(*self._wind)
        size = np.minimum(scale * (_TIP_SHARE if part == _TIP else 1), HALF_WAY_ROUND / 2)
        first = 0
        while first < len(knots):
            # The cone's base is an ellipse with a focus at the aircraft, and its middle downwind.
            radius = {
                _CONE: scale[first] / (1 - ratio**2),
                _TIP: scale[first] * _TIP_SHARE,
                _BELL: BELL_SDS * scale[first],
            }[part]
            alike = (knots.distance <= knots.distance[first] + 2 * radius) & (size * _RANGE_A_LATTICE >= size[first])
            group = slice(first, first + int(alike[first:].sum()))
            lon, lat = knots.lon[group], knots.lat[group]
            if part == _CONE:
                lon, lat, _ = travel(
                    lon, lat, np.array(math.degrees(math.atan2(*self._wind))), np.array(ratio * radius)
                )
            yield group, Lattice(Disc.around(lon, lat, radius), float(size[group.stop - 1]) / _NODES[part])
            first = group.stop


@dataclass(frozen=True)
class Piece:
    """One part of the density, at one size."""

    part: int
    scale: float  # m: the range, or the sd
    radius: float  # m, to its furthest point
    spacing: float  # m, of the lattice that it needs


def pieces_at_take_off(mission: Mission, wind: tuple[float, float]) -> list[tuple[float, list[Piece]]]:
    """Each share of the flyaways, with the pieces that make it up."""
    aircraft = mission.aircraft
    assert aircraft.flyaway and aircraft.endurance
    reach, sd = max(aircraft.cruise_speed * aircraft.endurance, _SHORTEST_RANGE), aircraft.flyaway.vertical_sd

    def piece(part: int, scale: float, size: float, radius: float) -> Piece:
        return Piece(part, scale, radius, min(size, HALF_WAY_ROUND / 2) / _NODES[part])

    tip = reach * _TIP_SHARE
    level = [piece(_CONE, reach, reach, reach / (1 - math.hypot(*wind))), piece(_TIP, reach, tip, tip)]
    vertical = aircraft.flyaway.vertical_share
    return [each for each in ((1 - vertical, level), (vertical, [piece(_BELL, sd, sd, BELL_SDS * sd)])) if each[0]]


def density_around(lattice: Lattice, piece: Piece, wind: tuple[float, float]) -> Floats:
    """The piece times the area of each node, for an aircraft over the lattice's middle."""
    lon, lat = np.array(lattice.disc.lon), np.array(lattice.disc.lat)
    # The kernel gives a sum for each aircraft. So each node becomes an aircraft, placed as far from one fixed node.
    offsets = (cartesian(lon, lat) - cartesian(lattice.lon, lattice.lat)).reshape(-1, 3)
    rest = np.hstack([*local_axes(lon, lat)[:2], gaussian_radius(lat), piece.scale])
    frames, sums = np.hstack([offsets, np.tile(rest, (len(offsets), 1))]), np.zeros((len(offsets), len(Layer) + 1))
    nobody = np.zeros((1, len(Layer)))
    _add_part(piece.part, *wind, np.zeros((1, 3)), np.ones(1), nobody, frames, sums, np.arange(len(offsets)))
    return np.asarray(sums[:, -1].reshape(lattice.area.shape) * lattice.area)


def flyaway_consequences(mission: Mission, event: Event, means: Floats) -> Floats:
    """By sample and `Consequence`, unscaled."""
    lethality = Lethality(mission, at_unit_area(event), event.contact_area(mission.aircraft))
    striking, killing = (area.item() for area in lethality.areas(flyaway_impact(mission)))
    consequences = np.zeros((len(means), channels(means.shape[1] - len(Layer))))
    consequences[:, Consequence.STRUCK] = striking * means[:, Layer.PEOPLE]
    consequences[:, Consequence.KILLED] = killing * means[:, Layer.PEOPLE]
    consequences[:, Consequence.KILLED_SCREENED] = killing * means[:, Layer.SCREENED]
    consequences[:, Consequence.OUTSIDE : Consequence.NODATA + 1] = means[:, Layer.OUTSIDE : Layer.NODATA + 1]
    consequences[:, GROUPS_STRUCK], consequences[:, GROUPS_KILLED] = (
        area * means[:, len(Layer) :] for area in (striking, killing)
    )
    return consequences


def every_step(steps: Floats) -> Ints:
    """The first and last samples, and one each time that `steps` has added up to 1."""
    is_knot = np.diff(np.floor(np.cumsum(steps) - steps[0]), prepend=-1) > 0
    is_knot[-1] = True
    return np.flatnonzero(is_knot)


def _interpolated(time: Floats, knots: Ints, sums: Floats) -> Floats:
    """Dividing by the lattice's own integral makes the density sum to exactly 1."""
    return np.stack([np.interp(time, time[knots], layer / sums[:, -1]) for layer in sums.T[:-1]], axis=1)


@kernel
def _add_part(
    part: int,
    wind_east: float,
    wind_north: float,
    nodes: Floats,
    areas: Floats,
    layers: Floats,
    frames: Floats,
    sums: Floats,
    chosen: Ints,
) -> None:
    for knot in chosen:
        x0, y0, z0, ex, ey, ez, nx, ny, nz, earth, scale = frames[knot]
        tip = _TIP_SHARE * scale
        furthest = tip if part == _TIP else BELL_SDS * scale
        if part == _CONE:
            furthest = scale / (1 - math.sqrt(wind_east**2 + wind_north**2))
        people = screened = outside = blind = nodata = area = 0.0
        for node in range(len(nodes)):
            x, y, z = nodes[node, 0] - x0, nodes[node, 1] - y0, nodes[node, 2] - z0
            squared = x * x + y * y + z * z
            if squared > furthest * furthest:
                continue
            chord = math.sqrt(squared)
            sine = min(chord / (2 * earth), 0.9999)
            stretch = 1 + sine**2 / 6 + 3 * sine**4 / 40 if sine < 0.1 else math.asin(sine) / sine
            distance = chord * stretch
            rounded = distance
            if distance < tip:
                rounded = tip * (3 + 6 * (distance / tip) ** 2 - (distance / tip) ** 4) / 8
            if part == _BELL:
                density = math.exp(-0.5 * (distance / scale) ** 2)
            elif part == _TIP:
                density = rounded - distance
            else:
                east, north = x * ex + y * ey + z * ez, x * nx + y * ny + z * nz
                downwind = (east * wind_east + north * wind_north) / max(math.sqrt(east * east + north * north), 1e-9)
                density = scale - rounded + distance * downwind
            if density > 0:
                # A ring on the globe is shorter than on the plane, so its probability is denser.
                density *= areas[node] * stretch / math.sqrt(1 - sine * sine)
                people += density * layers[node, 0]
                screened += density * layers[node, 1]
                outside += density * layers[node, 2]
                blind += density * layers[node, 3]
                nodata += density * layers[node, 4]
                area += density
                for group in range(5, layers.shape[1]):
                    sums[knot, group] += density * layers[node, group]
        for layer, total in enumerate((people, screened, outside, blind, nodata)):
            sums[knot, layer] = total
        sums[knot, -1] = area
