"""Every kind of population file: its people are all there, once, and in their place."""

import json

import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
import xarray as xr
from pyproj import Transformer
from rasterio.shutil import copy as convert

from groundrisk_cli import InputError
from groundrisk_cli.engine.preparation.case import read_case
from groundrisk_cli.features.check.compute import describe_reading
from groundrisk_cli.ground.files.cache_folder import cached_files
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.population import Layer
from groundrisk_cli.physics.earth import Disc
from tests.route_files import table
from tests.support import (
    GEOD,
    OPEN_SEA,
    PAPER_EVENTS,
    PENGUIN,
    WIND,
    by_event,
    codes,
    line,
    patchwork,
    write_features,
    write_raster,
)

# A grid around OPEN_SEA, in m.
UTM = "EPSG:32709"
LEFT = 412_000
TOP = 5_575_000
CELL = 250
PEOPLE = np.round(patchwork(24, 24)).astype(float)
ROWS, COLS = np.indices(PEOPLE.shape).reshape(2, -1)
X = LEFT + CELL * (COLS + 0.5)
Y = TOP - CELL * (ROWS + 0.5)
SQUARES = shapely.box(X - CELL / 2, Y - CELL / 2, X + CELL / 2, Y + CELL / 2)
FLIGHT = {"aircraft": PENGUIN | {"endurance": 300}, "route": {"waypoints": line(*OPEN_SEA, 50, 900)}, "wind": WIND}


@pytest.fixture
def total(write_mission):
    """The people that the engine sees within a radius."""

    def count(population, lat, lon, radius):
        mission = write_mission(
            route={"waypoints": line(lat, lon, 0, 100)}, population=population | {"outside": "zero"}
        )
        lattice = Lattice(Disc(lon, lat, radius), radius / 150)
        layers = read_case(mission, []).ground.periods[0].spread_over(lattice).values
        return float((layers[..., Layer.PEOPLE] * lattice.area).sum())

    return count


@pytest.mark.parametrize(
    ("name", "keys", "place", "radius", "people"),
    [
        ("denmark_census_1km.csv", {}, (56.15, 10.19), 6e5, 5_835_603),
        (
            "gpw_v4_population_count_rev11_2020_1_deg.asc",
            {"units": "count", "crs": "EPSG:4326"},
            (30, 60),
            2e7,
            7.969e9,
        ),
        ("helsinki_population_grid_2020.gpkg", {"field": "population"}, (60.165, 24.93), 2e4, 71_724),
        ("kontur_population_XK_20231101.gpkg", {}, (42.66, 21.16), 2e5, 1_666_350),
    ],
)
def test_real_files_keep_their_totals(total, shared, name, keys, place, radius, people):
    population = {"file": str(shared / "data/population" / name), **keys}
    assert total(population, *place, radius) == pytest.approx(people, rel=1e-3)


def test_a_real_netcdf_file_is_read_in_its_own_units(total, shared):
    path = shared / "data/population/gpw_density_2000_30min.nc"
    with xr.open_dataset(path) as dataset:
        rows = dataset["pop"].sum("longitude").values
        km2 = []
        for lat in dataset["latitude"].values:
            area, _ = GEOD.polygon_area_perimeter([0, 0.5, 0.5, 0], lat + np.array([-1, -1, 1, 1]) / 4)
            km2.append(abs(area) / 1e6)
    assert total({"file": str(path)}, 30, 60, 2e7) == pytest.approx(rows @ km2, rel=1e-3)


def test_the_census_as_a_table_and_as_a_raster(run, shared):
    def risk(name, **keys):
        route = {"file": str(shared / "data/routes/kolding_aalborg_original.csv")}
        population = {"file": str(shared / "data/population" / name), **keys}
        return run(route=route, wind=WIND, population=population).summary["fatalities_per_hour"]

    assert risk("denmark_census_1km.csv") == pytest.approx(risk("denmark_census_1km.tif", units="count"), rel=1e-6)


def geotiff(folder, name="whole.tif", rows=slice(0, 24), cols=slice(0, 24), values=PEOPLE):
    return write_raster(folder / name, values[rows, cols], UTM, LEFT + CELL * cols.start, TOP - CELL * rows.start, CELL)


def translated(name, driver):
    def make(folder):
        convert(geotiff(folder), folder / name, driver=driver)
        return {"file": str(folder / name), "units": "count"}

    return make


