"""A variable of a NetCDF file, on evenly spaced coordinates."""

import re
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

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

if TYPE_CHECKING:
    from netCDF4 import Dataset, Variable

_Numbers: TypeAlias = "Variable[np.float64]"  # or of any other type of number

NETCDF = (b"CDF\1", b"CDF\2", b"CDF\5", b"\x89HDF")  # the first bytes of each version of the format
# What the name, the standard name or the units of each axis may be.
_AXES = {
    "x": re.compile(r"x|lon|long|longitude|easting|degrees?_?e(ast)?|projection_x_coordinate"),
    "y": re.compile(r"y|lat|latitude|northing|degrees?_?n(orth)?|projection_y_coordinate"),
}
_MOST_UNEVENNESS = 0.05  # of a cell
_METRES_PER_KM = 1000

_library_lock = threading.Lock()  # the NetCDF library serves one thread at a time, whatever the file


@dataclass(kw_only=True, eq=False)
class NetcdfGrid(Grid):
    """One variable of an open NetCDF file, at one step of each dimension but x and y."""

    variable: _Numbers
    index: list[str | int]  # by dimension: "x", "y", or the step that is taken
    where: Where  # in the mission, for errors

    def read(self, left: int, top: int, right: int, bottom: int) -> Floats:
        ranges = {"x": slice(left, right), "y": slice(top, bottom)}
        selection = tuple(ranges[part] if isinstance(part, str) else part for part in self.index)
        try:
            with _library_lock:
                masked = self.variable[selection]
        except (OSError, RuntimeError):
            raise _damaged(self.name, self.where) from None
        values = np.ma.filled(masked.astype(float), np.nan)
        values[values < FILL_VALUES_BELOW] = np.nan
        is_x_first = self.index.index("x") < self.index.index("y")
        return np.ascontiguousarray(values.T if is_x_first else values)


def open_netcdf(path: Path, spec: FileSource, mission: Mission, assumptions: list[str]) -> NetcdfGrid:
    """The variable that the mission names, or the only one that is a map."""
    where = mission.where(f"{spec.key}.file")
    dataset = _open_undamaged(path, where)
    axes = _axes_by_dimension(dataset)
    variable = _chosen_variable(dataset, axes, path.name, spec, mission)
    index: list[str | int] = [
        axes[dimension] if dimension in axes else _chosen_step(dataset, dimension, spec, mission)
        for dimension in variable.dimensions
    ]
    x = dataset[variable.dimensions[index.index("x")]]
    y = dataset[variable.dimensions[index.index("y")]]
    left, x_step = _edge_and_step(x, path.name, where)
    top, y_step = _edge_and_step(y, path.name, where)
    crs = _stated_crs(dataset, variable)
    is_in_degrees = str(getattr(x, "units", x.name)).lower().startswith(("degree", "lon"))
    if crs is None and spec.crs is None and is_in_degrees:
        crs = CRS.from_epsg(4326)
        assumptions.append(f"{spec.key}.crs: EPSG:4326, for the longitudes and latitudes of {path.name}")
    scale = _scale_to_crs(x, crs)
    return NetcdfGrid(
        name=path.name,
        width=len(x),
        height=len(y),
        transform=Affine(scale * x_step, 0, scale * left, 0, scale * y_step, scale * top),
        crs=crs,
        units=(str(variable.units),) if hasattr(variable, "units") else (),
        block_sides=_block_sides(variable, index),
        variable=variable,
        index=index,
        where=where,
    )


def _block_sides(variable: _Numbers, index: list[str | int]) -> tuple[int, int]:
    """The width and height of the cells that the file stores together."""
    sides = variable.chunking()
    if not isinstance(sides, list):
        return 1, 1
    return sides[index.index("x")], sides[index.index("y")]


def _damaged(name: str, where: Where) -> Exception:
    return input_error(where, f"{name} is a NetCDF file that is cut short or damaged. Fetch or export it again.")


