"""The reach envelope, and the event that is spread over it."""

import json
import math

import numpy as np
import pytest
import shapely
from scipy import stats

from groundrisk_cli.engine.preparation.case import read_flight
from groundrisk_cli.features.envelope.compute import envelope
from tests.support import (
    COPTER,
    GEOD,
    OPEN_SEA,
    PENGUIN,
    PLAIN_EVENT,
    WIND,
    codes,
    line,
    moved,
    patchwork,
    raster_around,
    trims,
)

GLIDER = PENGUIN | {"glide": {"speed": 16, "ratio": 12}}
RADIUS = 16**2 / 9.81 * math.sqrt(2)
QUARTER = RADIUS * math.pi / 2 * math.sqrt(2)  # m of straight glide that a quarter turn costs
FRONT, SIDE, BACK = 1200 - RADIUS, RADIUS + 1200 - QUARTER, RADIUS + 1200 - 2 * QUARTER
AREA = math.pi / 2 * (FRONT + BACK) * SIDE


@pytest.fixture
def reach(write_mission):
    return lambda **changes: envelope(
        *read_flight(write_mission(**{"aircraft": GLIDER} | changes), [], events=False), 0.99
    )


@pytest.mark.parametrize("place", [OPEN_SEA, (65, 179.99), (89.995, 0)])
def test_a_cruise_by_equation_7(command, write_mission, tmp_path, place):
    path = write_mission(aircraft=GLIDER, route={"waypoints": line(*place, 70, 30_000)}, events=None)
    summary = json.loads(command("envelope", path, "--json").stdout)
    area = 2 * SIDE * 30_000 + AREA
    figures = [
        summary["area_m2"],
        summary["legs"][0]["closed_form_area_m2"],
        summary["half_width_m"],
        summary["people_exposed"],
    ]
    assert figures == pytest.approx([area, area, SIDE, 50e-6 * area], rel=1e-3)
    (feature,) = json.loads((tmp_path / "results/mission/envelope/envelope.geojson").read_text())["features"]
    outline = shapely.geometry.shape(feature["geometry"])
    assert outline.is_valid and np.abs(outline.bounds).max() <= 180
    assert GEOD.geometry_area_perimeter(outline)[0] == pytest.approx(area, rel=2e-3)


def test_a_pie_slice_below_the_transition(reach):
    half_angle = 0.68 * 120 / math.sqrt(2) / RADIUS / 2
    summary = reach(route=trims({"length": 500}, height=10)).summary
    assert summary["half_width_m"] == pytest.approx(120 * math.sin(half_angle), rel=1e-4)
    assert summary["area_m2"] == pytest.approx(half_angle * 120**2 + 500 * 240 * math.sin(half_angle), rel=1e-3)


@pytest.mark.parametrize(("radius", "area"), [(500, math.pi * (500 + SIDE) ** 2), (1800, 4 * math.pi * 1800 * SIDE)])
def test_a_loiter_by_equation_8(reach, radius, area):
    summary = reach(route=trims({"turn_rate": math.degrees(21 / radius), "length": 6 * math.pi * radius})).summary
    assert summary["legs"][0]["closed_form_area_m2"] == pytest.approx(area)
    assert area * 0.999 < summary["area_m2"] < area * 1.04  # the closed form leaves out the reach ahead


@pytest.mark.parametrize("length", [700, 9000])
def test_a_climb_in_closed_form_and_as_a_union(reach, length):
    (leg,) = reach(route={"waypoints": line(*OPEN_SEA, 0, length, 100, 300)}).summary["legs"]
    assert leg["phase"] == "climb" and leg["closed_form_area_m2"] == pytest.approx(leg["area_m2"], rel=0.01)


