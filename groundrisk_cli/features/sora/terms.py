"""The words that SORA's rules, its calculation and its result share."""

from typing import TYPE_CHECKING, Literal

from groundrisk_cli.features.sora.result import ClaimChange, ColumnChange, DetourChange

if TYPE_CHECKING:
    pass
Category = Literal["specific", "certified", "outside_sora"]
ContainmentLevel = Literal["low", "medium", "high", "out_of_scope"]
MitigationKey = Literal["m1a", "m1b", "m1c", "m2"]
InputValue = float | str | bool
SoraChange = ClaimChange | DetourChange | ColumnChange
