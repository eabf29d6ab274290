"""Files that look readable, and would give too few people."""

import numpy as np
import pytest
import xarray as xr
from pyproj import Transformer

from groundrisk_cli import InputError
from tests.ground.test_population_files import CELL, PEOPLE, SQUARES, UTM, X, Y, geotiff
from tests.route_files import table
from tests.support import OPEN_SEA, codes, line, write_features

ROUTE = {"waypoints": line(*OPEN_SEA, 50, 900)}


def test_a_projected_grid_exported_as_longitudes_and_latitudes(run, tmp_path):
    lon, lat = Transformer.from_crs(UTM, 4326, always_xy=True).transform(X, Y)
    (tmp_path / "p.csv").write_text(table("lon,lat,population", zip(lon, lat, PEOPLE.ravel(), strict=True)))
    summary = run(route=ROUTE, population={"file": str(tmp_path / "p.csv")}).summary
    expected = run(route=ROUTE, population={"file": geotiff(tmp_path), "units": "count"}).summary
    assert summary["fatalities_per_hour"] == pytest.approx(expected["fatalities_per_hour"], rel=0.01)
    assert "points_as_cells" in codes(summary)


def test_villages_as_points_are_doubted(run, tmp_path):
    x, y = np.random.default_rng(1).uniform(-3000, 3000, (2, 40))
    (tmp_path / "p.csv").write_text(table("x,y,population", zip(X.mean() + x, Y.mean() + y, [400] * 40, strict=True)))
    assert "crowded_points" in codes(run(route=ROUTE, population={"file": str(tmp_path / "p.csv"), "crs": UTM}).summary)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"area_km2": 0.06}, "population.field"),
        ({"area_km2": 0.06, "population": "25"}, "population.field"),
        ({"population": "36.000"}, "thousands mark"),
        ({"pop_per_ha": 3.0}, "population.scale.*100"),
    ],
)
def test_a_field_that_is_not_what_it_seems(run, tmp_path, fields, message):
    columns = {
        name: np.full(len(X), value, object if isinstance(value, str) else float) for name, value in fields.items()
    }
    write_features(tmp_path / "p.gpkg", SQUARES, UTM, **columns)
    with pytest.raises(InputError, match=message):
        run(route=ROUTE, population={"file": str(tmp_path / "p.gpkg"), "units": "per_km2"})


def test_thousands_of_people_need_a_scale(run, tmp_path):
    lat, lon = OPEN_SEA
    coords = {"lat": lat + np.arange(-2.0, 3), "lon": lon + np.arange(-2.0, 3)}
    grid = xr.DataArray(np.full((5, 5), 0.05), coords, attrs={"units": "thousand persons per km2"})
    grid.to_dataset(name="p").to_netcdf(tmp_path / "p.nc")
    population = {"file": str(tmp_path / "p.nc"), "units": "per_km2"}
    with pytest.raises(InputError, match=r"population\.scale"):
        run(route=ROUTE, population=population)
    summary = run(route=ROUTE, population=population | {"scale": 1000}).summary
    assert summary["fatalities_per_hour"] == pytest.approx(1e-6, rel=1e-4)


def test_two_files_of_the_same_ground_are_doubted(run, tmp_path):
    files = [geotiff(tmp_path, name) for name in ("men.tif", "women.tif")]
    assert "tiles_overlap" in codes(run(route=ROUTE, population={"file": files, "units": "count"}).summary)


def test_a_crowd_that_is_never_there_is_doubted(run):
    crowd = {"lat": 56.005, "lon": 9.5, "radius": CELL, "people": 5000, "when": "18:00-22:00"}
    summary = run(population={"density": 50, "zones": [crowd]}, takeoff_time="2026-06-20T17:00Z").summary
    assert "zone_out_of_time" in codes(summary)
    with pytest.raises(InputError, match="thousands mark"):
        run(population={"density": 50, "zones": [crowd | {"people": "20.000"}]})


def test_a_zone_in_a_kml_file_with_no_names(run, tmp_path):
    ring = "<LinearRing><coordinates>9.4,55.9 9.6,55.9 9.6,56.1 9.4,56.1 9.4,55.9</coordinates></LinearRing>"
    polygon = f"<Placemark><Polygon><outerBoundaryIs>{ring}</outerBoundaryIs></Polygon></Placemark>"
    (tmp_path / "z.kml").write_text(f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{polygon}</Document></kml>')
    summary = run(population={"density": 50, "zones": [{"file": str(tmp_path / "z.kml"), "density": 50}]}).summary
    assert summary["fatalities_per_hour"] == pytest.approx(2e-6, rel=1e-3)
