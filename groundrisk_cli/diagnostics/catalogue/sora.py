"""SORA's ground side. The clauses are those of SORA 2.5."""

from collections.abc import Iterable

from groundrisk_cli.diagnostics.diagnostic import Code, Diagnostic
from groundrisk_cli.diagnostics.errors import Problem

SORA_NO_ARC = Code("sora_no_arc", "warning")
SORA_NOT_ASSESSED = Code("sora_not_assessed", "warning")
SORA_BELOW_FLIGHT = Code("sora_below_flight", "warning")
SORA_WING_MAY_GLIDE = Code("sora_wing_may_glide", "warning")
SORA_BUFFER_WITHOUT_PARACHUTE = Code("sora_buffer_without_parachute", "warning")
SORA_NEEDS_EVIDENCE = Code("sora_needs_evidence", "warning")
SORA_ASSEMBLY_IN_FOOTPRINT = Code("sora_assembly_in_footprint", "warning")
SORA_CONTAINMENT_OUT_OF_SCOPE = Code("sora_containment_out_of_scope", "warning")


def no_air_risk_class() -> Diagnostic:
    """The result stops at the ground risk class."""
    return SORA_NO_ARC.says("There is no SAIL and no containment without an air risk class. Set sora.arc.")


def sora_not_assessed(problem: Problem) -> Diagnostic:
    """`assess` goes on without SORA, since no limit needs it."""
    return SORA_NOT_ASSESSED.says(f"SORA is left out. {problem}")


def value_below_flight(key: str, value: float, least: float, unit: str, source: str) -> Diagnostic:
    """A key of `sora` is under the `least` that `source` gives."""
    return SORA_BELOW_FLIGHT.says(
        f"sora.{key} is {value:g} {unit}, under {least:.4g} {unit} ({source}). The volumes may be too small."
    )


def wing_may_glide() -> Diagnostic:
    """The buffer holds on a condition."""
    return SORA_WING_MAY_GLIDE.says(
        "The 1:1 buffer holds for a wing only if it is kept from gliding (Annex A.5.2.4). "
        "Otherwise use `sora.buffer: glide`."
    )


def buffer_without_parachute() -> Diagnostic:
    """M2 is claimed, and the aircraft has a parachute."""
    return SORA_BUFFER_WITHOUT_PARACHUTE.says(
        "If M2 is met with the parachute, the buffer must allow for its drift. Use `sora.buffer: parachute`."
    )


def shelter_needs_evidence() -> Diagnostic:
    """M1(A) is claimed for a heavy aircraft."""
    return SORA_NEEDS_EVIDENCE.says("From 25 kg, M1(A) needs evidence that no shelter is penetrated (Annex B.2).")


def assemblies_in_footprint(names: Iterable[str]) -> Diagnostic:
    """SORA's footprint reaches these crowds."""
    return SORA_ASSEMBLY_IN_FOOTPRINT.says(
        f"The footprint reaches {', '.join(names)}. The class counts those people by their density, but an authority "
        "may put any assembly in the table's last row."
    )


def containment_out_of_scope() -> Diagnostic:
    """A limit on the SAIL is then exceeded too."""
    return SORA_CONTAINMENT_OUT_OF_SCOPE.says(
        "No containment allows this SAIL beside these people (S.4.8.3), so the operation is not in the specific "
        "category. Fly further from the crowds or towns, or apply for a higher SAIL."
    )
