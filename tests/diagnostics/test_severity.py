"""Warnings and notes: their table in the docs, their order, and the one whose severity depends on its size."""

import json
import re

import numpy as np
import pytest

from groundrisk_cli.diagnostics.codes import all_codes, stored_diagnostic
from tests.support import PENGUIN, PLAIN_EVENT, ROOT, line, raster_around

FIELDS = (56.3, 8.9)  # farmland in Jutland, where builtin has some people


def test_the_docs_list_each_code_once_with_its_severity():
    page = (ROOT / "docs/reference/warnings.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `(\w+)` \| ([\w, ]+) \|", page, re.MULTILINE)
    defined = [
        (name, "warning, or note" if code.may_be_slight else code.severity) for name, code in all_codes().items()
    ]
    assert sorted(listed) == sorted(defined)


@pytest.mark.parametrize(
    ("stored", "severity"),
    [
        ({"code": "name_garbled"}, "note"),
        ({"code": "screening_only"}, "warning"),
        ({"code": "screening_only", "severity": "note"}, "note"),
        ({"code": "of_a_later_release"}, "warning"),
        ({"code": "name_garbled", "severity": "of a later release"}, "warning"),
    ],
)
def test_a_stored_diagnostic_is_a_warning_unless_it_is_known_to_be_less(stored, severity):
    assert stored_diagnostic({"message": "", **stored}).severity == severity


@pytest.fixture
def half_on_builtin(write_mission, tmp_path):
    """The southern half of the route is over data with that density, and the northern half is beyond its edge."""

    def write(density, **changes):
        people = raster_around(tmp_path / "people.tif", np.full((20, 20), density, "float32"), *FIELDS, 100)
        population = {"file": people, "units": "per_km2", "outside": "builtin"}
        return write_mission(**{"route": {"waypoints": line(*FIELDS, 0, 2000)}, "population": population} | changes)

    return write


@pytest.mark.parametrize(("density", "severity"), [(100, "warning"), (200_000, "note")])
def test_a_slight_share_on_builtin_is_a_note_and_comes_last_everywhere(
    half_on_builtin, command, tmp_path, density, severity
):
    mission = half_on_builtin(density, events={"ballistic": PLAIN_EVENT | {"lethal_area": 0.1}})
    done = command("assess", mission, "--report", "--out", "out")
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert (summary["screening_share"] < 0.001) == (severity == "note") and summary["screening_share"] > 0
    assert {entry["code"]: entry["severity"] for entry in summary["warnings"]}["screening_only"] == severity
    assert re.search(rf"^{severity}: .*\[screening_only\]$", done.stderr, re.MULTILINE)
    pages = [(tmp_path / "out" / name).read_text(encoding="utf-8") for name in ("summary.md", "report.html")]
    for text in (json.dumps(summary["warnings"]), done.stderr, *pages):
        assert (text.index("screening_only") > text.index("small_lethal_area")) == (severity == "note")


def test_a_long_wait_over_the_data_does_not_make_builtin_slight(half_on_builtin, command):
    """The verdict also rests on the flight without its idle time, and most of that is beyond the data."""
    start, end = line(*FIELDS, 0, 60_000)
    route = {"waypoints": [{"lat": start[0], "lon": start[1], "height": 100, "wait": 1e7}, end]}
    mission = half_on_builtin(100, route=route, resolution={"draws": 256})
    summary = json.loads(command("assess", mission, "--json", "--set=aircraft.endurance=null").stdout)
    assert summary["screening_share"] < 0.001
    assert {entry["code"]: entry["severity"] for entry in summary["warnings"]}["screening_only"] == "warning"


@pytest.mark.parametrize(("limit", "severity"), [(1e-1, "note"), (2.003e-3, "warning"), (1e-3, "note")])
def test_a_slight_share_is_a_warning_beside_a_limit_that_is_only_just_met(half_on_builtin, command, limit, severity):
    """Half of the flight has 0.001 per hour x 20 m2 x 0.2 per m2, so its mean is about 2e-3 per hour."""
    mission = half_on_builtin(200_000, wind={"speed": 0}, aircraft=PENGUIN | {"cruise_speed": 0.1, "endurance": 1e6})
    for name, *flags in (["assess"], ["sweep", "--vary=events.ballistic.rate=0.0001,0.001"]):
        summary = json.loads(
            command(name, mission, f"--set=limits.fatalities_per_hour={limit}", "--json", *flags).stdout
        )
        assert {entry["code"]: entry["severity"] for entry in summary["warnings"]}["screening_only"] == severity
