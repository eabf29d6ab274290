"""Reads a folder of results back, and refuses one that is damaged or was edited."""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
import xarray as xr

from groundrisk_cli.diagnostics.errors import InputError, Where, input_error
from groundrisk_cli.features.assess.corrections import corrected_summary
from groundrisk_cli.features.assess.file_names import MAP_DATA, SUMMARY_JSON, TIME_SERIES
from groundrisk_cli.features.assess.result import AssessSummary, WrittenSummary
from groundrisk_cli.features.assess.seal import seal
from groundrisk_cli.output.netcdf import read_netcdf
from groundrisk_cli.physics.arrays import Floats
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import read_text
from groundrisk_cli.spec.formats import MAPS_FORMAT, SUMMARY_FORMAT, TIME_SERIES_FORMAT
from groundrisk_cli.spec.units import SECONDS_PER_HOUR

if TYPE_CHECKING:  # a run with no maps does not import it
    from groundrisk_cli.features.assess.report.map_types import ReportMapData

_ADVICE = "Restore it, or run `groundrisk assess` again."
_AGREEMENT = 1e-6  # the share by which a figure may differ between summary.json and risk.nc
_LONGEST_FAULT = 200  # characters of an exception's own message
_SIGNS_OF_DAMAGE = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RuntimeError, zlib.error)


@dataclass(frozen=True)
class SavedResults:
    """All that a report or a comparison is made from."""

    summary: AssessSummary
    series: xr.Dataset  # risk.nc
    map_data: "ReportMapData | None"  # only with --maps

    @property
    def resolved_mission(self) -> dict[str, Any]:
        """The mission with every default filled in."""
        return dict(self._attribute("mission"))

    @property
    def default_keys(self) -> list[str]:
        """The dotted keys whose values the mission left to groundrisk."""
        keys: list[str] = self._attribute("defaults")
        return keys

    @property
    def input_digests(self) -> dict[str, str]:
        """The SHA-256 of each input file, by its path."""
        digests: dict[str, str] = self._attribute("input_sha256")
        return digests

    def _attribute(self, name: str) -> Any:
        """The value of an attribute of risk.nc that holds JSON."""
        return json.loads(self.series.attrs[name])


@contextmanager
def damage_in(path: Path) -> Iterator[None]:
    """A file that was edited or cut can lack anything, so whatever using it raises is put down to that."""
    try:
        yield
    except InputError:
        raise
    except _SIGNS_OF_DAMAGE as error:
        raise input_error(Where(str(path)), f"is damaged: {_fault_in_words(error)}. {_ADVICE}") from None


def read_saved(folder: Path) -> SavedResults:
    """The results in a folder, which may be given by its summary.json, corrected for the faults of earlier releases."""
    if folder.name == SUMMARY_JSON:
        folder = folder.parent
    summary_path = folder / SUMMARY_JSON
    series_path = folder / TIME_SERIES
    if not summary_path.is_file():
        raise input_error(Where(str(folder)), "holds no summary.json. Give a folder that `groundrisk assess` wrote.")
    summary: WrittenSummary = _read_json(summary_path, SUMMARY_FORMAT)
    with damage_in(series_path):
        series = _read_series(series_path)
        event_means = np.average(series["fatality_rate"].values, axis=0, weights=series["duration"].values)
    with damage_in(summary_path):
        figures_agree = _figures_agree(summary, series, event_means)
        seal_holds = series.attrs.get("summary_seal") in (None, seal(summary))  # format 1 may have no seal
        map_data = _read_map_data(folder, summary)
    is_of_another_run = map_data.get("of") != summary["fatalities_per_flight"] if map_data else False
    if not figures_agree or not seal_holds or is_of_another_run:
        message = f"holds files that disagree: one was edited, or is of another run. {_ADVICE}"
        raise input_error(Where(str(folder)), message)
    with damage_in(summary_path):
        return SavedResults(corrected_summary(summary), series, map_data)


def _fault_in_words(error: Exception) -> str:
    if isinstance(error, KeyError):
        return f"it has no {error}"
    on_one_line = " ".join(str(error).split())
    return on_one_line[:_LONGEST_FAULT]


def _figures_agree(summary: AssessSummary, series: xr.Dataset, event_means: Floats) -> bool:
    """Whether the summary's fatalities per flight hour, by event and in all, are those of the time series."""
    stated = [summary["events"][name]["fatalities_per_hour"] for name in series["event"].values]
    stated_total = summary["fatalities_per_hour"]
    implied_total = summary["fatalities_per_flight"] * SECONDS_PER_HOUR / summary["duration_s"]
    total = event_means.sum()
    return np.allclose([*stated, stated_total, implied_total], [*event_means, total, total], rtol=_AGREEMENT, atol=0)


def _read_series(path: Path) -> xr.Dataset:
    try:
        series = read_netcdf(path)
    except OSError:
        raise input_error(Where(str(path)), f"is missing, damaged or cut short. {_ADVICE}") from None
    _check_format(int(series.attrs["format"]), TIME_SERIES_FORMAT, path)
    return series


def _read_map_data(folder: Path, summary: WrittenSummary) -> "ReportMapData | None":
    if MAP_DATA not in summary.get("files", ()):  # format 1 may have no such list
        return None
    map_data: ReportMapData = _read_json(folder / MAP_DATA, MAPS_FORMAT)
    return map_data


def _read_json(path: Path, newest_format: int) -> Any:
    """Only its format is checked. Whatever else is wrong with it shows where it is used, under `damage_in`."""
    with damage_in(path):
        data = json.loads(read_text(path, sizes.MAX_MARKUP_BYTES), parse_constant=_refuse_constant)
        _check_format(data["format"], newest_format, path)
    return data


def _refuse_constant(word: str) -> NoReturn:
    """Python's JSON would take NaN and Infinity."""
    raise ValueError(f"it holds {word}")


def _check_format(stated: int, newest: int, path: Path) -> None:
    if stated > newest:
        message = f"is of format {stated}, and this version reads up to {newest}. Upgrade groundrisk."
        raise input_error(Where(str(path)), message)
