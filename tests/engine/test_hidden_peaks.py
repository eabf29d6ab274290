"""Peaks of individual risk that the noise along a long route could hide, against formulas for a drop in still air."""

import numpy as np
import pytest
import shapely
from scipy import stats

from groundrisk_cli import assess, load_mission
from tests.support import OPEN_SEA, PENGUIN, PLAIN_EVENT, local_crs, moved, write_features
from tests.validation.flat_ground import chord

SPEED = 15  # m/s
CANOPY = {"area": 12, "drag_coefficient": 1.2, "delay": 0, "failure_probability": 0, "height_loss": 0}
ROTOR = {"kind": "multirotor", "mass": 16, "span": 2, "cruise_speed": SPEED, "ballistic": PENGUIN["ballistic"]}
RADIUS = np.sqrt(PLAIN_EVENT["lethal_area"] / np.pi)
FAILURES_A_SECOND = PLAIN_EVENT["rate"] / 3600


@pytest.fixture
def highest(write_mission):
    def find(waypoints, track_sd=0, **changes):
        mission = write_mission(
            aircraft=ROTOR | {"parachute": CANOPY, "navigation": {"cross_track_sd": track_sd}},
            route={"waypoints": waypoints},
            wind={"speed": 0, "from": 0},
            events={"parachute": PLAIN_EVENT},
            **changes,
        )
        return assess(load_mission(mission), maps=True).summary["individual_risk"]["max_per_flight"]

    return find


def north(distance, **more):
    lat, lon = moved(*OPEN_SEA, 0, distance)
    return {"lat": lat, "lon": lon, "height": 60, **more}


@pytest.mark.parametrize("pause", [0.1, 0.3])
def test_a_short_pause_adds_to_the_risk_under_the_route(highest, pause):
    expected = FAILURES_A_SECOND * (2 * RADIUS / SPEED + pause)
    assert highest([north(0), north(37_123, wait=pause), north(90_000)]) == pytest.approx(expected, rel=0.05, abs=0)


@pytest.mark.slow
def test_a_small_notch_in_a_controlled_corridor(highest, tmp_path):
    track_sd, notch = 5, 13
    corridor = shapely.box(-20, -100, 20, 10_100).difference(shapely.box(notch, 6100, 30, 6106))
    write_features(tmp_path / "corridor.gpkg", [corridor], local_crs(*OPEN_SEA))
    population = {"density": 100, "zones": [{"file": str(tmp_path / "corridor.gpkg"), "controlled": True}]}
    aside = stats.norm(0, track_sd).ppf((np.arange(100_000) + 0.5) / 100_000)
    expected = FAILURES_A_SECOND * np.mean(chord(aside - notch, RADIUS)) / SPEED
    risk = highest([north(0), north(10_000)], track_sd, population=population)
    assert risk == pytest.approx(expected, rel=0.1, abs=0)
