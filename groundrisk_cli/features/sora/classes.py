"""From an operation to its ground risk classes and its SAIL."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from groundrisk_cli.features.sora import tables
from groundrisk_cli.features.sora.result import SoraClasses
from groundrisk_cli.features.sora.rules import RULES
from groundrisk_cli.features.sora.terms import Category

_LOWEST_AIR_RISK = "a"


class ForbiddenClaim(NamedTuple):
    """A mitigation that may not be claimed."""

    key: str  # under `sora.mitigations`
    message: str  # the rule, and how to meet it


@dataclass(frozen=True)
class SoraOperation:
    """All that the classes and the SAIL depend on."""

    row: int  # of the intrinsic class's table, from 0; or `tables.CONTROLLED`
    column: int | None  # of that table, from 0; None if the aircraft is too large or too fast for it
    is_light: bool  # whether the aircraft is light and slow enough for the light rule
    over_assembly: bool  # whether the footprint reaches one
    mitigations: Mapping[str, str]  # the level of each that is claimed
    arc: str | None  # the air risk class, from a to d

    @property
    def by_the_light_rule(self) -> bool:
        """Whether the intrinsic class is that of a very light aircraft, whatever the density."""
        return self.is_light and not self.over_assembly and self.column is not None

    @property
    def intrinsic(self) -> int | None:
        """The intrinsic ground risk class; None outside SORA."""
        if self.by_the_light_rule:
            return RULES.light.intrinsic_class
        return tables.intrinsic_class(self.row, self.column)

    @property
    def final(self) -> int | None:
        """The ground risk class after the mitigations; None outside SORA."""
        if self.intrinsic is None or self.column is None:
            return None
        return tables.final_class(self.intrinsic, self.column, self.mitigations)

    @property
    def sail(self) -> int | None:
        """The SAIL, from 1; None with no air risk class, or beyond the specific category."""
        return self.sail_with(self.arc) if self.arc else None

    @property
    def category(self) -> Category:
        """By the classes alone. Containment may still put the operation outside SORA."""
        if self.final is None:
            return "outside_sora"
        return "specific" if self.sail_with(_LOWEST_AIR_RISK) else "certified"

    @property
    def classes(self) -> SoraClasses:
        """As a summary holds them."""
        return {"igrc": self.intrinsic, "final_grc": self.final, "sail": tables.sail_numeral(self.sail)}

    def sail_with(self, arc: str) -> int | None:
        """The SAIL that an air risk class would give; None beyond the specific category."""
        return tables.sail_number(self.final, arc) if self.final else None

    def forbidden_claims(self) -> Iterator[ForbiddenClaim]:
        """Each of the mitigations that the regulation does not allow here."""
        for key, level in self.mitigations.items():
            rule = RULES.mitigations[key]
            if level not in rule.credits:
                allowed = " or ".join(rule.credits)
                yield ForbiddenClaim(key, f"{rule.name} has no {level} level (S.4.3, Table 5). Claim {allowed}.")
        if self.mitigations.get("m1a") == "medium" and "m1b" in self.mitigations:
            yield ForbiddenClaim(
                "m1b", "cannot be combined with M1(A) at medium (Annex B.2). Lower m1a to low, or drop m1b."
            )
        if "m1a" in self.mitigations and self.over_assembly:
            yield ForbiddenClaim(
                "m1a",
                "sheltering may not be claimed over an outdoor assembly (Annex B.2), and a zone is in the "
                "footprint. Drop it, move the route, or mark a zone that is none with `assembly: false`.",
            )
