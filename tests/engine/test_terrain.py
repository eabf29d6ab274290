"""Heights over terrain, and descents that meet it. The made-up ground is a function of the metres east."""

import numpy as np
import pytest
import rasterio
from scipy.integrate import solve_ivp

from groundrisk_cli import InputError
from tests import route_files as write
from tests.support import (
    COPTER,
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
    write_raster,
)

CELL = 20  # m
EAST = np.arange(-299.5, 300) * CELL  # m, of the middle of each column
EXACT = PENGUIN | {
    "ballistic": {"frontal_area": 0.1, "drag_coefficient": 0.9},
    "glide": {"speed": 16, "ratio": 10},
    "parachute": {"area": 12, "drag_coefficient": 1.2, "delay": 2},
}


@pytest.fixture
def terrain(tmp_path):
    def make(profile, **options):
        values = np.tile(np.broadcast_to(profile, EAST.shape).astype("float32"), (100, 1))
        return {"file": raster_around(tmp_path / "dem.tif", values, *OPEN_SEA, CELL, **options)}

    return make


@pytest.fixture
def lands_at(run, terrain, tmp_path):
    """The mean metres east of the impacts from a 2 m flight there. The density is that number plus 6,000."""
    ruler = raster_around(tmp_path / "ruler.tif", np.tile(np.arange(12_000) + 0.5, (40, 1)), *OPEN_SEA, 1)

    def metres(profile, event, height=100, reference="amsl", wind=None):
        altitude = height + (np.interp(0, EAST, profile) if reference == "amsl" else 0)
        summary = run(
            aircraft=EXACT,
            route={
                "waypoints": line(*moved(*OPEN_SEA, 270, 1), 90, 2, float(altitude)),
                "height_reference": reference,
                "maintains": "heading",
            },
            terrain=terrain(profile),
            wind=wind,
            population={"file": ruler, "units": "per_km2"},
            events={event: PLAIN_EVENT},
        ).summary
        return summary["fatalities_per_hour"] / 2e-8 - 6000

    return metres


@pytest.mark.parametrize("slope", [-0.06, -0.03, 0.05, 0.4])
@pytest.mark.parametrize("tailwind", [0, 6])
def test_a_glide_on_a_constant_slope(lands_at, slope, tailwind):
    """Height / (sink over ground speed + slope). The ruler's cells allow half a metre."""
    expected = 50 / (1.6 / (16 + tailwind) + slope)
    metres_east = lands_at(2500 + slope * EAST, "glide", 50, wind={"speed": tailwind, "from": 270})
    assert metres_east == pytest.approx(expected, rel=1e-3, abs=0.5)


@pytest.mark.slow
def test_a_glide_goes_further_over_a_valley_and_a_thin_ridge_stops_it(lands_at):
    assert lands_at(np.where(EAST < 500, 300, 100), "glide") == pytest.approx(3000, abs=2)
    # One cell wide. Its face rises 200 m in the 20 m from 490 m on, where the glide is 51 m up.
    assert lands_at(np.where(EAST == 510, 200, 0), "glide") == pytest.approx(490 + 51 / 10.1, abs=1)


@pytest.mark.parametrize(
    ("slope", "height", "reference"), [(-0.8, 30, "amsl"), (0.5, 100, "amsl"), (0.6, 4, "agl"), (-0.4, 80, "agl")]
)
def test_a_fall_on_a_constant_slope(lands_at, slope, height, reference):
    """An aircraft that follows the ground climbs with it, and may strike above the point of its failure."""

    def motion(_, state):
        _, _, forward, climb = state
        braking = 1.225 * 0.09 / 32 * np.hypot(forward, climb)
        return [forward, climb, -braking * forward, -9.81 - braking * climb]

    def above(_, state):
        east, up, _, _ = state
        return up - slope * east

    above.terminal = True
    start = [0, height, 21, 21 * slope * (reference == "agl")]
    expected = solve_ivp(motion, (0, 60), start, events=above, rtol=1e-8).y[0, -1]
    assert lands_at(4000 + slope * EAST.clip(-900, 900), "ballistic", height, reference) == pytest.approx(
        expected, rel=5e-3
    )


