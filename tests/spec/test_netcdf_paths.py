"""Paths that netCDF4 cannot open. A name in Latin-1 takes the same way on Linux as any accent does on Windows."""

import os
import sys

import numpy as np
import pytest
import xarray as xr

from groundrisk_cli import InputError, assess, load_mission
from groundrisk_cli.output.netcdf import read_netcdf, write_netcdf
from groundrisk_cli.spec.files.netcdf_paths import open_to_read

NAME = os.fsdecode("Søren".encode("latin-1")) if sys.platform == "linux" else "Søren"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / NAME).mkdir()
    return tmp_path / NAME


def test_the_file_is_the_same_in_any_folder(run, folder, tmp_path):
    series = run().dataset
    for place in (tmp_path, folder):
        write_netcdf(series, place / "risk.nc")
    plain, accented = read_netcdf(tmp_path / "risk.nc"), read_netcdf(folder / "risk.nc")
    assert plain.identical(accented) and list(plain.variables) == list(accented.variables)
    assert accented["fatality_rate"].values == pytest.approx(1e-6)


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF4"])
@pytest.mark.parametrize("side", [3, 500])
def test_small_and_large_grids_are_read_whole(folder, tmp_path, kind, side):
    people = np.arange(side * side, dtype=float).reshape(side, side)
    xr.Dataset({"people": (("y", "x"), people)}, attrs={"history": "x" * 3000}).to_netcdf(
        tmp_path / "p.nc", format=kind
    )
    with open_to_read((tmp_path / "p.nc").replace(folder / f"{NAME}.nc")) as dataset:
        assert np.array_equal(dataset["people"][:], people)


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_a_file_that_is_cut_short_is_not_read_as_nobody(write_mission, folder, tmp_path, kind):
    places = {"lat": np.linspace(55.8, 56.2, 41), "lon": np.linspace(9.3, 9.7, 41)}
    xr.DataArray(np.full((41, 41), 50.0), places, name="people").to_netcdf(tmp_path / "p.nc", format=kind)
    content = (tmp_path / "p.nc").read_bytes()
    mission = write_mission(folder / "m.yaml", population={"file": "p.nc", "units": "per_km2"})
    (folder / "p.nc").write_bytes(content)
    assert assess(load_mission(mission)).summary["fatalities_per_hour"] == pytest.approx(1e-6)
    (folder / "cut.nc").write_bytes(content[:-3000])
    with pytest.raises(InputError, match="cut short"):
        assess(load_mission(mission, {"population.file": "cut.nc"}))
