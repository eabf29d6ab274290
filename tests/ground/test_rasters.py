"""Rasters of people: their totals, units and bands, and those that are refused."""

from pathlib import Path

import numpy as np
import pytest
import rasterio
from rasterio.transform import Affine

from groundrisk_cli import InputError, load_mission
from groundrisk_cli.engine.preparation.case import read_case
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.earth import Disc
from tests.support import OPEN_SEA, codes, line, local_crs, patchwork, raster_around, write_raster

ROUTE = {"waypoints": line(*OPEN_SEA, 0, 500)}
FIFTY = np.full((10, 10), 50, "float32")  # per km2 in cells of 1 km, which gives the base mission's 1e-6


@pytest.mark.parametrize(
    ("name", "units", "lat", "lon", "radius", "spacing", "people"),
    [
        ("denmark_census_1km.tif", "count", 56, 10, 700e3, 9000, 29_498_558),
        ("europe_census_1km.tif", "count", 50, 5, 4500e3, 60_000, 455_671_735),
        ("belgium_ghs_1km.tif", "count", 50.5, 4.5, 260e3, 2000, 20_602_096),
        ("abw_ppp_2020_UNadj_constrained.tif", "count", 12.52, -69.97, 17e3, 45, 106_766),
        ("che_pd_2020_1km.tif", "per_km2", 46.8, 8.2, 230e3, 5000, 8_813_770),
        ("sao_miguel_gpw_v411_count_2020.tif", "count", 37.78, -25.5, 45e3, 300, 145_603),
    ],
)
def test_people_are_conserved(write_mission, shared, name, units, lat, lon, radius, spacing, people):
    population = {"file": str(shared / "data/population" / name), "units": units, "outside": "zero"}
    case = read_case(write_mission(route={"waypoints": line(lat, lon, 0, 100)}, population=population), [])
    grid = case.ground.periods[0].spread_over(Lattice(Disc(lon, lat, radius), spacing))
    assert float((grid[..., Layer.PEOPLE] * grid["area"]).sum()) == pytest.approx(people, rel=1e-3)


@pytest.mark.parametrize(
    ("tag", "value"), [("persons per cell", 12.5), ("People/km²", 50), ("Persons per square kilometer", 50)]
)
def test_units_come_from_the_file_where_it_says(run, tmp_path, tag, value):
    file = raster_around(tmp_path / "g.tif", np.full((10, 10), float(value)), *OPEN_SEA, 500, tags={"UNITS": tag})
    summary = run(route=ROUTE, population={"file": file}).summary
    assert summary["fatalities_per_hour"] == pytest.approx(1e-6)
    assert codes(summary, but="coarse_population") == []


def test_overriding_what_the_file_says_is_warned_of(run, tmp_path):
    file = raster_around(tmp_path / "g.tif", FIFTY, *OPEN_SEA, 1000, tags={"units": "count"})
    lat, lon = OPEN_SEA
    population = {"file": file, "units": "per_km2", "crs": local_crs(lat, lon + 0.001)}
    assert codes(run(route=ROUTE, population=population).summary)[:2] == ["crs_overridden", "units_overridden"]


def test_a_packed_band_is_chosen_and_unpacked(run, tmp_path):
    file = raster_around(tmp_path / "g.tif", np.stack([FIFTY * 0, FIFTY * 8]).astype("int16"), *OPEN_SEA, 1000)
    with rasterio.open(file, "r+") as dataset:
        dataset.descriptions = ("night", "day")
        dataset.scales = (1, 0.1)
        dataset.offsets = (0, 10)
    with pytest.raises(InputError, match=r"population\.field: must name the band .* 1, 2, night, day"):
        run(route=ROUTE, population={"file": file, "units": "count"})
    summary = run(route=ROUTE, population={"file": file, "units": "count", "field": "day"}).summary
    assert summary["fatalities_per_hour"] == pytest.approx(1e-6)


def cut_short(path):
    raster_around(path, patchwork(2000, 100), *OPEN_SEA, 1000)
    path.write_bytes(path.read_bytes()[:-5000])  # far from the rows under the route


@pytest.mark.parametrize(
    ("make", "population", "message"),
    [
        (lambda path: None, {}, "population.file: there is no file"),
        (lambda path: path.write_text("<html>"), {}, "in no format that can be read"),
        (cut_short, {}, "cut short"),
        (
            lambda path: raster_around(path, FIFTY, *OPEN_SEA, 1000),
            {"units": None},
            "Set population.units to count or per_km2",
        ),
        (
            lambda path: write_raster(path, FIFTY, None, 0, 0, 1000),
            {},
            "names no coordinate system. Set population.crs",
        ),
        (lambda path: raster_around(path, FIFTY, *OPEN_SEA, 1000), {"crs": "EPSG:0"}, "is not known"),
        (lambda path: write_raster(path, FIFTY, "EPSG:4326", 4e6, 3e6, 1000), {}, "do not lie on Earth"),
        (lambda path: raster_around(path, -FIFTY, *OPEN_SEA, 1000), {}, "holds -50 people.*nodata"),
        (lambda path: raster_around(path, FIFTY * np.inf, *OPEN_SEA, 1000), {}, "holds inf people"),
        (
            lambda path: raster_around(path, FIFTY, 10, 10, 1000),
            {},
            "route: misses g.tif entirely.*Use data that covers",
        ),
    ],
)
def test_a_bad_raster_is_refused(run, tmp_path, make, population, message):
    make(tmp_path / "g.tif")
    given = {"file": str(tmp_path / "g.tif"), "units": "count"} | population
    with pytest.raises(InputError, match=message):
        run(route=ROUTE, population={key: value for key, value in given.items() if value})


def test_swapped_latitude_and_longitude_are_recognised(write_mission, tmp_path):
    population = {"file": raster_around(tmp_path / "g.tif", FIFTY, 56, 9.5, 1000), "units": "count"}
    with pytest.raises(InputError, match="Latitude and longitude seem to be swapped"):
        load_mission(write_mission(route={"waypoints": [[9.5, 56, 100], [9.5, 56.01, 100]]}, population=population))


def test_too_many_cells_in_reach_are_refused_before_any_is_read(write_mission, tmp_path):
    path = tmp_path / "g.tif"
    side = 60_000
    placed = {"crs": local_crs(*OPEN_SEA), "transform": Affine(1, 0, -side / 2, 0, -1, side / 2)}
    rasterio.open(path, "w", "GTiff", side, side, 1, dtype="uint8", tiled=True, sparse_ok=True, **placed).close()
    mission = write_mission(
        route=ROUTE, population={"file": str(path), "units": "count"}, events={"flyaway": {"rate": 1}}
    )
    with pytest.raises(InputError, match="over the limit of 2,000,000,000"):
        load_mission(Path(mission))