def overlapping_tiles(folder):
    for name, rows, cols in (("a", (0, 14), (0, 24)), ("b", (10, 24), (0, 13)), ("c", (8, 24), (9, 24))):
        geotiff(folder, f"tile_{name}.tif", slice(*rows), slice(*cols))
    return {"file": [str(folder / "tile_*.tif"), str(folder / "tile_a.tif")], "units": "count"}


def netcdf(folder):
    grid = xr.DataArray(PEOPLE.T[None, :, ::-1], dims=("time", "x", "y"), coords={"x": X[:24], "y": Y[::-24]})
    grid.assign_attrs(units="people").to_dataset(name="residents").to_netcdf(folder / "p.nc")
    return {"file": str(folder / "p.nc"), "crs": UTM}


def csv_grid(text=lambda text: text, header="x,y,population", shift=0):
    def make(folder):
        (folder / "p.csv").write_text(
            text(table(header, zip(X - shift, Y - shift, PEOPLE.ravel(), strict=True))), "utf-16"
        )
        return {"file": str(folder / "p.csv"), "crs": UTM}

    return make


def grid_ids(folder):
    ids = [f"CRS32709RES250mN{y - 125:.0f}E{x - 125:.0f}" for x, y in zip(X, Y, strict=True)]
    (folder / "p.txt").write_text(table("GRD_ID,T", zip(ids, PEOPLE.ravel(), strict=True)))
    return {"file": str(folder / "p.txt")}


def polygons(name, crs=UTM, as_density=False):
    def make(folder):
        shapes = shapely.transform(SQUARES, Transformer.from_crs(UTM, crs, always_xy=True).transform, interleaved=False)
        values = PEOPLE.ravel() / (0.0625 / 0.9996**2 if as_density else 1)
        write_features(folder / name, shapes, crs, id=np.arange(len(X)), n=values)
        return {"file": str(folder / name), "field": "n", "units": "per_km2" if as_density else "count"}

    return make


KINDS = {
    "ascii grid": translated("p.asc", "AAIGrid"),
    "envi": translated("p.bil", "ENVI"),
    "erdas": translated("p.img", "HFA"),
    "vrt": translated("p.vrt", "VRT"),
    "overlapping tiles": overlapping_tiles,
    "netcdf": netcdf,
    "table": csv_grid(),
    "table of corners": csv_grid(header="X_LLC,Y_LLC,TOT_P", shift=CELL / 2),
    "spreadsheet's table": csv_grid(lambda text: "Census\n\n" + text.replace(",", ";").replace(".", ",")),
    "grid ids": grid_ids,
    "geopackage": polygons("p.gpkg"),
    "shapefile in web mercator": polygons("p.shp", "EPSG:3857"),
    "geojson": polygons("p.geojson", "EPSG:4326"),
    "densities": polygons("p.gpkg", "EPSG:3857", as_density=True),
}


@pytest.fixture(scope="module")
def as_geotiff(run, tmp_path_factory):
    population = {"file": geotiff(tmp_path_factory.mktemp("whole")), "units": "count", "outside": 100}
    return by_event(run(population=population, events=PAPER_EVENTS, **FLIGHT).summary)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_the_same_people_in_any_kind_of_file(run, tmp_path, as_geotiff, kind):
    summary = run(population=KINDS[kind](tmp_path) | {"outside": 100}, events=PAPER_EVENTS, **FLIGHT).summary
    assert by_event(summary) == pytest.approx(as_geotiff, rel=5e-3, abs=0)


def test_a_gap_between_tiles_is_outside_the_data(run, tmp_path):
    tiles = [
        geotiff(tmp_path, f"{n}.tif", cols=cols, values=0 * PEOPLE)
        for n, cols in enumerate((slice(0, 12), slice(14, 24)))
    ]
    route = {"waypoints": line(*OPEN_SEA, 90, 2000, 0.001), "maintains": "heading"}
    summary = run(route=route, population={"file": tiles, "units": "count", "outside": 200}).summary
    assert summary["events"]["ballistic"]["coverage"] == pytest.approx(0.75, abs=2e-3)
    assert summary["fatalities_per_hour"] == pytest.approx(1e-6, rel=5e-3)


