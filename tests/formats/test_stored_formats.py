"""What an earlier release stored must still open. The numbered folders are never edited."""

import csv
import json
import re
import shutil
from pathlib import Path

import pytest
import rasterio
import xarray as xr

from groundrisk_cli import assess, load_mission
from tests.support import by_event

VERSIONS = sorted(Path(__file__).parent.glob("[0-9]*"))


def keys(data, prefix=""):
    if isinstance(data, list):
        return {key for item in data for key in keys(item, prefix)}
    if isinstance(data, dict):
        return {key for name, value in data.items() for key in {prefix + name, *keys(value, f"{prefix}{name}.")}}
    return set()


@pytest.mark.parametrize("stored", VERSIONS, ids=lambda path: path.name)
def test_a_stored_mission_runs_against_its_stored_baseline_and_no_name_is_lost(command, tmp_path, stored):
    done = command("assess", stored / "mission.yaml", "--baseline", stored / "summary.json", "--json", "--out", ".")
    assert done.returncode == 0
    summary = json.loads(done.stdout)
    assert summary["fatalities_per_hour"] == pytest.approx(1.5e-6)
    assert keys(json.loads((stored / "summary.json").read_text())) <= keys(summary)
    for table in ("summary.csv", "legs.csv"):
        before, now = (next(csv.reader((folder / table).read_text().splitlines())) for folder in (stored, tmp_path))
        assert set(before) <= set(now)
    with xr.open_dataset(stored / "risk.nc") as before, xr.open_dataset(tmp_path / "risk.nc") as now:
        assert set(before.attrs) <= set(now.attrs)
        for name, variable in before.variables.items():
            assert (now[name].dims, now[name].attrs.get("units")) == (variable.dims, variable.attrs.get("units"))


def layout(path):
    """The keys, columns or variables of a file."""
    if path.suffix == ".nc":
        with xr.open_dataset(path) as dataset:
            return {*dataset.variables, *dataset.attrs}
    if path.suffix == ".csv":
        return set(path.read_text().partition("\n")[0].split(","))
    return set(re.findall(r'"(\w+)":', path.read_text()))


@pytest.mark.slow
@pytest.mark.parametrize("stored", sorted(Path(__file__).parent.glob("*/studies")))
def test_stored_studies_run_again_and_no_name_is_lost(command, tmp_path, stored):
    calls = {
        "assess": ["--baseline", stored],
        "simulate": ["--runs", 1],
        "envelope": [],
        "footprint": ["--event", "parabolic"],
    }
    for verb, flags in calls.items():
        assert command(verb, stored / "mission.yaml", "--out", ".", *flags).returncode == 0
    before, now = (json.loads((folder / "summary.json").read_text()) for folder in (stored, tmp_path))
    assert by_event(now) == pytest.approx(by_event(before), rel=0.01)
    for path in stored.iterdir():
        assert path.suffix == ".yaml" or layout(path) <= layout(tmp_path / path.name), path.name


@pytest.mark.slow
@pytest.mark.parametrize(
    "stored", [*VERSIONS, *sorted(Path(__file__).parent.glob("*/maps"))], ids=lambda path: path.name
)
def test_stored_results_give_a_report_and_a_comparison(command, tmp_path, stored):
    assert command("report", stored, "--out", ".").returncode == 0
    figure = json.loads((stored / "summary.json").read_text())["fatalities_per_hour"]
    assert f'id="fatalities_per_hour" data-value="{figure!r}"' in (tmp_path / "report.html").read_text()
    assert command("assess", stored / "mission.yaml", "--maps", "--out", "now").returncode == 0
    assert json.loads(command("compare", stored, "now", "--json").stdout)["figures"][0]["change"] == pytest.approx(
        0, abs=0.01
    )
    assert keys(json.loads((stored / "summary.json").read_text())) <= keys(
        json.loads((tmp_path / "now/summary.json").read_text())
    )
    for path in stored.glob("*.geojson"):
        assert layout(path) <= layout(tmp_path / "now" / path.name)


@pytest.mark.slow
@pytest.mark.parametrize("stored", sorted(Path(__file__).parent.glob("*/sweeps")))
def test_a_stored_sweep_is_finished_and_no_name_is_lost(command, tmp_path, stored):
    for name in ("mission.yaml", "finished.sqlite"):
        shutil.copy(stored / name, tmp_path)
    done = command("sweep", "mission.yaml", "--vary", "population.density=10:30:10", "--out", ".", "--json")
    assert json.loads(done.stdout)["reused"] == 2
    with xr.open_dataset(tmp_path / "sweep.nc") as now:
        assert now["fatalities_per_hour"].values == pytest.approx([2e-7, 4e-7, 6e-7])
    assert command("sensitivity", "mission.yaml", "--vary", "events.ballistic.rate=0:1", "--out", ".").returncode == 0
    for path in stored.glob("s*"):
        assert layout(path) <= layout(tmp_path / path.name), path.name


@pytest.mark.slow
@pytest.mark.parametrize("stored", sorted(Path(__file__).parent.glob("*/routing")))
def test_a_stored_route_keeps_its_risk_and_no_name_is_lost(command, tmp_path, stored):
    for verb, out in (("sora", "."), ("map", "."), ("reroute", "new")):
        assert command(verb, stored / "mission.yaml", "--out", out).returncode == 0
    for path in (path.relative_to(stored) for path in stored.rglob("*") if path.suffix in (".json", ".csv", ".plan")):
        assert layout(stored / path) <= layout(tmp_path / path), path
    with rasterio.open(stored / "risk_map.tif") as before, rasterio.open(tmp_path / "risk_map.tif") as now:
        assert (before.descriptions, before.units) == (now.descriptions, now.units)
    seconds = 445.37 / 10 + 20  # 0.004 degrees of latitude at 10 m/s, and the wait
    for name in ("route.csv", "route.plan", "route.kml"):
        summary = assess(load_mission(stored / "new/mission.yaml", {"route.file": name})).summary
        assert summary["fatalities_per_flight"] == pytest.approx(1e-6 * seconds / 3600, rel=1e-3)


@pytest.mark.parametrize("stored", sorted(Path(__file__).parent.glob("*/out-of-scope")))
def test_a_stored_sail_that_was_wrongly_met_is_not_repeated(command, tmp_path, stored):
    assert json.loads((stored / "summary.json").read_text())["limits"][0]["status"] == "met"
    assert command("report", stored, "--out", ".").returncode == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert 'class="verdict exceeded"' in page and 'class="verdict met"' not in page
    assert "sora_containment_out_of_scope" in page
    for name in ("mission.yaml", "finished.sqlite"):
        shutil.copy(stored / name, tmp_path)
    done = command("sweep", "mission.yaml", "--set=limits.sail=IV", "--vary=sora.arc=b,c", "--out", ".", "--json")
    assert (done.returncode, json.loads(done.stdout)["reused"]) == (3, 2)
    assert [row["status"] for row in csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines())] == [
        "exceeded",
        "met",
    ]
