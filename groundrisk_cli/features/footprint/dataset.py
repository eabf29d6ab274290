"""The contents of footprint.nc, by the CF conventions."""

import json

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from pyproj import CRS

from groundrisk_cli.features.footprint.distance_fits import Distances
from groundrisk_cli.features.footprint.impacts import DrawnImpacts
from groundrisk_cli.features.footprint.regions import ImpactGrid
from groundrisk_cli.features.footprint.result import FootprintSummary
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.resolved import resolved_mission


def footprint_dataset(
    mission: Mission, summary: FootprintSummary, impacts: DrawnImpacts, grid: ImpactGrid, distances: Distances
) -> xr.Dataset:
    """The maps of the impacts and the curves of their distance, with the summary and the mission as attributes."""
    crs = CRS(proj="aeqd", lat_0=summary["lat"], lon_0=summary["lon"], datum="WGS84")
    variables = {
        "probability_density": _map(grid.shares / grid.cell_size**2, "probability of impact per area", "m-2"),
        "region": _map(
            grid.regions, "smallest of the 50, 95 and 99% regions that holds the cell; 0 for none", "percent"
        ),
        "impact_energy": _map(_mean_energy(impacts, grid), "mean energy at impact", "J"),
        "crs": xr.Variable((), np.int32(0), crs.to_cf()),
        "distance_density": _distance_curve(distances.density, "drawn"),
    }
    for name, curve in distances.curves.items():
        variables[f"{name}_density"] = _distance_curve(curve, f"fitted as a {name}")
    coords = {
        "y": _axis("y", grid.north_edges, "north of the failure", standard_name="projection_y_coordinate", axis="Y"),
        "x": _axis("x", grid.east_edges, "east of the failure", standard_name="projection_x_coordinate", axis="X"),
        "distance": _axis("distance", distances.edges, "from the failure to the impact, over the ground"),
    }
    attrs = {
        "Conventions": "CF-1.11",
        "title": f"{mission.name}: {summary['event']} at {summary['time_s']:g} s",
        "history": f"Written by groundrisk {summary['version']}",
        "format": np.int32(summary["format"]),
        "summary": json.dumps(summary),
        "mission": json.dumps(resolved_mission(mission)),
    }
    return xr.Dataset(variables, coords, attrs)


def _mean_energy(impacts: DrawnImpacts, grid: ImpactGrid) -> Floats:
    """In J, by cell. It is NaN where nothing lands, or where the energy is not known."""
    weighted = impacts.weights * np.nan_to_num(impacts.energy)
    edges = [grid.north_edges, grid.east_edges]
    summed, _, _ = np.histogram2d(impacts.offsets.real, impacts.offsets.imag, edges, weights=weighted)
    return np.asarray(summed / np.where(summed * grid.shares > 0, grid.shares, np.nan))


def _map(values: ArrayLike, long_name: str, units: str) -> xr.Variable:
    return xr.Variable(("y", "x"), values, {"long_name": long_name, "units": units, "grid_mapping": "crs"})


def _distance_curve(density: Floats, origin: str) -> xr.Variable:
    return xr.Variable("distance", density, {"long_name": f"density of distance, {origin}", "units": "m-1"})


def _axis(name: str, edges: Floats, long_name: str, **attrs: str) -> xr.Variable:
    middles = (edges[1:] + edges[:-1]) / 2
    return xr.Variable(name, middles, {"long_name": long_name, "units": "m", **attrs})
