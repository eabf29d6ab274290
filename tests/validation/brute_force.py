"""A Monte Carlo of the whole model, written from the equations. It imports nothing from the product.

Each draw is one failure at a random moment, flown to the ground along a geodesic and looked up in the
raster. It takes a mission as plain data in SI units.
"""

from functools import lru_cache

import numba
import numpy as np
import rasterio
from pyproj import Geod, Transformer
from scipy import special, stats

GEOD = Geod(ellps="WGS84")
G, RHO = 9.81, 1.225


@lru_cache(3)  # those of the mean wind, of a pilot run, and those that a mission's events share
def _sobol_columns(bits, seed):
    return stats.qmc.Sobol(14, seed=seed).random_base2(bits).T.clip(1e-12, 1 - 1e-12, order="C")


class Chance:
    """Scrambled Sobol points from SciPy: plain random numbers would need 100 times the draws."""

    def __init__(self, bits, seed):
        self.count = 2**bits
        self._columns = iter(_sobol_columns(bits, seed))

    def uniform(self):
        return next(self._columns)

    def draw(self, spec, positive=True):
        if isinstance(spec, dict) and "min" in spec:
            return spec["min"] + (spec["max"] - spec["min"]) * self.uniform()
        if isinstance(spec, dict):
            return self.around(spec["mean"], spec["sd"], positive)
        return 360 * self.uniform() if spec == "uniform" else np.full(self.count, float(spec))

    def around(self, mean, sd, positive=False):
        if not sd:
            return mean + np.zeros(self.count)
        cut = np.where(positive, special.ndtr(-mean / sd), 0)
        return mean + sd * special.ndtri(cut + (1 - cut) * self.uniform())

    def wind(self, spec):
        """As a complex number, north + i east, so that its angle is the azimuth blown towards."""
        if "hours" in spec:
            source, speed = spec["hours"][(self.uniform() * len(spec["hours"])).astype(int)].T
            return -speed * np.exp(1j * np.radians(source))
        return -self.draw(spec["speed"]) * np.exp(1j * np.radians(self.draw(spec["from"], positive=False)))


def density_at(population, lon, lat):
    """People per m2."""
    if "at" in population:
        return population["at"](lon, lat)
    if "density" in population:
        return np.full(len(lon), population["density"] / 1e6)
    with rasterio.open(population["file"]) as dataset:
        values = np.nan_to_num(dataset.read(1, masked=True).astype(float).filled(0))
        grid, crs = dataset.transform, dataset.crs
    to_grid = Transformer.from_crs("EPSG:4326", crs.to_wkt(), always_xy=True)
    x, y = to_grid.transform(lon, lat)
    if crs.is_geographic:
        x = (x - grid.c) % 360 + grid.c
    back = ~grid
    col, row = np.floor(back.a * x + back.b * y + back.c), np.floor(back.d * x + back.e * y + back.f)
    inside = (col >= 0) & (col < values.shape[1]) & (row >= 0) & (row < values.shape[0])
    struck = (row[inside] * values.shape[1] + col[inside]).astype(int)
    is_struck = np.bincount(struck, minlength=values.size) > 0
    cells, cell_of = np.flatnonzero(is_struck), (np.cumsum(is_struck) - 1)[struck]
    found = values.ravel()[cells]
    if population["units"] == "per_km2":
        found = found / 1e6
    else:
        settled = np.flatnonzero(found)
        r, c = np.divmod(cells[settled], values.shape[1])
        cols, rows = c + np.array([[0], [1], [1], [0]]), r + np.array([[0], [0], [1], [1]])
        corners = grid.a * cols + grid.b * rows + grid.c, grid.d * cols + grid.e * rows + grid.f
        lons, lats = to_grid.transform(*(axis.ravel().tolist() for axis in corners), direction="INVERSE")
        outlines = zip(*(np.reshape(axis, (4, -1)).T.tolist() for axis in (lons, lats)), strict=True)
        found[settled] /= [abs(GEOD.polygon_area_perimeter(*outline)[0]) for outline in outlines]
    outside = population["outside"]
    density = np.full(len(lon), 0.0 if outside == "zero" else outside / 1e6)
    density[inside] = found[cell_of]
    return density


