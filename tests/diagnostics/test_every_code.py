"""Every code of the catalogue, raised by the installed command for a mission that should raise it."""

import json
import re

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from groundrisk_cli.diagnostics.codes import all_codes
from tests import route_files
from tests.route_files import item, qgc, table, wpl
from tests.support import COPTER, OPEN_SEA, PENGUIN, PLAIN_EVENT, local_crs, raster_around, write_features

CRS = local_crs(*OPEN_SEA)
AARHUS = (56.157, 10.211)
QUICK = {"draws": 1024}
SCENARIOS = {}


def raises(*codes):
    """Marks a scenario. It gets the `Site`, and gives the arguments of the command that should print these codes."""

    def mark(scenario):
        SCENARIOS.setdefault(scenario, set()).update(codes)
        return scenario

    return mark


def at(east, north, *height):
    lon, lat = Transformer.from_crs(CRS, "EPSG:4326", always_xy=True).transform(east, north)
    return [lat, lon, *height]


def through(*points):
    return {"waypoints": [at(*point) for point in points]}


class Site:
    """Writes the files of a scenario. Unless it says otherwise, the flight goes 1 km north over the open sea."""

    def __init__(self, folder, write_mission, command):
        self.folder = folder
        self.write_mission = write_mission
        self.command = command

    def mission(self, file="mission.yaml", **changes):
        usual = {"route": through((0, -500, 100), (0, 500, 100)), "resolution": QUICK}
        return self.write_mission(self.folder / file, **usual | changes)

    def text(self, name, content):
        (self.folder / name).write_text(content, encoding="utf-8")
        return name

    def raster(self, name, values, cell=100, place=OPEN_SEA, **options):
        return raster_around(self.folder / name, np.asarray(values, "float32"), *place, cell, **options)

    def people(self, values, cell=100, place=OPEN_SEA, **options):
        return {"file": self.raster("people.tif", values, cell, place, **options), "units": "per_km2"}

    def features(self, name, shapes, **fields):
        write_features(self.folder / name, shapes, CRS, **fields)
        return name


def crowd(east, north, **more):
    lat, lon = at(east, north)
    return {"lat": lat, "lon": lon, "radius": 20, "people": 500, **more}


@raises("columns_ignored", "points_skipped", "height_taken_as_agl", "corner_too_tight", "steep_leg", "time_on_ground")
def a_rough_table(site):
    points = [at(0, 0, 0), at(0, 300, 0), at(0, 320, 100), [0, 0, 0], at(20, 320, 100), at(20, 900, 100)]
    file = site.text("route.csv", table("lat,lon,altitude,gimbal", [[*point, 1] for point in points]))
    return "check", site.mission(route={"file": file, "turn_radius": 80})


@raises("command_not_modelled", "other_vehicle", "speed_capped", "flight_incomplete", "flat_ground")
def a_plan_of_another_aircraft(site):
    items = [item(16, at(0, 500), 100), item(178, params=(1, 90)), item(31999), item(16, at(0, 900), 100)]
    file = site.text("route.plan", qgc(items, (*OPEN_SEA, 0), vehicleType=1))
    return "check", site.mission(aircraft=COPTER | {"max_speed": 20}, route={"file": file})


@raises("endless", "waypoints_not_flown", "home_assumed")
def a_plan_that_loops(site):
    items = [
        item(16, at(0, 0), 100),
        item(16, at(0, 500), 100),
        item(177, params=(1, -1)),
        item(20),
        item(16, at(0, 900), 100),
    ]
    terrain = {"file": site.raster("ground.tif", np.zeros((60, 60)))}
    return "check", site.mission(aircraft=COPTER, route={"file": site.text("route.txt", wpl(items))}, terrain=terrain)


@raises("home_differs", "height_reference_overridden")
def a_plan_over_other_ground(site):
    items = [item(16, at(0, 100), 100, frame=10), item(16, at(0, 900), 100, frame=10)]
    route = {"file": site.text("route.txt", wpl(items, (*OPEN_SEA, 300))), "height_reference": "takeoff"}
    terrain = {"file": site.raster("ground.tif", np.zeros((60, 60)))}
    return "check", site.mission(aircraft=COPTER, route=route, terrain=terrain)


