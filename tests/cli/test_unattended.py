"""Kills, full disks, races and damaged caches."""

import json
import os
import signal
import subprocess
import sys

import pytest
import xarray as xr

pytestmark = pytest.mark.posix
# The real command, with a signal sent to itself at the nth call of a function of `os`.
INTERRUPTED = """
import os, sys
name, nth, number = sys.argv.pop(1), int(sys.argv.pop(1)), int(sys.argv.pop(1))
real, calls = getattr(os, name), []
def wrapped(*arguments):
    calls.append(name == "fsync" or "groundrisk-writing" in str(arguments[0]))
    if calls[-1] and sum(calls) == nth:
        os.kill(os.getpid(), number)
    return real(*arguments)
setattr(os, name, wrapped)
from groundrisk_cli.__main__ import main
main()
"""
DOUBLED = ("--set", "population.density=100")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def risks(folder):
    with xr.open_dataset(folder / "risk.nc") as series:
        return float(series["fatality_rate"].max()), json.loads((folder / "summary.json").read_text())[
            "fatalities_per_hour"
        ]


@pytest.fixture
def earlier(command, write_mission, tmp_path):
    mission = write_mission()
    assert command("assess", mission).returncode == 0
    return mission, tmp_path / "results/mission"


@pytest.mark.slow
@pytest.mark.parametrize("nth", [1, 5])
def test_a_run_killed_while_writing_leaves_the_earlier_results(earlier, command, tmp_path, nth):
    mission, folder = earlier
    before = contents(folder)
    arguments = [sys.executable, "-c", INTERRUPTED, "fsync", str(nth), "9", "assess", mission, *DOUBLED]
    assert subprocess.run(arguments, cwd=tmp_path).returncode == -signal.SIGKILL
    assert contents(folder) == before
    assert command("assess", mission).returncode == 0
    assert len(list(folder.iterdir())) == 5


@pytest.mark.slow
def test_a_run_terminated_between_two_renames_finishes_them(earlier, tmp_path):
    mission, folder = earlier
    arguments = [sys.executable, "-c", INTERRUPTED, "replace", "2", "15", "assess", mission, *DOUBLED]
    assert subprocess.run(arguments, cwd=tmp_path).returncode == -signal.SIGTERM
    assert risks(folder) == pytest.approx((2e-6, 2e-6))


@pytest.mark.slow
@pytest.mark.parametrize("room", [0, 20_000])
def test_a_full_disk_leaves_the_earlier_results(earlier, command, room):
    import resource

    mission, folder = earlier
    before = contents(folder)
    done = command(
        "assess", mission, *DOUBLED, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    )
    assert (done.returncode, "disk may be full" in done.stderr) == (1, True)
    assert contents(folder) == before
    assert len(list(folder.iterdir())) == 5


@pytest.mark.slow
def test_runs_at_once_on_a_cold_cache_leave_one_whole_result(executable, command, write_mission, tmp_path):
    mission, cache = write_mission(), {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    options = {
        "cwd": tmp_path,
        "env": os.environ | cache,
        "stdout": subprocess.DEVNULL,
        "stderr": subprocess.PIPE,
        "text": True,
    }
    runs = [
        subprocess.Popen([executable, "assess", mission, "--set", f"population.density={n}"], **options)
        for n in (50, 100)
    ]
    assert "Compiling" in "".join(run.communicate()[1] for run in runs)
    assert [run.returncode for run in runs] == [0, 0]
    in_series, in_summary = risks(tmp_path / "results/mission")
    assert in_series == pytest.approx(in_summary)
    assert command("assess", mission, env=cache).stderr == ""

    damaged = list((tmp_path / "cache").rglob("lethality*.nb?"))
    assert damaged
    for path in damaged:
        path.write_bytes(path.read_bytes()[:40])
    mended = command("assess", mission, env=cache)
    assert (mended.returncode, "Compiling" in mended.stderr) == (0, True)
    assert command("assess", mission, env=cache).stderr == ""
