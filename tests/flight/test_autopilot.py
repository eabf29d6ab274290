"""What a plan's commands add to a flight. The multirotor flies at 12 m/s, climbs at 4 and descends at 2."""

import math

import numpy as np
import pytest

from groundrisk_cli import InputError
from tests import route_files as write
from tests.route_files import item
from tests.support import COPTER, OPEN_SEA, PENGUIN, PLAIN_EVENT, codes, moved, raster_around

HOME = OPEN_SEA
A, B, C = (moved(*HOME, 0, metres) for metres in (120, 360, 720))
UP = item(22, height=40)  # 10 s
GO_A, GO_B, GO_C = (item(16, place, 40) for place in (A, B, C))
RETURN = item(20, frame=2)


def jump(target, repeats):
    return item(177, params=(target, repeats), frame=2)


def speed(value, kind=1):
    return item(178, params=(kind, value), frame=2)


@pytest.fixture
def flown(reading):
    return lambda *items, aircraft=COPTER, **more: reading(write.wpl(items, (*HOME, 100)), aircraft=aircraft, **more)


@pytest.mark.parametrize(
    ("items", "metres", "seconds"),
    [
        ([GO_A, RETURN], 240, 20 + 20),
        ([GO_A, item(21, B)], 360, 30 + 20),
        ([item(16, A, 40, [25]), item(93, params=[5]), item(19, B, 40, [30])], 360, 30 + 60),
        ([speed(6), GO_A, speed(-1), GO_B, speed(-2), GO_C], 720, 60 + 30),
        ([GO_A, speed(0.5, kind=3), item(21)], 120, 10 + 80),
        ([GO_A, item(16, B, 0), item(16, height=80)], 360, 30 + 10),
        ([GO_A, item(201, C, 0), item(195, C), item(189, C), item(5001, C), item(178, C, 5, [1, -1]), GO_B], 360, 30),
        ([GO_A, GO_B, jump(2, 2), GO_C], 720 + 4 * 240, 140),
        ([GO_A, item(600, params=[7]), GO_B, GO_C, item(601, params=[7, 1])], 720 + 720, 120),
        ([GO_A, GO_B, GO_C, jump(3, 1), jump(2, 1)], 120 + 600 + 720 + 600 + 600 + 720, 280),
        ([GO_A, jump(5, -1), GO_C, GO_B], 360, 30),
        ([GO_A, item(179, B), GO_C, RETURN], 720 + 360, 90 + 20),
        ([item(21, A), item(93, params=[600]), UP, GO_B], 360, 10 + 20 + 10 + 20),
        ([item(18, B, 40, [3, 0, -60])], 300 + 3 * 2 * math.pi * 60, 25 + 30 * math.pi),
        ([item(18, B, 40, [12.5, 0, 60])], 300 + 25 * math.pi * 60, 25 + 125 * math.pi),
    ],
    ids=[
        *("return", "land", "waits", "speeds", "descent speed", "zeros", "no destinations", "jump", "jump to tag"),
        *("nested jumps", "skip", "new home", "second take-off", "circles", "many circles"),
    ],
)
def test_distance_and_time(flown, items, metres, seconds):
    found = flown(UP, *items)
    assert (found["distance_m"], found["duration_s"]) == pytest.approx((metres, 10 + seconds), rel=1e-3)
    assert "command_not_modelled" not in codes(found)


def test_a_plans_jump_names_an_id_and_not_a_position(reading):
    plan = write.qgc([UP, GO_A, GO_B, jump(20, 1)], [*HOME, 0], hoverSpeed=12)
    assert reading(plan, aircraft=COPTER)["distance_m"] == pytest.approx(360 + 480)


def test_route_speed_and_height_replace_the_plans(fly):
    result = fly(write.wpl([UP, speed(3), GO_A, RETURN], (*HOME, 0)), aircraft=COPTER, speed=8, height=25)
    assert result.summary["duration_s"] == pytest.approx(240 / 8)
    assert result.dataset["height"].values == pytest.approx(25)


def test_a_fixed_wing_climbs_out_circles_and_spirals_down(fly):
    far = moved(*HOME, 0, 2080)
    plan = write.wpl([UP, item(16, B, 40, [30]), item(19, far, 40, [100]), RETURN], (*HOME, 0))
    result = fly(plan, aircraft=PENGUIN | {"climb_rate": 4.2, "descent_rate": 1}, maintains="heading")
    # 40 m down at 1 m/s takes 840 m, which is two turns of the 80 m circle.
    expected = [200, 160, 1640, 2100, 2000, 2 * 2 * math.pi * 80]
    assert [leg["distance_m"] for leg in result.legs] == pytest.approx(expected, rel=1e-3)
    assert result.summary["duration_s"] == pytest.approx(sum(expected) / 21, rel=1e-3)
    assert result.dataset["height"].values[[0, -1]] == pytest.approx(0, abs=0.2)
    assert "fixed_wing_hovers" not in codes(result.summary)


@pytest.mark.parametrize(("loiters", "metres"), [(False, 1440), (True, 1340 + 200 * math.pi)])
def test_a_landing_pattern(reading, loiters, metres):
    pattern = {
        "type": "ComplexItem",
        "complexItemType": "fwLandingPattern",
        "landingApproachCoordinate": [*C, 30],
        "landCoordinate": [*HOME, 0],
        "loiterRadius": 100,
        "useLoiterToAlt": loiters,
        "useDoChangeSpeed": True,
        "finalApproachSpeed": 15,
    }
    found = reading(write.qgc([item(22, B, 40), pattern], [*HOME, 0], cruiseSpeed=20, hoverSpeed=5))
    metres -= 100 * loiters  # it leaves the circle where it joined it
    assert found["distance_m"] == pytest.approx(metres, rel=1e-3)
    assert found["duration_s"] == pytest.approx(360 / 20 + (metres - 360) / 15, rel=1e-3)


