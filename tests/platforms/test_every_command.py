"""Each command once, from a cold start, in a folder whose name no single code page of Windows can hold.

The ground has 50 people per km2, so each event's risk is 0.001 per hour x 20 m2 x 50 per km2 = 1e-6 per hour.
"""

import json
import os
import subprocess
import sysconfig

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr

from tests import route_files
from tests.support import OPEN_SEA, PENGUIN, PLAIN_EVENT, line, local_crs, raster_around, write_features

pytestmark = pytest.mark.slow
NAME = "Tørring Łódź 東京"
ROUTE = line(*OPEN_SEA, 0, 1000)


@pytest.fixture(scope="module")
def folder(tmp_path_factory, write_mission):
    folder = tmp_path_factory.mktemp("home") / NAME
    folder.mkdir()
    (folder / "flåde.kml").write_text(route_files.kml(ROUTE), encoding="utf-8")
    write_mission(
        folder / "mission.yaml",
        name=NAME,
        aircraft=PENGUIN | {"max_speed": 30},
        route={"file": "flåde.kml"},
        population={
            "file": raster_around(folder / "tæthed.tif", np.full((200, 200), 50, "float32"), *OPEN_SEA, 100),
            "units": "per_km2",
        },
        wind={"speed": {"mean": 4, "sd": 1}, "from": 250},
        sora={"arc": "b"},
        resolution={"draws": 2048},
    )
    return folder


@pytest.fixture(scope="module")
def groundrisk(executable, folder):
    """Gives standard output. The encodings are the system's own."""

    def call(*arguments):
        env = {key: value for key, value in os.environ.items() if key != "PYTHONUTF8"}
        done = subprocess.run([executable, *arguments], cwd=folder, env=env, capture_output=True, timeout=600)
        errors = done.stderr.decode(errors="replace")
        assert done.returncode == 0 and "Warning" not in errors, errors  # no library may warn, either
        return done.stdout.decode(errors="replace")

    return call


@pytest.fixture(scope="module")
def result(groundrisk):
    return lambda *arguments: json.loads(groundrisk(*arguments, "--json"))


def test_help_and_version(groundrisk):
    assert "Usage: groundrisk assess [OPTIONS] MISSION..." in groundrisk("assess", "--help")
    assert "Lower the risk:" in groundrisk("--help")
    assert groundrisk("--version").startswith("groundrisk ")


def test_init_and_check(groundrisk, result):
    groundrisk("init", "--route", "flåde.kml", "--out", "ny")
    assert result("check", "ny/mission.yaml")["distance_m"] == pytest.approx(1000, abs=0.1)


def test_assess_report_and_compare(groundrisk, result, folder):
    assert "1.00e-6 fatalities per flight hour" in groundrisk("assess", "mission.yaml", "--report")
    groundrisk("report", "results/mission", "--out", "igen")
    page = (folder / "results/mission/report.html").read_text(encoding="utf-8")
    assert NAME in page and page == (folder / "igen/report.html").read_text(encoding="utf-8")
    groundrisk("assess", "mission.yaml", "--set", "events.ballistic.rate=0.003", "--out", "værre")
    assert result("compare", "results/mission", "værre")["figures"][0]["change"] == pytest.approx(2)


def test_people_in_netcdf_over_terrain_with_a_station_record(result, folder, tmp_path):
    places = {"lat": OPEN_SEA[0] + np.linspace(-0.2, 0.2, 41), "lon": OPEN_SEA[1] + np.linspace(-0.2, 0.2, 41)}
    xr.DataArray(np.full((41, 41), 50.0), places, name="people").to_netcdf(tmp_path / "people.nc")
    (tmp_path / "people.nc").replace(folder / "folketælling.nc")
    raster_around(folder / "højde.tif", np.full((60, 60), 30, "float32"), *OPEN_SEA, 200)
    pd.DataFrame({"speed": [3, 4, 5] * 40, "direction": [240, 250, 260] * 40}).to_excel(folder / "blæst.xlsx")
    changes = (
        "population={file: folketælling.nc, units: per_km2}",
        "terrain={file: højde.tif}",
        "wind={file: blæst.xlsx, units: m/s}",
        f"events={json.dumps(dict.fromkeys(['glide', 'parachute'], PLAIN_EVENT))}",
    )
    summary = result("assess", "mission.yaml", "--out", "net", *(f"--set={change}" for change in changes))
    assert summary["fatalities_per_hour"] == pytest.approx(2e-6, rel=1e-4)


