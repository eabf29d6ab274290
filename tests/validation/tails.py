"""The risk to a small crowd, however far out in a tail. It imports nothing from the product.

No draw has to hit the crowd by luck. Each draw picks a point in the crowd, and takes the footprint's density there.
That density is a formula, or comes from solving for the two inputs that bring the aircraft to the point.
Places are north + i east, in metres from the start of the flight.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from tests.validation.brute_force import Chance, G
from tests.validation.flat_ground import descent, impacts_of, seconds_of

HOVER_SECONDS = 60
STRONGEST_WIND = 40  # m/s. No test gives a stronger wind any chance.


@dataclass(frozen=True)
class Crowd:
    """A disc, or a square that reaches as far to each side."""

    centre: complex
    radius: float
    people: float
    is_square: bool = False

    def points(self, chance):
        first, second = chance.uniform(), chance.uniform()
        if self.is_square:
            return self.centre + self.radius * (2 * first - 1 + 1j * (2 * second - 1))
        return self.centre + self.radius * np.sqrt(first) * np.exp(2j * np.pi * second)


class WideChance(Chance):
    """Draws each normal input twice as widely as it is. `weight` makes up for that."""

    weight = 1.0

    def around(self, mean, sd, positive=False):
        if not sd:
            return super().around(mean, sd)
        values = super().around(mean, 2 * sd, positive)
        self.weight = self.weight * normal(values, mean, sd, positive) / normal(values, mean, 2 * sd, positive)
        return values


def normal(values, mean, sd, positive=False):
    """The probability density."""
    density = np.exp(-(((values - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
    return density * (values > 0) / special.ndtr(mean / sd) if positive else density


def wind_density(wind, velocity):
    """Per (m/s)^2. A record has rows of direction and speed, `hours`, and the `steps` to which they are rounded."""
    speed, source = np.abs(velocity), np.degrees(np.angle(-velocity))
    if "hours" in wind:
        turn, step = wind["steps"]
        sectors = round(360 / turn)
        counts = np.zeros((sectors, round(STRONGEST_WIND / step) + 2))
        sector, band = np.round(wind["hours"] / wind["steps"]).astype(int).T
        np.add.at(counts, (sector % sectors, band), 1 / len(band))
        density = (
            counts[np.round(source / turn).astype(int) % sectors, np.round(speed / step).astype(int)] / turn / step
        )
    elif wind["from"] == "uniform":
        density = normal(speed, **wind["speed"], positive=True) / 360
    else:
        off = (source - wind["from"]["mean"] + 180) % 360 - 180
        density = normal(speed, **wind["speed"], positive=True) * normal(off, 0, wind["from"]["sd"])
    return np.degrees(density) / speed


def wind_that_reaches(land, target):
    """By Newton's method. Gives the wind, and the area of winds for each m2 of ground: 0 if no wind gets there."""
    wind, nudge = np.full(len(target), 0.5 + 0.5j), 1e-3
    for _ in range(12):
        offset = land(wind).offset
        north, east = ((land(wind + nudge * axis).offset - offset) / nudge for axis in (1, 1j))
        miss, stretch = target - offset, (north.conj() * east).imag
        is_found = np.abs(miss) < 0.01
        if np.all(is_found | (np.abs(wind) > 0.99 * STRONGEST_WIND)):
            break
        wind = wind + ((miss.conj() * east).imag + 1j * (north.conj() * miss).imag) / stretch
        wind = wind * np.minimum(1, STRONGEST_WIND / np.abs(wind))
    return wind, is_found / np.abs(stretch)


