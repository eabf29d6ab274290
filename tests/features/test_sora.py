import json
import math
from xml.etree import ElementTree

import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Transformer
from scipy import ndimage, stats

from groundrisk_cli import InputError, assess, load_mission, sweep
from groundrisk_cli.engine.preparation.case import read_flight
from groundrisk_cli.features.sora.compute import assess_sora
from groundrisk_cli.features.sora.drawing import sora_features
from tests.support import COPTER, GEOD, OPEN_SEA, PENGUIN, PLAIN_EVENT, codes, line, local_crs, moved, raster_around

ROTOR = COPTER | {"span": 1.5, "cruise_speed": 10, "max_speed": 20}
WING = PENGUIN | {"span": 3, "cruise_speed": 30, "max_speed": 30, "glide": {"speed": 16, "ratio": 20}}
NORTH = {"waypoints": line(*OPEN_SEA, 0, 1000)}


@pytest.fixture(scope="module")
def sora(write_mission):
    def run(section=None, whole=False, **changes):
        path = write_mission(**{"aircraft": ROTOR, "route": NORTH, "sora": {"arc": "b"} | (section or {})} | changes)
        result = assess_sora(*read_flight(path, [], events=True))
        return result if whole else result.summary

    return run


def circle(east, radius, **keys):
    return dict(zip(("lat", "lon"), moved(*OPEN_SEA, 90, east), strict=True), radius=radius, **keys)


@pytest.mark.parametrize(
    ("aircraft", "section", "expected"),
    [
        (ROTOR, {}, (22.1, 113.1, 113.85)),
        (ROTOR, {"buffer": "ballistic"}, (22.1, 113.1, 48.77)),
        (WING, {}, (195.9, 149.52, 151.02)),
        (WING, {"buffer": "glide"}, (195.9, 149.52, 2990.46)),
        # By hand: 7 + 10 + 10 x 3; 100 + 4 + 7 + 21; 30 + 6 x 132 / 4.
        (
            ROTOR,
            {
                "buffer": "parachute",
                "manoeuvre": "parachute",
                "altimetry_error": "gnss",
                "parachute_time": 3,
                "wind_speed": 6,
                "parachute_sink_rate": 4,
            },
            (47, 132, 228),
        ),
    ],
)
def test_the_official_widths(sora, aircraft, section, expected):
    found = sora(section, aircraft=aircraft)
    assert [found[f"{key}_m"] for key in ("contingency_width", "contingency_height", "buffer")] == pytest.approx(
        expected, abs=0.006
    )


def test_the_official_containment_example(command, write_mission, tmp_path):
    section = {"arc": "ARC-b", "mitigations": {"m1a": "low", "m2": "medium"}}
    mission = write_mission(
        name="<b>&", aircraft=WING | {"span": 2.5}, population={"density": 4000}, sora=section, limits={"sail": "II"}
    )
    done = command("sora", mission, "--json", "--out", ".")
    found = json.loads(done.stdout)
    keys = ("igrc", "final_grc", "sail", "adjacent_distance_m", "containment", "containment_table")
    assert [found[key] for key in keys] == [6, 4, "III", 5400, "low", 9]
    assert done.returncode == 3 and "SAIL III is over the limit of SAIL II" in done.stderr
    page = (tmp_path / "sora.md").read_text()
    assert all(words in page for words in ("S.4.8", "no approval", "secondary sources", "&lt;b&gt;"))
    fills = [each.text[2:] for each in ElementTree.parse(tmp_path / "sora.kml").iterfind(".//{*}PolyStyle/{*}color")]
    assert fills[1:] == ["1c19d7", "00d7ff", "41961a"]  # red, yellow and green, as blue-green-red
    changes = {each["kind"]: (each["value"], each["sail"]) for each in found["changes"]}
    assert changes["detour"] == (500, "II") and changes["m2"] == ("high", "II") and "arc" not in changes


@pytest.mark.parametrize(("start", "azimuth", "length"), [((70, 179.9), 80, 9000), ((10, 20), 45, 1_500_000)])
def test_the_outlines_are_true_distances(sora, start, azimuth, length):
    aircraft, route = WING | {"endurance": 1e5, "max_speed": 60}, {"waypoints": line(*start, azimuth, length)}
    shapes = {
        each.properties["kind"]: each.shape for each in sora_features(sora(whole=True, aircraft=aircraft, route=route))
    }
    edges = {
        "flight_geography": 4.5,
        "contingency_volume": 200.4,
        "ground_risk_buffer": 351.42,
        "adjacent_area": 11_000.4,
    }
    for along in (0.01, 0.5, 0.99):
        lon, lat, back = GEOD.fwd(start[1], start[0], azimuth, along * length)
        for kind, edge in edges.items():
            inside, outside = (GEOD.fwd(lon, lat, back + 90, edge * (1 + s * 5e-4) + s * 0.5)[:2] for s in (-1, 1))
            assert shapely.contains_xy(shapes[kind], *inside) and not shapely.contains_xy(shapes[kind], *outside), kind