def test_wind_and_doubt_widen_it(reach):
    route, drift = trims({"length": 5000}), 6 * 1200 / 16
    steady = reach(route=route, wind={"speed": 6, "from": 270})
    east, west = (moved(*OPEN_SEA, 90, side * SIDE + drift)[1] for side in (1, -1))
    assert steady.outline.bounds[::2] == pytest.approx((west, east), abs=2e-5)
    anywhere = reach(route=route, wind={"speed": 6}).summary
    assert anywhere["area_m2"] == pytest.approx(
        2 * (SIDE + drift) * 5000 + AREA + drift * math.pi * (SIDE + (FRONT + BACK) / 2 + drift), rel=3e-3
    )
    longest = 100 * stats.norm.ppf(0.99, 12, 2)
    assert reach(route=route, aircraft=PENGUIN).summary["half_width_m"] == pytest.approx(
        SIDE + longest - 1200, rel=1e-3
    )


def test_a_valley_widens_it(reach, tmp_path):
    ground = np.tile(np.where(np.arange(200) > 104, 300.0, 500), (200, 1))
    terrain = {"file": raster_around(tmp_path / "t.tif", ground, *OPEN_SEA, 100)}
    assert reach(route=trims({"length": 1000}), terrain=terrain).summary["half_width_m"] == pytest.approx(
        SIDE + 2400, rel=1e-3
    )


def test_the_people_inside_are_counted_by_area(reach, tmp_path):
    people, route = patchwork(40, 40), trims({"length": 2000})
    crowd = dict(zip(("lat", "lon"), moved(*OPEN_SEA, 90, 800), strict=True)) | {
        "radius": 20,
        "people": 700,
        "exposed": 0.1,
    }
    population = {"file": raster_around(tmp_path / "p.tif", people, *OPEN_SEA, 250), "units": "count", "zones": [crowd]}
    east, north = np.meshgrid(np.arange(-4997.5, 5000, 5), np.arange(4997.5, -5000, -5))
    past = np.maximum(north - RADIUS - 2000, 0) / FRONT + np.maximum(RADIUS - north, 0) / BACK
    expected = (people.repeat(50, axis=0).repeat(50, axis=1) / 2500)[np.hypot(past, east / SIDE) < 1].sum(
        dtype=float
    ) + 700
    assert reach(route=route, population=population).summary["people_exposed"] == pytest.approx(expected, rel=1e-3)
    population["file"] = raster_around(tmp_path / "small.tif", people[:8, :8], *OPEN_SEA, 250)
    assert {"outside_data", "screening_only"} <= set(codes(reach(route=route, population=population).summary))


def test_an_aircraft_with_no_glide_has_no_envelope(command, write_mission):
    done = command("envelope", write_mission(aircraft=COPTER))
    assert done.returncode == 2 and "aircraft.glide: is missing" in done.stderr
    done = command("assess", write_mission(aircraft=COPTER, events={"envelope": PLAIN_EVENT}))
    assert done.returncode == 2 and "no `glide` section" in done.stderr


def test_the_event_is_even_over_the_template(run, landed, tmp_path):
    """The part of an ellipse past half of its semi-axis is 1/3 - sqrt(3) / (4 pi) of it."""
    grid = np.tile(1000.0 * (np.arange(-10, 10) >= 1), (20, 1))
    population = {"file": raster_around(tmp_path / "p.tif", grid, *OPEN_SEA, SIDE / 2), "units": "per_km2"}
    summary = run(
        aircraft=GLIDER,
        route=trims({"length": 200}),
        population=population,
        wind=WIND,
        events={"envelope": PLAIN_EVENT},
    ).summary
    assert summary["fatalities_per_hour"] == pytest.approx(2e-5 * (1 / 3 - math.sqrt(3) / (4 * math.pi)), rel=2e-3)
    high = landed({"model": "envelope", "rate": 1}, aircraft=GLIDER)
    assert high["mean_north_m"] == pytest.approx(RADIUS + 4 * (FRONT - BACK) / (3 * math.pi), abs=0.1)
    low = landed({"model": "envelope", "rate": 1}, aircraft=GLIDER, route=trims({"length": 200}, height=10))
    assert low["mean_distance_m"] == pytest.approx(2 / 3 * 120, rel=1e-3)
