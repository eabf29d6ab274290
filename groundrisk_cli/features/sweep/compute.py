"""A sweep's results as a labelled dataset, and its Python front door."""

import json
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from groundrisk_cli.diagnostics.errors import Where, located
from groundrisk_cli.features.sweep.calculation import COLUMNS
from groundrisk_cli.features.sweep.planning import SweepPlan, plan
from groundrisk_cli.features.sweep.running import RunOptions, SweepResult, run_sweep
from groundrisk_cli.spec.files.digest import sha256
from groundrisk_cli.spec.formats import STUDY_FORMAT
from groundrisk_cli.spec.mission import Mission
from groundrisk_cli.spec.overrides import as_yaml
from groundrisk_cli.spec.resolved import resolved_mission, unit_of
from groundrisk_cli.spec.variations import ONE_CASE, VARY, read_cases
from groundrisk_cli.summaries.parts import Summary
from groundrisk_cli.version import __version__

_UNITS = {"fatalities_per_hour": "h-1", "peak_fatalities_per_hour": "h-1", "distance_m": "m", "duration_s": "s"}
_OPTIONAL = ("fatalities_per_year", "individual_risk_per_flight")
STATUSES = ("done", "met", "inconclusive", "exceeded", "failed")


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
    path, overrides = (mission.path, mission.overrides) if isinstance(mission, Mission) else (Path(mission), ())
    if not (vary or cases) or not isinstance(vary, Mapping | None):
        raise TypeError('sweep takes a mapping of keys to values, such as {"wind.speed": [3, 6]}, or `cases`')
    grid = read_cases(Path(cases)) if cases else ONE_CASE
    for key, values in (vary or {}).items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise TypeError(f"the values of {key} must be a list")
        with located(Where(VARY, key=key)):
            grid = grid.crossed_with(key, [as_yaml(value) for value in values])
    means = RunOptions(threads, scheduler, Path(keep_in) if keep_in else None)
    return sweep_dataset(run_sweep(plan(path, overrides, grid), means))


def labels(planned: SweepPlan, column: int) -> NDArray[Any]:
    """A key's values: as numbers in SI if they all are, and else as they were written. The last stands for UNSET."""
    numbers = planned.numbers[column]
    if len(numbers) and np.isfinite(numbers).all() and len(np.unique(numbers)) == len(numbers):
        return np.append(numbers, np.nan)
    return np.array([*planned.cases.values[column], ""], object)


def figure_names(outcome: SweepResult) -> list[str]:
    return [name for name in COLUMNS if name not in _OPTIONAL or np.isfinite(outcome.figure(name)).any()]


def sweep_dataset(outcome: SweepResult) -> xr.Dataset:
    planned, cases = outcome.plan, outcome.plan.cases
    # NetCDF has no slash in a name.
    dims, shape = [name.replace("/", "_") for name in cases.dimensions], list(cases.dimensions.values())
    coords: dict[str, Any] = {"event": np.array(outcome.events, object)}
    if "case" in cases.dimensions:
        coords["case"] = np.arange(1, shape[0] + 1)
    for column, key in enumerate(cases.keys):
        values, name = labels(planned, column), key.replace("/", "_")
        attrs = {"units": unit_of(key)} if values.dtype != object and unit_of(key) else {}
        of_rows = values[cases.chosen[:: len(cases) // shape[0], column]]
        coords[name] = (name, values[:-1], attrs) if key in cases.dimensions else ("case", of_rows, attrs)
    variables: dict[str, Any] = {
        name: (dims, outcome.figure(name).reshape(shape), {"units": _UNITS.get(name, "1")})
        for name in figure_names(outcome)
    }
    by_event = np.array([outcome.by_event[name] for name in outcome.events]).T.reshape(*shape, len(outcome.events))
    variables["event_fatalities_per_hour"] = ([*dims, "event"], by_event, {"units": "h-1"})
    statuses = outcome.statuses.reshape(shape)
    variables |= {
        "status": (dims, statuses),
        "exceeded": (dims, statuses == "exceeded"),
        "error": (dims, outcome.errors.reshape(shape)),
    }
    about = {
        "title": planned.mission.name,
        "format": np.int32(STUDY_FORMAT),
        "version": __version__,
        "mission": json.dumps(resolved_mission(planned.mission)),
        "input_sha256": json.dumps({str(path): sha256(path) for path in planned.inputs if path.is_file()}),
        "warnings": json.dumps(outcome.warnings),
        "assumptions": json.dumps(outcome.assumptions),
    }
    return xr.Dataset(variables, coords, about)


def tally_of(outcome: SweepResult) -> Summary:
    """What the summaries of a sweep and of a sensitivity study share."""
    planned, counts, errors = outcome.plan, Counter(outcome.statuses.tolist()), outcome.errors
    first = [int(planned.members[place][0]) for place in sorted(outcome.failures)[:20]]
    return {
        "format": STUDY_FORMAT,
        "name": planned.mission.name,
        "cases": len(planned.cases),
        "calculations": len(planned.calculations),
        "reused": outcome.reused,
        "statuses": {status: counts[status] for status in STATUSES},
        "failures": [{"values": planned.cases.settings(case), "error": errors[case]} for case in first],
        "warnings": outcome.warnings,
        "assumptions": outcome.assumptions,
        "version": __version__,
    }


def sweep_summary(outcome: SweepResult) -> Summary:
    rate, cases = outcome.figure("fatalities_per_hour"), outcome.plan.cases

    def at(case: np.intp) -> Summary:
        return {
            "values": cases.settings(int(case)),
            **{name: float(outcome.figure(name)[case]) for name in COLUMNS[:3]},
        }

    ends = {"lowest": at(np.nanargmin(rate)), "highest": at(np.nanargmax(rate))} if np.isfinite(rate).any() else {}
    return tally_of(outcome) | {"keys": cases.keys, "lowest": None, "highest": None} | ends
