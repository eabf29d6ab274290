"""Individual and societal risk, through the files that a GIS user reads."""

import json
import math
from xml.etree import ElementTree

import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
from pyproj import Transformer
from scipy import stats

from groundrisk_cli import InputError, assess, load_mission
from groundrisk_cli.engine.preparation.case import read_case
from groundrisk_cli.features.assess.compute import assess_case
from groundrisk_cli.features.assess.files import result_files, write_results
from tests.support import (
    GEOD,
    OPEN_SEA,
    PAPER_EVENTS,
    PENGUIN,
    PLAIN_EVENT,
    WIND,
    by_event,
    codes,
    line,
    moved,
    patchwork,
    raster_around,
    trims,
    write_raster,
)
from tests.validation.brute_force import density_at

SHORT_RANGE = PENGUIN | {"endurance": 900, "flyaway": {"vertical_share": 0.3, "vertical_sd": 1000}}


@pytest.fixture
def mapped(write_mission, tmp_path):
    """Writes the maps into the test's folder, and gives the summary."""

    def make(**changes):
        case = read_case(write_mission(**changes), [])
        result = assess_case(case, None, maps=True)
        write_results(result_files(result, case, maps=True), tmp_path)
        return result.summary

    return make


def cells(path, parts=1):
    """Each band, with the longitudes and latitudes of `parts` by `parts` points in each cell, and a cell's area."""
    with rasterio.open(path) as raster:
        values = raster.read().astype(float)
        rows, cols = (np.indices(np.multiply(raster.shape, parts)) + 0.5) / parts
        grid = raster.transform
        lon, lat = Transformer.from_crs(raster.crs, 4326, always_xy=True).transform(
            grid.c + grid.a * cols, grid.f + grid.e * rows
        )
        return values.repeat(parts, axis=1).repeat(parts, axis=2), lon, lat, (grid.a / parts) ** 2


def only_band(path):
    with rasterio.open(path) as raster:
        (values,) = raster.read().astype(float)
    return values


@pytest.mark.slow
@pytest.mark.parametrize("crs", [None, "EPSG:3857"])
def test_individual_risk_times_the_people_is_the_collective_risk(mapped, tmp_path, crs):
    population = {
        "file": raster_around(tmp_path / "p.tif", patchwork(80, 80), *OPEN_SEA, 1000, crs),
        "units": "count",
        "outside": "zero",
    }
    route = trims({"length": 4000}, {"turn_rate": 4, "climb_rate": 1, "duration": 40}, {"length": 3000}, heading=20)
    summary = mapped(aircraft=SHORT_RANGE, route=route, wind=WIND, population=population, events=PAPER_EVENTS)
    expected = by_event(summary, "fatalities_per_flight")
    bands, lon, lat, area = cells(tmp_path / "individual_risk_by_event.tif")
    people = density_at(population, lon.ravel(), lat.ravel()).reshape(lon.shape) * area
    for band, name in zip(bands, ("ballistic", "glide", "parachute"), strict=False):
        assert (band * people).sum() * PAPER_EVENTS[name]["exposed"] == pytest.approx(
            expected[name], rel=0.01, abs=0
        ), name
    assert only_band(tmp_path / "individual_risk.tif") == pytest.approx(bands.sum(axis=0), rel=1e-5, abs=0)
    (far,), lon, lat, area = cells(tmp_path / "individual_risk_far.tif", 3)
    assert far.ravel() @ density_at(population, lon.ravel(), lat.ravel()) * area * 0.3 == pytest.approx(
        expected["flyaway"], rel=0.01, abs=0
    )
    near = only_band(tmp_path / "fatalities.tif").sum()
    away = only_band(tmp_path / "fatalities_far.tif").sum()
    assert (near + away, away) == pytest.approx(
        (summary["fatalities_per_flight"], expected["flyaway"]), rel=1e-4, abs=0
    )
    assert sum(point["per_flight"] for point in summary["societal_risk"]) == pytest.approx(
        summary["fatalities_per_flight"], rel=1e-6, abs=0
    )


