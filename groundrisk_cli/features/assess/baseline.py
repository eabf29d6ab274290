"""`--baseline`: holds a result against an earlier summary.json."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.features.assess.file_names import SUMMARY_JSON
from groundrisk_cli.features.assess.result import RiskFigures
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import read_text
from groundrisk_cli.spec.formats import SUMMARY_FORMAT
from groundrisk_cli.summaries.parts import BaselineComparison, BaselineFigure

_ROUNDING = 1e-9  # a share that is allowed on top of the tolerance, so that one of 0% passes the same result
_NO_RISK = 1e-200  # a figure up to this counts as 0, as a change from it could overflow
_ADVICE = "Give a summary.json that `groundrisk assess` wrote."


@dataclass(frozen=True)
class Baseline:
    """What is needed of the earlier summary. It must have the three figures, and may lack the rest."""

    path: Path
    tolerance: float  # the share by which a figure may rise
    fatalities_per_hour: float
    fatalities_per_flight: float
    peak_fatalities_per_hour: float
    name: str | None  # of its mission
    population: str | None  # describes its data
    events: list[str]  # the names of those that it assessed


def read_baseline(path: Path, tolerance: float) -> Baseline:
    """The baseline in a summary.json, or in the folder of one."""
    if path.is_dir():
        path = path / SUMMARY_JSON
    stored = _read_summary(path)
    events = stored.get("events")
    return Baseline(
        path=path,
        tolerance=tolerance,
        fatalities_per_hour=_stored_figure(stored, "fatalities_per_hour", path),
        fatalities_per_flight=_stored_figure(stored, "fatalities_per_flight", path),
        peak_fatalities_per_hour=_stored_figure(stored, "peak_fatalities_per_hour", path),
        name=str(stored["name"]) if "name" in stored else None,
        population=str(stored["population"]) if "population" in stored else None,
        events=list(events) if isinstance(events, dict) else [],
    )


def baseline_comparison(baseline: Baseline, totals: RiskFigures) -> BaselineComparison:
    """The summary's `baseline`: whether each of the flight's figures rose by more than the tolerance."""
    figures = [
        _held_against(baseline, "fatalities_per_hour", totals["fatalities_per_hour"]),
        _held_against(baseline, "fatalities_per_flight", totals["fatalities_per_flight"]),
        _held_against(baseline, "peak_fatalities_per_hour", totals["peak_fatalities_per_hour"]),
    ]
    return {"file": str(baseline.path), "tolerance": baseline.tolerance, "figures": figures}


def _read_summary(path: Path) -> Mapping[str, object]:
    try:
        stored = json.loads(read_text(path, sizes.MAX_SUMMARY_BYTES), parse_int=float)
    except json.JSONDecodeError as error:
        raise input_error(Where(str(path), error.lineno), f"is not whole JSON: {error.msg}. {_ADVICE}") from None
    except RecursionError:
        stored = None
    if not isinstance(stored, dict):
        raise input_error(Where(str(path)), f"is no summary. {_ADVICE}")
    if stored.get("format", SUMMARY_FORMAT) != SUMMARY_FORMAT:
        message = f"this version reads format {SUMMARY_FORMAT}. Upgrade groundrisk, or make a new baseline."
        raise input_error(Where(str(path), key="format"), message)
    return stored


def _stored_figure(stored: Mapping[str, object], name: str, path: Path) -> float:
    value = stored.get(name)
    if not isinstance(value, float) or not math.isfinite(value) or value < 0:
        raise input_error(Where(str(path), key=name), f"is missing, or no risk figure. {_ADVICE}")
    return value


def _held_against(baseline: Baseline, name: str, value: float) -> BaselineFigure:
    before: float = getattr(baseline, name)
    highest_allowed = before * (1 + baseline.tolerance) * (1 + _ROUNDING)
    return {
        "name": name,
        "baseline": before,
        "value": value,
        "change": value / before - 1 if before > _NO_RISK else None,
        "status": "exceeded" if value > highest_allowed else "met",
    }
