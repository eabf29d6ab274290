"""Holds a result against an earlier summary.json."""

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from groundrisk_cli.diagnostics.catalogue.runs import (
    baseline_has_more_events,
    baseline_of_other_mission,
    baseline_of_other_population,
)
from groundrisk_cli.diagnostics.diagnostic import as_entries, from_entries
from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import read_text
from groundrisk_cli.spec.formats import SUMMARY_FORMAT
from groundrisk_cli.spec.limits import FIGURES
from groundrisk_cli.summaries.parts import Summary

_ROUNDING = 1e-9  # so that a tolerance of 0% passes the same result
_ADVICE = "Give a summary.json that `groundrisk assess` wrote."


@dataclass(frozen=True)
class Baseline:
    path: Path
    tolerance: float
    earlier: dict[str, Any]

    def add_to(self, summary: Summary) -> None:
        figures = []
        for name in FIGURES:
            value, before = summary[name], self.earlier[name]
            rose = value > before * (1 + self.tolerance) * (1 + _ROUNDING)
            change = value / before - 1 if before > 1e-200 else None
            figures.append(
                {
                    "name": name,
                    "baseline": before,
                    "value": value,
                    "change": change,
                    "status": "exceeded" if rose else "met",
                }
            )
        summary["baseline"] = {"file": str(self.path), "tolerance": self.tolerance, "figures": figures}
        diagnostics = from_entries(summary["warnings"])
        name, events = self.earlier.get("name", summary["name"]), self.earlier.get("events")
        if name != summary["name"]:
            diagnostics.append(baseline_of_other_mission(str(name)))
        # The description starts with the file's name, or with the kind of estimate.
        then, now = (str(s.get("population", summary["population"])).partition(",")[0] for s in (self.earlier, summary))
        if then != now:
            diagnostics.append(baseline_of_other_population(then))
        if isinstance(events, dict) and (dropped := [event for event in events if event not in summary["events"]]):
            diagnostics.append(baseline_has_more_events(dropped))
        summary["warnings"] = as_entries(diagnostics)


def read_baseline(path: Path, tolerance: float) -> Baseline:
    path = path / "summary.json" if path.is_dir() else path
    try:
        earlier = json.loads(read_text(path, sizes.MAX_SUMMARY_BYTES), parse_int=float)
    except json.JSONDecodeError as error:
        raise input_error(Where(str(path), error.lineno), f"is not whole JSON: {error.msg}. {_ADVICE}") from None
    except RecursionError:
        earlier = None
    if not isinstance(earlier, dict):
        raise input_error(Where(str(path)), f"is no summary. {_ADVICE}")
    if earlier.get("format", SUMMARY_FORMAT) != SUMMARY_FORMAT:
        message = f"this version reads format {SUMMARY_FORMAT}. Upgrade groundrisk, or make a new baseline."
        raise input_error(Where(str(path), key="format"), message)
    for name in FIGURES:
        value = earlier.get(name)
        if not isinstance(value, float) or not math.isfinite(value) or value < 0:
            raise input_error(Where(str(path), key=name), f"is missing, or no risk figure. {_ADVICE}")
    return Baseline(path, tolerance, earlier)