def legs_of(mission):
    """Rows of lat, lon, azimuth, length, height, rise, speed and seconds."""
    aircraft, route = mission["aircraft"], mission["route"]
    points = [
        p if isinstance(p, dict) else dict(zip(("lat", "lon", "height"), p, strict=True)) for p in route["waypoints"]
    ]
    wind, speed, rows = Chance(16, 5).wind(mission["wind"]), aircraft["cruise_speed"], []
    away = next(p for p in points if (p["lat"], p["lon"]) != (points[0]["lat"], points[0]["lon"]))
    facing = GEOD.inv(points[0]["lon"], points[0]["lat"], away["lon"], away["lat"])[0]
    for a, b in zip(points, [*points[1:], points[-1]], strict=True):
        azimuth, back, length = GEOD.inv(a["lon"], a["lat"], b["lon"], b["lat"])
        rise = b["height"] - a["height"]
        if a.get("wait"):
            rows.append((a["lat"], a["lon"], facing, 0, a["height"], 0, 0, a["wait"]))
        seconds = length / speed
        if route["maintains"] == "track" and length:
            _, _, onward = GEOD.fwd(a["lon"], a["lat"], azimuth, length / 2)
            local = wind * np.exp(-1j * np.radians(onward + 180))
            over_ground = np.sqrt(np.maximum(speed**2 - local.imag**2, 0)) + local.real
            seconds = np.mean(length / np.maximum(over_ground, 0.2 * speed))
        vertical = abs(rise) / aircraft.get("climb_rate" if rise > 0 else "descent_rate", np.inf)
        if max(seconds, vertical):
            flown = length / vertical if vertical > seconds else speed
            rows.append(
                (
                    a["lat"],
                    a["lon"],
                    azimuth if length else facing,
                    length,
                    a["height"],
                    rise,
                    flown,
                    max(seconds, vertical),
                )
            )
        facing = back + 180 if length else facing
    return np.array(rows)


@numba.njit
def fall(height, forward, sink, drag, step=0.05):
    """Midpoint steps of m dv/dt = m g - c |v| v, to the ground. Gives distance, time, forward and sink speed."""
    result = np.zeros((4, len(height)))
    for draw in range(len(height)):
        x, y, u, w, k, time = 0.0, height[draw], forward[draw], sink[draw], drag[draw], 0.0
        while True:
            braking = k * np.sqrt(u * u + w * w)
            um, wm = u - braking * u * step / 2, w + (G - braking * w) * step / 2
            braking = k * np.sqrt(um * um + wm * wm)
            du, dw = -braking * um, G - braking * wm
            if y - wm * step <= 0:
                break
            x, y, u, w, time = x + um * step, y - wm * step, u + du * step, w + dw * step, time + step
        part = (np.sqrt(max(w * w + 2 * dw * y, 0)) - w) / dw if abs(dw) > 1e-3 else y / wm
        result[0, draw], result[1, draw] = x + um * part, time + part
        result[2, draw], result[3, draw] = u + du * part, w + dw * part
    return result


def p_fatal(harm, energy, contact_area):
    if harm == "certain":
        return 1.0
    if harm == "blunt":
        diameter = 2 * np.sqrt(contact_area * 1e4 / np.pi)
        ais = 0.6 + 1.33 * np.log(energy / (0.65 * 70 ** (2 / 3) * diameter))
        return np.interp(ais, [1, 2, 3, 4, 6], [0, 0.02, 0.1, 0.5, 1])
    x, z = np.log([43, 66, 92, 114, 194]), special.ndtri([0.01, 0.1, 0.3, 0.5, 0.9])
    x, z = (
        np.r_[x[0] - 50 * (x[1] - x[0]), x, x[4] + 50 * (x[4] - x[3])],
        np.r_[z[0] - 50 * (z[1] - z[0]), z, z[4] + 50 * (z[4] - z[3])],
    )
    return special.ndtr(np.interp(np.log(energy), x, z))


