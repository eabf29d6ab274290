"""Reading by chunks: the same as the file's own cells, whatever its layout, what is cached, and who asks when."""

import multiprocessing
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import xarray as xr
from pyproj import CRS

from groundrisk_cli import InputError
from groundrisk_cli.diagnostics.errors import Where
from groundrisk_cli.engine.preparation.case import read_case
from groundrisk_cli.ground import chunk_cache
from groundrisk_cli.ground.blind_spots import BlindSpots
from groundrisk_cli.ground.charts import Box, Window
from groundrisk_cli.ground.files.gdal import GdalGrid, open_dataset
from groundrisk_cli.ground.files.mosaic import mosaic
from groundrisk_cli.ground.grid import Sum
from groundrisk_cli.ground.lattice import Lattice
from groundrisk_cli.ground.population_raster import PopulationRaster
from groundrisk_cli.ground.raster_density import nobody_near
from groundrisk_cli.physics.earth import Disc
from tests.support import write_raster

WHERE = Where("test")
NODATA = -200
SIDE = 1200  # cells: more than two chunks
LAYOUTS = {"tiles": {"tiled": True, "compress": "lzw"}, "strips": {"compress": "deflate"}}


def people():
    """Mostly empty in the west, full in the middle, and mostly nodata in the east."""
    random = np.random.default_rng(2)
    values = random.lognormal(0, 1, (SIDE, SIDE))
    is_gap = random.random(values.shape) < 0.9
    values[:, :512][is_gap[:, :512]] = 0
    values[:, 1000:][is_gap[:, 1000:]] = NODATA
    values[::7, 100] = NODATA
    return values


def grid_of(path, values, col=0, cell=0.001, **profile):
    write_raster(path, values, "EPSG:4326", 5 + col * cell, 60, cell, nodata=NODATA, **profile)
    return GdalGrid.from_dataset(open_dataset(path, WHERE), 1, WHERE)


def raster_of(*grids):
    return PopulationRaster(mosaic(grids, "people"), CRS.from_epsg(4326), WHERE, "count")


