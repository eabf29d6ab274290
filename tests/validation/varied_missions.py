"""Sixty seeded missions, and their true risk by brute force.

To write true_totals.csv again, in about 8 minutes: python -m tests.validation.varied_missions
"""

import csv
import json
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pyproj import Transformer

from tests.support import COPTER, OPEN_SEA, PENGUIN, local_crs, moved, raster_around
from tests.validation.brute_force import brute_force, legs_of

COUNT = 60
TABLE = Path(__file__).with_name("true_totals.csv")
SEEDS = 8
STEP = 0.025  # s. A fifth of it moves no total by more than 0.004%.
TO_FLAT = Transformer.from_crs(4326, local_crs(*OPEN_SEA), always_xy=True)
SIDE = 400  # cells of a raster
OUTSIDE = 30  # people per km2 beyond it

SMALL_WING = {
    "kind": "fixed_wing",
    "mass": 2,
    "span": 0.95,
    "cruise_speed": 17,
    "ballistic": {"frontal_area": 0.03, "drag_coefficient": {"mean": 0.9, "sd": 0.15}, "contact_area": 0.01},
    "glide": {"speed": 13, "ratio": {"mean": 8, "sd": 1}, "contact_area": 0.004},
    "parachute": {"area": 1, "drag_coefficient": {"min": 0.9, "max": 1.4}, "delay": 1.5},
    "flyaway": {"vertical_share": 0.3, "vertical_sd": 600},
}
ROTOR = {"speed": 14, "ratio": {"mean": 4, "sd": 0.6}, "contact_area": 0.01}
HELICOPTER = COPTER | {"kind": "helicopter", "mass": 12, "span": 1.8, "cruise_speed": 16, "glide": ROTOR}
VTOL = PENGUIN | {"kind": "vtol", "climb_rate": 3, "descent_rate": 2}
AIRCRAFT = [PENGUIN, COPTER, SMALL_WING, HELICOPTER, VTOL]
# Seven, so that each meets each of the five aircraft.
EVENTS = [["ballistic"], ["glide"], ["parachute"], ["flyaway"], ["ballistic", "parachute"], ["glide", "flyaway"], []]
WITHOUT_DRIFT = ["parabolic", "radial", "envelope"]
ERRORS = {"speed_sd": 1.5, "climb_sd": 1, "height_sd": 5, "cross_track_sd": 12, "lateral_speed_sd": 1}


@dataclass(frozen=True)
class Varied:
    """A mission without its population, which is a raster in people per km2 and a list of zones."""

    mission: dict
    people: np.ndarray
    cell: float
    zones: list

    def written(self, folder):
        """The keys of the mission file."""
        file = raster_around(folder / "people.tif", self.people, *OPEN_SEA, self.cell)
        population = {"file": file, "units": "per_km2", "outside": OUTSIDE}
        return self.mission | {"population": population | ({"zones": self.zones} if self.zones else {})}

    def checksum(self):
        """It shows whether the table still belongs to this mission."""
        text = json.dumps([self.mission, self.cell, self.zones, int(self.people.sum(dtype=float))])
        return f"{zlib.crc32(text.encode()):08x}"

    def in_the_open(self, lon, lat, exposed):
        """People per m2."""
        x, y = TO_FLAT.transform(lon, lat)
        col, row = (np.floor(SIDE / 2 + axis / self.cell).astype(int) + 1 for axis in (x, -y))
        padded = np.pad(self.people.astype(float), 1, constant_values=OUTSIDE)
        residents, crowds = exposed * padded[row.clip(0, SIDE + 1), col.clip(0, SIDE + 1)] / 1e6, 0
        for zone in self.zones:
            east, north = TO_FLAT.transform(zone["lon"], zone["lat"])
            inside = (x - east) ** 2 + (y - north) ** 2 < zone["radius"] ** 2
            residents = residents * ~(inside & zone.get("controlled", False))
            crowds = crowds + inside * zone.get("people", 0) / (np.pi * zone["radius"] ** 2)
        return residents + crowds

    def total(self, bits, seed):
        """Fatalities per flight hour."""
        total = 0
        for name, event in self.mission["events"].items():
            share = event["exposed"]
            people = {"at": lambda lon, lat, share=share: self.in_the_open(lon, lat, share) / share}
            total += brute_force(self.mission | {"population": people}, name, bits, seed, STEP)
        return total


def _pick(random, choices):
    return choices[random.integers(len(choices))]


def _between(random, low, high):
    return round(random.uniform(low, high), 1)


def _place(start, azimuth, metres):
    return [round(degrees, 7) for degrees in moved(*start[:2], azimuth, metres)]


def _wind(random):
    mean, source = _between(random, 2, 6), _between(random, 0, 360)
    winds = [
        {"speed": {"mean": mean, "sd": 1.5}, "from": {"mean": source, "sd": _between(random, 8, 40)}},
        {"speed": {"min": 0, "max": mean + 3}, "from": "uniform"},
        {"speed": {"mean": mean, "sd": 2}, "from": source},
        {"speed": mean, "from": "uniform"},
        {"speed": 0, "from": 0},
    ]
    return _pick(random, winds)


