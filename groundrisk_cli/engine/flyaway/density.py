"""The density of a flyaway's impacts (la Cour-Harbo 2019, Eqs. 3-5), and the kernel that sums it over a lattice.

The density has three parts, each summed on a lattice that suits its size: the cone of Eq. 3 with its
tip rounded off, that tip, and the bell of Eq. 4. The tip matters where all the people live close by,
as on an island.
"""

import math

from groundrisk_cli.physics.arrays import Floats, Ints
from groundrisk_cli.physics.kernel import kernel

WindRatio = tuple[float, float]  # the mean wind, east and north, over the cruise speed

# The parts of the density.
CONE = 0
TIP = 1
BELL = 2

TIP_SHARE = 1 / 8  # of the range: the radius of the tip
BELL_SDS = 5.0  # standard deviations at which the bell is cut off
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
# `Layer`, after which come the groups. A kernel may use only the constants of its own file.
_PEOPLE = 0
_SCREENED = 1
_OUTSIDE = 2
_BLIND = 3
_NODATA = 4
_FIRST_GROUP = 5


@kernel
def sum_part(
    part: int,
    wind_east: float,
    wind_north: float,
    nodes: Floats,
    areas: Floats,
    layers: Floats,
    anchors: Floats,
    sums: Floats,
    chosen: Ints,
) -> None:
    """Writes to `sums`, for the `chosen` rows of `anchor_rows`, the part times area times each layer, and `TOTAL`.

    `nodes` are Earth-centred positions [m], each with its area [m2] and its layers. The part is not normalised.
    """
    for anchor in chosen:
        x0, y0, z0, east_x, east_y, east_z, north_x, north_y, north_z, earth_radius, scale = anchors[anchor]
        tip = TIP_SHARE * scale
        furthest = tip if part == TIP else BELL_SDS * scale
        if part == CONE:
            furthest = scale / (1 - math.sqrt(wind_east**2 + wind_north**2))
        people = screened = outside = blind = nodata = area = 0.0
        for node in range(len(nodes)):
            x = nodes[node, _X] - x0
            y = nodes[node, _Y] - y0
            z = nodes[node, _Z] - z0
            chord_squared = x * x + y * y + z * z
            if chord_squared > furthest * furthest:
                continue
            chord = math.sqrt(chord_squared)
            sine = min(chord / (2 * earth_radius), _GREATEST_SINE)
            arc_over_chord = 1 + sine**2 / 6 + 3 * sine**4 / 40 if sine < _SMALL_SINE else math.asin(sine) / sine
            distance = chord * arc_over_chord
            rounded = distance
            if distance < tip:
                rounded = tip * (3 + 6 * (distance / tip) ** 2 - (distance / tip) ** 4) / 8
            if part == BELL:
                density = math.exp(-0.5 * (distance / scale) ** 2)
            elif part == TIP:
                density = rounded - distance
            else:
                east = x * east_x + y * east_y + z * east_z
                north = x * north_x + y * north_y + z * north_z
                along_wind = east * wind_east + north * wind_north
                downwind = along_wind / max(math.sqrt(east * east + north * north), _LEAST_DISTANCE)
                density = scale - rounded + distance * downwind
            if density > 0:
                # A ring on the globe is shorter than on the plane, so its probability is denser.
                density *= areas[node] * arc_over_chord / math.sqrt(1 - sine * sine)
                people += density * layers[node, _PEOPLE]
                screened += density * layers[node, _SCREENED]
                outside += density * layers[node, _OUTSIDE]
                blind += density * layers[node, _BLIND]
                nodata += density * layers[node, _NODATA]
                area += density
                for group in range(_FIRST_GROUP, layers.shape[1]):
                    sums[anchor, group] += density * layers[node, group]
        for layer, total in enumerate((people, screened, outside, blind, nodata)):  # as in `Layer`
            sums[anchor, layer] = total
        sums[anchor, TOTAL] = area
