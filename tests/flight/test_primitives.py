"""Motion primitives, rounded corners and phases of flight."""

import math

import numpy as np
import pytest

from groundrisk_cli import InputError
from groundrisk_cli.engine.preparation.case import read_case
from groundrisk_cli.features.check.compute import describe_reading
from tests.support import (
    COPTER,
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
)
from tests.validation.brute_force import brute_force

WING = {"wing_area": 0.8, "zero_lift_drag": 0.03, "induced_drag_factor": 0.05}


@pytest.fixture
def end_of(write_mission):
    """The azimuth and distance from the start to the end, and the height there."""

    def fly(route):
        first, *_, last = describe_reading(read_case(write_mission(route=route), []))["waypoints"]
        azimuth, _, distance = GEOD.inv(first["lon"], first["lat"], last["lon"], last["lat"])
        return azimuth % 360, distance, last["height"]

    return fly


@pytest.mark.parametrize("place", [OPEN_SEA, (78, 179.999), (0, 0)])
@pytest.mark.parametrize(("rate", "parts"), [(10, 1), (-1, 1), (3, 7), (-0.5, 4)])
def test_a_full_turn_closes_to_a_centimetre(end_of, place, rate, parts):
    assert end_of(trims(*[{"turn_rate": rate, "duration": 360 / abs(rate) / parts}] * parts, at=place))[1] < 0.01


def test_a_helix_by_equations_3_and_4(end_of):
    radius = math.sqrt(20**2 - 2**2) / math.radians(6)
    azimuth, distance, height = end_of(
        trims({"speed": 20, "climb_rate": 2, "turn_rate": -6, "length": 500}, heading=30)
    )
    assert (azimuth, distance, height) == pytest.approx((315, 2 * radius * math.sin(math.radians(75)), 150))


@pytest.mark.slow
def test_risk_by_primitive(run):
    route = trims(
        {"speed": 0, "climb_rate": 4, "duration": 10},
        {"speed": 0, "turn_rate": 9, "duration": 10},
        {"speed": 10, "length": 300},
        {"speed": 10, "turn_rate": 20, "duration": 20},
        {"speed": 10, "turn_rate": 20, "climb_rate": -1, "duration": 30},
    )
    result = run(aircraft=COPTER, route=route, wind=WIND)
    listed = result.summary["primitives"]
    assert [row["kind"] for row in listed] == ["climbing", "hovering", "straight", "turning", "helical"]
    assert [row["fatalities_per_flight"] * 3.6e9 for row in listed] == pytest.approx(
        [10, 10, 30, 20, 30], rel=1e-4, abs=0
    )
    assert [leg["distance_m"] for leg in result.legs] == pytest.approx([0, 0, 300, 200, 30 * math.sqrt(99)])
    third = result.dataset.where(result.dataset["leg"] == 3, drop=True)
    assert GEOD.inv(*(third[axis].values[end] for end in (0, -1) for axis in ("lon", "lat")))[0] == pytest.approx(
        90, abs=0.01
    )


@pytest.mark.slow
@pytest.mark.parametrize("maintains", ["heading", "track", "groundspeed"])
@pytest.mark.parametrize("radius", [60, -700])
def test_a_turn_against_the_monte_carlo_of_many_chords(run, tmp_path, maintains, radius):
    grid = raster_around(tmp_path / "p.tif", patchwork(90, 90), *OPEN_SEA, 100)
    events = {name: PAPER_EVENTS[name] for name in ("ballistic", "glide", "parachute")}
    mission = {
        "aircraft": PENGUIN,
        "wind": WIND,
        "events": events,
        "population": {"file": grid, "units": "count", "outside": "zero"},
    }
    arc = trims({"turn_rate": math.degrees(21 / radius), "length": abs(radius) * math.radians(200)})
    found = by_event(run(route=arc | {"maintains": maintains}, **mission).summary)
    centre, side = moved(*OPEN_SEA, 90, radius), math.copysign(1, radius)
    chords = [[*moved(*centre, side * (270 + angle), abs(radius)), 100] for angle in range(0, 201, 2)]
    for name, value in found.items():
        expected = brute_force(mission | {"route": {"waypoints": chords, "maintains": maintains}}, name, bits=16)
        assert value == pytest.approx(expected, rel=0.01, abs=0), name