def windows():
    random = np.random.default_rng(3)
    for step in (1, 1, 3, 7, 1, 10, 2, 25) * 2:
        col, row = random.integers(0, SIDE // step // 2, 2).tolist()
        width, height = random.integers(1, SIDE // step // 2, 2).tolist()
        yield Window(col, row, width, height, step, step)


def block_sums(values, window):
    step = window.col_step
    cells = values[window.row * step :, window.col * step :][: window.height * step, : window.width * step]
    return cells.reshape(window.height, step, window.width, step).sum(axis=(1, 3))


@pytest.mark.parametrize("layout", [*LAYOUTS, "mosaic"])
def test_blocks_and_points_are_those_of_the_file(tmp_path, layout):
    values = people()
    if layout == "mosaic":  # the first two tiles overlap
        spans = [(0, 300), (250, 1100), (1100, SIDE)]
        raster = raster_of(*(grid_of(tmp_path / f"{left}.tif", values[:, left:right], left) for left, right in spans))
    else:
        raster = raster_of(grid_of(tmp_path / "p.tif", values, **LAYOUTS[layout]))
    counts = values.clip(0)
    rows, cols = np.indices(values.shape) + 0.5
    by_sum = [counts, counts * cols, counts * rows, values != NODATA, values == NODATA]
    for window in [*windows(), Window(0, 0, 100, 100, 12, 12)]:
        expected = np.dstack([block_sums(cells, window) for cells in by_sum])
        np.testing.assert_allclose(raster.summed(window), expected, rtol=1e-12)
    col, row = np.random.default_rng(4).integers(0, SIDE, (2, 5000))
    sums = raster.sums_at(col + 0.5, row + 0.5)
    assert (sums[:, Sum.VALUE] == counts[row, col]).all()
    assert (sums[:, Sum.NODATA] == (values[row, col] == NODATA)).all()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_threads_decode_each_cell_once_and_a_small_cache_changes_no_digit(tmp_path, monkeypatch, layout):
    decoded = np.zeros((SIDE, SIDE), int)
    read = GdalGrid.read

    def counted(grid, left, top, right, bottom):
        block_width, block_height = grid.block_sides
        assert left % block_width == top % block_height == 0
        decoded[top:bottom, left:right] += 1
        return read(grid, left, top, right, bottom)

    monkeypatch.setattr(GdalGrid, "read", counted)
    grid = grid_of(tmp_path / "p.tif", people(), **LAYOUTS[layout])
    with ThreadPoolExecutor(4) as pool:
        roomy = list(pool.map(raster_of(grid).summed, windows()))
        assert decoded.max() == 1
        monkeypatch.setattr(chunk_cache, "KEPT_BYTES", 3_000_000)
        cramped = list(pool.map(raster_of(grid).summed, reversed(list(windows()))))
    assert decoded.max() > 2
    assert all(map(np.array_equal, roomy, reversed(cramped)))


def test_a_bad_value_is_refused_only_where_it_is_asked_for(tmp_path):
    values = np.zeros((50, 50))
    values[20, 30] = -5
    raster = raster_of(grid_of(tmp_path / "p.tif", values))
    assert raster.summed(Window(0, 0, 30, 50, 1, 1))[..., Sum.VALID].all()
    with pytest.raises(InputError, match="-5 people at column 30, row 20"):
        raster.summed(Window(2, 3, 7, 6, 5, 5))
    with pytest.raises(InputError, match="-5 people at column 30, row 20"):
        raster.sums_at(np.array([3.5, 30.5]), np.array([4.5, 20.5]))


def test_a_place_is_judged_the_same_alone_and_with_others(tmp_path):
    """From 60 to 48 degrees north, the cells widen by a third."""
    values = (np.random.default_rng(5).random((SIDE, 300)) < 0.01).astype("float32")
    raster = raster_of(grid_of(tmp_path / "p.tif", values, cell=0.01))
    random = np.random.default_rng(6)
    lon = random.uniform(5, 8, 150)
    lat = random.uniform(48, 60, 150)
    together = nobody_near(raster, lon, lat, 3000)
    alone = [nobody_near(raster, lon[[point]], lat[[point]], 3000).item() for point in range(len(lon))]
    assert 0.2 < together.mean() < 0.8
    assert together.tolist() == alone


def test_missed_towns_do_not_depend_on_the_order_of_the_questions(tmp_path):
    values = (np.random.default_rng(5).random((SIDE, 300)) < 0.01).astype("float32")
    raster = raster_of(grid_of(tmp_path / "p.tif", values, cell=0.01))
    places = [np.meshgrid(np.linspace(6, 8, 20), np.linspace(lat, lat + 1.5, 20)) for lat in (48.5, 49.5, 50.5, 51.5)]
    northwards = BlindSpots(raster)
    southwards = BlindSpots(raster)
    first = [northwards.near(*place) for place in places]
    second = [southwards.near(*place) for place in reversed(places)]
    assert np.array_equal(first, second[::-1])
    assert northwards.largest_missed_towns(300) == southwards.largest_missed_towns(300) != []


def source_of_kind(kind, folder):
    """From 9 to 10.2 degrees east and 55.3 to 56.5 north. The south is empty, so that it misses towns."""
    values = people().clip(0)
    values[800:] = 0
    if kind == "netcdf":
        middles = (np.arange(SIDE) + 0.5) * 0.001
        counts = xr.DataArray(values, {"lat": 56.5 - middles, "lon": 9 + middles}, name="people")
        counts.to_netcdf(folder / "p.nc", encoding={"people": {"zlib": True, "complevel": 1, "chunksizes": (200, 300)}})
        return {"file": str(folder / "p.nc"), "units": "count"}
    if kind == "land cover":
        file = write_raster(folder / "p.tif", (values > 1).astype("uint8"), "EPSG:4326", 9, 56.5, 0.001)
        return {"land_cover": {"file": file, "classes": {0: {"density": 0}, 1: {"density": 900}}}}
    return kind


@pytest.mark.parametrize("kind", ["builtin", "netcdf", "land cover"])
def test_a_population_tells_several_threads_what_it_tells_one(tmp_path, write_mission, kind):
    path = write_mission(population=source_of_kind(kind, tmp_path))
    discs = [Disc(lon, lat, 3000) for lon in (9.02, 9.5, 10.1) for lat in (55.5, 55.7, 56.0, 56.4)]

    def ask(population, disc):
        chart = population.chart(disc)
        patch = population.patch(chart, Box.around(*chart.index(*disc.probes(3))), 1)
        return np.append(patch.values, population.spread_over(Lattice(disc, 500)).values)

    first, second = (read_case(path, []).ground.periods[0] for _ in range(2))
    with ThreadPoolExecutor(4) as pool:
        at_once = list(pool.map(lambda disc: ask(first, disc), discs))
    in_turn = [ask(second, disc) for disc in reversed(discs)]
    assert all(map(np.array_equal, at_once, reversed(in_turn)))


@pytest.mark.skipif(sys.platform != "linux", reason="only there are processes forked")
@pytest.mark.filterwarnings("ignore:.*multi-threaded.*fork:DeprecationWarning")
def test_a_fork_during_a_read_can_read(tmp_path):
    raster = raster_of(grid_of(tmp_path / "p.tif", np.ones((5, 5))))
    is_reading = threading.Event()

    def read_slowly():
        with chunk_cache.file_lock(raster.grid):
            is_reading.set()
            time.sleep(0.1)

    threading.Thread(target=read_slowly).start()
    is_reading.wait()
    points = (np.ones(1), np.ones(1))
    child = multiprocessing.get_context("fork").Process(target=raster.sums_at, args=points, daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0
