"""Positions on the WGS84 ellipsoid. Angles are degrees, lengths metres."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pyproj import Geod

from groundrisk_cli.physics.arrays import Floats

WGS84 = Geod(ellps="WGS84")
MEAN_RADIUS = 6_371_008.8  # m
HALF_WAY_ROUND = np.pi * MEAN_RADIUS  # m: no place is further from another

# The places on an axis of Earth-centred coordinates.
_X = 0
_Y = 1
_Z = 2  # towards the north pole
_LONGEST_CHORD = 1000  # m: a chord this long is within a micrometre of its geodesic, and ten times quicker
_DISC_ALLOWANCE = 1.01  # on a disc's radius, for the error of its spherical map
_LEAST_SINE = 1e-300  # keeps the centre of a map from dividing by zero


def for_pyproj(values: Floats) -> Any:
    """The values, flattened. One value becomes a list: pyproj would take it for a scalar, which NumPy deprecates."""
    return values.ravel().tolist() if values.size == 1 else values.ravel()


def travel(lon: Floats, lat: Floats, azimuth: Floats, distance: Floats) -> tuple[Floats, Floats, Floats]:
    """Longitude, latitude and onward azimuth after `distance` [m] along a geodesic. The arguments broadcast."""
    lon, lat, azimuth, distance = [np.array(part, float) for part in np.broadcast_arrays(lon, lat, azimuth, distance)]
    end_lon, end_lat, back = WGS84.fwd(for_pyproj(lon), for_pyproj(lat), for_pyproj(azimuth), for_pyproj(distance))
    return np.reshape(end_lon, lon.shape), np.reshape(end_lat, lon.shape), np.reshape(back, lon.shape) + 180


def along_arc(lon: Floats, lat: Floats, azimuth: Floats, length: Floats, turn: Floats) -> tuple[Floats, Floats, Floats]:
    """As `travel`, for `length` [m] along a circle on which the heading changes by `turn` degrees to the right."""
    chord = length * np.sinc(turn / 360)
    end_lon, end_lat, onward = travel(lon, lat, azimuth + turn / 2, chord)
    return end_lon, end_lat, onward + turn / 2


def polyline_length(lon: Floats, lat: Floats) -> float:
    """The length [m] of the geodesics that join the points in order."""
    lengths = np.linalg.norm(np.diff(cartesian(lon, lat), axis=0), axis=1)  # of the chords
    starts = np.flatnonzero(lengths > _LONGEST_CHORD)
    ends = starts + 1
    _, _, geodesics = WGS84.inv(lon[starts].tolist(), lat[starts].tolist(), lon[ends].tolist(), lat[ends].tolist())
    lengths[starts] = geodesics
    return float(lengths.sum())


def local_axes(lon: Floats, lat: Floats) -> tuple[Floats, Floats, Floats]:
    """Unit vectors east, north and up, each with a last axis of x, y, z."""
    lon = np.radians(lon)
    lat = np.radians(lat)
    east = np.stack([-np.sin(lon), np.cos(lon), np.zeros_like(lon)], axis=-1)
    north = np.stack([-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)], axis=-1)
    return east, north, _upward(lon, lat)


def _upward(lon_radians: Floats, lat_radians: Floats) -> Floats:
    """The unit vector up, with a last axis of x, y, z."""
    cos_lat = np.cos(lat_radians)
    up = np.empty((*np.shape(cos_lat), 3))
    up[..., _X] = cos_lat * np.cos(lon_radians)
    up[..., _Y] = cos_lat * np.sin(lon_radians)
    up[..., _Z] = np.sin(lat_radians)
    return up


def cartesian(lon: Floats, lat: Floats) -> Floats:
    """Earth-centred coordinates [m] of points on the ground, with a last axis of x, y, z."""
    point = _upward(np.radians(lon), np.radians(lat))
    sin_lat = point[..., _Z, None]
    point *= WGS84.a / np.sqrt(1 - WGS84.es * sin_lat**2)  # the radius of curvature in the prime vertical
    point[..., _Z] *= 1 - WGS84.es
    return point


def gaussian_radius(lat: Floats) -> Floats:
    """The radius [m] of the sphere that has the ellipsoid's area scale at `lat`."""
    radius: Floats = WGS84.b / (1 - WGS84.es * np.sin(np.radians(lat)) ** 2)
    return radius


@dataclass(frozen=True)
class Disc:
    """The ground within `radius` of a point, with an azimuthal equidistant map of it.

    The map is spherical, so its metres are true to 0.6% only. It lays out grids: distances and
    areas that enter a result come from the ellipsoid.
    """

    lon: float  # degrees, of the centre
    lat: float  # degrees, of the centre
    radius: float  # m

    @classmethod
    def around(cls, lon: Floats, lat: Floats, margin: float) -> "Disc":
        """A disc about the mean of the points, which holds them all with `margin` [m] to spare."""
        x, y, z = cartesian(lon, lat).reshape(-1, 3).mean(axis=0)
        centre_lon = np.degrees(np.arctan2(y, x))
        centre_lat = np.degrees(np.arctan2(z / (1 - WGS84.es), np.hypot(x, y)))
        east, north = cls(centre_lon, centre_lat, radius=0).to_map(lon, lat)
        extent = float(np.hypot(east, north).max())
        radius = min(_DISC_ALLOWANCE * (extent + margin), HALF_WAY_ROUND)
        return cls(float(centre_lon), float(centre_lat), radius)

    def to_map(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Where the points lie on the map: metres east and north of the centre."""
        east, north, up = np.einsum("ij,...j->i...", self._axes(), _upward(np.radians(lon), np.radians(lat)))
        sine = np.maximum(np.hypot(east, north), _LEAST_SINE)  # of the angle at the earth's centre
        scale = MEAN_RADIUS * np.arctan2(sine, up) / sine
        return east * scale, north * scale

    def from_map(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Longitudes and latitudes of the points that lie `x` metres east and `y` metres north on the map."""
        angle = np.hypot(x, y) / MEAN_RADIUS  # radians, at the earth's centre
        scale = np.sinc(angle / np.pi) / MEAN_RADIUS
        local = np.stack([x * scale, y * scale, np.cos(angle)])
        up_x, up_y, up_z = np.einsum("ij,i...->j...", self._axes(), local)
        return np.degrees(np.arctan2(up_y, up_x)), np.degrees(np.arctan2(up_z, np.hypot(up_x, up_y)))

    def probes(self, across: int) -> tuple[Floats, Floats]:
        """Longitudes and latitudes of a square lattice, of `across` points a side, that spans the disc."""
        side = np.linspace(-self.radius, self.radius, across)
        return self.from_map(*np.meshgrid(side, side))

    def _axes(self) -> Floats:
        """The unit vectors east, north and up at the centre, one a row."""
        return np.stack(local_axes(np.array(self.lon), np.array(self.lat)))