def test_the_near_map_holds_the_flyaway_too(mapped, tmp_path):
    """Under a hover, a bell has 1 / (2 pi sd^2) and a cone 3 / (pi R^2)."""
    hover = {"waypoints": [{"lat": OPEN_SEA[0], "lon": OPEN_SEA[1], "height": 50, "wait": 3.6}]}
    individual = mapped(aircraft=SHORT_RANGE, route=hover, events={"flyaway": PLAIN_EVENT})["individual_risk"]
    bell = 0.3 / (2 * math.pi * 1000**2)
    cone = 0.7 * 3 / (math.pi * (21 * 898) ** 2)
    assert individual["max_per_flight"] == pytest.approx(1e-6 * 20 * (bell + cone), rel=0.01, abs=0)


@pytest.mark.parametrize("place", [(56.2, 9.6), (-17, 179.9995)])
def test_the_peak_lies_downwind(mapped, tmp_path, place):
    """From 100 m it sinks at sqrt(2 m g / (rho A Cd)), and drifts at 8 m/s towards 300 degrees."""
    aircraft = PENGUIN | {"parachute": {"area": 12, "drag_coefficient": 1.2, "delay": 0}}
    hover = {"waypoints": [{"lat": place[0], "lon": place[1], "height": 100, "wait": 36}]}
    summary = mapped(
        aircraft=aircraft,
        route=hover,
        wind={"speed": 8, "from": 120},
        events={"parachute": PLAIN_EVENT},
        flights_per_year=40,
    )
    lat, lon = moved(*place, 300, 8 * 100 / math.sqrt(2 * 16 * 9.81 / (1.225 * 12 * 1.2)))
    (values,), lons, lats, _ = cells(tmp_path / "individual_risk.tif")
    individual = summary["individual_risk"]
    for x, y in ((lons.flat[values.argmax()], lats.flat[values.argmax()]), (individual["lon"], individual["lat"])):
        _, _, distance = GEOD.inv(x, y, lon, lat)
        assert distance < math.sqrt(20 / math.pi)
    # Every failure lands on one spot, and kills whoever is within its lethal area.
    assert (individual["max_per_flight"], individual["max_per_year"] / 40) == pytest.approx([1e-5] * 2, rel=1e-5, abs=0)
    assert values.max() == pytest.approx(1e-5, rel=0.03, abs=0) and "coarse_map_cells" not in codes(summary)
    assert only_band(tmp_path / "individual_risk_per_year.tif").max() == pytest.approx(40 * values.max())
    with rasterio.open(tmp_path / "individual_risk.tif") as raster:
        assert (raster.profile["tiled"], raster.profile["compress"], raster.units) == (True, "deflate", ("per flight",))
    features = json.loads((tmp_path / "contours.geojson").read_text())["features"]
    (inner,) = (feature for feature in features if feature["properties"]["individual_risk_per_flight"] == 1e-6)
    assert shapely.geometry.shape(inner["geometry"]).contains(shapely.Point(lon, lat))


def test_a_map_of_very_many_path_samples_holds_every_impact_evenly(mapped, tmp_path):
    """Each path sample then lays only some of its draws. Summed across the track, the risk is rate x area / speed."""
    mapped(
        aircraft=PENGUIN | {"navigation": {"cross_track_sd": 10}},
        route={"waypoints": line(*OPEN_SEA, 0, 40_000)},
        events={"parabolic": PLAIN_EVENT},
        resolution={"spacing": 1, "map_cell_size": 20},
    )
    with rasterio.open(tmp_path / "individual_risk.tif") as raster:
        across = 20 * raster.read(1).sum(axis=1)
    assert across[20:-20] == pytest.approx(0.001 / 3600 * 20 / 21, rel=0.05, abs=0)


def test_the_people_exposed_and_their_mean_risk(mapped):
    """99% of a normal footprint lies in -2 pi ln(0.01) times its two sd."""
    aircraft = PENGUIN | {"navigation": {"speed_sd": 5, "cross_track_sd": 30}}
    summary = mapped(
        aircraft=aircraft,
        route=trims({"duration": 0.01}),
        events={"parabolic": PLAIN_EVENT | {"exposed": 0.5}},
        resolution={"map_cell_size": 5},
    )
    people = 50e-6 * -2 * math.pi * math.log(0.01) * 30 * 5 * math.sqrt(200 / 9.81)
    exposed = summary["individual_risk"]["events"]["parabolic"]
    assert (exposed["people_exposed"], exposed["mean_per_flight"]) == pytest.approx(
        (people, summary["fatalities_per_flight"] / people), rel=0.02, abs=0
    )