@pytest.mark.parametrize(("units", "value"), [("km-2", 1), ("persons per hectare", 0.01), ("people/m^2", 1e-6)])
def test_netcdf_with_longitudes_to_360(run, tmp_path, units, value):
    lon, lat = np.arange(0.5, 360), np.arange(-89.5, 90)
    density = xr.DataArray(
        value * np.tile(lon, (180, 1)), coords={"lat": lat, "lon": ("lon", lon, {"units": "degrees_east"})}
    )
    density.assign_attrs(units=units).to_dataset(name="pop").to_netcdf(tmp_path / "p.nc")
    summary = run(route={"waypoints": line(-40.5, -130.5, 0, 500)}, population={"file": str(tmp_path / "p.nc")}).summary
    assert summary["fatalities_per_hour"] == pytest.approx(2e-8 * 229.5)
    assert any("EPSG:4326" in text for text in summary["assumptions"])


@pytest.mark.slow
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857"])
def test_a_large_polygon_is_shared_out_by_true_area(run, tmp_path, crs):
    outline = shapely.segmentize(shapely.box(-140, -70, -120, -35).difference(shapely.box(-138, -60, -132, -50)), 0.05)
    area, _ = GEOD.geometry_area_perimeter(shapely.orient_polygons(outline))
    km2 = abs(area) / 1e6
    shape = shapely.transform(outline, Transformer.from_crs(4326, crs, always_xy=True).transform, interleaved=False)
    write_features(tmp_path / "p.gpkg", [shape], crs, population=[50 * km2])
    for lat, lon, density in ((-36, -130, 50), (-69, -130, 50), (-55, -135, 0)):
        summary = run(
            route={"waypoints": line(lat, lon, 0, 500)}, population={"file": str(tmp_path / "p.gpkg")}
        ).summary
        assert summary["fatalities_per_hour"] == pytest.approx(2e-8 * density, rel=1e-3, abs=0)
        assert ("nodata_as_zero" in codes(summary)) == (not density)


@pytest.mark.parametrize("name", ["p.csv", "p.gpkg"])
def test_address_points_are_converted_once_and_again_when_they_change(total, tmp_path, monkeypatch, name):
    monkeypatch.setenv("GROUNDRISK_CACHE_DIR", str(tmp_path / "cache"))
    x, y = np.random.default_rng(1).uniform((LEFT, TOP - 6000), (LEFT + 6000, TOP), (20_000, 2)).round(2).T

    def write(count):
        if name == "p.csv":
            (tmp_path / name).write_text(table("id,x,y", zip(range(count), x, y, strict=False)))
        else:
            write_features(tmp_path / name, shapely.points(x[:count], y[:count]), UTM, id=np.arange(count))

    def people(scale):
        return total({"file": str(tmp_path / name), "crs": UTM, "scale": scale}, *OPEN_SEA, 10_000)

    write(20_000)
    assert people(2.17) == pytest.approx(43_400)
    (stored,) = cached_files()
    made = stored.stat().st_mtime_ns
    assert (people(3), stored.stat().st_mtime_ns) == (pytest.approx(60_000), made)
    stored.write_bytes(stored.read_bytes()[:-5000] + bytes(5000))
    assert people(3) == pytest.approx(60_000)
    write(15_000)
    assert people(3) == pytest.approx(45_000)


def test_check_describes_a_source_and_doubts_it(write_mission, shared):
    def reading(name, place, **keys):
        population = {"file": str(shared / "data/population" / name), **keys}
        return describe_reading(
            read_case(write_mission(route={"waypoints": line(*place, 0, 300)}, population=population), [])
        )

    helsinki = reading("helsinki_population_grid_2020.gpkg", (60.165, 24.93), field="population", outside="zero")
    (source,) = helsinki["sources"]
    assert (source["crs"], source["people_near_route"]) == ("WGS 84", pytest.approx(71_724, rel=1e-3))
    assert "total_far_from_builtin" not in codes(helsinki)
    assert "total_far_from_builtin" in codes(reading("kontur_population_XK_20231101.gpkg", (42.66, 21.16), scale=0.01))
    assert "total_far_from_builtin" in codes(
        reading("abw_ppp_2020_UNadj_constrained.tif", (12.52, -70.03), units="per_km2")
    )
    assert "data_misses_towns" in codes(reading("europe_census_1km.tif", (51.5, -0.13), units="count"))
    assert "coarse_population" in codes(reading("denmark_census_1km.csv", (56.15, 10.19)))
    assert "coarse_population" not in codes(
        reading("abw_ppp_2020_UNadj_constrained.tif", (12.52, -70.03), units="count")
    )


