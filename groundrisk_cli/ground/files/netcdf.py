"""A variable of a NetCDF file, on evenly spaced coordinates."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS
from pyproj.exceptions import ProjError
from rasterio.transform import Affine

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.ground.files.gdal import FILL_VALUES_BELOW
from groundrisk_cli.ground.grid import Grid
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.files.netcdf_paths import open_to_read
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.population import FileSource

NETCDF = (b"CDF\1", b"CDF\2", b"CDF\5", b"\x89HDF")
_AXES = {
    "x": re.compile(r"x|lon|long|longitude|easting|degrees?_?e(ast)?|projection_x_coordinate"),
    "y": re.compile(r"y|lat|latitude|northing|degrees?_?n(orth)?|projection_y_coordinate"),
}
_DAMAGED = "is a NetCDF file that is cut short or damaged. Fetch or export it again."


@dataclass(kw_only=True, eq=False)
class NetcdfGrid(Grid):
    variable: Any
    index: list[Any]  # by dimension: "x", "y", or the slice taken
    where: Where

    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        ranges = {"x": slice(left, right), "y": slice(top, bottom)}
        try:
            found = self.variable[tuple(ranges.get(part, part) for part in self.index)]
        except (OSError, RuntimeError):
            raise input_error(self.where, f"{self.name} {_DAMAGED}") from None
        values = np.ma.filled(found.astype(float), np.nan)
        values[values < FILL_VALUES_BELOW] = np.nan
        return np.ascontiguousarray(values.T if self.index.index("x") < self.index.index("y") else values)


def open_netcdf(path: Path, spec: FileSource, mission: Mission, assumptions: list[str]) -> NetcdfGrid:
    where = mission.where(f"{spec.key}.file")
    try:
        dataset = open_to_read(path)
    except (OSError, RuntimeError, UnicodeError):
        raise input_error(where, f"{path.name} {_DAMAGED}") from None
    # The classic format reads zeros past the end of a file that was cut short.
    stored = sum(int(variable.size) * np.dtype(variable.dtype).itemsize for variable in dataset.variables.values())
    if dataset.disk_format == "NETCDF3" and path.stat().st_size < stored:
        raise input_error(where, f"{path.name} {_DAMAGED}")
    axes = {name: axis for name in dataset.dimensions if (axis := _axis_of(dataset, name))}
    tables = {name: v for name, v in dataset.variables.items() if {"x", "y"} <= {axes.get(d) for d in v.dimensions}}
    if not tables:
        raise input_error(
            where, f"{path.name} has no variable on coordinates of x and y, or longitude and latitude. Regrid it."
        )
    field = spec.field or (next(iter(tables)) if len(tables) == 1 else "")
    if field not in tables:
        message = f"must name the variable of {path.name} that holds people. Set it to one of: {', '.join(tables)}."
        raise input_error(mission.where(f"{spec.key}.field"), message)
    variable = tables[field]
    index = [axes[name] if name in axes else _slice(dataset, name, spec, mission) for name in variable.dimensions]
    x, y = (dataset[variable.dimensions[index.index(axis)]] for axis in "xy")
    (left, across), (top, down) = (_spacing(axis, path.name, where) for axis in (x, y))
    crs = _crs(dataset, variable)
    if crs is None and spec.crs is None and str(getattr(x, "units", x.name)).lower().startswith(("degree", "lon")):
        crs = CRS.from_epsg(4326)
        assumptions.append(f"{spec.key}.crs: EPSG:4326, for the longitudes and latitudes of {path.name}")
    kilo = 1000 if str(getattr(x, "units", "")).lower() == "km" and crs and crs.axis_info[0].unit_name == "metre" else 1
    return NetcdfGrid(
        name=path.name,
        width=len(x),
        height=len(y),
        transform=Affine(kilo * across, 0, kilo * left, 0, kilo * down, kilo * top),
        crs=crs,
        units=(str(variable.units),) if hasattr(variable, "units") else (),
        variable=variable,
        index=index,
        where=where,
    )


def _axis_of(dataset: Any, name: str) -> str | None:
    if name not in dataset.variables or dataset[name].ndim != 1:
        return None
    words = [name, *(str(getattr(dataset[name], key, "")) for key in ("axis", "standard_name", "units"))]
    return next((axis for axis, pattern in _AXES.items() if any(pattern.fullmatch(w.lower()) for w in words)), None)


def _slice(dataset: Any, dimension: str, spec: FileSource, mission: Mission) -> int:
    count = len(dataset.dimensions[dimension])
    if count == 1:
        return 0
    if spec.layer not in [str(step) for step in range(1, count + 1)]:
        message = f"must pick one of the {count} steps along `{dimension}`. Set it to a number from 1."
        raise input_error(mission.where(f"{spec.key}.layer"), message)
    return int(spec.layer or 1) - 1


def _spacing(axis: Any, name: str, where: Where) -> tuple[float, float]:
    """The edge of the first cell, and the step."""
    centres = np.ma.filled(axis[:].astype(float), np.nan)
    if str(getattr(axis, "units", "degree")).lower().startswith("degree") and np.abs(centres).max(initial=0) <= 360:
        centres = np.unwrap(centres, period=360)
    step = (centres[-1] - centres[0]) / (len(centres) - 1) if len(centres) > 1 else 0
    if not (step and np.abs(centres - centres[0] - step * np.arange(len(centres))).max() <= 0.05 * abs(step)):
        raise input_error(where, f"`{axis.name}` of {name} is not evenly spaced. Regrid it, conserving its people.")
    return float(centres[0] - step / 2), float(step)


def _crs(dataset: Any, variable: Any) -> CRS | None:
    mapping = dataset.variables.get(str(getattr(variable, "grid_mapping", "")))
    if mapping is not None:
        with suppress(ProjError, LookupError):
            return CRS.from_cf({key: mapping.getncattr(key) for key in mapping.ncattrs()})
    return None
