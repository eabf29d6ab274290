"""The engine against an independent Monte Carlo, on real and made-up grids: 1% an event, 1.5% for flyaway."""

import numpy as np
import pytest
from rasterio.transform import Affine

from tests.support import (
    COPTER,
    OPEN_SEA,
    PAPER_EVENTS,
    PENGUIN,
    WIND,
    by_event,
    line,
    local_crs,
    moved,
    patchwork,
    raster_around,
    write_raster,
)
from tests.validation.brute_force import legs_of
from tests.validation.true_risks import true_risk

pytestmark = pytest.mark.slow
ANY_DIRECTION = {"speed": {"min": 0, "max": 12}, "from": "uniform"}
ONE_DIRECTION = {"speed": {"mean": 6, "sd": 2}, "from": 90}
CALM = {"speed": 0, "from": 0}
ERRORS = {"speed_sd": 2, "climb_sd": 1.5, "height_sd": 10, "cross_track_sd": 25, "lateral_speed_sd": 2}
CAUTIOUS = {name: {"rate": 0.01, "lethal_area": "jarus", "exposed": 1, "harm": "energy"} for name in PAPER_EVENTS}


@pytest.fixture
def compare(run, request):
    def check(
        file,
        waypoints,
        maintains="track",
        wind=WIND,
        units="count",
        aircraft=PENGUIN,
        events=PAPER_EVENTS,
        outside="zero",
    ):
        mission = {
            "aircraft": aircraft,
            "route": {"waypoints": waypoints, "maintains": maintains},
            "wind": wind,
            "population": {"file": str(file), "units": units, "outside": outside},
            "events": {name: event for name, event in events.items() if name in aircraft},
        }
        summary = run(**mission).summary
        assert summary["duration_s"] == pytest.approx(legs_of(mission)[:, 7].sum(), rel=2e-3)
        for name, found in by_event(summary).items():
            # More inputs, or a wider spread, need more draws to keep the reference's own noise near 0.2%.
            bits = 20 if name == "flyaway" or aircraft.get("navigation") else 17
            expected = true_risk(request, mission, name, bits)
            print(f"{name} {found / expected - 1:+.2%}")
            assert expected > 0
            assert found == pytest.approx(expected, rel=0.015 if name == "flyaway" else 0.01, abs=0), name

    return check


@pytest.mark.parametrize(
    ("maintains", "wind"), [("heading", WIND), ("track", ANY_DIRECTION), ("groundspeed", ONE_DIRECTION)]
)
@pytest.mark.parametrize(
    ("file", "units", "waypoints"),
    [
        ("belgium_ghs_1km.tif", "count", line(51.05, 3.2, 110, 200_000, 120, 60)),
        ("belgium_ghs_1km.tif", "count", line(50.845, 4.36, 20, 200)),
        ("abw_ppp_2020_UNadj_constrained.tif", "count", line(12.57, -70.04, 135, 18_000, 30, 150)),
        ("abw_ppp_2020_UNadj_constrained.tif", "count", line(12.525, -70.025, 0, 200, 60)),
        ("che_pd_2020_1km.tif", "per_km2", line(46.55, 6.65, 58, 200_000)),
        ("che_pd_2020_1km.tif", "per_km2", line(47.374, 8.54, 270, 200, 40, 50)),
    ],
    ids=["mollweide-200km", "mollweide-200m", "3arcsec-18km", "3arcsec-200m", "per-km2-200km", "per-km2-200m"],
)
def test_real_grids(compare, shared, file, units, waypoints, maintains, wind):
    compare(shared / "data/population" / file, waypoints, maintains, wind, units)


def test_far_from_the_centre_of_a_real_projection(compare, shared):
    """On Gran Canaria the census grid is turned by 20 degrees from north."""
    compare(shared / "data/population/europe_census_1km.tif", line(28.12, -15.45, 170, 15_000), events=CAUTIOUS)


def test_an_island_where_all_the_people_are_close(compare, shared):
    compare(shared / "data/population/sao_miguel_gpw_v411_count_2020.tif", line(37.75, -25.7, 70, 9000))


@pytest.mark.parametrize(
    ("crs", "lat", "lon", "cell"),
    [
        ("ESRI:54009", -55, 165, 250),
        ("EPSG:3857", -58, -100, 500),
        ("EPSG:32710", *OPEN_SEA, 250),
        ("EPSG:3031", -89.99, 30, 250),
        ("EPSG:2227", 37, -127, 800),
        ("EPSG:27700", 57.5, 1.5, 250),
    ],
    ids=["sheared-mollweide", "web-mercator", "utm-out-of-zone", "pole", "feet", "another-datum"],
)
def test_distorting_projections(compare, tmp_path, crs, lat, lon, cell):
    file = raster_around(tmp_path / "grid.tif", patchwork(200, 200), lat, lon, cell, crs)
    short_range = PENGUIN | {"endurance": 1200}
    compare(file, line(lat, lon, 60, 2000), aircraft=short_range, outside=30)


