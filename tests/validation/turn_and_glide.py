"""Turns and glides flown in JSBSim's c172p, and the areas that they sweep. Wu and Clothier 2012, Section 3.2.

Each flight starts with its engine stopped, in a steady glide at 45 degrees of bank. It turns onto a heading, rolls
out, and holds its airspeed to the ground. `python -m tests.validation.turn_and_glide` prints the fit and the table.
"""

import math
import os
from functools import cache
from itertools import pairwise

import numpy as np
import shapely
from scipy.optimize import minimize_scalar

from groundrisk_cli.physics.templates import (
    GLIDE_BANK_ANGLE,
    TURN_SHARE,
    climb_area,
    cruise_area,
    loiter_area,
    template,
    turn_radius_at,
)

os.environ["JSBSIM_DEBUG"] = "0"
import jsbsim

FOOT, MILE, G = 0.3048, 1852.0, 9.81
KNOTS = 77.0  # calibrated; it glides furthest near there
FITTED_AT, REPORTED_AT, GLIDE_AT = (50, 75, 150), (100, 1000, 5000), 2500  # ft
CRUISES, LOITERS = (10, 50, 100, 1000), (0.1, 0.5, 1, 5)  # nautical miles
CLIMBS, CLIMB_DISTANCES = ((100, 1500), (1500, 4500), (4500, 1500), (1500, 100)), (8055, 4985, 3198)  # ft; m
_SETTLING, _STEPS = 60.0, 4  # s flown before the start; steps between two moves of the controls


class Pilot:
    """Holds the airspeed by pitch, a bank by aileron, and no sideslip by rudder."""

    def __init__(self, feet, bank):
        self.fdm = fdm = jsbsim.FGFDMExec(None)
        fdm.load_model("c172p")
        start = {"terrain-elevation-ft": -3000, "h-sl-ft": feet + 500, "vc-kts": KNOTS, "gamma-deg": -6, "alpha-deg": 4}
        for name, value in (start | {"phi-deg": bank}).items():
            fdm[f"ic/{name}"] = value
        fdm.run_ic()
        self.pitch, self.elevator, self.aileron, self.rudder = math.radians(-2), 0.0, 0.0, 0.0
        while fdm.get_sim_time() < _SETTLING:
            self.fly(math.radians(bank))
            fdm["position/h-sl-ft"] = feet + 10
        self.origin, self.course, self.zero = self.place(), self.track(), fdm["position/h-sl-ft"] - feet

    def place(self):
        return complex(self.fdm["position/ecef-z-ft"], self.fdm["position/ecef-y-ft"]) * FOOT

    def track(self):
        return math.atan2(self.fdm["velocities/v-east-fps"], self.fdm["velocities/v-north-fps"])

    def fly(self, bank):
        fdm, seconds = self.fdm, _STEPS / 120
        fast, phi = fdm["velocities/vc-kts"] - KNOTS, fdm["attitude/phi-rad"]
        self.pitch += 0.002 * fast * seconds
        nose_up = fdm["attitude/theta-rad"] - self.pitch - 0.012 * fast
        self.elevator += 1.0 * nose_up * seconds
        self.aileron += 0.5 * (bank - phi) * seconds * (abs(bank - phi) < 0.1)
        self.rudder -= 2 * fdm["aero/beta-rad"] * seconds
        pull = 0.6 * (1 / math.cos(phi) - 1)
        controls = {
            "elevator": self.elevator - pull + 4 * nose_up + 1.5 * fdm["velocities/thetadot-rad_sec"],
            "aileron": self.aileron + 6 * (bank - phi) - 1.0 * fdm["velocities/p-rad_sec"],
            "rudder": self.rudder - 6 * fdm["aero/beta-rad"],
        }
        for name, value in controls.items():
            fdm[f"fcs/{name}-cmd-norm"] = max(min(value, 1), -1)
        for _ in range(_STEPS):
            fdm.run()


