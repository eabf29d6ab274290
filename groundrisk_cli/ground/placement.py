"""Where a grid's columns and rows lie on the Earth."""

import math
from typing import TYPE_CHECKING

import numpy as np
from pyproj import CRS, Transformer

from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import cartesian, for_pyproj

if TYPE_CHECKING:
    from rasterio.transform import Affine

_DATUMS_LIKE_WGS84 = ("World Geodetic System 1984", "European Terrestrial Reference System 1989")
_SIDE_STEP = 0.01  # cells, over which a cell's side is measured: short enough for the edge of a world map


def unit_factor(crs: CRS) -> float:
    """One unit of the CRS's coordinates: in m if it is projected, and in radians if it is geographic."""
    return crs.axis_info[0].unit_conversion_factor


class Placement:
    """Converts between columns and rows, and longitudes and latitudes."""

    def __init__(self, transform: "Affine", crs: CRS, middle_col: float, middle_row: float = 0.0) -> None:
        self.crs = crs
        self._transformer = _transformer_from_wgs84(crs)
        self._cells_to_crs = transform
        self._crs_to_cells = ~transform
        # A geographic grid repeats after one turn of longitude, in the CRS's own unit. A projected one has 0 here.
        self._turn = 2 * np.pi / unit_factor(crs) if crs.is_geographic else 0.0
        middle_x, _ = _apply(transform, np.array(middle_col), np.array(middle_row))
        self._middle_x = float(middle_x)

    def index(self, lon: Floats, lat: Floats, near_x: float | None = None) -> tuple[Floats, Floats]:
        """Column and row. Longitudes are taken within half a turn of `near_x`, or else of the grid's middle."""
        x, y = self._crs_coordinates(lon, lat, near_x)
        return _apply(self._crs_to_cells, x, y)

    def position(self, col: Floats, row: Floats) -> tuple[Floats, Floats]:
        """Longitude and latitude; NaN off the Earth."""
        lon, lat = self._transform(*_apply(self._cells_to_crs, col, row), "INVERSE")
        return lon, np.where(np.abs(lat) <= 90, lat, np.nan)

    def area_scale(self, col: Floats, row: Floats) -> Floats:
        """The true area [m2] of a cell there, on the ellipsoid; NaN off the Earth."""
        along_row, along_col = self._side_vectors(col, row)
        return np.asarray(np.linalg.norm(np.cross(along_row, along_col), axis=-1))

    def _crs_coordinates(self, lon: Floats, lat: Floats, near_x: float | None) -> tuple[Floats, Floats]:
        x, y = self._transform(lon, lat, "FORWARD")
        if self._turn:
            centre = self._middle_x if near_x is None else near_x
            x = x - self._turn * np.round((x - centre) / self._turn)
        return x, y

    def _transform(self, x: Floats, y: Floats, direction: str) -> tuple[Floats, Floats]:
        moved = np.array(self._transformer.transform(for_pyproj(x), for_pyproj(y), direction=direction))
        moved[np.isinf(moved)] = np.nan
        moved_x, moved_y = moved
        return moved_x.reshape(x.shape), moved_y.reshape(x.shape)

    def _side_vectors(self, col: Floats, row: Floats) -> tuple[Floats, Floats]:
        """A cell's side along its row, and its side along its column, as Earth-centred vectors [m]."""
        cols = np.stack([col - _SIDE_STEP, col + _SIDE_STEP, col, col])
        rows = np.stack([row, row, row - _SIDE_STEP, row + _SIDE_STEP])
        left, right, top, bottom = cartesian(*self.position(cols, rows)) / (2 * _SIDE_STEP)
        return right - left, bottom - top


def _transformer_from_wgs84(crs: CRS) -> Transformer:
    """The search for a datum shift takes 70 ms, so it is skipped where the answer is known to be none."""
    source = crs.geodetic_crs if _is_based_on_wgs84(crs) else "EPSG:4326"
    transformer = Transformer.from_crs(source, crs, always_xy=True)
    if not _is_based_on_wgs84(crs) or not transformer.definition.startswith("proj="):
        return transformer
    # Each thread makes a transformer of its own. From the steps that were found, it need not search again.
    return Transformer.from_pipeline(transformer.definition)


def _is_based_on_wgs84(crs: CRS) -> bool:
    """Whether the CRS's own longitudes and latitudes are degrees from Greenwich, on a datum that needs no shift."""
    base = crs.geodetic_crs
    if base is None or not base.is_geographic or not math.isclose(unit_factor(base), math.pi / 180):
        return False
    if crs.datum is None or not crs.datum.name.startswith(_DATUMS_LIKE_WGS84):
        return False
    return crs.prime_meridian is not None and crs.prime_meridian.longitude == 0


def _apply(transform: "Affine", x: Floats, y: Floats) -> tuple[Floats, Floats]:
    return transform.a * x + transform.b * y + transform.c, transform.d * x + transform.e * y + transform.f
