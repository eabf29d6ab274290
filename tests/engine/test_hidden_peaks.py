"""Peaks that the noise or the spacing along a long route could hide, against formulas for a drop in still air."""

import numpy as np
import pytest
import shapely
from scipy import stats

from groundrisk_cli import assess, load_mission
from groundrisk_cli.engine.individual import nearby
from tests.support import OPEN_SEA, PENGUIN, PLAIN_EVENT, local_crs, moved, trims, write_features
from tests.validation.flat_ground import chord

SPEED = 15  # m/s
CANOPY = {"area": 12, "drag_coefficient": 1.2, "delay": 0, "failure_probability": 0, "height_loss": 0}
ROTOR = {"kind": "multirotor", "mass": 16, "span": 2, "cruise_speed": SPEED, "ballistic": PENGUIN["ballistic"]}
RADIUS = np.sqrt(PLAIN_EVENT["lethal_area"] / np.pi)
FAILURES_A_SECOND = PLAIN_EVENT["rate"] / 3600


@pytest.fixture
def dropped(write_mission):
    def result(waypoints, track_sd=0, threads=None, maps=True, **changes):
        mission = write_mission(
            aircraft=ROTOR | {"parachute": CANOPY, "navigation": {"cross_track_sd": track_sd}},
            route={"waypoints": waypoints},
            wind={"speed": 0, "from": 0},
            events={"parachute": PLAIN_EVENT},
            **changes,
        )
        return assess(load_mission(mission), maps=maps, threads=threads)

    return result


@pytest.fixture
def highest(dropped):
    return lambda *arguments, **changes: dropped(*arguments, **changes).summary["individual_risk"]["max_per_flight"]


def north(distance, **more):
    lat, lon = moved(*OPEN_SEA, 0, distance)
    return {"lat": lat, "lon": lon, "height": 60, **more}


@pytest.mark.parametrize("pause", [0.1, 0.3])
def test_a_short_pause_adds_to_the_risk_under_the_route(highest, pause):
    expected = FAILURES_A_SECOND * (2 * RADIUS / SPEED + pause)
    assert highest([north(0), north(37_123, wait=pause), north(90_000)]) == pytest.approx(expected, rel=0.05, abs=0)


@pytest.mark.slow
def test_a_small_notch_in_a_controlled_corridor(highest, tmp_path):
    track_sd, notch = 5, 13
    corridor = shapely.box(-20, -100, 20, 10_100).difference(shapely.box(notch, 6100, 30, 6106))
    write_features(tmp_path / "corridor.gpkg", [corridor], local_crs(*OPEN_SEA))
    population = {"density": 100, "zones": [{"file": str(tmp_path / "corridor.gpkg"), "controlled": True}]}
    aside = stats.norm(0, track_sd).ppf((np.arange(100_000) + 0.5) / 100_000)
    expected = FAILURES_A_SECOND * np.mean(chord(aside - notch, RADIUS)) / SPEED
    risk = highest([north(0), north(10_000)], track_sd, population=population)
    assert risk == pytest.approx(expected, rel=0.1, abs=0)


def share_within(distance, track_sd):
    """Of the drops that land across the track, those within the lethal radius of a point that far to the side."""
    return stats.norm(0, track_sd).sf(distance - RADIUS) - stats.norm(0, track_sd).sf(distance + RADIUS)


def under_a_leg(distance, track_sd):
    aside = stats.norm(0, track_sd).ppf((np.arange(1_000_000) + 0.5) / 1_000_000)
    return FAILURES_A_SECOND * np.mean(chord(aside - distance, RADIUS)) / SPEED


@pytest.mark.slow
@pytest.mark.parametrize("arm", [25_000, 45_000, 70_000])
def test_a_long_route_that_crosses_itself_once(highest, arm):
    corners = [[*moved(*OPEN_SEA, azimuth, arm), 60] for azimuth in (180, 0, 90)]
    # A geodesic through the middle, as the first leg is.
    waypoints = [*corners, [*moved(*OPEN_SEA, 270, arm), 60]]
    assert highest(waypoints, track_sd=15) == pytest.approx(2 * under_a_leg(0, 15), rel=0.05, abs=0)


