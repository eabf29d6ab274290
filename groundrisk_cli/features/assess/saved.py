"""Reads a folder of results back."""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import xarray as xr

from groundrisk_cli.diagnostics.codes import stored_diagnostic
from groundrisk_cli.diagnostics.diagnostic import as_entries
from groundrisk_cli.diagnostics.errors import InputError, Where, input_error
from groundrisk_cli.features.assess.report.map_types import ReportMapData
from groundrisk_cli.features.assess.seal import seal
from groundrisk_cli.output.netcdf import read_netcdf
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import read_text
from groundrisk_cli.spec.formats import MAPS_FORMAT, SUMMARY_FORMAT, TIME_SERIES_FORMAT
from groundrisk_cli.summaries.parts import Summary

SCENERY = "scenery.json"
_AGAIN = "Restore it, or run `groundrisk assess` again."


@dataclass(frozen=True)
class SavedResults:
    summary: Summary
    series: xr.Dataset
    scenery: ReportMapData | None  # only with --maps

    def attribute(self, name: str) -> Any:
        """One that holds JSON."""
        return json.loads(self.series.attrs[name])


@contextmanager
def damage_in(path: Path) -> Iterator[None]:
    """A file that was edited or cut can lack anything, so whatever using it raises is put down to that."""
    try:
        yield
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RuntimeError, zlib.error) as error:
        fault = f"it has no {error}" if isinstance(error, KeyError) else " ".join(str(error).split())[:200]
        raise input_error(Where(str(path)), f"is damaged: {fault}. {_AGAIN}") from None


def read_saved(folder: Path) -> SavedResults:
    folder = folder.parent if folder.name == "summary.json" else folder
    if not (folder / "summary.json").is_file():
        raise input_error(Where(str(folder)), "holds no summary.json. Give a folder that `groundrisk assess` wrote.")
    summary, path = _read_json(folder / "summary.json", SUMMARY_FORMAT), folder / "risk.nc"
    with damage_in(path):
        try:
            series = read_netcdf(path)
        except OSError:
            raise input_error(Where(str(path)), f"is missing, damaged or cut short. {_AGAIN}") from None
        _check_format(int(series.attrs["format"]), TIME_SERIES_FORMAT, path)
        means = np.average(series["fatality_rate"].values, axis=0, weights=series["duration"].values)
    with damage_in(folder / "summary.json"):
        stated = [summary["events"][name]["fatalities_per_hour"] for name in series["event"].values]
        totals = summary["fatalities_per_hour"], summary["fatalities_per_flight"] * 3600 / summary["duration_s"]
        agrees = np.allclose([*stated, *totals], [*means, means.sum(), means.sum()], rtol=1e-6, atol=0)
        agrees &= series.attrs.get("summary_seal") in (None, seal(summary))
        scenery = _read_json(folder / SCENERY, MAPS_FORMAT) if SCENERY in summary.get("files", ()) else None
    if not agrees or (scenery and scenery.get("of") != summary["fatalities_per_flight"]):
        raise input_error(
            Where(str(folder)), f"holds files that disagree: one was edited, or is of another run. {_AGAIN}"
        )
    with damage_in(folder / "summary.json"):
        _correct_containment(summary)
        _add_severities(summary)
    return SavedResults(summary, series, scenery)


def _correct_containment(summary: Summary) -> None:
    """Format 1 can call a SAIL limit met where containment is out of scope. No new page may repeat that."""
    if "sora" not in summary:
        return
    from groundrisk_cli.features.sora.rules import OUT_OF_SCOPE, OUT_OF_SCOPE_VERDICT

    if summary["sora"]["containment"] == OUT_OF_SCOPE:
        summary["sora"]["category"] = "outside_sora"
        for limit in (*summary["limits"], *summary["sora"]["limits"]):
            if limit["name"] == "sail":
                limit.update(OUT_OF_SCOPE_VERDICT)


def _read_json(path: Path, newest: int) -> dict[str, Any]:
    def refuse(word: str) -> NoReturn:
        raise ValueError(f"it holds {word}")

    with damage_in(path):
        data: dict[str, Any] = json.loads(read_text(path, sizes.MAX_MARKUP_BYTES), parse_constant=refuse)
        _check_format(data["format"], newest, path)
    return data


def _check_format(stated: int, newest: int, path: Path) -> None:
    if stated > newest:
        raise input_error(
            Where(str(path)), f"is of format {stated}, and this version reads up to {newest}. Upgrade groundrisk."
        )


def _add_severities(summary: Summary) -> None:
    """Format 1 may list its warnings with no severity, and in any order."""
    for part in (summary, summary.get("sora", {"warnings": []})):
        part["warnings"] = as_entries(map(stored_diagnostic, part["warnings"]))
