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


def casex_descent(drag):
    aircraft = casex.AircraftSpecs(casex.AircraftType.FIXED_WING, 3.3, 16)
    aircraft.set_ballistic_frontal_area(0.1)
    aircraft.set_ballistic_drag_coefficient(drag)
    descent = casex.BallisticDescent2ndOrderDragApproximation()
    descent.set_aircraft(aircraft)
    return descent


class Plain:
    """Everything that does not change along the route is done once, and only flyaways need geodesics."""

    def __init__(self, case):
        draws, aircraft = Draws(case.sampling.draws), case.mission.aircraft
        east, north = wind_velocity(case.mission.wind, draws)
        self.wind = north + 1j * east
        self.descent = casex_descent(draws.of(aircraft.ballistic.drag_coefficient, SobolAxis.DRAG_OR_RATIO))
        self.ratio = draws.of(aircraft.glide.ratio, SobolAxis.DRAG_OR_RATIO)
        canopy = draws.of(aircraft.parachute.drag_coefficient, SobolAxis.DRAG_OR_RATIO)
        self.sink = np.sqrt(2 * 16 * 9.81 / (1.225 * 12.57 * canopy))
        turn, share, which = (draws.of(Uniform(0, 1), axis) for axis in range(3))
        angles, push = np.linspace(-np.pi, np.pi, 4001), abs(self.wind.mean()) / 21
        summed = np.cumsum((1 - push * np.cos(angles)) ** -2)
        angle = np.interp(turn, summed / summed[-1], angles)
        self.bearing, self.is_vertical = np.degrees(angle + np.angle(self.wind.mean())), which < 0.01
        self.of_range = (0.5 + np.sin(np.arcsin(2 * share - 1) / 3)) / (1 - push * np.cos(angle))
        self.bell = 4000 * np.sqrt(-2 * np.log(share))
        with rasterio.open(case.mission.population.files[0]) as dataset:
            self.density, self.grid = np.pad(dataset.read(1) / 1e6, 1), dataset.transform
            self.to_grid = Transformer.from_crs("EPSG:4326", dataset.crs, always_xy=True)

    def _under(self, x, y):
        col, row = ((x - self.grid.c) / 1000 + 1).astype(int), ((self.grid.f - y) / 1000 + 1).astype(int)
        return self.density[row.clip(0, len(self.density) - 1), col.clip(0, self.density.shape[1] - 1)]

    def fatalities_per_hour(self, lon, lat, azimuth, height, climb, time):
        nose, (x, y) = np.exp(1j * np.radians(azimuth)), self.to_grid.transform(lon, lat)

        def term(name, density, speed_squared, part):
            event = PAPER_EVENTS[name]
            deadly = p_fatal(event["harm"], 8 * speed_squared, PENGUIN[part]["contact_area"])
            return event["rate"] * event["exposed"] * event["lethal_area"] * np.mean(density * deadly)

        def fall(name, distance, seconds, forward, sink, part):
            offset = nose * distance + self.wind * seconds
            density = self._under(x + offset.imag, y + offset.real)
            return term(name, density, np.abs(nose * forward + self.wind) ** 2 + sink**2, part)

        distance, _, _, seconds = self.descent.compute_ballistic_distance(height, 21, -climb)
        flown = np.where(self.is_vertical, self.bell, self.of_range * 21 * (14_400 - time))
        far = GEOD.fwd(np.full(len(flown), lon), np.full(len(flown), lat), self.bearing, flown)[:2]
        return (
            fall("ballistic", distance, seconds, self.descent.velocity_x, self.descent.velocity_y, "ballistic")
            + fall("glide", self.ratio * height, self.ratio * height / 16, 16, 16 / self.ratio, "glide")
            + fall("parachute", 42, 2 + height / self.sink, 0, self.sink, "ballistic")
            + term("flyaway", self._under(*self.to_grid.transform(*far)), 16**2 + (16 / 12) ** 2, "glide")
        )
