"""The time series of an assessment, as in risk.nc."""

import json
from typing import Any

import numpy as np
import xarray as xr

from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.spec.files.digest import sha256, with_companions
from groundrisk_cli.spec.formats import TIME_SERIES_FORMAT
from groundrisk_cli.spec.resolved import defaults_taken
from groundrisk_cli.summaries.parts import Summary
from groundrisk_cli.version import __version__


def time_series(case: Case, profile: Profile, summary: Summary) -> xr.Dataset:
    samples = profile.samples

    def variable(dims: str | tuple[str, str], values: Any, long_name: str, units: str, **more: str) -> xr.Variable:
        return xr.Variable(dims, values, {"long_name": long_name, "units": units, **more})

    both = ("time", "event")
    coverage = np.clip(1 - profile.consequences[..., Consequence.OUTSIDE], 0, 1).round(9)
    variables = {
        "fatality_rate": variable(
            both, profile.per_hour(Consequence.KILLED).T, "expected fatalities per flight hour", "h-1"
        ),
        "strike_rate": variable(both, profile.per_hour(Consequence.STRUCK).T, "people struck per flight hour", "h-1"),
        "coverage": variable(both, coverage.T, "share of impacts inside the population data", "1"),
        "distance": variable("time", samples.distance, "ground distance since take-off", "m"),
        "duration": variable("time", samples.duration, "flight time that the sample stands for", "s"),
        "leg": variable("time", (samples.leg + 1).astype(np.int32), "number of the leg in legs.csv", "1"),
    }
    height = samples.height
    if case.terrain:
        ground = case.terrain.elevation(samples.lon, samples.lat)
        height = np.where(np.isnan(samples.altitude), height, samples.altitude - ground)
        variables["ground_elevation"] = variable(
            "time", ground, "ground elevation above sea level", "m", standard_name="surface_altitude"
        )
    coords = {
        "time": variable("time", samples.time, "time since take-off", "s"),
        "event": xr.Variable(
            "event", np.array([e.name for e in profile.events], object), {"long_name": "failure event"}
        ),
        "lat": variable("time", samples.lat, "latitude", "degrees_north", standard_name="latitude"),
        "lon": variable("time", samples.lon, "longitude", "degrees_east", standard_name="longitude"),
        "height": variable(
            "time", np.maximum(height, 0), "height above ground", "m", standard_name="height", positive="up"
        ),
    }
    if groups := case.ground.groups:
        rates, label = np.sum(profile.by_group(), axis=1).T, "class of land cover, or zone"
        variables["group_fatality_rate"] = variable(
            ("time", "group"), rates, "fatalities per flight hour in a group", "h-1"
        )
        coords["group"] = xr.Variable("group", np.array(groups, object), {"long_name": label})
    files = [*(path for source in case.ground.sources for path in source.files), *case.mission.input_files]
    files = [
        part for path in files for part in (with_companions(path) if path in case.mission.population.files else [path])
    ]
    attrs = {
        "Conventions": "CF-1.11",
        "title": case.mission.name,
        "source": f"groundrisk {__version__}",
        "history": f"Written by groundrisk {__version__}",
        "references": "La Cour-Harbo 2019, https://doi.org/10.1007/s10846-018-0853-1",
        "format": np.int32(TIME_SERIES_FORMAT),
        "version": __version__,
        "mission": json.dumps(case.resolved),
        "defaults": json.dumps(list(defaults_taken(case.mission, trivial=True))),
        "input_sha256": json.dumps({str(path): sha256(path) for path in files}),
        **remarks(summary),
    }
    return xr.Dataset(variables, coords, attrs)


def remarks(summary: Summary) -> dict[str, str]:
    """The attributes that repeat the summary's warnings and assumptions."""
    messages = [warning["message"] for warning in summary["warnings"]]
    return {"comment": " ".join([*messages, *summary["credits"]]), "assumptions": "\n".join(summary["assumptions"])}