def test_a_crowd_lifts_the_tail_as_a_brute_force_draw_says(write_mission):
    """Glides whose lethal area grows with their ratio, and Poisson deaths that are drawn too."""
    lat, lon = moved(*OPEN_SEA, 0, 1700)
    crowd = {"lat": lat, "lon": lon, "radius": 100, "density": 60_000}
    mission = {
        "route": trims({"length": 1000}),
        "events": {"glide": PLAIN_EVENT | {"lethal_area": "lum", "exposed": 0.3}},
    }

    def curve(population):
        summary = assess(load_mission(write_mission(population=population, **mission)), maps=True).summary
        return [point["per_flight"] for point in summary["societal_risk"]]

    plain = curve({"density": 50})
    crowded = curve({"density": 50, "zones": [crowd]})
    random = np.random.default_rng(1)
    ratio = random.normal(12, 2, 4_000_000).clip(0)
    is_in = np.abs(random.uniform(0, 1000, len(ratio)) + 100 * ratio - 1700) < 100
    deaths = random.poisson((0.3 * 50e-6 + 0.06 * is_in) * 3.8 * (3.8 + 1.8 * ratio))
    for count in (1, 2, 5, 10, 14):
        assert crowded[count - 1] == pytest.approx(
            0.001 * 1000 / 21 / 3600 * np.mean(deaths >= count), rel=0.03, abs=0
        ), count
    assert crowded[1] > 1e5 * plain[1]


def test_a_flyaway_meets_a_crowd_at_the_crowds_own_density(write_mission):
    lat, lon = moved(*OPEN_SEA, 0, 9000)
    crowd = {"lat": lat, "lon": lon, "radius": 30, "density": 500_000}
    path = write_mission(
        route=trims({"length": 500}), population={"density": 0, "zones": [crowd]}, events={"flyaway": PLAIN_EVENT}
    )
    summary = assess(load_mission(path), maps=True).summary
    curve = [point["per_flight"] for point in summary["societal_risk"][:20]]
    assert curve == pytest.approx(
        summary["fatalities_per_flight"] / 10 * stats.poisson.sf(np.arange(20), 10), rel=1e-3, abs=0
    )


def test_a_flyaway_into_a_crowd_strikes_the_residents_under_it_too(write_mission):
    """A crash kills 10 of the crowd and 1 resident on average. Residents alone hardly ever lose 14."""
    lat, lon = moved(*OPEN_SEA, 0, 9000)
    crowd = {"name": "crowd", "lat": lat, "lon": lon, "radius": 30, "density": 500_000}
    curves = []
    for residents in (0, 50_000):
        population = {"density": residents, "zones": [crowd]}
        path = write_mission(route=trims({"length": 500}), population=population, events={"flyaway": PLAIN_EVENT})
        curves.append([point["per_flight"] for point in assess(load_mission(path), maps=True).summary["societal_risk"]])
    alone, with_residents = curves
    more_likely = stats.poisson.sf(13, 11) / stats.poisson.sf(13, 10)
    assert with_residents[13] / alone[13] == pytest.approx(more_likely, rel=0.01)


def test_maps_change_no_other_figure_and_threads_no_digit(write_mission):
    mission = load_mission(write_mission(wind=WIND, events=PAPER_EVENTS, population="builtin"))
    one = assess(mission, threads=1, maps=True).summary
    two = assess(mission, threads=2, maps=True).summary
    plain = assess(mission, threads=2, maps=False).summary
    assert one == two and codes(plain) == codes(one, but=["coarse_map_cells"])
    changed_by_maps = ("individual_risk", "societal_risk", "warnings")
    unchanged = {key: value for key, value in one.items() if key not in changed_by_maps}
    assert unchanged | {"warnings": plain["warnings"]} == plain


# One flight of 36 s over one spot: 1e-5 failures of 20 m2, among 0.05 people a m2. So one death is expected of each.
HOVER = {
    "route": {"waypoints": [{"lat": 56.2003, "lon": 9.6007, "height": 50, "wait": 36}]},
    "population": {"density": 50_000},
    "flights_per_year": 100,
}
AT_THREE = 9e-3 * stats.poisson.sf(2, 1)


