import json
import os
import subprocess
import sys

import pytest

from tests.support import ROOT

SAMPLES = sorted(path.stem for path in (ROOT / "sample_missions").glob("*.yaml"))


@pytest.mark.parametrize("flags", [["--help"], ["--version"], ["assess", "--help"], ["init"]])
def test_light_commands_import_neither_numba_nor_xarray(command, flags):
    done = command(*flags, env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "typer" in imported
    assert not imported & {"numba", "xarray"}


def test_a_local_run_does_not_import_dask(command, write_mission):
    done = command("assess", write_mission(), env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "xarray" in imported and not imported & {"dask.base", "distributed"}


@pytest.mark.slow
@pytest.mark.parametrize("sample", SAMPLES)
def test_each_sample_is_copied_and_runs(command, sample):
    assert command("init", sample, "--out", "new").returncode == 0
    done = command("assess", "new/mission.yaml")
    assert done.returncode == 0
    for shown in ("fatalities per flight hour", "Worst stretches", "along the route", "Assumptions"):
        assert shown in done.stdout
    assert ("Screening only" in done.stdout) == ("Population: builtin" in done.stdout)


def test_init_overwrites_nothing_and_leaves_nothing_half_done(command, tmp_path):
    (tmp_path / "kolding_aalborg_original.csv").write_text("mine")
    done = command("init", "kolding-aalborg")
    assert (done.returncode, "exists already" in done.stderr) == (2, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("kolding_aalborg_original.csv", "mine")]


def test_check_reports_the_reading_and_writes_nothing(command, tmp_path):
    done = command("check", ROOT / "sample_missions/kolding-aalborg.yaml", "--json")
    reading = json.loads(done.stdout)
    assert reading["distance_m"] == pytest.approx(177_559, abs=1)
    assert reading["duration_s"] == pytest.approx(177_559 / 21, abs=0.1)
    assert len(reading["waypoints"]) == 68
    assert [warning["code"] for warning in reading["warnings"]] == ["small_lethal_area"]
    assert "11.9 m2" in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("limits", "population", "code", "status"),
    [
        ({"fatalities_per_hour": 1.01e-6}, {"density": 50}, 0, "met"),
        ({"fatalities_per_hour": 0.99e-6}, {"density": 50}, 3, "exceeded"),
        ({"fatalities_per_flight": 1e-8}, {"density": 50}, 3, "exceeded"),
        ({"peak_fatalities_per_hour": 0.99e-6}, {"density": 50}, 3, "exceeded"),
        ({"fatalities_per_hour": 1}, "builtin", 4, "inconclusive"),
        ({"fatalities_per_hour": 1e-12}, "builtin", 3, "exceeded"),
        ({"fatalities_per_hour": 1, "accept_screening": True}, "builtin", 0, "met"),
    ],
)
def test_limits_set_the_exit_code(command, write_mission, tmp_path, limits, population, code, status):
    done = command("assess", write_mission(limits=limits, population=population), "--out", "here")
    assert done.returncode == code
    assert status.upper() in done.stdout
    assert json.loads((tmp_path / "here/summary.json").read_text())["limits"][0]["status"] == status


@pytest.mark.parametrize(
    "flags",
    [
        ["--set", "aircraft.mass=-1"],
        ["--set", "oops"],
        ["--threads", "0"],
        ["--tolerance", "5%"],
        ["--baseline", "none.json"],
        ["--out", "/dev/null/x"],
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(command, write_mission, tmp_path, flags):
    done = command("assess", write_mission(), "--json", *flags)
    assert (done.returncode, done.stdout) == (2, "")
    assert not list(tmp_path.iterdir())


def test_one_bad_mission_does_not_stop_the_rest(command, write_mission, tmp_path):
    write_mission(tmp_path / "a/m.yaml", limits={"fatalities_per_hour": 1e-9})
    write_mission(tmp_path / "b/m.yaml", population={"density": 100})
    done = command("assess", "a/m.yaml", "missing.yaml", "b/m.yaml", "--json")
    first, failed, last = map(json.loads, done.stdout.splitlines())
    assert done.returncode == 2
    assert [first["fatalities_per_hour"], last["fatalities_per_hour"]] == pytest.approx([1e-6, 2e-6])
    assert "cannot be read" in failed["errors"][0]
    assert json.loads((tmp_path / "results/b-m/summary.json").read_text()) == last
    assert command("assess", "b/m.yaml", "a/m.yaml", "--out", "o").returncode == 3
    for folder in ("o", "results"):
        assert sorted(path.name for path in (tmp_path / folder).iterdir()) == ["a-m", "b-m"]


@pytest.mark.slow
def test_a_baseline_gates_the_exit_code_and_is_never_overwritten(command, write_mission, tmp_path):
    mission = write_mission()
    command("assess", mission, "--out", "base")
    kept = (tmp_path / "base/summary.json").read_bytes()

    def code(*flags):
        return command("assess", mission, "--baseline", "base/summary.json", *flags).returncode

    assert code("--tolerance", "0%") == 0
    assert code("--set", "population.density=52") == 0
    assert code("--set", "population.density=53") == 3
    assert code("--set", "route.speed=15") == 3  # the same per hour, more per flight
    assert code("--set", "population.density=53", "--tolerance", "10%") == 0
    assert code("--tolerance", "10") == 2
    assert code("--out", "base/../base", "--set", "population.density=1") == 2
    assert (tmp_path / "base/summary.json").read_bytes() == kept


def test_results_never_replace_an_input(command, write_mission, tmp_path):
    (tmp_path / "legs.csv").write_text("lat,lon,height\n56,9,50\n56.01,9,50\n")
    write_mission(tmp_path / "m.yaml", route={"file": "legs.csv"})
    done = command("assess", "m.yaml", "--out", ".")
    assert (done.returncode, "would overwrite legs.csv" in done.stderr) == (2, True)


def test_piped_output_has_no_colour_or_progress_in_any_encoding(command, write_mission):
    mission = write_mission(name="Tørring 東京")
    done = command("assess", mission, env={"PYTHONIOENCODING": "ascii", "FORCE_COLOR": "1"})
    assert done.returncode == 0
    assert "1.00e-6 fatalities per flight hour" in done.stdout
    assert not {"\x1b", "\r"} & set(done.stdout + done.stderr)
    quiet = command("assess", mission, "--quiet")
    assert (quiet.returncode, quiet.stdout, quiet.stderr) == (0, "", "")


@pytest.mark.posix
def test_a_terminal_gets_colour_and_a_progress_bar(executable, write_mission, tmp_path):
    ours, theirs = os.openpty()
    env = {key: value for key, value in os.environ.items() if key != "NO_COLOR"} | {"TERM": "xterm", "PYTHONUTF8": "1"}
    with subprocess.Popen([executable, "assess", write_mission()], cwd=tmp_path, env=env, stdout=theirs, stderr=theirs):
        os.close(theirs)
        shown = b""
        try:
            while part := os.read(ours, 4096):
                shown += part
        except OSError:
            os.close(ours)
    assert "━".encode() in shown
    assert b"\x1b[1;36m1.00e-6" in shown


def test_a_closed_pipe_keeps_the_exit_code(executable, write_mission, tmp_path):
    arguments = [executable, "assess", write_mission(limits={"fatalities_per_hour": 0})]
    with subprocess.Popen(arguments, cwd=tmp_path, stdout=subprocess.PIPE) as process:
        process.stdout.close()
    assert process.returncode == 3


def test_the_public_python_names():
    program = "import groundrisk_cli as g; print(*[getattr(g, name) and name for name in g.__all__])"
    names = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.split()
    assert names == ["Assessment", "InputError", "Mission", "__version__", "assess", "load_mission", "sweep"]


def test_another_population_or_mission_than_before_is_said(command, write_mission, tmp_path):
    first, second = (write_mission(tmp_path / folder / "m.yaml") for folder in "ab")
    command("assess", first)
    (tmp_path / "base.json").write_bytes((tmp_path / "results/m/summary.json").read_bytes())
    assert "now replaced" not in command("assess", first).stderr
    done = command("assess", second, "--baseline", "base.json", "--set", "population=builtin")
    assert "The baseline rests on another population" in done.stderr
    assert f"held the results of {first}" in done.stderr


def test_the_page_lists_the_inputs_that_lower_the_risk(command, write_mission, tmp_path):
    command("assess", write_mission(), "--out", ".", "--set", "events.ballistic.exposed=30%")
    page = (tmp_path / "summary.md").read_text()
    assert "| events.ballistic.exposed | 0.3 |" in page
    assert "| population.density | 50 |" in page
