"""Tiled, compressed GeoTIFFs."""

import errno
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.errors import RasterioError
from rasterio.transform import Affine

from groundrisk_cli.engine.maps.sparse_grid import BLOCK, Block
from groundrisk_cli.engine.maps.surface import FarMap, RiskSurface
from groundrisk_cli.ground.charts import Frame, LocalChart, Window
from groundrisk_cli.ground.raster import RasterChart
from groundrisk_cli.physics.earth import MEAN_RADIUS
from groundrisk_cli.spec.formats import MAPS_FORMAT
from groundrisk_cli.version import __version__

if TYPE_CHECKING:
    from groundrisk_cli.engine.field.grid import FieldGrid

Values = NDArray[Any]  # (band, row, col), with rows that run north
Writer = Callable[[Path], object]


def near_raster(surface: RiskSurface, values: Callable[[Block], Values], bands: Sequence[str], units: str) -> Writer:
    # A flyaway reaches the blocks that are left out too, so they must not read as 0.
    nodata = np.nan if surface.flyaways and not surface.is_filled else None

    def write(path: Path) -> None:
        pieces = (
            (row * BLOCK, col * BLOCK, values((row, col)))
            for row, col in sorted(surface.blocks, key=lambda b: (-b[0], b[1]))
        )
        _write(path, *_placed(surface.frame, surface.window), surface.window, pieces, bands, units, nodata)

    return write


def far_raster(far: FarMap, values: Callable[[], Values], band: str, units: str) -> Writer:
    return lambda path: _write(
        path,
        *_placed(far.frame, far.window),
        far.window,
        [(far.window.row, far.window.col, values())],
        [band],
        units,
        None,
    )


def field_raster(grid: "FieldGrid", bands: Mapping[str, Values]) -> Writer:
    """In the CRS of the grid's own chart."""
    chart, window = grid.chart, grid.window
    if isinstance(chart, RasterChart):
        crs, cells = chart.raster.crs.to_wkt(), chart.raster.grid.transform
    else:
        assert isinstance(chart, LocalChart)
        crs = f"+proj=aeqd +lat_0={chart.disc.lat} +lon_0={chart.disc.lon} +R={MEAN_RADIUS} +units=m"
        cells = Affine.scale(chart.cell_size)
    placed = cells @ Affine.scale(window.col_step) @ Affine.translation(window.col, window.row)
    values = np.stack(list(bands.values()))
    if placed.e > 0:
        placed = placed @ Affine(1, 0, 0, 0, -1, window.height)
    else:
        values = values[:, ::-1]
    pieces = [(window.row, window.col, values)]
    return lambda path: _write(path, crs, placed, window, pieces, list(bands), "fatalities per flight hour", np.nan)


def _placed(frame: Frame, window: Window) -> tuple[str, Affine]:
    return frame.crs, Affine(
        frame.cell, 0, window.col * frame.cell, 0, -frame.cell, (window.row + window.height) * frame.cell
    )


def _write(
    path: Path,
    crs: str,
    placed: Affine,
    window: Window,
    pieces: Iterable[tuple[int, int, Values]],
    bands: Sequence[str],
    units: str,
    nodata: float | None,
) -> None:
    top = window.row + window.height
    layout = {
        "tiled": True,
        "compress": "deflate",
        "zlevel": 1,
        "sparse_ok": True,
        "interleave": "band",
        "BIGTIFF": "IF_SAFER",
    }
    try:
        with rasterio.MemoryFile() as memory:
            shape = window.width, window.height, len(bands)
            with memory.open("GTiff", *shape, crs, placed, "float32", nodata, **layout) as file:
                file.descriptions, file.units = tuple(bands), (units,) * len(bands)
                file.update_tags(units=units, format=MAPS_FORMAT, source=f"groundrisk {__version__}")
                for row, col, values in pieces:
                    values = values.reshape(-1, *values.shape[-2:])
                    low, high = max(row, window.row), min(row + values.shape[1], top)
                    left, right = max(col, window.col), min(col + values.shape[2], window.col + window.width)
                    if low < high and left < right:
                        part = values[:, low - row : high - row, left - col : right - col][:, ::-1].astype(np.float32)
                        file.write(part, window=((top - high, top - low), (left - window.col, right - window.col)))
            # GDAL only logs a write that fails as the file closes. Python raises it.
            path.write_bytes(memory.getbuffer())
    except RasterioError as error:
        raise OSError(errno.EIO, f"{path.name} could not be written: {error}") from error
