"""Work that will take over a minute says so, and work that is too large is refused."""

import re
import subprocess
import sys

import pytest

from groundrisk_cli.cli.forecast import LONG, Forecast
from groundrisk_cli.cli.printing import Output
from groundrisk_cli.engine.expected_time import expected_seconds
from groundrisk_cli.engine.preparation.case import read_case
from tests.support import COPTER, OPEN_SEA, PLAIN_EVENT, WIND, moved, patchwork, raster_around, trims

# The command, with all work taken as long.
IMPATIENT = (
    "from groundrisk_cli import __main__; from groundrisk_cli.cli import forecast; forecast.LONG = 0; __main__.main()"
)


@pytest.mark.slow
def test_a_long_run_says_so_in_a_pipe_before_it_has_any_result(executable, write_mission, tmp_path):
    people = raster_around(tmp_path / "people.tif", patchwork(300, 300), *OPEN_SEA, 100)
    mission = write_mission(
        tmp_path / "long.yaml",
        route=trims({"length": 10_000}),
        wind=WIND,
        population={"file": people, "units": "count"},
        events={"parachute": PLAIN_EVENT},
        resolution={"draws": 2**20, "spacing": 0.1},
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen([executable, "assess", mission, "--threads=1"], cwd=tmp_path, **pipes) as process:
        try:
            said = next((text for text in process.stderr if not text.startswith("Compiling")), "")
        finally:
            process.kill()
        assert re.fullmatch(r"long\.yaml: this will take about \d+ minutes\.\n", said)
        assert process.stdout.read() == ""
    assert not list(tmp_path.rglob("summary.json"))


@pytest.mark.slow
@pytest.mark.parametrize(("flag", "says"), [("--json", True), ("--quiet", False)])
def test_only_quiet_keeps_it_from_saying_so(write_mission, tmp_path, flag, says):
    arguments = [sys.executable, "-c", IMPATIENT, "assess", write_mission(), flag]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True)
    assert done.stderr.count("mission.yaml: this will take about 1 minute.\n") == int(says)
    assert "will take" not in done.stdout


def test_a_long_loiter_with_maps_is_expected_to_be_long(write_mission):
    """Every lap adds its impacts to the search for the highest individual risk."""
    circling = trims({"speed": 5, "turn_rate": 20, "duration": 14_400})
    events = {"ballistic": PLAIN_EVENT, "parachute": PLAIN_EVENT}
    case = read_case(write_mission(aircraft=COPTER | {"endurance": 20_000}, route=circling, events=events), [])
    assert expected_seconds(case, 1, maps=False) < LONG < expected_seconds(case, 1, maps=True)


def test_a_short_run_says_nothing_of_its_time(command, write_mission):
    done = command("assess", write_mission())
    assert done.returncode == 0 and "will take" not in done.stderr + done.stdout


@pytest.mark.parametrize(("seconds", "span"), [(59, None), (61, "1 minute"), (290, "5 minutes"), (9000, "2.5 hours")])
def test_the_time_in_words_comes_before_the_work(capsys, seconds, span):
    with Output(as_json=False, quiet=False).progress("city.yaml", seconds):
        assert capsys.readouterr() == ("", f"city.yaml: this will take about {span}.\n" if span else "")


def announced(shares, is_compiling=False):
    """For work with no estimate that has those shares done, one every 3 s: when it spoke, and the seconds it gave."""
    now, said = 0, []
    forecast = Forecast(lambda left: said.extend([now, left]), 0, lambda: now)
    forecast.is_compiling = is_compiling
    for share in shares:
        now += 3
        forecast.note(share)
    return said


def test_work_with_no_estimate_is_judged_by_its_pace_and_announced_once():
    assert announced([n / 100 for n in range(1, 101)]) == pytest.approx([3, 297])
    assert announced([n / 15 for n in range(1, 16)]) == []


def test_a_slow_start_while_compiling_is_not_taken_for_the_pace():
    assert announced([0.01, 0.5, 1], is_compiling=True) == []
    assert announced([0.01, 0.02, 0.03], is_compiling=True) == pytest.approx([6, 294])


def test_too_many_figures_are_refused_and_nothing_is_written(command, write_mission, tmp_path):
    """20 million figures, over 20 events with 5 each and one for each of 95 zones, leave 10,000 path samples."""
    places = [moved(*OPEN_SEA, 0, 100 * n) for n in range(95)]
    mission = write_mission(
        route=trims({"length": 20_000}),
        population={
            "density": 50,
            "zones": [{"lat": lat, "lon": lon, "radius": 20, "people": 9} for lat, lon in places],
        },
        events={f"fall{n}": PLAIN_EVENT | {"model": "ballistic"} for n in range(20)},
        resolution={"spacing": 1},
    )
    done = command("assess", mission)
    assert done.returncode == 2 and done.stdout == ""
    assert re.search(r"needs 20,\d{3} path samples, over the limit of 10,000 for so many events, zones", done.stderr)
    assert "Raise resolution.spacing" in done.stderr
    assert list(tmp_path.iterdir()) == []
    assert command("check", mission, "--set", "resolution.spacing=2.5").returncode == 0
