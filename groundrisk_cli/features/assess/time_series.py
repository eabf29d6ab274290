"""The time series of an assessment, as in risk.nc."""

import json
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from groundrisk_cli.engine.measures.consequence import Consequence
from groundrisk_cli.engine.measures.coverage import COVERAGE_DECIMALS
from groundrisk_cli.engine.measures.profile import Profile
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.features.assess.seal import mission_diagnostics, seal
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec.files.digest import sha256, with_companions
from groundrisk_cli.spec.formats import TIME_SERIES_FORMAT
from groundrisk_cli.spec.resolved import defaults_taken
from groundrisk_cli.version import __version__


def time_series(case: Case, profile: Profile, summary: AssessSummary) -> xr.Dataset:
    """The risk at every path sample, to the CF conventions, with the inputs and the summary's seal as attributes."""
    samples = profile.samples
    variables = _sample_variables(profile)
    height = samples.height
    if case.terrain:
        elevation = case.terrain.elevation(samples.lon, samples.lat)
        height = np.where(np.isnan(samples.altitude), height, samples.altitude - elevation)
        variables["ground_elevation"] = _by_time(
            elevation, "ground elevation above sea level", "m", standard_name="surface_altitude"
        )
    coordinates = _coordinates(profile, height)
    if case.ground.groups:
        group_rates = np.sum(profile.by_group(), axis=1)
        variables["group_fatality_rate"] = _by_time_and(
            "group", group_rates, "fatalities per flight hour in a group", "h-1"
        )
        coordinates["group"] = _labels("group", case.ground.groups, "class of land cover, or zone")
    return xr.Dataset(variables, coordinates, _attributes(case, summary))


def _sample_variables(profile: Profile) -> dict[str, xr.Variable]:
    samples = profile.samples
    fatality_rate = profile.per_hour(Consequence.KILLED)
    strike_rate = profile.per_hour(Consequence.STRUCK)
    coverage = np.clip(1 - profile.consequences[..., Consequence.OUTSIDE], 0, 1).round(COVERAGE_DECIMALS)
    return {
        "fatality_rate": _by_time_and("event", fatality_rate, "expected fatalities per flight hour", "h-1"),
        "strike_rate": _by_time_and("event", strike_rate, "people struck per flight hour", "h-1"),
        "coverage": _by_time_and("event", coverage, "share of impacts inside the population data", "1"),
        "distance": _by_time(samples.distance, "ground distance since take-off", "m"),
        "duration": _by_time(samples.duration, "flight time that the sample stands for", "s"),
        "leg": _by_time((samples.leg + 1).astype(np.int32), "number of the leg in legs.csv", "1"),
    }


def _coordinates(profile: Profile, height: Floats) -> dict[str, xr.Variable]:
    samples = profile.samples
    return {
        "time": _by_time(samples.time, "time since take-off", "s"),
        "event": _labels("event", [event.name for event in profile.events], "failure event"),
        "lat": _by_time(samples.lat, "latitude", "degrees_north", standard_name="latitude"),
        "lon": _by_time(samples.lon, "longitude", "degrees_east", standard_name="longitude"),
        "height": _by_time(np.maximum(height, 0), "height above ground", "m", standard_name="height", positive="up"),
    }


def _by_time(values: ArrayLike, long_name: str, units: str, **attributes: str) -> xr.Variable:
    return xr.Variable("time", values, {"long_name": long_name, "units": units, **attributes})


def _by_time_and(dimension: str, values: Floats, long_name: str, units: str) -> xr.Variable:
    """`values` are by that dimension and path sample. In the file, time comes first."""
    return xr.Variable(("time", dimension), values.T, {"long_name": long_name, "units": units})


def _labels(dimension: str, names: list[str], long_name: str) -> xr.Variable:
    return xr.Variable(dimension, np.array(names, object), {"long_name": long_name})


def _attributes(case: Case, summary: AssessSummary) -> dict[str, object]:
    messages = [entry["message"] for entry in mission_diagnostics(summary)]
    return {
        "Conventions": "CF-1.11",
        "title": case.mission.name,
        "source": f"groundrisk {__version__}",
        "history": f"Written by groundrisk {__version__}",
        "references": "La Cour-Harbo 2019, https://doi.org/10.1007/s10846-018-0853-1",
        "format": np.int32(TIME_SERIES_FORMAT),
        "version": __version__,
        "mission": json.dumps(case.resolved),
        "defaults": json.dumps(list(defaults_taken(case.mission, trivial=True))),
        "input_sha256": json.dumps({str(path): sha256(path) for path in _files_read(case)}),
        "comment": " ".join([*messages, *summary["credits"]]),
        "assumptions": "\n".join(summary["assumptions"]),
        "summary_seal": seal(summary),
    }


def _files_read(case: Case) -> list[Path]:
    """Every input file. One of the population can have companions, as a shapefile does."""
    source_files = [path for source in case.ground.sources for path in source.files]
    files: list[Path] = []
    for path in (*source_files, *case.mission.input_files):
        if path in case.mission.population.files:
            files += with_companions(path)
        else:
            files.append(path)
    return files
