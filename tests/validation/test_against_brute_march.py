"""Descents over terrain, against an independent march along each one: 2% an event."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from tests.support import COPTER, OPEN_SEA, PAPER_EVENTS, PENGUIN, WIND, by_event, line, patchwork, raster_around
from tests.validation.brute_march import brute_march

pytestmark = pytest.mark.slow
FALLS = {name: event for name, event in PAPER_EVENTS.items() if name != "flyaway"}
CAUTIOUS = {name: {"rate": 0.01, "lethal_area": "jarus", "exposed": 1, "harm": "energy"} for name in FALLS}
ANY_DIRECTION = {"speed": {"min": 0, "max": 10}, "from": "uniform"}


def hills(sd, cells=6):
    """Heights in metres around 250 m, smoothed over so many cells."""
    heights = gaussian_filter(np.random.default_rng(3).normal(size=(600, 600)), cells)
    return (250 + sd * heights / heights.std()).astype("float32")


@pytest.fixture
def compare(run):
    def check(terrain, people, waypoints, reference, wind=WIND, aircraft=PENGUIN, events=FALLS):
        mission = {
            "aircraft": aircraft,
            "route": {"waypoints": waypoints, "maintains": "heading", "height_reference": reference},
            "terrain": {"file": str(terrain)},
            "wind": wind,
            "population": {"file": str(people), "units": "per_km2", "outside": "zero"},
            "events": {name: event for name, event in events.items() if name in aircraft},
        }
        for name, found in by_event(run(**mission).summary).items():
            expected = brute_march(mission, name, bits=15)
            print(f"over terrain: {name} {found / expected - 1:+.2%}")
            assert expected > 0
            assert found == pytest.approx(expected, rel=0.02, abs=0), name

    return check


@pytest.mark.parametrize(
    ("waypoints", "reference", "wind"),
    [
        (line(46.55, 6.65, 70, 200_000), "agl", WIND),
        (line(46.66, 7.80, 50, 8000, 120), "agl", ANY_DIRECTION),
        (line(46.23, 7.36, 65, 15_000, 1500, 1300), "amsl", WIND),
        (line(46.62, 8.04, 300, 400, 40), "agl", ANY_DIRECTION),
    ],
    ids=["across-the-alps", "past-interlaken", "along-the-rhone", "400m-at-grindelwald"],
)
def test_over_switzerland(compare, shared, waypoints, reference, wind):
    data = shared / "data"
    compare(data / "terrain/switzerland_30s.tif", data / "population/che_pd_2020_1km.tif", waypoints, reference, wind)


@pytest.mark.parametrize(
    ("aircraft", "reference", "height"),
    [(PENGUIN, "agl", 60), (PENGUIN, "amsl", 420), (COPTER | {"climb_rate": 50, "descent_rate": 50}, "agl", 24)],
    ids=["wing-following", "wing-level", "copter-near-its-opening-height"],
)
def test_over_rugged_fine_terrain_in_a_turned_grid(compare, tmp_path, aircraft, reference, height):
    terrain = raster_around(tmp_path / "dem.tif", hills(sd=50), *OPEN_SEA, 30, "EPSG:32712")
    people = raster_around(tmp_path / "people.tif", patchwork(300, 300), *OPEN_SEA, 100)
    aircraft = aircraft | {"parachute": aircraft["parachute"] | {"failure_probability": 0}}
    compare(terrain, people, line(*OPEN_SEA, 200, 2500, height), reference, aircraft=aircraft, events=CAUTIOUS)


@pytest.mark.parametrize(("sd", "cells", "exponent"), [(10, 12, 0.14), (50, 6, 0.25)], ids=["gentle", "rugged"])
def test_wind_shear_over_terrain(compare, tmp_path, sd, cells, exponent):
    """Slopes are about 3% and 25%. The route is short, so that a wrong drift does not average out along it."""
    terrain = raster_around(tmp_path / "dem.tif", hills(sd, cells), *OPEN_SEA, 30)
    people = raster_around(tmp_path / "people.tif", patchwork(300, 300), *OPEN_SEA, 100)
    wind = WIND | {"shear": {"exponent": exponent}}
    compare(terrain, people, line(*OPEN_SEA, 160, 1000, 80), "agl", wind, events=CAUTIOUS)
