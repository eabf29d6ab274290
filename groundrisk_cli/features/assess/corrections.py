"""Brings a summary that an earlier release stored up to date. Each function gives a copy."""

from dataclasses import replace
from typing import TYPE_CHECKING

from groundrisk_cli.diagnostics.catalogue.coverage import SCREENING_ONLY, is_slight_screening
from groundrisk_cli.diagnostics.codes import stored_diagnostic
from groundrisk_cli.diagnostics.diagnostic import Diagnostic, DiagnosticEntry, as_entries
from groundrisk_cli.features.assess.result import AssessSummary
from groundrisk_cli.summaries.parts import SailVerdict
from groundrisk_cli.summaries.verdicts import highest_limit_use

if TYPE_CHECKING:
    from groundrisk_cli.features.sora.result import SoraSummary


def corrected_summary(stored: AssessSummary) -> AssessSummary:
    """The summary as this release would give it, as far as its own contents show that."""
    return _with_severities(_with_containment_judged(stored))


def _with_containment_judged(summary: AssessSummary) -> AssessSummary:
    """Format 1 can call a SAIL limit met where containment is out of scope. No new page may repeat that."""
    if "sora" not in summary:
        return summary
    from groundrisk_cli.features.sora.rules import OUT_OF_SCOPE

    sora = summary["sora"]
    if sora["containment"] != OUT_OF_SCOPE:
        return summary
    limits = [_out_of_scope(verdict) if verdict["name"] == "sail" else verdict for verdict in summary["limits"]]
    sora_limits = [_out_of_scope(verdict) for verdict in sora["limits"]]
    return {**summary, "limits": limits, "sora": {**sora, "category": "outside_sora", "limits": sora_limits}}


def _out_of_scope(verdict: SailVerdict) -> SailVerdict:
    from groundrisk_cli.features.sora.rules import OUT_OF_SCOPE_VERDICT

    return {**verdict, "status": "exceeded", "reason": OUT_OF_SCOPE_VERDICT["reason"]}


def _with_severities(summary: AssessSummary) -> AssessSummary:
    """Format 1 may list its diagnostics with no severity, and in any order."""
    diagnostics = [_graded(entry, summary) for entry in summary["warnings"]]
    corrected: AssessSummary = {**summary, "warnings": as_entries(diagnostics)}
    if "sora" in summary:
        corrected["sora"] = _sora_with_severities(summary["sora"])
    return corrected


def _sora_with_severities(sora: "SoraSummary") -> "SoraSummary":
    return {**sora, "warnings": as_entries(map(stored_diagnostic, sora["warnings"]))}


def _graded(entry: DiagnosticEntry, summary: AssessSummary) -> Diagnostic:
    """One with no severity gets the usual one of its code, unless the summary shows that it is slight."""
    diagnostic = stored_diagnostic(entry)
    if "severity" not in entry and _is_only_a_note(entry, summary):
        return replace(diagnostic, severity="note")
    return diagnostic


def _is_only_a_note(entry: DiagnosticEntry, summary: AssessSummary) -> bool:
    if entry["code"] != SCREENING_ONLY.name:
        return False
    # SORA's diagnostic of this code is about the people in its areas, of whom `screening_share` says nothing.
    if "sora" in summary and entry in summary["sora"]["warnings"]:
        return False
    # The figure without the idle time may rest on builtin far more, and the summary does not hold that share.
    if summary["fatalities_per_hour_without_idle"] is not None:
        return False
    return is_slight_screening(summary["screening_share"], highest_limit_use(summary["limits"]))
