"""Coordinates in another CRS, as longitudes and latitudes."""

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.errors import Where, input_error, quoted
from groundrisk_cli.physics.arrays import Flags, Floats
from groundrisk_cli.physics.earth import for_pyproj

_WGS84_EPSG = 4326
_AREA_MARGIN = 10.0  # degrees by which a point may lie outside the area that its CRS is meant for


def to_degrees(x: Floats, y: Floats, crs_name: str, where: Where) -> tuple[Floats, Floats]:
    """Longitudes and latitudes, where `x` runs east. `where` is the place that names the CRS.

    Heights are left alone: without its geoid grids, pyproj would pass them through unchanged.
    """
    try:
        crs = CRS.from_user_input(crs_name).to_2d()
        transformer = Transformer.from_crs(crs, _WGS84_EPSG, always_xy=True)
        lon, lat = np.array(transformer.transform(for_pyproj(x), for_pyproj(y)))
    except ProjError:
        raise input_error(where, f"{quoted(crs_name)} is no known CRS. Give a code such as EPSG:25832.") from None
    is_given = ~np.isnan(x + y)
    if crs.is_projected and _look_like_degrees(x[is_given], y[is_given]):
        raise input_error(where, f"the coordinates look like degrees, but {crs.name} is projected. Remove route.crs.")
    is_astray = (is_given & ~np.isfinite(lon + lat)) | _is_outside_area(lon, lat, crs)
    if is_astray.any():
        point = is_astray.argmax()
        raise input_error(
            where,
            f"x {x[point]:,.0f}, y {y[point]:,.0f} lies far outside the area of {crs.name}. "
            "Check the CRS, and that x is the easting.",
        )
    return lon, lat


def _look_like_degrees(x: Floats, y: Floats) -> bool:
    return bool(len(x) and np.abs(x).max() <= 360 and np.abs(y).max() <= 90)


def _is_outside_area(lon: Floats, lat: Floats, crs: CRS) -> Flags:
    area = crs.area_of_use
    if not area:
        return np.zeros(len(lon), bool)
    # The area may cross the antimeridian, or go all the way round.
    width = (area.east - area.west) % 360 or 360
    is_outside = (lat < area.south - _AREA_MARGIN) | (lat > area.north + _AREA_MARGIN)
    with np.errstate(invalid="ignore"):
        is_outside |= (lon - area.west + _AREA_MARGIN) % 360 > width + 2 * _AREA_MARGIN
    return is_outside
