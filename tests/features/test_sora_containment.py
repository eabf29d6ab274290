"""Containment that is out of scope, and SORA's warnings in `assess`.

By the official tables: a wing of 3.3 m over 4 people per km2 has class 4, which at ARC-b is SAIL III. With 50,000
people within 1 km, Table 11 has that out of scope, and SAIL IV at medium.
"""

import json

import pytest

from groundrisk_cli import assess, load_mission, sweep
from tests.support import OPEN_SEA, PENGUIN, codes, line, moved

LAT, LON = moved(*OPEN_SEA, 90, 900)
FESTIVAL = {"lat": LAT, "lon": LON, "radius": 200, "name": "festival", "people": 50_000}
MISSION = {
    "aircraft": PENGUIN | {"max_speed": 32},
    "route": {"waypoints": line(*OPEN_SEA, 0, 1000)},
    "population": {"density": 4, "zones": [FESTIVAL]},
    "sora": {"arc": "b"},
    "limits": {"sail": "III"},
}


@pytest.fixture(scope="module")
def mission(write_mission):
    return write_mission(**MISSION)


def test_sora_says_that_the_limit_is_exceeded_and_why(command, mission, tmp_path):
    done = command("sora", mission, "--out", ".")
    found = json.loads((tmp_path / "sora.json").read_text())
    assert (done.returncode, found["category"], found["sail"]) == (3, "outside_sora", "III")
    assert found["limits"][0]["status"] == "exceeded" and "S.4.8.4" in found["limits"][0]["reason"]
    for text in (done.stdout, (tmp_path / "sora.md").read_text()):
        assert "Outside SORA: containment is out of scope" in text and "EXCEEDED" in text and "MET" not in text


def test_with_no_limit_it_is_a_result(command, mission):
    done = command("sora", mission, "--set=limits=null", "--json")
    assert (done.returncode, json.loads(done.stdout)["category"]) == (0, "outside_sora")


def test_assess_shows_the_verdict_and_each_warning_once_everywhere(command, mission, tmp_path):
    done = command("assess", mission, "--report", "--out", ".")
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert done.returncode == 3 and "not in the specific category" in done.stdout
    assert {"sora_containment_out_of_scope", "sora_wing_may_glide"} <= set(codes(summary["sora"]))
    for warning in summary["sora"]["warnings"]:
        assert summary["warnings"].count(warning) == 1
        for text in (done.stderr, *((tmp_path / name).read_text("utf-8") for name in ("report.html", "summary.md"))):
            assert text.replace("\\", "").count(warning["code"]) == 1
    assert any(each.startswith("sora.buffer:") for each in summary["assumptions"])
    assert command("report", ".").returncode == 0


def test_python_and_the_time_series_have_the_warnings(mission):
    result = assess(load_mission(mission))
    assert "sora_containment_out_of_scope" in codes(result.summary)
    assert "No containment allows" in result.dataset.attrs["comment"]


def test_a_sora_section_is_enough_for_the_warnings(run):
    summary = run(**MISSION | {"limits": None}).summary
    assert {"sora_containment_out_of_scope", "sora_wing_may_glide"} <= set(codes(summary))
    assert summary["sora"]["category"] == "outside_sora" and not summary["limits"]


def test_with_no_limit_a_sora_that_cannot_be_worked_out_leaves_the_assessment(run):
    summary = run(
        **MISSION | {"limits": None, "sora": {"arc": "b", "buffer": "parachute"}, "aircraft": "talon"}
    ).summary
    assert "sora_not_assessed" in codes(summary) and "sora" not in summary


def test_no_limit_is_high_enough_but_a_higher_sail_is_in_scope(mission):
    found = sweep(mission, {"limits.sail": [4, 6], "sora.arc": ["b", "c"]}, threads=1)
    assert found["status"].values.tolist() == [["exceeded", "met"], ["exceeded", "met"]]


def test_advice_that_would_put_containment_out_of_scope_says_so(command, mission):
    done = command("sora", mission, "--set=sora.arc=c", "--set=limits=null")
    assert "ARC-b: final class 4, SAIL III, but containment is then out of scope." in done.stdout
