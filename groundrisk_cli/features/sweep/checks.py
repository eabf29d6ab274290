"""The diagnostics of a sweep: its own, and those of its cases, with each code once."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from groundrisk_cli.diagnostics.catalogue.runs import keys_have_no_effect
from groundrisk_cli.diagnostics.diagnostic import Diagnostic, DiagnosticEntry, as_entries
from groundrisk_cli.features.sweep.planning import SweepPlan


def check_keys(plan: SweepPlan) -> Iterator[Diagnostic]:
    """Warns of varied keys in sections that a sweep does not read."""
    unread_sections = ("reroute",) if plan.mission.limits.sail else ("reroute", "sora")
    unread_keys = []
    for key in plan.cases.keys:
        section, _, _ = key.partition(".")
        if section in unread_sections:
            unread_keys.append(key)
    if unread_keys:
        yield keys_have_no_effect(unread_keys)


class _Example(NamedTuple):
    diagnostic: Diagnostic
    calculation: int  # that raised it


def _gravest_then_first(example: _Example) -> tuple[bool, int]:
    return example.diagnostic.severity == "note", example.calculation


class DiagnosticTally:
    """Counts the cases that have each code. It does not matter in which order the calculations finish."""

    def __init__(self) -> None:
        self._examples: dict[str, _Example] = {}  # by code
        self._cases = Counter[str]()  # by code

    def add(self, diagnostic: Diagnostic, calculation: int, cases: int) -> None:
        """Notes that the calculation with that index, which gives so many cases, raised it."""
        self._cases[diagnostic.code] += cases
        example = _Example(diagnostic, calculation)
        known = self._examples.get(diagnostic.code, example)
        self._examples[diagnostic.code] = min(known, example, key=_gravest_then_first)

    def entries(self) -> list[DiagnosticEntry]:
        """Each code once, in the words of the first case that has it at its highest severity."""
        diagnostics = [self._examples[code].diagnostic for code in sorted(self._examples)]
        return [{**entry, "cases": self._cases[entry["code"]]} for entry in as_entries(diagnostics)]
