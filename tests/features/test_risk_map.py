"""The map against `assess` of a metre of flight, and against a formula."""

import json

import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from scipy import stats

from groundrisk_cli.engine.preparation.case import read_flight
from groundrisk_cli.features.risk_map.compute import MapRequest, risk_map
from groundrisk_cli.features.risk_map.region import MapBounds
from groundrisk_cli.output.gis.rasters import field_raster
from tests.support import (
    COPTER,
    GEOD,
    OPEN_SEA,
    PAPER_EVENTS,
    PENGUIN,
    PLAIN_EVENT,
    WIND,
    codes,
    line,
    moved,
    patchwork,
    raster_around,
)


@pytest.fixture
def mapped(write_mission, tmp_path):
    """The summary, the bands as a GIS reads them, and what gives the place of a row and column."""

    def make(bounds=None, cell=None, heading=None, height=None, **changes):
        mission, flight, _ = read_flight(write_mission(**changes), [], events=True)
        region = MapBounds(*bounds) if bounds else None
        result = risk_map(mission, flight, MapRequest(region, cell, heading, height), None, lambda share: None)
        field_raster(result.grid, result.bands)(tmp_path / "map.tif")
        with rasterio.open(tmp_path / "map.tif") as file:
            to_degrees, placed = Transformer.from_crs(file.crs, 4326, always_xy=True), file.transform
            assert placed.e < 0
            return (
                result.summary,
                file.read(),
                lambda row, col: to_degrees.transform(*placed @ (col + 0.5, row + 0.5))[::-1],
            )

    return make


def passing(lat, lon, heading, height=100):
    return {"waypoints": line(*moved(lat, lon, heading + 180, 0.5), heading, 1, height)}


def compare(run, values, place, heading, changes, points=4, height=100):
    rng = np.random.default_rng(3)
    for row, col in [np.unravel_index(values.argmax(), values.shape), *rng.integers(values.shape, size=(points, 2))]:
        there = run(**changes | {"route": passing(*place(row, col), heading, height)}).summary
        assert values[row, col] == pytest.approx(there["fatalities_per_hour"], rel=0.02), (row, col)


def test_over_the_census_it_is_within_two_percent_of_assess(mapped, run, shared):
    census = {"file": str(shared / "data/population/denmark_census_1km.tif"), "units": "count"}
    changes = {"population": census, "events": PAPER_EVENTS, "wind": WIND}
    _, (values,), place = mapped((9.0, 55.8, 10.4, 56.5), heading=70, **changes)
    compare(run, values, place, 70, changes, points=6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("crs", "data_cell", "map_cell", "at"),
    [
        ("EPSG:3857", 200, 40, (64.0, -30.0)),
        ("EPSG:4326", 1 / 1200, 150, OPEN_SEA),  # two cells of the data to one
        (None, 25, 75, (-20.0, 179.999)),
    ],
)
def test_on_other_grids_and_with_a_crowd(mapped, run, tmp_path, crs, data_cell, map_cell, at):
    file = raster_around(tmp_path / "people.tif", patchwork(400, 400), *at, data_cell, crs)
    crowd = dict(zip(("lat", "lon"), moved(*at, 40, 300), strict=True), radius=120, people=200_000)
    events = {name: PAPER_EVENTS[name] for name in ("ballistic", "parachute", "flyaway")}
    changes = {"population": {"file": file, "units": "count", "zones": [crowd]}, "events": events, "wind": WIND}
    changes["aircraft"] = COPTER | {"endurance": 200, "flyaway": {"vertical_share": 0.3, "vertical_sd": 400}}
    _, (values,), place = mapped(cell=map_cell, heading=200, height=60, route={"waypoints": line(*at, 0, 9)}, **changes)
    compare(run, values, place, 200, changes, height=60)


def test_a_continent_keeps_the_grid_of_its_data(mapped, run, tmp_path):
    file = raster_around(tmp_path / "people.tif", patchwork(90, 90), *OPEN_SEA, 0.5, "EPSG:4326")
    changes = {"population": {"file": file, "units": "count"}}
    _, (values,), place = mapped((-145, -52, -115, -28), 50_000, heading=0, route=passing(*OPEN_SEA, 0), **changes)
    assert values.shape[1] in (60, 61)
    compare(run, values, place, 0, changes, points=2)


def test_a_flyaway_has_its_reach_at_take_off(mapped, run, tmp_path):
    people = np.zeros((300, 300), "float32")
    people[140, 170] = 1e5
    file = raster_around(tmp_path / "town.tif", people, *OPEN_SEA, 500)
    changes = {"population": {"file": file, "units": "count"}, "events": {"flyaway": PLAIN_EVENT}, "wind": WIND}
    changes["aircraft"] = PENGUIN | {"endurance": 1800}
    _, (mean, worst), place = mapped(cell=250, route={"waypoints": line(*OPEN_SEA, 80, 14_000)}, **changes)
    assert (mean == worst).all()
    compare(run, mean, place, 0, changes)


def test_the_worst_heading_glides_into_the_town(mapped, tmp_path):
    """A glide of exactly 1,000 m, and a town of 100 m that one heading of the 24 can reach."""
    people = np.zeros((101, 101), "float32")
    people[50, 50] = 30
    town = {"file": raster_around(tmp_path / "town.tif", people, *OPEN_SEA, 100), "units": "count"}
    summary, (mean, worst), place = mapped(
        cell=100,
        aircraft=PENGUIN | {"glide": {"speed": 16, "ratio": 10}},
        route={"waypoints": line(*OPEN_SEA, 0, 9)},
        population=town,
        events={"glide": PLAIN_EVENT},
        limits={"fatalities_per_hour": 1e-5},
    )
    assert set(worst.ravel().tolist()) == {0, worst.max()} and worst.max() == pytest.approx(1e-3 * 20 * 30 / 1e4, 1e-3)
    assert mean == pytest.approx(worst / 24) and (worst > 0).sum() == 24
    assert all(abs(moved_by(place(*cell)) - 1000) < 71 for cell in np.argwhere(worst))
    assert summary["bands"]["worst"]["share_over_limit"] == pytest.approx(24 / worst.size)


