"""The reference mission in plain NumPy and CasEx, one path sample at a time: what the engine is timed against."""

import casex
import numpy as np
import rasterio
from pyproj import Transformer

from groundrisk_cli.physics.draws import Draws, SobolAxis
from groundrisk_cli.physics.wind import wind_velocity
from groundrisk_cli.spec.distributions import Uniform
from tests.support import GEOD, PAPER_EVENTS, PENGUIN
from tests.validation.brute_force import p_fatal

# The reference mission's aircraft and air.
MASS = 16  # kg
CRUISE_SPEED = 21  # m/s
FRONTAL_AREA = 0.1  # m2
AIR_DENSITY = 1.225  # kg/m3
GRAVITY = 9.81  # m/s2
_SPAN = 3.3  # m
_ENDURANCE = 14_400  # s
_GLIDE_SPEED = 16  # m/s
_MEAN_GLIDE_RATIO = 12
_CANOPY_AREA = 12.57  # m2
_PARACHUTE_DELAY = 2  # s
_VERTICAL_SHARE = 0.01  # of the flyaways
_VERTICAL_SD = 4000  # m
_CELL = 1000  # m, of the census
DRAWS = 8192  # at each path sample, as it has no measure of its error to stop by


def casex_descent(drag):
    """CasEx's ballistic model of the aircraft, with those drag coefficients."""
    aircraft = casex.AircraftSpecs(casex.AircraftType.FIXED_WING, _SPAN, MASS)
    aircraft.set_ballistic_frontal_area(FRONTAL_AREA)
    aircraft.set_ballistic_drag_coefficient(drag)
    descent = casex.BallisticDescent2ndOrderDragApproximation()
    descent.set_aircraft(aircraft)
    return descent


class PlainCalculation:
    """Everything that does not change along the route is done once, and only flyaways need geodesics."""

    def __init__(self, case):
        draws = Draws(DRAWS)
        aircraft = case.mission.aircraft
        east, north = wind_velocity(case.mission.wind, draws)
        self.wind = north + 1j * east
        self.descent = casex_descent(draws.of(aircraft.ballistic.drag_coefficient, SobolAxis.DRAG_OR_RATIO))
        self.glide_ratio = draws.of(aircraft.glide.ratio, SobolAxis.DRAG_OR_RATIO)
        canopy_drag = draws.of(aircraft.parachute.drag_coefficient, SobolAxis.DRAG_OR_RATIO)
        self.canopy_sink = np.sqrt(2 * MASS * GRAVITY / (AIR_DENSITY * _CANOPY_AREA * canopy_drag))
        self._draw_flyaways(draws)
        with rasterio.open(case.mission.population.files[0]) as dataset:
            self.density = np.pad(dataset.read(1) / _CELL**2, 1)
            self.bounds = dataset.bounds
            self.to_grid = Transformer.from_crs("EPSG:4326", dataset.crs, always_xy=True)

    def _draw_flyaways(self, draws):
        around, outwards, kind = [draws.of(Uniform(0, 1), axis) for axis in range(3)]
        wind_ratio = abs(self.wind.mean()) / CRUISE_SPEED
        angles = np.linspace(-np.pi, np.pi, 4001)
        cumulative = np.cumsum((1 - wind_ratio * np.cos(angles)) ** -2)
        from_downwind = np.interp(around, cumulative / cumulative[-1], angles)
        share_of_ray = 0.5 + np.sin(np.arcsin(2 * outwards - 1) / 3)
        self.bearing = np.degrees(from_downwind + np.angle(self.wind.mean()))
        self.is_vertical = kind < _VERTICAL_SHARE
        self.share_of_range = share_of_ray / (1 - wind_ratio * np.cos(from_downwind))
        self.vertical_distance = _VERTICAL_SD * np.sqrt(-2 * np.log(outwards))

    def _density_at(self, x, y):
        height, width = self.density.shape
        col = ((x - self.bounds.left) / _CELL + 1).astype(int)
        row = ((self.bounds.top - y) / _CELL + 1).astype(int)
        return self.density[row.clip(0, height - 1), col.clip(0, width - 1)]

    def fatalities_per_hour(self, lon, lat, azimuth, height, climb, time):
        """Of all four events, at one path sample."""
        nose = np.exp(1j * np.radians(azimuth))
        x, y = self.to_grid.transform(lon, lat)

        def fall(name, distance, seconds, forward, sink, section):
            offset = nose * distance + self.wind * seconds
            density = self._density_at(x + offset.imag, y + offset.real)
            return _fatality_rate(name, density, np.abs(nose * forward + self.wind) ** 2 + sink**2, section)

        descent = self.descent
        distance, _, _, seconds = descent.compute_ballistic_distance(height, CRUISE_SPEED, -climb)
        ballistic = fall("ballistic", distance, seconds, descent.velocity_x, descent.velocity_y, "ballistic")

        distance = self.glide_ratio * height
        glide = fall("glide", distance, distance / _GLIDE_SPEED, _GLIDE_SPEED, _GLIDE_SPEED / self.glide_ratio, "glide")

        seconds = _PARACHUTE_DELAY + height / self.canopy_sink
        parachute = fall("parachute", _PARACHUTE_DELAY * CRUISE_SPEED, seconds, 0, self.canopy_sink, "ballistic")
        return ballistic + glide + parachute + self._flyaway(lon, lat, time)

    def _flyaway(self, lon, lat, time):
        level_distance = self.share_of_range * CRUISE_SPEED * (_ENDURANCE - time)
        distance = np.where(self.is_vertical, self.vertical_distance, level_distance)
        far_lon, far_lat, _ = GEOD.fwd(np.full(len(distance), lon), np.full(len(distance), lat), self.bearing, distance)
        density = self._density_at(*self.to_grid.transform(far_lon, far_lat))
        speed_squared = _GLIDE_SPEED**2 + (_GLIDE_SPEED / _MEAN_GLIDE_RATIO) ** 2
        return _fatality_rate("flyaway", density, speed_squared, "glide")


def _fatality_rate(name, density, speed_squared, section):
    """Per flight hour. `section` is that of the aircraft whose contact area counts."""
    event = PAPER_EVENTS[name]
    deadly = p_fatal(event["harm"], MASS / 2 * speed_squared, PENGUIN[section]["contact_area"])
    return event["rate"] * event["exposed"] * event["lethal_area"] * np.mean(density * deadly)