def test_data_with_people_in_polygons(groundrisk, result, folder):
    write_features(folder / "sogn.gpkg", [shapely.box(-5000, -5000, 5000, 5000)], local_crs(*OPEN_SEA), people=[5000])
    polygons = "--set=population={file: sogn.gpkg, units: count}"
    assert "is ready" in groundrisk("data", "fetch", "mission.yaml", polygons)
    summary = result("assess", "mission.yaml", polygons, "--out", "sogn")
    assert summary["fatalities_per_hour"] == pytest.approx(1e-6, rel=1e-3)
    groundrisk("data", "clear")
    assert result("data", "list")["files"] == []


def test_sora(result):
    """Table 2 has class 6 for up to 8 m over 50 per km2 or more, which Table 7 makes SAIL V."""
    found = result("sora", "mission.yaml", "--set=population={density: 60}")
    assert (found["igrc"], found["sail"]) == (6, "V")


def test_map(result):
    assert result("map", "mission.yaml")["bands"]["mean"]["peak"] == pytest.approx(1e-6, rel=1e-3)


def test_reroute(result):
    bent = [ROUTE[0], line(*OPEN_SEA, 45, 700)[1], ROUTE[1]]
    found = result("reroute", "mission.yaml", f"--set=route={json.dumps({'waypoints': bent})}")
    assert found["after"]["distance_m"] == pytest.approx(1000, abs=1)


def test_sweep_in_two_processes(groundrisk, folder):
    groundrisk("sweep", "mission.yaml", "--vary=population.scale=1,2,3", "--threads=2", "--out", "fej")
    assert pd.read_csv(folder / "fej/sweep.csv")["fatalities_per_hour"].tolist() == pytest.approx([1e-6, 2e-6, 3e-6])
    assert (folder / "fej/sweep.nc").read_bytes().startswith(b"\x89HDF")


@pytest.mark.posix  # Dask's own LocalCluster does not start under Wine
def test_sweep_on_a_cluster(groundrisk, folder, monkeypatch):
    from distributed import LocalCluster

    # The worker inherits this path. It must import the installed package, and not the checkout.
    monkeypatch.syspath_prepend(sysconfig.get_path("purelib"))
    with LocalCluster(1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        groundrisk("sweep", "mission.yaml", "--vary=population.scale=1,2", "--scheduler", cluster.scheduler_address)
    table = pd.read_csv(folder / "results/mission/sweep/sweep.csv")
    assert table["fatalities_per_hour"].tolist() == pytest.approx([1e-6, 2e-6])


def test_sensitivity(result):
    """The risk is in proportion to the only value that varies, which so explains all of its spread."""
    found = result("sensitivity", "mission.yaml", "--vary=events.ballistic.rate=0:1")
    assert found["parameters"]["events.ballistic.rate"]["total_order"] == pytest.approx(1, abs=0.02)


def test_footprint(result, folder):
    """In still air a glide from 100 m at a ratio of 12 goes 1,200 m."""
    events = json.dumps({"glide": PLAIN_EVENT})
    found = result("footprint", "mission.yaml", f"--set=events={events}", "--set=wind=null")
    assert found["mean_distance_m"] == pytest.approx(1200, rel=1e-3)
    assert (folder / "results/mission/footprint/footprint.nc").read_bytes().startswith(b"\x89HDF")


def test_envelope(result):
    """With no wind and one glide ratio, a glide reaches no further than the ratio times the height."""
    found = result("envelope", "mission.yaml", "--set=wind=null", "--set=aircraft.glide.ratio=12")
    assert 1000 < found["half_width_m"] <= 1200


def test_simulate(result):
    found = result("simulate", "mission.yaml", "--runs=2", "--set=aircraft=cessna-172")
    assert found["crashed"] == 2
