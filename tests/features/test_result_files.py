import copy
import csv
import hashlib
import json
import subprocess
import sys

import pytest
import xarray as xr
from markdown_it import MarkdownIt

from groundrisk_cli import __version__
from groundrisk_cli.engine.preparation.case import read_case
from groundrisk_cli.features.assess.compute import assess_case
from groundrisk_cli.features.assess.files import result_files, write_results
from groundrisk_cli.features.assess.saved import read_saved
from tests.support import PAPER_EVENTS, PLAIN_EVENT, ROOT, WIND, codes


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def results(command, tmp_path):
    done = command("assess", ROOT / "sample_missions/kolding-aalborg.yaml", "--json")
    assert done.returncode == 0
    return tmp_path / "results/kolding-aalborg", json.loads(done.stdout)


def test_the_files_agree_with_each_other(results):
    folder, summary = results
    assert sorted(path.name for path in folder.iterdir()) == [
        "legs.csv",
        "risk.nc",
        "summary.csv",
        "summary.json",
        "summary.md",
    ]
    assert json.loads((folder / "summary.json").read_text()) == summary
    with xr.open_dataset(folder / "risk.nc", decode_times=False) as series:
        assert series["fatality_rate"].dims == series["strike_rate"].dims == ("time", "event")
        assert list(series["event"].values) == list(PAPER_EVENTS)
        for name, event in summary["events"].items():
            means = series.sel(event=name)[["fatality_rate", "strike_rate"]].weighted(series["duration"]).mean()
            assert means["fatality_rate"] == pytest.approx(event["fatalities_per_hour"])
            assert means["strike_rate"] == pytest.approx(event["strikes_per_hour"])
        assert series["fatality_rate"].sum("event").max() == pytest.approx(summary["peak_fatalities_per_hour"])
        assert series["time"].values == pytest.approx((series["duration"].cumsum() - series["duration"] / 2).values)
        assert series["distance"].values == pytest.approx(21 * series["time"].values)
        assert [series[name][0] for name in ("lat", "lon", "height")] == pytest.approx([55.5546, 9.4792, 21], rel=0.03)
        route = ROOT / "sample_missions/kolding_aalborg_original.csv"
        assert json.loads(series.attrs["input_sha256"])[str(route)] == hashlib.sha256(route.read_bytes()).hexdigest()
        assert json.loads(series.attrs["mission"])["aircraft"]["endurance"] == 14_400
        assert series.attrs["version"] == __version__
        assert "screening only" in series.attrs["comment"]
    legs = rows(folder / "legs.csv")
    events = rows(folder / "summary.csv")
    assert len(legs) == 67
    for table in (legs, events):
        assert sum(float(row["fatalities_per_flight"]) for row in table) == pytest.approx(
            summary["fatalities_per_flight"]
        )
        assert {row["note"] for row in table} == {"screening only"}
    page = (folder / "summary.md").read_text(encoding="utf-8")
    assert "screening only" in page
    assert "GeoNames" in page


def test_risk_nc_passes_the_cf_check(results, check_cf):
    check_cf(results[0] / "risk.nc")


def test_so_does_one_with_classes(command, tmp_path, check_cf):
    assert command("assess", ROOT / "sample_missions/lum-flexrotor.yaml", "--out", ".").returncode == 0
    check_cf(tmp_path / "risk.nc")


def test_names_stay_text_in_every_output(command, write_mission, tmp_path):
    name = "[bold red]A[/] *b* <i>c</i> [d](e) :smile: `f`"
    event = "=1+1;=2|_x_ [/b] ø"
    mission = write_mission(name=name, wind=WIND, events={event: PLAIN_EVENT | {"model": "glide", "lethal_area": 1}})
    for verb in ("check", "assess"):
        done = command(verb, mission)
        assert name in done.stdout
        assert event in done.stdout
        assert event in done.stderr
    folder = tmp_path / "results/mission"
    assert rows(folder / "summary.csv")[0]["event"] == "'=1+1;'=2|_x_ [/b] ø"
    tokens = MarkdownIt("commonmark").enable("table").parse((folder / "summary.md").read_text(encoding="utf-8"))
    texts = [token.children[0].content for token in tokens if token.children and len(token.children) == 1]
    assert name in texts
    assert event in texts
    with xr.open_dataset(folder / "risk.nc") as series:
        assert (series.attrs["title"], series["event"].item()) == (name, event)


def test_writing_changes_nothing_in_the_assessment(write_mission, tmp_path):
    case = read_case(write_mission(), [])
    result = assess_case(case, None)
    as_made = copy.deepcopy(result.summary)
    write_results(result_files(result, case), tmp_path)
    assert result.summary == as_made
    assert list(json.loads((tmp_path / "summary.json").read_text())) == [*as_made, "files"]


def test_risk_nc_is_the_same_with_a_baseline(command, write_mission, tmp_path):
    command("assess", write_mission(name="Another"), "--out", "baseline")
    mission = write_mission()
    command("assess", mission, "--out", "alone")
    summary = json.loads(command("assess", mission, "--baseline", "baseline", "--out", "held", "--json").stdout)
    assert "baseline_differs" in codes(summary)
    assert list(summary)[-3:] == ["version", "baseline", "files"]
    with xr.open_dataset(tmp_path / "alone/risk.nc") as alone, xr.open_dataset(tmp_path / "held/risk.nc") as held:
        assert held.identical(alone)
    assert read_saved(tmp_path / "held").summary == summary


@pytest.mark.slow
def test_maps_alone_import_no_page():
    script = (
        "import sys\n"
        "from pathlib import Path\n"
        "from groundrisk_cli.cli.without_dask import hide_dask\n"
        "hide_dask()\n"  # as the command does: Dask would import Jinja2
        "from groundrisk_cli.cli import batch, operation\n"
        "from groundrisk_cli.features.assess.job import AssessJob, AssessOptions\n"
        "options = AssessOptions(overrides=sys.argv[2:], baseline=None, maps=True, report=False)\n"
        "AssessJob(Path(sys.argv[1]), options)(threads=1)\n"
        "print(*sys.modules)"
    )
    mission = ROOT / "sample_missions/delivery.yaml"
    overrides = ["sora={arc: b}", "population={density: 100}", "resolution.draws=1024"]
    done = subprocess.run(
        [sys.executable, "-c", script, mission, *overrides], capture_output=True, text=True, check=True
    )
    modules = done.stdout.split()
    assert "groundrisk_cli.features.sora.map_data" in modules
    assert "jinja2" not in modules
    assert [name for name in modules if name.startswith("groundrisk_cli.") and name.endswith(".page")] == []
