"""Real processes, killed in mid-run. The cluster is on loopback."""

import csv
import json
import os
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path

import pytest
from distributed import Client

from groundrisk_cli import assess, load_mission, sweep
from tests.support import PAPER_EVENTS, WIND, line, patchwork, raster_around, until

pytestmark = [pytest.mark.slow, pytest.mark.posix]
SPEEDS = list(range(1, 25))
VARY_FLAG = f"--vary=wind.speed.mean={SPEEDS[0] / 2}:{SPEEDS[-1] / 2}:0.5"


@pytest.fixture(scope="module")
def mission(write_mission, tmp_path_factory):
    people = raster_around(tmp_path_factory.mktemp("people") / "people.tif", patchwork(60, 60), -40, -130, 200)
    return write_mission(
        route={"waypoints": line(-40, -130, 30, 1500, 60, 120), "maintains": "heading"},
        population={"file": people, "units": "count"},
        events={name: PAPER_EVENTS[name] for name in ("glide", "parachute")},
        wind=WIND,
        resolution={"draws": 32_768},
    )


@pytest.fixture(scope="module")
def undisturbed(mission):
    return sweep(mission, {"wind.speed.mean": [speed / 2 for speed in SPEEDS]}, threads=1)["fatalities_per_hour"].values


def written(folder):
    return [
        float(row["fatalities_per_hour"]) for row in csv.DictReader((folder / "sweep.csv").read_text().splitlines())
    ]


def finished(folder):
    with suppress(sqlite3.Error), closing(sqlite3.connect(f"file:{folder}/finished.sqlite?mode=ro", uri=True)) as store:
        return store.execute("SELECT count(*) FROM finished").fetchone()[0]
    return 0


def started(stack, *arguments, **options):
    # Tests that run as a background job would hand on their shell's deafness to Ctrl-C.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    process = subprocess.Popen(list(map(str, arguments)), start_new_session=True, preexec_fn=listen, **options)
    stack.enter_context(process)
    stack.callback(process.kill)
    return process


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_sweep_goes_on_where_it_was(command, executable, mission, undisturbed, tmp_path, ending):
    with ExitStack() as stack:
        flags = VARY_FLAG, "--threads", 2, "--out", tmp_path
        first = started(stack, executable, "sweep", mission, *flags, stderr=subprocess.PIPE, text=True)
        until(lambda: finished(tmp_path) >= 3)
        os.killpg(first.pid, ending)
        assert "Traceback" not in first.communicate()[1] and first.returncode != 0
    assert not (tmp_path / "sweep.csv").exists()
    summary = json.loads(command("sweep", mission, *flags, "--json").stdout)
    assert 3 <= summary["reused"] < len(SPEEDS)
    assert written(tmp_path) == undisturbed.tolist()


def test_a_cluster_that_loses_a_worker_gives_the_same_result(command, executable, mission, undisturbed, tmp_path):
    dask, card = Path(sys.executable).with_name("dask"), tmp_path / "scheduler.json"
    common = "--host", "127.0.0.1", "--scheduler-file", card, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with ExitStack() as stack:
        started(stack, dask, "scheduler", "--port", 0, *common, **quiet)
        workers = [started(stack, dask, "worker", "--nthreads", 1, "--no-nanny", *common, **quiet) for _ in range(2)]
        until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        with Client(address) as client:
            client.wait_for_workers(2, 100)
        running = started(
            stack, executable, "sweep", mission, VARY_FLAG, "--scheduler", address, "--out", tmp_path, "-q"
        )
        until(lambda: finished(tmp_path) >= 3)
        workers[0].kill()
        assert finished(tmp_path) < len(SPEEDS)
        assert running.wait(200) == 0
        assert written(tmp_path) == undisturbed.tolist()

        (tmp_path / "bad.yaml").write_text("name: x\n")
        done = command("assess", "bad.yaml", mission, "--set", "wind.speed.mean=2", "--scheduler", address, "--json")
    bad, good = map(json.loads, done.stdout.splitlines())
    assert done.returncode == 2 and "is missing" in bad["errors"][0]
    assert good == json.loads((tmp_path / "results/mission/summary.json").read_text())
    alone = assess(load_mission(mission, {"wind.speed.mean": 2})).summary["fatalities_per_hour"]
    assert good["fatalities_per_hour"] == alone == pytest.approx(undisturbed[3], rel=1e-12)


def test_a_scheduler_that_does_not_answer(command, mission):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        done = command("sweep", mission, VARY_FLAG, "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert done.returncode == 2 and "no scheduler answers" in done.stderr
