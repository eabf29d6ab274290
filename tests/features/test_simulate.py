"""Failure injection in JSBSim, through the installed command."""

import json
import math
import shutil
from pathlib import Path

import jsbsim
import pandas as pd
import pytest

from tests.support import codes, trims

TABLE = "results/mission/simulate/crashes.csv"
OWN = Path(jsbsim.__file__).parent / "aircraft"
LEVEL = trims({"duration": 60})
# A brick with no aerodynamics, which falls as a parabola. EXTRA is replaced.
BRICK = """<?xml version="1.0"?>
<fdm_config name="brick" version="2.0" release="ALPHA">
  <metrics><wingarea>1</wingarea><wingspan>1</wingspan><chord>1</chord>
    <location name="AERORP" unit="IN"><x>0</x><y>0</y><z>0</z></location></metrics>
  <mass_balance><ixx>1</ixx><iyy>1</iyy><izz>1</izz><emptywt unit="KG">16</emptywt>
    <location name="CG" unit="IN"><x>0</x><y>0</y><z>0</z></location></mass_balance>
  <ground_reactions/><propulsion/>
  <aerodynamics>EXTRA</aerodynamics>
  <output name="LOG" type="CSV" rate="10"><position>ON</position></output>
</fdm_config>"""


@pytest.fixture
def simulate(command, write_mission, tmp_path):
    def fly(*flags, **changes):
        path = write_mission(tmp_path / "mission.yaml", **{"aircraft": "cessna-172", "route": LEVEL} | changes)
        done = command("simulate", path, "--json", *flags)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout), pd.read_csv(tmp_path / TABLE)

    return fly


@pytest.fixture
def brick(tmp_path):
    def write(extra=""):
        (tmp_path / "brick.xml").write_text(BRICK.replace("EXTRA", extra).replace("LOG", str(tmp_path / "log.csv")))
        return {"kind": "fixed_wing", "mass": 16, "span": 1, "cruise_speed": 20, "jsbsim": "brick.xml"}

    return write


@pytest.mark.slow
def test_simulate_and_then_assess(simulate, command, tmp_path):
    events = {"frozen": {"model": "radial", "rate": 0.001, "file": TABLE, "lethal_area": "lum", "harm": "energy"}}
    mission = {
        "events": events,
        "wind": {"speed": {"mean": 5, "sd": 2}},
        "route": trims({"duration": 30}, {"turn_rate": 5, "duration": 30}),
    }
    summary, crashes = simulate("--runs", 12, **mission)
    assert (summary["runs"], summary["crashed"], summary["untrimmed"], summary["warnings"]) == (12, 12, 0, [])
    assert summary["mean_distance_m"] == pytest.approx(crashes["distance"].mean())
    # No crash outflies the best glide, with the 30 m of height that its cruise speed is worth and the wind.
    assert crashes["distance"].min() > 300 and (crashes["distance"] < 10.45 * 160 + 10 * crashes["fall_time"]).all()
    assert crashes["cross_track"][6:].mean() > crashes["cross_track"][:6].mean() + 100
    found = json.loads(command("assess", "mission.yaml", "--json").stdout)
    area = (35.8 * 0.3048 + 0.5) * (8.3 + 1.8 * crashes["distance"].mean() / 100 + 0.5)
    assert found["fatalities_per_hour"] == pytest.approx(0.001 * 50e-6 * area, rel=1e-3)
    assert simulate("--runs", 12, "--threads", 1, **mission)[1].equals(crashes)
    assert not simulate("--runs", 12, "--seed", 1, **mission)[1].equals(crashes)


@pytest.mark.parametrize("shear", [{}, {"shear": {"exponent": 0.2, "height": 100}}])
def test_a_model_of_ones_own_falls_as_a_parabola(simulate, brick, tmp_path, shear):
    route = trims({"duration": 60}, heading=90) | {"maintains": "heading"}
    _, crashes = simulate("--runs", 2, aircraft=brick(), route=route, wind={"speed": 5, "from": 0} | shear)
    time = math.sqrt(200 / 9.78)  # JSBSim's gravity at the equator
    expected = [20 * time, 5 * time, math.sqrt(20**2 + 5**2 + (9.78 * time) ** 2), time]
    assert list(crashes.loc[0, ["along_track", "cross_track", "impact_speed", "fall_time"]]) == pytest.approx(
        expected, rel=3e-3
    )
    assert not (tmp_path / "log.csv").exists()


def test_runs_that_diverge_are_counted(simulate, brick, command):
    """Above 150 m this brick has a huge negative drag."""
    drag = """<axis name="DRAG"><function name="aero/drag"><product><property>aero/qbar-psf</property><value>-50</value>
        <gt><property>position/h-sl-meters</property><value>150</value></gt></product></function></axis>"""
    events = {"crash": {"model": "radial", "rate": 0.001, "file": TABLE}}
    route = trims({"climb_rate": 1, "duration": 100})
    summary, crashes = simulate("--runs", 10, aircraft=brick(drag), route=route, events=events)
    assert (summary["crashed"], summary["diverged"]) == (5, 5) and "crashes_unfinished" in codes(summary)
    assert list(crashes["status"]) == ["crashed"] * 5 + ["diverged"] * 5
    assert "5 rows of crashes.csv have no place of impact" in command("assess", "mission.yaml").stderr


def test_the_default_model_is_doubted_for_a_small_aircraft(simulate):
    summary, _ = simulate("--runs", 2, aircraft="penguin-c")
    assert {"other_vehicle", "not_trimmed"} <= set(codes(summary))


def test_bad_models_and_a_table_of_the_users_own(command, write_mission, tmp_path):
    path = write_mission(tmp_path / "mission.yaml", aircraft="cessna-172", route=LEVEL)
    (tmp_path / "cut.xml").write_text((OWN / "c172p/c172p.xml").read_text().replace("eng_io320", "no_such_engine"))
    for model, message in (("c172q", "Did you mean"), ("cut.xml", "JSBSim cannot load cut.xml")):
        done = command("simulate", path, "--set", f"aircraft.jsbsim={model}")
        assert done.returncode == 2 and message in done.stderr and not done.stdout
    shutil.copy(path, tmp_path / "crashes.csv")
    assert "would overwrite crashes.csv" in command("simulate", path, "--out", ".").stderr


def test_a_missing_extra_names_the_install_command(command, write_mission, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys\nsys.modules['jsbsim'] = None\n")
    done = command("simulate", write_mission(), env={"PYTHONPATH": str(tmp_path)})
    assert done.returncode == 2 and "pip install '.[sim]'" in done.stderr
