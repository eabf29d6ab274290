"""Land cover, as classes or as a picture, against Equation 13 of Lum et al. 2011."""

import csv
import json

import numpy as np
import pytest
import rasterio
import xarray as xr
from scipy.stats import norm

from groundrisk_cli import InputError
from tests.support import COPTER, OPEN_SEA, PLAIN_EVENT, codes, raster_around

MAP = np.random.default_rng(4).integers(1, 5, (12, 12)).astype("uint8")
# Protection as in Lum et al. 2011, Table 3. The densities are made up.
CLASSES = {
    1: {"name": "town", "density": 50_000, "protection": 0.5, "colours": "#c8c8c8"},
    2: {"name": "road", "density": 3000, "protection": 0.5, "colours": [40, 40, 40]},
    3: {"name": "forest", "density": 20, "protection": 0.1, "colours": ["#004000", [0, 110, 0]]},
    4: {"name": "=field", "density": 100, "colours": [[210, 180, 60]]},
}
LAT, LON = OPEN_SEA
HOVER = {"waypoints": [{"lat": LAT, "lon": LON, "height": 50, "wait": 1}]}


def mission(file, classes=CLASSES):
    """Its impacts are a round normal of 100 m, so each pixel's probability is known."""
    return {
        "aircraft": COPTER | {"flyaway": {"vertical_share": 1, "vertical_sd": 100}},
        "route": HOVER,
        "population": {"land_cover": {"file": file, "classes": classes}, "outside": "zero"},
        "events": {"flyaway": PLAIN_EVENT | {"exposed": 0.01}},
    }


def equation_13(chance):
    """Fatalities per hour by class, from each pixel's chance of the impact."""
    fatalities = {}
    for number, cover in CLASSES.items():
        in_the_open = cover["density"] / 1e6 * (1 - cover.get("protection", 0))
        deaths = chance * PLAIN_EVENT["lethal_area"] * in_the_open
        fatalities[cover["name"]] = PLAIN_EVENT["rate"] * deaths[number == MAP].sum()
    return fatalities


def by_class(summary):
    return {name: figures["fatalities_per_hour"] for name, figures in summary["classes"].items()}


def test_lums_equation_13_class_by_class(run, tmp_path):
    side = np.diff(norm.cdf(np.arange(-600, 601, 100), scale=100))
    summary = run(**mission(raster_around(tmp_path / "c.tif", MAP, *OPEN_SEA, 100))).summary
    assert by_class(summary) == pytest.approx(equation_13(np.outer(side, side)), rel=5e-3)
    assert summary["fatalities_per_hour"] == pytest.approx(sum(by_class(summary).values()))


def test_equation_13_for_a_fall_that_spreads_across_the_track(run, tmp_path):
    """The hover faces north, at the middle of row 5."""
    file = raster_around(tmp_path / "c.tif", MAP[:11], *OPEN_SEA, 100)
    falls = {
        "aircraft": COPTER | {"navigation": {"cross_track_sd": 150}},
        "events": {"ballistic": PLAIN_EVENT | {"exposed": 0.01}},
    }
    chance = np.outer(np.arange(12) == 5, np.diff(norm.cdf(np.arange(-600, 601, 100), scale=150)))
    assert by_class(run(**mission(file) | falls).summary) == pytest.approx(equation_13(chance), rel=5e-3, abs=1e-12)


def picture(path, tint=0):
    palette = np.array([[0, 0, 0], [200, 200, 200], [40, 40, 40], [0, 100, 0], [210, 180, 60]]) + np.array([0, 0, tint])
    pixels = palette[MAP] + np.random.default_rng(5).integers(-12, 13, (*MAP.shape, 3))
    return raster_around(path, np.moveaxis(pixels.clip(0, 255), -1, 0).astype("uint8"), *OPEN_SEA, 100)


def test_a_picture_is_classified_and_its_classes_are_written_out(command, write_mission, run, tmp_path):
    done = command("assess", write_mission(**mission(picture(tmp_path / "p.tif"))), "--out", "out")
    assert all(cover["name"] in done.stdout for cover in CLASSES.values())
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    from_classes = run(**mission(raster_around(tmp_path / "c.tif", MAP, *OPEN_SEA, 100))).summary
    assert by_class(summary) == pytest.approx(by_class(from_classes))
    with rasterio.open(tmp_path / "out/land_cover.tif") as classes:
        assert (classes.read(1) == MAP).all()
    rows = csv.DictReader((tmp_path / "out/classes.csv").read_text().splitlines())
    assert {row["name"].lstrip("'"): float(row["fatalities_per_hour"]) for row in rows} == by_class(summary)
    with xr.open_dataset(tmp_path / "out/risk.nc") as series:
        assert series["group_fatality_rate"].sel(group="town").mean() == pytest.approx(by_class(summary)["town"])
    command("assess", write_mission(), "--out", "out")
    assert not {"land_cover.tif", "classes.csv"} & {path.name for path in (tmp_path / "out").iterdir()}


def test_colours_far_from_every_class_are_warned_of(run, tmp_path):
    assert "colours_unmatched" in codes(run(**mission(picture(tmp_path / "p.tif", tint=150))).summary)


def test_a_class_that_is_not_listed_is_never_nobody(run, tmp_path):
    with pytest.raises(InputError, match=r"land_cover.classes: c.tif holds the class 4 .* not listed"):
        run(**mission(raster_around(tmp_path / "c.tif", MAP, *OPEN_SEA, 100), {n: CLASSES[n] for n in (1, 2, 3)}))
    with pytest.raises(InputError, match="each class needs `colours`"):
        run(**mission(picture(tmp_path / "p.tif"), CLASSES | {5: {"density": 1}}))
