"""Adds the example model of CONTRIBUTING.md to a copy of the package, as that page says, and uses it.

The spin drops from 100 m at half of the glide speed, in a west wind of 4 m/s. At 16 m/s it drifts 50 m east, and at
6 m/s 133 m. From 100 m east of the route there are 50 people per km2, and before that 10. So the risk is
0.001 per hour x 20 m2 x that density: 2e-7 or 1e-6 per hour.
"""

import json
import re
import shutil
import textwrap

import numpy as np
import pandas as pd
import pytest
import rasterio

from tests.support import OPEN_SEA, PLAIN_EVENT, ROOT, line, raster_around

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def with_the_model(tmp_path_factory):
    """The environment in which the installed command runs the copy."""
    copy = tmp_path_factory.mktemp("checkout")
    for folder in ("groundrisk_cli", "configs", "sample_missions"):
        shutil.copytree(ROOT / folder, copy / folder)
    _, _, steps = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8").partition("## Add a descent model")
    file, code = re.search(r"Write the file `(.+?)`:\s+```python\n(.+?) *```", steps, re.DOTALL).groups()
    (copy / file).write_text(textwrap.dedent(code))
    new, table, last = re.search(r"Add the line `(\w+)` to the list in `(.+?)`, below `(\w+)`", steps).groups()
    (copy / table).write_text((copy / table).read_text().replace(f"    {last}\n", f"    {last}\n    {new}\n"))
    return {"PYTHONPATH": str(copy)}


@pytest.fixture
def mission(write_mission, tmp_path):
    east = 50 * (np.arange(200) - 99.5)
    people = np.tile(np.where(east > 100, 50, 10), (200, 1)).astype("float32")
    return write_mission(
        route={"waypoints": line(*OPEN_SEA, 0, 1000)},
        wind={"speed": 4, "from": 270},
        population={"file": raster_around(tmp_path / "people.tif", people, *OPEN_SEA, 50), "units": "per_km2"},
        events={"spin": PLAIN_EVENT},
        resolution={"draws": 4096},
    )


def test_assess_and_its_report(command, with_the_model, mission, tmp_path):
    summary = json.loads(command("assess", mission, "--report", "--json", "--out=out", env=with_the_model).stdout)
    assert summary["fatalities_per_hour"] == pytest.approx(2e-7, rel=1e-3)
    assert summary["wind"]["drift_m"] == {"spin": pytest.approx(50, rel=1e-3)}
    assert "ballistic" not in summary["events_not_assessed"]
    assert "spin: a flat spin, carried by the wind." in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_a_sweep_reuses_no_result_of_another_aircraft(command, with_the_model, mission, tmp_path):
    """One process keeps each event's result for the next case. The model does not say what it reads."""
    command("sweep", mission, "--vary=aircraft.glide.speed=16,6", "--threads=1", "--out=out", env=with_the_model)
    risks = pd.read_csv(tmp_path / "out/sweep.csv")["fatalities_per_hour"]
    assert risks.tolist() == pytest.approx([2e-7, 1e-6], rel=1e-3)


def test_map(command, with_the_model, mission, tmp_path):
    """The risk rises where the drift ends among the denser people: 50 m east of the route."""
    command("map", mission, "--heading=0", "--cell-size=25", "--out=out", env=with_the_model)
    with rasterio.open(tmp_path / "out/risk_map.tif") as risk_map:
        risks = [value.item() for value in risk_map.sample([(12, 0), (88, 0)])]
    assert risks == pytest.approx([2e-7, 1e-6], rel=1e-3)
