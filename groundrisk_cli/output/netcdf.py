"""The NetCDF files."""

import errno
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import xarray as xr

from groundrisk_cli.spec.files.netcdf_paths import can_be_passed, create_from_its_folder, open_to_read

_Encoding = dict[Hashable, dict[str, object]]  # by variable
_CHUNK = 16_384  # samples
# CF wants a date for time 0. Take-off is put at the epoch, so the stored numbers are seconds since take-off.
_CF_TIME = {
    "standard_name": "time",
    "units": "seconds since 1970-01-01 00:00:00",
    "calendar": "standard",
    "units_metadata": "leap_seconds: none",
    "axis": "T",
    "comment": "The date is nominal: it stands for take-off.",
}


def read_netcdf(path: Path) -> xr.Dataset:
    """All of it, with times as plain numbers."""
    store = xr.backends.NetCDF4DataStore(open_to_read(path))  # type: ignore[no-untyped-call]
    return xr.load_dataset(store, decode_times=False, decode_timedelta=False)  # which closes the file


def write_netcdf(dataset: xr.Dataset, path: Path) -> None:
    """Writes the time series of an assessment."""
    # Nothing is ever missing, and CF allows no fill value on a coordinate.
    encoding: _Encoding = {
        name: {"_FillValue": None, "chunksizes": tuple(min(size, _CHUNK) for size in variable.shape)}
        for name, variable in dataset.variables.items()
    }
    # CF labels are character arrays. xarray reads them back as the strings of the `event` index.
    encoding["event"] = {"dtype": "S1", "char_dim_name": "name_length"}
    if "group" in dataset.variables:
        encoding["group"] = {"dtype": "S1", "char_dim_name": "group_name_length"}
    dataset = dataset.assign_coords(time=dataset["time"].assign_attrs(_CF_TIME))
    # Only as the record dimension may time stand before `event` in CF.
    _write(dataset, path, encoding=encoding, unlimited_dims=["time"])


def write_grids(dataset: xr.Dataset, path: Path) -> None:
    """Writes maps, compressed."""
    encoding: _Encoding = {name: {"_FillValue": None} for name in dataset.coords}
    encoding |= {name: {"zlib": True} for name in dataset if dataset[name].ndim == 2}
    _write(dataset, path, encoding=encoding)


def write_cases_netcdf(dataset: xr.Dataset, path: Path) -> None:
    """Writes a sweep. Its words by case are character arrays, which compress."""
    words = {name: {"dtype": "S1", "char_dim_name": f"{name}_length", "zlib": True} for name in ("status", "error")}
    # An array with nothing in it does not show that it holds words.
    _write(dataset.assign_coords(event=dataset["event"].values.astype(str)), path, encoding=words)


def _write(dataset: xr.Dataset, path: Path, **options: Any) -> None:
    try:
        if can_be_passed(path.resolve()):
            dataset.to_netcdf(path.resolve(), engine="netcdf4", format="NETCDF4", **options)
        else:  # `to_netcdf` would make any path absolute
            with create_from_its_folder(path) as file:
                store = xr.backends.NetCDF4DataStore(file)  # type: ignore[no-untyped-call]
                dataset.dump_to_store(store, **options)
    except (RuntimeError, PermissionError) as error:
        # HDF5 gives no reason for a failed write. The folder is our own and new, which leaves the space.
        raise OSError(errno.ENOSPC, f"{path.name} could not be written; the disk may be full") from error
