"""The brute-force Monte Carlo over terrain: each descent is flown in small steps of time until it is under the ground.

It imports nothing from the product. The aircraft keeps its nose along the leg, and has no navigation errors.
With wind shear, the wind at each moment is that of the height above the ground below.
"""

import numpy as np
import rasterio
from pyproj import Transformer
from scipy.ndimage import map_coordinates

from tests.validation.brute_force import GEOD, RHO, Chance, G, density_at, jarus, legs_of, p_fatal


def ground_of(file):
    with rasterio.open(file) as dataset:
        values, back = np.nan_to_num(dataset.read(1, masked=True).astype(float).filled(0)), ~dataset.transform
        to_grid = Transformer.from_crs("EPSG:4326", dataset.crs.to_wkt(), always_xy=True)

    def ground(lon, lat):
        x, y = to_grid.transform(lon, lat)
        col, row = back.a * x + back.b * y + back.c, back.d * x + back.e * y + back.f
        return map_coordinates(values, [row - 0.5, col - 0.5], order=1, mode="nearest")

    return ground


def profile_of(wind):
    """The wind at a height above the ground, as a multiple of the measured wind."""
    shear = wind.get("shear", {"exponent": 0})
    return lambda height: (np.maximum(height, 1.8) / shear.get("height", 10)) ** shear["exponent"]


def march(ground, lon, lat, altitude, wind_at, start, velocity, step, held):
    """Gives the offset, the time, the velocity over the ground and the sink speed at impact.

    `velocity(lanes, time, u, w, wind)` gives the last two a step later, or those `held` through it. Offsets and
    horizontal velocities are north + i east.
    """
    radius = GEOD.a / np.sqrt(1 - GEOD.es * np.sin(np.radians(lat)) ** 2)
    north, east = np.degrees(GEOD.a**2 / radius**3 / (1 - GEOD.es)), np.degrees(1 / radius / np.cos(np.radians(lat)))
    lanes, time, result = np.arange(len(lon)), 0, np.zeros((4, len(lon)), complex)
    offset, (u, w), above = np.zeros(len(lon), complex), start, altitude - ground(lon, lat)
    lost = w * step
    while len(lanes):
        time += step
        # The wind is that of the middle of the step, if the step loses as much height as the last did.
        next_u, next_w = velocity(lanes, time, u, w, wind_at(lanes, above - lost / 2))
        u, w = (next_u, next_w) if held else (u, w)
        moved = (u + next_u) / 2 * step
        offset, altitude = offset + moved, altitude - (w + next_w) / 2 * step
        now = altitude - ground(lon[lanes] + offset.imag * east[lanes], lat[lanes] + offset.real * north[lanes])
        down, lost = now <= 0, above - now
        back = now / np.minimum(-lost, -1e-12)
        last_u = velocity(lanes, time, u, w, wind_at(lanes, 0))[0] if held else next_u + back * (u - next_u)
        ended = offset - back * moved, time - back * step, last_u, next_w + back * (w - next_w)
        result[:, lanes[down]] = [values[down] for values in ended]
        state = lanes, offset, altitude, next_u, next_w, now, lost
        lanes, offset, altitude, u, w, above, lost = (values[~down] for values in state)
    return result


def brute_march(mission, name, bits=16, finer=1):
    """Fatalities per flight hour of one event. `finer` divides the steps of time."""
    aircraft, event, chance = mission["aircraft"], mission["events"][name], Chance(bits, 0)
    ground, legs = ground_of(mission["terrain"]["file"]), legs_of(mission)
    ends = np.cumsum(legs[:, 7])
    time = chance.uniform() * ends[-1]
    leg = np.searchsorted(ends, time)
    start_lat, start_lon, azimuth, length, height, rise, speed, seconds = legs[leg].T
    along = 1 - (ends[leg] - time) / seconds
    lon, lat, back = GEOD.fwd(start_lon, start_lat, azimuth, length * along)
    nose, altitude, climb = np.exp(1j * np.radians(back + 180)), height + rise * along, rise / seconds
    under = ground(lon, lat)
    if mission["route"]["height_reference"] == "agl":
        altitude = altitude + under
        climb = climb + speed * (ground(*GEOD.fwd(lon, lat, back + 180, np.ones(len(lon)))[:2]) - under)
    wind, body = chance.wind(mission["wind"]), aircraft["ballistic"]
    shape = chance.draw(aircraft[name]["ratio" if name == "glide" else "drag_coefficient"])

    profile = profile_of(mission["wind"])
    at_failure = nose * speed + wind * profile(altitude - under)

    def wind_at(lanes, height):
        return wind[lanes] * profile(height)

    def fly(velocity, step, held=False):
        return march(ground, lon, lat, altitude, wind_at, (at_failure, -climb), velocity, step, held)

    def ballistic(drag, step=0.1 / finer):
        k = RHO * body["frontal_area"] * drag / (2 * aircraft["mass"])

        def velocity(lanes, time, u, w, air):
            braking = k[lanes] * np.hypot(np.abs(u - air), w)
            um, wm = u - braking * (u - air) * step / 2, w + (G - braking * w) * step / 2
            braking = k[lanes] * np.hypot(np.abs(um - air), wm)
            return u - braking * (um - air) * step, w + (G - braking * wm) * step

        return fly(velocity, step)

    if name == "ballistic":
        landed = ballistic(shape)
    elif name == "glide":
        own = aircraft["glide"]["speed"]
        landed = fly(
            lambda lanes, time, u, w, air: (nose[lanes] * own + air, own / shape[lanes]),
            step=min(np.mean(altitude - under) / 100, 3) / finer,
            held=True,
        )
    else:
        delay, step = aircraft["parachute"]["delay"], (1.0 if np.mean(altitude - under) > 300 else 0.25) / finer
        sink = np.sqrt(2 * aircraft["mass"] * G / (RHO * aircraft["parachute"]["area"] * shape))
        pull = 0 if aircraft["kind"] == "fixed_wing" else G

        def velocity(lanes, time, u, w, air):
            if time > delay:
                return air, sink[lanes]
            return at_failure[lanes], np.full(len(lanes), pull * (time - step / 2))

        landed = fly(velocity, step, held=True)
        if (unopened := landed[1].real < delay).any():
            landed = np.where(unopened, ballistic(chance.draw(body["drag_coefficient"])), landed)
    offset, over_ground, sink = landed[0], np.abs(landed[2]), landed[3].real
    hit_lon, hit_lat, _ = GEOD.fwd(lon, lat, np.degrees(np.angle(offset)), np.abs(offset))
    area = event["lethal_area"]
    area = jarus(aircraft, over_ground, sink, altitude - under, np.abs(offset)) if area == "jarus" else area
    contact_area = aircraft["glide" if name == "glide" else "ballistic"]["contact_area"]
    deadly = p_fatal(event["harm"], aircraft["mass"] * (over_ground**2 + sink**2) / 2, contact_area)
    return (
        event["rate"] * event["exposed"] * np.mean(density_at(mission["population"], hit_lon, hit_lat) * area * deadly)
    )