def parabolic_density(aircraft, leg, point, chance):
    """The mean over the whole leg. For a given time of the fall, the footprint is a normal distribution."""
    errors = aircraft["navigation"]
    height = chance.around(leg.height, errors["height_sd"], positive=True)
    climb = chance.around(0, errors["climb_sd"])
    seconds = (climb + np.sqrt(climb**2 + 2 * G * height)) / G
    short_by = aircraft["cruise_speed"] * seconds - point.real
    start, end = (special.ndtr((short_by + flown) / (errors["speed_sd"] * seconds)) for flown in (0, leg.length))
    aside_sd = np.hypot(errors["cross_track_sd"], errors["lateral_speed_sd"] * seconds)
    return (end - start) / leg.length * normal(point.imag, 0, aside_sd)


def radial_density(event, leg, target):
    scale = leg.height / event["reference_height"]
    distance = np.abs(target)
    return normal(distance / scale, **event["distance"], positive=True) / scale / (2 * np.pi * distance)


def envelope_density(wing, leg, target, chance):
    longest, bank = chance.draw(wing["ratio"]) * leg.height, np.radians(wing.get("bank_angle", 45))
    radius, cosine = wing["speed"] ** 2 / (G * np.sin(bank)), np.cos(bank)
    front, back = longest - radius, radius + longest - np.pi * radius / cosine
    side, ahead = radius + longest - np.pi * radius / (2 * cosine), target.real - radius
    in_oval = np.hypot(ahead / np.where(ahead > 0, front, back), target.imag / side) < 1
    half_angle = 0.68 * cosine * longest / (2 * radius)
    in_pie = (np.abs(target) < longest) & (np.abs(np.angle(target)) < half_angle)
    can_turn_back = longest > np.pi * radius / cosine
    return np.where(can_turn_back, in_oval / (np.pi * side * (front + back) / 2), in_pie / (half_angle * longest**2))


def flyaway_density(aircraft, wind, elapsed, target):
    reach = aircraft["cruise_speed"] * (aircraft["endurance"] - elapsed)
    lean = Chance(14, 0).wind(wind).mean() / aircraft["cruise_speed"]
    volume = np.pi * reach**3 / 3 / (1 - abs(lean) ** 2) ** 1.5  # of a cone over an ellipse
    cone = np.maximum(0, reach - np.abs(target) + (target * np.conj(lean)).real) / volume
    share, sd = aircraft["flyaway"]["vertical_share"], aircraft["flyaway"]["vertical_sd"]
    return (1 - share) * cone + share * normal(target.real, 0, sd) * normal(target.imag, 0, sd)


def crowd_risk(aircraft, name, event, leg, wind, crowd, bits=None, seed=0):
    """Fatalities per flight hour, to about 1%. Only the first three kinds take each impact's own area and harm."""
    chance = WideChance(bits or (15 if name == "ballistic" else 17), seed)
    along = chance.uniform()
    point = crowd.points(chance)
    target = point - along * leg.length
    impacts = None
    if name in ("ballistic", "glide", "parachute"):
        land = descent(aircraft, name, leg, chance)
        needed, spread = wind_that_reaches(land, target)
        impacts, density = land(needed), wind_density(wind, needed) * spread
    elif name == "parabolic":
        density = parabolic_density(aircraft, leg, point, chance)
    elif name == "radial":
        density = radial_density(event, leg, target)
    elif name == "envelope":
        density = envelope_density(aircraft["glide"], leg, target, chance)
    else:
        seconds = seconds_of(aircraft, leg, wind) if leg.length else HOVER_SECONDS
        density = flyaway_density(aircraft, wind, along * seconds, target)
    deadly_area = impacts.area(event) * impacts.fatal(event) if impacts else event["lethal_area"]
    return event["rate"] * crowd.people * np.mean(chance.weight * density * deadly_area)


def even_risk(aircraft, name, event, leg, wind, per_km2):
    """Fatalities per flight hour among people who are spread evenly."""
    if event.get("harm") == "certain" and event["lethal_area"] != "jarus":
        return event["rate"] * per_km2 / 1e6 * event["lethal_area"]
    impacts = impacts_of(aircraft, name, leg, wind, bits=13)
    return event["rate"] * per_km2 / 1e6 * np.mean(impacts.area(event) * impacts.fatal(event))