@raises("points_as_route", "height_taken_as_amsl", "below_ground")
def points_with_no_line(site):
    marks = "".join(
        f'<wpt lat="{lat}" lon="{lon}"><ele>{ele}</ele></wpt>' for lat, lon, ele in (at(0, 0, 9), at(0, 900, 99))
    )
    file = site.text("route.gpx", f'<?xml version="1.0"?>\n<gpx version="1.1">{marks}</gpx>')
    return "check", site.mission(
        route={"file": file}, terrain={"file": site.raster("ground.tif", np.full((60, 60), 10))}
    )


@raises("log_gap")
def a_log_that_breaks_off(site):
    log = route_files.logged([at(0, 0, 100), at(0, 4000, 100)], [200], step=0.5)
    return "check", site.mission(route={"file": site.text("log.kml", route_files.gx_track([*log[:100], *log[-100:]]))})


@raises("fixed_wing_hovers", "wind_too_strong", "small_lethal_area", "event_is_zero", "shelter_twice")
@raises("implausible_value", "name_garbled", "coarse_resolution", "phase_not_covered", "wind_ignored")
def slips_of_the_pen(site):
    lat, lon = at(0, 500)
    cruise = {"phases": "cruise"}
    return "check", site.mission(
        name="Tørring".encode().decode("cp1252"),
        route={"waypoints": [at(0, 0, 100), at(0, 300, 120), {"lat": lat, "lon": lon, "height": 120, "wait": 9}]},
        wind={"speed": {"mean": 14, "sd": 5}, "from": 0},
        limits={"fatalities_per_hour": 1e6},
        resolution={"draws": 100},
        events={
            "ballistic": {"rate": 0, "lethal_area": 0.1} | cruise,
            "parabolic": {"rate": 0.001, "exposed": 0.5, "harm": {"model": "dalamagkidis", "shelter": 2}} | cruise,
        },
    )


@raises("few_crashes", "crashes_unfinished", "not_trimmed", "crashes_at_other_height")
def a_poor_table_of_crashes(site):
    rows = [[900, 300, "true"], [900, 400, "false"], [900, "", "true"], *([900, 100 + n, "true"] for n in range(20))]
    event = PLAIN_EVENT | {"file": site.text("crashes.csv", table("height,distance,trimmed", rows))}
    return "check", site.mission(events={"radial": event})


@raises("values_missing", "crowded_points", "features_ignored", "zone_out_of_time")
def villages_as_points(site):
    villages = [shapely.Point(*place) for place in ((0, 0), (-3100, 2700), (2900, -3300), (700, 900))]
    outline = site.features("fair.gpkg", [shapely.box(0, 0, 50, 50), shapely.Point(0, 0)], size=[1, 2])
    population = {
        "file": site.features("villages.gpkg", villages, people=[900, 700, 800, np.nan]),
        "units": "count",
        "zones": [{"file": outline, "people": 100, "when": "Mon 09:00-10:00"}],
    }
    return "check", site.mission(population=population, takeoff_time="2026-06-20T18:30+02:00")


@raises("points_as_cells")
def cells_as_points(site):
    middles = [shapely.Point(1000 * east, 1000 * north) for east in range(-5, 6) for north in range(-5, 6)]
    file = site.features("cells.gpkg", middles, people=[50] * len(middles))
    return "check", site.mission(population={"file": file, "units": "count"})


@raises("tiles_overlap", "units_overridden", "crs_overridden", "coarse_population")
def rasters_that_are_contradicted(site):
    files = [site.raster(name, np.ones((9, 9)), 1000, tags={"units": "count"}) for name in ("men.tif", "women.tif")]
    crs = local_crs(OPEN_SEA[0], OPEN_SEA[1] + 0.001)
    return "check", site.mission(population={"file": files, "units": "per_km2", "crs": crs})


