"""Routes whose best form is known from geometry, and the files that hand them back."""

import itertools
import json
import math
import re

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Transformer

from groundrisk_cli import InputError, assess, load_mission
from groundrisk_cli.checks.assessment import check_case
from groundrisk_cli.engine.preparation.case import read_case, read_flight
from groundrisk_cli.features.reroute.compute import reroute
from groundrisk_cli.features.reroute.new_mission import mission_text
from groundrisk_cli.features.reroute.route_files import route_kml, route_plan
from groundrisk_cli.features.reroute.search import cost_map
from tests.support import COPTER, OPEN_SEA, PENGUIN, PLAIN_EVENT, ROOT, codes, local_crs, raster_around, write_features

CRS = local_crs(*OPEN_SEA)
MAP = Transformer.from_crs(CRS, 4326, always_xy=True)


def point(east, north, height=100, **more):
    lon, lat = MAP.transform(east, north)
    return {"lat": lat, "lon": lon, "height": height, **more}


NORTHWARDS = {"waypoints": [point(0, -3000), point(0, 3000)]}


def town(folder, radius=400, size=161):
    east, north = np.meshgrid(*[50 * (np.arange(size) - size // 2)] * 2)
    people = np.where(np.hypot(east, north) < radius, 5000, 10).astype("float32")
    return {"file": raster_around(folder / "town.tif", people, *OPEN_SEA, 50), "units": "per_km2"}


def fence(folder, shape):
    write_features(folder / "no-fly.gpkg", [shape], CRS)
    return {"no_fly": str(folder / "no-fly.gpkg")}


@pytest.fixture
def rerouted(write_mission, tmp_path, monkeypatch):
    """Also gives the new waypoints as metres east, north and up. These small cases need fewer cells."""
    monkeypatch.setattr(cost_map, "_CELLS", 40_000)

    def find(detour=0.05, **changes):
        path = write_mission(**{"route": NORTHWARDS, "resolution": {"draws": 4096, "spacing": 25}} | changes)
        mission, flight, _ = read_flight(path, [], events=True)
        result = reroute(mission, flight, detour, tmp_path, None, lambda share: None)
        points = result.route.points if result.route else []
        return result, np.array([(*MAP.transform(p.lon, p.lat, direction="INVERSE"), p.height) for p in points])

    return find


def test_the_reference_mission(command, shared, tmp_path):
    done = command("reroute", shared / "reference-mission.yaml", "--max-detour", "5%", "--out", "new", "--json")
    summary, table = json.loads(done.stdout), pd.read_csv(tmp_path / "new/route.csv")
    before, after = summary["before"], summary["after"]
    assert before["fatalities_per_flight"] == pytest.approx(1.05e-6, rel=0.02)
    assert after["fatalities_per_flight"] <= 2.0e-7 and after["distance_m"] <= 1.05 * before["distance_m"]
    assert len(table) == summary["waypoints"] <= 100 and "gain_rests_on_coarse_data" in codes(summary)
    risks = [row["fatalities_per_flight"] for row in summary["trade_off"]]
    assert risks == sorted(risks, reverse=True) and risks[-1] < risks[0]
    for name in ("route.csv", "route.plan", "route.kml"):
        again = assess(load_mission(tmp_path / "new/mission.yaml", {"route.file": tmp_path / "new" / name})).summary
        assert again["fatalities_per_flight"] == pytest.approx(after["fatalities_per_flight"], rel=1e-9)
    rounded = read_case(tmp_path / "new/mission.yaml", ["route.turn_radius=auto"])
    assert "corner_too_tight" not in [diagnostic.code for diagnostic in check_case(rounded)]
    items = json.loads((tmp_path / "new/route.plan").read_text())["mission"]["items"]
    assert {item["frame"] for item in items if item["command"] != 178} == {10}


def test_on_uniform_ground_it_is_the_straight_line(rerouted):
    bent = {"waypoints": [point(0, -3000), point(1500, 0), point(0, 3000)]}
    result, points = rerouted(0.2, route=bent, wind={"speed": 6, "from": 250})
    assert points == pytest.approx(np.array([[0, -3000, 100], [0, 3000, 100]]), abs=0.02)
    after = result.summary["after"]
    assert after["fatalities_per_flight"] == pytest.approx(1e-6 * after["duration_s"] / 3600)


@pytest.mark.slow
def test_where_nothing_is_safer_the_original_stays(command, write_mission, tmp_path):
    done = command("reroute", write_mission(limits={"fatalities_per_hour": 1e-7}), "--out", ".")
    summary = json.loads((tmp_path / "reroute.json").read_text())
    assert done.returncode == 3 and "the original is kept" in done.stdout and "obstacles were not" in done.stdout
    assert not summary["rerouted"] and summary["before"] == summary["after"]
    assert pd.read_csv(tmp_path / "route.csv")["lat"].tolist() == [56.0, 56.01]
    assert "would overwrite" in command("reroute", "mission.yaml", "--out", ".").stderr
    assert "% sign" in command("reroute", "mission.yaml", "--max-detour", "5").stderr


@pytest.mark.slow
@pytest.mark.parametrize(("wind_from", "side"), [(270, 1), (90, -1)])
def test_it_passes_where_a_parachute_drifts_away_from_the_town(rerouted, tmp_path, wind_from, side):
    wind = {"speed": {"mean": 7, "sd": 1}, "from": wind_from}
    result, points = rerouted(population=town(tmp_path), events={"parachute": PLAIN_EVENT}, wind=wind)
    assert 100 < side * np.interp(0, points[:, 1], points[:, 0]) < 400
    assert result.summary["after"]["fatalities_per_hour"] == pytest.approx(2e-7, rel=0.05)  # that of the countryside


@pytest.mark.slow
def test_it_keeps_to_the_detour_and_to_the_endurance(rerouted, tmp_path):
    """Clear of the town is 2 sqrt(3000^2 + 900^2) m, or 4.4% longer."""
    people = town(tmp_path, 900)
    result, _ = rerouted(0.035, population=people, aircraft=COPTER)
    assert 6150 < result.summary["after"]["distance_m"] <= 6210
    result, _ = rerouted(0.2, population=people, aircraft=COPTER | {"endurance": 515})
    assert result.summary["rerouted"] and 505 < result.summary["after"]["duration_s"] <= 515


@pytest.mark.slow
def test_it_goes_round_a_no_fly_zone_by_about_the_shortest_way(rerouted, tmp_path):
    wall = shapely.box(-600, -1, 2000, 1)
    result, points = rerouted(aircraft=COPTER, reroute=fence(tmp_path, wall))
    assert shapely.LineString(points[:, :2]).distance(wall) >= 10
    assert result.summary["after"]["distance_m"] == pytest.approx(2 * math.hypot(3000, 610), rel=0.002)
    assert "original_crosses_no_fly" in codes(result.summary) and result.summary["trade_off"][0]["distance_m"] is None


def test_a_zone_that_is_no_polygon_is_warned_of(rerouted, tmp_path):
    write_features(tmp_path / "zones.gpkg", [shapely.box(900, 0, 950, 50), shapely.Point(0, 0)], CRS, radius=[0, 300])
    assert "features_ignored" in codes(rerouted(reroute={"no_fly": str(tmp_path / "zones.gpkg")})[0].summary)


@pytest.mark.slow
def test_a_fixed_wing_can_fly_its_turns_between_zones(rerouted, tmp_path):
    walls = shapely.MultiPolygon([shapely.box(-3000, -350, 300, -300), shapely.box(-300, 300, 3000, 350)])
    result, points = rerouted(0.2, reroute=fence(tmp_path, walls))
    legs = np.diff(points[:, 0] + 1j * points[:, 1])
    radius = 21**2 / (9.81 * math.tan(math.radians(30)))
    for came, goes in itertools.pairwise(legs):
        assert 2 * radius * math.tan(abs(np.angle(goes / came)) / 2) <= min(abs(came), abs(goes))
    assert shapely.LineString(points[:, :2]).distance(walls) >= radius and result.summary["waypoints"] < 12


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "changes", "words"),
    [
        (shapely.Point(0, 3000).buffer(50), {}, "waypoint 2, at lat .* is in a no-fly zone"),
        (shapely.box(-1300, -9, 1300, 9), {}, r"5% is too small.*Use --max-detour (9\.[5-9]|10\.\d|10)%"),
        (shapely.Point(0, 3000).buffer(900).boundary.buffer(5), {}, "no way round"),
        (shapely.box(-600, -9, 600, 9), {"aircraft": PENGUIN | {"endurance": 287}}, "longer than the endurance"),
        (None, {"reroute": {"keep": [3]}}, "names waypoint 3, and the route has 2"),
        (None, {"route": {"waypoints": [point(0, 0), point(0, 900), point(0, 0)]}}, "reroute.keep: is needed"),
        (None, {"route": {"waypoints": [point(0, 0), point(0, 900), point(50, 0)]}}, "seem to be its purpose"),
        (None, {"reroute": {"height": {"min": 90, "max": 60}}}, "min is above max"),
    ],
)
def test_no_feasible_route_is_an_error_that_says_why(rerouted, tmp_path, shape, changes, words):
    with pytest.raises(InputError, match=words):
        rerouted(**changes | ({"reroute": fence(tmp_path, shape)} if shape else {}))


def test_it_does_not_flee_to_ground_that_the_data_leaves_out(rerouted, tmp_path):
    people = np.full((160, 16), 500, "float32")
    strip = {
        "file": raster_around(tmp_path / "strip.tif", people, *OPEN_SEA, 50),
        "units": "per_km2",
        "outside": "zero",
    }
    bent = {"waypoints": [point(0, -3000), point(100, 0), point(0, 3000)]}
    result, _ = rerouted(0.2, population=strip, route=bent)
    assert all(row["fatalities_per_flight"] > 0.999e-5 * 6000 / 21 / 3600 for row in result.summary["trade_off"])


@pytest.mark.slow
@pytest.mark.parametrize("aircraft", [COPTER, PENGUIN, PENGUIN | COPTER | {"kind": "vtol"}], ids=lambda a: a["kind"])
def test_stops_stay_and_every_file_reads_back_to_the_same_risk(rerouted, tmp_path, aircraft):
    wait = 0 if aircraft is PENGUIN else 45
    route = [point(0, -3000, 0), point(0, -2500), point(0, 900), point(200, 1000, 70, wait=wait), point(0, 3000, 0)]
    changes = {"route": {"waypoints": route, "speed": 15}, "reroute": {"keep": [4]}}
    result, points = rerouted(aircraft=aircraft, population=town(tmp_path), **changes)
    after, kept = result.summary["after"], np.flatnonzero(np.hypot(*(points[:, :2] - (200, 1000)).T) < 0.02)
    assert (points[[0, *kept, -1], 2].tolist(), after["idle_s"], points[:, 2].max()) == ([0, 70, 0], wait, 100)
    run, rise = np.hypot(*np.diff(points[:, :2], axis=0).T), np.diff(points[:, 2])
    up, down = (0.1, 0.1) if aircraft is PENGUIN else (4 / 15, 2 / 15)
    assert ((-down * run <= rise) & (rise <= up * run) | (run == 0) & (aircraft is not PENGUIN)).all()
    texts = {"route.csv": result.route.table, "route.kml": route_kml(result.route, "it")}
    texts["route.plan"] = route_plan(result.route, aircraft["kind"], 0)
    texts["mission.yaml"] = mission_text(result.before.mission, result.before.flight, result.route, tmp_path)
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    assert "file: town.tif" in texts["mission.yaml"] and f"[1, {kept[0] + 1}, {len(points)}]" in texts["mission.yaml"]
    for name in ("route.csv", "route.plan", "route.kml"):
        again = assess(load_mission(tmp_path / "mission.yaml", {"route.file": name})).summary
        assert again["fatalities_per_flight"] == pytest.approx(after["fatalities_per_flight"], rel=1e-6), name
        assert "flight_incomplete" not in codes(again)


@pytest.mark.slow
def test_given_a_range_it_flies_low_where_a_fall_from_there_is_less_deadly(rerouted):
    events = {"ballistic": PLAIN_EVENT | {"harm": "energy"}}
    light = COPTER | {"mass": 0.9, "cruise_speed": 5, "parachute": None}
    light = {key: value for key, value in light.items() if value}
    result, points = rerouted(aircraft=light, events=events, reroute={"height": {"min": 10, "max": 120}})
    assert result.summary["rerouted"] and points[:, 2].tolist() == [100, 10, 10, 100]


@pytest.mark.slow
def test_a_fixed_wing_avoids_a_slope_that_it_cannot_climb(rerouted, tmp_path):
    east, north = np.meshgrid(*[50 * (np.arange(241) - 120)] * 2)
    hill = 600 * np.exp(-((east + 800) ** 2 + north**2) / 2 / 300**2)
    terrain = {"file": raster_around(tmp_path / "hill.tif", hill.astype("float32"), *OPEN_SEA, 50)}
    people = np.where((np.abs(east - 100) < 600) & (np.abs(north) < 400), 5000, 10).astype("float32")
    population = {"file": raster_around(tmp_path / "people.tif", people, *OPEN_SEA, 50), "units": "per_km2"}
    assert rerouted(0.1, population=population)[1][:, 0].min() < -400
    assert rerouted(0.1, population=population, terrain=terrain)[1][:, 0].max() > 600


@pytest.mark.slow
def test_a_drop_that_it_cannot_follow_is_warned_of(rerouted, tmp_path):
    """A cliff of 200 m within one cell of 50 m, of which it descends 5 m."""
    cliff = np.repeat([[0], [200]], 120, axis=0) * np.ones(240, "float32")
    terrain = {"file": raster_around(tmp_path / "cliff.tif", cliff, *OPEN_SEA, 50)}
    result, _ = rerouted(route={"waypoints": [point(0, -3000), point(900, 500), point(0, 3000)]}, terrain=terrain)
    (message,) = (entry["message"] for entry in result.summary["warnings"] if entry["code"] == "terrain_too_steep")
    assert "At 3.0 km the ground falls" in message and re.search(r"up to 19\d m above", message)


def test_a_route_along_the_ground_is_not_handed_back(rerouted):
    circuit = {"waypoints": [point(0, 0, 0), point(0, 2000), point(50, 0, 0)]}
    summary = rerouted(route=circuit, reroute={"keep": []})[0].summary
    assert not summary["rerouted"] and "route_refused" in codes(summary)


@pytest.mark.slow
def test_a_gain_on_builtin_and_a_dropped_wait_are_warned_of(rerouted):
    over_silkeborg = [[56.13, 9.55, 100], {"lat": 56.17, "lon": 9.55, "height": 100, "wait": 60}, [56.21, 9.55, 100]]
    result, _ = rerouted(0.2, route={"waypoints": over_silkeborg}, population="builtin", reroute={"keep": []})
    assert {"gain_rests_on_builtin", "waits_dropped"} <= set(codes(result.summary))


@pytest.mark.parametrize("path", [*ROOT.glob("sample_missions/*.yaml"), *ROOT.glob("tests/formats/*/**/mission.yaml")])
def test_the_written_mission_says_what_the_original_did(tmp_path, path):
    original = read_case(path, [])
    (tmp_path / "mission.yaml").write_text(mission_text(original.mission, original.flight, None, tmp_path))
    again = read_case(tmp_path / "mission.yaml", [])
    assert again.resolved == original.resolved and check_case(again) == check_case(original)


@pytest.mark.parametrize("lands_on_the_way", [False, True])
def test_a_fixed_wing_keeps_out_of_a_no_fly_zone_as_ardupilot_flies_its_plan(rerouted, tmp_path, lands_on_the_way):
    """ArduPlane ignores the position of a take-off, so the way is through the other items alone."""
    zone = shapely.box(250, 0, 5000, 4200)
    route = [point(0, 0, 0), point(0, 4450, 80), point(4350, 4450, 80), point(5600, 4450, 0)]
    route[:0] = [point(-4000, 0, 0), point(-2000, 0, 80)] if lands_on_the_way else []
    keep = [3, 4] if lands_on_the_way else [2]
    result, _ = rerouted(route={"waypoints": route}, reroute=fence(tmp_path, zone) | {"keep": keep})
    plan = json.loads(route_plan(result.route, "fixed_wing", 0))["mission"]
    places = [plan["plannedHomePosition"][:2]]
    places += [item["params"][4:6] for item in plan["items"] if item["command"] in (16, 19, 21)]
    flown = shapely.LineString([MAP.transform(lon, lat, direction="INVERSE") for lat, lon in places])
    assert not flown.intersects(zone) and flown.distance(shapely.Point(0, 4450)) < 0.1
    launches = [text for text in result.summary["assumptions"] if "launch" in text]
    assert len(launches) == [item["command"] for item in plan["items"]].count(22) == 1 + lands_on_the_way
    assert "true course of 000 degrees" in launches[-1]


@pytest.mark.slow
def test_a_take_off_that_would_overshoot_into_a_no_fly_zone_is_cut_short_or_refused(rerouted, tmp_path):
    """At 2 m/s of climb and 20 m/s, 100 m take 1,000 m, and the lowest take-off of 20 m takes 200 m."""

    def launched(first, zone_from):
        route = [point(0, 0, 0), point(0, first), point(4000, -1000), point(6000, -1000, 0)]
        rules = fence(tmp_path, shapely.box(-100, zone_from, 100, 1500)) | {"keep": [2]}
        return rerouted(
            route={"waypoints": route}, reroute=rules, aircraft=PENGUIN | {"cruise_speed": 20, "climb_rate": 2}
        )[0]

    result = launched(first=300, zone_from=600)
    take_off = json.loads(route_plan(result.route, "fixed_wing", 0))["mission"]["items"][0]
    assert (take_off["command"], take_off["Altitude"]) == (22, 24) and "launch_too_steep" in codes(result.summary)
    with pytest.raises(InputError, match="would carry the aircraft into a no-fly zone"):
        launched(first=50, zone_from=150)