@pytest.mark.slow
def test_the_tail_of_a_hover_past_controlled_ground(dropped, tmp_path):
    track_sd, edge, wait = 5, 20, 600
    write_features(tmp_path / "pad.gpkg", [shapely.box(-edge, -100, edge, 400)], local_crs(*OPEN_SEA))
    population = {"density": 100, "zones": [{"file": str(tmp_path / "pad.gpkg"), "controlled": True}]}
    result = dropped([north(0), north(150, wait=wait), north(300)], track_sd, population=population)
    risk = result.summary["individual_risk"]
    expected = FAILURES_A_SECOND * wait * share_within(edge, track_sd) + under_a_leg(edge, track_sd)
    assert risk["max_per_flight"] == pytest.approx(expected, rel=0.1, abs=0)
    assert risk["numerical_error"] < 0.05
    # The map of the peak leaves out the pad, where the risk is a thousand times as high.
    assert np.nanmax(result.maps.maxima.peak_map.risk) == pytest.approx(expected, rel=0.1, abs=0)


def test_a_sample_of_too_many_impacts_gives_the_same_risk_on_any_threads(highest, monkeypatch):
    monkeypatch.setattr(nearby, "MOST_IMPACTS", 200_000)
    laps = 20
    waypoints = [north(20 * (turn % 2)) for turn in range(laps + 1)]
    one, two = (highest(waypoints, track_sd=2, threads=threads) for threads in (1, 2))
    assert one == two == pytest.approx(laps * under_a_leg(0, 2), rel=0.03, abs=0)


@pytest.mark.parametrize("yards", [0, 6])
@pytest.mark.parametrize("place", [7000, 7011])
def test_the_worst_moment_over_a_queue_that_is_shorter_than_a_path_sample(dropped, yards, place):
    """Each yard has more deaths than the queue, and a higher mean over any 25 m, but it is less dense."""
    track_sd, radius, people = 1, 2, 12
    queue = {"lat": north(place)["lat"], "lon": OPEN_SEA[1], "radius": radius, "people": people}
    others = [queue | {"lat": north(500 * (n + 1))["lat"], "radius": 15, "people": 250} for n in range(yards)]
    population = {"density": 0, "zones": [queue, *others]}
    summary = dropped([north(0), north(14_000)], track_sd, maps=False, population=population).summary
    share = 1 - 2 * stats.norm.sf(radius / track_sd)
    expected = PLAIN_EVENT["rate"] * PLAIN_EVENT["lethal_area"] * share * people / (np.pi * radius**2)
    assert summary["peak_fatalities_per_hour"] == pytest.approx(expected, rel=0.03, abs=0)


@pytest.mark.parametrize("is_controlled", [False, True], ids=["queue", "footpath"])
def test_the_worst_moment_over_a_thin_part_of_a_large_outline(dropped, tmp_path, is_controlled):
    """A strip 1.5 m wide crosses the route: a queue from a large crowd, or a gap in a controlled corridor."""
    strip = shapely.box(-100, 7003, 300, 7004.5)
    corridor = shapely.box(-50, -100, 50, 14_100)
    shape = corridor.difference(strip) if is_controlled else strip.union(shapely.box(200, 6900, 400, 7100))
    write_features(tmp_path / "zone.gpkg", [shape], local_crs(*OPEN_SEA))
    density = 5000  # per km2
    zone = {"file": str(tmp_path / "zone.gpkg")} | ({"controlled": True} if is_controlled else {"density": density})
    population = {"density": density * is_controlled, "zones": [zone]}
    summary = dropped([north(0), north(14_000)], track_sd=3, maps=False, population=population).summary
    expected = PLAIN_EVENT["rate"] * PLAIN_EVENT["lethal_area"] * density / 1e6
    assert summary["peak_fatalities_per_hour"] == pytest.approx(expected, rel=0.03, abs=0)


def test_the_worst_moment_as_a_turn_swings_a_glide_over_a_crowd(run):
    """Every glide goes 1,200 m along the tangent, so for a moment all of them end in the crowd."""
    radius, people = 4, 100
    speed = PENGUIN["cruise_speed"]
    turn_rate = 10  # degrees a second, to the right
    turn_radius = speed / np.radians(turn_rate)
    # Half way round a half turn, the aircraft heads east.
    half_way = moved(*moved(*OPEN_SEA, 0, turn_radius), 90, turn_radius)
    lat, lon = moved(*half_way, 90, 1200)
    summary = run(
        aircraft=PENGUIN | {"glide": {"speed": 16, "ratio": 12}},
        route=trims({"turn_rate": turn_rate, "duration": 18}, {"length": 20_000}),
        wind={"speed": 0, "from": 0},
        population={"density": 0, "zones": [{"lat": lat, "lon": lon, "radius": radius, "people": people}]},
        events={"glide": PLAIN_EVENT},
    ).summary
    expected = PLAIN_EVENT["rate"] * PLAIN_EVENT["lethal_area"] * people / (np.pi * radius**2)
    assert summary["peak_fatalities_per_hour"] == pytest.approx(expected, rel=0.03, abs=0)