def jarus(aircraft, speed, sink, height, flown):
    r, span = 0.3 + aircraft["span"] / 2, aircraft["span"]
    run_in = np.minimum(np.minimum(1.8, height) * speed / np.maximum(sink, 1e-9), flown)
    slide = np.maximum(0, (0.65 * speed) ** 2 - 2 * 290 / aircraft["mass"]) / (2 * 0.75 * G)
    if span <= 1:
        return 2 * r * run_in + np.pi * r**2
    return (0.6 if span <= 8 else 1) * (2 * r * (run_in + slide) + np.pi * r**2)


def flyaway_offsets(aircraft, reach, mean_wind, chance):
    """By inversion: the cone's azimuth has density 1 / (1 - a cos)^2, and its radius is Beta(2, 2) of the rim."""
    ratio = min(abs(mean_wind) / aircraft["cruise_speed"], 0.9)
    angles = np.linspace(-np.pi, np.pi, 20001)
    summed = np.cumsum((1 - ratio * np.cos(angles)) ** -2)
    turn, share = chance.uniform(), chance.uniform()
    angle = np.interp(turn, summed / summed[-1], angles)
    cone = (0.5 + np.sin(np.arcsin(2 * share - 1) / 3)) * reach / (1 - ratio * np.cos(angle))
    bell = aircraft["flyaway"]["vertical_sd"] * np.sqrt(-2 * np.log(share))
    return cone * np.exp(1j * (angle + np.angle(mean_wind))), bell * np.exp(2j * np.pi * turn)


def template_offsets(wing, height, chance):
    """Evenly over the reach template of Wu and Clothier 2012, as ahead + i right."""
    longest, bank = chance.draw(wing["ratio"]) * height, np.radians(wing.get("bank_angle", 45))
    radius, cosine = wing["speed"] ** 2 / (G * np.sin(bank)), np.cos(bank)
    turn, out = chance.uniform(), np.sqrt(chance.uniform())
    pie = longest * out * np.exp(1j * (2 * turn - 1) * 0.68 * cosine * longest / (2 * radius))
    front, back = longest - radius, radius + longest - np.pi * radius / cosine
    side, share = radius + longest - np.pi * radius / (2 * cosine), front / (front + back)
    angle = np.pi * np.where(turn < share, turn / share, 1 + (turn - share) / (1 - share))
    oval = radius + out * (np.where(turn < share, front, back) * np.sin(angle) + 1j * side * np.cos(angle))
    return np.where(longest > np.pi * radius / cosine, oval, pie)


@lru_cache(1)  # a mission's events share them
def _moments(legs, bits, seed):
    """The time, place, direction and height of each failure, and the length, rise, speed and seconds of its leg."""
    legs = np.array(legs)
    ends = np.cumsum(legs[:, 7])
    time = Chance(bits, seed).uniform() * ends[-1]
    leg = np.searchsorted(ends, time)
    lat, lon, azimuth, length, height, rise, speed, seconds = legs.T[:, leg]
    along = 1 - (ends[leg] - time) / seconds
    lon, lat, back = GEOD.fwd(lon, lat, azimuth, length * along)
    return time, lon, lat, np.exp(1j * np.radians(back + 180)), height + rise * along, length, rise, speed, seconds