def _waypoints(random, can_hover, cell):
    height, azimuth = _between(random, 40, 120), random.uniform(0, 360)
    shape = _pick(random, ["short", "long", "climb", "corners", *(["hover", "delivery"] * can_hover)])
    length = {"short": 200, "long": min(150 * cell, 25_000), "climb": 1500, "corners": 900, "hover": 20}.get(shape, 600)
    start = _place(OPEN_SEA, azimuth + 180, length * random.uniform(0.3, 0.7))
    end = _place(start, azimuth, length)
    if shape == "hover":
        return [{"lat": start[0], "lon": start[1], "height": height, "wait": 120}, [*end, height]]
    if shape == "delivery":
        return [[*start, 0], [*start, height], {"lat": end[0], "lon": end[1], "height": height, "wait": 20}, [*end, 5]]
    if shape == "corners":
        corner = _place(end, azimuth + random.uniform(60, 130), 500)
        return [[*start, height], [*end, height + 15], [*corner, height], [*start, height]]
    return [[*start, 15 if shape == "climb" else height], [*end, height]]


def _event(random, name):
    event = {"rate": _pick(random, [0.001, 0.002, 0.005]), "exposed": _pick(random, [1, 0.3, 0.6])}
    if name == "radial":
        event |= {"distance": {"mean": _between(random, 100, 300), "sd": 88}, "reference_height": 100}
    if name in ("radial", "envelope"):
        return event | {"lethal_area": 12, "harm": "certain"}
    harms = ["energy", "certain"] if name == "parachute" else ["energy", "blunt", "certain"]
    return event | {"lethal_area": _pick(random, ["jarus", "jarus", 4]), "harm": _pick(random, harms)}


def _zones(random, number):
    if number % 3:
        return []
    lat, lon = _place(OPEN_SEA, random.uniform(0, 360), random.uniform(0, 200))
    radius = _between(random, 60, 250)
    crowd = {"lat": lat, "lon": lon, "radius": radius, "people": round(np.pi * radius**2 * 1e-4) + 1}
    lat, lon = _place(OPEN_SEA, random.uniform(0, 360), random.uniform(150, 400))
    return [crowd] if number % 2 else [crowd, {"lat": lat, "lon": lon, "radius": 140, "controlled": True}]


def varied(number):
    random = np.random.default_rng([14, number])
    aircraft = AIRCRAFT[number % len(AIRCRAFT)]
    names = EVENTS[number % len(EVENTS)] or [WITHOUT_DRIFT[number % 3]]
    if "glide" not in aircraft:
        names = [{"glide": "ballistic", "envelope": "radial"}.get(name, name) for name in names]
    cell = _pick(random, [30, 60, 100, 250, 1000])
    can_hover = aircraft["kind"] != "fixed_wing"
    modes = ["groundspeed"] if aircraft["kind"] in ("multirotor", "helicopter") else ["track", "track", "heading"]
    has_errors = names == ["parabolic"] or (names[0] not in WITHOUT_DRIFT and random.random() < 0.35)
    mission = {
        "aircraft": aircraft | ({"navigation": ERRORS} if has_errors else {}),
        "route": {"waypoints": _waypoints(random, can_hover, cell), "maintains": _pick(random, modes)},
        "wind": {"speed": 0, "from": 0} if names[0] in WITHOUT_DRIFT else _wind(random),
        "events": {name: _event(random, name) for name in names},
    }
    endurance = round(legs_of(mission)[:, 7].sum() + random.uniform(60, 400), -1)
    mission["aircraft"] |= {"endurance": float(endurance)}
    # Districts of 8 cells, in which neighbouring cells differ too.
    districts = np.kron(random.lognormal(3, 0.7, (SIDE // 8, SIDE // 8)), np.ones((8, 8)))
    people = (districts * random.lognormal(0, 0.5, (SIDE, SIDE))).round().astype("float32")
    return Varied(mission, people, cell, _zones(random, number))


def true_total(case):
    """Fatalities per flight hour, its standard error as a share, and the draws that each event took."""
    # A trial sets the draws. To stop when the error looks small would make it look too small.
    trial = [case.total(13, seed) for seed in range(100, 100 + SEEDS)]
    error = np.std(trial, ddof=1) / np.mean(trial) / np.sqrt(SEEDS)
    bits = int(np.clip(np.ceil(13 + np.log2(error / 1.5e-4 + 1e-9) / 0.6), 16, 19))
    totals = [case.total(bits, seed) for seed in range(SEEDS)]
    return np.mean(totals), np.std(totals, ddof=1) / np.mean(totals) / np.sqrt(SEEDS), SEEDS * 2**bits


def read_table():
    with TABLE.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def write_table():
    rows = ["mission,checksum,fatalities_per_hour,standard_error_share,draws"]
    for number in range(COUNT):
        case = varied(number)
        total, error, draws = true_total(case)
        rows.append(f"{number},{case.checksum()},{total:.6e},{error:.1e},{draws}")
        print(rows[-1], flush=True)
    TABLE.write_text("\n".join(rows) + "\n", encoding="utf-8")


if __name__ == "__main__":
    write_table()
