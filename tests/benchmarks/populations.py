"""Benchmarks of very large population files."""

import os
import tempfile
from functools import partial

import numpy as np
import pandas as pd
import pyogrio
import rasterio
import shapely
from rasterio.transform import from_origin

from tests.benchmarks.measuring import (
    IMPORT_FLOOR,
    Measurement,
    assess_command,
    fastest,
    fastest_processes,
    peak_megabytes,
    run_process,
    time_ratio,
)
from tests.support import SHARED, patchwork, write_features

_CENSUS_CELL = 1000  # m
_HEXAGON_WIDTH = 200  # m
_RASTER_SIDE = 20_000  # cells
_ROWS_AT_ONCE = 1000  # of that raster


def large_populations(folder):
    random = np.random.default_rng(1)
    addresses = _write_addresses(folder / "addresses.csv", random)
    hexagons = _write_hexagons(folder / "areas.gpkg", random)
    (floor,) = fastest_processes(IMPORT_FLOOR, rounds=5)
    os.environ["GROUNDRISK_CACHE_DIR"] = str(folder / "warm")
    yield from _converted("2.5 million addresses", addresses, "scale: 2.17, crs: 'EPSG:3035'", pd.read_csv, floor)
    yield from _converted("500,000 polygons", hexagons, "units: count", pyogrio.raw.read, floor)

    command = assess_command(folder, f"population.file={_write_large_raster(folder / 'large.tif')}")
    (seconds,) = fastest_processes(command, rounds=1)
    name = "Peak memory over a 20,000 x 20,000 raster of 100 m, MB"
    yield Measurement(name, peak_megabytes(command), at_most=1000, detail=f"{seconds:.1f} s")


def _converted(name, file, keys, read, floor):
    """Of a file that its first run converts. `read` is the plainest way to read it."""
    folder = file.parent
    command = assess_command(folder, f"population={{file: '{file}', outside: zero, {keys}}}")
    memory = peak_megabytes(command)  # this run also compiles the kernels
    (reading,) = fastest(partial(read, file), rounds=3)
    (first,) = fastest(lambda: run_process(command, GROUNDRISK_CACHE_DIR=tempfile.mkdtemp(dir=folder)), rounds=2)
    yield Measurement(
        f"{name}: converting run / (3 reads + 10 import floors)",
        first / (3 * reading + 10 * floor),
        at_most=1,
        detail=f"{first:.1f} s / (3 x {reading:.2f} s + 10 x {floor:.2f} s)",
    )
    yield Measurement("Its peak memory, MB", memory, at_most=2000)
    reference, later = fastest_processes(assess_command(folder), command, rounds=7)
    yield time_ratio("A later run / the reference run", later, reference, at_most=1.5)


def _write_addresses(path, random):
    """2.5 million made-up addresses, where the census has people."""
    with rasterio.open(SHARED / "data/population/denmark_census_1km.tif") as census:
        people = census.read(1).clip(0)
        bounds = census.bounds
    rows, cols = np.indices(people.shape).reshape(2, -1)
    east = bounds.left + _CENSUS_CELL * cols
    north = bounds.top - _CENSUS_CELL * rows
    chance = people.ravel() * (north > 3_500_000) * (east < 4_500_000)
    cells = random.choice(len(chance), 2_500_000, p=chance / chance.sum())
    x = east[cells] + random.uniform(0, _CENSUS_CELL, len(cells))
    y = north[cells] - random.uniform(0, _CENSUS_CELL, len(cells))
    pd.DataFrame({"x": x, "y": y}).to_csv(path, index=False, float_format="%.2f")
    return path


def _write_hexagons(path, random):
    """500,000 hexagons with made-up people, over the reference route."""
    row, col = np.indices((1000, 500)).reshape(2, -1, 1)
    east = 4_245_000 + _HEXAGON_WIDTH * (col + row % 2 / 2)
    north = 3_600_000 + _HEXAGON_WIDTH / 2 * np.sqrt(3) * row
    ring = _HEXAGON_WIDTH / np.sqrt(3) * np.exp(1j * np.radians(np.arange(7) % 6 * 60 + 30))
    hexagons = shapely.polygons(np.stack([east + ring.real, north + ring.imag], axis=-1))
    write_features(path, hexagons, "EPSG:3035", population=random.lognormal(0, 1, len(hexagons)))
    return path


def _write_large_raster(path):
    block = (patchwork(500, 500) / 50).round()
    strip = np.tile(block, (_ROWS_AT_ONCE // len(block), _RASTER_SIDE // len(block)))
    options = {"tiled": True, "compress": "deflate", "zlevel": 1, "dtype": "float32", "nodata": -200}
    transform = from_origin(3_300_000, 4_700_000, 100, 100)
    with rasterio.open(path, "w", "GTiff", _RASTER_SIDE, _RASTER_SIDE, 1, "EPSG:3035", transform, **options) as raster:
        for top in range(0, _RASTER_SIDE, _ROWS_AT_ONCE):
            raster.write(strip, 1, window=((top, top + _ROWS_AT_ONCE), (0, _RASTER_SIDE)))
    return path
