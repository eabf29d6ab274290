"""Coordinates in another CRS, as longitudes and latitudes."""

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from groundrisk_cli.diagnostics.errors import Where, input_error, quoted
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.physics.earth import for_pyproj

_BEYOND_ITS_AREA = 10.0  # degrees


def to_degrees(x: Floats, y: Floats, name: str, where: Where) -> tuple[Floats, Floats]:
    """`x` runs east. Heights are left alone: without its geoid grids, pyproj would pass them through unchanged."""
    try:
        crs = CRS.from_user_input(name).to_2d()
        lon, lat = np.array(Transformer.from_crs(crs, 4326, always_xy=True).transform(for_pyproj(x), for_pyproj(y)))
    except ProjError:
        raise input_error(where, f"{quoted(name)} is no known CRS. Give a code such as EPSG:25832.") from None
    known = ~np.isnan(x + y)
    if crs.is_projected and known.any() and np.abs(x[known]).max() <= 360 and np.abs(y[known]).max() <= 90:
        raise input_error(where, f"the coordinates look like degrees, but {crs.name} is projected. Remove route.crs.")
    astray = known & ~np.isfinite(lon + lat)
    if area := crs.area_of_use:
        wide = (area.east - area.west) % 360 or 360
        astray |= (lat < area.south - _BEYOND_ITS_AREA) | (lat > area.north + _BEYOND_ITS_AREA)
        with np.errstate(invalid="ignore"):
            astray |= (lon - area.west + _BEYOND_ITS_AREA) % 360 > wide + 2 * _BEYOND_ITS_AREA
    for point in np.flatnonzero(astray)[:1]:
        raise input_error(
            where,
            f"x {x[point]:,.0f}, y {y[point]:,.0f} lies far outside the area of {crs.name}. "
            "Check the CRS, and that x is the easting.",
        )
    return lon, lat
