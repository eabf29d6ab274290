"""What must hold for any mission."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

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
)

SHORT_RANGE = PENGUIN | {"endurance": 900}
MAINTAINS = st.sampled_from(["heading", "track", "groundspeed"])


@pytest.fixture(scope="module")
def fields(tmp_path_factory):
    file = raster_around(tmp_path_factory.mktemp("grid") / "grid.tif", patchwork(400, 400), *OPEN_SEA, 100)
    return {"file": file, "units": "count", "outside": "zero"}


@pytest.fixture(scope="module")
def over_fields(run, fields):
    def summary(waypoints, maintains="track", **changes):
        mission = {"aircraft": SHORT_RANGE, "wind": WIND, "population": fields, "events": PAPER_EVENTS} | changes
        return run(route={"waypoints": waypoints, "maintains": maintains}, **mission).summary

    return summary


@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(0, 360), st.floats(0, 2000), st.floats(1, 1e4), MAINTAINS)
def test_uniform_ground_gives_the_hand_formula(run, lat, lon, azimuth, height, density, maintains):
    summary = run(
        route={"waypoints": line(lat, lon, azimuth, 3000, height, 100), "maintains": maintains},
        wind=WIND,
        population={"density": density},
        events={name: PLAIN_EVENT | {"exposed": 0.3} for name in PAPER_EVENTS},
        resolution={"draws": 4096},
    ).summary
    expected = 0.001 * density / 1e6 * 0.3 * 20
    assert by_event(summary) == pytest.approx(dict.fromkeys(PAPER_EVENTS, expected), rel=1e-6, abs=0)
    assert summary["peak_fatalities_per_hour"] == pytest.approx(4 * expected, rel=1e-6, abs=0)
    assert summary["fatalities_per_flight"] == pytest.approx(
        4 * expected * summary["duration_s"] / 3600, rel=1e-6, abs=0
    )
    assert set(by_event(summary, "coverage").values()) == {1}


@settings(max_examples=5)
@given(st.floats(0.01, 100), st.floats(0.01, 100))
def test_risk_is_linear_in_rate_and_density(over_fields, fields, faster, denser):
    route = line(*OPEN_SEA, 30, 900)
    before = by_event(over_fields(route))
    events = PAPER_EVENTS | {"glide": PAPER_EVENTS["glide"] | {"rate": faster / 150}}
    after = by_event(over_fields(route, events=events, population=fields | {"scale": denser}))
    expected = {name: risk * denser for name, risk in before.items()}
    expected["glide"] *= faster
    assert after == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.slow
@settings(max_examples=10)
@given(st.floats(0, 360), st.floats(200, 8000), st.floats(0, 150), st.floats(0.02, 0.98), MAINTAINS)
def test_splitting_a_leg_changes_little(over_fields, azimuth, metres, height, where, maintains):
    start, end = line(*OPEN_SEA, azimuth, metres, height, 100)
    middle = [*moved(*OPEN_SEA, azimuth, where * metres), height + where * (100 - height)]
    one_leg = over_fields([start, end], maintains)
    split = over_fields([start, middle, end], maintains)
    assert by_event(split) == pytest.approx(by_event(one_leg), rel=0.005, abs=0)
    assert split["duration_s"] == pytest.approx(one_leg["duration_s"], rel=1e-4)


@pytest.mark.slow
@settings(max_examples=6)
@given(st.floats(0, 360), st.floats(200, 8000), st.floats(0, 150), st.sampled_from([WIND, None]))
def test_refining_twofold_changes_little(over_fields, azimuth, metres, height, wind):
    route = line(*OPEN_SEA, azimuth, metres, height, 60)
    coarse = over_fields(route, wind=wind)
    used = coarse["resolution"]
    finer = {"draws": 2 * used["draws"], "cell_size": used["cell_size"] / 2, "spacing": used["spacing"] / 2}
    fine = over_fields(route, wind=wind, resolution=finer)
    assert by_event(fine) == pytest.approx(by_event(coarse), rel=0.005, abs=0)
    assert fine["peak_fatalities_per_hour"] == pytest.approx(coarse["peak_fatalities_per_hour"], rel=0.03)


def test_the_thread_count_changes_no_digit(run, fields):
    mission = {"route": {"waypoints": line(*OPEN_SEA, 30, 9000, 0, 150)}, "wind": WIND, "events": PAPER_EVENTS}
    one = run(1, aircraft=SHORT_RANGE, population=fields, **mission)
    for threads in (2, 5):
        other = run(threads, aircraft=SHORT_RANGE, population=fields, **mission)
        assert other.dataset.equals(one.dataset)
        assert other.legs == one.legs


def test_an_event_does_not_depend_on_the_others(over_fields):
    route = line(*OPEN_SEA, 30, 2000, 10, 100)
    together = by_event(over_fields(route))
    for name, event in PAPER_EVENTS.items():
        assert by_event(over_fields(route, events={name: event}))[name] == pytest.approx(
            together[name], rel=1e-12, abs=0
        )


def test_the_peak_finds_a_clipped_corner(run, tmp_path):
    """In still air from 1 m, the route is over the crowded cell for 20 m of 20 km: less than one sample."""
    people = np.zeros((40, 40))
    people[19, 20] = 1000  # north-east of the middle
    file = raster_around(tmp_path / "grid.tif", people, *OPEN_SEA, 1000)
    closest = moved(*OPEN_SEA, 45, 10)
    ends = [[*moved(*closest, azimuth, metres), 1] for azimuth, metres in ((315, 9990), (135, 10_000))]
    summary = run(route={"waypoints": ends}, population={"file": file, "units": "count"}).summary
    assert summary["peak_fatalities_per_hour"] == pytest.approx(0.001 * 20 * 1000 / 1e6, rel=0.01)
    assert summary["fatalities_per_hour"] == pytest.approx(2e-5 * 20 / 19_990, rel=0.01)


@pytest.mark.parametrize(("east", "density"), [(0.5, 1000), (-0.5, 10)])
def test_a_hover_half_a_metre_from_a_cell_edge_takes_its_own_cell(run, tmp_path, east, density):
    file = raster_around(tmp_path / "grid.tif", np.array([[10.0, 1000.0]]), *OPEN_SEA, 1000)
    lat, lon = moved(*OPEN_SEA, 90, east)
    route = {"waypoints": [{"lat": lat, "lon": lon, "height": 50, "wait": 60}]}
    summary = run(aircraft=COPTER, route=route, population={"file": file, "units": "per_km2"}).summary
    assert (summary["distance_m"], summary["duration_s"]) == (0, pytest.approx(60))
    assert summary["fatalities_per_hour"] == pytest.approx(0.001 * 20 * density / 1e6)


@pytest.mark.parametrize(("maintains", "off_track"), [("heading", 7 * 75), ("track", 7 * 75 - 1200 * 7 / 21)])
def test_a_crosswind_from_the_west_carries_a_glide_east(run, tmp_path, maintains, off_track):
    """Density rises by 1 per km2 each metre eastward, so the risk tells the mean offset."""
    slope = np.tile(np.arange(-1995.0, 2000, 10) + 2000, (400, 1))
    population = {"file": raster_around(tmp_path / "grid.tif", slope, *OPEN_SEA, 10), "units": "per_km2"}
    route = {"waypoints": line(*moved(*OPEN_SEA, 180, 1200), 0, 200), "maintains": maintains}
    summary = run(
        route=route, wind={"speed": 7, "from": 270}, population=population, events={"glide": PLAIN_EVENT}
    ).summary
    assert summary["fatalities_per_hour"] / (0.001 * 20 / 1e6) - 2000 == pytest.approx(off_track, abs=1)


def test_thin_air_makes_a_parachute_land_harder(run):
    aircraft = PENGUIN | {"parachute": {"area": 12, "drag_coefficient": 1.2, "delay": 0}}
    harm = {"model": "dalamagkidis", "form": 2008, "shelter": 0.25, "alpha": 1e6, "beta": 100}
    events = {"parachute": PLAIN_EVENT | {"harm": harm}}
    summary = run(aircraft=aircraft, events=events, atmosphere={"air_density": 0.8}).summary
    energy = 16**2 * 9.81 / (0.8 * 12 * 1.2)
    assert summary["fatalities_per_hour"] == pytest.approx(1e-6 / (1 + math.sqrt(1e4) * 100 / energy), rel=1e-5)
    assert summary["events"]["parachute"]["strikes_per_hour"] == pytest.approx(1e-6)


@pytest.mark.parametrize(
    ("code", "changes"),
    [
        ("small_lethal_area", {"events": {"ballistic": PLAIN_EVENT | {"lethal_area": 0.3}}}),
        ("solver_out_of_range", {"events": {"ballistic": PLAIN_EVENT | {"solver": "long_drop"}}}),
        ("solver_out_of_range", {"events": {"ballistic": PLAIN_EVENT | {"solver": "high_speed"}}}),
        ("event_is_zero", {"events": {"ballistic": PLAIN_EVENT | {"exposed": 0}}}),
        (
            "shelter_twice",
            {"events": {"glide": PLAIN_EVENT | {"exposed": 0.3, "harm": {"model": "dalamagkidis", "shelter": 2}}}},
        ),
        ("coarse_resolution", {"resolution": {"spacing": 500}}),
        ("coarse_resolution", {"resolution": {"draws": 100}}),
        ("cell_size_not_reached", {"resolution": {"cell_size": 0.01}}),
        ("nobody_in_reach", {"population": {"density": 0}}),
        ("screening_only", {"population": "builtin"}),
        ("name_garbled", {"name": "Полёт".encode("cp1251").decode("cp1252")}),
        ("harmless_event", {"events": {"glide": PLAIN_EVENT | {"harm": {"model": "dalamagkidis", "beta": "34 kJ"}}}}),
        ("implausible_value", {"limits": {"fatalities_per_hour": 1e6}}),
        ("implausible_value", {"aircraft": PENGUIN | {"glide": {"speed": 16, "ratio": "1/12"}}}),
        ("implausible_value", {"aircraft": PENGUIN | {"glide": {"speed": 1.5, "ratio": 12}}}),
        ("implausible_value", {"aircraft": PENGUIN | {"ballistic": {"frontal_area": 20, "drag_coefficient": 1}}}),
        ("implausible_value", {"aircraft": PENGUIN | {"parachute": PENGUIN["parachute"] | {"area": 1257}}}),
    ],
)
def test_what_could_understate_the_risk_is_warned_of(run, code, changes):
    assert codes(run().summary) == []
    assert codes(run(**changes).summary, but=["numerical_error"]) == [code]


def test_defaults_and_missing_events_are_shown(run):
    summary = run(events={"parachute": {"rate": 0.001}}).summary
    assert summary["events_not_assessed"] == ["ballistic", "glide", "flyaway"]
    for shown in (
        "wind: none (calm)",
        "route.maintains: track",
        "events.parachute.lethal_area: jarus",
        "events.parachute.exposed: 1",
        "events.parachute.harm: energy",
        "aircraft.parachute.failure_probability: 0",
    ):
        assert shown in summary["assumptions"]
