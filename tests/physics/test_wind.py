"""Wind records, roses and shear."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from groundrisk_cli import InputError
from tests.route_files import table
from tests.support import COPTER, OPEN_SEA, PAPER_EVENTS, PENGUIN, line, patchwork, raster_around
from tests.validation.brute_force import brute_force

CANOPY = PENGUIN | {"parachute": {"area": 12, "drag_coefficient": 1.2, "delay": 0}}
SINK = np.sqrt(2 * 16 * 9.81 / (1.225 * 12 * 1.2))  # m/s under that canopy
KNOT = 1852 / 3600  # m/s
# Columns of an EPW weather file.
EPW_MONTH = 1
EPW_HOUR = 3
EPW_DIRECTION = 20
EPW_SPEED = 21
ROUTE = {"waypoints": line(*OPEN_SEA, 0, 500), "maintains": "heading"}


@pytest.fixture
def described(run, tmp_path):
    """Gives the summary's `wind` for these keys of a mission's wind. `text` is the content of its file."""

    def wind(text=None, aircraft=CANOPY, event="parachute", **keys):
        if text:
            (tmp_path / "wind.csv").write_text(text)
            keys["file"] = str(tmp_path / "wind.csv")
        return run(aircraft=aircraft, route=ROUTE, wind=keys, events={event: {"rate": 1}}).summary["wind"]

    return wind


def test_the_wind_in_words(described, run):
    assert (
        described(speed=13, **{"from": 248})["description"] == "13.0 m/s from WSW; parachute drifts 310 m towards ENE"
    )
    assert described(speed=13)["description"] == "13.0 m/s from any direction; parachute drifts 310 m"
    assert run().summary["wind"]["description"] == "calm"


def test_real_records(described, shared):
    karup = described(file=str(shared / "data/wind/karup.epw"))
    assert karup["mean_speed"] == pytest.approx(4.05, abs=0.01)
    assert "8,760 of the 8,760" in karup["description"]
    asos = described(file=str(shared / "data/wind/iem_asos_VOHY_2014.tsv"))
    # The file's mean is 3.80 kt. Its 95 calms each stand for 0 to half a knot.
    assert asos["mean_speed"] / KNOT == pytest.approx(3.80 + 0.25 * 95 / 414, abs=0.02)
    assert "of the 414" in asos["description"]


def test_the_karup_year_is_the_mean_of_its_hours(run, shared, tmp_path):
    path = shared / "data/wind/karup.epw"
    hours = np.loadtxt(path, delimiter=",", skiprows=8, usecols=(EPW_DIRECTION, EPW_SPEED))
    grid = {
        "file": raster_around(tmp_path / "g.tif", patchwork(61, 61), *OPEN_SEA, 100),
        "units": "count",
        "outside": "zero",
    }
    mission = {
        "aircraft": PENGUIN,
        "route": ROUTE,
        "population": grid,
        "events": {"parachute": PAPER_EVENTS["parachute"]},
    }
    expected = brute_force(mission | {"wind": {"hours": hours}}, "parachute", bits=20)
    assert run(**mission, wind={"file": str(path)}).summary["fatalities_per_hour"] == pytest.approx(expected, rel=0.01)


def test_filters_on_the_karup_year(described, shared):
    path = shared / "data/wind/karup.epw"
    month, hour, speed = np.loadtxt(path, delimiter=",", skiprows=8, usecols=(EPW_MONTH, EPW_HOUR, EPW_SPEED)).T
    chosen = np.isin(month, (11, 12, 1)) & ((hour > 22) | (hour <= 6)) & (speed <= 8)
    wind = described(file=str(path), months="nov-jan", hours="22:00-06:00", max_speed=8)
    assert f"by {chosen.sum()} of the" in wind["description"]
    assert wind["mean_speed"] == pytest.approx(speed[chosen].mean(), rel=1e-3)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("direction,speed (m/s)\n270,8\n0,0\nVRB,4\n999,5\n90,999.9\n90,-9999\n,\nM,M\n", {}),
        ("Station 6\nWind Speed;Wind Dir\n28,8;W\ncalm;\n14,4;990\n99;90\n", {"units": "km/h"}),
        (
            "#DEBUG: x\nvalid\tdrct\tsknt\n2014-03-01 00:40\t270\t15.5508\n2014-03-01 "
            "01:40\t0\t0\nx\tM\t7.7754\ny\t90\tM\n",
            {},
        ),
        (
            "date,wd,ws [m/s]\n13/06/2025 09:00,270,8\n01/06/2025 12:00,0,0\n01/06/2025 4:00 PM,VRB,4\n01/06/2025 "
            "17:00,0,9\n06/01/2025 12:00,0,9\n",
            {"months": [6], "hours": "9-17"},
        ),
    ],
    ids=["codes", "spreadsheet", "asos", "dates"],
)
def test_calm_and_variable_rows_count_and_missing_ones_do_not(described, text, keys):
    """8 m/s from the west, a calm, and 4 m/s from anywhere."""
    wind = described(text, **keys)
    assert (wind["mean_speed"], wind["from"]) == pytest.approx((4, 270), rel=2e-3)
    assert wind["drift_m"]["parachute"] == pytest.approx(8 / 3 * 100 / SINK, rel=0.01)


def test_speed_and_direction_are_drawn_together(described):
    """Drawn apart, these would have no mean drift."""
    wind = described(table("speed (m/s),direction", [(10, 180), (2, 0)]))
    assert (wind["from"], wind["drift_m"]["parachute"]) == pytest.approx((180, 4 * 100 / SINK))


def test_a_rose_with_its_own_speed_and_a_limit(described):
    wind = described("direction,frequency (%)\nN,0\nE,25\nS,0\nW,75\n", speed={"min": 0, "max": 20}, max_speed=10)
    # Within a sector of 90 degrees the mean cosine is sin(45) / (pi / 4).
    assert (wind["mean_speed"], wind["from"]) == pytest.approx((5, 270), rel=1e-3)
    assert wind["drift_m"]["parachute"] == pytest.approx(5 * 0.5 * np.sinc(1 / 4) * 100 / SINK, rel=5e-3)


def test_shear_through_a_parachute_descent(described, run):
    keys = {"speed": 5, "from": 270, "shear": {"exponent": 0.2}}
    heights = np.arange(0.005, 100, 0.01)
    assert described(**keys)["drift_m"]["parachute"] == pytest.approx(
        np.mean(5 * (heights.clip(1.8) / 10) ** 0.2) * 100 / SINK, rel=1e-3
    )

    def risk(wind):
        assessment = run(aircraft=CANOPY, wind=wind, events={"parachute": PAPER_EVENTS["parachute"]})
        return assessment.summary["fatalities_per_hour"]

    assert risk(keys) == pytest.approx(risk({"speed": 5 * 0.18**0.2, "from": 270}), rel=1e-4)


@pytest.mark.parametrize("mass", [0.3, 4, 30])
def test_shear_through_a_fall(described, mass):
    drag = 1.225 * 0.06 * 0.8 / (2 * mass)  # 1/m
    wind_aloft = 8 * 10**0.25  # m/s at 100 m

    def motion(_, state):
        _, _, up, *velocity = state
        wind_here = 8 * (max(up, 1.8) / 10) ** 0.25
        through_air = np.subtract(velocity, [wind_here, 0, 0])
        acceleration = -drag * np.linalg.norm(through_air) * through_air - [0, 0, 9.81]
        return [*velocity, *acceleration]

    def height(_, state):
        _, _, up, *_ = state
        return up

    height.terminal = True
    start = [0, 0, 100, wind_aloft, 12, 0]  # east, north and up, and then their rates
    east, *_ = solve_ivp(motion, (0, 99), start, events=height, rtol=1e-8).y
    expected = east[-1]
    aircraft = COPTER | {"mass": mass, "ballistic": {"frontal_area": 0.06, "drag_coefficient": 0.8}}
    wind = described(aircraft=aircraft, event="ballistic", speed=8, shear={"exponent": 0.25}, **{"from": 270})
    assert wind["drift_m"]["ballistic"] == pytest.approx(expected, rel=0.01)


def test_shear_sets_the_wind_that_a_leg_is_flown_in(run):
    wind = {"speed": 5, "from": 0, "shear": {"exponent": 0.25, "height": 6.25}}
    assert run(route=ROUTE | {"maintains": "track"}, wind=wind).summary["duration_s"] == pytest.approx(500 / (21 - 10))


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("direction,speed\n270,8\n", {}, "wind.units: is missing"),
        ("direction,speed (kt)\n270,8\n", {"units": "m/s"}, "wind.units: is m/s, but wind.csv says kt"),
        ("direction,speed (kt)\n270,8\n", {"speed": 5}, "wind.speed: is given by wind.csv"),
        ("direction,speed (kt)\n270,8\n", {"months": 6}, "wind.months: cannot be told"),
        ("direction,speed (kt)\n270,8\n", {"max_speed": 1}, "wind.file: no row"),
        ("direction,speed (kt)\n400,8\n270,-2\n", {}, r"(?s)wind.csv:2: direction.*wind.csv:3: speed"),
        ("direction,frequency\n270,8\n", {}, "wind.speed: is missing. wind.csv is a wind rose"),
        ("a,b\n1,2\n", {}, "is no wind record"),
        (None, {"speed": 5, "months": 6}, "wind.months: applies to `wind.file` only"),
    ],
)
def test_a_bad_record_names_the_key_that_mends_it(described, text, keys, message):
    with pytest.raises(InputError, match=message):
        described(text, **keys)