def brute_force(mission, name, bits=18, seed=0, step=0.05):
    """Fatalities per flight hour of one event. `step` is that of a ballistic fall, in seconds."""
    aircraft, event, chance = mission["aircraft"], mission["events"][name], Chance(bits, seed)
    chance.uniform()  # the column of the moments
    legs = tuple(map(tuple, legs_of(mission)))
    time, lon, lat, ahead, height, length, rise, speed, seconds = _moments(legs, bits, seed)
    body = aircraft["ballistic"]

    def risk(offset, ground_speed, sink, height, flown, contact_area):
        hit_lon, hit_lat, _ = GEOD.fwd(lon, lat, np.degrees(np.angle(offset)), np.abs(offset))
        area = event["lethal_area"]
        area = jarus(aircraft, ground_speed, sink, height, flown) if area == "jarus" else area
        deadly = p_fatal(event["harm"], aircraft["mass"] * (ground_speed**2 + sink**2) / 2 + 1e-12, contact_area)
        return (
            event["rate"]
            * event["exposed"]
            * np.mean(density_at(mission["population"], hit_lon, hit_lat) * area * deadly)
        )

    if name == "flyaway":
        reach = aircraft["cruise_speed"] * (aircraft["endurance"] - time)
        cone, bell = flyaway_offsets(aircraft, reach, Chance(16, 5).wind(mission["wind"]).mean(), chance)
        if "glide" in aircraft:
            part = aircraft["glide"]
            forward, sink = part["speed"], part["speed"] / part["ratio"]["mean"]
        else:
            part, forward = body, 0
            sink = np.sqrt(2 * aircraft["mass"] * G / (RHO * body["frontal_area"] * body["drag_coefficient"]["mean"]))
        share = aircraft["flyaway"]["vertical_share"]
        far, near = (risk(offset, forward, sink, np.inf, np.inf, part["contact_area"]) for offset in (cone, bell))
        return (1 - share) * far + share * near

    # These two take only a lethal area that is a number, certain harm, and no navigation errors.
    if name == "radial":
        distance = chance.draw(event["distance"]) * height / event["reference_height"]
        return risk(distance * np.exp(2j * np.pi * chance.uniform()), 0, 0, height, distance, None)
    if name == "envelope":
        return risk(ahead * template_offsets(aircraft["glide"], height, chance), 0, 0, height, np.inf, None)

    wind, errors = chance.wind(mission["wind"]), aircraft.get("navigation", {})
    shape = (
        0 if name == "parabolic" else chance.draw(aircraft[name]["ratio" if name == "glide" else "drag_coefficient"])
    )
    own = chance.around(speed, errors.get("speed_sd"), positive=speed > 0)
    height = chance.around(height, errors.get("height_sd"), positive=True)
    climb = chance.around(rise / seconds, errors.get("climb_sd"))
    off_track = 1j * ahead * chance.around(0, errors.get("cross_track_sd"))
    cross = np.clip((wind / ahead).imag, -np.abs(own), np.abs(own))
    by_mode = {
        "heading": own * ahead,
        "track": (np.sqrt(own**2 - cross**2) - 1j * cross) * ahead,
        "groundspeed": own * ahead - wind,
    }
    air = np.where(length > 0, by_mode[mission["route"]["maintains"]], by_mode["groundspeed"])
    air = air + 1j * ahead * chance.around(0, errors.get("lateral_speed_sd"))
    nose = np.where(np.abs(air) > 0, np.exp(1j * np.angle(air)), ahead)

    def landed(distance, duration, forward, sink, contact_area):
        offset = nose * distance + wind * duration
        return risk(offset + off_track, np.abs(nose * forward + wind), sink, height, np.abs(offset), contact_area)

    def ballistic(drag):
        return fall(height, np.abs(air), -climb, RHO * body["frontal_area"] * drag / (2 * aircraft["mass"]), step)

    if name == "parabolic":  # in calm air only
        sink = np.sqrt(climb**2 + 2 * G * height)
        duration = (sink + climb) / G
        return landed(np.abs(air) * duration, duration, np.abs(air), sink, body["contact_area"])
    if name == "ballistic":
        return landed(*ballistic(shape), body["contact_area"])
    if name == "glide":
        wing = aircraft["glide"]
        return landed(
            shape * height, shape * height / wing["speed"], wing["speed"], wing["speed"] / shape, wing["contact_area"]
        )
    canopy = aircraft["parachute"]
    delay, fails = canopy["delay"], canopy.get("failure_probability", 0)
    loss = canopy.get("height_loss", 0 if aircraft["kind"] == "fixed_wing" else G * delay**2 / 2)
    sink = np.sqrt(2 * aircraft["mass"] * G / (RHO * canopy["area"] * shape))
    opened = np.array([np.abs(air) * delay, delay + (height - loss) / sink, 0 * sink, sink])
    if not loss and not fails:
        return landed(*opened, body["contact_area"])
    unopened = ballistic(chance.draw(body["drag_coefficient"]))
    works = landed(*np.where(height < loss, unopened, opened), body["contact_area"])
    return (1 - fails) * works + fails * landed(*unopened, body["contact_area"])
