"""Sweeps and elasticities while each case is refined, against the formula for a parachute that drifts into a town."""

import csv
import json

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from tests.support import COPTER, OPEN_SEA, PLAIN_EVENT, codes, raster_around, trims

CANOPY = {"area": 3, "drag_coefficient": 1.2, "delay": 0}
SECONDS = 100 / np.sqrt(2 * COPTER["mass"] * 9.81 / (1.225 * 3 * 1.2))  # of the descent
EDGE = 200  # m east of the hover
COUNTRY, TOWN = 20, 2000  # per km2


def risk(mean=5.0, sd=2.0, seconds=SECONDS):
    """Fatalities per hour. The wind is a normal that is cut off at 0."""
    in_town = stats.norm.sf(EDGE / seconds, mean, sd) / stats.norm.sf(0, mean, sd)
    return PLAIN_EVENT["rate"] * PLAIN_EVENT["lethal_area"] * (COUNTRY + (TOWN - COUNTRY) * in_town) / 1e6


@pytest.fixture
def beside_a_town(tmp_path):
    people = np.full((40, 40), COUNTRY, "float32")
    people[:, 20 + EDGE // 100 :] = TOWN
    return {
        "aircraft": {key: value for key, value in COPTER.items() if key != "flyaway"} | {"parachute": CANOPY},
        "route": trims({"speed": 0, "duration": 60}),
        "wind": {"speed": {"mean": 5, "sd": 2}, "from": 270},
        "population": {"file": raster_around(tmp_path / "people.tif", people, *OPEN_SEA, 100), "units": "per_km2"},
        "events": {"parachute": PLAIN_EVENT},
    }


def test_the_first_draws_are_too_few_for_this_mission(run, beside_a_town):
    """So the tests below see refinement at work."""
    assert run(resolution={"draws": 1024}, **beside_a_town).summary["numerical_error"] > 0.005
    assert "numerical_error" not in codes(run(**beside_a_town).summary)


@pytest.mark.slow
def test_a_fine_sweep_keeps_within_its_stated_error_of_the_curve(command, write_mission, beside_a_town, tmp_path):
    mission = write_mission(**beside_a_town)
    done = command("sweep", mission, "--vary", "wind.speed.mean=4:6:0.05", "--out", ".", "--threads=1")
    assert done.returncode == 0, done.stderr
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    names = "wind.speed.mean", "fatalities_per_hour", "numerical_error"
    winds, values, errors = (np.array([float(row[name]) for row in rows]) for name in names)
    assert len(rows) == 41 and errors.max() <= 0.005
    assert (np.abs(risk(winds) / values - 1) <= errors).all()
    with xr.open_dataset(tmp_path / "sweep.nc") as saved:
        assert saved["numerical_error"].values == pytest.approx(errors, rel=1e-5)


@pytest.mark.slow
def test_elasticities_of_a_risk_in_the_tail(command, write_mission, beside_a_town):
    """Each is a slope over 5% to either side. The time of the descent goes with the root of area over mass."""
    done = command("sensitivity", write_mission(**beside_a_town), "--out", ".", "--json", "--threads=1")
    parameters = json.loads(done.stdout)["parameters"]
    by_factor = {
        "wind.speed.mean": lambda factor: risk(mean=5 * factor),
        "wind.speed.sd": lambda factor: risk(sd=2 * factor),
        "aircraft.parachute.area": lambda factor: risk(seconds=SECONDS * factor**0.5),
        "aircraft.mass": lambda factor: risk(seconds=SECONDS / factor**0.5),
        "events.parachute.rate": lambda factor: risk() * factor,
        "aircraft.span": lambda factor: risk(),
    }
    expected = {key: (scaled(1.05) - scaled(0.95)) / 0.1 / risk() for key, scaled in by_factor.items()}
    assert {key: parameters[key]["elasticity"] for key in expected} == pytest.approx(expected, rel=0.02)
