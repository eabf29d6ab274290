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
from groundrisk_cli.features.assess.corrections import corrected_summary
from groundrisk_cli.features.assess.saved import read_saved
from tests.support import by_event

VERSIONS = sorted(Path(__file__).parent.glob("[0-9]*"))


def read_summary(folder):
    return json.loads((folder / "summary.json").read_text())


def csv_headings(path):
    return next(csv.reader(path.read_text().splitlines()))


def keys(data, prefix=""):
    """Every dotted key in some JSON."""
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
    assert keys(read_summary(stored)) <= keys(summary)
    for table in ("summary.csv", "legs.csv"):
        assert set(csv_headings(stored / table)) <= set(csv_headings(tmp_path / table))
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
    assert by_event(read_summary(tmp_path)) == pytest.approx(by_event(read_summary(stored)), rel=0.01)
    for path in stored.iterdir():
        assert path.suffix == ".yaml" or layout(path) <= layout(tmp_path / path.name), path.name


@pytest.mark.slow
@pytest.mark.parametrize(
    "stored", [*VERSIONS, *sorted(Path(__file__).parent.glob("*/maps"))], ids=lambda path: path.name
)
def test_stored_results_give_a_report_and_a_comparison(command, tmp_path, stored):
    assert command("report", stored, "--out", ".").returncode == 0
    figure = read_summary(stored)["fatalities_per_hour"]
    assert f'id="fatalities_per_hour" data-value="{figure!r}"' in (tmp_path / "report.html").read_text()
    assert command("assess", stored / "mission.yaml", "--maps", "--out", "now").returncode == 0
    comparison = json.loads(command("compare", stored, "now", "--json").stdout)
    assert comparison["figures"][0]["change"] == pytest.approx(0, abs=0.01)
    assert keys(read_summary(stored)) <= keys(read_summary(tmp_path / "now"))
    for path in stored.glob("*.geojson"):
        assert layout(path) <= layout(tmp_path / "now" / path.name)


@pytest.mark.slow
@pytest.mark.parametrize("stored", sorted(Path(__file__).parent.glob("*/sweeps")))
def test_a_stored_sweep_is_finished_and_no_name_is_lost(command, tmp_path, stored):
    for name in ("mission.yaml", "finished.sqlite"):
        shutil.copy(stored / name, tmp_path)
    done = command("sweep", "mission.yaml", "--vary", "population.density=10:30:10", "--out", ".", "--json")
    # Its two finished cases have no numerical error, so their verdicts cannot be trusted and they are calculated again.
    assert (done.returncode, json.loads(done.stdout)["reused"]) == (0, 0)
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
    assert read_summary(stored)["limits"][0]["status"] == "met"
    assert command("report", stored, "--out", ".").returncode == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert 'class="verdict exceeded"' in page and 'class="verdict met"' not in page
    assert "sora_containment_out_of_scope" in page
    for name in ("mission.yaml", "finished.sqlite"):
        shutil.copy(stored / name, tmp_path)
    done = command("sweep", "mission.yaml", "--set=limits.sail=IV", "--vary=sora.arc=b,c", "--out", ".", "--json")
    assert (done.returncode, json.loads(done.stdout)["reused"]) == (3, 0)  # its results have been corrected since
    rows = csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines())
    assert [row["status"] for row in rows] == ["exceeded", "met"]


def screening_severities(summary):
    return [entry["severity"] for entry in summary["warnings"] if entry["code"] == "screening_only"]


@pytest.mark.parametrize(
    ("figures", "stored_severity", "severity"),
    [
        ({"screening_share": 0.0009}, {}, "note"),
        ({"screening_share": 0.001}, {}, "warning"),
        ({"screening_share": 0.0009, "fatalities_per_hour_without_idle": 1e-6}, {}, "warning"),
        ({"screening_share": 0.0009}, {"severity": "warning"}, "warning"),
    ],
)
def test_stored_screening_is_a_note_only_if_the_summary_shows_that_it_is_slight(
    tmp_path, figures, stored_severity, severity
):
    stored = Path(__file__).parent / "1"
    summary = read_summary(stored) | figures
    summary["warnings"].insert(0, {"code": "screening_only", "message": "Some rests on builtin."} | stored_severity)
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    shutil.copy(stored / "risk.nc", tmp_path)
    corrected = read_saved(tmp_path).summary
    assert screening_severities(corrected) == [severity]
    severities = [entry["severity"] for entry in corrected["warnings"]]
    assert severities == sorted(severities, reverse=True)  # warnings before notes


def test_stored_screening_of_sora_stays_a_warning_whatever_the_risk_rests_on():
    summary = read_summary(Path(__file__).parent / "1/out-of-scope")
    about_risk = {"code": "screening_only", "message": "under 0.1% of the risk rests on the builtin population"}
    about_sora = {"code": "screening_only", "message": "80.0% of these people are from builtin"}
    summary["warnings"] += [about_risk, about_sora]
    summary["sora"]["warnings"].append(about_sora)
    corrected = corrected_summary(summary)
    assert about_sora | {"severity": "warning"} in corrected["warnings"]
    assert about_risk | {"severity": "note"} in corrected["warnings"]
    assert screening_severities(corrected["sora"]) == ["warning"]


def test_a_correction_leaves_the_stored_summary_as_it_was():
    stored = Path(__file__).parent / "1/out-of-scope"
    summary = read_summary(stored)
    corrected = corrected_summary(summary)
    assert corrected["limits"][0]["status"] == corrected["sora"]["limits"][0]["status"] == "exceeded"
    assert corrected["sora"]["category"] == "outside_sora"
    assert summary == read_summary(stored)