@pytest.mark.parametrize(
    ("name", "value", "limit"),
    [
        ("individual_risk_per_flight", 1e-5, lambda value: value),
        ("individual_risk_per_year", 1e-3, lambda value: value),
        ("fatalities_per_year", 1e-3, lambda value: value),
        ("societal_risk", AT_THREE, lambda value: {"per_year": value, "slope": 2, "from_deaths": 3}),
        ("societal_risk", 1e-5 * stats.poisson.sf(0, 1), lambda value: {"per_flight": value, "slope": 1}),
    ],
)
def test_each_limit_is_held_against_its_own_measure(run, name, value, limit):
    clear_of_the_error = 1.031 if name.startswith("individual") else 1.001  # individual risk is refined to 3%
    for factor, status in ((clear_of_the_error, "met"), (0.999, "exceeded")):
        (verdict,) = run(limits={name: limit(float(value * factor))}, **HOVER).summary["limits"]
        assert (verdict["name"], verdict["status"]) == (name, status)
        assert verdict["value"] == pytest.approx(value, rel=0.001, abs=0)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"individual_risk_per_year": 1e-6}, "flights_per_year: is missing"),
        ({"societal_risk": {"per_year": 1e-3, "slope": 2}}, "flights_per_year: is missing"),
        ({"societal_risk": {"slope": 2}}, "either `per_flight` or `per_year`"),
        ({"casualties_per_flight": 1e-4}, "counts casualties"),
    ],
)
def test_a_limit_of_another_measure_is_refused(run, limits, message):
    with pytest.raises(InputError, match=message):
        run(limits=limits)


def test_too_fine_a_map_is_refused(run):
    with pytest.raises(InputError, match=r"resolution\.map_cell_size: gives maps of over the limit"):
        run(
            wind={"speed": 15},
            route=trims({"length": 100}, height=900),
            events={"glide": PLAIN_EVENT},
            resolution={"map_cell_size": 1},
            limits={"individual_risk_per_flight": 1},
        )


@pytest.mark.slow
def test_a_shared_corridor_bears_every_mission(command, write_mission, tmp_path):
    """The second flies on far enough to get another grid of its own."""
    here = HOVER["route"]["waypoints"][0] | {"lon": 9.4507}
    limits = {"individual_risk_per_year": 1.5e-3}
    write_mission(tmp_path / "a.yaml", limits=limits, **HOVER | {"route": {"waypoints": [here]}})
    write_mission(tmp_path / "b.yaml", limits=limits, **HOVER | {"route": {"waypoints": [here, [56.2, 9.7, 50]]}})
    done = command("assess", "a.yaml", "b.yaml", "--maps", "--json")
    first, second = map(json.loads, done.stdout.splitlines())
    assert done.returncode == 3 and "The whole operation" in done.stderr
    assert [summary["limits"][0]["status"] for summary in (first, second)] == ["met", "met"]
    folder = tmp_path / "results/operation"
    operation = json.loads((folder / "operation.json").read_text())
    assert operation["individual_risk"]["max_per_year"] == pytest.approx(2e-3, rel=1e-3)  # its cruise falls further on
    seconds = first["duration_s"] + second["duration_s"]
    cell_area = operation["individual_risk"]["cell_size_m"] ** 2
    assert only_band(folder / "individual_risk_per_year.tif").sum() * cell_area == pytest.approx(
        100 * 0.001 * 20 * seconds / 3600, rel=1e-4, abs=0
    )
    assert sum(point["per_year"] for point in operation["societal_risk"]) == pytest.approx(
        operation["fatalities_per_year"]
    )
    done = command("assess", "a.yaml", "missing.yaml", "--maps", "--out", "other")
    assert done.returncode == 2 and not (tmp_path / "other/operation").exists()


