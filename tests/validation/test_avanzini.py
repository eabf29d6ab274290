"""The deterministic lethal area and the statistical impact footprint of Avanzini and Martinez 2019."""

import json
import math

import numpy as np
import pytest
import shapely
from scipy import optimize, stats

from groundrisk_cli.engine.preparation.case import read_case
from groundrisk_cli.features.assess.corridors import corridors
from tests.support import GEOD, OPEN_SEA, PENGUIN, PLAIN_EVENT, WIND, moved, raster_around, trims

ERRORS = {"speed_sd": 1, "climb_sd": 1, "height_sd": 3, "cross_track_sd": 12, "lateral_speed_sd": 2}
FALL_TIME = math.sqrt(2 * 50 / 9.81)
WIDTH = math.sqrt(7) * (3.3 + 0.6)
LENGTH = WIDTH + math.sqrt(7) * 1.8 * 20 / (9.81 * FALL_TIME)
ROUTE = trims({"speed": 20, "length": 600}, height=50)


@pytest.fixture
def risk(run):
    def of(errors, population, route=ROUTE, wind=None, terrain=None, **event):
        mission = {"aircraft": PENGUIN | {"navigation": errors}, "route": route, "wind": wind, "terrain": terrain}
        return run(population=population, events={"parabolic": PLAIN_EVENT | event}, **mission).summary[
            "fatalities_per_hour"
        ]

    return of


def east_of(tmp_path, metres):
    """1,000 people per km2 from that far east of the route."""
    grid = np.tile(1000.0 * (np.arange(-200, 200) * 5 >= metres), (400, 1))
    return {"file": raster_around(tmp_path / "p.tif", grid, *OPEN_SEA, 5), "units": "per_km2", "outside": "zero"}


def test_the_three_forms_agree_over_uniform_ground(risk):
    route = trims({"length": 300}, {"turn_rate": 12, "climb_rate": 1, "duration": 20})
    found = [
        risk({}, {"density": 50}, route),
        *(risk(ERRORS, {"density": 50}, route, sif=sif) for sif in ("sampled", "ellipses")),
    ]
    assert found == pytest.approx([1e-6] * 3, rel=1e-4, abs=0)


def test_the_rectangle(risk):
    for factor in (None, 2.5):
        found = risk({}, {"density": 50}, lethal_area="avanzini", **({"debris_factor": factor} if factor else {}))
        assert found == pytest.approx(0.001 * 50e-6 * LENGTH * WIDTH * (factor or 1), rel=1e-4, abs=0)


def test_the_sif_finds_a_town_that_the_dla_misses(risk, tmp_path):
    town, errors = east_of(tmp_path, 20), {"cross_track_sd": 12, "lateral_speed_sd": 2}
    sigmas = 20 / math.hypot(12, 2 * FALL_TIME)
    assert (
        risk({}, town) == risk({}, town, wind={"speed": 10, "from": 270}, route=ROUTE | {"maintains": "heading"}) == 0
    )
    assert risk(errors, town) == pytest.approx(2e-5 * stats.norm.sf(sigmas), rel=0.01, abs=0)

    def beyond(radius):
        """The area of a circle past the town's edge."""
        return (
            radius**2 * math.acos(sigmas / radius) - sigmas * math.sqrt(radius**2 - sigmas**2) if radius > sigmas else 0
        )

    rings = sum(
        p * (beyond(k) - beyond(k - 1)) / (math.pi * (2 * k - 1)) for k, p in ((1, 0.394), (2, 0.471), (3, 0.124))
    )
    assert risk(errors, town, sif="ellipses") == pytest.approx(2e-5 * rings / 0.989, rel=0.01, abs=0)


def test_no_wind_affects_it(risk, tmp_path):
    town, route = east_of(tmp_path, 0), trims({"speed": 20, "duration": 10}, height=50, heading=10)
    windy, calm = (risk(ERRORS, town, route, wind, lethal_area="jarus", harm="energy") for wind in (WIND, None))
    assert windy == pytest.approx(calm, rel=1e-6, abs=0)


