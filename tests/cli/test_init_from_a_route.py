import json

import pytest

from groundrisk_cli import assess, load_mission
from groundrisk_cli.features.init.from_route import mission_for_route
from tests import route_files as write
from tests.flight.test_real_route_files import FILES
from tests.support import OPEN_SEA, line


def test_a_survey_that_outlasts_the_preset_runs_with_the_guess_shown(command, shared, tmp_path):
    made = command(
        "init", "--route", shared / "data/routes/uavrmp_survey.plan", "--aircraft", "phantom", "--out", "a b"
    )
    assert made.returncode == 0
    assert "aircraft.endurance is set to 3600 as a guess" in made.stderr
    assert "CHECK" in (tmp_path / "a b/mission.yaml").read_text()
    done = command("assess", "a b/mission.yaml", "--json")
    assert done.returncode == 0
    assert json.loads(done.stdout)["distance_m"] > 14_439


@pytest.mark.parametrize("name", [*FILES, "libkml_samples.kml"])
def test_every_real_file_gives_a_mission_that_runs(shared, tmp_path, name):
    aircraft = "penguin-c" if name.startswith(("kolding", "px4")) else "phantom"
    text, guesses = mission_for_route(shared / "data/routes" / name, aircraft, None, None, tmp_path)
    (tmp_path / "mission.yaml").write_text(text)
    assert assess(load_mission(tmp_path / "mission.yaml")).summary["fatalities_per_hour"] > 0
    assert text.count("CHECK") == len(guesses)


def test_a_file_with_an_awkward_name(command, tmp_path):
    (tmp_path / "#1: {å}.kml").write_text(write.kml(line(*OPEN_SEA, 0, 300)))
    assert command("init", "--route", "#1: {å}.kml").stderr == ""
    assert json.loads(command("check", "mission.yaml", "--json").stdout)["name"] == "#1: {å}"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--route", "cut.kml"], "cut.kml:1: is not whole XML"),
        (["--route", "none.kml"], "--route: there is no file"),
        (["--route", "cut.kml", "--aircraft", "fantom"], '--aircraft: "fantom" is no preset and no file. Did you mean'),
        (["--aircraft", "talon"], "Add --route"),
    ],
)
def test_bad_input_writes_nothing(command, tmp_path, arguments, message):
    (tmp_path / "cut.kml").write_text("<kml><Document>")
    done = command("init", *arguments)
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr
    assert not (tmp_path / "mission.yaml").exists()


def test_a_preset_is_copied_with_its_sources(command, tmp_path):
    assert command("init", "talon").returncode == 0
    assert "Table I" in (tmp_path / "aircraft.yaml").read_text()


def test_projected_points_need_their_crs(command, tmp_path):
    (tmp_path / "utm.csv").write_text("easting,northing,height\n531000,6150000,30\n531300,6150400,30\n")
    assert "Set --crs" in command("init", "--route", "utm.csv").stderr
    assert command("init", "--route", "utm.csv", "--crs", "EPSG:25832").returncode == 0
    assert json.loads(command("check", "mission.yaml", "--json").stdout)["distance_m"] == pytest.approx(500, rel=1e-3)


def test_a_home_on_another_continent_gets_no_longer_endurance(command, tmp_path):
    (tmp_path / "far.txt").write_text(write.wpl([write.item(16, (56, 9.5), 50)], (-35.36, 149.16, 584)))
    done = command("init", "--route", "far.txt")
    assert (done.returncode, "longer than the endurance of 28.0 min" in done.stderr) == (2, True)