def test_a_parachute_drifts_down_a_slope(lands_at):
    sink = np.sqrt(2 * 16 * 9.81 / (1.225 * 12 * 1.2))
    seconds = (100 + 0.2 * 2 * 26) / (sink - 0.2 * 5)
    metres_east = lands_at(2000 - 0.2 * EAST, "parachute", wind={"speed": 5, "from": 270})
    assert metres_east == pytest.approx(2 * 26 + 5 * seconds, rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("aircraft", [PENGUIN, COPTER], ids=["wing", "copter"])
def test_flat_terrain_gives_the_result_without_terrain(run, terrain, tmp_path, aircraft):
    mission = {
        "aircraft": aircraft | {"navigation": {"height_sd": 5, "cross_track_sd": 10, "climb_sd": 1}},
        "wind": WIND,
        "population": {"file": raster_around(tmp_path / "g.tif", patchwork(99, 99), *OPEN_SEA, 100), "units": "count"},
        "events": {name: event | {"lethal_area": "jarus"} for name, event in PAPER_EVENTS.items() if name in aircraft},
    }
    flat = run(route={"waypoints": line(*OPEN_SEA, 80, 900, 0, 90)}, **mission)
    raised = run(
        route={"waypoints": line(*OPEN_SEA, 80, 900, 700, 790), "height_reference": "amsl"},
        terrain=terrain(700),
        **mission,
    )
    assert by_event(raised.summary) == pytest.approx(by_event(flat.summary), rel=1e-3, abs=0)
    assert raised.dataset["ground_elevation"].values == pytest.approx(700)
    assert "ground_elevation" not in flat.dataset


HILL = 200 + np.maximum(80 - np.abs(EAST - 1010) / 5, 0)  # 80 m high, between the waypoints


@pytest.mark.slow
@pytest.mark.parametrize(
    ("height", "route", "over_the_top"),
    [
        (300, {"height_reference": "amsl"}, 20),
        (100, {"height_reference": "takeoff"}, 20),
        (100, {"height_reference": "takeoff", "home": {"elevation": 230}}, 50),
        (345, {"height_reference": "ellipsoid", "geoid_height": 45}, 20),
        (100, {}, 100),
    ],
)
def test_heights_are_above_the_ground_at_every_sample(run, terrain, height, route, over_the_top):
    at = run(route={"waypoints": line(*OPEN_SEA, 90, 2000, height), **route}, terrain=terrain(HILL)).dataset
    ground = np.interp(at["distance"], EAST, HILL)
    assert at["ground_elevation"].values == pytest.approx(ground, abs=0.02)
    assert at["height"].values == pytest.approx(over_the_top + (280 - ground) * bool(route), abs=0.02)


@pytest.mark.slow
def test_following_a_slope_takes_the_time_of_the_climb(run, terrain):
    summary = run(
        aircraft=COPTER, route={"waypoints": line(*OPEN_SEA, 90, 600)}, terrain=terrain(3000 + EAST / 2)
    ).summary
    assert summary["duration_s"] == pytest.approx(300 / 4, rel=1e-3)
    assert "thin_air" in codes(summary)


def test_a_path_through_a_hill_is_refused_with_the_place(run, terrain):
    route = {"waypoints": line(*OPEN_SEA, 90, 2000, 275), "height_reference": "amsl"}
    with pytest.raises(
        InputError, match=r"waypoints.2: the path is [45].. m under the ground on the leg from waypoint 1 to 2, 1.01 km"
    ):
        run(route=route, terrain=terrain(HILL))


def test_a_take_off_may_start_under_the_ground_by_the_tolerance(run, terrain):
    def from_depth(depth):
        route = {"waypoints": line(*OPEN_SEA, 270, 2000, 200 - depth, 300), "height_reference": "amsl"}
        return run(route=route, terrain=terrain(HILL))

    assert "below_ground" in codes(from_depth(14).summary)
    assert from_depth(14).dataset["height"].min() == 0
    with pytest.raises(InputError, match=r"16\.0 m under the ground"):
        from_depth(16)


def test_the_terrain_sets_the_take_off_level_and_a_files_other_one_is_warned_of(fly, terrain):
    plan = write.wpl([write.item(22, height=50), write.item(16, moved(*OPEN_SEA, 0, 300), 50)], (*OPEN_SEA, 0))
    result = fly(plan, aircraft=COPTER, terrain=terrain(HILL))
    assert result.dataset["height"].max() == pytest.approx(50)
    assert "home_differs" in codes(result.summary)


@pytest.mark.slow
@pytest.mark.parametrize(("density", "warns"), [(50, True), (0, False)])
@pytest.mark.parametrize("void", [-9999, -32768])
def test_nodata_is_sea_level_with_a_warning_where_people_live(run, terrain, void, density, warns):
    coast = np.where(EAST < 500, 100, void)
    result = run(
        aircraft=EXACT,
        route={"waypoints": line(*OPEN_SEA, 90, 100)},
        terrain=terrain(coast, nodata=-9999),
        population={"density": density},
        resolution={"draws": 4096},
        events={"glide": PLAIN_EVENT},
    )
    assert ("terrain_nodata" in codes(result.summary)) == warns


@pytest.mark.slow
def test_a_glide_off_a_coast_lands_at_sea_level(lands_at):
    assert lands_at(np.where(EAST < 500, 100, np.nan), "glide") == pytest.approx(2000, abs=2)


def test_the_edge_of_the_terrain(run, terrain):
    def north(metres):
        return run(
            route={"waypoints": line(*OPEN_SEA, 0, metres)}, terrain=terrain(HILL), events={"glide": PLAIN_EVENT}
        )

    assert "beyond_terrain" in codes(north(500).summary)
    with pytest.raises(InputError, match=r"terrain.file: dem.tif does not cover lat -39.9"):
        north(1500)


def test_elevations_in_feet_or_above_the_ellipsoid(run, terrain, tmp_path):
    route = {"waypoints": line(*OPEN_SEA, 90, 500)}
    feet = terrain(1000)
    assert run(route=route, terrain=feet | {"units": "ft"}).dataset["ground_elevation"].values == pytest.approx(304.8)
    with rasterio.open(feet["file"], "r+") as dataset:
        dataset.units = ["foot"]
    assert run(route=route, terrain=feet).dataset["ground_elevation"].values == pytest.approx(304.8)
    ellipsoid = {"file": write_raster(tmp_path / "e.tif", np.full((20, 20), 100.0), "EPSG:4979", -131, -39, 0.1)}
    with pytest.raises(InputError, match=r"route.geoid_height: is missing. e.tif holds heights above the ellipsoid"):
        run(route=route, terrain=ellipsoid)
    assert run(route=route | {"geoid_height": -20}, terrain=ellipsoid).dataset[
        "ground_elevation"
    ].values == pytest.approx(120)


def test_across_the_antimeridian_of_a_world_model(run, tmp_path):
    values = np.tile(np.abs(np.arange(3600) - 1799.5).astype("float32") % 1790 * 10, (20, 1)).clip(0, 500)
    world = {"file": write_raster(tmp_path / "w.tif", values, "EPSG:4326", -180, -54, 0.1)}
    result = run(
        route={"waypoints": [[-55, 179.8, 100], [-55, -179.8, 100]]}, terrain=world, events={"glide": PLAIN_EVENT}
    )
    from_the_line = 180 - np.abs(result.dataset["lon"].values)
    assert result.dataset["ground_elevation"].values == pytest.approx(
        np.minimum(100 - 100 * from_the_line, 95), abs=0.01
    )
    assert codes(result.summary) == []


@pytest.mark.slow
def test_the_thread_count_changes_no_digit(run, terrain, tmp_path):
    people = {"file": raster_around(tmp_path / "g.tif", patchwork(99, 99), *OPEN_SEA, 100), "units": "count"}
    mission = {"route": {"waypoints": line(*OPEN_SEA, 90, 900)}, "wind": WIND, "events": PAPER_EVENTS}
    one = run(1, terrain=terrain(HILL), population=people, **mission).dataset
    three = run(3, terrain=terrain(HILL), population=people, **mission).dataset
    assert one["fatality_rate"].equals(three["fatality_rate"])


def test_a_hole_in_high_ground_and_a_take_off_at_another_level_are_warned_of(run, terrain):
    route = {"waypoints": line(*OPEN_SEA, 90, 200), "height_reference": "takeoff", "home": {"elevation": 30}}
    holed = terrain(np.where(np.abs(EAST) < 250, np.nan, 500))
    assert codes(run(route=route, terrain=holed, population={"density": 1}).summary) == ["terrain_void", "home_differs"]
