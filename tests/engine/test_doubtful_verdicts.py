"""A limit is not "met" while the numerical error, or a crowd that the draws can miss, could still exceed it."""

import json

import numpy as np
import pytest

from groundrisk_cli import sweep
from tests.support import COPTER, OPEN_SEA, PLAIN_EVENT, WIND, codes, moved, patchwork, raster_around, trims
from tests.validation.flat_ground import Leg
from tests.validation.tails import Crowd, crowd_risk

ROTOR = COPTER | {"parachute": COPTER["parachute"] | {"failure_probability": 0}}
WESTERLY = {"speed": {"mean": 5, "sd": 2}, "from": {"mean": 260, "sd": 20}}


@pytest.fixture
def over_a_town(tmp_path):
    file = raster_around(tmp_path / "people.tif", patchwork(60, 60), *OPEN_SEA, 100)
    return {
        "route": trims({"length": 500}),
        "wind": WIND,
        "population": {"file": file, "units": "per_km2"},
        "events": {"parachute": PLAIN_EVENT},
        "flights_per_year": 50,
    }


@pytest.mark.parametrize("name", ["fatalities_per_hour", "fatalities_per_flight", "fatalities_per_year"])
def test_a_limit_within_the_numerical_error_is_inconclusive(run, over_a_town, name):
    summary = run(**over_a_town).summary
    value, error = summary[name], summary["numerical_error"]
    below, within, above = (
        run(limits={name: value * (1 + errors * error)}, **over_a_town).summary["limits"][0]
        for errors in (-0.05, 0.95, 1.05)
    )
    assert [below["status"], within["status"], above["status"]] == ["exceeded", "inconclusive", "met"]
    assert "numerical error" in within["reason"] and "reason" not in above


@pytest.mark.parametrize(("errors", "status", "code"), [(0.5, "inconclusive", 4), (1.5, "met", 0)])
def test_the_exit_code_allows_for_the_numerical_error(run, command, write_mission, over_a_town, errors, status, code):
    summary = run(**over_a_town).summary
    limit = summary["fatalities_per_hour"] * (1 + errors * summary["numerical_error"])
    mission = write_mission(limits={"fatalities_per_hour": limit, "accept_screening": True}, **over_a_town)
    done = command("assess", mission, "--json")
    assert (done.returncode, json.loads(done.stdout)["limits"][0]["status"]) == (code, status)
    assert ("numerical error" in done.stderr) == (status == "inconclusive")


@pytest.fixture(scope="module")
def beside_a_queue():
    """Only a wind over 3 sd above its mean reaches the queue. Its true risk is twice the limit."""
    distance, azimuth, radius, people = 270, 80, 3, 100
    crowd = Crowd(distance * np.exp(1j * np.radians(azimuth)), radius, people)
    risk = crowd_risk(ROTOR, "parachute", PLAIN_EVENT, Leg(100), WESTERLY, crowd, bits=14)
    lat, lon = moved(*OPEN_SEA, azimuth, distance)
    return {
        "aircraft": ROTOR,
        "route": trims({"speed": 0, "duration": 60}),
        "wind": WESTERLY,
        "population": {"density": 0.1, "zones": [{"lat": lat, "lon": lon, "radius": radius, "people": people}]},
        "events": {"parachute": PLAIN_EVENT},
        "limits": {"fatalities_per_hour": float(risk / 2)},
    }


@pytest.mark.parametrize("accept_screening", [False, True])
def test_a_crowd_that_the_draws_miss_leaves_the_limit_inconclusive(run, beside_a_queue, accept_screening):
    limits = beside_a_queue["limits"] | {"accept_screening": accept_screening}
    summary = run(**beside_a_queue | {"limits": limits}, resolution={"draws": 64}).summary
    (verdict,) = summary["limits"]
    assert verdict["value"] * (1 + summary["numerical_error"]) < verdict["limit"]
    assert verdict["status"] == "inconclusive" and "too few to find every crowd" in verdict["reason"]
    assert "numerical_error" in codes(summary)


def test_a_sweep_doubts_such_draws_too(write_mission, beside_a_queue):
    result = sweep(write_mission(**beside_a_queue), {"resolution.draws": [64, 1024]}, threads=1)
    assert result["status"].values.tolist() == ["inconclusive", "inconclusive"]


@pytest.mark.parametrize(
    ("distance", "radius", "people", "draws"),
    [(270, 15, 700, 16), (330, 15, 700, 32), (400, 80, 40_000, 512), (430, 80, 40_000, 4096), (430, 80, 40_000, None)],
)
def test_a_limit_that_a_crowd_exceeds_is_never_met(run, distance, radius, people, draws):
    crowd = Crowd(distance * np.exp(1j * np.radians(80)), radius, people)
    risk = float(crowd_risk(ROTOR, "parachute", PLAIN_EVENT, Leg(100), WESTERLY, crowd, bits=14))
    lat, lon = moved(*OPEN_SEA, 80, distance)
    summary = run(
        aircraft=ROTOR,
        route=trims({"speed": 0, "duration": 60}),
        wind=WESTERLY,
        population={"density": risk / 2e-7, "zones": [{"lat": lat, "lon": lon, "radius": radius, "people": people}]},
        events={"parachute": PLAIN_EVENT},
        limits={"fatalities_per_hour": risk / 2},
        resolution={"draws": draws} if draws else None,
    ).summary
    assert summary["limits"][0]["status"] in (("exceeded", "inconclusive") if draws else ("exceeded",))
