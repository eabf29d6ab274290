"""The density of a flyaway's impacts (la Cour-Harbo 2019, Eqs. 3-5), and the kernel that sums it over a lattice.

The density has three parts, each summed on a lattice that suits its size: the cone of Eq. 3 with its
tip rounded off, that tip, and the bell of Eq. 4. The tip matters where all the people live close by,
as on an island.
"""

import math

import numpy as np

from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.kernel import helper, inlined, kernel

WindRatio = tuple[float, float]  # the mean wind, east and north, over the cruise speed

# The parts of the density.
CONE = 0
TIP = 1
BELL = 2

TIP_SHARE = 1 / 8  # of the range: the radius of the tip
BELL_SDS = 6.0  # standard deviations at which the bell is cut off
SHORTEST_RANGE = 5.0  # m
# Lattice spacings in each part's size (range, tip radius, sd). Each errs by under 0.5% on a single town.
SPACINGS_A_SIZE = {CONE: 30, TIP: 24, BELL: 6}
TOTAL = -1  # the column of the kernel's sums that holds the part times area alone

_GREATEST_SINE = 0.9999  # of half the angle at the Earth's centre; at 1 is the antipode, where the density has no limit
_SMALL_SINE = 0.1  # below which a series serves for the arcsine
_LEAST_DISTANCE = 1e-9  # m, to divide by
# The axes of an Earth-centred position.
_X = 0
_Y = 1
_Z = 2
# Columns of `anchor_rows`. A kernel may use only the constants of its own file.
_EARTH_RADIUS = 9
_SCALE = 10
_HALVINGS = 6  # of an exponent, after which a short series serves
_SERIES_TERMS = 7


@kernel
def sum_part(
    part: int,
    wind_east: float,
    wind_north: float,
    nodes: Floats,
    areas: Floats,
    layers: Floats,
    anchors: Floats,
    weights: Floats,
    sums: Floats,
    chances: Floats,
) -> None:
    """Writes to `sums`, for each row of `anchor_rows`, the part times area times each layer, and `TOTAL`.

    `nodes` are Earth-centred positions [m], each with its area [m2] and its layers. The part is not normalised.
    To `chances` it adds each node's share of each anchor's impacts, times that anchor's weight.
    """
    reach_per_scale = TIP_SHARE if part == TIP else BELL_SDS
    if part == CONE:
        reach_per_scale = 1 / (1 - math.sqrt(wind_east**2 + wind_north**2))
    # The nodes in reach are copied side by side, so that each loop over them takes several at once.
    near = _nodes_in_reach(nodes, anchors, reach_per_scale)
    places = _columns(nodes, near)
    values = _columns(layers, near)
    stretch = np.empty(len(near))
    by_node = np.empty(len(near))
    near_areas = np.empty(len(near))
    near_chances = np.zeros(len(near))
    for node in range(len(near)):
        near_areas[node] = areas[near[node]]
    for anchor in range(len(anchors)):
        furthest = reach_per_scale * anchors[anchor, _SCALE]
        _set_arcs_over_chords(places, anchors[anchor], furthest, stretch)
        _set_density(part, wind_east, wind_north, places, anchors[anchor], furthest, stretch, by_node)
        total = 0.0
        for node in range(len(near)):
            by_node[node] *= near_areas[node]
            total += by_node[node]
        sums[anchor, TOTAL] = total
        for layer in range(len(values)):
            in_layer = 0.0
            for node in range(len(near)):
                in_layer += by_node[node] * values[layer, node]
            sums[anchor, layer] = in_layer
        weight = weights[anchor] / total if total > 0 else 0.0
        for node in range(len(near)):
            near_chances[node] += weight * by_node[node]
    for node in range(len(near)):
        chances[near[node]] += near_chances[node]


