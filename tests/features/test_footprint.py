"""One event at one moment. La Cour-Harbo 2020."""

import json
import math
from html.parser import HTMLParser

import numpy as np
import pytest
import rasterio
import xarray as xr
from pyproj import Transformer
from scipy import stats

from groundrisk_cli.engine.preparation.case import read_flight
from groundrisk_cli.features.footprint.compute import footprint
from groundrisk_cli.features.footprint.distance_fits import fitted_distances
from tests.support import OPEN_SEA, PAPER_EVENTS, PENGUIN, PLAIN_EVENT, ROOT, WIND, moved, trims

TABLE_II = {
    ("talon", 50): (3.79, 0.139),
    ("talon", 100): (4.02, 0.180),
    ("talon", 200): (4.19, 0.247),
    ("phantom", 50): (3.41, 0.167),
    ("phantom", 100): (3.69, 0.174),
    ("phantom", 200): (3.93, 0.200),
}


@pytest.mark.parametrize(("aircraft", "height"), TABLE_II)
def test_the_samples_meet_table_ii(aircraft, height):
    changes = [f"route.height={height}"]
    mission, *flown = read_flight(ROOT / f"sample_missions/{aircraft}-footprint.yaml", changes, events=True)
    fit, (mu, sigma) = (
        footprint(mission, *flown, mission.events[0], 0).summary["fits"]["lognormal"],
        TABLE_II[aircraft, height],
    )
    print(f"table II: {aircraft} {height} {fit['mu']:.2f} {fit['sigma']:.3f}")
    assert fit["mu"] == pytest.approx(mu, abs=0.1) and fit["sigma"] == pytest.approx(sigma, abs=0.03)


@pytest.mark.parametrize(
    ("name", "other", "truth", "terms"),
    [
        ("lognormal", "skew_normal", stats.lognorm(0.6, scale=math.exp(4)), [4, 0.6]),
        ("skew_normal", "lognormal", stats.skewnorm(-4, 90, 12), [90, 12, -4]),
    ],
)
def test_each_fit_finds_its_own_curve(name, other, truth, terms):
    fits = fitted_distances(truth.ppf((np.arange(4000) + 0.5) / 4000), np.full(4000, 1 / 4000)).fits
    assert list(fits[name].values())[:-2] == pytest.approx([*terms, 1], rel=0.02)
    assert fits[name]["error"] < 0.003 < 0.01 < fits[other]["error"]


def test_the_regions_of_a_normal_footprint(landed):
    found = landed(
        PLAIN_EVENT | {"model": "parabolic"}, aircraft=PENGUIN | {"navigation": {"speed_sd": 2, "cross_track_sd": 6}}
    )
    sink = math.sqrt(2 * 9.81 * 100)
    expected = {str(level): -2 * math.pi * math.log(1 - level / 100) * 6 * 2 * sink / 9.81 for level in (50, 95, 99)}
    assert found["region_areas_m2"]["50"] == pytest.approx(expected["50"], rel=0.01)
    assert found["region_areas_m2"] == pytest.approx(expected, rel=0.05)  # in the tail, cells with no draw are left out
    assert found["impact_energy_j"]["mean"] == pytest.approx(8 * (21**2 + 2**2 + sink**2), rel=1e-4)
    assert found["impact_angle"]["p50"] == pytest.approx(math.degrees(math.atan2(sink, 21)), rel=1e-4)


def test_a_flyaway_and_a_canopy_that_may_fail(landed):
    """A cone of radius R has a mean distance of R / 2."""
    away = landed(PLAIN_EVENT | {"model": "flyaway"})
    assert away["mean_distance_m"] == pytest.approx(
        0.99 * 21 * 14_400 / 2 + 0.01 * 4000 * math.sqrt(math.pi / 2), rel=1e-3
    )
    assert landed(PLAIN_EVENT | {"model": "flyaway"}, wind={"speed": 7, "from": 270})["mean_east_m"] > 50_000
    body, canopy = {"frontal_area": 0.1, "drag_coefficient": 0.9}, PENGUIN["parachute"] | {"failure_probability": 0.25}
    mixed = landed(PLAIN_EVENT | {"model": "parachute"}, aircraft=PENGUIN | {"ballistic": body, "parachute": canopy})
    assert mixed["mean_distance_m"] == pytest.approx(0.75 * 42 + 0.25 * 83.74, rel=2e-3)


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.names = []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.names.append(tag)


def test_the_command_writes_a_grid_and_a_page(command, write_mission, tmp_path, check_cf):
    name, route = "<script>alert(1)</script>", trims({"duration": 60}, {"speed": 21, "climb_rate": 1, "duration": 100})
    path = write_mission(name=name, route=route | {"maintains": "heading"}, wind=WIND, events=PAPER_EVENTS)
    summary = json.loads(command("footprint", path, "--event", "glide", "--at", "2 min", "--json").stdout)
    folder = tmp_path / "results/mission/footprint"
    assert summary == json.loads((folder / "footprint.json").read_text()) and summary["height_m"] == pytest.approx(160)
    check_cf(folder / "footprint.nc")
    with xr.open_dataset(folder / "footprint.nc") as grid:
        shares = grid["probability_density"] * summary["resolution"]["cell_size"] ** 2
        assert shares.sum() == pytest.approx(1) and shares.where(grid["region"].isin([50, 95])).sum() == pytest.approx(
            0.95, abs=1e-3
        )
        east, north = (float((shares * grid[axis]).sum()) for axis in "xy")
    drift = (
        120
        * stats.truncnorm(-7 / 3, np.inf, 7, 3).mean()
        * np.exp(1j * math.radians(64.8) - math.radians(9.74) ** 2 / 2)
    )
    assert (north, east) == pytest.approx((1920 + drift.real, drift.imag), abs=1)
    with rasterio.open(f"netcdf:{folder / 'footprint.nc'}:probability_density") as raster:
        origin = Transformer.from_crs(raster.crs, 4326).transform(0, 0)
    assert origin == pytest.approx(moved(*OPEN_SEA, 0, 60 * (21 + math.sqrt(440))), abs=1e-6)
    tags = Tags((folder / "footprint.html").read_text()).names
    assert tags.count("figure") == 2 and "script" not in tags


def test_a_footprint_with_no_spread(command, write_mission):
    summary = json.loads(command("footprint", write_mission(events={"parabolic": PLAIN_EVENT}), "--json").stdout)
    assert summary["mean_distance_m"] == pytest.approx(21 * math.sqrt(200 / 9.81), rel=1e-5)
    assert summary["fits"] == {"lognormal": None, "skew_normal": None}


def test_a_bad_event_and_time(command, write_mission, tmp_path):
    done = command("footprint", write_mission(events=PAPER_EVENTS), "--event", "glid", "--at", "900")
    assert done.returncode == 2 and 'Did you mean "glide"' in done.stderr and "not within the flight" in done.stderr
    assert not (tmp_path / "results").exists()