@pytest.mark.parametrize("shift", [0, 37])
def test_two_people_in_a_small_cell_are_smoothed_wherever_the_grid_starts(sora, tmp_path, shift):
    people = np.zeros((300, 300), "float32")
    people[145, 149] = people[145, 152] = 2
    file = raster_around(tmp_path / "people.tif", people, *moved(*OPEN_SEA, 45, shift), 50)
    found = sora(population={"file": file, "units": "count"})
    assert (found["raw_peak"]["density_per_km2"], found["max_density_per_km2"]) == pytest.approx((800, 100), rel=1e-4)
    (stretch,) = found["stretches"]
    assert found["igrc"] == 5 and stretch["from_m"] < 225 < stretch["to_m"] < 600


def test_a_coarse_cell_counts_however_little_is_clipped_and_50_is_not_under_50(sora, tmp_path):
    people = np.zeros((16, 16), "float32")
    people[7, 8] = 50
    file = raster_around(tmp_path / "people.tif", people, *moved(*OPEN_SEA, 90, 137), 1000)
    found = sora(population={"file": file, "units": "count"})
    assert (found["max_density_per_km2"], found["igrc"]) == (50, 5) and "coarse_population" in codes(found)


def independent(path, waypoints, found):
    """Cells as polygons, in a map of true distances; the window by a filter on cells a twelfth the size."""
    lat, lon = np.array(waypoints)[:, :2].T
    local = f"+proj=aeqd +lat_0={lat.mean()} +lon_0={lon.mean()} +datum=WGS84"
    route = shapely.LineString(np.column_stack(Transformer.from_crs(4326, local, always_xy=True).transform(lon, lat)))
    volume = found["inputs"]["corridor_width"] / 2 + found["contingency_width_m"]
    footprint, outer = (route.buffer(volume + found[key], 64) for key in ("buffer_m", "adjacent_distance_m"))
    with rasterio.open(path) as file:
        to_local = Transformer.from_crs(file.crs, local, always_xy=True)
        bounds = to_local.transform_bounds(*outer.buffer(1000).bounds, direction="INVERSE")
        window = file.window(*bounds).round_offsets().round_lengths()
        people, placed = (
            file.read(1, window=window, masked=True, boundless=True).filled(0),
            file.window_transform(window),
        )

    def on_map(col, row):
        return np.stack(to_local.transform(*(placed * (col, row))), axis=-1)

    row, col = np.indices(people.shape)
    cells = shapely.polygons(np.stack([on_map(col + i, row + j) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))], axis=2))
    density, ring = people / shapely.area(cells) * 1e6, outer - footprint
    shapely.prepare([ring, footprint])
    cover = shapely.contains(ring, cells) * shapely.area(cells)
    cut = shapely.intersects(ring, cells) & (cover == 0)
    cover[cut] = shapely.area(shapely.intersection(cells[cut], ring))
    touched = shapely.intersects(footprint, cells)
    raw = peak = density[touched].max()
    sides = np.linalg.norm([on_map(0, 1) - on_map(0, 0), on_map(1, 0) - on_map(0, 0)], axis=1)
    if sides.max() < found["window_m"]:
        top, left = (axis[touched].min() - 3 for axis in (row, col))
        fine = np.kron(density[top : row[touched].max() + 4, left : col[touched].max() + 4], np.ones((12, 12)))
        for axis, half in enumerate(found["window_m"] / sides * 6):
            weights = np.clip(half + 0.5 - np.abs(np.arange(-30, 31)), 0, 1)
            fine = ndimage.convolve1d(fine, weights / weights.sum(), axis)
        row, col = (np.indices(fine.shape) + 0.5) / 12
        peak = fine[shapely.contains_xy(footprint, *np.moveaxis(on_map(left + col, top + row), -1, 0))].max()
    return peak, raw, (density * cover).sum() / ring.area


@pytest.mark.parametrize(
    ("name", "waypoints"),
    [
        ("denmark_census_1km.tif", [[56.10, 9.45, 100], [56.17, 9.54, 100], [56.2, 9.62, 100]]),
        ("abw_ppp_2020_UNadj_constrained.tif", [[12.505, -69.995, 100], [12.52, -69.98, 100], [12.51, -69.965, 100]]),
    ],
)
def test_real_grids_against_shapely_and_rasterio(sora, shared, name, waypoints):
    path = shared / "data/population" / name
    found = sora(route={"waypoints": waypoints}, population={"file": str(path), "units": "count"})
    ours = found["max_density_per_km2"], found["raw_peak"]["density_per_km2"], found["adjacent_density_per_km2"]
    assert ours == pytest.approx(independent(path, waypoints, found), rel=0.02)


