"""A flyaway's mean density by la Cour-Harbo 2019, Eqs. 3-5, summed over every point from every moment of a flight.

It has no lattice and no anchors, and shares no code with the engine. It works on a plane, so keep ranges below 50 km.
"""

import numpy as np
from pyproj import Proj

from tests.support import local_crs


def on_plane(lon, lat, origin):
    """As m east + i m north of the `origin`, which is a latitude and a longitude."""
    east, north = Proj(local_crs(*origin))(lon, lat)
    return east + 1j * north


def impact_density(aircraft, wind, time, offsets):
    """Per m2, at `offsets` from a failure at `time` [s]. The wind is m/s towards east + i north."""
    ratio = wind / aircraft["cruise_speed"]
    reach = aircraft["cruise_speed"] * (aircraft["endurance"] - time)
    distance = np.abs(offsets)
    volume = np.pi * reach**3 / 3 / (1 - abs(ratio) ** 2) ** 1.5
    cone = np.maximum(reach - distance + (offsets * np.conj(ratio)).real, 0) / volume
    sd = aircraft["flyaway"]["vertical_sd"]
    bell = np.exp(-0.5 * (distance / sd) ** 2) / (2 * np.pi * sd**2)
    share = aircraft["flyaway"]["vertical_share"]
    return (1 - share) * cone + share * bell


def mean_density(aircraft, wind, samples, origin, points, people):
    """People per m2 under the flyaway, as a mean over the path samples' time."""
    places = on_plane(samples.lon, samples.lat, origin)
    moments = zip(samples.time, places, strict=True)
    sums = [(impact_density(aircraft, wind, time, points - place) * people).sum() for time, place in moments]
    return np.average(sums, weights=samples.duration)


def cell_points(counts, cell, parts):
    """Gauss's points in the settled cells of a raster around the origin, `parts` a side in each, and their people."""
    rows, cols = np.nonzero(counts)
    height, width = counts.shape
    nodes, weights = np.polynomial.legendre.leggauss(parts)
    steps = (nodes + 1) / 2
    within = (steps[:, None] - 1j * steps).ravel()
    corners = cols - width / 2 + 1j * (height / 2 - rows)
    return (corners[:, None] + within).ravel() * cell, np.outer(
        counts[rows, cols], np.outer(weights, weights) / 4
    ).ravel()


def disc_points(centre, radius, count=4000):
    """Even points over a disc, on a sunflower's spiral."""
    turns = np.arange(count) + 0.5
    return centre + radius * np.sqrt(turns / count) * np.exp(1j * np.pi * (1 + 5**0.5) * turns)
