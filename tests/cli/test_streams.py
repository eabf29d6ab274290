"""Standard output and standard error that are closed or full."""

import json
import subprocess
from pathlib import Path

import pytest

needs_a_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no /dev/full")
pytestmark = pytest.mark.posix


@pytest.fixture
def shell(executable, write_mission, tmp_path):
    """Runs a line in a folder whose mission exceeds its limit, and draws a warning."""
    write_mission(tmp_path / "m.yaml", limits={"fatalities_per_hour": 0, "fatalities_per_flight": 2})
    return lambda line: subprocess.run(
        f"'{executable}' {line}", shell=True, cwd=tmp_path, capture_output=True, text=True
    )


def risk(folder):
    return json.loads((folder / "summary.json").read_text())["fatalities_per_hour"]


@pytest.mark.slow
@pytest.mark.parametrize("closing", [">&-", "2>&-", "<&- >&- 2>&-"])
def test_a_closed_stream_keeps_the_results_and_the_exit_code(shell, tmp_path, closing):
    done = shell(f"assess m.yaml {closing}")
    assert done.returncode == 3 and "error" not in done.stderr
    assert ("EXCEEDED" in done.stdout) == (closing == "2>&-") and "warning:" not in done.stdout
    assert risk(tmp_path / "results/m") == pytest.approx(1e-6)


@needs_a_full_device
def test_with_standard_output_full_every_mission_is_written_and_that_is_said(shell, write_mission, tmp_path):
    write_mission(tmp_path / "n.yaml")
    done = shell("assess m.yaml n.yaml --json > /dev/full")
    assert done.returncode == 1 and "left as they were" not in done.stderr
    assert "No space left on device. The results were written to results/m, results/n." in done.stderr
    assert "A limit is exceeded." in done.stderr
    assert [risk(tmp_path / "results" / name) for name in "mn"] == pytest.approx([1e-6, 1e-6])


@needs_a_full_device
@pytest.mark.parametrize("line", ["--help", "data list"])
def test_what_writes_no_results_claims_none(shell, line):
    done = shell(f"{line} > /dev/full")
    assert done.returncode == 1 and "No space left" in done.stderr
    assert "results" not in done.stderr and "Traceback" not in done.stderr


@needs_a_full_device
def test_lost_warnings_spoil_a_pass_but_not_the_results(shell, tmp_path):
    assert shell("assess m.yaml --set limits.fatalities_per_hour=1 2> /dev/full").returncode == 1
    assert shell("assess m.yaml 2> /dev/full").returncode == 3
    assert risk(tmp_path / "results/m") == pytest.approx(1e-6)