@pytest.mark.parametrize("maintains", ["heading", "track", "groundspeed"])
@pytest.mark.parametrize("metres", [200, 200_000])
def test_across_the_antimeridian(compare, tmp_path, maintains, metres):
    file = write_raster(tmp_path / "grid.tif", patchwork(200, 300), "EPSG:4326", 178.5, -54, 0.01)
    compare(file, line(*moved(-55, 180, 260, metres / 2), 80, metres), maintains)


@pytest.mark.parametrize("left", [-180, 0])
def test_where_a_world_grid_closes(compare, tmp_path, left):
    file = write_raster(tmp_path / "grid.tif", patchwork(60, 7200), "EPSG:4326", left, -55, 0.05)
    compare(file, line(*moved(-56.51, left, 270, 500), 90, 1000), units="per_km2")


@pytest.mark.parametrize(
    ("crs", "edge", "top"), [("EPSG:3857", 20_037_508.34, -7_530_000), ("ESRI:54009", 12_700_000, -6_440_000)]
)
def test_at_the_edge_of_a_projected_world_map(compare, tmp_path, crs, edge, top):
    file = write_raster(tmp_path / "grid.tif", patchwork(100, 30_000), crs, -edge, top, edge / 15_000)
    compare(file, line(*moved(-56, 180, 270, 1000), 90, 1500), units="per_km2", aircraft=PENGUIN | {"endurance": 900})


def test_over_the_pole_of_a_geographic_grid(compare, tmp_path):
    file = write_raster(
        tmp_path / "grid.tif", patchwork(40, 12), "EPSG:4326", 0, 0, 0, transform=Affine(30, 0, -180, 0, -0.01, 90)
    )
    compare(
        file, [[89.98, 10, 100], [89.98, 170, 100]], "heading", units="per_km2", aircraft=PENGUIN | {"endurance": 900}
    )


def test_a_rotated_grid_whose_rows_run_north(compare, tmp_path):
    grid = Affine.rotation(33) @ Affine(120, 0, -12_000, 0, 80, -8000)
    file = write_raster(tmp_path / "grid.tif", patchwork(200, 200), local_crs(*OPEN_SEA), 0, 0, 0, transform=grid)
    compare(file, line(*OPEN_SEA, 10, 1500), aircraft=PENGUIN | {"endurance": 600})


def test_cells_much_finer_than_the_footprints(compare, tmp_path):
    people = np.kron(patchwork(100, 100), np.ones((25, 25), "float32")) * patchwork(2500, 2500, seed=2)
    file = raster_around(tmp_path / "grid.tif", people, *OPEN_SEA, 2)
    compare(file, line(*OPEN_SEA, 200, 300), units="per_km2", aircraft=PENGUIN | {"endurance": 300})


@pytest.mark.parametrize("maintains", ["heading", "track", "groundspeed"])
def test_navigation_errors_and_per_impact_areas(compare, tmp_path, maintains):
    file = raster_around(tmp_path / "grid.tif", patchwork(200, 200), *OPEN_SEA, 100)
    aircraft = PENGUIN | {"navigation": ERRORS, "endurance": 600}
    compare(file, line(*OPEN_SEA, 300, 1500, 0, 80), maintains, aircraft=aircraft, events=CAUTIOUS)


@pytest.mark.parametrize(("wind", "errors"), [(WIND, {}), (CALM, {}), (ANY_DIRECTION, ERRORS)])
def test_a_multirotor_that_climbs_waits_and_lands(compare, tmp_path, wind, errors):
    """It passes through the height that its parachute needs, and its harm changes fast near the ground."""
    file = raster_around(tmp_path / "grid.tif", patchwork(301, 301), *OPEN_SEA, 60)
    there, on = moved(*OPEN_SEA, 45, 200), moved(*OPEN_SEA, 45, 260)
    waypoints = [
        [*OPEN_SEA, 0],
        [*OPEN_SEA, 60],
        {"lat": there[0], "lon": there[1], "height": 60, "wait": 20},
        [*on, 10],
        [*on, 0],
    ]
    aircraft = COPTER | {"navigation": errors, "endurance": 600}
    compare(file, waypoints, "groundspeed", wind, aircraft=aircraft, events=CAUTIOUS)


def test_a_flyaway_that_reaches_thousands_of_kilometres(compare, tmp_path):
    file = write_raster(tmp_path / "grid.tif", patchwork(90, 180), "EPSG:4326", -180, 90, 2)
    events = {"flyaway": PAPER_EVENTS["flyaway"]}
    compare(file, line(60, 170, 90, 50_000), units="per_km2", aircraft=PENGUIN | {"endurance": 144_000}, events=events)


def test_a_flyaway_to_the_end_of_the_endurance_in_a_gale(compare, tmp_path):
    file = raster_around(tmp_path / "grid.tif", patchwork(300, 300), *OPEN_SEA, 200)
    wind, events = {"speed": 20, "from": 270}, {"flyaway": PAPER_EVENTS["flyaway"]}
    compare(file, line(*OPEN_SEA, 90, 4200), "heading", wind, aircraft=PENGUIN | {"endurance": 200.001}, events=events)