def features(write_mission, route, span=3.3, **errors):
    events = {"parabolic": PLAIN_EVENT | {"lethal_area": "avanzini"}}
    path = write_mission(aircraft=PENGUIN | {"span": span, "navigation": errors}, route=route, events=events)
    return list(corridors(read_case(path, [])))


def test_the_corridors_of_a_straight_leg(command, write_mission, tmp_path):
    aircraft = PENGUIN | {"navigation": {"speed_sd": 1, "cross_track_sd": 12}}
    path = write_mission(
        aircraft=aircraft, route=ROUTE, events={"parabolic": PLAIN_EVENT | {"lethal_area": "avanzini"}}
    )
    assert command("assess", path).returncode == 0
    file = tmp_path / "results/mission/corridors.geojson"
    dla, *sif = json.loads(file.read_text())["features"]
    assert dla["properties"]["exposed_time_s"] == pytest.approx(LENGTH / 20, rel=1e-4, abs=0)
    outline = shapely.geometry.shape(dla["geometry"])
    assert GEOD.geometry_area_perimeter(outline)[0] == pytest.approx(WIDTH * (600 + LENGTH), rel=1e-3, abs=0)
    run_in = (LENGTH - WIDTH) / math.sqrt(7)
    assert outline.bounds[1] == pytest.approx(moved(*OPEN_SEA, 0, 20 * FALL_TIME - run_in - WIDTH / 2)[0], abs=2e-7)
    for sigmas, feature in enumerate(sif, 1):  # the mean chord of an ellipse, over the speed
        assert feature["properties"]["exposed_time_s"] == pytest.approx(
            math.pi / 2 * sigmas * FALL_TIME / 20, rel=0.01, abs=0
        )
        assert feature["properties"]["area_m2"] == pytest.approx(
            sigmas * 24 * 600 + math.pi * sigmas**2 * 12 * FALL_TIME, rel=0.01, abs=0
        )
    assert len(sif) == 3
    assert command("assess", write_mission(path)).returncode == 0 and not file.exists()


@pytest.mark.parametrize("laps", [1, 5])
def test_the_corridor_of_a_turn_by_equation_8(write_mission, laps):
    (ring,) = features(
        write_mission, trims({"speed": 20, "turn_rate": "0.1 rad/s", "duration": laps * 20 * math.pi}, height=50)
    )
    reach, behind = 20 * FALL_TIME, (LENGTH - WIDTH) / math.sqrt(7) + WIDTH / 2
    inner, outer = math.hypot(200 - WIDTH / 2, reach - behind), math.hypot(200 + WIDTH / 2, reach - behind + LENGTH)
    area = math.pi * (outer**2 - inner**2)
    assert ring.properties["area_m2"] == pytest.approx(area, rel=2e-3, abs=0)
    assert ring.properties["exposed_time_s"] == pytest.approx(
        laps * 20 * math.pi * LENGTH * WIDTH / area, rel=2e-3, abs=0
    )


@pytest.mark.parametrize(("speed", "published"), [(5, 0.17), (10, 0.07), (30, -0.02), (40, -0.03)])
def test_the_published_gaps_to_the_papers_exposed_time_in_a_turn(write_mission, speed, published):
    """Its Fig. 10b, t = 79.4 r^-0.83, is for a span that it does not print. That is found at 20 m/s."""

    def over_the_fit(speed, span):
        route = trims({"speed": speed, "turn_rate": "0.1 rad/s", "duration": 10}, height=40)
        return features(write_mission, route, span)[0].properties["exposed_time_s"] / (79.4 * (10 * speed) ** -0.83)

    span = optimize.brentq(lambda span: over_the_fit(20, span) - 1, 1, 20, xtol=0.01)
    assert over_the_fit(speed, span) - 1 == pytest.approx(published, abs=0.01)
