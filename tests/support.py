"""Missions and rasters that several tests start from."""

import os
import shutil
import time
from pathlib import Path

import numpy as np
import pyogrio
import rasterio
import shapely
from pyproj import Geod, Transformer
from rasterio.transform import from_origin

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
GEOD = Geod(ellps="WGS84")
NO_DATA = "the real data files are not in ../shared/data"
NO_CHROMIUM = "there is no Chromium on the PATH, or in CHROMIUM"

PENGUIN = {
    "kind": "fixed_wing",
    "mass": 16,
    "span": 3.3,
    "cruise_speed": 21,
    "endurance": 14400,
    "ballistic": {"frontal_area": 0.1, "drag_coefficient": {"mean": 0.9, "sd": 0.2}, "contact_area": 0.02},
    "glide": {"speed": 16, "ratio": {"mean": 12, "sd": 2}, "contact_area": 0.005},
    "parachute": {"area": 12.57, "drag_coefficient": {"mean": 1.14, "sd": 0.2}, "delay": 2},
    "flyaway": {"vertical_share": 0.01, "vertical_sd": 4000},
}
COPTER = {
    "kind": "multirotor",
    "mass": 4,
    "span": 0.9,
    "cruise_speed": 12,
    "endurance": 1800,
    "climb_rate": 4,
    "descent_rate": 2,
    "ballistic": {"frontal_area": 0.06, "drag_coefficient": {"mean": 0.8, "sd": 0.2}, "contact_area": 0.01},
    "parachute": {"area": 3, "drag_coefficient": {"mean": 1.2, "sd": 0.2}, "delay": 2, "failure_probability": 0.1},
    "flyaway": {"vertical_share": 0.2, "vertical_sd": 1000},
}
PAPER_EVENTS = {
    "ballistic": {"rate": 1 / 125, "lethal_area": 0.3, "exposed": 0.3, "harm": "blunt"},
    "glide": {"rate": 1 / 150, "lethal_area": 0.6, "exposed": 0.3, "harm": "blunt"},
    "parachute": {"rate": 1 / 100, "lethal_area": 0.3, "exposed": 0.6, "harm": "energy"},
    "flyaway": {"rate": 1 / 200, "lethal_area": 0.6, "exposed": 0.3, "harm": "blunt"},
}
WIND = {"speed": {"mean": 7, "sd": 3}, "from": {"mean": 244.8, "sd": 9.74}}
PLAIN_EVENT = {"rate": 0.001, "lethal_area": 20, "harm": "certain"}
# Its risk is 0.001 per hour x 20 m2 x 50 per km2 = 1e-6 per hour.
BASE = {
    "name": "Test",
    "aircraft": PENGUIN,
    "route": {"waypoints": [[56.0, 9.5, 100], [56.01, 9.5, 100]]},
    "population": {"density": 50},
    "events": {"ballistic": PLAIN_EVENT},
}
OPEN_SEA = (-40.0, -130.0)  # no listed place is within 1,000 km


def find_chromium():
    names = os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


def until(condition, seconds=200):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def moved(lat, lon, azimuth, metres):
    lon, lat, _ = GEOD.fwd(lon, lat, azimuth, metres)
    return lat, lon


def line(lat, lon, azimuth, metres, height=100, end_height=None):
    return [[lat, lon, height], [*moved(lat, lon, azimuth, metres), height if end_height is None else end_height]]


def trims(*primitives, at=OPEN_SEA, height=100, heading=0):
    return {"start": {"lat": at[0], "lon": at[1], "height": height, "heading": heading}, "primitives": list(primitives)}


def local_crs(lat, lon):
    return f"+proj=laea +lat_0={lat} +lon_0={lon} +datum=WGS84"


def write_raster(path, values, crs, left, top, cell, tags=None, **profile):
    values = np.asarray(values)
    bands = values.reshape(-1, *values.shape[-2:])
    profile.setdefault("transform", from_origin(left, top, cell, cell))
    count, height, width = bands.shape
    with rasterio.open(path, "w", "GTiff", width, height, count, crs, dtype=values.dtype, **profile) as dataset:
        dataset.write(bands)
        dataset.update_tags(**(tags or {}))
    return str(path)


def raster_around(path, values, lat, lon, cell, crs=None, **options):
    """A raster whose middle is at lat, lon; equal-area unless `crs` is given."""
    crs = crs or local_crs(lat, lon)
    x, y = Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(lon, lat)
    height, width = np.shape(values)[-2:]
    return write_raster(path, values, crs, x - width * cell / 2, y + height * cell / 2, cell, **options)


def write_features(path, shapes, crs, **fields):
    path.unlink(missing_ok=True)
    kind = shapes[0].geom_type if len({shape.geom_type for shape in shapes}) == 1 else "Unknown"
    values = [np.asarray(column) for column in fields.values()]
    driver = "KML" if path.suffix == ".kml" else None
    pyogrio.raw.write(
        path, shapely.to_wkb(np.array(shapes)), values, list(fields), driver=driver, crs=crs, geometry_type=kind
    )


def patchwork(height, width, seed=1):
    """Neighbouring cells differ severalfold, so that any misplacement shows."""
    return np.random.default_rng(seed).lognormal(3, 1, (height, width)).astype("float32")


def codes(summary, but=()):
    return [warning["code"] for warning in summary["warnings"] if warning["code"] not in but]


def by_event(summary, key="fatalities_per_hour"):
    return {name: event[key] for name, event in summary["events"].items()}


def drawn(page):
    """The name of each figure that has marks with a size."""
    marks = """figure => [...figure.querySelectorAll('svg svg path, .route path, .area, .track i')]
        .some(mark => (mark.getTotalLength?.() ?? mark.offsetWidth) > 1)"""
    return [each.get_attribute("data-figure") for each in page.locator("figure").all() if each.evaluate(marks)]
