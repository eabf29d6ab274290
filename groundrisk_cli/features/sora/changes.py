"""Of each kind, the least change that lowers the SAIL; with no air risk class, that lowers the final class."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from groundrisk_cli.features.sora.classes import SoraOperation
from groundrisk_cli.features.sora.containment import required_containment
from groundrisk_cli.features.sora.inputs import SoraInputs
from groundrisk_cli.features.sora.people import AdjacentPeople
from groundrisk_cli.features.sora.result import ChangeOutcome, ClaimChange, ColumnChange, DetourChange, SoraChange
from groundrisk_cli.features.sora.rules import MITIGATION_LEVELS, RULES
from groundrisk_cli.features.sora.stretches import StretchFinder
from groundrisk_cli.spec.mission import Mission

_END_OF_ROUTE = 1  # m from the take-off or the landing, within which a stretch is taken to hold it


@dataclass(frozen=True)
class ChangeSearch:
    """Tries single changes to an operation, from the least to the greatest of each kind."""

    mission: Mission
    operation: SoraOperation  # as it stands
    adjacent: AdjacentPeople | None
    column_by_area: int | None  # that the critical area would allow, from 1
    find_stretches: StretchFinder
    route_length: float  # m

    def changes(self) -> list[SoraChange]:
        """At most one for each mitigation, then a detour, a column and an air risk class."""
        return [*self._mitigations(), *self._detour(), *self._column(), *self._air_risk()]

    def _mitigations(self) -> Iterator[ClaimChange]:
        for key in RULES.mitigation_keys:
            for level in MITIGATION_LEVELS:
                changed = replace(self.operation, mitigations={**self.operation.mitigations, key: level})
                if self._is_better(changed):
                    yield {"kind": key, "value": level, **self._outcome(changed)}
                    break

    def _detour(self) -> Iterator[DetourChange]:
        for row in reversed(range(self.operation.row)):
            changed = replace(self.operation, row=row)
            if self._is_better(changed):
                density = RULES.intrinsic.below[row]
                moved = self.find_stretches(density)
                holds_take_off = any(stretch["from_m"] < _END_OF_ROUTE for stretch in moved)
                holds_landing = any(stretch["to_m"] > self.route_length - _END_OF_ROUTE for stretch in moved)
                yield {
                    "kind": "detour",
                    "value": density,
                    **self._outcome(changed),
                    "length_m": sum(stretch["to_m"] - stretch["from_m"] for stretch in moved),
                    "stretches": len(moved),
                    "at_an_end": holds_take_off or holds_landing,
                }
                break

    def _column(self) -> Iterator[ColumnChange]:
        if self.column_by_area is None or self.operation.column is None:
            return
        changed = replace(self.operation, column=self.column_by_area - 1)
        if self._is_better(changed):
            yield {"kind": "column", "value": self.column_by_area, **self._outcome(changed)}

    def _air_risk(self) -> Iterator[ClaimChange]:
        if self.operation.arc is None:
            return
        lower_classes = [arc for arc in RULES.sail if arc < self.operation.arc]
        for arc in sorted(lower_classes, reverse=True):
            changed = replace(self.operation, arc=arc)
            if self._is_better(changed):
                yield {"kind": "arc", "value": arc, **self._outcome(changed)}
                break

    def _is_better(self, changed: SoraOperation) -> bool:
        if any(changed.forbidden_claims()):
            return False
        return _rank(changed) < _rank(self.operation)

    def _outcome(self, changed: SoraOperation) -> ChangeOutcome:
        """A lower SAIL asks more of the containment, and can put it out of scope."""
        # With inputs of its own, so that what a change would assume stays out of the result's assumptions.
        containment = required_containment(SoraInputs(self.mission), changed, self.adjacent)
        return {**changed.classes, "containment": containment["containment"]}


def _rank(operation: SoraOperation) -> float:
    """Lower is better. To have no SAIL, or no class, is the worst."""
    number = operation.sail if operation.arc else operation.final
    return math.inf if number is None else number
