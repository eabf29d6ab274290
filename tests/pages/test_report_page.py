"""The pages in a real browser, and the commands that make them from saved results."""

import json
import os
import shutil
import subprocess

import pytest
import xarray as xr

from tests.support import OPEN_SEA, PAPER_EVENTS, PLAIN_EVENT, ROOT, WIND, drawn, line, patchwork, raster_around

HOSTILE = "</script></style><img src=x onerror=alert(1)><svg onload='alert(2)'>&amp;\""


@pytest.fixture(scope="module")
def sample(executable, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample")
    changes = [
        "--set=flights_per_year=20",
        "--set=limits={fatalities_per_hour: 1e-7, societal_risk: {per_year: 1e-3, slope: 2}}",
    ]
    call = [executable, "assess", ROOT / "sample_missions/kolding-aalborg.yaml", "--report", "--out", folder, *changes]
    assert subprocess.run(call, capture_output=True).returncode == 3
    return folder


@pytest.mark.parametrize("width", [1000, 360])
def test_the_report_of_the_sample(visit, sample, width):
    page, summary = visit(sample / "report.html", width), json.loads((sample / "summary.json").read_text())
    assert drawn(page) == ["map", "map", "profile", "events", "legs", *["footprint"] * 4, "societal"]
    assert float(page.inner_text("#fatalities_per_hour")) == float(f"{summary['fatalities_per_hour']:.2e}")
    assert page.locator(".verdict b").all_inner_texts() == ["Exceeded.", "Inconclusive."]
    assert page.locator(".warning code, .remark code").all_inner_texts() == [w["code"] for w in summary["warnings"]]
    assert "Aalborg" in page.locator(".town").all_text_contents() and page.locator(".contour").count() > 2
    rows = page.locator(".inputs tr").all_inner_texts()
    assert {"mass\t16 kg\t", "air_density\t1.225 kg/m3\tdefault", "rate\t0.008 per flight hour\t"} <= set(rows)


def test_the_profile_and_the_map_are_linked(visit, sample):
    page, spot = visit(sample / "report.html"), json.loads((sample / "summary.json").read_text())["hotspots"][0]
    page.locator("svg.profile > text.halo").first.hover(force=True)
    assert spot["from_m"] < 1000 * float(page.inner_text(".readout").split()[0]) < spot["to_m"]
    cursor, pin = (page.locator(f"svg.map {name}").first.bounding_box() for name in (".cursor", ".pin"))
    assert abs(cursor["y"] - pin["y"]) < 20 and abs(cursor["x"] - pin["x"]) < 60
    page.locator("svg.map > rect").first.hover(force=True)
    assert float(page.inner_text(".readout").split()[0]) < 1
    assert b"/MediaBox [0 0 594.9" in page.pdf(prefer_css_page_size=True)  # A4


def test_the_printed_command_repeats_the_result(visit, command, write_mission, tmp_path, executable):
    changes = "--set=flights_per_year=20", "--set=limits={societal_risk: {per_year: 1e-9, slope: 2}}"
    mission = write_mission(tmp_path / "two words.yaml", wind=WIND)
    assert command("assess", mission, "--report", "--out", "first", *changes).returncode == 3
    report = tmp_path / "first/report.html"
    call = visit(report).locator("section code").last.inner_text()
    path = {"PATH": f"{os.path.dirname(executable)}:{os.environ['PATH']}"}  # noqa: PTH120
    subprocess.run(call, shell=True, cwd=tmp_path, env=os.environ | path, capture_output=True)
    assert (tmp_path / "results/two words/report.html").read_bytes() == report.read_bytes()


def test_names_stay_text_in_every_page(visit, command, write_mission, tmp_path):
    cover = {"file": raster_around(tmp_path / "c.tif", (patchwork(40, 40) > 20).astype("uint8"), *OPEN_SEA, 100)}
    cover["classes"] = {0: {"name": f"c{HOSTILE}", "density": 50}, 1: {"density": 900}}
    zone = {"name": f"z{HOSTILE}", "lat": OPEN_SEA[0], "lon": OPEN_SEA[1], "radius": 200, "people": 300}
    mission = {
        "route": {"waypoints": line(*OPEN_SEA, 40, 500)},
        "population": {"land_cover": cover, "zones": [zone]},
        "wind": WIND,
    }
    path = write_mission(name=HOSTILE, events={f"e{HOSTILE}": PLAIN_EVENT | {"model": "ballistic"}}, **mission)
    for call in (["assess", path, "--report"], ["footprint", path], ["compare", ".", "."]):
        assert command(*call, "--out", ".").returncode == 0
    for name in ("footprint.html", "compare.html", "report.html"):
        page = visit(tmp_path / name)
        assert page.inner_text("h1") == HOSTILE and not page.locator("img, [onload]").count() and drawn(page)
    page.locator("svg.profile").first.hover()
    assert f"e{HOSTILE}" in page.inner_text(".readout")
    assert {f"c{HOSTILE}", f"z{HOSTILE}"} <= set(page.locator("[data-figure=classes] span").all_inner_texts())


@pytest.mark.parametrize(
    "change", [{"population": {"density": 0}}, {"events": {"glide": {"rate": 0}, "flyaway": {"rate": 0}}}]
)
def test_no_risk_at_all(visit, command, write_mission, tmp_path, change):
    path = write_mission(**{"route": {"waypoints": line(*OPEN_SEA, 40, 500)}, "events": PAPER_EVENTS} | change)
    assert command("assess", path, "--report", "--out", ".").returncode == command("compare", ".", ".").returncode == 0
    page = visit(tmp_path / "report.html")
    assert page.inner_text("#fatalities_per_hour") == "0" and drawn(page)[:2] == ["map", "profile"]
    assert "The risk is zero all along the route" in page.inner_text("body") and "no F-N curve" in page.inner_text(
        "body"
    )


def test_a_report_is_made_again_from_the_saved_results_alone(visit, command, write_mission, tmp_path):
    path = write_mission(tmp_path / "m.yaml", wind=WIND)
    command("assess", path, "--report", "--out", "full")
    first = (tmp_path / "full/report.html").read_bytes()
    command("assess", path, "--out", "plain")
    path.rename(tmp_path / "moved.yaml")
    assert (
        command("report", "full", "--out", "again").returncode == 0
        and (tmp_path / "again/report.html").read_bytes() == first
    )
    assert "no_maps" in command("report", "plain").stderr and drawn(visit(tmp_path / "plain/report.html"))[:2] == [
        "map",
        "profile",
    ]
    # A later run leaves no page or map of the earlier one, and no file of the user's is touched.
    (tmp_path / "plain/contours.geojson").write_text("mine")
    for folder in ("full", "plain"):
        command("assess", "moved.yaml", "--out", folder)
    assert {each.name for each in (tmp_path / "plain").iterdir()} - {
        each.name for each in (tmp_path / "full").iterdir()
    } == {"contours.geojson"}
    assert len(list((tmp_path / "full").iterdir())) == 5


def edited(name, change):
    def edit(folder):
        data = json.loads((folder / name).read_text())
        change(data)
        (folder / name).write_text(json.dumps(data))

    return edit


def cut(name):
    return lambda folder: (folder / name).write_bytes((folder / name).read_bytes()[:3000])


def newer_series(folder):
    xr.load_dataset(folder / "risk.nc", decode_times=False).assign_attrs(format=2).to_netcdf(folder / "risk.nc")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (cut("summary.json"), "summary.json: is damaged"),
        (cut("risk.nc"), "risk.nc: is missing, damaged or cut short"),
        (cut("scenery.json"), "scenery.json: is damaged"),
        (edited("summary.json", lambda data: data.update(format=2)), "Upgrade groundrisk"),
        (newer_series, "risk.nc: is of format 2"),
        (edited("summary.json", lambda data: data.update(fatalities_per_hour=1e-9)), "holds files that disagree"),
        (edited("summary.json", lambda data: data.update(numerical_error=1e-9)), "holds files that disagree"),
        (edited("summary.json", lambda data: data.pop("hotspots")), "it has no 'hotspots'"),
        (edited("scenery.json", lambda data: data["maps"][0]["people"].update(cells="AAAA")), "is damaged"),
        (lambda folder: (folder / "summary.json").unlink(), "holds no summary.json"),
    ],
)
def test_damaged_results(command, sample, tmp_path, damage, message):
    damage(shutil.copytree(sample, tmp_path / "r"))
    done = command("report", "r")
    assert done.returncode == 2 and message in done.stderr
    assert (tmp_path / "r/report.html").read_bytes() == (sample / "report.html").read_bytes()