@helper
def _nodes_in_reach(nodes: Floats, anchors: Floats, reach_per_scale: float) -> Ints:
    """The indices of the nodes in a ball that holds the part from every anchor."""
    middle = anchors[len(anchors) // 2]
    radius = 0.0
    for anchor in range(len(anchors)):
        offset = math.sqrt(_squared_chord(anchors[anchor, _X], anchors[anchor, _Y], anchors[anchor, _Z], middle))
        radius = max(radius, offset + reach_per_scale * anchors[anchor, _SCALE])
    near = np.empty(len(nodes), np.int64)
    count = 0
    for node in range(len(nodes)):
        if _squared_chord(nodes[node, _X], nodes[node, _Y], nodes[node, _Z], middle) <= radius**2:
            near[count] = node
            count += 1
    return near[:count]


@helper
def _columns(table: Floats, rows: Ints) -> Floats:
    """Those rows of the table, by column and row."""
    _, column_count = table.shape
    columns = np.empty((column_count, len(rows)))
    for row in range(len(rows)):
        for column in range(column_count):
            columns[column, row] = table[rows[row], column]
    return columns


@inlined
def _squared_chord(x: float, y: float, z: float, anchor: Floats) -> float:
    return float((x - anchor[_X]) ** 2 + (y - anchor[_Y]) ** 2 + (z - anchor[_Z]) ** 2)


@helper
def _set_arcs_over_chords(places: Floats, anchor: Floats, furthest: float, ratios: Floats) -> None:
    """For each place within `furthest` [m] of the anchor: its distance along the ground over that in a line."""
    diameter = 2 * anchor[_EARTH_RADIUS]
    if furthest < _SMALL_SINE * diameter:
        for node in range(len(ratios)):
            sine_squared = _squared_chord(places[_X, node], places[_Y, node], places[_Z, node], anchor) / diameter**2
            ratios[node] = 1 + sine_squared / 6 + 3 * sine_squared**2 / 40
        return
    for node in range(len(ratios)):
        chord = math.sqrt(_squared_chord(places[_X, node], places[_Y, node], places[_Z, node], anchor))
        sine = min(max(chord, _LEAST_DISTANCE) / diameter, _GREATEST_SINE)
        ratios[node] = math.asin(sine) / sine


@helper
def _set_density(
    part: int,
    wind_east: float,
    wind_north: float,
    places: Floats,
    anchor: Floats,
    furthest: float,
    arcs_over_chords: Floats,
    densities: Floats,
) -> None:
    """The part at each place, from one anchor. It is 0 beyond `furthest` [m]."""
    x0, y0, z0, east_x, east_y, east_z, north_x, north_y, north_z, earth_radius, scale = anchor
    tip = TIP_SHARE * scale
    for node in range(len(densities)):
        x = places[_X, node] - x0
        y = places[_Y, node] - y0
        z = places[_Z, node] - z0
        chord = math.sqrt(x * x + y * y + z * z)
        distance = chord * arcs_over_chords[node]
        rounded = tip * (3 + 6 * (distance / tip) ** 2 - (distance / tip) ** 4) / 8 if distance < tip else distance
        if part == BELL:
            density = _falling_exp(0.5 * (distance / scale) ** 2)
        elif part == TIP:
            density = rounded - distance
        else:
            east = x * east_x + y * east_y + z * east_z
            north = x * north_x + y * north_y + z * north_z
            along_wind = east * wind_east + north * wind_north
            downwind = along_wind / max(math.sqrt(east * east + north * north), _LEAST_DISTANCE)
            density = scale - rounded + distance * downwind
        # A ring on the globe is shorter than on the plane, so its probability is denser.
        sine = min(chord / (2 * earth_radius), _GREATEST_SINE)
        density *= arcs_over_chords[node] / math.sqrt(1 - sine * sine)
        densities[node] = max(density, 0.0) if chord <= furthest else 0.0


@inlined
def _falling_exp(power: float) -> float:
    """exp(-power), to 1e-7 of itself for a power up to 18. Unlike `math.exp`, it can be taken of several at once."""
    small_power = power / 2**_HALVINGS
    value = 1.0
    for term in range(_SERIES_TERMS, 0, -1):
        value = 1 + value * small_power / term
    for _ in range(_HALVINGS):
        value *= value
    return 1 / value
