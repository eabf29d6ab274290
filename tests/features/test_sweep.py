import csv
import json
import math

import numpy as np
import pytest
import xarray as xr

from groundrisk_cli import InputError, assess, load_mission, sweep
from groundrisk_cli.engine import calculation as engine
from groundrisk_cli.engine.flyaway.lattice_sums import FlyawayGround
from groundrisk_cli.features.sweep import calculation
from groundrisk_cli.spec.variations import listed_values, read_cases
from tests.support import PAPER_EVENTS, PLAIN_EVENT, WIND, line, patchwork, raster_around

FIGURES = ("fatalities_per_hour", "fatalities_per_flight", "peak_fatalities_per_hour")


@pytest.fixture
def town(write_mission, tmp_path):
    people = raster_around(tmp_path / "people.tif", patchwork(60, 60), -40, -130, 200)
    crowd = {"lat": -39.995, "lon": -129.995, "radius": 150, "people": 900, "exposed": 0.5}
    return write_mission(
        tmp_path / "mission.yaml",
        route={"waypoints": line(-40, -130, 30, 1500, 90, 120)},
        population={"file": people, "units": "count", "outside": 20, "zones": [crowd]},
        events=PAPER_EVENTS,
        wind=WIND,
        resolution={"draws": 1024},
        limits={"fatalities_per_hour": 1e-4},
    )


@pytest.mark.slow
def test_each_case_equals_assess_with_the_same_values(town):
    vary = {
        "wind.speed.mean": [3, "20 kt"],
        "aircraft.parachute.delay": [1, 3],
        "events.glide.rate": ["1/20", 1e-4],
        "events.parachute.exposed": ["10%"],
        "events.ballistic.lethal_area": [4, "jarus"],
    }
    result = sweep(town, vary, threads=1)
    assert list(result["fatalities_per_hour"].dims) == list(vary)
    assert result["wind.speed.mean"].values == pytest.approx([3, 20 * 1852 / 3600])
    for index in np.ndindex(result["status"].shape):
        changes = {key: values[n] for (key, values), n in zip(vary.items(), index, strict=True)}
        alone = assess(load_mission(town, changes)).summary
        assert [result[name][index] for name in FIGURES] == pytest.approx([alone[name] for name in FIGURES], rel=1e-9)
        by_event = [event["fatalities_per_hour"] for event in alone["events"].values()]
        assert result["event_fatalities_per_hour"][index].values == pytest.approx(by_event, rel=1e-9)
        assert result["status"][index] == alone["limits"][0]["status"]
    assert set(result["status"].values.ravel()) == {"met", "exceeded"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("aircraft.mass", [16, 30]),
        ("aircraft.ballistic.frontal_area", [0.1, 0.3]),
        ("aircraft.glide.speed", [16, 9]),
        ("aircraft.endurance", [14400, 300]),
        ("events.glide.harm", ["blunt", "certain"]),
        ("events.glide.phases", ["[climb]", "[hover]"]),
        ("population.scale", [1, 2]),
        ("population.zones.1.people", [900, 9]),
        ("route.height", [40, 80]),
    ],
)
def test_nothing_that_is_remembered_goes_stale(town, key, values):
    result = sweep(town, {key: values}, threads=1)["event_fatalities_per_hour"].values
    alone = assess(load_mission(town, {key: values[1]})).summary["events"].values()
    assert result[1] == pytest.approx([event["fatalities_per_hour"] for event in alone], rel=1e-9)
    assert result[1] != pytest.approx(result[0], rel=1e-4)


def test_only_what_changed_is_worked_out(town, monkeypatch):
    monkeypatch.setattr(calculation, "_STAGE_CACHE", calculation.StageCache())
    falls, flyaways, refined_falls, means = [], [], engine.refined_falls, FlyawayGround.means
    monkeypatch.setattr(engine, "refined_falls", lambda *given: falls.append(given[2]) or refined_falls(*given))
    monkeypatch.setattr(FlyawayGround, "means", lambda *given: flyaways.append(1) or means(*given))
    sweep(town, {"aircraft.parachute.area": [5, 9], "events.glide.rate": np.linspace(1e-3, 1e-2, 50)}, threads=1)
    names = [[event.name for event in events] for events in falls]
    assert (names, len(flyaways)) == ([["ballistic", "glide", "parachute"], ["parachute"]], 1)


def test_the_command_writes_its_files_and_marks_what_exceeds(command, write_mission, tmp_path):
    mission = write_mission(name="<b>x", limits={"fatalities_per_hour": 2.5e-6})
    (tmp_path / "cases.csv").write_text("note,events.ballistic.lethal_area (m2),name\na,10,=1+1\nb,,two\n")
    done = command("sweep", mission, "--cases", "cases.csv", "--vary", "population.density=50:150:50", "--out", ".")
    assert done.returncode == 3 and done.stdout.count("EXCEEDED") == 1 and "Assumptions" in done.stdout
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    assert list(rows[0])[:4] == ["events.ballistic.lethal_area", "name", "population.density", "fatalities_per_hour"]
    expected = np.outer([10, 20], [50, 100, 150]) * 1e-9
    assert [float(row["fatalities_per_hour"]) for row in rows] == pytest.approx(expected.ravel())
    assert rows[0]["name"] == "'=1+1" and [row["status"] for row in rows] == ["met"] * 5 + ["exceeded"]
    with xr.open_dataset(tmp_path / "sweep.nc") as saved:
        assert saved["fatalities_per_hour"].dims == ("case", "population.density")
        assert saved["fatalities_per_hour"].values == pytest.approx(expected)
        assert saved["exceeded"].values.tolist() == (expected > 2.5e-6).tolist()
    assert "<b>x" not in (tmp_path / "sweep.html").read_text()