def test_dji_adds_the_transit_the_hovers_and_the_way_home(reading):
    heights = "<takeOffSecurityHeight>60</takeOffSecurityHeight><globalRTHHeight>100</globalRTHHeight>"
    plan = write.wpml([(*A, 40), (*B, 40)], 6, (*HOME, 0), "goHome", hover=7, config=heights)
    up_and_down = 60 / 4 + 20 / 2 + 60 / 4 + 100 / 2
    assert reading(plan, aircraft=COPTER)["duration_s"] == pytest.approx(720 / 6 + 14 + up_and_down)


@pytest.mark.parametrize(
    ("items", "code", "words"),
    [
        ([GO_A, item(34, B, 40)], "command_not_modelled", "DO_ORBIT"),
        ([GO_A, item(31_010, B, 40)], "command_not_modelled", "31010"),
        ([GO_A, RETURN, GO_C], "waypoints_not_flown", "route.txt:6"),
        ([GO_A], "flight_incomplete", "ends in the air"),
    ],
)
def test_what_is_left_out_is_said(flown, items, code, words):
    assert any(warning["code"] == code and words in warning["message"] for warning in flown(UP, *items)["warnings"])


def test_a_structure_scan_is_named(reading):
    scan = {"type": "ComplexItem", "complexItemType": "StructureScan"}
    assert (
        "StructureScan" in reading(write.qgc([UP, GO_A, scan], [*HOME, 0]), aircraft=COPTER)["warnings"][0]["message"]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("items", "aircraft", "metres"),
    [
        ([GO_A, item(17)], COPTER, 120),
        ([GO_A, GO_B, jump(2, -1), RETURN], COPTER, 12 * (1800 - 10 - 20)),
        ([GO_C, item(17), GO_B, item(17), RETURN], COPTER, 1440),
        ([GO_A, jump(2, -1)], COPTER, 120),
        ([item(17, C, 40, [0, 0, 50])], PENGUIN | {"endurance": 144_000}, 21 * 144_000),
    ],
    ids=["hover", "jump", "two hovers and the way home", "jump on the spot", "forty hours of circles"],
)
def test_the_endless_runs_until_the_endurance_ends(fly, items, aircraft, metres):
    events = {"ballistic": PLAIN_EVENT, "flyaway": PLAIN_EVENT}
    result = fly(write.wpl([UP, *items], (*HOME, 0)), aircraft=aircraft, events=events)
    summary = result.summary
    assert (summary["distance_m"], summary["duration_s"]) == pytest.approx((metres, aircraft["endurance"]), rel=1e-4)
    assert summary["fatalities_per_flight"] == pytest.approx(2e-6 * aircraft["endurance"] / 3600, rel=1e-4)
    assert (np.diff(result.dataset["time"]) > 0).all()
    assert "endless" in codes(summary)
    assert sum(leg["duration_s"] for leg in result.legs) == pytest.approx(aircraft["endurance"])


@pytest.mark.parametrize(
    "idling",
    [
        [item(17)],
        [item(19, params=[1500])],
        [speed(0.01), item(16, moved(*C, 0, 15), 40)],
        [GO_C, item(16, moved(*C, 0, 12), 40), jump(3, -1)],
    ],
    ids=["endless loiter", "long wait", "creep", "endless jump"],
)
def test_idling_over_a_field_does_not_make_a_pass(fly, tmp_path, idling):
    """The first 500 m are over a town, at 1e-5 an hour. That takes 10 s up and 500 / 12 s across."""
    people = np.vstack([np.zeros((10, 30)), np.full((20, 30), 500.0)])
    file = raster_around(tmp_path / "g.tif", people, *HOME, 100)
    summary = fly(
        write.wpl([UP, GO_C, *idling], (*HOME, 0)),
        aircraft=COPTER | {"ballistic": {"frontal_area": 0.06, "drag_coefficient": 0.8}},
        population={"file": file, "units": "per_km2"},
        limits={"fatalities_per_hour": 1e-6},
    ).summary
    (limit,) = summary["limits"]
    assert summary["fatalities_per_hour"] < 0.4e-6
    # A fall from 40 m carries about 30 m on.
    assert limit["value"] == pytest.approx(1e-5 * (10 + 470 / 12) / 70, rel=0.03)
    assert (limit["status"], limit["without_idle"]) == ("exceeded", True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("items", "changes", "message"),
    [
        ([GO_A, jump(9, 1)], {}, "route.txt:5: jumps to item 9, which is not there"),
        ([item(16, A, 40, frame=1)], {}, "frame 1 gives no place on Earth"),
        (
            [GO_A, item(17)],
            {"aircraft": {k: v for k, v in COPTER.items() if k != "endurance"}},
            "Add aircraft.endurance",
        ),
        ([GO_A, GO_B, jump(2, 30_000), jump(2, 30_000)], {}, "more than the limit of"),
        ([GO_A, speed(5), jump(3, 30_000), jump(3, 30_000)], {}, "more than the limit of"),
    ],
)
def test_a_plan_that_cannot_be_flown(flown, items, changes, message):
    with pytest.raises(InputError, match=message):
        flown(UP, *items, **changes)