def test_compare_shows_inputs_files_and_risk(command, write_mission, tmp_path):
    route = tmp_path / "route.csv"
    path = write_mission(route={"file": str(route)}, limits={"fatalities_per_hour": 1.5e-6})
    for folder, north, changes in (("a", 56.01, []), ("b", 56.02, ["--set", "events.ballistic.rate=0.002"])):
        route.write_text(f"lat,lon,height\n56,9.5,100\n{north},9.5,100\n")
        command("assess", path, "--out", folder, *changes)
    found = json.loads(command("compare", "a", "b", "--json").stdout)
    assert [each["change"] for each in found["figures"][:2]] == pytest.approx([1, 3], rel=1e-4)
    assert [each["name"] for each in found["inputs"]] == ["events.ballistic.rate", "SHA-256 of route.csv"]
    assert found["limits"] == [{"name": "fatalities_per_hour", "before": "met", "after": "exceeded"}]
    assert (
        "The risk per flight hour rose by 100.0%, and per flight rose by 300.0%" in command("compare", "a", "b").stdout
    )


@pytest.mark.slow
def test_an_edited_verdict_gives_no_report(command, sample, tmp_path):
    summary = shutil.copytree(sample, tmp_path / "edited") / "summary.json"
    summary.write_text(summary.read_text().replace('"exceeded"', '"met"'))
    done = command("report", "edited")
    assert done.returncode == 2 and "disagree" in done.stderr