def test_a_failed_case_has_a_reason_and_no_figure(command, write_mission, tmp_path):
    done = command("sweep", write_mission(), "--vary", "aircraft.endurance=10,1 h", "--out", ".", "--json")
    assert done.returncode == 2 and json.loads(done.stdout)["statuses"]["failed"] == 1
    failed, fine = csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines())
    assert (failed["fatalities_per_hour"], failed["status"]) == ("", "failed") and "endurance" in failed["error"]
    assert float(fine["fatalities_per_hour"]) == pytest.approx(1e-6)
    with xr.open_dataset(tmp_path / "sweep.nc") as saved:
        assert math.isnan(saved["fatalities_per_hour"][0])


def test_a_changed_file_is_worked_out_again_and_the_rest_is_kept(write_mission, tmp_path, monkeypatch):
    files = [raster_around(tmp_path / f"{n}.tif", np.full((9, 9), 50.0), -40, -130, 500) for n in "ab"]
    mission = write_mission(
        route={"waypoints": line(-40, -130, 0, 300)}, population={"file": files[0], "units": "per_km2"}
    )
    done, call = [], calculation.Calculation.__call__
    monkeypatch.setattr(calculation.Calculation, "__call__", lambda *given: done.append(1) or call(*given))

    def again():
        done.clear()
        return sweep(mission, {"population.file": files}, threads=1, keep_in=tmp_path)["fatalities_per_hour"].values

    assert again() == pytest.approx([1e-6, 1e-6]) and len(done) == 2
    assert again() == pytest.approx([1e-6, 1e-6]) and not done
    raster_around(files[1], np.full((9, 9), 150.0), -40, -130, 500)
    assert again() == pytest.approx([1e-6, 3e-6]) and len(done) == 1


def test_limits_on_individual_risk_are_judged_in_every_case(write_mission):
    alone = assess(load_mission(write_mission()), maps=True).summary["individual_risk"]["max_per_flight"]
    mission = write_mission(limits={"individual_risk_per_flight": 1.5 * alone})
    result = sweep(mission, {"events.ballistic.rate": [0.001, 0.002]}, threads=1)
    assert result["status"].values.tolist() == ["met", "exceeded"]


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"wind.sped": [1]}, '--vary: wind.sped: unknown key. Did you mean "speed"'),
        ({"events.ballistic.rate": [0.1, -1]}, "--vary: events.ballistic.rate"),
        ({"events.ballistic.harm": ["certain", "sharp"]}, '"sharp" is not known'),
        ({"aircraft.mass": [3, 3]}, "each given once"),
        ({"aircraft.mass": range(1, 1000), "aircraft.span": range(1, 1000)}, "over the limit of 250,000"),
        ({"aircraft.mass": range(1, 200), "aircraft.span": range(1, 200)}, "over the limit of 20,000"),
    ],
)
def test_bad_values_are_refused_before_any_case_runs(write_mission, tmp_path, vary, words):
    with pytest.raises(InputError, match=words):
        sweep(write_mission(), vary, keep_in=tmp_path / "kept")
    assert not (tmp_path / "kept").exists()


def test_bad_ranges_are_refused_together(command, write_mission):
    ranges = ["wind.speed=5:1:1", "aircraft.mass=1:5", "aircraft.span=1:2:0", "route.speed=1,,2", "route.height"]
    done = command("sweep", write_mission(), *(f"--vary={text}" for text in ranges))
    assert done.returncode == 2 and done.stderr.count("error: --vary") == len(ranges)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.1:0.3:0.1", ["0.1", "0.2", "0.3"]),
        ("10 kt:0 kt:-5 kt,2", ["10 kt", "5 kt", "0 kt", "2"]),
        ("{mean: 5, sd: 2},calm", ["{mean: 5, sd: 2}", "calm"]),
        ("08:00-17:00,1/125", ["08:00-17:00", "1/125"]),
    ],
)
def test_values_and_ranges(text, values):
    assert listed_values(text) == values


def test_a_table_of_cases_as_a_spreadsheet_saves_it(tmp_path):
    text = "My cases;\r\n;\r\nwind.speed [kt];events.glide.harm\r\n2,5;blunt\r\n;\r\n7;\r\n"
    (tmp_path / "cases.csv").write_text(text, encoding="utf-16", newline="")
    cases = read_cases(tmp_path / "cases.csv")
    expected = [{"wind.speed": "2.5 kt", "events.glide.harm": "blunt"}, {"wind.speed": "7 kt"}]
    assert [cases.settings(case) for case in range(len(cases))] == expected


