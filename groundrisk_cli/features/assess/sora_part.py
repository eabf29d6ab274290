"""What a mission's `sora` section adds to its assessment."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from groundrisk_cli.diagnostics.catalogue.sora import sora_not_assessed
from groundrisk_cli.diagnostics.diagnostic import Diagnostic, from_entries
from groundrisk_cli.diagnostics.errors import InputError
from groundrisk_cli.engine.preparation.case import Case
from groundrisk_cli.summaries.parts import SailVerdict

if TYPE_CHECKING:
    from groundrisk_cli.features.sora.result import SoraResult


@dataclass(frozen=True)
class SoraPart:
    """SORA's result, and what of it joins the lists of the summary. All is empty for a mission with no such section."""

    result: "SoraResult | None" = None
    verdicts: list[SailVerdict] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)  # with no result, these say why there is none
    assumptions: list[str] = field(default_factory=list)  # only those about the `sora` section


def sora_part(case: Case) -> SoraPart:
    """Assesses the `sora` section. If that cannot be done, it is a warning, or an error where the SAIL has a limit."""
    mission = case.mission
    if not mission.sora:
        return SoraPart()
    from groundrisk_cli.features.sora.compute import assess_sora

    try:
        result = assess_sora(mission, case.flight, case.terrain)
    except InputError as error:
        if mission.limits.sail:
            raise
        return SoraPart(diagnostics=[sora_not_assessed(problem) for problem in error.problems])
    return SoraPart(
        result=result,
        verdicts=result.summary["limits"],
        diagnostics=from_entries(result.summary["warnings"]),
        assumptions=[line for line in result.summary["assumptions"] if line.startswith("sora.")],
    )
