"""A diagnostic is a warning or a note that travels with a result. `catalogue/` defines each one."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NotRequired, TypedDict

# A warning could change a decision about the flight. A note could not.
Severity = Literal["warning", "note"]


class DiagnosticEntry(TypedDict):
    """An item of `warnings` in a result."""

    code: str  # scripts may match on it, so it never changes
    message: str
    severity: Severity
    cases: NotRequired[int]  # in a sweep: how many have it


@dataclass(frozen=True)
class Diagnostic:
    """What a check found."""

    code: str
    message: str
    severity: Severity


@dataclass(frozen=True)
class Code:
    """An entry of the catalogue."""

    name: str
    severity: Severity
    may_be_slight: bool = False  # whether a small case of this warning is only a note

    def says(self, message: str, *, is_slight: bool = False) -> Diagnostic:
        """A diagnostic with this code."""
        assert self.may_be_slight or not is_slight
        return Diagnostic(self.name, message, "note" if is_slight else self.severity)


def as_entries(diagnostics: Iterable[Diagnostic]) -> list[DiagnosticEntry]:
    """As a result lists them: warnings before notes, and otherwise in the order given."""
    ordered = sorted(diagnostics, key=lambda diagnostic: diagnostic.severity == "note")
    return [{"code": item.code, "message": item.message, "severity": item.severity} for item in ordered]


def from_entries(entries: Iterable[DiagnosticEntry]) -> list[Diagnostic]:
    """The diagnostics of one result, for another that takes them over."""
    return [Diagnostic(entry["code"], entry["message"], entry["severity"]) for entry in entries]