def moved_by(place):
    return GEOD.inv(*OPEN_SEA[::-1], *place[::-1])[2]


@pytest.mark.parametrize("outside", ["zero", "builtin", 70])
def test_ground_outside_the_data_is_never_nobody(mapped, tmp_path, outside):
    file = raster_around(tmp_path / "people.tif", np.full((20, 20), 50, "float32"), *OPEN_SEA, 100)
    population = {"file": file, "units": "per_km2", "outside": outside}
    summary, (mean, _), _ = mapped(cell=100, population=population, route={"waypoints": line(*OPEN_SEA, 0, 9)})
    expected = {"zero": np.nan, "builtin": 2e-8, 70: 1.4e-6}[outside]  # builtin has one person on a km2 of sea
    assert [mean[20, 20], mean[0, 0]] == pytest.approx([1e-6, expected], nan_ok=True, rel=1e-4)
    assert "outside_data" in codes(summary) and ("screening_only" in codes(summary)) == (outside == "builtin")


@pytest.mark.slow
@pytest.mark.parametrize(("cell", "warns"), [(100, True), (10, False)])
def test_a_crowd_between_the_cells_is_seen_or_warned_of(mapped, cell, warns):
    crowd = {"name": "Fair", "lat": 56.0051, "lon": 9.5009, "radius": 20, "people": 2000}
    changes = {"aircraft": COPTER, "population": {"density": 50, "zones": [crowd]}}
    summary, (_, worst), _ = mapped((9.49, 56.0, 9.51, 56.01), cell, height=30, **changes)
    assert ("peaks_between_cells" in codes(summary)) == warns
    assert warns or worst.max() == pytest.approx(1e-3 * 20 * 2000 / (np.pi * 20**2), rel=0.02)


@pytest.mark.slow
def test_a_stadium_that_only_a_rare_wind_reaches(mapped):
    """A canopy that opens at once sinks at a steady speed, so its drift follows the wind's normal tail."""
    canopy = {"area": 12, "drag_coefficient": 1.2, "delay": 0, "failure_probability": 0, "height_loss": 0}
    fall_time = 100 / np.sqrt(2 * PENGUIN["mass"] * 9.81 / (1.225 * 12 * 1.2))
    drift = stats.truncnorm(-2.5, np.inf, 5 * fall_time, 2 * fall_time)
    radius, people = 80, 40_000
    lat, lon = moved(*OPEN_SEA, 90, (5 + 5.2 * 2) * fall_time + radius)
    stadium = {"lat": lat, "lon": lon, "radius": radius, "people": people}
    south, north = (moved(*OPEN_SEA, azimuth, 5)[0] for azimuth in (180, 0))
    west, east = OPEN_SEA[1], moved(*OPEN_SEA, 90, 60)[1]
    _, (values,), place = mapped(
        (west, south, east, north),
        cell=5,
        heading=0,
        aircraft=PENGUIN | {"parachute": canopy},
        route=passing(*OPEN_SEA, 0),
        wind={"speed": {"mean": 5, "sd": 2}, "from": 270},
        population={"density": 0, "zones": [stadium]},
        events={"parachute": PLAIN_EVENT},
    )
    for col in range(values.shape[1]):
        own_lat, own_lon = place(0, col)
        azimuth, _, distance = GEOD.inv(own_lon, own_lat, lon, lat)
        downwind, aside = distance * np.sin(np.radians(azimuth)), distance * np.cos(np.radians(azimuth))
        reaching = drift.sf(downwind - np.sqrt(radius**2 - aside**2))
        assert reaching < 1e-4
        assert values[0, col] == pytest.approx(1e-3 * 20 * reaching * people / (np.pi * radius**2), rel=0.1, abs=0)


def test_the_command_writes_the_formula_on_uniform_ground(command, write_mission, tmp_path):
    hover = PLAIN_EVENT | {"model": "ballistic", "phases": ["hover"]}
    done = command("map", write_mission(events={"ballistic": PLAIN_EVENT, "hover": hover}), "--json")
    assert any("other phases" in text and "hover" in text for text in json.loads(done.stdout)["assumptions"])
    with rasterio.open(tmp_path / "results/mission/map/risk_map.tif") as file:
        assert file.descriptions == ("mean", "worst") and file.units[0] == "fatalities per flight hour"
        assert np.allclose(file.read(), 1e-6, rtol=1e-4, atol=0)


def test_too_many_cells_are_refused_with_a_size_that_fits(command, write_mission, tmp_path):
    done = command("map", write_mission(), "--bounds", "0,50,20,60", "--cell-size", "10")
    assert done.returncode == 2 and "16,000,000" in done.stderr and not (tmp_path / "results").exists()
    fits = float(done.stderr.split("Use --cell-size ")[1].split(",")[0])
    assert 8e6 < 1430e3 * 1160e3 / fits**2 < 16.5e6  # the region's width in the south, and its height
    done = command("map", write_mission(), "--bounds", "9,57,10,56", "--heading", "north")
    assert done.returncode == 2 and "south below north" in done.stderr and "--heading" in done.stderr
