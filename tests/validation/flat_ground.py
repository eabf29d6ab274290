"""Impacts on flat ground, and what they do to a crowd or to a person at a point. It imports nothing from the product.

Places and velocities are complex numbers, north + i east, in metres from the start of the flight.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from tests.validation.brute_force import RHO, Chance, G, fall, jarus, p_fatal


@dataclass(frozen=True)
class Leg:
    """Level flight to the north, or a hover if it has no length."""

    height: float
    length: float = 0
    maintains: str = "groundspeed"


@dataclass(frozen=True)
class Impacts:
    """One value a draw: the offset from the failure, the velocity over the ground, and the speed downwards."""

    aircraft: dict
    offset: np.ndarray
    velocity: np.ndarray
    sink: np.ndarray

    def energy(self):
        return self.aircraft["mass"] * (np.abs(self.velocity) ** 2 + self.sink**2) / 2

    def fatal(self, event):
        return p_fatal(event.get("harm", "energy"), self.energy(), None)

    def area(self, event):
        if event.get("lethal_area", "jarus") != "jarus":
            return np.full(len(self.offset), float(event["lethal_area"]))
        return jarus(self.aircraft, np.abs(self.velocity), self.sink, np.inf, np.abs(self.offset))

    def strip(self, event):
        """The lethal area is all within a radius of a line. Gives that radius, and half of the line's length."""
        area, span = self.area(event), self.aircraft["span"]
        if event.get("lethal_area", "jarus") != "jarus":
            return np.sqrt(area / np.pi), 0 * area
        radius = (0.3 + span / 2) * np.sqrt(0.6 if 1 < span <= 8 else 1)
        return radius + 0 * area, np.maximum(area - np.pi * radius**2, 0) / (4 * radius)


def descent(aircraft, name, leg, chance):
    """Draws all but the wind. Gives a function from the wind to the impacts. A parachute always opens."""
    errors = aircraft.get("navigation", {})
    speed = chance.around(aircraft["cruise_speed"] if leg.length else 0, errors.get("speed_sd"), positive=True)
    climb = chance.around(0, errors.get("climb_sd"))
    part = aircraft[name]
    shape = chance.draw(part["ratio" if name == "glide" else "drag_coefficient"])
    height = np.full(chance.count, float(leg.height))

    def land(wind):
        if leg.maintains == "track":
            cross = np.clip(wind.imag, -speed, speed)
            air = np.sqrt(speed**2 - cross**2) - 1j * cross
        else:
            air = speed - wind * (leg.maintains == "groundspeed")
        if name == "ballistic":
            drag = RHO * part["frontal_area"] * shape / (2 * aircraft["mass"])
            distance, seconds, forward, sink = fall(height, np.abs(air), -climb, drag)
        elif name == "glide":
            distance, forward, sink = shape * height, part["speed"], part["speed"] / shape
            seconds = height / sink
        else:
            loss = 0 if aircraft["kind"] == "fixed_wing" else G * part["delay"] ** 2 / 2
            sink = np.sqrt(2 * aircraft["mass"] * G / (RHO * part["area"] * shape))
            distance, seconds, forward = np.abs(air) * part["delay"], part["delay"] + (height - loss) / sink, 0
        nose = np.exp(1j * np.angle(air))
        return Impacts(aircraft, nose * distance + wind * seconds, nose * forward + wind, sink)

    return land


def impacts_of(aircraft, name, leg, wind, bits=16, seed=0):
    """Equally likely impacts."""
    chance = Chance(bits, seed)
    winds = chance.wind({"from": "uniform"} | wind)
    return descent(aircraft, name, leg, chance)(winds)


def seconds_of(aircraft, leg, wind):
    if leg.maintains != "track":
        return leg.length / aircraft["cruise_speed"]
    winds = Chance(14, 0).wind({"from": "uniform"} | wind)
    return np.mean(leg.length / (np.sqrt(aircraft["cruise_speed"] ** 2 - winds.imag**2) + winds.real))


def chord(aside, radius):
    """The length of a line through a disc, `aside` of its centre."""
    return 2 * np.sqrt(np.maximum(radius**2 - aside**2, 0))


def lethal_length(impacts, event, fatal, east):
    """The metres of a long flight to the north in which a failure kills a person `east` of the track, on average."""
    radius, half = impacts.strip(event)
    angle = np.angle(impacts.velocity)
    cosine, sine = np.abs(np.cos(angle)), np.maximum(np.abs(np.sin(angle)), 1e-12)
    aside = np.abs(east - impacts.offset.imag)
    # The strip is a row of discs. The first and the last that hold the person mark the ends of its chord.
    first, last = (np.clip((aside + side * radius * cosine) / sine, -half, half) for side in (-1, 1))
    length = (last - first) * cosine + (chord(aside - first * sine, radius) + chord(aside - last * sine, radius)) / 2
    return np.mean(fatal * length * (aside < half * sine + radius))


def killed_beside_a_hover(impacts, event, distance):
    """The chance that a failure kills a person so far away, if the wind comes from every direction alike."""
    radius, half = impacts.strip(event)
    # Each strip lies on a line through the hover, so only bearings near that line can be struck.
    widest = np.arcsin(radius / np.maximum(distance, radius))
    bearing = widest * np.random.default_rng(0).random(len(radius))
    struck = 0
    for person in (distance * np.exp(1j * bearing), -distance * np.exp(1j * bearing)):
        beyond = np.maximum(np.abs(person.real - np.abs(impacts.offset)) - half, 0)
        struck = struck + (np.hypot(beyond, person.imag) < radius)
    return np.mean(impacts.fatal(event) * struck * widest / np.pi)


def fn_curve(chances, fatal, area, radius, people, deaths):
    """F at each N of `deaths`, from the chance of each impact in a round crowd."""
    ground = np.pi * radius**2
    hit = chances > 0
    chances, fatal, area = (np.broadcast_to(values, hit.shape)[hit] for values in (chances, fatal, area))
    mean = fatal * people * np.minimum(area, ground) / ground
    capped_mean = mean * special.pdtr(people - 1, mean) + people * stats.poisson.sf(people, mean)
    scaled = chances * (fatal * people * area / ground) / capped_mean
    return np.array([np.sum(scaled * special.gammainc(n, mean)) * (n <= people) for n in deaths])
