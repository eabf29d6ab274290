"""Tiled, compressed GeoTIFFs. Each is made at once in memory, so that any thread can do that work."""

import errno
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.errors import RasterioError
from rasterio.io import DatasetWriter
from rasterio.transform import Affine

from groundrisk_cli.engine.individual.peak_map import PeakMap
from groundrisk_cli.engine.maps.sparse_grid import BLOCK, Block
from groundrisk_cli.engine.maps.surface import FarMap, RiskSurface
from groundrisk_cli.ground.charts import Frame, LocalChart, Window
from groundrisk_cli.ground.raster import RasterChart
from groundrisk_cli.output.staged_writes import Writer, binary_file
from groundrisk_cli.physics.earth import MEAN_RADIUS
from groundrisk_cli.spec.formats import MAPS_FORMAT
from groundrisk_cli.version import __version__

if TYPE_CHECKING:
    from groundrisk_cli.engine.field.grid import FieldGrid

Values = NDArray[Any]  # (band, row, col), with rows that run north
_LAYOUT = {
    "tiled": True,
    "compress": "deflate",
    "zlevel": 1,
    "sparse_ok": True,
    "interleave": "band",
    "BIGTIFF": "IF_SAFER",
}


class _Piece(NamedTuple):
    """Values, and the row and column of the chart at which they start."""

    row: int
    col: int
    values: Values


@dataclass(frozen=True)
class _Header:
    crs: str
    transform: Affine
    window: Window  # of the chart
    bands: Sequence[str]
    units: str
    nodata: float | None


def near_raster(surface: RiskSurface, values: Callable[[Block], Values], bands: Sequence[str], units: str) -> Writer:
    """A map of the ground near the route. `values` gives each of its blocks."""
    # A flyaway reaches the blocks that are left out too, so they must not read as 0.
    nodata = np.nan if surface.flyaways and not surface.is_filled else None
    header = _Header(surface.frame.crs, _transform(surface.frame, surface.window), surface.window, bands, units, nodata)
    from_the_north = sorted((-row, col) for row, col in surface.blocks)
    return _geotiff(header, (_Piece(-down * BLOCK, col * BLOCK, values((-down, col))) for down, col in from_the_north))


def far_raster(far: FarMap, values: Values, band: str, units: str) -> Writer:
    """A coarse map of all the ground that flyaways reach."""
    header = _Header(far.frame.crs, _transform(far.frame, far.window), far.window, [band], units, None)
    return _geotiff(header, [_Piece(far.window.row, far.window.col, values)])


def peak_raster(peak: PeakMap, frame: Frame, band: str, units: str) -> Writer:
    """A small map, in the CRS of `frame`."""
    side = len(peak.risk)
    half = side * peak.cell / 2
    transform = Affine(peak.cell, 0, peak.x - half, 0, -peak.cell, peak.y + half)
    header = _Header(frame.crs, transform, Window(0, 0, side, side, 1, 1), [band], units, np.nan)
    return _geotiff(header, [_Piece(0, 0, peak.risk)])


def field_raster(grid: "FieldGrid", bands: Mapping[str, Values]) -> Writer:
    """A map of the risk of flying, in the CRS of the grid's own chart."""
    chart = grid.chart
    window = grid.window
    if isinstance(chart, RasterChart):
        crs = chart.raster.crs.to_wkt()
        cells = chart.raster.grid.transform
    else:
        assert isinstance(chart, LocalChart)
        crs = f"+proj=aeqd +lat_0={chart.disc.lat} +lon_0={chart.disc.lon} +R={MEAN_RADIUS} +units=m"
        cells = Affine.scale(chart.cell_size)
    transform = cells @ Affine.scale(window.col_step) @ Affine.translation(window.col, window.row)
    values = np.stack(list(bands.values()))
    rows_run_north = transform.e > 0
    if rows_run_north:
        transform = transform @ Affine(1, 0, 0, 0, -1, window.height)
    else:
        values = values[:, ::-1]
    header = _Header(crs, transform, window, list(bands), "fatalities per flight hour", np.nan)
    return _geotiff(header, [_Piece(window.row, window.col, values)])


def _transform(frame: Frame, window: Window) -> Affine:
    west = window.col * frame.cell
    north = (window.row + window.height) * frame.cell
    return Affine(frame.cell, 0, west, 0, -frame.cell, north)


def _geotiff(header: _Header, pieces: Iterable[_Piece]) -> Writer:
    shape = header.window.width, header.window.height, len(header.bands)
    try:
        with rasterio.MemoryFile() as memory:
            with memory.open(
                "GTiff", *shape, header.crs, header.transform, "float32", header.nodata, **_LAYOUT
            ) as file:
                file.descriptions = tuple(header.bands)
                file.units = (header.units,) * len(header.bands)
                file.update_tags(units=header.units, format=MAPS_FORMAT, source=f"groundrisk {__version__}")
                for piece in pieces:
                    _write_piece(file, header.window, piece)
            # GDAL only logs a write that fails as the file closes. Python raises it.
            return binary_file(bytes(memory.getbuffer()))
    except RasterioError as error:
        raise OSError(errno.EIO, f"The map of {header.bands[0]} could not be made: {error}") from error


def _write_piece(file: DatasetWriter, window: Window, piece: _Piece) -> None:
    """The part of it that lies in the window. The file's rows run south."""
    height, width = piece.values.shape[-2:]
    values = piece.values.reshape(-1, height, width)
    top = window.row + window.height
    low = max(piece.row, window.row)
    high = min(piece.row + height, top)
    left = max(piece.col, window.col)
    right = min(piece.col + width, window.col + window.width)
    if low < high and left < right:
        part = values[:, low - piece.row : high - piece.row, left - piece.col : right - piece.col]
        rows = top - high, top - low
        cols = left - window.col, right - window.col
        file.write(part[:, ::-1].astype(np.float32), window=(rows, cols))