@cache
def landing(feet, heading):
    """Metres ahead + i metres to the right, and the seconds that it took."""
    pilot = Pilot(feet, GLIDE_BANK_ANGLE if heading else 0)
    fdm, turned, last, started = pilot.fdm, 0.0, pilot.course, pilot.fdm.get_sim_time()
    after = pilot.place(), feet
    while after[1] > 0:
        before, track = after, pilot.track()
        turned, last = turned + math.remainder(track - last, math.tau), track
        pilot.fly(max(min(3 * (math.radians(heading) - turned), math.radians(GLIDE_BANK_ANGLE)), -0.3))
        after = pilot.place(), fdm["position/h-sl-ft"] - pilot.zero
    place = before[0] + (after[0] - before[0]) * before[1] / (before[1] - after[1])
    return (place - pilot.origin) * np.exp(-1j * pilot.course), fdm.get_sim_time() - started


def flown(feet):
    """The right half is flown and mirrored. Between the headings flown, a spline follows the rim."""
    from scipy.interpolate import CubicSpline

    headings = np.arange(0, 181, 15 if feet < 500 else 30)
    rim = CubicSpline(headings, [landing(feet, int(heading))[0] for heading in headings])(np.arange(181))
    return np.concatenate([rim, rim.conj(), [0]])


def glide():
    """The ratio and the true airspeed of a straight glide from a height that is not reported on."""
    place, seconds = landing(GLIDE_AT, 0)
    return abs(place) / (GLIDE_AT * FOOT), abs(place) / seconds


def modelled(feet, turn_share=TURN_SHARE):
    ratio, speed = glide()
    # The glide's speed is the mean over its descent. The turn is flown in the air of the failure height.
    density = [(1 - 2.2558e-5 * height * FOOT) ** 4.2559 for height in (GLIDE_AT / 2, feet)]
    radius = turn_radius_at(np.array(speed * math.sqrt(density[0] / density[1])), GLIDE_BANK_ANGLE, G)
    return template(np.array(feet * FOOT), np.array(ratio), radius, GLIDE_BANK_ANGLE, turn_share)


def outline(feet):
    return modelled(feet).furthest(np.exp(1j * np.radians(np.arange(0, 360, 0.5))))


def fitted_turn_share():
    """Least squares on the half width, which sets the area of a cruise."""

    def misses(share):
        return sum((modelled(feet, share).half_width / flown(feet).imag.max() - 1) ** 2 for feet in FITTED_AT)

    return minimize_scalar(misses, bounds=(0.1, 1), method="bounded").x


def hull(*outlines):
    points = np.concatenate(outlines)
    return shapely.convex_hull(shapely.linestrings(np.column_stack([points.real, points.imag])))


def cruise(shape, feet, miles):
    return hull(shape(feet), shape(feet) + miles * MILE).area


def loiter(shape, feet, miles):
    """A ring from the nearest to the furthest that the shape gets from the centre."""
    polygon, centre = hull(shape(feet)), shapely.Point(0, miles * MILE)
    return math.pi * (shapely.hausdorff_distance(polygon, centre) ** 2 - shapely.distance(polygon, centre) ** 2)


def climb(shape, heights, metres):
    steps = [feet for feet in (100, 300, 1000, 1500, 4500) if min(heights) <= feet <= max(heights)]
    shapes = [shape(feet) + metres * (feet - heights[0]) / (heights[1] - heights[0]) for feet in steps]
    return shapely.union_all([hull(*pair) for pair in pairwise(shapes)]).area


def errors():
    """By phase and height: for each size, the error of the union of templates and of the closed form."""
    found = {}
    for feet in REPORTED_AT:
        found["cruise", feet] = [
            np.array([cruise(outline, feet, miles), cruise_area(modelled(feet), miles * MILE)])
            / cruise(flown, feet, miles)
            - 1
            for miles in CRUISES
        ]
        found["loiter", feet] = [
            np.array([loiter(outline, feet, miles), loiter_area(modelled(feet), miles * MILE)])
            / loiter(flown, feet, miles)
            - 1
            for miles in LOITERS
        ]
    for heights in CLIMBS:
        found["climb", heights] = [
            np.array([climb(outline, heights, metres), climb_area(*map(modelled, heights), metres)])
            / climb(flown, heights, metres)
            - 1
            for metres in CLIMB_DISTANCES
        ]
    return {key: np.array(values) for key, values in found.items()}


if __name__ == "__main__":
    print(f"glide ratio {glide()[0]:.2f} at {glide()[1]:.1f} m/s; turn share {fitted_turn_share():.3f}")
    for (phase, feet), values in errors().items():
        print(f"| {phase} | {feet} |", *(", ".join(f"{error:+.2%}" for error in each) + " |" for each in values.T))