def test_vector_files_open_in_gdal_and_keep_names_as_text(mapped, tmp_path):
    name = "</name><b>&amp; ]]>"
    people = np.tile([[10.0], [10], [3000], [10]], (1, 4))
    population = {
        "file": write_raster(tmp_path / "p.tif", people, "EPSG:4326", 179.98, 10.02, 0.01),
        "units": "per_km2",
    }
    summary = mapped(name=name, route={"waypoints": line(10.009, 179.992, 150, 3500)}, population=population, wind=WIND)
    assert [layer for layer, _ in pyogrio.list_layers(tmp_path / "risk.kml")][-3:] == [
        "Route",
        "Hotspots",
        "Individual risk",
    ]
    tags = {element.tag.rpartition("}")[2] for element in ElementTree.parse(tmp_path / "risk.kml").iter()}
    assert "b" not in tags and {"LineString", "Polygon", "Point", "color"} <= tags
    for file in ("risk_route", "hotspots", "contours"):
        _, _, geometries, _ = pyogrio.raw.read(tmp_path / f"{file}.geojson")
        shapes = shapely.from_wkb(geometries)
        assert shapely.is_valid(shapes).all() and shapely.length(shapes).max() < 1
    runs = [feature["properties"] for feature in json.loads((tmp_path / "risk_route.geojson").read_text())["features"]]
    worst = max(runs, key=lambda run: run["fatalities_per_hour"])
    assert (
        worst["peak_fatalities_per_hour"] == summary["peak_fatalities_per_hour"] == pytest.approx(6e-5, rel=1e-4, abs=0)
    )
    assert worst["stroke"] != runs[0]["stroke"]


def test_cells_that_hide_the_highest_risk_are_noted(write_mission):
    def warned(cell):
        mission = write_mission(route={"waypoints": line(-40, -130, 0, 200)}, resolution={"map_cell_size": cell})
        return "coarse_map_cells" in codes(assess(load_mission(mission), maps=True).summary)

    assert warned(100) and not warned(2)


def test_a_close_up_shows_the_peak_that_coarse_cells_hide(mapped, tmp_path):
    """Every failure of a hover in still air lands on one spot, and kills whoever is within its 20 m2."""
    aircraft = PENGUIN | {"parachute": {"area": 12, "drag_coefficient": 1.2, "delay": 0}}
    hover = {"waypoints": [{"lat": 56.2, "lon": 9.6, "height": 100, "wait": 36}]}
    mapped(
        aircraft=aircraft,
        route=hover,
        wind={"speed": 0, "from": 0},
        events={"parachute": PLAIN_EVENT},
        resolution={"map_cell_size": 100},
    )
    (values,), lons, lats, cell_area = cells(tmp_path / "individual_risk_peak.tif")
    _, _, distance = GEOD.inv(lons, lats, np.full(lons.shape, 9.6), np.full(lats.shape, 56.2))
    radius = math.sqrt(20 / math.pi)
    assert values[distance < 0.95 * radius] == pytest.approx(1e-5, rel=1e-4, abs=0)
    assert not values[distance > 1.05 * radius].any()
    assert values.sum() * cell_area == pytest.approx(20e-5, rel=0.1)


def test_a_sum_that_was_not_made_is_not_passed_off(command, write_mission, tmp_path):
    missions = [
        write_mission(tmp_path / f"{n}.yaml", flights_per_year=1, limits={"fatalities_per_year": 1}) for n in "ab"
    ]
    (tmp_path / "results/operation").mkdir(parents=True)
    (tmp_path / "results/operation/operation.json").write_text("{}")
    done = command("assess", *missions, "-q")
    assert "[operation_outdated]" in done.stderr and "[operation_not_summed]" in done.stderr


def test_contours_hold_the_cells_that_reach_their_level(mapped, tmp_path):
    """Over several blocks, and with no specks at a footprint's rim."""
    mapped(
        route={"waypoints": line(-40, -130, 30, 4000, 60, 120), "maintains": "heading"},
        events={name: PAPER_EVENTS[name] for name in ("ballistic", "parachute")},
        wind=WIND,
        resolution={"map_cell_size": 10},
    )
    (values,), lons, lats, area = cells(tmp_path / "individual_risk.tif")
    features = json.loads((tmp_path / "contours.geojson").read_text())["features"]
    assert len(features) == 4 and min(values.shape) > 256
    for feature in features:
        shape = shapely.geometry.shape(feature["geometry"])
        figures = feature["properties"]
        reached = values >= figures["individual_risk_per_flight"]
        assert shape.is_valid and np.array_equal(shapely.contains_xy(shape, lons, lats), reached)
        assert figures["area_m2"] == pytest.approx(reached.sum() * area)
    assert len(shapely.get_parts(shape)) < 5