def _open_undamaged(path: Path, where: Where) -> "Dataset":
    try:
        dataset = open_to_read(path)
    except (OSError, RuntimeError, UnicodeError):
        raise _damaged(path.name, where) from None
    # The classic format reads zeros past the end of a file that was cut short.
    data_bytes = sum(int(variable.size) * np.dtype(variable.dtype).itemsize for variable in dataset.variables.values())
    if dataset.disk_format == "NETCDF3" and path.stat().st_size < data_bytes:
        raise _damaged(path.name, where)
    return dataset


def _axes_by_dimension(dataset: "Dataset") -> dict[str, str]:
    """Either "x" or "y", for each dimension whose coordinates say that it is one of them."""
    axes = {}
    for dimension in dataset.dimensions:
        if dimension not in dataset.variables or dataset[dimension].ndim != 1:
            continue
        attributes = [str(getattr(dataset[dimension], key, "")) for key in ("axis", "standard_name", "units")]
        for axis, pattern in _AXES.items():
            if any(pattern.fullmatch(word.lower()) for word in (dimension, *attributes)):
                axes[dimension] = axis
                break
    return axes


def _chosen_variable(
    dataset: "Dataset", axes: dict[str, str], name: str, spec: FileSource, mission: Mission
) -> _Numbers:
    maps = {
        field: variable
        for field, variable in dataset.variables.items()
        if {"x", "y"} <= {axes.get(dimension) for dimension in variable.dimensions}
    }
    if not maps:
        message = f"{name} has no variable on coordinates of x and y, or longitude and latitude. Regrid it."
        raise input_error(mission.where(f"{spec.key}.file"), message)
    if not spec.field and len(maps) == 1:
        return next(iter(maps.values()))
    if spec.field is None or spec.field not in maps:
        message = f"must name the variable of {name} that holds people. Set it to one of: {', '.join(maps)}."
        raise input_error(mission.where(f"{spec.key}.field"), message)
    return maps[spec.field]


def _chosen_step(dataset: "Dataset", dimension: str, spec: FileSource, mission: Mission) -> int:
    """The index along a dimension such as time. The mission's `layer` counts from 1."""
    count = len(dataset.dimensions[dimension])
    if count == 1:
        return 0
    layers = [str(step) for step in range(1, count + 1)]
    if spec.layer is None or spec.layer not in layers:
        message = f"must pick one of the {count} steps along `{dimension}`. Set it to a number from 1."
        raise input_error(mission.where(f"{spec.key}.layer"), message)
    return layers.index(spec.layer)


def _edge_and_step(axis: _Numbers, name: str, where: Where) -> tuple[float, float]:
    """The outer edge of the first cell, and the step from cell to cell, in the axis's units."""
    centres = np.ma.filled(axis[:].astype(float), np.nan)
    may_be_degrees = str(getattr(axis, "units", "degree")).lower().startswith("degree")
    if may_be_degrees and np.abs(centres).max(initial=0) <= 360:
        centres = np.unwrap(centres, period=360)
    step = (centres[-1] - centres[0]) / (len(centres) - 1) if len(centres) > 1 else 0
    if step:
        unevenness = np.abs(centres - centres[0] - step * np.arange(len(centres))).max()
        if unevenness <= _MOST_UNEVENNESS * abs(step):
            return float(centres[0] - step / 2), float(step)
    raise input_error(where, f"`{axis.name}` of {name} is not evenly spaced. Regrid it, conserving its people.")


def _stated_crs(dataset: "Dataset", variable: _Numbers) -> CRS | None:
    """The CRS of the variable's `grid_mapping`, as the CF conventions give it."""
    mapping = dataset.variables.get(str(getattr(variable, "grid_mapping", "")))
    if mapping is not None:
        with suppress(ProjError, LookupError):
            return CRS.from_cf({key: mapping.getncattr(key) for key in mapping.ncattrs()})
    return None


def _scale_to_crs(x: _Numbers, crs: CRS | None) -> int:
    """The factor from the coordinates to the CRS's unit: some files give km for a CRS in metres."""
    is_in_km = str(getattr(x, "units", "")).lower() == "km"
    if is_in_km and crs is not None and crs.axis_info[0].unit_name == "metre":
        return _METRES_PER_KM
    return 1
