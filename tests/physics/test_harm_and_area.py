"""Harm curves, and the lethal area of JARUS."""

import math

import numpy as np
import pytest

from groundrisk_cli.physics.harm import fatality_probability
from groundrisk_cli.physics.impact import Impacts
from groundrisk_cli.physics.lethal_area import jarus
from groundrisk_cli.spec.harm import Blunt, Dalamagkidis, Harm, InjuryTable


def deaths(harm, *energies, contact_area=None):
    return fatality_probability(np.array(energies, dtype=float), harm, contact_area)


def test_energy_passes_through_table_1_and_goes_on_past_it():
    harm = Harm(model="energy")
    assert deaths(harm, 43, 66, 92, 114, 194) == pytest.approx([0.01, 0.1, 0.3, 0.5, 0.9], rel=1e-4)
    # As far past 194 J in ln E as that is past 114 J: twice the probit of 0.9.
    assert deaths(harm, 194**2 / 114) == pytest.approx((1 + math.erf(2 * 1.281552 / math.sqrt(2))) / 2, rel=1e-5)
    assert deaths(harm, 0, 1e6) == pytest.approx([0, 1], abs=1e-9)


def test_blunt_goes_through_the_injury_scale():
    disc = math.pi * 0.05**2  # 10 cm across
    energies = [0.65 * 70 ** (2 / 3) * 10 * math.exp((ais - 0.6) / 1.33) for ais in (0.5, 2, 3, 3.5, 5, 7)]
    assert deaths(Blunt(model="blunt"), *energies, contact_area=disc) == pytest.approx([0, 0.02, 0.1, 0.3, 0.75, 1])


def test_blunt_takes_the_users_table():
    """100 J on a 70 kg man from a 10 cm disc is AIS 0.37."""
    harm = Blunt(model="blunt", wall_coefficient=0.7, ais=InjuryTable((0, 1), (0, 1)))
    assert deaths(harm, 100, contact_area=math.pi * 0.05**2) == pytest.approx(0.37, abs=0.005)


def test_both_forms_of_dalamagkidis():
    first = Dalamagkidis(model="dalamagkidis", form="2008", shelter=0.25, alpha=1e6, beta=100)
    assert deaths(first, 1000) == pytest.approx(0.0909, abs=1e-4)
    assert deaths(Dalamagkidis(model="dalamagkidis", shelter=2.5), 1000, 34, 0) == pytest.approx(
        [0.5164, 0, 0], abs=1e-4
    )
    assert list(deaths(Dalamagkidis(model="dalamagkidis"), 33, 35)) == [0, 1]


def area(span, mass, speed, angle, flown=1e6, height=1e6):
    """The area [m2] of one impact at `speed` [m/s], `angle` degrees below the horizontal."""
    values = {
        "along": 0,
        "right": 0,
        "distance": flown,
        "velocity_along": speed * math.cos(math.radians(angle)),
        "velocity_right": 0,
        "ground_speed": speed * math.cos(math.radians(angle)),
        "sink": speed * math.sin(math.radians(angle)),
        "failure_height": height,
        "drift_time": 0,
    }
    impact = Impacts(**{name: np.full((1, 1), value, np.float32) for name, value in values.items()})
    return jarus(impact, span, mass, 9.81).item()


@pytest.mark.parametrize(
    ("span", "mass", "speed", "expected"),
    [
        (1, 3, 25, 6.12),
        (3, 50, 35, 60.94),
        (8, 400, 75, 606.81),
        (20, 5000, 120, 6101.20),
        (40, 10_000, 200, 32_687.10),
    ],
)
def test_jarus_at_35_degrees(span, mass, speed, expected):
    assert area(span, mass, speed, 35) == pytest.approx(expected, rel=1e-3)


def test_the_run_in_is_limited_by_the_height_and_the_distance_flown():
    disc = math.pi * 0.8**2
    assert area(1, 3, 20, 45, height=1) == pytest.approx(disc + 1.6 * 1)
    assert area(1, 3, 20, 1, flown=7) == pytest.approx(disc + 1.6 * 7)
    assert area(1, 3, 20, 0, flown=0, height=0) == pytest.approx(disc)
