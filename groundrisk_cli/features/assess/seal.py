"""The digest that shows whether a saved summary was edited."""

import hashlib
import json

from groundrisk_cli.diagnostics.catalogue.runs import BASELINE_DIFFERS
from groundrisk_cli.spec.limits import FIGURES
from groundrisk_cli.summaries.parts import Summary

# Stored results depend on this list: a further key needs a seal of its own.
_SEALED = (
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


def seal(summary: Summary) -> str:
    """Kept in risk.nc, to show whether summary.json was edited. `--baseline` adds its part later."""
    sealed = {key: summary.get(key) for key in _SEALED}
    warnings = [each for each in summary["warnings"] if each["code"] != BASELINE_DIFFERS.name]
    return hashlib.sha256(json.dumps([sealed, warnings], sort_keys=True).encode()).hexdigest()
