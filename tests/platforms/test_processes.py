"""Runs that meet in one folder, and workers whose command is killed."""

import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from tests.support import PAPER_EVENTS, WIND, until

# Writes one file, and stops half way until it reads a line.
WRITER = """
import sys
from pathlib import Path
from groundrisk_cli.output.staged_writes import replace_files
def write(path):
    print("writing", flush=True)
    path.write_text(sys.stdin.readline())
print("started", flush=True)
replace_files(Path("results"), {"summary.json": write}, [])
"""


def writer(folder):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    process = subprocess.Popen([sys.executable, "-c", WRITER], cwd=folder, **pipes)
    assert process.stdout.readline() == "started\n"
    return process


@pytest.mark.parametrize("is_killed", [False, True])
def test_a_second_run_waits_for_the_folder(tmp_path, is_killed):
    with writer(tmp_path) as first:
        assert first.stdout.readline() == "writing\n"
        with writer(tmp_path) as second:
            second.stdin.write("second\n")
            second.stdin.flush()
            with pytest.raises(subprocess.TimeoutExpired):
                second.wait(1)
            if is_killed:
                first.kill()
            else:
                first.communicate("first\n")
            assert second.wait(60) == 0
    assert (first.returncode != 0) == is_killed
    assert [(path.name, path.read_text()) for path in (tmp_path / "results").iterdir()] == [
        ("summary.json", "second\n")
    ]


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def workers_of(process):
    return psutil.Process(process.pid).children(recursive=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [["sweep", "--vary=wind.speed.mean=1:9:0.05"], ["simulate", "--runs=2000", "--set=aircraft=cessna-172"]],
    ids=["sweep", "simulate"],
)
def test_workers_end_when_the_command_alone_is_killed(write_mission, tmp_path, arguments):
    mission = write_mission(events={"glide": PAPER_EVENTS["glide"]}, wind=WIND, resolution={"draws": 2**18})
    # Not groundrisk.exe, whose end takes its own Python with it.
    call = [sys.executable, "-m", "groundrisk_cli", *arguments, mission, "--threads=2"]
    with subprocess.Popen(call, cwd=tmp_path, stderr=subprocess.DEVNULL) as command:
        try:
            until(lambda: command.poll() is not None or len(workers_of(command)) >= 2)
            with pytest.raises(subprocess.TimeoutExpired):
                command.wait(3)  # in which they all get to work
            workers = workers_of(command)
            assert len(workers) >= 2 and all(map(is_alive, workers))
        finally:
            command.kill()
    try:
        until(lambda: not any(map(is_alive, workers)), seconds=60)
    finally:
        for worker in filter(is_alive, workers):
            worker.kill()