def test_no_gap_is_left_between_the_headings_of_a_turn(run):
    """A parabola from a circle lands on a wider circle, so a crowd on it gets a chord's share of the impacts."""
    radius, reach = 21 / math.radians(15), 21 * math.sqrt(200 / 9.81)
    ring, route = math.hypot(radius, reach), trims({"turn_rate": 15, "duration": 24})
    for bearing in (3, 11, 200):
        lat, lon = moved(*moved(*OPEN_SEA, 90, radius), bearing, ring)
        people = {"density": 0, "zones": [{"lat": lat, "lon": lon, "radius": 4, "density": 1e6}]}
        found = run(
            route=route, population=people, events={"parabolic": PLAIN_EVENT}, resolution={"spacing": 25, "draws": 4096}
        )
        assert found.summary["fatalities_per_hour"] == pytest.approx(0.02 * 8 / (2 * math.pi * ring), rel=0.02, abs=0)


def _power(speed, climb, load):
    weight, density = 16 * 9.81, 1.225
    return (
        density * speed**3 * 0.8 * 0.03 / 2 + 2 * 0.05 * (load * weight) ** 2 / (density * speed * 0.8) + weight * climb
    )


LOAD = math.sqrt(1 + (20 * math.radians(25) / 9.81) ** 2)


@pytest.mark.parametrize(
    ("key", "needed"),
    [
        ("max_load_factor", LOAD),
        ("max_lift_coefficient", LOAD * 16 * 9.81 / 0.8 / (1.225 * 20**2 / 2)),
        ("max_power", _power(20, 2, LOAD)),
    ],
)
def test_a_primitive_is_held_against_each_limit(run, key, needed):
    route = trims({"duration": 5}, {"speed": 20, "climb_rate": 2, "turn_rate": 25, "duration": 5})
    assert run(aircraft=PENGUIN | {"performance": WING | {key: 1.001 * needed}}, route=route).summary[
        "duration_s"
    ] == pytest.approx(10)
    with pytest.raises(InputError, match=rf"route.primitives.2: primitive 2 cannot be flown.*performance.{key}"):
        run(aircraft=PENGUIN | {"performance": WING | {key: 0.999 * needed}}, route=route)


@pytest.mark.parametrize(
    ("route", "message"),
    [
        (trims({"duration": 5}, {"climb_rate": -5, "duration": 30}), "primitive 2 enters the ground after 20 s"),
        (trims({"speed": 0, "duration": 5}), "primitive 1 has no forward speed"),
        (trims({"speed": 3, "climb_rate": 4, "duration": 5}), "faster than its speed"),
        (trims({"speed": 0, "length": 5}), "a hover, which has no length"),
        (trims({"speed": 20}), "either `duration` or `length`"),
        (trims({"turn_rate": 300, "duration": 1e6}), "past the limit"),
        (trims(), "at least one primitive"),
        ({"primitives": [{"duration": 5}]}, "needs a `start`"),
        (trims({"duration": 5}) | {"waypoints": line(*OPEN_SEA, 0, 100)}, "has both"),
    ],
)
def test_bad_primitives(run, route, message):
    with pytest.raises(InputError, match=message):
        run(route=route)


def test_a_limit_that_cannot_be_checked_is_refused(run):
    with pytest.raises(InputError, match="`max_power` cannot be checked without zero_lift_drag"):
        run(aircraft=PENGUIN | {"performance": {"wing_area": 1, "max_power": 300}})


def test_a_level_primitive_meets_a_rising_slope(run, tmp_path):
    terrain = {
        "file": raster_around(tmp_path / "t.tif", 500 + np.tile(np.arange(100.0) * 10, (100, 1)), *OPEN_SEA, 100)
    }
    heights = run(route=trims({"length": 500}, heading=90), terrain=terrain).dataset["height"].values
    assert heights[[0, -1]] == pytest.approx([100, 50], abs=0.2)
    with pytest.raises(InputError, match="under the ground on primitive 2"):
        run(route=trims({"length": 500}, {"length": 900}, heading=90), terrain=terrain)


