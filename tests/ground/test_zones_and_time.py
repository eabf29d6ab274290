"""The base flight takes 1,260 m at 21 m/s, one minute, and each 50 people per km2 in the open give 1e-6 an hour."""

import numpy as np
import pytest

from groundrisk_cli import InputError
from tests.support import COPTER, OPEN_SEA, PENGUIN, PLAIN_EVENT, codes, line, moved, raster_around

HERE = dict(zip(("lat", "lon"), OPEN_SEA, strict=True))
ROUTE = {"waypoints": line(*OPEN_SEA, 0, 1260)}
ALL_OVER = HERE | {"radius": 5000}
FRIDAY = "2026-06-19T{}+02:00"


@pytest.fixture
def risk(run):
    def per_million_hours(time=None, route=ROUTE, **population):
        summary = run(route=route, takeoff_time=time, population={"density": 50} | population).summary
        return 1e6 * summary["fatalities_per_hour"]

    return per_million_hours


@pytest.mark.parametrize(
    ("when", "time", "share"),
    [
        ("18:00-23:00", None, 1),
        ("18:00-23:00", "17:59:45", 0.75),
        ("18:00-23:00", "22:59:50", 1 / 6),
        ("18:00-23:00", "12:00", 0),
        ("mon-fri 8-17", "12:00", 1),
        ("weekend", "23:59:30", 0.5),
        ("thu 22:00-02:00", "01:00", 1),
        ("fri 22:00-02:00", "01:00", 0),
        ("nov-feb", "12:00", 0),
        (["June", "Friday", "11:00-11:30", "12:00-12:30"], "12:00", 1),
    ],
)
def test_a_crowd_counts_while_it_is_there(risk, when, time, share):
    zone = ALL_OVER | {"density": 100, "when": when}
    takeoff_time = FRIDAY.format(time) if time else None
    assert risk(takeoff_time, zones=[zone]) == pytest.approx(1 + 2 * share, rel=1e-4)


def test_when_is_read_in_the_offset_of_the_takeoff(risk):
    zones = [ALL_OVER | {"density": 100, "when": "18:00-23:00"}]
    assert risk("2026-06-19T19:00+02:00", zones=zones) == pytest.approx(3)
    assert risk("2026-06-19T17:00Z", zones=zones) == pytest.approx(1)


def test_timed_control_is_not_credited_without_a_clock(risk):
    zones = [ALL_OVER | {"controlled": True, "when": "08:00-17:00"}]
    assert risk(zones=zones) == pytest.approx(1)
    assert risk(FRIDAY.format("09:00"), zones=zones) == 0


def test_the_source_switches_in_mid_flight_and_takes_over_the_usual_keys(run, tmp_path):
    night = raster_around(tmp_path / "night.tif", np.full((50, 50), 50.0), *OPEN_SEA, 1000)
    day = raster_around(tmp_path / "day.tif", np.full((50, 50), 200.0), *OPEN_SEA, 1000)
    result = run(
        aircraft=PENGUIN | {"endurance": 600},
        route=ROUTE,
        takeoff_time=FRIDAY.format("07:59:40"),
        population={"file": night, "units": "per_km2", "by_time": [{"when": "08:00-17:00", "file": day}]},
        events={"ballistic": PLAIN_EVENT, "flyaway": PLAIN_EVENT},
    )
    expected = np.where(result.dataset["time"] < 20, 1e-6, 4e-6)
    assert result.dataset["fatality_rate"].values == pytest.approx(np.tile(expected, (2, 1)).T, rel=5e-3)
    assert result.summary["fatalities_per_hour"] == pytest.approx(2 * 3e-6, rel=2e-3)


def test_a_crowd_is_in_the_open_and_resolved_at_its_own_size(run, tmp_path):
    """A hover in still air falls on the spot."""
    grid = raster_around(tmp_path / "g.tif", np.full((9, 9), 50.0), *OPEN_SEA, 1000)

    def hover(metres_off):
        lat, lon = moved(*OPEN_SEA, 30, metres_off)
        return run(
            aircraft=COPTER,
            route={"waypoints": [{"lat": lat, "lon": lon, "height": 50, "wait": 10}]},
            population={
                "file": grid,
                "units": "count",
                "zones": [HERE | {"name": "Fair", "radius": 25, "people": 1000}],
            },
            events={"ballistic": PLAIN_EVENT | {"exposed": 0.3}},
        ).summary

    assert hover(20)["zones"]["Fair"]["fatalities_per_hour"] == pytest.approx(0.02 * 1000 / (np.pi * 625), rel=1e-3)
    assert hover(30)["fatalities_per_hour"] == pytest.approx(0.3e-6, rel=1e-3)
    assert "zone_out_of_reach" in codes(hover(30))


@pytest.mark.parametrize(("metres", "radius", "share_left"), [(6000, 25, 1), (0, 30_000, 0), (0, 10_800, 0.5)])
def test_zones_under_a_flyaway(run, metres, radius, share_left):
    """In still air its density is 3 (R - r) / (pi R^3), half of which lies within R / 2. R is 21.6 km."""
    lat, lon = moved(*OPEN_SEA, 100, metres)
    zone = {"lat": lat, "lon": lon, "radius": radius} | ({"controlled": True} if share_left < 1 else {"people": 20_000})
    summary = run(
        aircraft=COPTER | {"flyaway": {"vertical_share": 0, "vertical_sd": 1000}},
        route={"waypoints": [HERE | {"height": 50, "wait": 0.1}]},
        population={"density": 50, "zones": [zone]},
        events={"flyaway": PLAIN_EVENT},
    ).summary
    crowd = 0.02 * zone.get("people", 0) * 3 * (21_600 - metres) / (np.pi * 21_600**3)
    assert summary["fatalities_per_hour"] == pytest.approx(1e-6 * share_left + crowd, rel=5e-3, abs=0)


@pytest.mark.parametrize(
    ("population", "time", "message"),
    [
        ({"by_time": [{"when": "8-17", "density": 1}]}, None, "takeoff_time: is missing"),
        ({}, "2026-06-19 12:00", "takeoff_time: .* has no offset"),
        (
            {"by_time": [{"when": "sun 22:00-07:00", "density": 1}, {"when": "mon-fri 06:00-17:00", "density": 2}]},
            FRIDAY.format("12:00"),
            'population.by_time.2.when: overlaps "sun 22:00-07:00"',
        ),
        ({"zones": [ALL_OVER | {"people": 5, "when": "evenings"}]}, None, 'zones.1.when: "evenings" is not understood'),
        ({"zones": [ALL_OVER | {"people": -5}]}, None, "zones.1.people: -5 is negative"),
        ({"zones": [HERE | {"people": 5}]}, None, "zones.1: needs one outline"),
        ({"zones": [ALL_OVER | {"people": 5, "controlled": True}]}, None, "zones.1: needs one of"),
    ],
)
def test_bad_zones_and_times(risk, population, time, message):
    with pytest.raises(InputError, match=message):
        risk(time, **population)
