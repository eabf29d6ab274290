"""The Python front door of a sweep, and its results as a labelled dataset."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import xarray as xr

from groundrisk_cli.diagnostics.errors import Where, located
from groundrisk_cli.features.sweep.calculation import COLUMNS
from groundrisk_cli.features.sweep.planning import SweepPlan, plan_sweep
from groundrisk_cli.features.sweep.result import SweepResult, Texts
from groundrisk_cli.features.sweep.running import RunOptions, run_sweep
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.files.digest import sha256
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.overrides import as_yaml
from groundrisk_cli.spec.resolved import resolved_mission, unit_of
from groundrisk_cli.spec.variations import ONE_CASE, VARY_FLAG, read_cases
from groundrisk_cli.version import __version__

# Any other figure is a pure number, whose unit is "1".
_UNITS = {"fatalities_per_hour": "h-1", "peak_fatalities_per_hour": "h-1", "distance_m": "m", "duration_s": "s"}
_OPTIONAL_FIGURES = ("fatalities_per_year", "individual_risk_per_flight")  # left out where no case has them


def sweep(
    mission: Mission | str | os.PathLike[str],
    vary: Mapping[str, Iterable[object]] | None = None,
    *,
    cases: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    keep_in: str | os.PathLike[str] | None = None,
) -> xr.Dataset:
    """Assesses every mix of the values in `vary`, such as `{"wind.speed": [3, "10 kt"]}`, and of the rows of `cases`.

    Gives the dataset of `sweep.nc`. A case that fails has NaN figures and its reason in `error`. Nothing is written,
    unless `keep_in` names a folder in which finished cases are kept for the next call.
    """
    path = mission.path if isinstance(mission, Mission) else Path(mission)
    overrides = mission.overrides if isinstance(mission, Mission) else ()
    if not (vary or cases) or not isinstance(vary, Mapping | None):
        raise TypeError('sweep takes a mapping of keys to values, such as {"wind.speed": [3, 6]}, or `cases`')
    all_cases = read_cases(Path(cases)) if cases else ONE_CASE
    for key, values in (vary or {}).items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise TypeError(f"the values of {key} must be a list")
        with located(Where(VARY_FLAG, key=key)):
            all_cases = all_cases.crossed_with(key, [as_yaml(value) for value in values])
    options = RunOptions(threads, scheduler, Path(keep_in) if keep_in else None)
    return sweep_dataset(run_sweep(plan_sweep(path, overrides, all_cases), options))


def key_values(plan: SweepPlan, column: int) -> Floats | Texts:
    """A key's values: as numbers in SI if they all are, and else as they were written. The last stands for UNSET."""
    numbers = plan.numbers[column]
    if len(numbers) and np.isfinite(numbers).all() and len(np.unique(numbers)) == len(numbers):
        return np.append(numbers, np.nan)
    return np.array([*plan.cases.values[column], ""], object)


def figure_names(result: SweepResult) -> list[str]:
    """Those of COLUMNS that the sweep's files hold."""
    return [name for name in COLUMNS if name not in _OPTIONAL_FIGURES or np.isfinite(result.figure(name)).any()]


def sweep_dataset(result: SweepResult) -> xr.Dataset:
    """The contents of sweep.nc. It has a dimension for each key of `--vary`, and `case` for the rows of a table."""
    return xr.Dataset(_variables(result), _coordinates(result), _attributes(result))


def _netcdf_name(key: str) -> str:
    """NetCDF has no slash in a name."""
    return key.replace("/", "_")


def _variables(result: SweepResult) -> dict[str, xr.Variable]:
    dimensions = result.plan.cases.dimensions
    dims = [_netcdf_name(name) for name in dimensions]
    shape = list(dimensions.values())
    variables = {
        name: xr.Variable(dims, result.figure(name).reshape(shape), {"units": _UNITS.get(name, "1")})
        for name in figure_names(result)
    }
    events = result.events
    by_event = np.array([result.by_event[name] for name in events]).T.reshape(*shape, len(events))
    statuses = result.statuses.reshape(shape)
    variables["event_fatalities_per_hour"] = xr.Variable([*dims, "event"], by_event, {"units": "h-1"})
    variables["status"] = xr.Variable(dims, statuses)
    variables["exceeded"] = xr.Variable(dims, statuses == "exceeded")
    variables["error"] = xr.Variable(dims, result.errors.reshape(shape))
    return variables


def _coordinates(result: SweepResult) -> dict[str, object]:
    cases = result.plan.cases
    coordinates: dict[str, object] = {"event": np.array(result.events, object)}
    if "case" in cases.dimensions:
        coordinates["case"] = np.arange(1, cases.dimensions["case"] + 1)
    for column, key in enumerate(cases.keys):
        name = _netcdf_name(key)
        values = key_values(result.plan, column)
        attributes = {"units": unit_of(key)} if values.dtype != object and unit_of(key) else {}
        if key in cases.dimensions:
            coordinates[name] = (name, values[:-1], attributes)  # without the label of UNSET
        else:
            cases_per_row = len(cases) // cases.dimensions["case"]  # the table's rows change slowest
            coordinates[name] = ("case", values[cases.chosen[::cases_per_row, column]], attributes)
    return coordinates


def _attributes(result: SweepResult) -> dict[str, object]:
    plan = result.plan
    return {
        "title": plan.mission.name,
        "format": np.int32(STUDY_FORMAT),
        "version": __version__,
        "mission": json.dumps(resolved_mission(plan.mission)),
        "input_sha256": json.dumps({str(path): sha256(path) for path in plan.inputs if path.is_file()}),
        "warnings": json.dumps(result.warnings),
        "assumptions": json.dumps(result.assumptions),
    }