@raises("colours_unmatched")
def a_picture_with_other_colours(site):
    picture = np.zeros((3, 60, 60), "uint8")
    picture[1, :30] = picture[2, 30:] = 255
    classes = {
        1: {"name": "fields", "density": 20, "colours": ["#00ff00"]},
        2: {"name": "roofs", "density": 900, "colours": ["#ff0000"]},
    }
    file = raster_around(site.folder / "picture.tif", picture, *OPEN_SEA, 100)
    return "check", site.mission(population={"land_cover": {"file": file, "classes": classes}})


def over_aarhus(site, density):
    route = {"waypoints": [[AARHUS[0] - 0.005, AARHUS[1], 100], [AARHUS[0] + 0.005, AARHUS[1], 100]]}
    return site.mission(route=route, population=site.people(np.full((200, 200), density), place=AARHUS))


@raises("data_below_builtin", "total_far_from_builtin")
def a_city_with_few_people(site):
    return "assess", over_aarhus(site, 5)


@raises("data_misses_towns", "outside_data", "screening_only")
def a_city_with_nobody(site):
    return "assess", over_aarhus(site, 0)


@raises("nodata_as_zero", "nobody_in_reach", "zone_out_of_reach", "cell_size_not_reached")
def nobody_below(site):
    people = np.full((60, 60), -1)
    people[0, 0] = 50
    return "assess", site.mission(
        population=site.people(people, nodata=-1) | {"zones": [crowd(2000, 2000)]},
        resolution=QUICK | {"cell_size": 0.01},
    )


@raises("solver_out_of_range")
def a_short_drop_taken_as_long(site):
    return "assess", site.mission(events={"ballistic": PLAIN_EVENT | {"solver": "long_drop"}})


@raises("numerical_error")
def too_few_draws_for_a_crowd(site):
    return "assess", site.mission(
        wind={"speed": {"mean": 5, "sd": 2}, "from": "uniform"},
        population={"density": 50, "zones": [crowd(300, 0)]},
        events={"parachute": PLAIN_EVENT},
        resolution={"draws": 64},
    )


@raises("coarse_map_cells")
def a_wide_map_of_fine_data(site):
    mission = site.mission(population=site.people(np.full((60, 60), 50), 2) | {"outside": 50})
    (south, west), (north, east) = at(-20_000, -20_000), at(20_000, 20_000)
    return "map", mission, f"--bounds={west},{south},{east},{north}", "--cell-size=2000", "--heading=0"


@raises("harmless_event")
def a_feather(site):
    events = {"ballistic": PLAIN_EVENT | {"harm": "energy"}}
    return "assess", site.mission(aircraft=PENGUIN | {"mass": 0.02}, events=events)


@raises("beyond_terrain", "terrain_void", "terrain_nodata", "thin_air")
def a_plateau_with_a_hole(site):
    elevation = np.full((30, 30), 2000)
    elevation[14:16, 14:16] = -1
    terrain = {"file": site.raster("ground.tif", elevation, nodata=-1)}
    return "assess", site.mission(terrain=terrain, events={"glide": PLAIN_EVENT})


@raises("map_ignores_terrain", "map_at_takeoff", "peaks_between_cells")
def a_map_of_changing_ground(site):
    zones = [crowd(0, 0), crowd(300, 0, when="18:31-19:00")]
    mission = site.mission(
        population={"density": 50, "zones": zones},
        takeoff_time="2026-06-20T18:30:40+02:00",
        terrain={"file": site.raster("ground.tif", np.zeros((60, 60)))},
    )
    return "map", mission, "--cell-size=400", "--heading=0"


@raises(
    "sora_no_arc", "sora_below_flight", "sora_wing_may_glide", "sora_needs_evidence", "sora_buffer_without_parachute"
)
def sora_on_conditions(site):
    sora = {"height": 50, "mitigations": {"m1a": "low", "m2": "medium"}}
    return "sora", site.mission(aircraft=PENGUIN | {"max_speed": 30, "mass": 30}, sora=sora)


@raises("sora_assembly_in_footprint", "sora_containment_out_of_scope")
def sora_beside_crowds(site):
    population = {"density": 2, "zones": [crowd(0, 0, people=1), crowd(800, 0, radius=300, people=500_000)]}
    return "sora", site.mission(aircraft=PENGUIN | {"max_speed": 30}, population=population, sora={"arc": "a"})