def text_file(name, text, **keys):
    def make(folder):
        (folder / name).write_text(text)
        return {"file": str(folder / name), **keys}

    return make


def with_keys(make, **keys):
    return lambda folder: {key: value for key, value in (make(folder) | keys).items() if value is not None}


def negative_polygon(folder):
    write_features(folder / "p.gpkg", SQUARES[:2], UTM, population=[5, -9999])
    return {"file": str(folder / "p.gpkg")}


def shifted_tile(folder):
    other = write_raster(folder / "b.tif", PEOPLE, UTM, LEFT + 100, TOP, CELL)
    return {"file": [geotiff(folder), other], "units": "count"}


def two_layers(folder):
    for layer in ("day", "night"):
        pyogrio.raw.write(
            folder / "p.gpkg",
            shapely.to_wkb(SQUARES),
            [PEOPLE.ravel()],
            ["pop"],
            layer=layer,
            crs=UTM,
            geometry_type="Polygon",
        )
    return {"file": str(folder / "p.gpkg")}


def cut_short(make):
    def cut(folder):
        keys = make(folder)
        with open(keys["file"], "r+b") as file:  # noqa: PTH123
            file.truncate(len(file.read()) // 2)
        return keys

    return cut


REMOTE = '<VRTDataset rasterXSize="1" rasterYSize="1"><VRTRasterBand><SimpleSource><SourceFilename>{}'
REMOTE += "</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
LINKED = json.dumps(
    {"type": "FeatureCollection", "crs": {"type": "link", "properties": {"href": "crs.txt"}}, "features": []}
)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (with_keys(csv_grid(), crs=None), "population.crs: p.csv names no coordinate system"),
        (with_keys(csv_grid(), crs="EPSG:99999"), 'population.crs: "EPSG:99999" is not known'),
        (with_keys(csv_grid(), crs="EPSG:4326"), "population.crs"),
        (with_keys(netcdf, crs=None), "population.crs"),
        (with_keys(polygons("p.gpkg"), field=None), "population.field: must name the field .* id, n"),
        (with_keys(polygons("p.gpkg"), field="pop"), 'population.field: "pop" is no field'),
        (with_keys(polygons("p.gpkg"), units=None), "population.units: .* count or per_km2"),
        (two_layers, "population.layer: .* day, night"),
        (negative_polygon, "feature 2 of p.gpkg holds -9999 people"),
        (text_file("p.csv", "x,y,pop\n0,0,5\n250,0,-3\n", crs=UTM), "p.csv:3: pop: -3 is negative"),
        (text_file("p.csv", "x,y,pop\n0,0,5\n250,0,3\n0,0,5\n", crs=UTM), "p.csv:4: is the same cell as line 2"),
        (text_file("p.csv", "x,y,id\n0,0,5\n251,7,3\n", crs=UTM), "population.field: .* set population.scale"),
        (
            text_file("p.csv", "x,y,pop2010,pop2020\n0,0,5,6\n", crs=UTM, scale=2),
            "population.field: .* pop2010, pop2020",
        ),
        (text_file("p.csv", "GRD_ID,T\n1kmN3497E4445,5\nTotal,5\n"), 'p.csv:3: GRD_ID: "Total" is no cell'),
        (text_file("p.vrt", REMOTE.format("/vsimem/a.tif")), "which is no file here"),
        (text_file("p.geojson", LINKED), "links to its CRS"),
        (shifted_tile, "do not line up"),
        (lambda folder: {"file": str(folder / "*.tif")}, "no file matches"),
        *(
            (cut_short(KINDS[kind]), "cut short|no field|layer")
            for kind in ("netcdf", "geopackage", "geojson", "ascii grid")
        ),
        (cut_short(KINDS["shapefile in web mercator"]), "cut short|no geometry"),
    ],
)
def test_a_bad_file_names_the_key_that_mends_it(run, tmp_path, make, message):
    with pytest.raises(InputError, match=message):
        run(population=make(tmp_path), **FLIGHT)


@pytest.mark.slow
def test_terrain_may_be_any_raster(run, tmp_path):
    convert(geotiff(tmp_path, values=0 * PEOPLE + 7), tmp_path / "dem.asc", driver="AAIGrid")
    assert rasterio.open(tmp_path / "dem.asc").driver == "AAIGrid"
    dataset = run(terrain={"file": str(tmp_path / "dem.asc")}, **FLIGHT).dataset
    assert dataset["ground_elevation"].values == pytest.approx(7)