@pytest.mark.parametrize("turn", [90, -40, 130])
def test_a_rounded_corner(run, turn):
    corner = moved(*OPEN_SEA, 0, 1000)
    route = {"waypoints": [[*OPEN_SEA, 100], *line(*corner, turn, 1000)], "turn_radius": "auto"}
    result = run(aircraft=PENGUIN | {"performance": {"bank_angle": 20}}, route=route)
    radius, half = 21**2 / 9.81 / math.tan(math.radians(20)), math.radians(abs(turn)) / 2
    assert [leg["distance_m"] for leg in result.legs] == pytest.approx([1000 - radius * (math.tan(half) - half)] * 2)
    assert [(leg["from_waypoint"], leg["to_waypoint"]) for leg in result.legs] == [(1, 2), (2, 3)]
    lon, lat = result.dataset["lon"].values, result.dataset["lat"].values
    nearest = GEOD.inv(lon, lat, 0 * lon + corner[1], 0 * lat + corner[0])[2].min()
    assert nearest == pytest.approx(radius / math.cos(half) - radius, abs=0.3)


def test_a_corner_that_is_too_tight_stays_sharp(run):
    route = {"waypoints": [[*OPEN_SEA, 100], *line(*moved(*OPEN_SEA, 0, 1000), 90, 100)], "turn_radius": 80}
    summary = run(route=route).summary
    assert summary["distance_m"] == pytest.approx(1100) and "corner_too_tight" in codes(summary)


PHASED = {
    "aircraft": PENGUIN | {"kind": "vtol"},
    "route": trims(
        {"speed": 0, "climb_rate": 2, "duration": 4},
        {"speed": 5, "duration": 6},
        {"climb_rate": 1, "duration": 20},
        {"duration": 30},
        {"climb_rate": -1, "duration": 40},
    ),
}


def test_each_phase_has_its_own_event(run):
    seconds = {"hover": 10, "climb": 20, "cruise": 30, "descent": 40}
    events = {phase: PLAIN_EVENT | {"model": "ballistic", "phases": [phase]} for phase in seconds}
    events["away"] = PLAIN_EVENT | {"model": "flyaway", "phases": ["climb", "cruise"]}
    summary = run(events=events, **PHASED).summary
    assert by_event(summary) == pytest.approx(
        {name: 1e-8 * time for name, time in (seconds | {"away": 50}).items()}, rel=1e-4, abs=0
    )
    assert "phase_not_covered" not in codes(summary)


def test_time_with_no_event_is_warned_of(run):
    summary = run(events={"glide": PLAIN_EVENT | {"phases": "cruise"}}, population="builtin", **PHASED).summary
    assert "70 s of the flight (hover, climb, descent)" in str(summary["warnings"])
    assert summary["events"]["glide"]["coverage"] == 0
    assert "event_is_zero" in codes(run(events={"glide": PLAIN_EVENT | {"phases": ["hover"]}}).summary)


def test_following_the_ground_is_cruising(run, tmp_path):
    terrain = {"file": raster_around(tmp_path / "t.tif", 500 + 3 * patchwork(60, 60), *OPEN_SEA, 200)}
    events = {"ballistic": PLAIN_EVENT | {"phases": ["cruise"]}}
    summary = run(route={"waypoints": line(*OPEN_SEA, 30, 3000)}, terrain=terrain, events=events).summary
    assert summary["fatalities_per_hour"] == pytest.approx(1e-6, rel=1e-4, abs=0)
    assert "events.ballistic.phases: cruise, which is 100.0% of the flight's time" in summary["assumptions"]


def test_a_corner_is_held_against_the_limits(run):
    route = {"waypoints": [[*OPEN_SEA, 100], *line(*moved(*OPEN_SEA, 0, 1000), 90, 1000)], "turn_radius": 5}
    with pytest.raises(InputError, match=r"route\.turn_radius: a corner cannot be flown.*load factor of 9\.04"):
        run(aircraft=PENGUIN | {"performance": {"max_load_factor": 3}}, route=route)


def test_a_slight_corner_on_a_steep_leg_is_no_vertical_leg(run):
    route = {"waypoints": [[*OPEN_SEA, 10], *line(*moved(*OPEN_SEA, 0, 10), 0.6, 10, 40, 70)], "turn_radius": 40}
    assert run(route=route).summary["distance_m"] == pytest.approx(20)
