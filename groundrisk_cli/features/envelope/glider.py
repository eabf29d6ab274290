"""How far an aircraft can glide in each direction, at its best and with the wind behind it."""

import numpy as np

from groundrisk_cli.diagnostics.errors import input_error
from groundrisk_cli.physics.arrays import Complexes, Floats
from groundrisk_cli.physics.draws import Draws, SobolAxis, mean_of, normal_quantile
from groundrisk_cli.physics.templates import Template, aircraft_template
from groundrisk_cli.physics.wind import gain_aloft, wind_velocity
from groundrisk_cli.spec.mission import Mission

_DRAWS = 16_384
_WIND_DIRECTIONS = 48  # in each of which the wind that carries furthest is kept
_STEPS_A_DEGREE = 2  # of bearing, at which the best of those winds is looked up
_LOWEST = 0.1  # m, so that every template has an area
_ROUNDING = 1e-9  # the share by which a wind may pass the strongest and still be allowed for


def even_directions(count: int) -> Complexes:
    """Unit vectors, evenly all round, clockwise from the first at 1 + 0i."""
    return np.exp(2j * np.pi * np.arange(count) / count)


class Glider:
    """The longest glide and the winds that are allowed for: those that `confidence` of the draws stay within."""

    def __init__(self, mission: Mission, confidence: float) -> None:
        glide = mission.aircraft.glide
        if glide is None:
            raise input_error(
                mission.where("aircraft.glide"),
                "is missing, so the aircraft has no glide to draw. Add its speed and ratio; a fall is `footprint`.",
            )
        draws = Draws(_DRAWS)
        self._mission = mission
        self.ratio = float(np.quantile(draws.of(glide.ratio, SobolAxis.DRAG_OR_RATIO), confidence))
        self._mean_speed = mean_of(glide.speed)  # m/s
        speeds = draws.of(glide.speed, SobolAxis.AREA_OR_GLIDE_SPEED)
        self._slowest_speed = float(np.quantile(speeds, 1 - confidence))  # m/s, at which it drifts the longest

        deviations = float(normal_quantile(np.array(confidence)))
        self.height_error = deviations * mission.aircraft.navigation.height_sd  # m
        self._track_error = deviations * mission.aircraft.navigation.cross_track_sd  # m

        east, north = wind_velocity(mission.wind, draws)
        wind_speeds = np.hypot(east, north)
        self.strongest_wind = float(np.quantile(wind_speeds, confidence))  # m/s
        allowed = (north + 1j * east)[wind_speeds <= self.strongest_wind * (1 + _ROUNDING)]
        self._winds = np.unique(_furthest_in_each_direction(allowed, _WIND_DIRECTIONS))  # m/s north + i m/s east

    def template(self, height: Floats) -> Template:
        """The ground in reach from each height [m], in still air."""
        return aircraft_template(
            self._mission, np.maximum(height, _LOWEST), np.array(self.ratio), np.array(self._mean_speed)
        )

    def furthest(self, height: Floats) -> Floats:
        """The longest way [m] over the ground from each height [m]: straight ahead, before the strongest wind."""
        return height * self.ratio + self.strongest_wind * self._drift_time(height)

    def outlines(self, height: Floats, azimuth: Floats, directions: Complexes) -> Complexes:
        """The furthest point in each direction from the track, as m ahead + i m to the right: (state, direction).

        It is the template's furthest point, plus the drift in the wind that carries furthest that way.
        """
        heading = np.exp(1j * np.radians(azimuth))[:, None]
        wind_by_bearing = _furthest_in_each_direction(self._winds, 360 * _STEPS_A_DEGREE)
        bearing_steps = np.round(np.angle(directions * heading, deg=True) * _STEPS_A_DEGREE).astype(int)
        wind = wind_by_bearing[bearing_steps] / heading
        points = self.template(height[:, None]).furthest(directions) + wind * self._drift_time(height)[:, None]
        # Where a glide makes no headway, a dive goes further: it ends under the aircraft.
        makes_headway = (points / directions).real > 0
        return np.where(makes_headway, points, 0) + 1j * self._track_error * np.sign(directions.imag)

    def _drift_time(self, height: Floats) -> Floats:
        """The seconds of the wind as measured that carry the longest glide as far as the wind on its way down does."""
        wind = self._mission.wind
        exponent = wind.shear.exponent if wind.shear else 0
        mean_gain = gain_aloft(wind, height) / (1 + exponent)  # of the power law, from that height to the ground
        gain = np.maximum(mean_gain, gain_aloft(wind, 0 * height))
        return np.asarray(gain * height * self.ratio / self._slowest_speed)


def _furthest_in_each_direction(vectors: Complexes, count: int) -> Complexes:
    """For each of `count` even directions, the one of the vectors that reaches furthest along it."""
    along = (vectors / even_directions(count)[:, None]).real
    return np.asarray(vectors[along.argmax(axis=1)])