@pytest.mark.slow
def test_elasticities(command, write_mission, tmp_path):
    """Risk is rate x area x density here, and the area of Avanzini and Martinez is nearly (span + 0.6)^2."""
    straight_down = {"rate": 0.001, "lethal_area": "avanzini", "harm": "certain", "model": "parachute"}
    mission = write_mission(events={"only": straight_down}, resolution={"draws": 256})
    result = json.loads(command("sensitivity", mission, "--out", ".", "--json").stdout)["parameters"]
    for key in ("events.only.rate", "events.only.exposed", "population.density"):
        assert result[key]["elasticity"] == pytest.approx(1, abs=1e-6)
    assert result["aircraft.span"]["elasticity"] == pytest.approx(2 * 3.3 / 3.9, rel=0.005)
    assert result["aircraft.glide.speed"]["elasticity"] == 0
    assert 'data-figure="tornado"' in (tmp_path / "sensitivity.html").read_text()


@pytest.mark.slow
def test_sobol_indices_of_a_product(command, write_mission, tmp_path):
    ranges = {"rate": (1e-4, 2e-3), "lethal_area": (10, 30), "exposed": (0.2, 1)}
    mission = write_mission(events={"ballistic": PLAIN_EVENT}, limits={"fatalities_per_hour": 1e-6})
    flags = [f"--vary=events.ballistic.{key}={low}:{high}" for key, (low, high) in ranges.items()]
    result = json.loads(command("sensitivity", mission, *flags, "--out", ".", "--json").stdout)
    low, high = np.array(list(ranges.values())).T
    spread = (high - low) ** 2 / 12 / ((low + high) / 2) ** 2  # variance over the mean squared
    variance = np.prod(1 + spread) - 1
    for key, own in zip(ranges, spread, strict=True):
        indices = result["parameters"][f"events.ballistic.{key}"]
        for name, exact in (("first_order", own), ("total_order", own * (variance + 1) / (1 + own))):
            assert indices[name] == pytest.approx(exact / variance, abs=0.03)
            assert indices[f"{name}_interval"][0] < exact / variance < indices[f"{name}_interval"][1]
    drawn = np.random.default_rng(1).uniform(low, high, (400_000, 3)).prod(axis=1) * 50e-6
    quantiles = [result["risk"][name] for name in ("p5", "p50", "p95")]
    assert quantiles == pytest.approx(np.quantile(drawn, [0.05, 0.5, 0.95]), rel=0.03)
    assert result["chance_of_exceeding"]["fatalities_per_hour"] == pytest.approx((drawn > 1e-6).mean(), abs=0.01)
    assert (tmp_path / "sensitivity.csv").read_text().count("\n") == 4


def test_a_key_that_changes_nothing_is_warned_of(write_mission):
    assert "key_has_no_effect" in sweep(write_mission(), {"sora.arc": ["a", "b"]}, threads=1).attrs["warnings"]


@pytest.mark.parametrize(
    ("highest_share", "severity"), [(0.0008, "note"), (0.0012, "warning"), (0.3, "warning")], ids=str
)
def test_cases_that_differ_only_in_scale_warn_of_builtin_if_any_one_needs_it(
    command, write_mission, tmp_path, highest_share, severity
):
    """Falls stay on the data, and flyaways leave it for `builtin`. So the flyaway's rate sets the share on that."""
    people = raster_around(tmp_path / "people.tif", np.full((20, 20), 50.0), 56.15, 9.55, 200)
    mission = write_mission(
        route={"waypoints": line(56.15, 9.55, 0, 300)},
        population={"file": people, "units": "per_km2", "outside": "builtin"},
        events={"ballistic": PLAIN_EVENT, "flyaway": PLAIN_EVENT},
        resolution={"draws": 256},
    )

    def assessed(flyaway_rate):
        return assess(load_mission(mission, {"events.flyaway.rate": flyaway_rate})).summary

    def severities(summary):
        return [entry["severity"] for entry in summary["warnings"] if entry["code"] == "screening_only"]

    # share = rate x on_builtin / (falls + rate x flyaways), where those two are at a rate of 1.
    at_rate_one = assessed(1)
    on_builtin = at_rate_one["screening_share"] * at_rate_one["fatalities_per_hour"]
    falls = at_rate_one["events"]["ballistic"]["fatalities_per_hour"]
    flyaways = at_rate_one["events"]["flyaway"]["fatalities_per_hour"]
    shares = [highest_share, 0.0001]
    rates = [share * falls / (on_builtin - share * flyaways) for share in shares]
    alone = [assessed(rate) for rate in rates]
    assert [summary["screening_share"] for summary in alone] == pytest.approx(shares, rel=1e-3)
    assert [severities(summary) for summary in alone] == [[severity], ["note"]]

    vary = f"events.flyaway.rate={rates[0]},{rates[1]}"
    swept = json.loads(command("sweep", mission, "--vary", vary, "--out", "swept", "--json").stdout)
    assert (swept["cases"], swept["calculations"]) == (2, 1)
    assert severities(swept) == [severity]
