"""From an operation to its classes, and the single changes that would lower them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from groundrisk_cli.features.sora import rules as tables
from groundrisk_cli.features.sora.rules import RULES
from groundrisk_cli.spec.sora import SAILS

LEVELS = ("low", "medium", "high")


@dataclass(frozen=True)
class SoraOperation:
    row: int
    column: int | None
    is_light: bool
    over_assembly: bool
    mitigations: Mapping[str, str]
    arc: str | None

    @property
    def by_the_light_rule(self) -> bool:
        return self.is_light and not self.over_assembly and self.column is not None

    @property
    def intrinsic(self) -> int | None:
        return (
            RULES["intrinsic"]["light"]["class"]
            if self.by_the_light_rule
            else tables.intrinsic_class(self.row, self.column)
        )

    @property
    def final(self) -> int | None:
        if self.intrinsic is None or self.column is None:
            return None
        return tables.final_class(self.intrinsic, self.column, self.mitigations)

    @property
    def sail(self) -> int | None:
        return tables.sail_of(self.final, self.arc) if self.final and self.arc else None

    @property
    def category(self) -> str:
        return "outside_sora" if self.final is None else "specific" if tables.sail_of(self.final, "a") else "certified"

    @property
    def classes(self) -> dict[str, Any]:
        return {"igrc": self.intrinsic, "final_grc": self.final, "sail": self.sail and SAILS[self.sail - 1]}

    def forbidden(self) -> Iterator[tuple[str, str]]:
        """Each mitigation that may not be claimed, with the rule."""
        for key, level in self.mitigations.items():
            if level not in (rule := RULES["mitigations"][key]):
                allowed = " or ".join(each for each in LEVELS if each in rule)
                yield key, f"{rule['name']} has no {level} level (S.4.3, Table 5). Claim {allowed}."
        if self.mitigations.get("m1a") == "medium" and "m1b" in self.mitigations:
            yield "m1b", "cannot be combined with M1(A) at medium (Annex B.2). Lower m1a to low, or drop m1b."
        if "m1a" in self.mitigations and self.over_assembly:
            yield (
                "m1a",
                (
                    "sheltering may not be claimed over an outdoor assembly (Annex B.2), and a zone is in the "
                    "footprint. Drop it, move the route, or mark a zone that is none with `assembly: false`."
                ),
            )


def single_changes(now: SoraOperation, column_by_area: int | None) -> Iterator[tuple[str, Any, SoraOperation]]:
    """Of each kind, the least change that lowers the SAIL; with no air risk class, that lowers the final class."""

    def rank(operation: SoraOperation) -> int:
        return (operation.sail if now.arc else operation.final) or 99

    options: dict[str, list[tuple[Any, SoraOperation]]] = {
        key: [(level, replace(now, mitigations={**now.mitigations, key: level})) for level in LEVELS]
        for key in RULES["mitigations"]
    }
    options["detour"] = [(tables.BANDS[row], replace(now, row=row)) for row in reversed(range(now.row))]
    options["column"] = (
        [(column_by_area, replace(now, column=column_by_area - 1))] if column_by_area and now.column is not None else []
    )
    options["arc"] = [(arc, replace(now, arc=arc)) for arc in "cba" if now.arc and arc < now.arc]
    for kind, tried in options.items():
        better = (pair for pair in tried if not any(pair[1].forbidden()) and rank(pair[1]) < rank(now))
        if first := next(better, None):
            yield kind, *first
