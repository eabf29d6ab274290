"""The digest that shows whether a saved summary was edited. It is kept in risk.nc."""

import hashlib
import json

from groundrisk_cli.diagnostics.catalogue.runs import BASELINE_DIFFERS
from groundrisk_cli.diagnostics.diagnostic import DiagnosticEntry
from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.spec.limits import FIGURES

# Stored results depend on this list: a further key needs a seal of its own.
_SEALED_KEYS = (
    *FIGURES,
    "fatalities_per_year",
    "events",
    "individual_risk",
    "societal_risk",
    "screening",
    "limits",
    "events_not_assessed",
    "sora",
)


def seal(summary: AssessSummary) -> str:
    """The SHA-256 of the summary's figures, verdicts and diagnostics."""
    sealed = {key: summary.get(key) for key in _SEALED_KEYS}
    if "numerical_error" in summary:  # earlier results have none, and keep their seal
        sealed["numerical_error"] = summary["numerical_error"]
    text = json.dumps([sealed, mission_diagnostics(summary)], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def mission_diagnostics(summary: AssessSummary) -> list[DiagnosticEntry]:
    """All but those about the baseline, as risk.nc is the same with and without `--baseline`."""
    return [entry for entry in summary["warnings"] if entry["code"] != BASELINE_DIFFERS.name]