def test_controlled_ground_crowds_and_light_aircraft(sora):
    def among(*zones, density=10, **changes):
        return sora(population={"density": density, "zones": list(zones)}, **changes)

    assert [among(circle(0, radius, controlled=True))["igrc"] for radius in (1200, 1100)] == [1, 4]
    near, far = (among(circle(east, 100, people=50_000)) for east in (1100, 1200))
    assert (near["assemblies"][0]["people"], near["containment"], far["containment"]) == (50_000, "medium", "low")
    assert among(circle(0, 20, people=400))["max_density_per_km2"] == pytest.approx(400 / 0.04 + 10, rel=1e-3)
    light = ROTOR | {"mass": 0.249, "span": 0.3}
    city, crowd = among(density=30_000, aircraft=light), among(circle(0, 20, people=400), aircraft=light)
    assert (city["igrc"], city["containment"], crowd["igrc"]) == (1, "low", 6)


def test_beyond_the_specific_category_is_a_result(sora):
    large = WING | {"span": 8}
    certified, outside = (sora(aircraft=large, population={"density": d}, limits={"sail": 6}) for d in (5000, 50_000))
    assert (certified["category"], certified["final_grc"], certified["sail"]) == ("certified", 8, None)
    assert (outside["category"], outside["igrc"]) == ("outside_sora", None)
    assert certified["limits"][0]["status"] == outside["limits"][0]["status"] == "exceeded"


def test_impacts_outside_the_buffer(sora):
    """Under a parachute that opens at once, the drift is the wind's speed times the time of the fall."""
    aircraft = ROTOR | {"parachute": {"area": 3, "drag_coefficient": 1.2, "delay": 0}}
    found = sora(
        aircraft=aircraft, events={"parachute": PLAIN_EVENT}, wind={"speed": {"mean": 6, "sd": 1}, "from": 270}
    )
    seconds, volume = 100 / math.sqrt(2 * 4 * 9.81 / (1.225 * 3.6)), 2.25 + 22.097
    drift = stats.norm(6 * seconds - volume, seconds)
    assert found["events"]["parachute"] == pytest.approx(
        {"outside_share": drift.sf(113.85), "buffer_for_99_m": drift.ppf(0.99)}, rel=0.005
    )
    assert found["tolerable_failure_rate"]["at_peak"] == pytest.approx(
        1e-6 / (50e-6 * found["critical_area"]["area_m2"])
    )


def test_a_polygon_as_the_flight_geography(sora, tmp_path):
    to_degrees = Transformer.from_crs(local_crs(*OPEN_SEA), 4326, always_xy=True).transform
    square = shapely.transform(shapely.box(-500, -500, 500, 1500), to_degrees, interleaved=False)
    (file := tmp_path / "area.geojson").write_text(shapely.to_geojson(square))
    width = 22.097 + 113.847
    area = sora({"flight_geography": str(file)})["footprint_area_m2"]
    assert area == pytest.approx(2e6 + 6000 * width + math.pi * width**2, rel=2e-4)
    with pytest.raises(InputError, match=r"the route leaves area\.geojson"):
        sora({"flight_geography": str(file)}, route={"waypoints": line(*OPEN_SEA, 0, 1600)})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"population": "builtin"}, "screening only.*ghs-pop"),
        ({"aircraft": COPTER}, "max_speed: is missing"),
        ({"section": {"mitigations": {"m1a": "medium", "m1b": "medium"}}}, r"m1b: cannot be combined.*Annex B\.2"),
        ({"section": {"mitigations": {"m2": "low"}}}, "has no low level.*Table 5"),
        (
            {
                "section": {"mitigations": {"m1a": "low"}},
                "population": {"density": 1, "zones": [circle(0, 9, people=90)]},
            },
            "outdoor assembly",
        ),
        ({"section": {"buffer": "ballistic"}, "aircraft": WING}, r"multirotors only \(Annex A\.5\.2\.4"),
        ({"section": {"buffer": "glide"}}, "fixed wings only"),
        ({"sora": None, "limits": {"sail": 2}}, r"Add sora\.arc"),
    ],
)
def test_what_is_refused(sora, changes, words):
    with pytest.raises(InputError, match=words):
        sora(**changes)


def test_data_that_ends_too_soon_or_misses_a_town_is_refused(sora, tmp_path):
    small = raster_around(tmp_path / "small.tif", np.ones((8, 8)), *OPEN_SEA, 1000)
    with pytest.raises(InputError, match=r"small\.tif does not cover .* of the adjacent area\. Use"):
        sora(population={"file": small, "units": "count", "outside": "zero"})
    empty = raster_around(tmp_path / "empty.tif", np.pad(np.zeros((28, 28)), 1, constant_values=1), 56.17, 9.55, 1000)
    with pytest.raises(InputError, match=r"nobody in or around known towns.*Silkeborg"):
        sora(population={"file": empty, "units": "count"}, route={"waypoints": line(56.17, 9.55, 0, 500)})


def test_the_limit_holds_in_assess_and_in_sweeps(write_mission):
    mission = write_mission(aircraft=ROTOR, sora={"arc": "a"}, limits={"sail": "III"})
    assert assess(load_mission(mission)).summary["limits"] == [
        {"name": "sail", "limit": "III", "value": "IV", "status": "exceeded"}
    ]
    assert sweep(mission, {"population.density": [49, 50]}, threads=1)["status"].values.tolist() == ["met", "exceeded"]