@raises("sora_not_assessed", "baseline_differs")
def sora_without_a_speed(site):
    figures = dict.fromkeys(["fatalities_per_hour", "fatalities_per_flight", "peak_fatalities_per_hour"], 1.0)
    baseline = site.text("baseline.json", json.dumps({"name": "Another", **figures}))
    return "assess", site.mission(sora={"arc": "b"}), "--baseline", baseline


@raises("no_fly_out_of_reach", "route_much_shorter", "waits_dropped", "loiter_as_wait", "gain_rests_on_builtin")
def a_shortcut(site):
    def loiter(east, north):
        return item(18, at(east, north), 100, params=(1, 0, 50), frame=10)

    items = [item(16, at(0, -500), 100, frame=10), loiter(900, 0), loiter(0, 300), item(16, at(0, 900), 100, frame=10)]
    reroute = {"keep": [3], "no_fly": site.features("far.gpkg", [shapely.box(50_000, 0, 51_000, 1000)])}
    route = {"file": site.text("route.txt", wpl(items))}
    return "reroute", site.mission(aircraft=COPTER, route=route, population="builtin", reroute=reroute)


@raises(
    "original_crosses_no_fly", "route_leaves_data", "gain_rests_on_coarse_data", "route_stays_low", "launch_too_steep"
)
def a_short_hop_round_a_zone(site):
    reroute = {
        "keep": [2],
        "no_fly": site.features("zone.gpkg", [shapely.box(-5, 900, 5, 910)]),
        "height": {"min": 300, "max": 300},
    }
    route = through((0, 0, 0), (0, 200, 60), (0, 2000, 60))
    population = site.people(np.full((3, 3), 50), 1000) | {"outside": 50}
    return "reroute", site.mission(route=route, population=population, reroute=reroute), "--max-detour=20%"


def over_a_step(site, before, after):
    elevation = np.full((60, 60), before)
    elevation[:30] = after
    route = through((0, -1000, 100), (400, 0, 100), (0, 1000, 100))
    return "reroute", site.mission(route=route, terrain={"file": site.raster("ground.tif", elevation)})


@raises("terrain_too_steep")
def a_new_route_down_a_cliff(site):
    return over_a_step(site, 60, 0)


@raises("route_refused")
def a_new_route_up_a_cliff(site):
    return over_a_step(site, 0, 90)


@raises("key_has_no_effect")
def a_sweep_of_an_idle_key(site):
    return "sweep", site.mission(), "--vary=sora.arc=a,b", "--threads=1"


@raises("operation_not_yearly")
def two_missions_of_which_one_is_yearly(site):
    return "assess", site.mission(flights_per_year=9), site.mission("other.yaml"), "--maps"


@raises("operation_not_summed", "operation_outdated")
def two_missions_without_maps(site):
    (site.folder / "results/operation").mkdir(parents=True)
    site.text("results/operation/operation.json", "{}")
    return "assess", site.mission(flights_per_year=9, limits={"fatalities_per_year": 1}), site.mission("other.yaml")


@raises("no_maps")
def a_report_without_maps(site):
    site.command("assess", site.mission())
    return "report", "results/mission"


@raises("guessed")
def a_route_without_heights(site):
    return "init", "--route", site.text("route.csv", table("lat,lon", [at(0, 0), at(0, 500)]))


def test_every_code_has_a_scenario():
    assert set().union(*SCENARIOS.values()) == all_codes().keys()


@pytest.mark.slow
@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda scenario: scenario.__name__)
def test_a_scenario_prints_its_codes(scenario, tmp_path, write_mission, command):
    done = command(*scenario(Site(tmp_path, write_mission, command)))
    printed = re.findall(r"^(warning|note): .* \[(\w+)\]$", done.stderr, re.MULTILINE)
    assert done.returncode == 0, done.stderr
    assert SCENARIOS[scenario] - {code for _, code in printed} == set(), done.stderr
    assert [label for label, _ in printed] == sorted((all_codes()[code].severity for _, code in printed), reverse=True)
